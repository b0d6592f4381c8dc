"""Each price, value and cost as it was given, with its year and the part of the fishery that it covers."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from catchbook._economics.prices_costs import remarks
from catchbook._files import Table
from catchbook._phrases import joined, say
from catchbook._remarks import Remark
from catchbook._settings.stock import EconomicsSettings

# Where two cover the same catch in the same year, the earlier one here is used.
MEASURES = {"price": ("price", "value"), "cost": ("cost", "total_cost", "cost_per_tonne")}
TOTALS = ("value", "total_cost")
IN_WORDS = {
    "price": say("price"),
    "value": say("landed value"),
    "cost": say("cost a unit of effort"),
    "total_cost": say("total cost"),
    "cost_per_tonne": say("cost a tonne"),
}
BOOKS = say("the books")


def normalised(label: str) -> str:
    """Return a label without its case, extra spaces and plural, so that "Gillnets" matches "gillnet"."""
    return " ".join(label.casefold().split()).removesuffix("s")


class Part(NamedTuple):
    """A gear in a region. A blank stands for all."""

    gear: str = ""
    region: str = ""

    def covers(self, other: "Part") -> bool:
        """Return whether the other part is this one, or lies within it."""
        return all(
            not label or normalised(label) == normalised(other_label)
            for label, other_label in zip(self, other, strict=True)
        )

    def __str__(self) -> str:
        if all(self):
            return say("{gear} in {region}", gear=self.gear, region=self.region)
        return self.gear or self.region or say("the whole fishery")


@dataclass(frozen=True)
class Figure:
    """One price, value or cost. It is about `year`, and in the money of `money_year`.

    `doubt` is raised if the figure is used. The other reading could move the figure by the fraction `impact`.
    """

    measure: str
    amount: float
    year: int
    money_year: int
    part: Part = Part()
    source: str = BOOKS
    doubt: Remark | None = None
    impact: float = 1.0


def figures_from_books(books: Table, side: str) -> list[Figure]:
    """Return the books' figures for one side. A zero counts as empty, as nothing is landed for free."""
    return [
        Figure(
            measure,
            float(row[measure]),
            row["year"],
            row.get(f"{measure}_money_of") or row["year"],
            Part(row["gear"], row["region"]),
        )
        for row in books
        for measure in MEASURES[side]
        if row.get(measure)
    ]


def costs_from_settings(
    settings: EconomicsSettings, year: int, money_year: int, parts: dict[Part, float]
) -> list[Figure]:
    """Return the costs that the settings give.

    A fleet's segments are gears or regions if all bear such names; otherwise they add up to the whole.
    `parts` has each part's share of the year's catch.
    """

    def figure(name: str, measure: str, amount: float, part: Part) -> Figure:
        return Figure(measure, amount, year, money_year, part, f"`{name}`")

    if settings.cost_by_gear:
        return [figure("cost_by_gear", "cost", c, Part(gear)) for gear, c in settings.cost_by_gear.items()]
    if not settings.fleet:
        return [figure(name, name, getattr(settings, name), Part()) for name in settings.given_costs()]
    totals = [(segment.name, sum(segment.costs.values())) for segment in settings.fleet]
    names = {normalised(name) for name, _ in totals}
    for label in Part._fields:
        if len(names) == len(totals) and names <= {normalised(getattr(part, label)) for part in parts}:
            return [figure("fleet", "total_cost", total, Part(**{label: name})) for name, total in totals]
    whole = figure("fleet", "total_cost", sum(total for _, total in totals), Part())
    return [_doubting_missing_segments(whole, names, parts)]


def _doubting_missing_segments(whole: Figure, segments: set[str], parts: dict[Part, float]) -> Figure:
    """Add a doubt to the fleet's total if its segments name some gears or regions only."""
    for label in Part._fields:
        names = {getattr(part, label) for part in parts} - {""}
        others = sorted(
            name for name in names if not any(normalised(name) in segment for segment in segments)
        )
        if 0 < len(others) < len(names):
            listed = joined(others[:4], ", ")
            doubt = remarks.FLEET_MAY_LACK_SEGMENTS(others=listed, label=remarks.NOUNS[label], at=listed)
            share = sum(fraction for part, fraction in parts.items() if getattr(part, label) in others)
            return replace(whole, doubt=doubt, impact=share)
    return whole
