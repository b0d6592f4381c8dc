"""Sample the Bayesian models.

Reads standardize/. Writes bsm/MODEL/.
"""

from catchbook._workflow.fitting import fit_ordered_models

fit_ordered_models()
