"""Cut the stock's records to its years, and fill gaps in the catch as the settings say.

Reads the stock's share of the books, from its order. Writes ingest/.
"""

from catchbook._remarks import stored
from catchbook._series.ingest import ingest
from catchbook._workflow.job import stage_job

with stage_job() as job:
    given = job.order["given"]
    ingested = ingest(
        job.order["stock"], given["fishing"], given["indices"], job.settings, given.get("samples", [])
    )
    job.write(
        catch=ingested.catch, fishing=ingested.fishing, indices=ingested.indices, samples=ingested.samples
    )
    job.findings["remarks"] = stored(ingested.remarks)
