"""Trips that are only a sample of a catch which another table gives whole. They give the index alone."""

from collections import defaultdict

from catchbook._books import remarks
from catchbook._books.description import SAMPLED
from catchbook._books.extract.series import Series, yearly_sums
from catchbook._books.findings import Findings

# Shares of the other table's catch within which trips are all of it, rounded.
_ALL_OF_IT = (0.995, 1.005)


def _wholes_of(trips: list[Series], yearly: list[Series]) -> list[Series]:
    """The yearly catches of the stocks that these trips caught. Nameless trips go with a lone stock."""
    stocks = {series.key.stock for series in trips}
    if stocks == {""} and len({series.key.stock for series in yearly}) == 1:
        return yearly
    return [series for series in yearly if series.key.stock in stocks]


def _are_other_fleets(trips: list[Series], wholes: list[Series]) -> bool:
    for label in ("gear", "region"):
        ours, theirs = ({getattr(series.key, label) for series in side} for side in (trips, wholes))
        if "" not in ours | theirs and not ours & theirs:
            return True
    return False


def _is_sample(table: list[Series], yearly: list[Series], findings: Findings) -> bool:
    trips = [series for series in table if series.key.measure == "catch"]
    wholes = _wholes_of(trips, yearly)
    stocks = {series.key.stock for series in wholes}
    trips = [series for series in trips if series.key.stock in stocks] or trips
    caught, whole = yearly_sums(trips), yearly_sums(wholes)
    if not (years := caught.keys() & whole.keys()):
        return False
    if _are_other_fleets(trips, wholes):
        findings.about(trips[0], remarks.TRIPS_ADDED(trips[0].sheet.title, other=wholes[0].sheet.title))
        return False
    shares = sorted(caught[year] / whole[year] for year in years)
    usual = shares[len(shares) // 2]
    # Trips that are the whole catch must stay so where they run on past the other table.
    if usual > _ALL_OF_IT[1] or (usual > _ALL_OF_IT[0] and caught.keys() - years):
        return False
    findings.about(trips[0], remarks.SAMPLE(trips[0].sheet.title, share=usual))
    return True


def set_samples_apart(books: list[list[Series]], findings: Findings) -> None:
    """Give a sample's catch and effort measures of their own, so that nothing adds them to the fleet's."""
    tables: dict[tuple[str, int], list[Series]] = defaultdict(list)
    for series in (series for book in books for series in book if series.is_trips or series.is_sample):
        tables[series.sheet.file, series.table].append(series)
    if not tables:
        return
    yearly = [
        s for book in books for s in book if s.key.measure == "catch" and not (s.is_trips or s.is_sample)
    ]
    unused = set()
    for table in tables.values():
        has_effort, stated = any(s.key.measure == "effort" for s in table), table[0].is_sample
        if not (has_effort and _is_sample(table, yearly, findings) if stated is None else stated):
            continue
        for series in table:
            if series.key.measure in SAMPLED:
                series.key = series.key._replace(measure=SAMPLED[series.key.measure])
            elif series.key.measure in ("value", "total_cost"):
                findings.about(series, remarks.SAMPLE_MONEY(series.sheet.title, header=series.label))
                unused.add(series)
                series.leave_out("it is the money of a sample")
    for book in books if unused else ():
        book[:] = [series for series in book if series not in unused]
