"""Figures on the first screen. Each is a row of estimates.csv."""

from dataclasses import dataclass

from catchbook._advice.objectives import LONGEST_WAY
from catchbook._phrases import say
from catchbook._report.numbers import digits_of, exact, figure, interval, percent
from catchbook._report.view import HEADLINE, View

# These are decisions rather than estimates, so their digits must show a change of a few per cent.
_QUOTAS = ("advice_catch", "advice_landings", "trend_rule_catch")


@dataclass
class Shown:
    model: str
    quantity: str
    text: str
    unit: str
    interval: str


@dataclass
class Card:
    title: str
    lines: list[tuple[str, Shown]]
    note: str = ""


def years_text(years: float | None) -> str:
    return (
        f"{years:.0f}"
        if years is not None and years <= LONGEST_WAY
        else say("over {years}", years=LONGEST_WAY)
    )


def shown(view: View, quantity: str, model: str = HEADLINE) -> Shown | None:
    if (estimate := view.of(quantity, model)) is None:
        return None
    if quantity.startswith("p_"):
        return Shown(model, quantity, percent(estimate.value), "", "")
    if quantity in _QUOTAS:
        return Shown(model, quantity, figure(estimate.value), view.unit(quantity), "")
    if quantity == "years_to_target":
        limits = say("{lower} to {upper}", lower=years_text(estimate.lower), upper=years_text(estimate.upper))
        return Shown(model, quantity, years_text(estimate.value), "", limits)
    text = exact(estimate.value) if quantity == "catch_now" else figure(estimate.value, digits_of(estimate))
    unit = view.unit(quantity)
    has_no_unit = unit == "ratio" or quantity.startswith(("e_", "effort_now", "effort_advice"))
    return Shown(model, quantity, text, "" if has_no_unit else unit, interval(estimate))


def labelled(view: View, quantities: dict[str, str]) -> list[tuple[str, Shown]]:
    return [(label, own) for name, label in quantities.items() if (own := shown(view, name))]


def card(view: View, title: str, quantities: dict[str, str], note: str = "") -> Card:
    return Card(title, labelled(view, quantities), note)
