"""Doubt what a logbook's yearly sums would hide: a trip in the wrong unit, or a year pasted twice."""

from collections import Counter
from statistics import median

from catchbook._books import remarks
from catchbook._books.combine.lines import remark_on_table, select
from catchbook._books.combine.yearly import summed
from catchbook._books.data_model import CATCHES
from catchbook._books.extract.series import Series, yearly_sums
from catchbook._books.findings import Findings

_FEWEST_TRIPS = 30
# A trip is a doubt at so many times the largest of the usual ones, if it has this share of its year's catch.
_HUGE_TIMES, _DOUBT_SHARE = 30, 0.1
# Shares of a year's trips that have a duplicate: in a year pasted twice, and at most in the usual year.
_DUPLICATED, _USUALLY_DUPLICATED = 0.5, 0.1


def doubt_odd_trips(lines: list[Series], findings: Findings) -> None:
    """Look for huge trips and duplicated years in each catch that has enough trips."""
    for series in select(lines, *CATCHES):
        if series.is_trips and len(series.years) >= _FEWEST_TRIPS:
            _doubt_huge_trips(series, findings)
            _doubt_duplicated_years(series, findings)


def _doubt_huge_trips(series: Series, findings: Findings) -> None:
    """Doubt a trip far above the usual largest, which is the third largest or the 99th percentile."""
    sizes = sorted(filter(None, series.values), reverse=True)
    if len(sizes) < _FEWEST_TRIPS or sizes[0] < _HUGE_TIMES * (usual := sizes[max(2, len(sizes) // 100)]):
        return
    totals = yearly_sums([series])
    for position, year, _, value in series.entries():
        if value >= _HUGE_TIMES * usual and value >= _DOUBT_SHARE * totals[year]:
            figures = {"year": year, "times": value / usual, "share": value / totals[year]}
            findings.remark_on(series, remarks.HUGE_TRIP(series.place(position), **figures))


def _doubt_duplicated_years(series: Series, findings: Findings) -> None:
    """Doubt a year in which most trips have a duplicate of the same date, vessel and catch."""
    trips = zip(series.years, series.periods or (), series.vessels or (), series.values, strict=False)
    counts = [(year, count) for (year, _, _, value), count in Counter(trips).items() if value]
    duplicates = summed((year, count * (count > 1)) for year, count in counts)
    shares = {year: duplicates[year] / count for year, count in summed(counts).items()}
    for year, share in shares.items():
        if share > _DUPLICATED and duplicates[year] >= 10 and median(shares.values()) < _USUALLY_DUPLICATED:
            remark_on_table(findings, series, remarks.TWIN_TRIPS, year=year, share=share)
