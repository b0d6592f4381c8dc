"""Check the totals over the years, and over a year's months, and take them out of their series."""

from collections import defaultdict

from catchbook._books.check.mismatches import remark_on_mismatch
from catchbook._books.check.sums import Mismatch, Parts, PartsByName, agrees
from catchbook._books.data_model import ADDITIVE, WHOLE_YEAR
from catchbook._books.extract.series import Series
from catchbook._books.findings import Findings


def _positions_of_totals(series: Series) -> set[int]:
    """Return the positions of a series' totals over the years, and over a year's months."""
    if 0 not in series.years and WHOLE_YEAR not in (series.periods or ()):
        return set()
    return {at for at, (year, period) in enumerate(series.times()) if not year or period == WHOLE_YEAR}


def without_totals_over_time(table: list[Series], findings: Findings) -> list[Series]:
    """Return the table without its totals over time, after checking each."""
    positions = {series: totals for series in table if (totals := _positions_of_totals(series))}
    if not positions:
        return table
    by_key = defaultdict(list)
    for series in table:
        by_key[series.key, series.part, series.total_over].append(series)
    related = PartsByName([series for series in table if not series.total_over], [])
    for series in (line for line in positions if line.key.measure in ADDITIVE):
        same = by_key[series.key, series.part, series.total_over]
        # Subtotals share their names, and differ only by their rows.
        beside = [other for other in same if other.rows[0] == series.rows[0]]
        groups = [Parts(same), Parts(beside), related.parts_of(series)]
        for entry in series.entries():
            if entry.value and entry.position in positions[series]:
                _check_over_time(series, entry.position, groups, findings)
    for series, cells in positions.items():
        series.leave_out("it is a total", cells)
    return [series for series in table if series.years]


def _check_over_time(series: Series, position: int, groups: list[Parts], findings: Findings) -> None:
    """Mark a total as agreeing if any of these groups of parts adds up to it, and else remark on it."""
    year, total, sums = series.years[position], series.values[position] or 0, []
    for group in groups:
        figures = [
            values
            for (when, period), values in group.figures.items()
            if when and period != WHOLE_YEAR and year in (0, when)
        ]
        if count := sum(map(len, figures)):
            sums.append(sum(map(sum, figures)))
            if agrees(total, sums[-1], count, series.factor):
                series.note_check(position, True)
                return
    if sums:
        series.note_check(position, False)
        remark_on_mismatch(Mismatch(series, position, sums[0]), [series], findings)
