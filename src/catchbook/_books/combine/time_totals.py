"""Totals over the years, and over a year's months: check each, then take it out of its series."""

from collections import Counter, defaultdict

from catchbook._books.combine.overlaps import remark_on
from catchbook._books.combine.sums import Mismatch, Parts, PartsByName, agrees
from catchbook._books.description import ADDITIVE, WHOLE_YEAR
from catchbook._books.extract.series import Series
from catchbook._books.findings import Findings
from catchbook._books.language.periods import months_of


def _over_time(series: Series) -> set[int]:
    """The positions of its totals over the years, and over a year's months."""
    if 0 not in series.years and WHOLE_YEAR not in (series.periods or ()):
        return set()
    return {at for at, (year, period) in enumerate(series.times()) if not year or period == WHOLE_YEAR}


def _mark_unnamed_year_totals(series: Series) -> None:
    """Among the months, a label that is no known month is their total if its figure is their sum."""
    if not series.periods or series.is_trips or series.key.measure not in ADDITIVE:
        return
    if all(months_of(period) or period in ("", WHOLE_YEAR) for period in set(series.periods)):
        return
    by_year = defaultdict(list)
    for entry in (own for own in series.entries() if own.period != WHOLE_YEAR):
        by_year[entry.year].append(entry)
    totals: Counter[str] = Counter()
    for entries in (own for own in by_year.values() if len(own) > 2):
        largest = max(entries, key=lambda entry: entry.value)
        rest = sum(entry.value for entry in entries) - largest.value
        totals[largest.period] += bool(rest) and agrees(largest.value, rest, len(entries), series.factor)
    names = {name for name, count in totals.items() if 2 * count > len(by_year) and not months_of(name)}
    series.periods = [WHOLE_YEAR if period in names else period for period in series.periods]


def without_totals_over_time(table: list[Series], findings: Findings) -> list[Series]:
    for series in table:
        _mark_unnamed_year_totals(series)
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
