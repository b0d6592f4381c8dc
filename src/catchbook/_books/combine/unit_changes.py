"""Figures of one kind in units that differ by an exact factor, as hooks and thousands of hooks do."""

import math
from collections.abc import Callable
from dataclasses import replace

from catchbook._books import series_remarks
from catchbook._books.combine.lines import split, tell
from catchbook._books.extract.series import Series
from catchbook._books.findings import Findings
from catchbook._books.language.rates import Rate


def by_unit(series: Series) -> list[Series]:
    """One for each unit that a column gives it."""
    if not (units := series.units):
        return [series]
    return [
        replace(own, unit_words=f"({unit})" if unit else series.unit_words, units=None)
        for unit, own in split(series, lambda cell: units[cell.row]).items()
    ]


def last_year(series: Series) -> int:
    return max((year for year, value in zip(series.years, series.values, strict=True) if value), default=0)


def convert_to_latest(group: list[Series], unit_of: Callable[[str], Rate], findings: Findings) -> None:
    """A series that states no unit stays as it is."""
    stated = [own for own in group if (unit := unit_of(own.unit_words)).above or unit.below or unit.size != 1]
    if len({own.unit_words for own in stated}) < 2:
        return
    latest = max(stated, key=last_year)
    new = unit_of(latest.unit_words)
    for series in stated:
        old = unit_of(series.unit_words)
        times = old.size / series.factor / (new.size / latest.factor)
        if old[:2] == new[:2] and not math.isclose(times, 1):
            series.scale(times)
            units = {"old": series.unit_words.strip("()"), "new": latest.unit_words.strip("()")}
            tell(findings, series, series_remarks.UNIT_CONVERTED, what=str(series.key), **units)
