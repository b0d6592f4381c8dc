"""Run CMSY on the catches.

Reads standardize/. Writes cmsy/MODEL/.
"""

from catchbook._workflow.fitting import fit_ordered_models

fit_ordered_models()
