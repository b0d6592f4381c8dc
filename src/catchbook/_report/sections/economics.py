"""The yield curve, and the reference points on it."""

from catchbook._economics.equilibria import YIELD_NAMES
from catchbook._files import Table
from catchbook._models.curve import Estimate
from catchbook._models.registry import title_of
from catchbook._report.blocks import Blocks, Grid, Picture
from catchbook._report.chart import Chart
from catchbook._report.numbers import figure, with_interval
from catchbook._report.view import HEADLINE, View

POINTS = {"msy": "MSY", "mey": "MEY", "osy": "OSY", "oa": "Open access"}
NO_BIOMASS = (
    "This needs the stock's growth rate and size, which a regression of CPUE on effort cannot give. A dynamic"
    " fit, or published r, K and q, would open it."
)
_NO_CURVE = "This needs a model that gives a production curve; see the reasons under Models."
_SOURCE = "reference_points/curve.csv"


def caveat_on_model(view: View, model: str) -> str:
    """Return a caveat if this model stands in for the headline, or is a headline that was not accepted."""
    if model != view.headline.model:
        return (
            f"The headline cannot give these figures, so they are from “{title_of(model)}”, which is"
            f" {view.verdict(model)}."
        )
    if view.headline.accepted:
        return ""
    return "These figures are indicative, as the model that they rest on was not accepted."


def obstacle(view: View) -> str:
    """Say why the stock has no economics, or return "" if it has."""
    model = view.economics["model"]
    return view.economics["reasons"].get(model, "") if model else _NO_CURVE


def effort_axis(view: View) -> str:
    return f"Effort ({view.money.effort_unit})"


def _yield_curve(view: View, model: str, curve: Table) -> Picture:
    effort = view.of("e_msy", model)
    chart = Chart(effort_axis(view) if effort else "F/F_MSY (ratio)", "Yield (t a year)")
    chart.line(curve, "effort", "yield", "sustained yield")
    at = f", at an effort of {with_interval(effort)}" if effort else ""
    sentence = f"The largest catch that can last is {with_interval(view.of('msy', model))} t a year{at}."
    if "yield_when_low" in curve[0]:
        chart.line(curve, "effort", "yield_when_low", "of a small stock", 3)
        sentence += (
            " In this model growth slows below a quarter of K, so the curve bends back: a stock that small"
            " gives the lower yield, and collapses under any more effort."
        )
    if view.data and view.data.largest_effort and effort:
        chart.points(view.data.effort, view.data.catch, "years", 6, marker="o", markersize=3)
    return chart.picture("Yield curve", sentence, _SOURCE)


def _mark_points(chart: Chart, view: View, model: str, quantity: str, widest: float) -> None:
    for style, (point, label) in enumerate(POINTS.items(), start=2):
        effort, height = view.of(f"e_{point}", model), view.of(f"{quantity}_{point}", model)
        if effort and height and effort.value <= widest:
            chart.points(effort.value, height.value, label, style, markersize=7)


def _money_curves(view: View, model: str, curve: Table) -> Blocks:
    currency, rent, widest = view.money.currency, view.of("rent_mey", model), curve[-1]["effort"]
    chart = Chart(effort_axis(view), f"{currency} a year", 3.4)
    chart.line(curve, "effort", "revenue", "revenue")
    chart.line(curve, "effort", "cost", "cost", 1)
    if "revenue_when_low" in curve[0]:
        chart.line(curve, "effort", "revenue_when_low", "of a small stock", 3)
    _mark_points(chart, view, model, "revenue", widest)
    sentence = f"The gap between them, the rent, is widest at MEY: {with_interval(rent)} {currency} a year."
    yield chart.picture(
        "Revenue and cost", sentence if rent else "Cost is above revenue at every effort.", _SOURCE
    )
    if rent is None:
        return
    chart = Chart(effort_axis(view), f"Rent ({currency} a year)", 3.4)
    # The losses beyond open access would dwarf the rent.
    shown = [row for row in curve if row["rent"] >= -rent.value]
    chart.line(shown, "effort", "rent")
    if "rent_when_low" in curve[0]:
        chart.line(shown, "effort", "rent_when_low", "of a small stock", 3)
    chart.reference_line(0, style=0)
    _mark_points(chart, view, model, "rent", shown[-1]["effort"])
    sentence = f"Rent peaks at an effort of {with_interval(view.of('e_mey', model))}."
    if open_access := view.of("e_oa", model):
        sentence += f" Open access leaves none, at an effort of {with_interval(open_access)}."
        size, k = view.of("b_oa", model), view.of("k", model)
        if "rent_when_low" in curve[0] and size and k and size.value < k.value / 4:
            sentence += " That is on the curve of a small stock, which can bear little effort."
    yield chart.picture("Profit curve", sentence, _SOURCE)


