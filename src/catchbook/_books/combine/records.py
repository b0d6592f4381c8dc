"""Catch and effort as rows: one for each trip, month or year that the books tell apart.

A row has a `year`, `gear` and `region`. A part of a year adds its first `month` and, if it is longer than
one, its number of `months`. A trip adds its number, `trip`, and its `vessel` where that is known.
"""

import math
from collections import defaultdict
from collections.abc import Iterator

from catchbook._books.combine.book import AnnualSeries
from catchbook._books.combine.lines import Cell, grouped
from catchbook._books.combine.yearly import rounded
from catchbook._books.description import SAMPLED, Key
from catchbook._books.language.periods import Months, months_of
from catchbook._files import Row, Table

_COLUMNS = {sampled: measure for measure, sampled in SAMPLED.items()}


def cells_in_force(track: AnnualSeries) -> Iterator[Cell]:
    """The cells that the latest editions leave standing."""
    for series in track.sources:
        for at, year in enumerate(series.years):
            if track.stands(year, series.sheet.file) and not (series.set_aside and series.is_unused(at)):
                yield Cell(series, at)


def standing_by_year(track: AnnualSeries) -> dict[int, list[Cell]]:
    """Those that have a figure."""
    return grouped((cell for cell in cells_in_force(track) if cell.value is not None), lambda cell: cell.year)


def _season(months: Months | None) -> Row:
    if months is None:
        return {}
    return {"month": months.first} | ({"months": months.length} if months.length > 1 else {})


def _by_months(track: AnnualSeries) -> dict[int, dict[Months | None, float | None]]:
    """The years that the track gives in parts. A lone date for each year is only that year's label."""
    if not any(series.periods for series in track.sources):
        return {}
    cells: dict[int, dict[object, tuple[str, float | None]]] = defaultdict(dict)
    for cell in cells_in_force(track):
        place = cell if cell.series.is_trips else (cell.period, cell.series.part)
        if cell.value is not None or place not in cells[cell.year]:
            cells[cell.year][place] = cell.period, cell.value
    periods = {period for cell in cells.values() for period, _ in cell.values()}
    are_dates = all(period and (months_of(period) or Months(1)).length == 1 for period in periods)
    if are_dates and max(map(len, cells.values()), default=0) < 2:
        return {}
    found = {}
    for year, own in cells.items():
        parts: dict[Months | None, float | None] = {}
        for period, value in own.values():
            earlier = parts.get(months := months_of(period))
            parts[months] = earlier if value is None else value + (earlier or 0)
        if None not in parts and math.isclose(sum(filter(None, parts.values())), track.values.get(year) or 0):
            found[year] = parts
    return found


def _trips(tracks: dict[Key, AnnualSeries]) -> Table:
    trips: dict[tuple[str, int, int, str, str], Row] = {}
    empty: Table = []
    for key, track in tracks.items():
        measure = _COLUMNS.get(key.measure, key.measure)
        for series, i in cells_in_force(track):
            row, value = series.rows[i], series.values[i]
            row = series.first_rows.get(row, row) if series.first_rows else row
            place = (series.sheet.file, series.table, row, key.gear, key.region)
            if (trip := trips.get(place)) is None:
                trip = trips[place] = {"year": series.years[i], "gear": key.gear, "region": key.region}
                trip |= _season(months_of(series.periods[i])) if series.periods else {}
                trip |= {"vessel": series.vessels[i]} if series.vessels else {}
            if measure not in trip:
                trip[measure] = value
            elif value is not None and (trip[measure] is not None or series.part):
                trip[measure] = rounded(value + (trip[measure] or 0))
            elif not series.part:
                # One of its rows was not weighed.
                trip[measure] = None
            if series.caught_none:
                empty.append(trip)
    for trip in empty:
        trip.setdefault("catch", 0.0)
    ordered = sorted(trips, key=lambda place: (trips[place]["year"], place))
    return [trips[place] | {"trip": number} for number, place in enumerate(ordered, start=1)]


def fishing_rows(tracks: dict[Key, AnnualSeries]) -> Table:
    """A sample's catch and effort go under `catch` and `effort` too."""
    rows: dict[tuple[int, str, str, Months], Row] = {}
    of_trips = {
        key: track for key, track in tracks.items() if all(source.is_trips for source in track.sources)
    }
    for key, track in (own for own in tracks.items() if own[0] not in of_trips):
        in_parts = _by_months(track)
        for year, whole in track.values.items():
            for months, value in in_parts.get(year, {None: whole}).items():
                blank = {"year": year, "gear": key.gear, "region": key.region} | _season(months)
                row = rows.setdefault((year, key.gear, key.region, months or Months(0)), blank)
                row[_COLUMNS.get(key.measure, key.measure)] = value
    return [rows[place] for place in sorted(rows)] + _trips(of_trips)
