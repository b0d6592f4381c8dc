"""List what the reader could not be sure of in a stock's money.

`_economics.prices_costs` decides which of these bear on the figures that it uses.
"""

from catchbook._books.combine.stocks import Stock
from catchbook._books.data_model import MONEY_MEASURES
from catchbook._books.extract.series import Series
from catchbook._books.language.matching import normalize_text, word_pattern
from catchbook._books.language.money_terms import effort_unit_in, names_a_cost_item
from catchbook._files import Row, Table
from catchbook._phrases import joined, say

# For each unit of effort: how a cost goes by it, and how effort is counted in it.
_UNITS = {
    "hook": (say("per hook"), say("in hooks")),
    "hour": (say("per hour"), say("in hours")),
    "day": (say("per day"), say("in days")),
    "set": (say("per set"), say("in sets")),
    "trip": (say("per trip"), say("in trips")),
    "month": (say("per month"), say("in months")),
    "fisher": (say("per fisher"), say("in fishers")),
    "boat": (say("per boat"), say("in boats")),
}
_SAMPLE = word_pattern("samples")

_GEAR = word_pattern("gears", "kinds_of_gear")
_PER = {unit: per for unit, (per, _) in _UNITS.items()}


def _is_of_a_part(series: Series) -> bool:
    """Return whether a header names a sample, or a gear though the series is taken as all gears'."""
    words = normalize_text(series.label)
    # The "net" of "net value" is no gear.
    return bool(
        _SAMPLE.search(words) or (not series.key.gear and _GEAR.search(f" {words} ".replace(" net ", " ")))
    )


def _doubts_on_series(series: Series, other_unit: str, effort_unit: str) -> list[str]:
    """Return a sentence for each doubt about the header of one series of money."""
    doubts, per = list(series.doubts), series.effort_unit
    if other_unit:
        per_unit, in_units = _UNITS[other_unit]
        doubts.append(
            say(
                "the cost is {per_other}, but effort is counted {in_units}, so that cost cannot be used. Give"
                " the cost {per_unit}, or the fleet's `total_cost`.",
                per_other=_PER[per],
                in_units=in_units,
                per_unit=per_unit,
            )
        )
    elif series.key.measure == "cost" and per and (unit := effort_unit_in(effort_unit)) not in ("", per):
        doubts.append(
            say(
                "the cost is {per_other}, but is used as if {per_unit}, the `effort_unit`. Give the cost"
                " {per_unit}, or the fleet's `total_cost`.",
                per_other=_PER[per],
                per_unit=_PER[unit],
            )
        )
    if "cost" in series.key.measure and not series.key.series and names_a_cost_item(series.label):
        doubts.append(
            say(
                "{header!r} seems to be one item, but is taken as the whole cost. Give the other items too,"
                " as in `crew cost`, or their sum.",
                header=series.label,
            )
        )
    if series.key.measure in ("total_cost", "value") and _is_of_a_part(series):
        doubts.append(
            say(
                "{header!r} seems to be for a part of the fleet, but is taken as the whole fleet's. Give the"
                " whole fleet's, or give the catch and effort of each part too.",
                header=series.label,
            )
        )
    return doubts


def doubts_on_money(stock: Stock, effort_unit: str | None) -> Table:
    """Return a row for each doubt about a stock's money.

    A row has the `measure` in doubt, its `text`, and the years from `first_year` to `year`. `at` is the place
    that `settled` names, and `moves` the share by which it could move the figure.
    """
    other_units = stock.other_effort_units()
    rows: list[Row] = [
        {"measure": key.measure, "first_year": min(series.years), "year": max(series.years)}
        | {"text": joined([series.sheet.title, doubt], ": "), "is_of_header": True, "at": series.label}
        # A cost in another unit is left out, so it moves nothing.
        | {"moves": float(series not in other_units)}
        for key, annual in stock.of(*MONEY_MEASURES).items()
        for series in annual.sources
        for doubt in _doubts_on_series(series, other_units.get(series, ""), effort_unit or "")
    ]
    return [*rows, *stock.period_doubts]
