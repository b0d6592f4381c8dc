"""What other tables show of trips that are taken for the whole catch. A sign is a phrase, or empty."""

from collections import defaultdict
from statistics import median

from catchbook._books.extract.series import Series, yearly_sums
from catchbook._books.language.rates import effort_unit

# So many times the trips' own figure is more than a revision, or than a change from one year to the next.
_FAR_ABOVE, _FAR_ABOVE_OTHER_YEARS = 1.5, 3
_NEAREST = 3


def _times(theirs: dict[int, float], ours: dict[int, float]) -> float:
    return median([theirs[year] / ours[year] for year in theirs.keys() & ours.keys() if ours[year]] or [0])


def sign_in_the_catch(caught: dict[int, float], whole: dict[int, float], wholes: list[Series]) -> str:
    """A yearly table of the same stock is far larger, in the same years or in those next to them."""
    if not caught or not whole:
        return ""
    times, least = _times(whole, caught), _FAR_ABOVE
    if not times:
        theirs, ours = (
            median(own[year] for year in sorted(own, key=lambda y: min(abs(y - o) for o in other))[:_NEAREST])
            for own, other in ((whole, caught), (caught, whole))
        )
        times, least = theirs / ours, _FAR_ABOVE_OTHER_YEARS
    return f"the catch in {wholes[0].sheet.title} is {times:,.1f} times as large" if times > least else ""


def _of(measure: str, table: list[Series]) -> list[Series]:
    return [series for series in table if series.key.measure == measure]


def _counted(table: list[Series], unit: str) -> dict[int, float]:
    """The logbook's vessels or trips in each year."""
    names = defaultdict(set)
    for series in _of("catch", table):
        trips = series.logbook.trips if series.logbook else {}
        own = series.vessels or () if unit == "boat" else [trips.get(row, row) for row in series.rows]
        for year, name in zip(series.years, own, strict=False):
            names[year].add(name)
    return {year: len(own) for year, own in names.items()}


def _own_figures(table: list[Series], theirs: Series, others: list[Series]) -> dict[int, float]:
    """The trips' own effort or value, to set beside another table's."""
    if theirs.key.measure == "effort":
        unit = effort_unit(theirs.unit_words).below
        alike = [
            own for own in _of("effort", table) if effort_unit(own.unit_words).below in (unit, "") or not unit
        ]
        return _counted(table, unit) if unit in ("boat", "trip") else yearly_sums(alike)
    prices = yearly_sums(_of("price", others)[:1])
    caught = yearly_sums(_of("catch", table))
    return yearly_sums(_of("value", table)) or {
        y: caught[y] * prices[y] for y in caught.keys() & prices.keys()
    }


def _is_given_twice(efforts: list[Series], table: list[Series]) -> bool:
    return not {own.key.stock for own in efforts}.isdisjoint(own.key.stock for own in _of("effort", table))


def sign_in_the_fleet(table: list[Series], others: list[Series], unused: set[Series]) -> str:
    """Another table's effort, boats or landed value are far above the trips'. The effort joins `unused`."""
    stocks, gears = ({getattr(series.key, name) for series in table} for name in ("stock", "gear"))
    others = [
        own
        for own in others
        if (own.key.stock in {"", *stocks} or stocks == {""})
        and (own.key.gear in {"", *gears} or gears == {""})
    ]
    tables = defaultdict(list)
    for series in (*_of("effort", others), *_of("value", others)):
        tables[series.sheet.file, series.table, series.key.measure].append(series)
    for (*_, measure), theirs in tables.items():
        if (times := _times(yearly_sums(theirs), _own_figures(table, theirs[0], others))) > _FAR_ABOVE:
            for series in theirs if measure == "effort" and _is_given_twice(theirs, table) else ():
                series.leave_out("the trips have their own effort")
                unused.add(series)
            return f"{theirs[0].label or measure!r} in {theirs[0].sheet.title} is {times:,.1f} times theirs"
    return ""
