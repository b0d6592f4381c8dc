"""Find years that were given a date's format, and so load as days: 2011 as 3 July 1905."""

import datetime
from collections.abc import Iterator, Sequence
from typing import Any

from catchbook._books.formats.workbook.tab import Place

_YEARS = range(1900, 2101)
_WIDEST_STEP = 10
_DATES = (datetime.date, datetime.datetime)


def years_in_date_cells(rows: list[list[Any]], day_zero: datetime.date) -> dict[Place, int]:
    suspects = {
        (number, column): serial
        for number, row in enumerate(rows)
        if not set(map(type, row)).isdisjoint(_DATES)
        for column, cell in enumerate(row)
        if isinstance(cell, _DATES) and (serial := _serial(cell, day_zero)) in _YEARS
    }
    confirmed = set()
    for number in {number for number, _ in suspects}:
        confirmed |= {(number, column) for column in _beside_a_year(rows[number], day_zero)}
    for column in {column for _, column in suspects}:
        confirmed |= {(number, column) for number in _beside_a_year([row[column] for row in rows], day_zero)}
    return {place: int(year) for place, year in suspects.items() if place in confirmed}


def _serial(date: datetime.date, day_zero: datetime.date) -> int:
    """Nought for a moment within a day, which no whole number gives."""
    has_a_time = isinstance(date, datetime.datetime) and date.time() != datetime.time()
    return 0 if has_a_time else date.toordinal() - day_zero.toordinal()


def _beside_a_year(line: Sequence[Any], day_zero: datetime.date) -> Iterator[int]:
    years: dict[int, int] = {}
    for position, cell in enumerate(line):
        if isinstance(cell, _DATES):
            serial = _serial(cell, day_zero)
            if serial in _YEARS:
                years[position] = serial
            elif _YEARS.start - 366 < serial < _YEARS.stop + 366:
                # The line runs on into the months before or after, so its dates are true ones.
                return
        elif isinstance(cell, int | float) and 1900 <= cell <= 2100 and cell == int(cell):
            years[position] = int(cell)
    positions = list(years)
    for first, second in zip(positions, positions[1:], strict=False):
        if abs(years[first] - years[second]) <= _WIDEST_STEP:
            yield from (first, second)
