"""The years and months in which a fleet has a catch in the books, and the gaps in them."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from catchbook._files import Row

# Shares of a year's catch: the least gap that matters, the least that moves a result, and a large fleet's.
GAP_MATTERS, MOVES_A_RESULT, LARGE = 0.05, 0.1, 0.25
# With so many separate gaps, a fleet or a season comes and goes.
ON_AND_OFF = 3

# The kinds of gap in which catch is missing: an empty cell, no rows, and no rows for some months.
BLANK, ABSENT, MONTHS = MISSING = "blank", "absent", "months"
# The kinds that are taken as nil: other fleets made up the catch, or it is too small to matter.
TAKEN_UP, SMALL = "taken up", "small"


class Gap(NamedTuple):
    """A part of one year's catch that the books lack.

    `what` names the fleet, months or trips. `expected` is the catch that nearby years suggest, and `least` a
    cautious version of it.
    """

    year: int
    what: str
    kind: str
    expected: float
    least: float
    # The stock's whole catch in those nearby years. It is None where the fleet is known to have fished.
    usual_total: float | None = None


def _by_year_and_month() -> dict[int, dict[int, float]]:
    return defaultdict(lambda: defaultdict(float))


@dataclass
class FleetRecord:
    """What the books hold, by year, of one gear in one region, or of the whole stock.

    `blank` are the years with an empty cell for the catch, `effort_alone` those with an effort beside no
    catch, and `undated` those with a catch that has no month. Months count from 0.
    """

    catch: dict[int, float] = field(default_factory=lambda: defaultdict(float))
    trips: Counter[int] = field(default_factory=Counter)
    blank_trips: Counter[int] = field(default_factory=Counter)
    blank: set[int] = field(default_factory=set)
    effort_alone: set[int] = field(default_factory=set)
    undated: set[int] = field(default_factory=set)
    by_month: dict[int, dict[int, float]] = field(default_factory=_by_year_and_month)
    trips_by_month: dict[int, dict[int, float]] = field(default_factory=_by_year_and_month)

    def add(self, row: Row) -> None:
        year, catch, is_trip = row["year"], row.get("catch"), bool(row.get("trip"))
        if catch is None:
            if "catch" in row:
                self.blank.add(year)
                self.blank_trips[year] += is_trip
            # The whole fleet's effort may stand beside a catch that is split.
            if row.get("effort") and ("catch" in row or row["gear"] or row["region"]):
                self.effort_alone.add(year)
            return
        self.catch[year] += catch
        self.trips[year] += is_trip
        if not row.get("month"):
            self.undated.add(year)
            return
        length = row.get("months") or 1
        for month in range(row["month"] - 1, row["month"] - 1 + length):
            self.by_month[year][month % 12] += catch / length
            self.trips_by_month[year][month % 12] += is_trip / length
