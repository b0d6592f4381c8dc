"""Fit the observation-error dynamics.

Reads standardize/. Writes dynamics/MODEL/.
"""

from catchbook._workflow.fitting import fit_ordered_models

fit_ordered_models()
