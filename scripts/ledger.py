"""Record where each figure came from, the revisions, and the prices and costs in the books.

This is apart from ingest, so that a new price or a moved cell refits nothing. Writes ledger/.
"""

from catchbook._workflow.job import stage_job

with stage_job() as job:
    given = job.share("cells.json")
    job.write(ledger=given["ledger"], revisions=given["revisions"])
    job.write_output("money", given["money"], "year gear region")
    job.findings |= {name: given[name] for name in ("remarks", "currency")}
    job.findings["files"] = sorted({row["file"] for row in given["ledger"]})
    job.findings["estimated_years"] = sorted(
        {row["year"] for row in given["ledger"] if "estimate" in row["done"]}
    )
