"""Standardise CPUE and effort.

Reads ingest/. Writes standardize/, the series that every model is fitted to.
"""

from catchbook._results import StockResults
from catchbook._series.ingest import Ingested
from catchbook._series.standardize import standardize
from catchbook._workflow.job import stage_job

with stage_job() as job:
    results = StockResults(job.folder)
    catch, fishing, indices = (results.table(f"ingest/{name}") for name in ("catch", "fishing", "indices"))
    done = standardize(Ingested(catch, fishing, indices), job.settings)
    done.data.save(job.out)
    job.write(cpue=done.cpue, effects=done.effects)
    job.findings |= {"method": done.method, "reference_gear": done.reference_gear, "remarks": done.remarks}
