"""Trips that are only a sample of a catch which another table gives whole. They give the index alone."""

from collections import Counter
from statistics import median, median_high

from catchbook._books import remarks, series_remarks
from catchbook._books.combine.lines import by_stock, cells_of, grouped, of, table_of, tell
from catchbook._books.combine.yearly import ROUNDING, Yearly, ratios, usual_ratio
from catchbook._books.description import OF_A_SAMPLE, SAMPLED
from catchbook._books.extract.series import Series, yearly_sums
from catchbook._books.findings import Findings
from catchbook._books.language.rates import effort_unit
from catchbook._remarks import year_ranges

# So many times the trips' own figure is more than a revision, or than a change from one year to the next.
_FAR_ABOVE, _FAR_ABOVE_OTHER_YEARS = 1.5, 3
_NEAREST = 3

_Catches = dict[str, list[Series]]


def set_samples_apart(lines: list[Series], findings: Findings) -> list[Series]:
    """Give a sample's catch and effort measures of their own, so that nothing adds them to the fleet's."""
    tables = grouped((series for series in lines if series.is_trips or series.is_sample), table_of)
    if not tables:
        return lines
    others = [series for series in lines if not (series.is_trips or series.is_sample)]
    yearly, of_fleets = by_stock(of(others, "catch")), of(others, "effort", "value", "price")
    unused: set[Series] = set()
    for table in tables.values():
        stated = table[0].is_sample
        if stated or (stated is None and of(table, "effort") and _is_sample(table, yearly, findings)):
            for series in of(table, *SAMPLED):
                series.key = series.key._replace(measure=SAMPLED[series.key.measure])
            for series in of(table, "discards"):
                series.key = series.key._replace(series=OF_A_SAMPLE)
            for series in of(table, "value", "total_cost"):
                tell(findings, series, remarks.SAMPLE_MONEY, header=series.label)
                series.leave_out("it is the money of a sample")
                unused.add(series)
        elif stated is None:
            _doubt_if_a_sample(table, yearly, _sign_in_the_fleet(table, of_fleets, unused), findings)
    return [series for series in lines if series not in unused]


def _wholes_of(trips: list[Series], yearly: _Catches) -> list[Series]:
    """The yearly catches of the stocks that these trips caught. Nameless trips go with a lone stock."""
    stocks = list(by_stock(trips))
    names = yearly if stocks == [""] and len(yearly) == 1 else stocks
    return [series for name in names for series in yearly.get(name, ())]


def _are_other_fleets(trips: list[Series], wholes: list[Series]) -> bool:
    for label in ("gear", "region"):
        ours, theirs = ({getattr(series.key, label) for series in side} for side in (trips, wholes))
        if "" not in ours | theirs and not ours & theirs:
            return True
    return False


def _is_sample(table: list[Series], yearly: _Catches, findings: Findings) -> bool:
    trips = [series for series in of(table, "catch") if series.key.stock in yearly] or of(table, "catch")
    wholes = _wholes_of(trips, yearly)
    caught, whole = yearly_sums(trips), yearly_sums(wholes)
    if not (shares := ratios(caught, whole)):
        return False
    if _are_other_fleets(trips, wholes):
        tell(findings, trips[0], remarks.TRIPS_ADDED, other=wholes[0].sheet.title)
        return False
    # Trips that are the whole catch must stay so where they run on past the other table.
    if median_high(shares) > (1 - ROUNDING if caught.keys() - whole.keys() else 1 + ROUNDING):
        return False
    tell(findings, trips[0], remarks.SAMPLE, share=median_high(shares))
    return True


def _doubt_if_a_sample(table: list[Series], yearly: _Catches, of_fleet: str, findings: Findings) -> None:
    """Of trips that are taken for the whole catch. A sign that they are not is a phrase, or empty."""
    for trips in by_stock(of(table, "catch")).values():
        wholes = _wholes_of(trips, yearly)
        caught, whole = yearly_sums(trips), {} if _are_other_fleets(trips, wholes) else yearly_sums(wholes)
        sign = _sign_in_the_catch(caught, whole, wholes[0].sheet.title) if caught and whole else ""
        # Trips that come to another table's catch are all of it.
        if not sign and not caught.keys() & whole.keys():
            sign = of_fleet or (trips[0].logbook.sign_of_a_sample if trips[0].logbook else "")
        if sign and (years := caught.keys() - whole.keys()):
            tell(findings, trips[0], series_remarks.MAY_BE_A_SAMPLE, years=year_ranges(years), sign=sign)


def _sign_in_the_catch(caught: Yearly, whole: Yearly, title: str) -> str:
    """A yearly table of the same stock is far larger, in the same years or in those next to them."""
    times, least = usual_ratio(whole, caught), _FAR_ABOVE
    if not times:
        theirs, ours = (
            median(own[year] for year in sorted(own, key=lambda y: min(abs(y - o) for o in other))[:_NEAREST])
            for own, other in ((whole, caught), (caught, whole))
        )
        times, least = theirs / ours, _FAR_ABOVE_OTHER_YEARS
    return f"the catch in {title} is {times:,.1f} times as large" if times > least else ""


def _sign_in_the_fleet(table: list[Series], others: list[Series], unused: set[Series]) -> str:
    """Another table's effort, boats or landed value are far above the trips'. The effort joins `unused`."""
    for label in ("stock", "gear"):
        names = {getattr(series.key, label) for series in table}
        others = [
            own
            for own in others
            if names == {""} or getattr(own.key, label) in names or not getattr(own.key, label)
        ]
    for measure in ("effort", "value"):
        for theirs in grouped(of(others, measure), table_of).values():
            ours = _effort_like(theirs[0], table) if measure == "effort" else _value(table, others)
            if (times := usual_ratio(yearly_sums(theirs), ours)) > _FAR_ABOVE:
                if measure == "effort" and by_stock(theirs).keys() & by_stock(of(table, "effort")):
                    unused.update(theirs)
                    for series in theirs:
                        series.leave_out("the trips have their own effort")
                return (
                    f"{theirs[0].label or measure!r} in {theirs[0].sheet.title} is {times:,.1f} times theirs"
                )
    return ""


def _effort_like(theirs: Series, table: list[Series]) -> Yearly:
    """The logbook's own effort in the same unit, which may be a count of its vessels or trips."""
    unit = effort_unit(theirs.unit_words).below
    if unit not in ("boat", "trip"):
        efforts = of(table, "effort")
        return yearly_sums(
            [own for own in efforts if not unit or effort_unit(own.unit_words).below in (unit, "")]
        )
    cells, trips = cells_of(of(table, "catch")), table[0].logbook.trips if table[0].logbook else {}
    names = {(cell.year, cell.vessel if unit == "boat" else trips.get(cell.row, cell.row)) for cell in cells}
    return dict(Counter(year for year, name in names if name != ""))


def _value(table: list[Series], others: list[Series]) -> Yearly:
    prices, caught = yearly_sums(of(others, "price")[:1]), yearly_sums(of(table, "catch"))
    return yearly_sums(of(table, "value")) or {
        y: caught[y] * prices[y] for y in caught.keys() & prices.keys()
    }
