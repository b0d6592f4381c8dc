"""Reference points, taxes, OSY and the TAC path."""

import numpy as np

from catchbook._economics.equilibria import TARGETS, YIELD_NAMES
from catchbook._report.blocks import Blocks, Bullets, Grid
from catchbook._report.chart import Chart
from catchbook._report.numbers import estimate_in, exact, figure, with_interval
from catchbook._report.view import View
from catchbook._series.data import column

_POINTS = {"msy": "MSY", "mey": "MEY", "osy": "OSY", "oa": "Open access"}
_NO_CURVE = "This needs a model that gives a production curve; see the reasons under Models."
_NO_BIOMASS = (
    "This needs the stock's growth rate and size, which a regression of CPUE on effort cannot give. A dynamic"
    " fit, or published r, K and q, would open it."
)


def _stand_in(view: View, model: str) -> str:
    if model == view.headline.model:
        return (
            ""
            if view.headline.accepted
            else "These figures are indicative, as the model that they rest on was not accepted."
        )
    return (
        f"The headline cannot give these figures, so they are from {model}, which is {view.verdict(model)}."
    )


def _obstacle(view: View) -> str:
    model = view.economics["model"]
    return view.economics["reasons"].get(model, "") if model else _NO_CURVE


def reference_points(view: View) -> Blocks:
    model, money = view.economics["model"], view.money
    yield _obstacle(view)
    if model is None:
        return
    yield _stand_in(view, model)
    curve, source = view.table("reference_points/curve"), "reference_points/curve.csv"
    has_effort = view.of("e_msy", model)
    across = f"Effort ({money.effort_unit})" if has_effort else "F/F_MSY (ratio)"
    chart = Chart(across, "Yield (t a year)")
    chart.line(curve, "effort", "yield", "sustained yield")
    if view.data and view.data.largest_effort and has_effort:
        chart.points(view.data.effort, view.data.catch, "years", 6, marker="o", markersize=3)
    at = f", at an effort of {with_interval(has_effort)}" if has_effort else ""
    yield chart.picture(
        "Yield curve",
        f"The largest catch that can last is {with_interval(view.of('msy', model))} t a year{at}.",
        source,
    )
    if model in view.economics["priced"]:
        chart = Chart(across, f"{money.currency} a year", 3.4)
        chart.line(curve, "effort", "revenue", "revenue")
        chart.line(curve, "effort", "cost", "cost", 1)
        for style, (point, label) in enumerate(_POINTS.items(), start=2):
            effort, revenue = view.of(f"e_{point}", model), view.of(f"revenue_{point}", model)
            if effort and revenue and effort.value <= curve[-1]["effort"]:
                chart.points(effort.value, revenue.value, label, style, markersize=7)
        rent = view.of("rent_mey", model)
        sentence = (
            f"The gap between them, the rent, is widest at MEY: {with_interval(rent)} {money.currency} a"
            " year."
        )
        yield chart.picture(
            "Revenue and cost", sentence if rent else "Cost is above revenue at every effort.", source
        )
        given = (
            f"The price is {exact(money.price)} {money.currency} a tonne, a unit of effort costs"
            f" {exact(money.cost)}, and the discount rate is {money.discount:.1%}."
        )
        yield Bullets([given, *money.notes])
    elif money.notes:
        yield Bullets(money.notes)
    measures = {"e": f"Effort ({money.effort_unit})", "yield": "Yield (t)", "b": "Biomass (t)"}
    measures |= {name: f"{name.title()} ({money.currency})" for name in ("revenue", "cost", "rent")}
    points = [point for point in _POINTS if view.of(YIELD_NAMES[point], model)]
    fit, rows = view.fits[model].curve, []
    now = {
        name: view.of(f"{q}_now")
        for name, q in zip(measures, ("effort", "catch", "", "revenue", "cost", "rent"), strict=True)
    }
    for name, label in measures.items():
        cells = [
            with_interval(view.of(YIELD_NAMES[p] if name == "yield" else f"{name}_{p}", model))
            for p in points
        ]
        if view.data and fit:
            cells.append(with_interval(fit.estimate(fit.b_last * fit.b_msy) if name == "b" else now[name]))
        rows += [[label, *cells]] if set(cells) != {"–"} else []
    headers = ["", *(_POINTS[point] for point in points), *([f"In {view.last_year}"] if view.data else [])]
    yield Grid("Reference points, a year", headers, rows, "reference_points/estimates.csv")
    yield from _fleet(view)


def _fleet(view: View) -> Blocks:
    fleet = view.table("reference_points/fleet")
    segments = list(dict.fromkeys(row["segment"] for row in fleet))
    cells = {(row["item"], row["segment"]): row for row in fleet}
    rows = [
        [item, *(exact(cells.get((item, segment), {}).get("amount")) for segment in segments)]
        + [figure(cells.get((item, segments[-1]), {}).get("per_vessel"))]
        for item in dict.fromkeys(row["item"] for row in fleet)
    ]
    yield Grid(
        f"The fleet's year ({view.money.currency}, but for vessels and jobs)",
        ["Item", *segments, "per vessel"],
        rows,
        "reference_points/fleet.csv",
    )


