"""Fit the regressions of CPUE on effort.

Reads standardize/. Writes regressions/MODEL/.
"""

from catchbook._workflow.fitting import fit_ordered_models

fit_ordered_models()
