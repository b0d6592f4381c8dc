"""Advise a catch from every model that can, and project the headline's options and objectives.

Reads the fits, diagnostics/ and reference_points/. Writes advice/.
"""

from catchbook._advice.advice import Adviser, advise_stock
from catchbook._diagnostics.acceptance import rests_on_catch_alone
from catchbook._economics.money import Money
from catchbook._economics.points import priced_curves
from catchbook._files import rows_of
from catchbook._results import estimate_rows
from catchbook._workflow.job import stage_job

with stage_job() as job:
    results = job.results
    headline, points = (
        results.findings("diagnostics")["headline"]["model"],
        results.findings("reference_points"),
    )
    priced, advisers = priced_curves(results), {}
    for model, fit in results.load_fits(with_tables=True).items():
        if results.data and fit.curve and (fit.converged or model == headline):
            curve, market = priced.get(model, (fit.curve, None))
            obstacle = points["reasons"].get(model, "")
            advisers[model] = Adviser(
                curve, results.data, job.settings, job.stock.seed, market, obstacle, rests_on_catch_alone(fit)
            )

    advice = advise_stock(advisers, headline)
    job.write_estimates([row for model, own in advice.estimates.items() for row in estimate_rows(model, own)])
    job.write(**{f"start_{model}": rows_of(b_bmsy=own.outlook.b) for model, own in advice.rulings.items()})
    if headline in advice.rulings:
        job.write(**advisers[headline].tables(Money(**points["money"]).jobs_per_effort))
    job.findings |= advice.findings | {"advised": {m: own.catch.value for m, own in advice.rulings.items()}}
