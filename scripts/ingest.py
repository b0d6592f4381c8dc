"""Cut the stock's records to its years, and fill gaps in the catch as the settings say.

Reads the stock's share of the books. Writes ingest/.
"""

from catchbook._remarks import stored
from catchbook._series.ingest import ingest
from catchbook._workflow.job import stage_job

with stage_job() as job:
    given = job.share("records.json")
    ingested = ingest(
        job.stock.id, given["fishing"], given["indices"], job.settings, given.get("samples", [])
    )
    job.write(catch=ingested.catch, samples=ingested.samples)
    job.write_output("fishing", ingested.fishing, "year gear region catch")
    job.write_output("indices", ingested.indices, "year series index")
    job.findings["remarks"] = stored(ingested.remarks)
