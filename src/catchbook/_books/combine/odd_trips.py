"""What a logbook's yearly sums would hide: one trip in the wrong unit, or a year that was pasted twice."""

from collections import Counter, defaultdict
from statistics import median

from catchbook._books import remarks
from catchbook._books.combine.trip_efforts import count_effort_once
from catchbook._books.combine.zero_trips import zero_trips
from catchbook._books.description import CATCHES
from catchbook._books.extract.series import Series, yearly_sums
from catchbook._books.findings import Findings

_FEWEST_TRIPS = 30
# A trip is odd at so many times the largest of the usual ones, and matters at this share of its year.
_ODD, _MATTERS = 30, 0.1
# Shares of a year's trips that have a twin: in a year pasted twice, and at most in the usual year.
_TWINNED, _USUALLY_TWINNED = 0.5, 0.1


def _huge_trips(series: Series, findings: Findings) -> None:
    sizes = sorted(filter(None, series.values), reverse=True)
    if len(sizes) < _FEWEST_TRIPS or sizes[0] < _ODD * (usual := sizes[max(2, len(sizes) // 100)]):
        return
    totals = yearly_sums([series])
    for position, (year, value) in enumerate(zip(series.years, series.values, strict=True)):
        if value and value >= _ODD * usual and value >= _MATTERS * totals[year]:
            figures = {"year": year, "times": value / usual, "share": value / totals[year]}
            findings.about(series, remarks.HUGE_TRIP(series.place(position), **figures))


def _twinned_years(series: Series, findings: Findings) -> None:
    if not (series.periods and series.vessels) or len(series.years) < _FEWEST_TRIPS:
        return
    trips = Counter(zip(series.years, series.periods, series.vessels, series.values, strict=True))
    counts, twins = Counter[int](), Counter[int]()
    for (year, _, _, value), count in trips.items():
        counts[year] += count if value else 0
        twins[year] += count if value and count > 1 else 0
    shares = {year: twins[year] / count for year, count in counts.items() if count}
    for year, share in shares.items():
        if share > _TWINNED and twins[year] >= 10 and median(shares.values()) < _USUALLY_TWINNED:
            findings.about(series, remarks.TWIN_TRIPS(series.sheet.title, year=year, share=share))


def settle_trips(book: list[Series], findings: Findings) -> None:
    """Remark on a book's odd trips, add its zeros, and count each trip's effort once."""
    tables: dict[int, list[Series]] = defaultdict(list)
    for series in (own for own in book if own.is_trips):
        tables[series.table].append(series)
        if series.key.measure in CATCHES:
            _huge_trips(series, findings)
            _twinned_years(series, findings)
    for table in tables.values():
        if logbook := table[0].logbook:
            zeros = zero_trips(table, logbook, findings)
            count_effort_once([*table, *zeros], logbook, findings)
            book[:] = [series for series in (*book, *zeros) if series.years]
