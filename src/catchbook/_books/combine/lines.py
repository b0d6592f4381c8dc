"""Pick, group and split the series of the books."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, TypeVar

from catchbook._books.extract.series import Series
from catchbook._books.findings import Findings
from catchbook._remarks import Kind

_Item = TypeVar("_Item")
_Name = TypeVar("_Name")


class Cell(NamedTuple):
    """One cell of a series."""

    series: Series
    position: int

    @property
    def row(self) -> int:
        return self.series.rows[self.position]

    @property
    def year(self) -> int:
        return self.series.years[self.position]

    @property
    def period(self) -> str:
        return self.series.periods[self.position] if self.series.periods else ""

    @property
    def vessel(self) -> str:
        return self.series.vessels[self.position] if self.series.vessels else ""

    @property
    def value(self) -> float | None:
        return self.series.values[self.position]


def cells_of(lines: Iterable[Series]) -> list[Cell]:
    return [Cell(series, position) for series in lines for position in range(len(series.years))]


def grouped(items: Iterable[_Item], key_of: Callable[[_Item], _Name]) -> dict[_Name, list[_Item]]:
    """Return the items in lists by their key, in the order in which they come."""
    groups = defaultdict(list)
    for item in items:
        groups[key_of(item)].append(item)
    return dict(groups)


def select(lines: Iterable[Series], *measures: str) -> list[Series]:
    """Return the series that have one of these measures."""
    return [series for series in lines if series.key.measure in measures]


def table_of(series: Series) -> tuple[str, int]:
    """Return what identifies a series' table: its file, and its number there."""
    return series.sheet.file, series.table


def by_stock(lines: Iterable[Series]) -> dict[str, list[Series]]:
    return grouped(lines, lambda series: series.key.stock)


def split(series: Series, key_of: Callable[[Cell], _Name]) -> dict[_Name, Series]:
    """Split a series into one copy for each key that its cells have."""
    groups = grouped(cells_of([series]), key_of)
    return {name: series.only([cell.position for cell in cells]) for name, cells in groups.items()}


def remark_on_table(findings: Findings, series: Series, kind: Kind, /, **figures: Any) -> None:
    """Add a remark whose place is the table that a series stands in."""
    findings.remark_on(series, kind(series.sheet.title, **figures))
