"""Make a curve from published parameters.

Reads the settings. Writes published/published/.
"""

from catchbook._workflow.fitting import fit_ordered_models

fit_ordered_models(needs_series=False)
