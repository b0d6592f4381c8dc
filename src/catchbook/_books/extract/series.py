"""The common form of every table: runs of figures with one meaning, each traceable to its cell."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from catchbook._books.formats.sheet import Sheet
from catchbook._remarks import Remark

ADDITIVE = ("catch", "effort", "value", "total_cost")
AMOUNTS = ("price", "value", "cost", "total_cost", "cost_per_tonne")
SAMPLED = {"catch": "sampled_catch", "effort": "sampled_effort"}
SUMMED = (*ADDITIVE, *SAMPLED.values())
SPREADS = ("cv", "se", "lower", "upper")
COMPANIONS = (*SPREADS, "timing")


class Key(NamedTuple):
    """A dimension that the book does not name is empty."""

    measure: str
    stock: str = ""
    gear: str = ""
    region: str = ""
    series: str = ""

    def __str__(self) -> str:
        names = ", ".join(filter(None, self[1:]))
        return self.measure.replace("_", " ") + (f" of {names}" if names else "")


@dataclass(slots=True, eq=False)
class Series:
    """Lists of one length. A year of 0 marks a total over the years; a period is a month, date or trip."""

    key: Key
    sheet: Sheet
    years: list[int]
    periods: list[str] | None
    values: list[float | None]
    rows: Sequence[int]
    columns: Sequence[int]
    factor: float = 1.0
    label: str = ""
    currency: str = ""
    flags: list[str] | None = None
    # For money in constant prices, their year; for effort and its cost, the unit of effort that is named.
    money_year: int | None = None
    effort_unit: str = ""
    doubts: tuple[str, ...] = ()
    # The dimensions over which this is a total, and so a check.
    total_over: tuple[str, ...] = ()
    is_trips: bool = False
    vessels: list[str] | None = None
    # What the book's description says; None leaves it to be found out.
    is_sample: bool | None = None
    is_cpue: bool = False
    is_biomass: bool = False
    has_unit: bool = False
    # For a CV that the book does not give as one.
    worked_from: str = ""
    # The heading inside the table, the sheet's name and the title, as names for telling tables apart.
    captions: tuple[str, ...] = ()
    table: int = 0

    def place(self, position: int) -> str:
        return self.sheet.place(self.rows[position], self.columns[position])

    def keep(self, positions: list[int]) -> None:
        for name in ("years", "periods", "values", "rows", "columns", "flags", "vessels"):
            if (items := getattr(self, name)) is not None:
                setattr(self, name, [items[position] for position in positions])


def yearly_sums(series: list[Series]) -> dict[int, float]:
    """Of the years whose sum is not nil."""
    sums: dict[int, float] = defaultdict(float)
    for own in series:
        for year, value in zip(own.years, own.values, strict=True):
            sums[year] += value or 0
    return {year: total for year, total in sums.items() if total}


@dataclass
class Findings:
    """Problems, which stop a stock or all of them, and remarks, each with the stock that it is about.

    A remark with a `file` and no stock holds for every stock in that file. With neither, it is about the
    books as a whole, and stays out of the stocks' own folders.
    """

    problems: dict[str, str] = field(default_factory=dict)
    remarks: dict[tuple[Remark, str, str], None] = field(default_factory=dict)

    def remark(self, remark: Remark, stock: str = "", file: str = "") -> None:
        self.remarks[remark, stock, file] = None

    def about(self, series: Series, remark: Remark) -> None:
        self.remark(remark, series.key.stock, series.sheet.file)

    def problem(self, text: str, stock: str = "") -> None:
        if len(self.problems) < 500:
            self.problems[text] = stock
        else:
            self.problems["There are more problems than these 500. Mend these, and check again."] = ""
