"""The common form of every table: runs of figures with one meaning, each traceable to its cell."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, fields, replace
from itertools import repeat
from operator import attrgetter
from typing import Any, NamedTuple

from catchbook._books.data_model import Key, Line

Time = tuple[int, str]
_BY_CELL = ("years", "periods", "values", "rows", "columns", "flags", "vessels")
_LINE_FIELDS = attrgetter(*(line_field.name for line_field in fields(Line)))


def without_measure(key: Key) -> tuple[str, ...]:
    """Return all of a key but its measure: what an index and its uncertainty have in common."""
    return key.stock, key.gear, key.region, key.series


def fleet_of(key: Key) -> tuple[str, str]:
    """Return a key's gear and region, which together are called a fleet."""
    return key.gear, key.region


def stock_and_fleet(key: Key) -> tuple[str, str, str]:
    return key.stock, key.gear, key.region


class Entry(NamedTuple):
    """One figure of a series, with its time and its position in the series."""

    position: int
    year: int
    period: str
    value: float


@dataclass(slots=True, eq=False)
class Series(Line):
    """A line, with the figure of each of its cells."""

    values: list[float | None] = field(default_factory=list)
    flags: list[str] | None = None
    # For a CV that the book does not give as one: what it is worked out from, in words.
    worked_from: str = ""
    # The unit, ship or method that sets it apart from the rest of its key's figures.
    basis: str = ""
    # By row, the first row of the trip that it is summed into.
    first_rows: dict[int, int] | None = None
    # Whether this is the effort of trips that landed only other species.
    caught_none: bool = False
    # For cells that are not counted, by row and column, what completes "left out, as ...".
    set_aside: dict[tuple[int, int], str] | None = None
    # For cells that check others, by row and column: whether they agree with them.
    checks: dict[tuple[int, int], bool] | None = None

    @classmethod
    def of(cls, line: Line, values: list[float | None]) -> "Series":
        """Return the series of a line whose cells have these values."""
        return cls(*_LINE_FIELDS(line), values)  # type: ignore[call-arg,arg-type]

    def times(self) -> list[Time]:
        """Return the year and the period of each cell. The period of a whole year is empty."""
        return list(zip(self.years, self.periods or repeat(""), strict=False))

    def entries(self) -> Iterator[Entry]:
        """Yield the figures that are not missing."""
        for position, ((year, period), value) in enumerate(zip(self.times(), self.values, strict=True)):
            if value is not None:
                yield Entry(position, year, period, value)

    def note_check(self, position: int, agrees: bool) -> None:
        """Record whether a cell agrees with the figures that it checks, for the book's page."""
        self.checks = self.checks or {}
        self.checks[self.rows[position], self.columns[position]] = agrees

    def note_unused(self, position: int, why: str) -> None:
        """Record why a cell is not counted, and keep it in the series."""
        self.set_aside = self.set_aside or {}
        self.set_aside.setdefault((self.rows[position], self.columns[position]), why)

    def is_unused(self, position: int) -> bool:
        return (self.rows[position], self.columns[position]) in (self.set_aside or ())

    def leave_out(self, why: str, positions: set[int] | None = None) -> None:
        """Record why cells are not counted, and take those at `positions` out of the series.

        With no `positions`, all cells get the reason and stay, and the caller drops the series.
        """
        for position in range(len(self.years)) if positions is None else positions:
            self.note_unused(position, why)
        if positions:
            for name, items in self._at([at for at in range(len(self.years)) if at not in positions]).items():
                setattr(self, name, items)

    def only(self, positions: Sequence[int]) -> "Series":
        """Return a copy that has only these cells."""
        return replace(self, **self._at(positions))

    def _at(self, positions: Sequence[int]) -> dict[str, Any]:
        """Return each list that runs along the cells, cut to these positions."""
        lists = {name: getattr(self, name) for name in _BY_CELL}
        return {
            name: [by_cell[at] for at in positions] for name, by_cell in lists.items() if by_cell is not None
        }

    def scale(self, times: float) -> None:
        """Multiply the figures, and the factor that records their conversion."""
        self.factor *= times
        self.values = [value and float(f"{value * times:.14g}") for value in self.values]


def yearly_sums(series: list[Series]) -> dict[int, float]:
    """Return the sum of all figures by year, without the years whose sum is 0."""
    sums: dict[int, float] = defaultdict(float)
    for line in series:
        for year, value in zip(line.years, line.values, strict=True):
            sums[year] += value or 0
    return {year: total for year, total in sums.items() if total}


def first_and_last(by_year: dict[int, float]) -> tuple[float, float]:
    """Return the means of the first third of the years, and of the last third."""
    values, count = [by_year[year] for year in sorted(by_year)], max(1, len(by_year) // 3)
    return sum(values[:count]) / count, sum(values[-count:]) / count
