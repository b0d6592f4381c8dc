"""Sample the Bayesian models.

Reads standardize/. Writes bsm/MODEL/.
"""

from catchbook._workflow.fitting import fit_models
from catchbook._workflow.job import stage_job

with stage_job() as job:
    fit_models(job, job.series)
