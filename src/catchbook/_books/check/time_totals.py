"""Totals over the years, and over a year's months: check each, then take it out of its series."""

from collections import defaultdict

from catchbook._books.check.mismatches import remark_on
from catchbook._books.check.sums import Mismatch, Parts, PartsByName, agrees
from catchbook._books.description import ADDITIVE, WHOLE_YEAR
from catchbook._books.extract.series import Series
from catchbook._books.findings import Findings


def _over_time(series: Series) -> set[int]:
    """The positions of its totals over the years, and over a year's months."""
    if 0 not in series.years and WHOLE_YEAR not in (series.periods or ()):
        return set()
    return {at for at, (year, period) in enumerate(series.times()) if not year or period == WHOLE_YEAR}


def without_totals_over_time(table: list[Series], findings: Findings) -> list[Series]:
    positions = {series: own for series in table if (own := _over_time(series))}
    if not positions:
        return table
    alike = defaultdict(list)
    for series in table:
        alike[series.key, series.part, series.total_over].append(series)
    related = PartsByName([series for series in table if not series.total_over], [])
    for series in (own for own in positions if own.key.measure in ADDITIVE):
        same = alike[series.key, series.part, series.total_over]
        # Subtotals share their names, and differ only by their rows.
        beside = [own for own in same if own.rows[0] == series.rows[0]]
        groups = [Parts(same), Parts(beside), related.parts_of(series)]
        for entry in (own for own in series.entries() if own.value and own.position in positions[series]):
            _check_over_time(series, entry.position, groups, findings)
    for series, own in positions.items():
        series.leave_out("it is a total", own)
    return [series for series in table if series.years]


def _check_over_time(series: Series, position: int, groups: list[Parts], findings: Findings) -> None:
    year, total, sums = series.years[position], series.values[position] or 0, []
    for group in groups:
        own = [
            values
            for (when, period), values in group.figures.items()
            if when and period != WHOLE_YEAR and year in (0, when)
        ]
        if count := sum(map(len, own)):
            sums.append(sum(map(sum, own)))
            if agrees(total, sums[-1], count, series.factor):
                series.checked(position, True)
                return
    if sums:
        series.checked(position, False)
        remark_on(Mismatch(series, position, sums[0]), [series], findings)
