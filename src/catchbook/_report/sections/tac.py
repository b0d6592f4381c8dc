"""The effort path under a TAC, and the sweep over TACs."""

import numpy as np

from catchbook._economics.words import horizon
from catchbook._files import Row, Table
from catchbook._remarks import from_dicts, sentences
from catchbook._report.blocks import Blocks, Bullets
from catchbook._report.chart import Chart
from catchbook._report.numbers import figure, with_interval
from catchbook._report.sections.economics import NO_BIOMASS, obstacle, stand_in
from catchbook._report.view import View
from catchbook._series.data import column

_ACROSS = "Time (years)"
# A difference smaller than this is lost in the figures shown.
_VISIBLY = 1.005


def _course(path: Table, name: str, unit: str) -> str:
    values = column(path, name)
    first, last, mean = map(figure, (values[0], values[-1], np.trapezoid(values) / (len(values) - 1)))
    if figure(values.min()) == figure(values.max()):
        return f"It stays at {first} {unit}."
    course = f"starts and ends at {first}" if first == last else f"goes from {first} to {last}"
    return f"It {course} {unit}, and averages {mean}."


def peak_sentence(peak: float, e_msy: float) -> str:
    sentence = f"Its peak is {figure(peak)}, {peak / e_msy:.2f} times E_MSY."
    warning = " Warning: that is above E_MSY, a rate that the stock cannot bear for long."
    return sentence + (warning if peak > _VISIBLY * e_msy else "")


def ending_sentence(first: float, last: float, b_msy: float) -> str:
    if first <= _VISIBLY * last:
        return ""
    where = "though still above" if last > b_msy else "and below"
    return f"Warning: the stock ends {1 - last / first:.1%} lower than it began, {where} B_MSY."


def _path(view: View, model: str, found: Row, path: Table) -> Blocks:
    money, source, own = view.money, f"tac/path_{model}.csv", view.estimates[model]
    yield (
        f"Under a TAC of {figure(found['tac'])} t {horizon(found['years'])}, the best path catches"
        f" {figure(found['catch'])} t and earns {with_interval(own['tac_npv'])} {money.currency}, discounted."
        f" One more tonne of quota is worth {with_interval(own['quota_price'])} {money.currency}."
    )
    if found["tac"] > _VISIBLY * found["catch"]:
        yield "The rest of the quota goes unused: it would not pay, or is beyond the limit on effort."
    ending = ending_sentence(path[0]["biomass"], path[-1]["biomass"], own["b_msy"].value)
    for name, title, unit, more in (
        (
            "effort",
            "Effort",
            f"{money.effort_unit} a year",
            peak_sentence(found["peak_effort"], own["e_msy"].value),
        ),
        ("catch_rate", "Catch", "t a year", ""),
        ("biomass", "Biomass", "t", ending),
    ):
        chart = Chart(_ACROSS, f"{title} ({unit})")
        chart.line(path, "time", name)
        if name == "effort":
            chart.level(own["e_msy"].value, "E_MSY")
        yield chart.picture(f"{title} under the TAC", f"{_course(path, name, unit)} {more}".strip(), source)
    chart = Chart(_ACROSS, "Catch so far (t)")
    chart.line(path, "time", "cumulative_catch")
    chart.level(found["tac"], "TAC")
    halfway = np.interp(found["years"] / 2, column(path, "time"), column(path, "cumulative_catch"))
    sentence = f"Halfway through, {figure(halfway)} t are caught; at the end, {figure(found['catch'])} t."
    yield chart.picture("Cumulative catch", sentence, source)
    chart = Chart(_ACROSS, f"{money.currency} per t", 3.3)
    for style, name in enumerate(("marginal_net_revenue", "quota_price", "stock_price")):
        chart.line(path, "time", name, name.replace("_", " "), style)
    sentence = (
        f"At the start, a tonne left in the sea is worth {figure(found['stock_price'])} and a tonne of"
        f" quota {figure(found['quota_price'])}. Off the limits of effort, the two add up to the marginal"
        " net revenue."
    )
    yield chart.picture("Shadow prices", sentence, source)


def _sweep_sentences(found: Row, sweep: Table, may_go_unused: bool) -> tuple[str, str]:
    when, last, best = horizon(found["years"]), sweep[-1], found.get("best_catch")
    # The solver may have failed at a TAC of zero.
    unfished = "" if sweep[0]["tac"] else f", against {figure(sweep[0]['final_biomass'])} t with no fishing"
    if best is None or (best > last["tac"] and last["tac"] == found["widest"]):
        top = max(sweep, key=lambda row: round(row["net_revenue"], -1))
        return (
            f"Of the TACs up to twice MSY a year, {figure(top['tac'])} t {when} earns most.",
            f"That TAC would leave {figure(top['final_biomass'])} t{unfished}.",
        )
    beyond = "would go unused" if may_go_unused else "earns less, or cannot be caught"
    return (
        f"Net revenue is largest with a catch of {figure(best)} t {when}. Any more quota {beyond}.",
        f"That catch would leave {figure(found['best_final_biomass'])} t{unfished}.",
    )


def _sweep(view: View, found: Row) -> Blocks:
    tried = view.table("tac/sweep")
    sweep = [row for row in tried if row.get("net_revenue") is not None]
    if not any(row["catch"] for row in sweep):
        return
    found = found | {"widest": tried[-1]["tac"]}
    labels = {"net_revenue": ("Net revenue", view.money.currency), "final_biomass": ("Final biomass", "t")}
    captions = _sweep_sentences(found, sweep, view.settings.tac_rule == "at_most")
    for (name, (title, unit)), sentence in zip(labels.items(), captions, strict=True):
        chart = Chart(f"TAC (t {horizon(found['years'])})", f"{title} ({unit})")
        chart.line(sweep, "tac", name)
        # A TAC far beyond the sweep would squeeze the curve against the axis.
        if found["tac"] <= 2 * sweep[-1]["tac"]:
            chart.level(found["tac"], "this TAC", upright=True)
        yield chart.picture(f"{title} by TAC", sentence, "tac/sweep.csv")


def tac(view: View) -> Blocks:
    model = view.economics["biomass_model"]
    found = view.findings("tac").get(model)
    if not found:
        yield obstacle(view) or NO_BIOMASS
        return
    yield stand_in(view, model)
    yield found["reason"]
    if found.get("catch") == 0:
        why = "the TAC is next to nothing" if found["tac"] else "the TAC is zero"
        if found["tac"] and view.settings.tac_rule == "at_most":
            why = "no fishing pays at this stock size"
        yield (
            f"The best path {horizon(found['years'])} is not to fish, as {why}. The stock ends at"
            f" {figure(found['final_biomass'])} t."
        )
    elif path := view.table(f"tac/path_{model}"):
        yield from _path(view, model, found, path)
    yield from _sweep(view, found)
    yield Bullets(sentences(from_dicts(found["notes"])))
