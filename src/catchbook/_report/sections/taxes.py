"""Tax or quota; the equilibrium taxes, the curves after each, and how they depend on price and cost."""

import tomllib
from functools import cache
from pathlib import Path

from catchbook._advice.options import DEPLETED
from catchbook._economics.equilibria import TARGETS
from catchbook._files import Table
from catchbook._models.curve import Estimate
from catchbook._phrases import joined, say
from catchbook._report.blocks import Blocks, Bullets, Grid, Picture
from catchbook._report.chart import Chart
from catchbook._report.numbers import digits_of, figure, with_interval
from catchbook._report.sections.economics import caveat_on_model, effort_axis, obstacle
from catchbook._report.view import HEADLINE, View

_SENSITIVITY = "taxes/sensitivity.csv"
# The risk that ICES allows.
_MOST_RISK = 0.05
_NO_BREAK = "\u00a0"
_SHOWN_CHANGES = (-0.5, -0.2, 0.2, 0.5)


def _after_tax(view: View, model: str, targets: list[str], moved: str, tax: str) -> Picture:
    """Draw revenue and cost with each target's tax. `moved` is the curve that it moves: revenue or cost."""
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
    title = "Revenue after a tax on landings" if moved == "revenue" else "Cost after a tax on effort"
    sentence = f"After each tax, revenue equals cost at its target's effort: {', '.join(efforts)}."
    return chart.picture(title, sentence, "taxes/curves.csv", from_zero=False)


def _sensitivity_picture(table: Table, name: str, title: str, unit: str) -> Picture:
    chart = Chart("Change in the price or the cost (%)", f"{'Effort' if name == 'e_mey' else 'Tax'} ({unit})")
    ranges = []
    for style, varied in enumerate(("price", "cost")):
        rows = {
            row["change"]: row | {"percent": 100 * row["change"]} for row in table if row["varied"] == varied
        }
        chart.line(list(rows.values()), "percent", name, varied, style)
        ranges.append(f"from {figure(rows[-0.2][name])} to {figure(rows[0.2][name])} with the {varied}")
    chart.reference_line(0, vertical=True, style=3)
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
    base_case = next(row for row in table if row["change"] == 0)
    if base_case["e_mey"]:
        yield _sensitivity_picture(table, "e_mey", "Effort at MEY", view.money.effort_unit)
        yield _sensitivity_picture(table, "landing_tax_mey", "MEY's landing tax", f"{currency} per t")
    names = {"e_mey": "E_MEY", "rent_mey": "Rent at MEY"}
    for tax, words in (("landing_tax", "Landing tax"), ("effort_tax", "Effort tax")):
        names |= {f"{tax}_{t}": f"{words}, {t.upper()}" for t in TARGETS if f"{tax}_{t}" in table[0]}
    cases = {"As given": base_case} | {
        f"{row['varied'].title()}{_NO_BREAK}{row['change']:+.0%}".replace("-", "−"): row
        for row in table
        if row["change"] in _SHOWN_CHANGES
    }
    rows = [[case, *(figure(row[name]) for name in names)] for case, row in cases.items()]
    yield Grid(
        f"If the price or the cost were different ({currency})", ["", *names.values()], rows, _SENSITIVITY
    )


@cache
def _simulated() -> dict[str, dict[str, float]]:
    """Return each instrument's rent and risk when it was followed in simulation."""
    return tomllib.loads((Path(__file__).parents[1] / "instruments.toml").read_text(encoding="utf-8"))


def _tax_does_better(aim: str) -> bool:
    quota, tax = (_simulated()[f"{name}_{aim}"] for name in ("quota", "landing_tax"))
    return tax["risk"] <= _MOST_RISK and (tax["rent"] > quota["rent"] or quota["risk"] > _MOST_RISK)


def _tax_in_words(tax: Estimate) -> str:
    return figure(tax.value, min(digits_of(tax), 3))


def _lasting_tax_sentence(view: View) -> str:
    tax = view.of(f"landing_tax_{view.settings.aim}", view.economics["model"])
    if not tax or tax.value <= 0:
        return ""
    return say(
        "In the long run, a tax of {tax} {currency} a tonne landed would hold an open fleet at {objective}.",
        tax=_tax_in_words(tax),
        currency=view.money.currency,
        objective=view.settings.aim.upper(),
    )


