"""A trip's effort counts once, however many rows it has."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable
from statistics import median
from typing import NamedTuple

from catchbook._books import series_remarks
from catchbook._books.description import EFFORTS, Logbook
from catchbook._books.extract.series import Series, first_and_last
from catchbook._books.findings import Findings
from catchbook._books.language.matching import has
from catchbook._books.language.rates import effort_unit

# In this share of a year's trips with several rows, all rows have one effort, if it is repeated.
NEARLY_ALL = 0.9
_HOURS_IN_A_DAY = 24
_MATTERS = 1.1


class _Cell(NamedTuple):
    series: Series
    position: int
    row: int
    year: int
    value: float | None


def count_effort_once(table: list[Series], logbook: Logbook, findings: Findings) -> None:
    """`table` has a logbook's catches and efforts."""
    if len(set(logbook.trips.values())) == len(logbook.trips):
        return
    by_stock = defaultdict(list)
    for series in table:
        by_stock[series.key.stock].append(series)
    # An effort that names no stock serves them all.
    for name, own in by_stock.items():
        if efforts := [series for series in own if series.key.measure in EFFORTS]:
            first_rows = _count_once(efforts, logbook, findings)
            for series in own if name else table:
                series.first_rows = first_rows


def _cells(efforts: Iterable[Series]) -> list[_Cell]:
    return [
        _Cell(own, at, row, year, value)
        for own in efforts
        for at, (row, year, value) in enumerate(zip(own.rows, own.years, own.values, strict=True))
    ]


def _repeating(groups: Iterable[list[_Cell]]) -> list[list[_Cell]]:
    """Those with one effort for their several rows, in the years in which nearly all such groups have."""
    several = [(own, len({cell.value for cell in own if cell.value}) == 1) for own in groups if len(own) > 1]
    counts = Counter((own[0].year, is_one) for own, is_one in several if any(cell.value for cell in own))
    years = {
        year
        for year, _ in counts
        if counts[year, True] >= NEARLY_ALL * (counts[year, True] + counts[year, False])
    }
    return [own for own, is_one in several if is_one and own[0].year in years]


def _is_of_whole_trips(cells: list[_Cell]) -> bool | None:
    """Whether an effort that all hauls of a trip share is the trip's. None, if nothing tells."""
    words, values = (
        f"{cells[0].series.label} {cells[0].series.unit_words}",
        [cell.value for cell in cells if cell.value],
    )
    unit = effort_unit(words)
    if has(words, "hauls", "time_of_a_haul") and unit.below != "set" or "per haul" in words.lower():
        return False
    if len(set(values)) == 1:
        return unit.below == "trip"
    if has(words, "at_sea", "labels.trip") or unit.below in ("day", "trip", "set"):
        return True
    if unit.below == "hook":
        return False
    return unit.below == "hour" and median(values) * unit.size > _HOURS_IN_A_DAY or None


def _count_once(efforts: list[Series], logbook: Logbook, findings: Findings) -> dict[int, int]:
    """First among the rows of one haul, such as its sizes, and then among the hauls of a trip."""
    of_rows = [logbook.trips.get(row, row) for series in efforts for row in series.rows]
    if len(set(of_rows)) == len(of_rows):
        return {}
    cells = [cell for cell in _cells(efforts) if cell.row in logbook.trips]
    trips: dict[Hashable, list[_Cell]] = defaultdict(list)
    for cell in cells:
        trips[cell.series.label, logbook.trips[cell.row]].append(cell)
    hauls: dict[Hashable, list[_Cell]] = defaultdict(list)
    for name, own in trips.items():
        for cell in own if len(own) > 1 else ():
            hauls[name, cell.series.key, logbook.hauls[cell.row]].append(cell)
    # A vessel may make two like trips in a day.
    if not hauls or not (logbook.is_numbered or len({cell.value for cell in cells}) > 1):
        return {}
    groups = _repeating(hauls.values())
    of_trips = [
        own
        for own in _repeating(trips.values())
        if len({(c.series.key, logbook.hauls[c.row]) for c in own}) > 1
    ]
    is_whole = _is_of_whole_trips(cells) if logbook.is_numbered else False
    given_once = [own for own in of_trips if sum(bool(cell.value) for cell in own) == 1]
    of_trips = of_trips if is_whole is not False else given_once
    if is_whole is None and len(of_trips) > len(given_once) and _rows_a_trip_change(trips.values()):
        findings.about(
            efforts[0], series_remarks.EFFORT_OF_HAULS(efforts[0].sheet.title, at=efforts[0].label)
        )
    inside = {cell.row for own in of_trips for cell in own}
    return _merge([*of_trips, *(own for own in groups if own[0].row not in inside)], findings)


def _rows_a_trip_change(trips: Iterable[list[_Cell]]) -> bool:
    by_year = defaultdict(list)
    for own in trips:
        by_year[own[0].year].append(len(own))
    first, last = first_and_last({year: sum(own) / len(own) for year, own in by_year.items()})
    return max(first, last) > _MATTERS * min(first, last)


def _merge(groups: list[list[_Cell]], findings: Findings) -> dict[int, int]:
    """Keep each group's effort once, shared alike among its gears and regions. Returns each row's first."""
    first_rows, repeats = {}, defaultdict(set)
    for group in groups:
        effort = max(cell.value or 0 for cell in group)
        kept = {
            cell.series.key: cell
            for cell in sorted(group, key=lambda own: (bool(own.value), not own.series.caught_none, -own.row))
        }
        for cell in group:
            first_rows[cell.row] = kept[cell.series.key].row
            if cell is kept[cell.series.key]:
                cell.series.values[cell.position] = effort / len(kept)
            else:
                repeats[cell.series].add(cell.position)
    for series, positions in repeats.items():
        series.leave_out("it repeats the effort of its trip", positions)
        findings.about(series, series_remarks.EFFORT_ONCE(series.sheet.title, header=series.label))
    return first_rows
