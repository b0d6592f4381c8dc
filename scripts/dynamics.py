"""Fit the observation-error dynamics.

Reads standardize/. Writes dynamics/MODEL/.
"""

from catchbook._workflow.fitting import fit_models
from catchbook._workflow.job import stage_job

with stage_job() as job:
    fit_models(job, job.series)
