"""The names of the measures, and the records that the reader's stages pass on: `Key` and `Line`."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from operator import itemgetter
from typing import Any, NamedTuple

from catchbook._books.formats.sheet import Sheet
from catchbook._phrases import by_english, joined, say

# The measures whose parts add up, and the measures of money.
ADDITIVE = ("catch", "discards", "effort", "value", "total_cost")
MONEY_MEASURES = ("price", "value", "cost", "total_cost", "cost_per_tonne")
# What a catch and an effort are called when they are of a sample of trips, and not of the whole fleet.
SAMPLED = {"catch": "sampled_catch", "effort": "sampled_effort"}
CATCHES, EFFORTS = ("catch", SAMPLED["catch"]), ("effort", SAMPLED["effort"])
# The `series` in the key of a sample's discards.
OF_A_SAMPLE = "sample"
SUMMED = (*ADDITIVE, *SAMPLED.values())
# The forms of an index's uncertainty. With its time of year, they are its companions.
SPREADS = ("cv", "se", "lower", "upper")
COMPANIONS = (*SPREADS, "timing")
# What a catch holds, by the book: the landings alone, or the discards too.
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
    """Return the name of a measure as a phrase that can be translated."""
    return _MEASURES.get(measure, measure)


class Key(NamedTuple):
    """What a series measures, and for whom. A dimension that the book does not name is empty."""

    measure: str
    stock: str = ""
    gear: str = ""
    region: str = ""
    series: str = ""

    def __str__(self) -> str:
        return _key_in_words(self)


@lru_cache(maxsize=1024)
def _key_in_words(key: Key) -> str:
    """Return a key as a phrase. It is cached, as a remark on every row may name the same key."""
    measure, names = in_words(key.measure.replace("_", " ")), joined(key[1:], ", ")
    return say("{measure} of {names}", measure=measure, names=names) if names else measure


class Logarithm(NamedTuple):
    """How an index is written in logs: figure = log(value + added), to this base."""

    base: float
    added: float = 0.0


class Stratum(NamedTuple):
    """A part of a survey's area.

    `survey` is the name that all strata of one survey share. Biomasses add up, and densities do not.
    """

    survey: str
    adds_up: bool
    area: float | None = None


class Logbook(NamedTuple):
    """Each row's trip, and its haul or date within the trip. Both are empty if no column shows them."""

    trips: dict[int, int]
    hauls: dict[int, int]
    # Whether a column names the trips. If none does, they are known only by their vessel and date.
    is_numbered: bool
    # What shows that the trips may be only a sample, in words.
    sign_of_a_sample: str = ""


@dataclass(slots=True, eq=False)
class Line:
    """The cells of a table that have one meaning, such as a row of cod catches by year.

    A year of 0 marks a total over the years. A period is a month, a date or a trip.
    """

    key: Key
    sheet: Sheet
    # Each of these four has one element for each cell.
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
    # Sentences on what its header leaves in doubt, for money.
    doubts: tuple[str, ...] = ()
    is_trips: bool = False
    vessels: list[str] | None = None
    # Whether the trips are a sample, by the description. None leaves that to `combine`.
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
