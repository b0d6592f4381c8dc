"""Find trips that are only a sample of the catch. They give an index, and another table the catch."""

from collections import Counter
from statistics import median, median_high

from catchbook._books import remarks, series_remarks
from catchbook._books.combine.lines import by_stock, cells_of, grouped, remark_on_table, select, table_of
from catchbook._books.combine.yearly import ROUNDING, Yearly, ratios, usual_ratio
from catchbook._books.data_model import OF_A_SAMPLE, SAMPLED
from catchbook._books.extract.series import Series, yearly_sums
from catchbook._books.findings import Findings
from catchbook._books.language.rates import effort_unit
from catchbook._remarks import year_ranges

# So many times the trips' figure is more than a revision, or than a change from one year to the next.
_FAR_ABOVE, _FAR_ABOVE_OTHER_YEARS = 1.5, 3
_NEAREST_YEARS = 3

_Catches = dict[str, list[Series]]


def set_samples_apart(lines: list[Series], findings: Findings) -> list[Series]:
    """Return the series with each sample's catch and effort under the measures in `SAMPLED`.

    So nothing adds them to the fleet's. Trips that are taken as the whole catch, but seem a sample, are a
    doubt.
    """
    tables = grouped((series for series in lines if series.is_trips or series.is_sample), table_of)
    if not tables:
        return lines
    others = [series for series in lines if not (series.is_trips or series.is_sample)]
    yearly, fleet_series = by_stock(select(others, "catch")), select(others, "effort", "value", "price")
    unused: set[Series] = set()
    for table in tables.values():
        stated = table[0].is_sample
        if stated or (stated is None and select(table, "effort") and _is_sample(table, yearly, findings)):
            for series in select(table, *SAMPLED):
                series.key = series.key._replace(measure=SAMPLED[series.key.measure])
            for series in select(table, "discards"):
                series.key = series.key._replace(series=OF_A_SAMPLE)
            for series in select(table, "value", "total_cost"):
                remark_on_table(findings, series, remarks.SAMPLE_MONEY, header=series.label)
                series.leave_out("it is the money of a sample")
                unused.add(series)
        elif stated is None:
            _doubt_if_a_sample(table, yearly, _sign_in_the_fleet(table, fleet_series, unused), findings)
    return [series for series in lines if series not in unused]


def _yearly_catches_of(trips: list[Series], yearly: _Catches) -> list[Series]:
    """Return the yearly catches of the stocks that these trips caught. Unnamed trips go with a lone stock."""
    stocks = list(by_stock(trips))
    names = yearly if stocks == [""] and len(yearly) == 1 else stocks
    return [series for name in names for series in yearly.get(name, ())]


def _are_other_fleets(trips: list[Series], totals: list[Series]) -> bool:
    """Return whether the trips and the yearly catches name wholly different gears, or regions."""
    for label in ("gear", "region"):
        in_trips, in_totals = ({getattr(series.key, label) for series in side} for side in (trips, totals))
        if "" not in in_trips | in_totals and not in_trips & in_totals:
            return True
    return False


def _is_sample(table: list[Series], yearly: _Catches, findings: Findings) -> bool:
    """Return whether a yearly table has the whole catch of which these trips are a part."""
    catches = select(table, "catch")
    trips = [series for series in catches if series.key.stock in yearly] or catches
    totals = _yearly_catches_of(trips, yearly)
    caught, whole = yearly_sums(trips), yearly_sums(totals)
    if not (shares := ratios(caught, whole)):
        return False
    if _are_other_fleets(trips, totals):
        remark_on_table(findings, trips[0], remarks.TRIPS_ADDED, other=totals[0].sheet.title)
        return False
    # Trips that are the whole catch must stay so where they run on past the other table.
    if median_high(shares) > (1 - ROUNDING if caught.keys() - whole.keys() else 1 + ROUNDING):
        return False
    remark_on_table(findings, trips[0], remarks.SAMPLE, share=median_high(shares))
    return True


