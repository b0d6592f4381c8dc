"""Convert between units that differ by an exact factor, as hooks and thousands of hooks do."""

import math
from collections.abc import Callable
from dataclasses import replace

from catchbook._books import series_remarks
from catchbook._books.combine.lines import remark_on_table, split
from catchbook._books.extract.series import Series
from catchbook._books.findings import Findings
from catchbook._books.language.rates import Rate


def by_unit(series: Series) -> list[Series]:
    """Split a series into one for each unit that a column of units gives it."""
    if not (units := series.units):
        return [series]
    return [
        replace(piece, unit_words=f"({unit})" if unit else series.unit_words, units=None)
        for unit, piece in split(series, lambda cell: units[cell.row]).items()
    ]


def last_year(series: Series) -> int:
    """Return the last year with a figure other than 0, or 0 if there is none."""
    return max((year for year, value in zip(series.years, series.values, strict=True) if value), default=0)


def convert_to_latest(group: list[Series], unit_of: Callable[[str], Rate], findings: Findings) -> None:
    """Convert each series to the unit of the latest. One that states no unit stays as it is."""
    stated = [
        series
        for series in group
        if (unit := unit_of(series.unit_words)).above or unit.below or unit.size != 1
    ]
    if len({series.unit_words for series in stated}) < 2:
        return
    latest = max(stated, key=last_year)
    new = unit_of(latest.unit_words)
    for series in stated:
        old = unit_of(series.unit_words)
        times = old.size / series.factor / (new.size / latest.factor)
        if (old.above, old.below) == (new.above, new.below) and not math.isclose(times, 1):
            series.scale(times)
            units = {"old": series.unit_words.strip("()"), "new": latest.unit_words.strip("()")}
            remark_on_table(findings, series, series_remarks.UNIT_CONVERTED, what=str(series.key), **units)
