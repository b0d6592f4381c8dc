"""Tell months whose catch is missing from a closed season, and from months with no trip by chance."""

import calendar
from collections.abc import Iterator
from statistics import median

from catchbook._remarks import Remark, runs_of
from catchbook._series import remarks
from catchbook._series.fleet_record import (
    LARGE,
    MATTERS,
    MONTHS,
    MOVES_A_RESULT,
    ON_AND_OFF,
    SMALL,
    FleetRecord,
    Gap,
)

_NEARBY = 3
# With fewer trips than this in nearby years, none at all may be chance. Chance gets two tries at the ends of
# a series, many within it, and more still among its single fleets.
_FEW_AT_AN_END, _FEW_WITHIN, _FEW_OF_ONE_FLEET = 7, 12, 20


def months_in_words(run: list[int]) -> str:
    return " to ".join(dict.fromkeys(calendar.month_name[month + 1] for month in (run[0], run[-1])))


def _lacking(
    own: FleetRecord, year: int, ends: tuple[int, int], few_within: int
) -> tuple[list[list[int]], float]:
    """The runs of months with no record that nearby years have fished, and the catch expected in them."""
    runs = runs_of(month for month in range(12) if month not in own.by_month[year])
    dated = sorted(own.by_month.keys() - own.undated)
    before, after = [y for y in dated if y < year][-_NEARBY:], [y for y in dated if y > year][:_NEARBY]
    # One later year cannot show that a closure lasts.
    after = after if len(after) > 1 or len(before) < 2 else []
    nearby = before + after
    if not nearby:
        # The other years are given whole, so nothing shows a season.
        share = len(own.by_month[year]) / 12
        return (runs, own.catch[year] * (1 / share - 1)) if own.undated else ([], 0)

    def usual(by_month: dict[int, dict[int, float]], run: list[int]) -> float:
        """Months that are fished on one side only are those of a closure that began, or ended."""
        sides = ([sum(by_month[y].get(month, 0) for month in run) for y in side] for side in (before, after))
        return min(median(side) for side in sides if side)

    def is_chance(run: list[int]) -> bool:
        if (year, run[0]) != (ends[0], 0) and (year, run[-1]) != (ends[1], 11):
            return usual(own.trips_by_month, run) < few_within
        is_regular = len({own.trips_by_month[other].get(month) for other in nearby for month in run}) == 1
        return not is_regular and usual(own.trips_by_month, run) < _FEW_AT_AN_END

    runs = [run for run in runs if usual(own.by_month, run) and not (own.trips[year] and is_chance(run))]
    return runs, sum(usual(own.by_month, run) for run in runs)


def incomplete_years(own: FleetRecord, fleet: str, totals: dict[int, float]) -> list[Gap]:
    """`fleet` is empty for the whole stock."""
    gaps = []
    for year in sorted(own.by_month.keys() - own.undated):
        ends = min(totals), max(totals)
        runs, expected = _lacking(own, year, ends, _FEW_OF_ONE_FLEET if fleet else _FEW_WITHIN)
        # A fleet that began in May, or ended in it, lacks nothing.
        is_own_end = year not in ends and year in (min(own.catch), max(own.catch))
        if runs and expected and not is_own_end:
            kind = MONTHS if expected > MATTERS * (expected + totals[year]) else SMALL
            months = ", ".join(map(months_in_words, runs))
            what = f"{months} of {fleet}" if fleet else months
            gaps.append(Gap(year, what, kind, expected, expected))
    if sum(gap.kind == MONTHS for gap in gaps) < max(ON_AND_OFF, len(own.by_month) / 5):
        return gaps
    # The season's length varies, so only a large gap at an end of the series stands out.
    return [
        gap
        if gap.year in ends and gap.least > LARGE * (gap.least + totals[gap.year])
        else gap._replace(kind=SMALL)
        for gap in gaps
    ]


def nil_months(own: FleetRecord, fleet: str, totals: dict[int, float]) -> Iterator[Remark]:
    """Zeros or dashes in the last two years, in months that each of the years before them fished."""
    years = sorted(own.by_month)
    # In a logbook, a month of zeros is one whose trips caught nothing.
    if len(years) < 3 or years[-1] != max(totals) or own.trips[years[-1]]:
        return
    count = 2 if len(years) > 3 else 1
    before = years[:-count][-_NEARBY:]
    for year in years[-count:]:
        nil = [month for month, catch in own.by_month[year].items() if not catch]
        least = min(sum(own.by_month[other].get(month, 0) for month in nil) for other in before)
        if totals[year] and least > MOVES_A_RESULT * (least + totals[year]):
            months = ", ".join(map(months_in_words, runs_of(nil))) + (f" of {fleet}" if fleet else "")
            yield remarks.NIL_MONTHS(year=year, before=year - 1, months=months)
