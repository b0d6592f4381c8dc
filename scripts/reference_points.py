"""Put the price and the cost on one footing, and read MSY, MEY, OSY and open access off every model's curve.

Reads the fits, diagnostics/, ledger/, ingest/ and standardize/. Writes reference_points/.
"""

from dataclasses import asdict

from catchbook._economics.curves import curve_table
from catchbook._economics.fleet import fleet_table
from catchbook._economics.footing.activity import Activity
from catchbook._economics.footing.foot import Books, foot
from catchbook._economics.points import points_of
from catchbook._remarks import loaded
from catchbook._results import estimate_rows
from catchbook._workflow.job import stage_job

with stage_job() as job:
    results = job.results
    cells, gear = job.share("cells.json"), results.findings("standardize").get("reference_gear", "")
    doubts = cells["doubts_on_money"], loaded(cells["on_fleet"])
    books = Books(results.table("ledger/money"), cells["currency"], *doubts)
    activity = Activity(results.data, results.table("ingest/fishing"), gear, job.settings.creep)
    money, steps = foot(job.settings, books, activity)
    points = {model: points_of(results, model, money) for model, fit in results.fits.items() if fit.curve}
    job.write_estimates([row for model, own in points.items() for row in estimate_rows(model, own.estimates)])
    job.write_output("footing", steps, "of step sum result unit")
    job.write(fleet=fleet_table(job.settings.fleet, job.settings.jobs) if job.settings.fleet else [])

    # Where the headline cannot give a figure, the report takes it from the next model that can.
    ranking = results.findings("diagnostics")["headline"]["ranking"]
    priced = [model for model in ranking if points[model].market]
    with_biomass = [model for model in priced if points[model].curve.has_biomass]
    curve = []
    if shown := next(iter(priced or ranking), None):
        largest_effort = results.data.largest_effort if results.data else 0
        curve = curve_table(points[shown].curve, points[shown].market, largest_effort)
    job.write_output("curve", curve, "effort yield")
    job.findings |= {"money": asdict(money), "model": shown, "biomass_model": next(iter(with_biomass), None)}
    job.findings["reasons"] = {model: own.reason for model, own in points.items() if own.reason}
    # A bundle's books and settings would not raise these doubts again.
    job.findings["has_outside_doubts"] = bool(money.refusal and any(doubts))
    job.findings["priced"] = [model for model, own in points.items() if own.market]