def _state_table(view: View, caption: str, columns: dict[str, dict[str, Estimate | None]]) -> Grid:
    measures = {"e": effort_axis(view), "yield": "Yield (t)", "b": "Biomass (t)"}
    measures |= {name: f"{name.title()} ({view.money.currency})" for name in ("revenue", "cost", "rent")}
    rows = [
        [label, *(with_interval(column[name]) for column in columns.values())]
        for name, label in measures.items()
        if any(column[name] for column in columns.values())
    ]
    return Grid(caption, ["", *columns], rows, "report/estimates.csv")


def _points_tables(view: View, model: str) -> Blocks:
    def state(point: str, of: str = model) -> dict[str, Estimate | None]:
        return {
            name: view.of(f"{name}_{point}", of) for name in ("e", "yield", "b", "revenue", "cost", "rent")
        }

    points = {
        label: state(point) | {"yield": caught}
        for point, label in POINTS.items()
        if (caught := view.of(YIELD_NAMES[point], model))
    }
    yield _state_table(view, "Reference points, a year", points)
    if view.data and (curve := view.fits[model].curve):
        now = {"e": view.of("effort_now"), "yield": view.of("catch_now")}
        now["b"] = curve.estimate(curve.b_last * curve.b_msy)
        states = {f"In {view.last_year}": state("now", HEADLINE) | now}
        if view.of("rent_settled", model):
            states["At equilibrium, if that effort stays"] = state("settled") | {"e": now["e"]}
        yield _state_table(view, "The last year, for comparison", states)


def _rent_lost_sentence(view: View, model: str) -> str:
    rents = [view.of(name, model) for name in ("rent_mey", "rent_settled", "rent_lost")]
    best, settled, lost = (figure(rent.value, 4) if rent else "" for rent in rents)
    if not lost or not (now := view.of("rent_now")):
        return ""
    left = view.of("yield_settled", model)
    outcome = ", which would empty it" if left and not left.value else ""
    return (
        f"The rent lost, {lost} {view.money.currency} a year, compares two lasting states: {best} at MEY,"
        f" less {settled} once the stock has settled under the effort of {view.last_year}{outcome}. That"
        f" year's own rent, {figure(now.value, 4)}, is its revenue less its cost, whether or not that catch"
        " can last."
    )


def _by_model(view: View) -> Grid:
    names = {"e_mey": "E_MEY", "mey": "MEY (t)", "rent_mey": f"Rent at MEY ({view.money.currency})"}
    names |= {"e_oa": "Open-access effort", "yield_oa": "Open-access yield (t)"}
    rows = [
        [title_of(model), view.verdict(model), *(with_interval(view.of(name, model)) for name in names)]
        for model in view.economics["priced"]
    ]
    headers = ["Model", "Verdict", *names.values()]
    return Grid(
        "The economics of each model", headers, rows if len(rows) > 1 else [], "report/estimates.csv", 2
    )


def reference_points(view: View) -> Blocks:
    """Yield the curves of yield, revenue, cost and rent, and the tables of the points on them."""
    model = view.economics["model"]
    yield obstacle(view)
    if model is None:
        return
    yield caveat_on_model(view, model)
    curve, fitted = view.table("reference_points/curve"), view.fits[model].curve
    if model in view.economics["priced"] and fitted and not fitted.has_effort:
        yield (
            "This model was fitted without effort. It is linked to effort by one year,"
            f" {view.money.anchor_year}: its catch, its effort and the stock's size then. An error in that"
            " year's figures carries through."
        )
    yield _yield_curve(view, model, curve)
    if model in view.economics["priced"]:
        yield from _money_curves(view, model, curve)
    yield from _points_tables(view, model)
    yield _rent_lost_sentence(view, model)
    yield _by_model(view)
