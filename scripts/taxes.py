"""Work out the taxes on landings and on effort, and how they move with the price and the cost.

Reads the fits and reference_points/. Writes taxes/.
"""

from catchbook._economics.curves import taxed_curves
from catchbook._economics.points import priced_curves
from catchbook._economics.taxes import sensitivity, taxes
from catchbook._results import StockResults, estimate_rows
from catchbook._workflow.job import stage_job

with stage_job() as job:
    results = StockResults(job.folder)
    priced, shown = priced_curves(results), results.findings("reference_points")["model"]
    found = {model: taxes(*own) for model, own in priced.items()}
    job.write(estimates=[row for model, own in found.items() for row in estimate_rows(model, own)])
    if shown in priced:
        job.write(curves=taxed_curves(results.table("reference_points/curve"), found[shown]))
        job.write(sensitivity=sensitivity(*priced[shown]))