def taxes(view: View) -> Blocks:
    model, currency = view.economics["model"], view.money.currency
    yield _obstacle(view)
    if not view.of("landing_tax_msy", model):
        return
    yield _stand_in(view, model)
    yield (
        "Either tax alone makes an open-access fishery stop at the target, and collects the rent that is"
        " earned there."
    )
    taxed = {target: tax for target in TARGETS if (tax := view.of(f"landing_tax_{target}", model))}
    rows = [
        [
            target.upper(),
            *(
                with_interval(view.of(f"{name}_{target}", model))
                for name in ("landing_tax", "effort_tax", "tax_raised")
            ),
        ]
        for target in taxed
    ]
    headers = [
        "Target",
        f"On landings ({currency} per t)",
        f"On effort ({currency} per unit)",
        f"Raises ({currency} a year)",
    ]
    yield Grid("Taxes", headers, rows, "taxes/estimates.csv")
    short = [target.upper() for target, tax in taxed.items() if tax.value < 0]
    yield Bullets(
        [
            f"The tax for {name} is negative: open access already stops short of it, and only a subsidy would"
            " reach it."
            for name in short
        ]
    )


def osy(view: View) -> Blocks:
    model, money = view.economics["biomass_model"], view.money
    table = [row for row in view.table("osy/by_discount") if row["model"] == model]
    if not table:
        yield view.economics["reasons"].get(model) or _obstacle(view) or _NO_BIOMASS
        return
    yield _stand_in(view, model)
    for name, label, unit in (("biomass", "Biomass", "t"), ("profit", "Profit", f"{money.currency} a year")):
        chart = Chart("Discount rate (a year)", f"{label} ({unit})")
        chart.line(table, "discount", name)
        chart.level(money.discount, "rate in use", upright=True)
        sentence = (
            f"As the rate rises from 0, which is MEY, to 1, it falls from {figure(table[0][name], 2)} to"
            f" {figure(table[-1][name], 2)} {unit}."
        )
        yield chart.picture(f"{label} at OSY", sentence, "osy/by_discount.csv")
    rows = [
        [
            f"{row['discount']:g}" + (f" ({row['flag']})" if row["flag"] else ""),
            *(with_interval(estimate_in(row, n)) for n in ("biomass", "yield", "effort", "present_value")),
        ]
        for row in table
        if row["discount"] in (0, 0.05, 0.1, 0.2, 0.5, 1, money.discount)
    ]
    headers = ["Discount rate", "Biomass (t)", "Yield (t)", "Effort", f"Present value ({money.currency})"]
    yield Grid("OSY by discount rate", headers, rows, "osy/by_discount.csv")
    if any(row["flag"] for row in table):
        yield (
            "Where d > r, money grows faster than the fish, and only the cost of catching them keeps the"
            " stock from being mined."
        )


def tac(view: View) -> Blocks:
    model, money = view.economics["biomass_model"], view.money
    found = view.findings("tac").get(model)
    if not found:
        yield _obstacle(view) or _NO_BIOMASS
        return
    yield _stand_in(view, model)
    yield found["reason"]
    if found.get("catch") == 0:
        why = "no fishing pays at this stock size" if found["tac"] else "the TAC is zero"
        yield (
            f"The best path is not to fish, as {why}. The stock grows to {figure(found['final_biomass'])} t."
        )
    elif path := view.table(f"tac/path_{model}"):
        yield (
            f"Under a TAC of {figure(found['tac'])} t, the best path catches"
            f" {figure(found['catch'])} t and earns"
            f" {with_interval(view.of('tac_npv', model))} {money.currency}, discounted. One more tonne of"
            f" quota is worth {with_interval(view.of('quota_price', model))} {money.currency}."
        )
        source, across = f"tac/path_{model}.csv", "Time (years)"
        for name, title, unit in (
            ("effort", "Effort", f"{money.effort_unit} a year"),
            ("catch_rate", "Catch", "t a year"),
            ("biomass", "Biomass", "t"),
        ):
            chart = Chart(across, f"{title} ({unit})")
            values = column(path, name)
            chart.line(path, "time", name)
            sentence = (
                f"It goes from {figure(values[0])} to {figure(values[-1])} {unit}, and averages"
                f" {figure(np.trapezoid(values) / (len(values) - 1))}."
            )
            yield chart.picture(f"{title} under the TAC", sentence, source)
        chart = Chart(across, f"{money.currency} per t", 3.3)
        for style, name in enumerate(("marginal_net_revenue", "quota_price", "stock_price")):
            chart.line(path, "time", name, name.replace("_", " "), style)
        sentence = (
            f"At the start, a tonne left in the sea is worth {figure(found['stock_price'])} and a tonne of"
            f" quota {figure(found['quota_price'])}. Off the limits of effort, the two add up to the marginal"
            " net revenue."
        )
        yield chart.picture("Shadow prices", sentence, source)
    sweep = [row for row in view.table("tac/sweep") if row.get("net_revenue") is not None]
    if any(row["catch"] for row in sweep):
        best = max(sweep, key=lambda row: round(row["net_revenue"], -1))
        sentences = {
            "net_revenue": (
                f"Of the TACs up to twice MSY that can be caught, {figure(best['tac'])} t earns most within"
                " the horizon."
            ),
            "final_biomass": (
                f"That TAC would leave {figure(best['final_biomass'])} t, against"
                f" {figure(sweep[0]['final_biomass'])} t with no fishing."
            ),
        }
        for name, label in (
            ("net_revenue", f"Net revenue ({money.currency})"),
            ("final_biomass", "Final biomass (t)"),
        ):
            chart = Chart("TAC (t)", label)
            chart.line(sweep, "tac", name)
            # A TAC far beyond the sweep would squeeze the curve against the axis.
            if found["tac"] <= 2 * sweep[-1]["tac"]:
                chart.level(found["tac"], "this TAC", upright=True)
            yield chart.picture(f"{label.partition(' (')[0]} by TAC", sentences[name], "tac/sweep.csv")
    yield Bullets(found["notes"])
