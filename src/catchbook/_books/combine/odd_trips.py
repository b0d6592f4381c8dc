"""What a logbook's yearly sums would hide: one trip in the wrong unit, or a year that was pasted twice."""

from collections import Counter
from statistics import median

from catchbook._books import remarks
from catchbook._books.combine.lines import of, tell
from catchbook._books.combine.yearly import summed
from catchbook._books.description import CATCHES
from catchbook._books.extract.series import Series, yearly_sums
from catchbook._books.findings import Findings

_FEWEST_TRIPS = 30
# A trip is odd at so many times the largest of the usual ones, and matters at this share of its year.
_ODD, _MATTERS = 30, 0.1
# Shares of a year's trips that have a twin: in a year pasted twice, and at most in the usual year.
_TWINNED, _USUALLY_TWINNED = 0.5, 0.1


def doubt_odd_trips(lines: list[Series], findings: Findings) -> None:
    for series in (own for own in of(lines, *CATCHES) if own.is_trips and len(own.years) >= _FEWEST_TRIPS):
        _huge_trips(series, findings)
        _twinned_years(series, findings)


def _huge_trips(series: Series, findings: Findings) -> None:
    sizes = sorted(filter(None, series.values), reverse=True)
    if len(sizes) < _FEWEST_TRIPS or sizes[0] < _ODD * (usual := sizes[max(2, len(sizes) // 100)]):
        return
    totals = yearly_sums([series])
    for position, year, _, value in series.entries():
        if value >= _ODD * usual and value >= _MATTERS * totals[year]:
            figures = {"year": year, "times": value / usual, "share": value / totals[year]}
            findings.about(series, remarks.HUGE_TRIP(series.place(position), **figures))


def _twinned_years(series: Series, findings: Findings) -> None:
    trips = zip(series.years, series.periods or (), series.vessels or (), series.values, strict=False)
    counts = [(year, count) for (year, _, _, value), count in Counter(trips).items() if value]
    twins = summed((year, count * (count > 1)) for year, count in counts)
    shares = {year: twins[year] / count for year, count in summed(counts).items()}
    for year, share in shares.items():
        if share > _TWINNED and twins[year] >= 10 and median(shares.values()) < _USUALLY_TWINNED:
            tell(findings, series, remarks.TWIN_TRIPS, year=year, share=share)
