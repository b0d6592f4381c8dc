"""Write the stock's manifest, and a bundle from which it can be run again.

Reads every earlier stage. Writes manifest.json and bundle.zip.
"""

from catchbook._audit.bundle import write_bundle
from catchbook._audit.manifest import stock_manifest
from catchbook._workflow.job import Job

job = Job.from_command_line()
job.refuse_stale_input()
records = job.share("records.json")
manifest = stock_manifest(job.folder, job.stock, records, job.settings, job.fingerprint())
write_bundle(job.folder, manifest, records, job.settings)