def _doubt_if_a_sample(table: list[Series], yearly: _Catches, fleet_sign: str, findings: Findings) -> None:
    """Doubt trips that are taken as the whole catch, if there is a sign that they are a sample."""
    for trips in by_stock(select(table, "catch")).values():
        totals = _yearly_catches_of(trips, yearly)
        caught, whole = yearly_sums(trips), {} if _are_other_fleets(trips, totals) else yearly_sums(totals)
        sign = _sign_in_the_catch(caught, whole, totals[0].sheet.title) if caught and whole else ""
        # Trips that come to another table's catch are all of it.
        if not sign and not caught.keys() & whole.keys():
            sign = fleet_sign or (trips[0].logbook.sign_of_a_sample if trips[0].logbook else "")
        if sign and (years := caught.keys() - whole.keys()):
            remark_on_table(
                findings, trips[0], series_remarks.MAY_BE_A_SAMPLE, years=year_ranges(years), sign=sign
            )


def _sign_in_the_catch(caught: Yearly, whole: Yearly, title: str) -> str:
    """Return a phrase if the yearly catch is far larger, in the same or the nearest years; else ""."""
    times, least = usual_ratio(whole, caught), _FAR_ABOVE
    if not times:
        times, least = _median_near(whole, caught) / _median_near(caught, whole), _FAR_ABOVE_OTHER_YEARS
    return f"the catch in {title} is {times:,.1f} times as large" if times > least else ""


def _median_near(figures: Yearly, other: Yearly) -> float:
    """Return the median of the figures in the few years that are nearest to the other's years."""
    nearest = sorted(figures, key=lambda year: min(abs(year - other_year) for other_year in other))
    return median(figures[year] for year in nearest[:_NEAREST_YEARS])


def _sign_in_the_fleet(table: list[Series], others: list[Series], unused: set[Series]) -> str:
    """Return a phrase if another table's effort, boats or value are far above the trips'; else "".

    Such an effort is left out, and added to `unused`, where the trips have effort for the same stock.
    """
    for label in ("stock", "gear"):
        names = {getattr(series.key, label) for series in table}
        others = [
            series
            for series in others
            if names == {""} or getattr(series.key, label) in names or not getattr(series.key, label)
        ]
    for measure in ("effort", "value"):
        for other_table in grouped(select(others, measure), table_of).values():
            of_trips = (
                _effort_like(other_table[0], table) if measure == "effort" else _landed_value(table, others)
            )
            if (times := usual_ratio(yearly_sums(other_table), of_trips)) > _FAR_ABOVE:
                if measure == "effort" and by_stock(other_table).keys() & by_stock(select(table, "effort")):
                    unused.update(other_table)
                    for series in other_table:
                        series.leave_out("the trips have their own effort")
                other = other_table[0]
                return f"{other.label or measure!r} in {other.sheet.title} is {times:,.1f} times theirs"
    return ""


def _effort_like(other: Series, table: list[Series]) -> Yearly:
    """Return the logbook's effort in the other series' unit, which may be a count of vessels or trips."""
    unit = effort_unit(other.unit_words).below
    if unit not in ("boat", "trip"):
        efforts = select(table, "effort")
        return yearly_sums(
            [effort for effort in efforts if not unit or effort_unit(effort.unit_words).below in (unit, "")]
        )
    cells, trips = cells_of(select(table, "catch")), table[0].logbook.trips if table[0].logbook else {}
    names = {(cell.year, cell.vessel if unit == "boat" else trips.get(cell.row, cell.row)) for cell in cells}
    return dict(Counter(year for year, name in names if name != ""))


def _landed_value(table: list[Series], others: list[Series]) -> Yearly:
    """Return the trips' landed value by year: as given, or else their catch times another table's price."""
    prices, caught = yearly_sums(select(others, "price")[:1]), yearly_sums(select(table, "catch"))
    return yearly_sums(select(table, "value")) or {
        year: caught[year] * prices[year] for year in caught.keys() & prices.keys()
    }
