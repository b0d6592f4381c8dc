"""The effort path under a TAC, and the sweep over TACs."""

import numpy as np

from catchbook._economics.words import horizon
from catchbook._files import Row, Table
from catchbook._remarks import from_dicts, sentences
from catchbook._report.blocks import Blocks, Bullets
from catchbook._report.chart import Chart
from catchbook._report.numbers import figure, with_interval
from catchbook._report.sections.economics import NO_BIOMASS, caveat_on_model, obstacle
from catchbook._report.view import View
from catchbook._series.data import column

_TIME_AXIS = "Time (years)"
# A difference smaller than this is lost in the figures shown.
_VISIBLE_RATIO = 1.005


def _trend_sentence(path: Table, name: str, unit: str) -> str:
    values = column(path, name)
    first, last, mean = map(figure, (values[0], values[-1], np.trapezoid(values) / (len(values) - 1)))
    if figure(values.min()) == figure(values.max()):
        return f"It stays at {first} {unit}."
    course = f"starts and ends at {first}" if first == last else f"goes from {first} to {last}"
    return f"It {course} {unit}, and averages {mean}."


def _peak_sentence(peak: float, e_msy: float) -> str:
    sentence = f"Its peak is {figure(peak)}, {peak / e_msy:.2f} times E_MSY."
    warning = " Warning: that is above E_MSY, a rate that the stock cannot bear for long."
    return sentence + (warning if peak > _VISIBLE_RATIO * e_msy else "")


def _ending_sentence(first: float, last: float, b_msy: float) -> str:
    if first <= _VISIBLE_RATIO * last:
        return ""
    where = "though still above" if last > b_msy else "and below"
    return f"Warning: the stock ends {1 - last / first:.1%} lower than it began, {where} B_MSY."


def _path(view: View, model: str, findings: Row, path: Table) -> Blocks:
    money, source, estimates = view.money, f"tac/path_{model}.csv", view.estimates[model]
    yield (
        f"Under a TAC of {figure(findings['tac'])} t {horizon(findings['years'])}, the best path catches"
        f" {figure(findings['catch'])} t and earns {with_interval(estimates['tac_npv'])}"
        f" {money.currency}, discounted. One more tonne of quota is worth"
        f" {with_interval(estimates['quota_price'])} {money.currency}."
    )
    if findings["tac"] > _VISIBLE_RATIO * findings["catch"]:
        yield "The rest of the quota goes unused: it would not pay, or is beyond the limit on effort."
    ending = _ending_sentence(path[0]["biomass"], path[-1]["biomass"], estimates["b_msy"].value)
    for name, title, unit, more in (
        (
            "effort",
            "Effort",
            f"{money.effort_unit} a year",
            _peak_sentence(findings["peak_effort"], estimates["e_msy"].value),
        ),
        ("catch_rate", "Catch", "t a year", ""),
        ("biomass", "Biomass", "t", ending),
    ):
        chart = Chart(_TIME_AXIS, f"{title} ({unit})")
        chart.line(path, "time", name)
        if name == "effort":
            chart.reference_line(estimates["e_msy"].value, "E_MSY")
        yield chart.picture(
            f"{title} under the TAC", f"{_trend_sentence(path, name, unit)} {more}".strip(), source
        )
    chart = Chart(_TIME_AXIS, "Catch so far (t)")
    chart.line(path, "time", "cumulative_catch")
    chart.reference_line(findings["tac"], "TAC")
    halfway = np.interp(findings["years"] / 2, column(path, "time"), column(path, "cumulative_catch"))
    sentence = f"Halfway through, {figure(halfway)} t are caught; at the end, {figure(findings['catch'])} t."
    yield chart.picture("Cumulative catch", sentence, source)
    chart = Chart(_TIME_AXIS, f"{money.currency} per t", 3.3)
    for style, name in enumerate(("marginal_net_revenue", "quota_price", "stock_price")):
        chart.line(path, "time", name, name.replace("_", " "), style)
    sentence = (
        f"At the start, a tonne left in the sea is worth {figure(findings['stock_price'])} and a tonne of"
        f" quota {figure(findings['quota_price'])}. Where effort is not at a limit, the two add up to the"
        " marginal net revenue."
    )
    yield chart.picture("Shadow prices", sentence, source)


def _sweep_sentences(findings: Row, sweep: Table, may_go_unused: bool) -> tuple[str, str]:
    when, last, best = horizon(findings["years"]), sweep[-1], findings.get("best_catch")
    # The solver may have failed at a TAC of zero.
    unfished = "" if sweep[0]["tac"] else f", against {figure(sweep[0]['final_biomass'])} t with no fishing"
    if best is None or (best > last["tac"] and last["tac"] == findings["widest"]):
        top = max(sweep, key=lambda row: round(row["net_revenue"], -1))
        return (
            f"Of the TACs up to twice MSY a year, {figure(top['tac'])} t {when} earns most.",
            f"That TAC would leave {figure(top['final_biomass'])} t{unfished}.",
        )
    beyond = "would go unused" if may_go_unused else "earns less, or cannot be caught"
    return (
        f"Net revenue is largest with a catch of {figure(best)} t {when}. Any more quota {beyond}.",
        f"That catch would leave {figure(findings['best_final_biomass'])} t{unfished}.",
    )


def _sweep(view: View, findings: Row) -> Blocks:
    tried = view.table("tac/sweep")
    sweep = [row for row in tried if row.get("net_revenue") is not None]
    if not any(row["catch"] for row in sweep):
        return
    findings = findings | {"widest": tried[-1]["tac"]}
    labels = {"net_revenue": ("Net revenue", view.money.currency), "final_biomass": ("Final biomass", "t")}
    captions = _sweep_sentences(findings, sweep, view.settings.tac_rule == "at_most")
    for (name, (title, unit)), sentence in zip(labels.items(), captions, strict=True):
        chart = Chart(f"TAC (t {horizon(findings['years'])})", f"{title} ({unit})")
        chart.line(sweep, "tac", name)
        # A TAC far beyond the sweep would squeeze the curve against the axis.
        if findings["tac"] <= 2 * sweep[-1]["tac"]:
            chart.reference_line(findings["tac"], "this TAC", vertical=True)
        yield chart.picture(f"{title} by TAC", sentence, "tac/sweep.csv")


def tac(view: View) -> Blocks:
    model = view.economics["biomass_model"]
    findings = view.findings("tac").get(model)
    if not findings:
        yield obstacle(view) or NO_BIOMASS
        return
    yield caveat_on_model(view, model)
    yield findings["reason"]
    if findings.get("catch") == 0:
        why = "the TAC is next to nothing" if findings["tac"] else "the TAC is zero"
        if findings["tac"] and view.settings.tac_rule == "at_most":
            why = "no fishing pays at this stock size"
        yield (
            f"The best path {horizon(findings['years'])} is not to fish, as {why}. The stock ends at"
            f" {figure(findings['final_biomass'])} t."
        )
    elif path := view.table(f"tac/path_{model}"):
        yield from _path(view, model, findings, path)
    yield from _sweep(view, findings)
    yield Bullets(sentences(from_dicts(findings["notes"])))
