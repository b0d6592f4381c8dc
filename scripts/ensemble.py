"""Fit the ensemble to the catches, and to the indices if there are any.

Reads standardize/. Writes ensemble/MODEL/.
"""

from catchbook._series.data import StockData
from catchbook._workflow.fitting import fit_ordered_models
from catchbook._workflow.job import stage_job

with stage_job() as job:
    fit_ordered_models(job, StockData.load(job.folder / "standardize"))
