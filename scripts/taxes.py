"""Work out the taxes on landings and on effort, and how they move with the price and the cost.

Reads the fits and reference_points/. Writes taxes/.
"""

from catchbook._economics.curves import taxed_curves
from catchbook._economics.points import priced_curves
from catchbook._economics.taxes import sensitivity, taxes
from catchbook._results import estimate_rows
from catchbook._workflow.job import stage_job

with stage_job() as job:
    results = job.results
    priced, shown = priced_curves(results), results.findings("reference_points")["model"]
    found = {model: taxes(*own) for model, own in priced.items()}
    job.write_estimates([row for model, own in found.items() for row in estimate_rows(model, own)])
    curves, changes = [], []
    if shown in priced:
        landed_share = priced[shown][1].landed_share
        curves = taxed_curves(results.table("reference_points/curve"), found[shown], landed_share)
        changes = sensitivity(*priced[shown])
    job.write_output("curves", curves, "effort revenue cost")
    job.write_output("sensitivity", changes, "varied change price cost")
