"""Write the stock's manifest, and a bundle from which it can be run again.

Reads every earlier stage. Writes manifest.json and bundle.zip.
"""

from catchbook._audit.bundle import write_bundle
from catchbook._workflow.job import Job

job = Job.from_command_line()
write_bundle(job.folder, job.order, job.settings)
