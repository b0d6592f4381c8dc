"""Count a trip's effort once, however many sizes, species or hauls repeat it."""

from collections import Counter
from collections.abc import Iterable
from statistics import fmean, median

from catchbook._books import series_remarks
from catchbook._books.combine.lines import (
    Cell,
    by_stock,
    cells_of,
    grouped,
    remark_on_table,
    select,
    table_of,
)
from catchbook._books.combine.yearly import changes_by
from catchbook._books.combine.zero_trips import NEARLY_ALL, zero_trips
from catchbook._books.data_model import EFFORTS, Logbook
from catchbook._books.extract.series import Series
from catchbook._books.findings import Findings
from catchbook._books.language.matching import has_word
from catchbook._books.language.rates import effort_unit

_HOURS_IN_A_DAY = 24
# It matters whose effort it is only if the rows of a trip grow, or shrink, so many times over the years.
_DOUBT_RATIO = 1.1


def with_efforts_of_trips(lines: list[Series], findings: Findings) -> list[Series]:
    """Return the series with each trip's effort once, and with that of trips that caught none of a stock."""
    added = []
    for table in grouped((series for series in lines if series.is_trips), table_of).values():
        if not (logbook := table[0].logbook):
            continue
        added += (zeros := zero_trips(table, logbook, findings))
        has_several_rows = len(set(logbook.trips.values())) < len(logbook.trips)
        for name, stock_lines in by_stock(table + zeros).items() if has_several_rows else ():
            if efforts := select(stock_lines, *EFFORTS):
                first_rows = _count_once(efforts, logbook, findings)
                # An effort that names no stock serves them all.
                for series in stock_lines if name else table + zeros:
                    series.first_rows = first_rows
    return [series for series in lines + added if series.years]


def _repeating(groups: Iterable[list[Cell]]) -> list[list[Cell]]:
    """Return the groups whose rows all have one effort, in the years in which nearly all groups do."""
    several = [(group, len({cell.value for cell in group} - {None, 0})) for group in groups if len(group) > 1]
    filled = Counter(group[0].year for group, count in several if count)
    repeating = [group for group, count in several if count == 1]
    counts = Counter(group[0].year for group in repeating)
    return [group for group in repeating if counts[group[0].year] >= NEARLY_ALL * filled[group[0].year]]


def _is_of_whole_trips(cells: list[Cell]) -> bool | None:
    """Return whether an effort that all hauls of a trip repeat is the whole trip's, or None if unclear."""
    words = f"{cells[0].series.label} {cells[0].series.unit_words}"
    values = [cell.value for cell in cells if cell.value]
    unit = effort_unit(words)
    if has_word(words, "hauls", "time_of_a_haul") and unit.below != "set" or "per haul" in words.lower():
        return False
    if len(set(values)) == 1:
        return unit.below == "trip"
    if has_word(words, "at_sea", "labels.trip") or unit.below in ("day", "trip", "set"):
        return True
    if unit.below == "hook":
        return False
    return unit.below == "hour" and median(values or [0]) * unit.size > _HOURS_IN_A_DAY or None


def _count_once(efforts: list[Series], logbook: Logbook, findings: Findings) -> dict[int, int]:
    """Drop the efforts that the rows of one haul, or the hauls of one trip, repeat.

    Return, for each of those rows, the row that keeps the effort.
    """
    trip_of_each_row = [logbook.trips.get(row, row) for series in efforts for row in series.rows]
    if len(set(trip_of_each_row)) == len(trip_of_each_row):
        return {}
    cells = [cell for cell in cells_of(efforts) if cell.row in logbook.trips]
    trips = grouped(cells, lambda cell: (cell.series.label, logbook.trips[cell.row])).values()
    hauls = [
        (trip, grouped(trip, lambda cell: (cell.series.key, logbook.hauls[cell.row])).values())
        for trip in trips
        if len(trip) > 1
    ]
    # A vessel may make two like trips in a day.
    if not hauls or not (logbook.is_numbered or len({cell.value for cell in cells}) > 1):
        return {}
    of_several_hauls = {trip[0] for trip, trip_hauls in hauls if len(trip_hauls) > 1}
    repeating_trips = [trip for trip in _repeating(trips) if trip[0] in of_several_hauls]
    given_once = [trip for trip in repeating_trips if sum(bool(cell.value) for cell in trip) == 1]
    is_whole = _is_of_whole_trips(cells) if logbook.is_numbered else False
    if is_whole is False:
        repeating_trips = given_once
    elif is_whole is None and len(repeating_trips) > len(given_once):
        by_year = grouped(trips, lambda trip: trip[0].year)
        rows_per_trip = {year: fmean(map(len, year_trips)) for year, year_trips in by_year.items()}
        if changes_by(rows_per_trip, _DOUBT_RATIO):
            remark_on_table(findings, efforts[0], series_remarks.EFFORT_OF_HAULS, at=efforts[0].label)
    inside = {cell.row for trip in repeating_trips for cell in trip}
    repeating_hauls = _repeating(haul for _, trip_hauls in hauls for haul in trip_hauls)
    return _merge(
        [*repeating_trips, *(haul for haul in repeating_hauls if haul[0].row not in inside)], findings
    )


def _merge(groups: list[list[Cell]], findings: Findings) -> dict[int, int]:
    """Keep each group's effort once, divided equally among its gears and regions.

    Return, for each row, the row that keeps the effort.
    """
    first_rows: dict[int, int] = {}
    repeats = []
    for group in groups:
        effort = max(cell.value or 0 for cell in group)
        best_last = sorted(group, key=lambda cell: (bool(cell.value), not cell.series.caught_none, -cell.row))
        kept = {cell.series.key: cell for cell in best_last}
        first_rows |= {cell.row: kept[cell.series.key].row for cell in group}
        repeats += [cell for cell in group if cell is not kept[cell.series.key]]
        for series, position in kept.values():
            series.values[position] = effort / len(kept)
    for series, cells in grouped(repeats, lambda cell: cell.series).items():
        series.leave_out("it repeats the effort of its trip", {cell.position for cell in cells})
        remark_on_table(findings, series, series_remarks.EFFORT_ONCE, header=series.label)
    return first_rows
