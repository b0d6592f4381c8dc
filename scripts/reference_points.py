"""Work out one price and one cost, and read MSY, MEY, OSY and open access off every model's curve.

Reads the stock's cells in the books, its series, the fits and diagnostics/. Writes ledger/ and
reference_points/.
"""

from dataclasses import asdict

from catchbook._economics.curves import curve_table
from catchbook._economics.fleet import fleet_table
from catchbook._economics.points import points_of
from catchbook._economics.prices_costs.activity import Activity
from catchbook._economics.prices_costs.in_force import money_in_force
from catchbook._economics.prices_costs.lookup import BookMoney
from catchbook._files import read_json
from catchbook._remarks import from_dicts
from catchbook._results import estimate_rows
from catchbook._workflow.job import ESTIMATES, running

with running(snakemake) as job:
    results, settings, cells = job.results, job.settings, read_json(job.input.cells)
    if results.data:
        ledger = cells["ledger"]
        findings = {name: cells[name] for name in ("remarks", "currency")}
        findings["files"] = sorted({row["file"] for row in ledger})
        findings["estimated_years"] = sorted({row["year"] for row in ledger if "estimate" in row["done"]})
        job.write(job.folder / "ledger/money.csv", cells["money"], "year gear region")
        job.finish("ledger", findings, ledger=ledger, revisions=cells["revisions"])

    doubts = cells["doubts_on_money"], from_dicts(cells["on_fleet"])
    books = BookMoney(results.table("ledger/money"), cells["currency"], *doubts)
    activity = Activity.stored(results, settings.creep)
    money, steps = money_in_force(settings, books, activity)
    points = {model: points_of(results, model, money) for model, fit in results.fits.items() if fit.curve}
    rows = [row for model, result in points.items() for row in estimate_rows(model, result.estimates)]
    job.write(job.output.estimates, rows, ESTIMATES)
    job.write(job.output.prices_costs, steps, "of step sum result unit")

    # Where the headline cannot give a figure, the report takes it from the next model that can.
    ranking = results.findings("diagnostics")["headline"]["ranking"]
    priced, curve = [model for model in ranking if points[model].market], []
    if shown := next(iter(priced or ranking), None):
        largest_effort = results.data.largest_effort if results.data else 0
        curve = curve_table(points[shown].curve, points[shown].market, largest_effort)
    job.write(job.output.curve, curve, "effort yield")
    findings = {
        "money": asdict(money),
        "model": shown,
        "biomass_model": next((model for model in priced if points[model].curve.has_biomass), None),
        "reasons": {model: result.reason for model, result in points.items() if result.reason},
        # A bundle's books and settings would not raise these doubts again.
        "has_outside_doubts": bool(money.refusal and any(doubts)),
        "priced": [model for model, result in points.items() if result.market],
    }
    fleet = fleet_table(settings.fleet, settings.jobs) if settings.fleet else []
    job.finish("reference_points", findings, fleet=fleet)
