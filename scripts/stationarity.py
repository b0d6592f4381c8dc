"""Test CPUE and effort for unit roots and cointegration, and fit the cointegrating lines.

Reads standardize/. Writes stationarity/ and stationarity/MODEL/.
"""

from catchbook._series.stationarity import assess_stationarity
from catchbook._workflow.fitting import fit_models
from catchbook._workflow.job import stage_job

with stage_job() as job:
    data = job.series
    fit_models(job, data)
    tested = assess_stationarity(data, job.settings)
    job.write_output("unit_roots", tested.tables.pop("unit_roots", []), "series form terms test statistic p")
    job.write(**tested.tables)
    job.findings |= {"verdicts": tested.verdicts, "orders": tested.orders}
