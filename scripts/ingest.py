"""Cut the stock's records to its years, and fill gaps in the catch as the settings say.

Reads the stock's records, as the planner took them from the books. Writes ingest/.
"""

from catchbook._files import read_json
from catchbook._remarks import as_dicts
from catchbook._series.ingest import ingest
from catchbook._workflow.job import running

with running(snakemake) as job:
    given = read_json(job.input.records)
    samples, lengths = given.get("samples", []), given.get("lengths", [])
    ingested = ingest(job.stock, given["fishing"], given["indices"], job.settings, samples, lengths)
    job.write(job.output.catch, ingested.catch, "year catch")
    job.write(job.output.fishing, ingested.fishing, "year gear region catch")
    job.write(job.output.indices, ingested.indices, "year series index")
    job.finish(
        "ingest", {"remarks": as_dicts(ingested.remarks)}, samples=ingested.samples, lengths=ingested.lengths
    )
