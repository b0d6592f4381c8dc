"""Count a trip that landed only other species, with a gear that catches this one, as a catch of 0.

Without such zeros, CPUE would be that of the successful trips alone.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable
from dataclasses import replace
from typing import NamedTuple

from catchbook._books import series_remarks
from catchbook._books.combine.lines import by_stock, cells_of, grouped, remark_on_table, select
from catchbook._books.combine.yearly import changes_by
from catchbook._books.data_model import CATCHES, EFFORTS, Logbook
from catchbook._books.extract.series import Series, first_and_last, stock_and_fleet
from catchbook._books.findings import Findings

# An effort is taken to be repeated if this share of the trips with several rows have it in all of them.
NEARLY_ALL = 0.9
# A stock's share of the rows moves with the other stocks too, so it must move further than a tenth to count.
_DOUBT_RATIO = 1.25


class _EffortCells(NamedTuple):
    """The cells that give one stock's effort in one haul."""

    series: Series
    positions: list[int]


# The effort cells of one trip, or of one of its hauls, by stock.
_Haul = dict[str, _EffortCells]


def zero_trips(table: list[Series], logbook: Logbook, findings: Findings) -> list[Series]:
    """Return the efforts of the trips that caught none of a stock, to add to a logbook's series.

    A stock gets zeros only in the gears, regions and years in which the logbook records it.
    """
    catches, efforts = select(table, *CATCHES), select(table, *EFFORTS)
    if not efforts or len(by_stock(catches)) < 2:
        return []
    recorded = {(series.key.stock, entry.year) for series in catches for entry in series.entries()}
    if len(by_stock(efforts)) < 2:
        _fill_blanks(catches, recorded, findings)
        return []
    fleets = _hauls_by_fleet(efforts, logbook)
    mixed = [_has_one_effort(haul) for hauls in fleets.values() for haul in hauls if len(haul) > 1]
    if not fleets or sum(mixed) < NEARLY_ALL * len(mixed):
        _doubt_unidentified_trips(catches, findings)
        return []
    if not mixed and not any(series.key.gear for series in efforts):
        # Nothing shows that one fleet fishes for these stocks.
        return []
    caught, added = {stock_and_fleet(series.key) for series in catches if any(series.values)}, []
    # Each haul lends the effort cells of the species that has most of them filled.
    donors = {
        place: [(haul, *max(haul.values(), key=_count_filled)) for haul in hauls]
        for place, hauls in fleets.items()
    }
    for key in dict.fromkeys(series.key for series in efforts if stock_and_fleet(series.key) in caught):
        taken: dict[Series, list[int]] = defaultdict(list)
        for haul, series, positions in donors.get((key.gear, key.region), ()):
            cells = haul.get(key.stock)
            # The effort may stand only in the row of the first species.
            is_lacking = cells is None or (cells.series is not series and not _count_filled(cells))
            if is_lacking and (key.stock, series.years[positions[0]]) in recorded:
                taken[series] += positions
        for series, positions in taken.items():
            added.append(replace(series.only(positions), key=key, caught_none=True))
            remark_on_table(findings, added[-1], series_remarks.ZERO_TRIPS)
    return added


def _hauls_by_fleet(efforts: list[Series], logbook: Logbook) -> dict[tuple[str, str], list[_Haul]]:
    fleets: dict[tuple[str, str], dict[Hashable, _Haul]] = defaultdict(lambda: defaultdict(dict))
    for series in efforts if logbook.trips else ():
        hauls, stock = fleets[series.key.gear, series.key.region], series.key.stock
        for position, row in enumerate(series.rows):
            if row in logbook.trips:
                haul = hauls[logbook.trips[row], logbook.hauls[row]]
                cells = haul.setdefault(stock, _EffortCells(series, []))
                if cells.series is series:
                    cells.positions.append(position)
    return {place: list(hauls.values()) for place, hauls in fleets.items()}


def _count_filled(cells: _EffortCells) -> int:
    return sum(1 for position in cells.positions if cells.series.values[position])


def _has_one_effort(haul: _Haul) -> bool:
    """Return whether a haul's species share their effort. If not, they are other trips with one number."""
    efforts = [{series.values[at] for at in positions} - {None, 0} for series, positions in haul.values()]
    return set().union(*efforts) in efforts


def _fill_blanks(catches: list[Series], recorded: set[tuple[str, int]], findings: Findings) -> None:
    """Read an empty cell in a species' column as 0, unless that column writes its zeros."""
    landed = {row for catch in catches for row, value in zip(catch.rows, catch.values, strict=True) if value}
    with_zeros = {catch.key.stock for catch in catches if 0 in catch.values}
    for series in (catch for catch in catches if None in catch.values and catch.key.stock not in with_zeros):
        empty = (cell for cell in cells_of([series]) if series.cell(cell.position) == "")
        blanks = [cell for cell in empty if cell.row in landed and (series.key.stock, cell.year) in recorded]
        if blanks:
            remark_on_table(findings, series, series_remarks.ZERO_TRIPS)
        for cell in blanks:
            series.values[cell.position] = 0.0


def _rows_by_year(lines: list[Series]) -> Counter[int]:
    return Counter(year for series in lines for year in series.years)


def _doubt_unidentified_trips(catches: list[Series], findings: Findings) -> None:
    """Doubt a stock that has no zeros, if its share of the rows changes and trips cannot be identified."""
    rows_by_gear = {
        gear: _rows_by_year(lines) for gear, lines in grouped(catches, lambda catch: catch.key.gear).items()
    }
    for stock_catches in by_stock(catches).values():
        if any(0 in series.values for series in stock_catches):
            continue
        all_rows = sum(
            (rows_by_gear[gear] for gear in {series.key.gear for series in stock_catches}), Counter[int]()
        )
        shares = {year: count / all_rows[year] for year, count in _rows_by_year(stock_catches).items()}
        if changes_by(shares, _DOUBT_RATIO):
            first, last = first_and_last(shares)
            remark_on_table(
                findings, stock_catches[0], series_remarks.TRIPS_NOT_IDENTIFIED, first=first, last=last
            )
