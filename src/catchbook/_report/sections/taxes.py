"""The taxes, the curves after each, and how far they hang on the price and the cost."""

from catchbook._economics.equilibria import TARGETS
from catchbook._files import Table
from catchbook._phrases import say
from catchbook._report.blocks import Blocks, Bullets, Grid, Picture
from catchbook._report.chart import Chart
from catchbook._report.numbers import figure, with_interval
from catchbook._report.sections.economics import effort_axis, obstacle, stand_in
from catchbook._report.view import View

_SENSITIVITY = "taxes/sensitivity.csv"
_NO_BREAK = "\u00a0"
_SHOWN_CHANGES = (-0.5, -0.2, 0.2, 0.5)


def _after_tax(view: View, model: str, targets: list[str], moved: str, tax: str) -> Picture:
    """`moved` is the curve that this tax moves: revenue or cost."""
    rows, chart = view.table("taxes/curves"), Chart(effort_axis(view), f"{view.money.currency} a year", 3.6)
    chart.line(rows, "effort", "revenue", "revenue")
    chart.line(rows, "effort", "cost", "cost", 1)
    efforts = []
    for style, target in enumerate(targets, start=2):
        chart.line(rows, "effort", f"{moved}_after_{tax}_{target}", f"taxed for {target.upper()}", style)
        effort = view.estimates[model][f"e_{target}"].value
        height = view.estimates[model][f"{'cost' if moved == 'revenue' else 'revenue'}_{target}"].value
        chart.points(effort, height, "", style, marker="o", markersize=5)
        efforts.append(f"{figure(effort)} for {target.upper()}")
    top = max(max(row["revenue"], row["cost"]) for row in rows)
    chart.axes.set_ylim(0, min(chart.axes.get_ylim()[1], 1.3 * top))
    title, verb = (
        ("Revenue after a tax on landings", "cost")
        if moved == "revenue"
        else ("Cost after a tax on effort", "revenue")
    )
    sentence = f"Each taxed {moved} meets the {verb} at its target's effort: {', '.join(efforts)}."
    return chart.picture(title, sentence, "taxes/curves.csv", from_zero=False)


def _moving(view: View, table: Table, name: str, title: str, unit: str) -> Picture:
    chart, ranges = (
        Chart("Change in the price or the cost (%)", f"{'Effort' if name == 'e_mey' else 'Tax'} ({unit})"),
        [],
    )
    for style, varied in enumerate(("price", "cost")):
        own = {
            row["change"]: row | {"percent": 100 * row["change"]} for row in table if row["varied"] == varied
        }
        chart.line(list(own.values()), "percent", name, varied, style)
        ranges.append(f"from {figure(own[-0.2][name])} to {figure(own[0.2][name])} with the {varied}")
    chart.level(0, upright=True, style=3)
    sentence = f"Between 20% less and 20% more, it goes {', and '.join(ranges)}."
    return chart.picture(f"{title}, as price and cost move", sentence, _SENSITIVITY)


def _break_even(view: View, model: str) -> str:
    unit = f"{view.money.currency} a tonne"
    sentence = (
        f"Below a price of {with_interval(view.of('break_even_price', model))} {unit} no fishing pays, even"
        " on an unfished stock."
    )
    if now := view.of("break_even_price_now"):
        sentence += (
            f" The catch of {view.last_year} covers its cost at a price of {with_interval(now)} or more."
        )
    return sentence


def _sensitivity(view: View) -> Blocks:
    table, currency = view.table("taxes/sensitivity"), view.money.currency
    if not any(row["e_mey"] for row in table):
        return
    given = next(row for row in table if row["change"] == 0)
    if given["e_mey"]:
        yield _moving(view, table, "e_mey", "Effort at MEY", view.money.effort_unit)
        yield _moving(view, table, "landing_tax_mey", "MEY's landing tax", f"{currency} per t")
    names = {"e_mey": "E_MEY", "rent_mey": "Rent at MEY"}
    for tax, words in (("landing_tax", "Landing tax"), ("effort_tax", "Effort tax")):
        names |= {f"{tax}_{t}": f"{words}, {t.upper()}" for t in TARGETS if f"{tax}_{t}" in table[0]}
    cases = {"As given": given} | {
        f"{row['varied'].title()}{_NO_BREAK}{row['change']:+.0%}".replace("-", "−"): row
        for row in table
        if row["change"] in _SHOWN_CHANGES
    }
    rows = [[case, *(figure(row[name]) for name in names)] for case, row in cases.items()]
    yield Grid(
        f"If the price or the cost were different ({currency})", ["", *names.values()], rows, _SENSITIVITY
    )


def instrument_sentence(view: View) -> str:
    """Which instrument to use, and at what level. Empty without economics."""
    if not (tax := view.of("landing_tax_advice")) or tax.value <= 0:
        return ""
    return say(
        "Use the quota. A tax of {tax} {currency} a tonne landed would leave no profit for more boats.",
        tax=figure(tax.value, 2),
        currency=view.money.currency,
    )


def taxes(view: View) -> Blocks:
    model, currency = view.economics["model"], view.money.currency
    yield obstacle(view)
    if not view.of("landing_tax_msy", model):
        return
    yield stand_in(view, model)
    yield (
        "Either tax alone makes an open-access fishery stop at the target, and collects the rent that is"
        " earned there."
    )
    taxed = {target: tax for target in TARGETS if (tax := view.of(f"landing_tax_{target}", model))}
    names = {
        "landing_tax": f"On landings ({currency} per t)",
        "effort_tax": f"On effort ({currency} per unit)",
    }
    names["tax_raised"] = f"Raises ({currency} a year)"
    rows = [[t.upper(), *(with_interval(view.of(f"{name}_{t}", model)) for name in names)] for t in taxed]
    yield Grid("Taxes", ["Target", *names.values()], rows, "taxes/estimates.csv")
    yield Bullets(
        [
            f"The tax for {target.upper()} is negative: open access already stops short of it, and only a"
            " subsidy would reach it."
            for target, tax in taxed.items()
            if tax.value < 0
        ]
    )
    if "mey" in taxed:
        yield _after_tax(view, model, list(taxed), "revenue", "landing_tax")
        yield _after_tax(view, model, list(taxed), "cost", "effort_tax")
    yield _break_even(view, model)
    yield from _sensitivity(view)
