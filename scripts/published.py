"""Make a curve from published parameters.

Reads the settings. Writes published/published/.
"""

from catchbook._workflow.fitting import fit_models
from catchbook._workflow.job import stage_job

with stage_job() as job:
    fit_models(job, None)
