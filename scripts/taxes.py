"""Work out the taxes on landings and on effort.

Reads the fits and reference_points/. Writes taxes/.
"""

from catchbook._economics.points import priced_curves
from catchbook._economics.taxes import taxes
from catchbook._results import StockResults, estimate_rows
from catchbook._workflow.job import stage_job

with stage_job() as job:
    priced = priced_curves(StockResults(job.folder))
    job.write(estimates=[row for model, own in priced.items() for row in estimate_rows(model, taxes(*own))])
