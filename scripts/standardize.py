"""Standardise CPUE and effort.

Reads ingest/. Writes standardize/, the series that every model is fitted to.
"""

from catchbook._remarks import stored
from catchbook._series.ingest import Ingested
from catchbook._series.standardize import standardize
from catchbook._workflow.job import stage_job

with stage_job() as job:
    results = job.results
    names = ("catch", "fishing", "indices", "samples")
    catch, fishing, indices, samples = (results.table(f"ingest/{name}") for name in names)
    done = standardize(Ingested(catch, fishing, indices, samples), job.settings)
    done.data.save(job.out)
    job.write(cpue=done.cpue, effects=done.effects)
    job.findings |= {
        "method": done.method,
        "reference_gear": done.reference_gear,
        "remarks": stored(done.remarks),
    }
