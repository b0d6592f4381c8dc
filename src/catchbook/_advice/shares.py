"""The gears, fleets or countries that share a stock, and each one's share of the advice."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace

from catchbook._advice.harvest_rules import RECENT_YEARS
from catchbook._economics.prices_costs.figures import normalised
from catchbook._files import Table
from catchbook._phrases import say
from catchbook._problems import InputError
from catchbook._remarks import first_few
from catchbook._settings.errors import nearest, shown
from catchbook._settings.stock import StockSettings

GEAR, REGION, FLEET, NEW = "gear", "region", "fleet", "new"
NOT_GIVEN = say("not given")
_NOUNS = {GEAR: "gears", REGION: "countries or regions", FLEET: "`fleet` segments"}
# Each share may be rounded to a whole per cent.
_ROUNDING = 0.005

Shares = dict[str, float]


@dataclass(frozen=True)
class Breakdown:
    """One way to divide a stock. NEW parts are those that only `shares` names.

    `recent` are the shares of the catch of `years`, and `today` those of the last year's. Either is empty
    where it is not known. `shares` are those of the advice.
    """

    by: str
    names: list[str]
    recent: Shares = field(default_factory=dict)
    today: Shares = field(default_factory=dict)
    years: list[int] = field(default_factory=list)
    shares: Shares = field(default_factory=dict)
    # The books' rows, with these names for their regions.
    fishing: Table = field(default_factory=list)

    def part_named(self, name: str) -> str | None:
        """Return the part of this name, whatever its case or plural, or None."""
        alike = (part for part in self.names if normalised(part) == normalised(name))
        return name if name in self.names else next(alike, None)


def as_shares(amounts: Shares) -> Shares:
    """Scale amounts so that they add up to 1. Amounts that add up to 0 give none."""
    total = sum(amounts.values())
    return {name: amount / total for name, amount in amounts.items()} if total else {}


def sums_by(by: str, rows: Table, column: str = "catch") -> Shares:
    """Sum a column of the rows for each value of the column `by`."""
    sums = Counter[str]()
    for row in rows:
        sums[row[by] or NOT_GIVEN] += row.get(column) or 0
    return dict(sums)


def _in_books(by: str, fishing: Table, catches: dict[int, float]) -> Breakdown:
    """Divide the recent catch by gear or by region.

    A year counts if the books divide its catch, and no setting has added to it.
    """
    rows = {}
    for year in [year for year, catch in catches.items() if catch > 0][-RECENT_YEARS:]:
        of_year = [row for row in fishing if row["year"] == year and row.get("catch")]
        is_whole = abs(sum(row["catch"] for row in of_year) / catches[year] - 1) < 1e-6
        if is_whole and any(row[by] for row in of_year):
            rows[year] = of_year
    recent = as_shares(sums_by(by, [row for of_year in rows.values() for row in of_year]))
    last = max(catches)
    today = as_shares(sums_by(by, rows.get(last, []))) if catches[last] else recent
    names = {row[by] for row in fishing if row[by] and "catch" in row} | recent.keys()
    return Breakdown(by, sorted(names), recent, today, list(rows), fishing=fishing)


def _of_fleet(settings: StockSettings) -> Breakdown:
    """Divide the stock by segment. Revenue stands in for catch, unless the fleet lands other stocks too."""
    rows = [{FLEET: segment.name, "revenue": segment.revenue} for segment in settings.fleet]
    revenues = sums_by(FLEET, rows, "revenue")
    is_known = all(row["revenue"] is not None for row in rows) and (settings.cost_share or 1) == 1
    recent = as_shares(revenues) if is_known else {}
    return Breakdown(FLEET, list(revenues), recent, recent)


def _by_region(fishing: Table, catches: dict[int, float]) -> list[Breakdown]:
    """Divide the stock by region, and by each half of names such as "Norway, North Sea"."""
    breakdowns = [_in_books(REGION, fishing, catches)]
    if 2 * sum(", " in name for name in breakdowns[0].names) > len(breakdowns[0].names):
        for end in (0, -1):
            renamed = [row | {REGION: row[REGION].split(", ")[end]} for row in fishing]
            breakdowns.append(_in_books(REGION, renamed, catches))
    return breakdowns


def _are_countries(regions: Breakdown) -> bool:
    # The reader's words are slow to import.
    from catchbook._books.language.meanings import is_a_country

    named = (name for name in regions.recent if re.fullmatch("[A-Z]{2,3}", name) or is_a_country(name))
    return sum(regions.recent[name] for name in named) > 0.5


def breakdown_of(fishing: Table, catches: dict[int, float], settings: StockSettings) -> Breakdown | None:
    """Choose how to divide the stock, or return None if it has no parts.

    The names in `shares` choose. Without them, it is countries, gears, other regions or fleet segments, in
    that order.
    """
    breakdowns = [_in_books(GEAR, fishing, catches), *_by_region(fishing, catches), _of_fleet(settings)]
    if settings.shares:
        return _as_set(breakdowns, settings.shares)
    divided = [breakdown for breakdown in breakdowns if len(breakdown.recent) > 1]
    countries = (one for one in divided if len(divided) > 1 and one.by == REGION and _are_countries(one))
    chosen = next(countries, None) or max(divided or breakdowns, key=lambda breakdown: bool(breakdown.recent))
    return replace(chosen, shares=chosen.recent) if chosen.recent else None


def _as_set(breakdowns: list[Breakdown], setting: Shares) -> Breakdown:
    """Return the breakdown that has the names in the setting `shares`, with those shares."""
    chosen = max(breakdowns, key=lambda breakdown: sum(bool(breakdown.part_named(name)) for name in setting))
    if unknown := [name for name in setting if not chosen.part_named(name)]:
        if divided := [breakdown for breakdown in breakdowns if len(breakdown.names) > 1]:
            raise InputError(_no_such_part(unknown[0], divided))
        chosen = Breakdown(NEW, list({normalised(name): name for name in setting}.values()))
    amounts: Shares = {}
    for name, amount in setting.items():
        if (part := chosen.part_named(name) or name) in amounts:
            raise InputError(f"`shares` has {shown(part)} twice. Keep one.")
        amounts[part] = amount
    others = as_shares({name: share for name, share in chosen.recent.items() if name not in amounts})
    return replace(chosen, shares=_completed(amounts, others))


def _no_such_part(name: str, breakdowns: list[Breakdown]) -> str:
    lists = " ".join(
        f"Its {_NOUNS[one.by]} are {first_few(list(map(shown, one.names)), 30)}." for one in breakdowns
    )
    if any(breakdown.part_named(name) for breakdown in breakdowns):
        return f"`shares` has names of two kinds. Divide the stock in one way only. {lists}"
    hint = nearest(name, [part for breakdown in breakdowns for part in breakdown.names])
    return (
        f"`shares` has {shown(name)}, which is no part of this stock.{hint} {lists} Correct the name, or"
        " give a newcomer a row in the books with a catch of 0."
    )


def _completed(amounts: Shares, others: Shares) -> Shares:
    """Turn fractions, per cent or weights into shares. `others` were left out, and divide what remains."""
    total, values = sum(amounts.values()), amounts.values()
    whole = 1 if max(values) <= 1 else 100
    # {canoe: 3, trawl: 1}, beside a third gear, may be weights.
    may_be_weights = whole == 100 and len(amounts) > 1 and total <= 10
    if others and total < whole * (1 - 1e-9) and not may_be_weights:
        rest = {name: share * (1 - total / whole) for name, share in others.items()}
        return {name: amount / whole for name, amount in amounts.items()} | rest
    # A sum such as 90 or 1.1 is more often a slip than a set of weights.
    are_weights = total > 150 or (0 < total < 50 and all(value % 1 == 0 for value in values))
    if abs(total / whole - 1) <= min(len(amounts), 4) * _ROUNDING + 1e-9 or (are_weights and not others):
        return as_shares(amounts)
    lacking = f", and leave out {first_few(list(map(shown, others)), 6)}" if others else ""
    raise InputError(
        f"`shares` add up to {total:,.10g}{lacking}. Give fractions that add up to 1, or per cent that add up"
        " to 100."
    )


def share_problems(fishing: Table, catch: Table, settings: StockSettings) -> list[str]:
    """Return what is wrong with `shares`, which the books show before any fit."""
    try:
        breakdown_of(fishing, {row["year"]: row["catch"] for row in catch}, settings)
    except InputError as error:
        return list(error.problems)
    return []
