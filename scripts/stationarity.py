"""Test CPUE and effort for unit roots and cointegration, and fit the cointegrating lines.

Reads standardize/. Writes stationarity/ and stationarity/MODEL/.
"""

from catchbook._series.data import StockData
from catchbook._series.stationarity import assess_stationarity
from catchbook._workflow.fitting import fit_ordered_models
from catchbook._workflow.job import stage_job

with stage_job() as job:
    data = StockData.load(job.folder / "standardize")
    fit_ordered_models(job, data)
    tested = assess_stationarity(data, job.settings)
    job.write(**tested.tables)
    job.findings |= {"verdicts": tested.verdicts, "orders": tested.orders}
