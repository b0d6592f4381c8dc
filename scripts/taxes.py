"""Work out the taxes on landings and on effort, and how they move with the price and the cost.

Reads the fits and reference_points/. Writes taxes/.
"""

from catchbook._economics.curves import taxed_curves
from catchbook._economics.points import priced_curves
from catchbook._economics.taxes import sensitivity, taxes, taxes_by_cost
from catchbook._files import read_table
from catchbook._results import estimate_rows
from catchbook._workflow.job import ESTIMATES, running

with running(snakemake) as job:
    priced, shown = priced_curves(job.results), job.results.findings("reference_points")["model"]
    found = {model: taxes(*curve_and_market) for model, curve_and_market in priced.items()}
    rows = [row for model, estimates in found.items() for row in estimate_rows(model, estimates)]
    curves, changes = [], []
    if shown in priced:
        curves = taxed_curves(read_table(job.input.curve), found[shown], priced[shown][1].landed_share)
        changes = sensitivity(*priced[shown])
    job.write(job.output.estimates, rows, ESTIMATES)
    job.write(job.output.curves, curves, "effort revenue cost")
    job.write(job.output.sensitivity, changes, "varied change price cost")
    job.finish("taxes", by_cost=taxes_by_cost(*priced[shown]) if shown in priced else [])
