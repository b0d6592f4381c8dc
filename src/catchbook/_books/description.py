"""The measures, and a line: the cells of a table that have one meaning."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from operator import itemgetter
from typing import Any, NamedTuple

from catchbook._books.formats.sheet import Sheet
from catchbook._phrases import by_english, joined, say

ADDITIVE = ("catch", "discards", "effort", "value", "total_cost")
AMOUNTS = ("price", "value", "cost", "total_cost", "cost_per_tonne")
SAMPLED = {"catch": "sampled_catch", "effort": "sampled_effort"}
CATCHES, EFFORTS = SAMPLED.items()
# The series of the discards that a sample of trips has.
OF_A_SAMPLE = "sample"
SUMMED = (*ADDITIVE, *SAMPLED.values())
SPREADS = ("cv", "se", "lower", "upper")
COMPANIONS = (*SPREADS, "timing")
# What a catch is said to hold: the landings alone, or the discards too.
LANDINGS, REMOVALS = "landings", "removals"
# The period of a figure that is the sum of its year's months.
WHOLE_YEAR = "total"
_MEASURES = by_english(
    say("catch"),
    say("discards"),
    say("effort"),
    say("index"),
    say("price"),
    say("value"),
    say("cost"),
    say("total cost"),
    say("cost per tonne"),
    say("deflator"),
    say("sampled catch"),
    say("sampled effort"),
    say("timing"),
    say("cv"),
    say("se"),
    say("lower"),
    say("upper"),
)


def in_words(measure: str) -> str:
    return _MEASURES.get(measure, measure)


class Key(NamedTuple):
    """A dimension that the book does not name is empty."""

    measure: str
    stock: str = ""
    gear: str = ""
    region: str = ""
    series: str = ""

    def __str__(self) -> str:
        return _worded(self)


@lru_cache(maxsize=1024)
def _worded(key: Key) -> str:
    """Kept, as a remark on every row may name the same key."""
    measure, names = in_words(key.measure.replace("_", " ")), joined(key[1:], ", ")
    return say("{measure} of {names}", measure=measure, names=names) if names else measure


class Logarithm(NamedTuple):
    """A figure is the logarithm of its value plus `added`."""

    base: float
    added: float = 0.0


class Stratum(NamedTuple):
    """`survey` is what the names of one survey's strata share. Biomasses add up, and densities do not."""

    survey: str
    adds_up: bool
    area: float | None = None


class Logbook(NamedTuple):
    """By row, the trip that it is of and its haul or date there. Both are empty if nothing tells them."""

    trips: dict[int, int]
    hauls: dict[int, int]
    # Whether a column names the trips, which are else known only by their vessel and date.
    is_numbered: bool
    # What shows that the trips may be only a sample, in words.
    sign_of_a_sample: str = ""


@dataclass(slots=True, eq=False)
class Line:
    """Cells of one meaning. A year of 0 marks a total over the years; a period is a month, date or trip."""

    key: Key
    sheet: Sheet
    # These four have one length.
    rows: Sequence[int]
    columns: Sequence[int]
    years: list[int]
    periods: list[str] | None = None
    table: int = 0
    label: str = ""
    # What turns a cell's number into tonnes, single units of effort, or single units of money.
    factor: float = 1.0
    has_unit: bool = False
    # A size, an age or the like. The parts of a key add up to it.
    part: str = ""
    # The dimensions over which this is a total, and so a check; and its label there, such as "Cod total".
    total_over: tuple[str, ...] = ()
    total_label: str = ""
    # For each cell, the column of its flag, and of the mark that says it is withheld.
    flag_columns: Sequence[int] | None = None
    withheld_column: int | None = None
    currency: str = ""
    # For money in constant prices, their year; for effort and its cost, the unit of effort that is named.
    money_year: int | None = None
    effort_unit: str = ""
    doubts: tuple[str, ...] = ()
    is_trips: bool = False
    vessels: list[str] | None = None
    # What the book's description says; None leaves it to be found out.
    is_sample: bool | None = None
    is_cpue: bool = False
    is_biomass: bool = False
    is_in_per_cent: bool = False
    # Nothing in the book says what these figures are.
    is_unheaded: bool = False
    # Its labels by dimension, as the table has them.
    names: dict[str, str] = field(default_factory=dict)
    # LANDINGS or REMOVALS, where the book says which a catch is. Discards in a catch are REMOVALS too.
    holds: str = ""
    # The same catch in numbers of fish.
    counts: "Line | None" = None
    logbook: Logbook | None = None
    # Of an effort or an index: the words that may name its unit, and by row its unit and its ship or method.
    unit_words: str = ""
    units: dict[int, str] | None = None
    methods: dict[int, str] | None = None
    logarithm: Logarithm | None = None
    stratum: Stratum | None = None
    is_of_recruits: bool = False

    def place(self, position: int) -> str:
        return self.sheet.place(self.rows[position], self.columns[position])

    def cell(self, position: int) -> Any:
        return self.sheet.rows[self.rows[position]][self.columns[position]]

    def cells(self) -> Sequence[Any]:
        grid = self.sheet.rows
        if len(self.rows) > 1 and self.rows[0] == self.rows[-1]:
            return itemgetter(*self.columns)(grid[self.rows[0]])
        return [grid[row][column] for row, column in zip(self.rows, self.columns, strict=True)]
