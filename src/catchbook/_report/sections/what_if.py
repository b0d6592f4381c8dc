"""What if? The figures that what_if.js needs to project any catch, at any price and cost."""

import base64
from collections import Counter
from typing import Any

import numpy as np

from catchbook._advice.advice import adviser_of
from catchbook._advice.options import DEPLETED, PROJECTION_YEARS
from catchbook._files import Table
from catchbook._models.curve import depensation_threshold
from catchbook._report.blocks import Blocks, Grid, Sliders
from catchbook._report.numbers import figure, percent
from catchbook._report.outlook import size_plot
from catchbook._report.sections.economics import caveat_on_model
from catchbook._report.state import is_from_catch_alone
from catchbook._report.view import View


def _packed(values: Any) -> str:
    """Encode the draws, without the point estimate, as 4-byte numbers. Equal draws are sent as one."""
    draws = np.asarray(values)[..., 1:].ravel() if np.ndim(values) else np.array([values])
    return base64.b64encode((draws[:1] if np.ptp(draws) == 0 else draws).astype("<f4").tobytes()).decode()


def _fishery(view: View, advised: float) -> dict[str, Any]:
    """Return the draws and figures that `catchbook.project` would use, with the same process errors."""
    assert view.fit and view.data
    projector = adviser_of(
        view.fit, view.fit, view.data, view.money, view.settings, view.stock.seed
    ).projector
    curve, market = projector.curve, projector.market
    draws = {"start": projector.outlook.b, "msy": curve.msy, "bMsy": curve.b_msy, "shape": curve.shape}
    draws |= {
        "slowsBelow": depensation_threshold(curve),
        "processError": np.exp(curve.process_sd * projector.shocks(PROJECTION_YEARS)),
    }
    fishery: dict[str, Any] = {
        "year": projector.outlook.year,
        "years": PROJECTION_YEARS,
        "count": len(curve.msy) - 1,
    }
    fishery |= {"advised": advised, "today": float(view.data.catch[-1]), "depleted": DEPLETED}
    fishery["seed"] = str(view.stock.run_seed)
    if market:
        draws |= {"eMsy": curve.e_msy, "price": market.price, "cost": market.cost, "slope": market.cost_slope}
        fishery["jobsPerEffort"] = projector.jobs_per_effort
        fishery |= {"flexibility": market.flexibility, "usualCatch": market.usual_catch}
    return fishery | {"draws": {name: _packed(values) for name, values in draws.items()}}


def _by_cost(view: View, table: Table) -> dict[str, Any]:
    """Return each figure's value at each factor on cost, and whether it is money, which the price scales."""
    currency = view.money.currency
    labels = {"e_mey": f"Best effort, at MEY ({view.money.effort_unit})", "mey": "Its lasting catch (t)"}
    money = {
        "rent_mey": f"Its rent ({currency} a year)",
        "landing_tax_mey": f"Tax on landings that holds it ({currency} per t)",
        "effort_tax_mey": f"Or a tax on effort ({currency} per unit)",
    }
    if (aim := view.settings.aim) != "mey":
        money[f"landing_tax_{aim}"] = f"Tax on landings for the target, {aim.upper()} ({currency} per t)"
    if advised := view.table("advice/taxes_by_cost"):
        table = [row | more for row, more in zip(table, advised, strict=True)]
        money["landing_tax_advice"] = f"Tax on landings advised for {view.advice['year']} ({currency} per t)"
    figures = [
        {"name": name, "label": label, "isMoney": name in money, "values": [row[name] for row in table]}
        for name, label in (labels | money).items()
        if all(row.get(name) is not None for row in table)
    ]
    return {"factors": [row["cost_factor"] for row in table], "figures": figures}


def _cost_items(view: View) -> dict[str, float]:
    """Return each item's share of the fleet's costs."""
    totals: Counter[str] = Counter()
    for segment in view.settings.fleet:
        totals.update(segment.costs)
    return {item: amount / totals.total() for item, amount in totals.items() if 0 < amount < totals.total()}


def _options(view: View) -> Grid:
    table, year = view.table("advice/options"), view.advice["year"]
    end = year + PROJECTION_YEARS - 1
    columns = {"catch": (f"Catch in {year} (t)", 3), "f_fmsy": (f"F/F_MSY in {year}", 2)}
    columns |= {"rent": (f"Rent in {year} ({view.money.currency})", 3), "jobs": (f"Jobs in {year}", 3)}
    columns |= {"b_bmsy_in_10_years": (f"B/B_MSY, end of {end}", 2)}
    columns = {name: column for name, column in columns.items() if name in table[0]}
    rows = [
        [
            row["option"],
            *(figure(row[name], digits) for name, (_, digits) in columns.items()),
            *(percent(row[name]) for name in ("risk_in_10_years", "highest_risk")),
        ]
        for row in table
    ]
    headers = ["Option", *(header for header, _ in columns.values()), f"Risk, end of {end}", "Highest risk"]
    return Grid("Catch options", headers, rows, "advice/options.csv")


def what_if(view: View) -> Blocks:
    advised, by_cost = view.of("advice_catch"), view.table("taxes/by_cost")
    if not advised:
        yield "Other catches can be tried only where there is catch advice."
    elif is_from_catch_alone(view):
        yield "From catch alone the sizes and risks here are mostly assumed. They only compare the options."
    data, plot = {"byCost": _by_cost(view, by_cost)} if by_cost else {}, None
    if by_cost and view.economics["model"] != view.headline.model:
        yield f"On the taxes and the best effort: {caveat_on_model(view, view.economics['model'])}"
    if advised:
        plot = size_plot(view, PROJECTION_YEARS)
        # Only the reader's catch has a band here.
        plot.shapes = [shape for shape in plot.shapes if shape[0] not in ("band advised", "band today")]
        plot.band("yours", [plot.right], 0, 0)
        plot.line("yours", [plot.right], 0, "Your catch")
        data["fishery"] = _fishery(view, advised.value)
        data["frame"] = {"left": plot.left, "right": plot.right, "top": plot.top}
    if data:
        has_money = bool(by_cost or view.of("rent_advice"))
        yield Sliders(data, plot, view.money.currency if has_money else None, _cost_items(view))
    if advised:
        yield _options(view)
        yield (
            "These are medians. The risk is the chance of B under half of B_MSY. Each catch is held for ten"
            " years, but for the advice that is renewed each year. That is a best case: where there is an"
            " index, it takes later assessments to learn the stock's true size."
        )
