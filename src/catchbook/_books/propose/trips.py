"""Decide whether the rows of a table are trips, and which columns name them."""

from collections import Counter
from statistics import median_high

from catchbook._books.extract.layout import NAMES, Layout
from catchbook._books.language.dates import parse_year_or_decimal
from catchbook._books.language.matching import has_word
from catchbook._books.language.meanings import (
    dimension_in,
    meaning_of,
)
from catchbook._books.language.periods import period_in
from catchbook._books.propose.roles import BY_HEADER, Roles


def seem_trips(layout: Layout) -> bool:
    """Whether the rows seem to be trips: by a column of trips or vessels, or by their number in a year.

    That is over 14 dated rows, more than months and totals explain; or 3 undated for a gear or region.
    """
    roles = {axis.role for axis in layout.down}
    years = next((axis.texts for axis in layout.down if axis.role == "year"), None)
    if years is None or roles & {"trip", "vessel"}:
        return years is not None
    moments = {text: parse_year_or_decimal(text) for text in set(years)}
    names = [axis.texts for axis in layout.down if axis.role in (*NAMES, "item", "unit")]
    rows = zip(years, *names, strict=True)
    counts = Counter((moment.year, *key) for text, *key in rows if (moment := moments[text]))
    usual = median_high(counts.values()) if counts else 0
    has_periods = "month" in roles or any(moment and moment.period for moment in moments.values())
    return usual > 14 if has_periods else usual >= 3 and bool(roles & {"gear", "region"})


def are_surely_trips(layout: Layout) -> bool:
    """Whether rows that seem to be trips surely are, as they have an effort, a vessel or a day."""
    headers = (text for column in layout.columns for text in layout.grid.headers[column])
    dates = (text for axis in layout.down if axis.role in ("year", "month") for text in set(axis.texts))
    return (
        any(meaning_of(text).measure in ("effort", "count") for text in headers)
        or any(axis.role in ("trip", "vessel") for axis in layout.down)
        or any(len(period) == 5 and period[2] in "-/" for period in map(period_in, dates))
    )


def assign_columns_of_trips(roles: Roles) -> None:
    """Give their roles to the columns of trips, hauls and sizes. With no column of trips, hauls serve."""
    columns = map(roles.proposal.column, roles.grid.columns)
    stated = roles.stated | roles.of_figures
    free = [column for column in columns if column.place not in stated and not column.header.measure]
    hauls = [
        column.place
        for column in free
        if has_word(column.title, "hauls") and column.header.dimension != "date"
    ]
    trips = [
        column.place for column in free if column.header.dimension == "trip" and column.place not in hauls
    ]
    if trips:
        roles.assign(trips[0], "trip", BY_HEADER)
    if hauls and (trips or roles.of_column.get(hauls[0]) != "trip"):
        roles.assign(hauls[0], "haul", BY_HEADER)
    for column in (column for column in free if roles.of_column.get(column.place, "nothing") == "nothing"):
        if dimension_in(column.title) == "part" and column.sample:
            roles.assign(column.place, "part", "it parts a trip's catch")
