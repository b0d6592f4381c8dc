"""Standardise CPUE and effort, and pool the length samples.

Reads ingest/. Writes standardize/, the series that every model is fitted to.
"""

from catchbook._files import read_table
from catchbook._remarks import as_dicts
from catchbook._series.ingest import Ingested
from catchbook._series.standardize import standardize
from catchbook._workflow.job import running

with running(snakemake) as job:
    catch, fishing, indices = map(read_table, (job.input.catch, job.input.fishing, job.input.indices))
    samples, lengths = map(job.results.table, ("ingest/samples", "ingest/lengths"))
    done = standardize(Ingested(catch, fishing, indices, samples, lengths), job.settings)
    done.data.save(job.output.annual.parent)
    findings = {
        "method": done.method,
        "reference_gear": done.reference_gear,
        "remarks": as_dicts(done.remarks),
    }
    job.finish("standardize", findings, cpue=done.cpue, effects=done.effects)
