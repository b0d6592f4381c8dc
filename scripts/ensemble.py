"""Fit the ensemble to the catches, and to the indices if there are any.

Reads standardize/. Writes ensemble/MODEL/.
"""

from catchbook._workflow.fitting import fit_models
from catchbook._workflow.job import stage_job

with stage_job() as job:
    fit_models(job, job.series)
