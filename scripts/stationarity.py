"""Test CPUE and effort for unit roots and cointegration.

Reads standardize/. Writes stationarity/.
"""

from catchbook._series.data import StockData
from catchbook._series.stationarity import assess_stationarity
from catchbook._workflow.job import stage_job

with stage_job() as job:
    tested = assess_stationarity(StockData.load(job.folder / "standardize"), job.settings)
    job.write(**tested.tables)
    job.findings |= {"verdicts": tested.verdicts, "orders": tested.orders}
