"""The common form of every table: runs of figures with one meaning, each traceable to its cell."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, fields, replace
from itertools import repeat
from operator import attrgetter
from typing import Any, NamedTuple

from catchbook._books.description import Line

Time = tuple[int, str]
_BY_CELL = ("years", "periods", "values", "rows", "columns", "flags", "vessels")
_OF_A_LINE = attrgetter(*(own.name for own in fields(Line)))


class Entry(NamedTuple):
    position: int
    year: int
    period: str
    value: float


@dataclass(slots=True, eq=False)
class Series(Line):
    """A line, with the figure of each of its cells."""

    values: list[float | None] = field(default_factory=list)
    flags: list[str] | None = None
    # For a CV that the book does not give as one.
    worked_from: str = ""
    # The unit, ship or method that sets it apart from the rest of its key's figures.
    basis: str = ""
    # By row, the first row of the trip that it is summed into.
    first_rows: dict[int, int] | None = None
    # For the effort of trips that landed only other species.
    caught_none: bool = False
    # For cells that are not counted, by row and column, what completes "left out, as ...".
    set_aside: dict[tuple[int, int], str] | None = None
    # For cells that check others, by row and column: whether they agree with them.
    checks: dict[tuple[int, int], bool] | None = None

    @classmethod
    def of(cls, line: Line, values: list[float | None]) -> "Series":
        return cls(*_OF_A_LINE(line), values)  # type: ignore[call-arg,arg-type]

    def times(self) -> list[Time]:
        return list(zip(self.years, self.periods or repeat(""), strict=False))

    def entries(self) -> Iterator[Entry]:
        """Those that are not missing."""
        for position, ((year, period), value) in enumerate(zip(self.times(), self.values, strict=True)):
            if value is not None:
                yield Entry(position, year, period, value)

    def checked(self, position: int, agrees: bool) -> None:
        self.checks = self.checks or {}
        self.checks[self.rows[position], self.columns[position]] = agrees

    def note_unused(self, position: int, why: str) -> None:
        self.set_aside = self.set_aside or {}
        self.set_aside.setdefault((self.rows[position], self.columns[position]), why)

    def is_unused(self, position: int) -> bool:
        return (self.rows[position], self.columns[position]) in (self.set_aside or ())

    def leave_out(self, why: str, positions: set[int] | None = None) -> None:
        """Note why these cells, or all, are not counted. Those named are taken out of the series."""
        for position in range(len(self.years)) if positions is None else positions:
            self.note_unused(position, why)
        if positions:
            for name, items in self._at([at for at in range(len(self.years)) if at not in positions]).items():
                setattr(self, name, items)

    def only(self, positions: Sequence[int]) -> "Series":
        """A copy that has just these cells."""
        return replace(self, **self._at(positions))

    def _at(self, positions: Sequence[int]) -> dict[str, Any]:
        lists = {name: getattr(self, name) for name in _BY_CELL}
        return {name: [own[at] for at in positions] for name, own in lists.items() if own is not None}

    def scale(self, times: float) -> None:
        self.factor *= times
        self.values = [value and float(f"{value * times:.14g}") for value in self.values]


def yearly_sums(series: list[Series]) -> dict[int, float]:
    """Of the years whose sum is not nil."""
    sums: dict[int, float] = defaultdict(float)
    for own in series:
        for year, value in zip(own.years, own.values, strict=True):
            sums[year] += value or 0
    return {year: total for year, total in sums.items() if total}


def first_and_last(by_year: dict[int, float]) -> tuple[float, float]:
    """The means of the first third of the years, and of the last."""
    values, count = [by_year[year] for year in sorted(by_year)], max(1, len(by_year) // 3)
    return sum(values[:count]) / count, sum(values[-count:]) / count
