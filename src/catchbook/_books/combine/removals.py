"""Add dead discards to rows of catch, so that the catch is all removals."""

import math
from typing import NamedTuple

from catchbook._books.combine.lines import grouped
from catchbook._books.combine.yearly import rounded
from catchbook._files import Row, Table

_Place = tuple[str, str]


class Discards(NamedTuple):
    """The dead discards of one gear and region.

    `fleets` are the gears and regions whose landings they go with. In the years `held`, the books' catch
    includes them already.
    """

    place: _Place
    fleets: list[_Place]
    by_year: dict[int, float]
    held: set[int]


class _Landing(NamedTuple):
    """A row, with its catch and its discards as the books give them."""

    row: Row
    catch: float
    discards: float


def as_removals(rows: Table, discards: list[Discards]) -> Table:
    """Return the rows with their `discards`, which their `catch` now includes.

    Discards that the books do not give for the same rows are shared out in proportion to the rows' catch.
    """
    landings = []
    for row in rows:
        discarded = row.pop("discards", None)
        if row.get("catch") is not None:
            landings.append(_Landing(row, row["catch"], discarded or 0.0))
    by_fleet = grouped(
        landings, lambda landing: (landing.row["year"], landing.row["gear"], landing.row["region"])
    )
    rows = [row for row in rows if "catch" in row or "effort" in row]
    # So the columns come in one order, whichever row is the first to have each.
    blank = {"effort": None} if any("effort" in row for row in rows) else {}
    for row in rows if blank else ():
        row.setdefault("effort", None)
    for (gear, region), fleets, amounts, held in discards:
        for year, amount in amounts.items():
            landings = [landing for fleet in fleets for landing in by_fleet.get((year, *fleet), ())]
            if not fleets:
                place = {"year": year, "gear": gear, "region": region}
                rows.append({**place, "catch": amount, **blank, "discards": amount})
            shares = [landing.discards for landing in landings]
            if not math.isclose(sum(shares), amount):
                caught = sum(landing.catch for landing in landings)
                shares = [
                    amount * (landing.catch / caught if caught else 1 / len(landings)) for landing in landings
                ]
            for (row, _, _), share in zip(landings, shares, strict=True):
                row["discards"] = rounded(row.get("discards", 0) + share, 12)
                row["catch"] = row["catch"] if year in held else rounded(row["catch"] + share, 12)
    if all(discard.fleets for discard in discards):
        return rows
    return sorted(rows, key=lambda row: (row.get("trip", 0), row["year"], row["gear"], row["region"]))