def instrument_sentence(view: View) -> str:
    """Say whether to use a quota or a tax, and how each did in simulation. Empty without economics."""
    if not (tax := view.of("landing_tax_advice")):
        return _lasting_tax_sentence(view)
    aim, year = view.settings.aim, view.advice["year"]
    if (catch := view.of("advice_catch")) and not catch.value:
        return say("No tax can stand in for a closure.")
    if not tax.value:
        return say(
            "Use the quota. No tax is needed in {year} to move the fleet toward the target.", year=year
        )
    level = {"tax": _tax_in_words(tax), "currency": view.money.currency, "year": year}
    quota = say(
        "Use the quota. If you chose a tax instead, it would be {tax} {currency} a tonne landed in {year}.",
        **level,
    )
    if f"quota_{aim}" not in _simulated() or not (view.data and view.data.effort[-1] > 0):
        return joined([quota, say("Such a tax was not tested for a case like this one.")])
    by_quota, by_tax = (_simulated()[f"{name}_{aim}"] for name in ("quota", "landing_tax"))
    record = say(
        "In simulation, the quota earned {quota_rent:.0%} of the best rent, with a very low stock in"
        " {quota_risk:.0%} of years; the tax earned {tax_rent:.0%}, with {tax_risk:.0%}.",
        **{f"quota_{name}": value for name, value in by_quota.items()},
        **{f"tax_{name}": value for name, value in by_tax.items()},
    )
    if not _tax_does_better(aim):
        return joined([quota, record])
    if view.advice["b"] < DEPLETED:
        return joined([quota, say("A tax cuts the catch too slowly for a stock this low."), record])
    choice = say(
        "For the most rent, use a tax in place of the quota: {tax} {currency} a tonne landed in {year}, and"
        " set anew each year.",
        **level,
    )
    return joined([choice, record])


def _instruments(view: View) -> Blocks:
    if not view.of("landing_tax_advice"):
        return
    year, currency = view.advice["year"], view.money.currency
    yield instrument_sentence(view)
    levels = {
        "quota": ("t", figure(view.estimates[HEADLINE]["advice_catch"].value)),
        "landing_tax": (f"{currency} per t", with_interval(view.of("landing_tax_advice"))),
        "effort_tax": (f"{currency} per unit", with_interval(view.of("effort_tax_advice"))),
    }
    rows = []
    for aim in dict.fromkeys([view.settings.aim, "msy", "mey"]):
        for name, (unit, level) in levels.items():
            title = f"{name.replace('_', ' ').capitalize()}, for {aim.upper()}"
            cells = [f"{title} ({unit})", level] if aim == view.settings.aim else [title, "–"]
            rows.append(cells + _scores(_simulated().get(f"{name}_{aim}")))
    rows.append(["Open access", "–", *_scores(_simulated()["open_access"])])
    headers = ["Instrument", f"For this stock in {year}", "Rent in simulation", "Risk in simulation"]
    yield Grid("Tax or quota", headers, rows, "advice/estimates.csv")
    yield (
        "The advised taxes move the fleet toward the target's effort over several years, so"
        " they do not give the advised catch at once. The simulated fisheries were followed for 20 years."
        " Rent is a share of what perfect knowledge would earn, and risk is the share of years with the stock"
        " under 0.3 of B_MSY. Their quotas were held in shares: where boats race for a quota, it earns less."
    )


def _scores(scores: dict[str, float] | None) -> list[str]:
    return [f"{scores['rent']:.0%}", f"{scores['risk']:.1%}"] if scores else ["not tested"] * 2


def taxes(view: View) -> Blocks:
    model, currency = view.economics["model"], view.money.currency
    yield obstacle(view)
    if not view.of("landing_tax_msy", model):
        return
    yield from _instruments(view)
    yield caveat_on_model(view, model)
    yield (
        "The lasting taxes are those for the long run. Either alone makes an open-access fishery stop at the"
        " target, and collects the rent that is earned there."
    )
    taxed = {target: tax for target in TARGETS if (tax := view.of(f"landing_tax_{target}", model))}
    names = {
        "landing_tax": f"On landings ({currency} per t)",
        "effort_tax": f"On effort ({currency} per unit)",
    }
    names["tax_raised"] = f"Raises ({currency} a year)"
    rows = [[t.upper(), *(with_interval(view.of(f"{name}_{t}", model)) for name in names)] for t in taxed]
    yield Grid("Lasting taxes", ["Target", *names.values()], rows, "taxes/estimates.csv")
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
