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
from catchbook._books.data_model import SAMPLED, Key
from catchbook._books.language.periods import Months, months_of
from catchbook._files import Row, Table

_COLUMNS = {sampled: measure for measure, sampled in SAMPLED.items()}


def cells_in_force(annual: AnnualSeries) -> Iterator[Cell]:
    """Yield the cells that count: those that are not set aside, or replaced by a later edition."""
    for series in annual.sources:
        for at, year in enumerate(series.years):
            is_set_aside = series.set_aside and series.is_unused(at)
            if annual.is_in_force(year, series.sheet.file) and not is_set_aside:
                yield Cell(series, at)


def filled_cells_by_year(annual: AnnualSeries) -> dict[int, list[Cell]]:
    """Return, by year, the cells that count and have a figure."""
    return grouped(
        (cell for cell in cells_in_force(annual) if cell.value is not None), lambda cell: cell.year
    )


def _season(months: Months | None) -> Row:
    if months is None:
        return {}
    return {"month": months.first} | ({"months": months.length} if months.length > 1 else {})


def _by_months(annual: AnnualSeries) -> dict[int, dict[Months | None, float | None]]:
    """Return the figures by months, of the years that are given in parts.

    A lone date for each year is only that year's label.
    """
    if not any(series.periods for series in annual.sources):
        return {}
    cells: dict[int, dict[object, tuple[str, float | None]]] = defaultdict(dict)
    for cell in cells_in_force(annual):
        place = cell if cell.series.is_trips else (cell.period, cell.series.part)
        if cell.value is not None or place not in cells[cell.year]:
            cells[cell.year][place] = cell.period, cell.value
    periods = {period for figures in cells.values() for period, _ in figures.values()}
    are_dates = all(period and (months_of(period) or Months(1)).length == 1 for period in periods)
    if are_dates and max(map(len, cells.values()), default=0) < 2:
        return {}
    by_year = {}
    for year, figures in cells.items():
        parts: dict[Months | None, float | None] = {}
        for period, value in figures.values():
            earlier = parts.get(months := months_of(period))
            parts[months] = earlier if value is None else value + (earlier or 0)
        summed = sum(filter(None, parts.values()))
        if None not in parts and math.isclose(summed, annual.values.get(year) or 0):
            by_year[year] = parts
    return by_year


def _trips(annual_series: dict[Key, AnnualSeries]) -> Table:
    """Return a numbered row for each trip, with its rows in the book added up."""
    trips: dict[tuple[str, int, int, str, str], Row] = {}
    zero_trips: Table = []
    for key, annual in annual_series.items():
        measure = _COLUMNS.get(key.measure, key.measure)
        for series, at in cells_in_force(annual):
            row, value = series.rows[at], series.values[at]
            row = series.first_rows.get(row, row) if series.first_rows else row
            place = (series.sheet.file, series.table, row, key.gear, key.region)
            if (trip := trips.get(place)) is None:
                trip = trips[place] = {"year": series.years[at], "gear": key.gear, "region": key.region}
                trip |= _season(months_of(series.periods[at])) if series.periods else {}
                trip |= {"vessel": series.vessels[at]} if series.vessels else {}
            if measure not in trip:
                trip[measure] = value
            elif value is not None and (trip[measure] is not None or series.part):
                trip[measure] = rounded(value + (trip[measure] or 0))
            elif not series.part:
                # One of its rows was not weighed.
                trip[measure] = None
            if series.caught_none:
                zero_trips.append(trip)
    for trip in zero_trips:
        trip.setdefault("catch", 0.0)
    ordered = sorted(trips, key=lambda place: (trips[place]["year"], place))
    return [trips[place] | {"trip": number} for number, place in enumerate(ordered, start=1)]


def fishing_rows(annual_series: dict[Key, AnnualSeries]) -> Table:
    """Return the rows of these series. A sample's catch and effort go under `catch` and `effort` too."""
    rows: dict[tuple[int, str, str, Months], Row] = {}
    trip_series = {
        key: annual
        for key, annual in annual_series.items()
        if all(source.is_trips for source in annual.sources)
    }
    for key, annual in annual_series.items():
        if key in trip_series:
            continue
        in_parts = _by_months(annual)
        for year, whole in annual.values.items():
            for months, value in in_parts.get(year, {None: whole}).items():
                blank = {"year": year, "gear": key.gear, "region": key.region} | _season(months)
                row = rows.setdefault((year, key.gear, key.region, months or Months(0)), blank)
                row[_COLUMNS.get(key.measure, key.measure)] = value
    return [rows[place] for place in sorted(rows)] + _trips(trip_series)
