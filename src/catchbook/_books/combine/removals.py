"""Rows of catch with their dead discards in them."""

import math
from typing import NamedTuple

from catchbook._books.combine.lines import grouped
from catchbook._books.combine.yearly import rounded
from catchbook._files import Table

_Place = tuple[str, str]


class Discards(NamedTuple):
    """Those of a gear and region. `fleets` are the gears and regions whose landings they go with.

    In the years `held`, the books' catch has them in it already.
    """

    place: _Place
    fleets: list[_Place]
    by_year: dict[int, float]
    held: set[int]


def as_removals(rows: Table, discards: list[Discards]) -> Table:
    """Discards that the books do not give for the same rows are shared out by the rows' catch."""
    given = [(row, row.get("catch"), row.pop("discards", None)) for row in rows]
    landed = ((row, catch, own) for row, catch, own in given if catch is not None)
    by_fleet = grouped(landed, lambda cells: (cells[0]["year"], cells[0]["gear"], cells[0]["region"]))
    rows = [row for row in rows if "catch" in row or "effort" in row]
    # So the columns come in one order, whichever row is the first to have each.
    blank = {"effort": None} if any("effort" in row for row in rows) else {}
    for row in rows if blank else ():
        row.setdefault("effort", None)
    for (gear, region), fleets, amounts, held in discards:
        for year, amount in amounts.items():
            own = [cells for fleet in fleets for cells in by_fleet.get((year, *fleet), ())]
            if not fleets:
                place = {"year": year, "gear": gear, "region": region}
                rows.append({**place, "catch": amount, **blank, "discards": amount})
            shares = [cells[2] or 0.0 for cells in own]
            if not math.isclose(sum(shares), amount):
                caught = sum(catch for _, catch, _ in own)
                shares = [amount * (catch / caught if caught else 1 / len(own)) for _, catch, _ in own]
            for (row, _, _), share in zip(own, shares, strict=True):
                row["discards"] = rounded(row.get("discards", 0) + share, 12)
                row["catch"] = row["catch"] if year in held else rounded(row["catch"] + share, 12)
    if all(own.fleets for own in discards):
        return rows
    return sorted(rows, key=lambda row: (row.get("trip", 0), row["year"], row["gear"], row["region"]))
