"""Trips that are only a sample of a catch which another table gives whole. They give the index alone."""

from collections import defaultdict

from catchbook._books import remarks, series_remarks
from catchbook._books.combine.sample_signs import sign_in_the_catch, sign_in_the_fleet
from catchbook._books.description import OF_A_SAMPLE, SAMPLED
from catchbook._books.extract.series import Series, yearly_sums
from catchbook._books.findings import Findings
from catchbook._remarks import spans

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


def _doubt_if_a_sample(
    table: list[Series], books: list[list[Series]], unused: set[Series], findings: Findings
) -> None:
    """Of trips that are taken for the whole catch."""
    others = [own for book in books for own in book if not own.is_trips and not own.is_sample]
    by_stock = defaultdict(list)
    for series in (own for own in table if own.key.measure == "catch"):
        by_stock[series.key.stock].append(series)
    of_fleet = sign_in_the_fleet(table, others, unused)
    for trips in by_stock.values():
        wholes = _wholes_of(trips, [own for own in others if own.key.measure == "catch"])
        wholes = [] if _are_other_fleets(trips, wholes) else wholes
        caught, whole = yearly_sums(trips), yearly_sums(wholes)
        sign = sign_in_the_catch(caught, whole, wholes)
        # Trips that come to another table's catch are all of it.
        if not sign and not caught.keys() & whole.keys():
            sign = of_fleet or (trips[0].logbook.sign_of_a_sample if trips[0].logbook else "")
        if sign and (years := caught.keys() - whole.keys()):
            findings.about(
                trips[0], series_remarks.MAY_BE_A_SAMPLE(trips[0].sheet.title, years=spans(years), sign=sign)
            )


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
    unused: set[Series] = set()
    for table in tables.values():
        has_effort, stated = any(s.key.measure == "effort" for s in table), table[0].is_sample
        if not (has_effort and _is_sample(table, yearly, findings) if stated is None else stated):
            if stated is None:
                _doubt_if_a_sample(table, books, unused, findings)
            continue
        for series in table:
            if series.key.measure in SAMPLED:
                series.key = series.key._replace(measure=SAMPLED[series.key.measure])
            elif series.key.measure == "discards":
                series.key = series.key._replace(series=OF_A_SAMPLE)
            elif series.key.measure in ("value", "total_cost"):
                findings.about(series, remarks.SAMPLE_MONEY(series.sheet.title, header=series.label))
                unused.add(series)
                series.leave_out("it is the money of a sample")
    for book in books if unused else ():
        book[:] = [series for series in book if series not in unused]
