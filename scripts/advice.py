"""Advise a catch from every model that can. With money, also work out OSY, and the effort under the TAC.

Reads the fits, diagnostics/ and reference_points/. Writes advice/, osy/ and tac/.
"""

from catchbook._advice.advice import advise_stock, adviser_of
from catchbook._advice.allocation import allocation_of, stored_prices_costs
from catchbook._advice.next_data import NEXT_DATA_COLUMNS, next_data_table
from catchbook._economics.money import Money
from catchbook._economics.osy import osy_table
from catchbook._economics.points import priced_curves
from catchbook._files import rows_of
from catchbook._models.registry import DEFAULT_HEADLINE
from catchbook._results import estimate_rows
from catchbook._workflow.job import ESTIMATES, running

with running(snakemake) as job:
    results, points = job.results, job.results.findings("reference_points")
    headline, money = results.findings("diagnostics")["headline"]["model"], Money(**points["money"])
    fits = results.load_fits(with_tables=True)
    advisers = {
        model: adviser_of(fit, fits.get(headline), job.series, money, job.settings, job.params.seed)
        for model, fit in fits.items()
        if results.data and fit.curve and (fit.converged or model == headline)
    }
    advice = advise_stock(advisers, headline)
    advised = {model: advised_catch.catch.value for model, advised_catch in advice.advised_catches.items()}
    starts = {model: advised_catch.outlook.b for model, advised_catch in advice.advised_catches.items()}

    if job.params.has_money:
        # The optimiser is slow to import.
        from catchbook._economics.tac_paths import tac_paths

        priced = priced_curves(results)
        columns = "model discount flag biomass yield effort profit present_value"
        job.write(job.folder / "osy/by_discount.csv", osy_table(priced), columns)
        job.finish("osy")
        tac = tac_paths(results, priced, job.settings, advised, starts)
        job.write(job.folder / "tac/estimates.csv", tac.estimates, ESTIMATES)
        job.finish("tac", tac.findings, **tac.tables)

    rows = [row for model, estimates in advice.estimates.items() for row in estimate_rows(model, estimates)]
    job.write(job.output.estimates, rows, ESTIMATES)
    ranked = next_data_table(fits.get(DEFAULT_HEADLINE), results.data, job.settings, job.params.seed)
    job.write(job.output.next_data, ranked, NEXT_DATA_COLUMNS)
    tables = {f"start_{model}": rows_of(b_bmsy=start) for model, start in starts.items()}
    if headline in advised:
        prices_costs, adviser = stored_prices_costs(results, job.settings.shares), advisers[headline]
        parts = allocation_of(prices_costs, money, adviser.market, advice.estimates[headline])
        tables |= adviser.tables() | {"allocation": parts.rows}
        advice.findings["allocation"] = parts.findings
    job.finish("advice", advice.findings | {"advised": advised}, **tables)
