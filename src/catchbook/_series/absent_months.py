"""Distinguish months whose catch is missing from a closed season, and from months with no trip by chance."""

import calendar
from collections.abc import Iterator
from statistics import median

from catchbook._remarks import Remark, runs_of
from catchbook._series import remarks
from catchbook._series.fleet_record import (
    GAP_MATTERS,
    LARGE,
    MONTHS,
    MOVES_A_RESULT,
    ON_AND_OFF,
    SMALL,
    FleetRecord,
    Gap,
)

# So many years on each side show which months are usually fished.
_NEARBY_YEARS = 3
# With fewer trips than this in nearby years, none at all may be chance. The more places there are for such a
# chance, the higher the limit: a series has two ends, many years within, and more still in its single fleets.
_FEW_AT_AN_END, _FEW_WITHIN, _FEW_OF_ONE_FLEET = 7, 12, 20


def months_in_words(run: list[int]) -> str:
    """Name a run of months, counted from 0, as in "May to July"."""
    return " to ".join(dict.fromkeys(calendar.month_name[month + 1] for month in (run[0], run[-1])))


def _missing_months(
    record: FleetRecord, year: int, ends: tuple[int, int], few_within: int
) -> tuple[list[list[int]], float]:
    """Return the runs of months with no record that nearby years fished, and the catch expected in them."""
    runs = runs_of(month for month in range(12) if month not in record.by_month[year])
    dated = sorted(record.by_month.keys() - record.undated)
    before, after = (
        [y for y in dated if y < year][-_NEARBY_YEARS:],
        [y for y in dated if y > year][:_NEARBY_YEARS],
    )
    # One later year cannot show that a closure lasts.
    after = after if len(after) > 1 or len(before) < 2 else []
    nearby = before + after
    if not nearby:
        # The other years are given whole, so nothing shows a season.
        share = len(record.by_month[year]) / 12
        return (runs, record.catch[year] * (1 / share - 1)) if record.undated else ([], 0)

    def usual(by_month: dict[int, dict[int, float]], run: list[int]) -> float:
        """Return the lower median of the two sides, as a closure may have begun or ended between them."""
        sides = ([sum(by_month[y].get(month, 0) for month in run) for y in side] for side in (before, after))
        return min(median(side) for side in sides if side)

    def is_chance(run: list[int]) -> bool:
        if (year, run[0]) != (ends[0], 0) and (year, run[-1]) != (ends[1], 11):
            return usual(record.trips_by_month, run) < few_within
        is_regular = len({record.trips_by_month[other].get(month) for other in nearby for month in run}) == 1
        return not is_regular and usual(record.trips_by_month, run) < _FEW_AT_AN_END

    runs = [
        run for run in runs if usual(record.by_month, run) and not (record.trips[year] and is_chance(run))
    ]
    return runs, sum(usual(record.by_month, run) for run in runs)


def incomplete_years(record: FleetRecord, fleet: str, totals: dict[int, float]) -> list[Gap]:
    """Return a gap for each year that lacks months. `fleet` is its name, or empty for the whole stock."""
    gaps = []
    for year in sorted(record.by_month.keys() - record.undated):
        ends = min(totals), max(totals)
        runs, expected = _missing_months(record, year, ends, _FEW_OF_ONE_FLEET if fleet else _FEW_WITHIN)
        # A fleet that began in May, or ended in it, lacks nothing.
        is_fleet_edge = year not in ends and year in (min(record.catch), max(record.catch))
        if runs and expected and not is_fleet_edge:
            kind = MONTHS if expected > GAP_MATTERS * (expected + totals[year]) else SMALL
            months = ", ".join(map(months_in_words, runs))
            what = f"{months} of {fleet}" if fleet else months
            gaps.append(Gap(year, what, kind, expected, expected))
    if sum(gap.kind == MONTHS for gap in gaps) < max(ON_AND_OFF, len(record.by_month) / 5):
        return gaps
    # The season's length varies, so only a large gap at an end of the series stands out.
    return [
        gap
        if gap.year in ends and gap.least > LARGE * (gap.least + totals[gap.year])
        else gap._replace(kind=SMALL)
        for gap in gaps
    ]


def nil_months(record: FleetRecord, fleet: str, totals: dict[int, float]) -> Iterator[Remark]:
    """Yield a doubt about zeros or dashes in the last two years, in months that earlier years fished."""
    years = sorted(record.by_month)
    # In a logbook, a month of zeros is one whose trips caught nothing.
    if len(years) < 3 or years[-1] != max(totals) or record.trips[years[-1]]:
        return
    count = 2 if len(years) > 3 else 1
    before = years[:-count][-_NEARBY_YEARS:]
    for year in years[-count:]:
        nil = [month for month, catch in record.by_month[year].items() if not catch]
        least = min(sum(record.by_month[other].get(month, 0) for month in nil) for other in before)
        if totals[year] and least > MOVES_A_RESULT * (least + totals[year]):
            months = ", ".join(map(months_in_words, runs_of(nil))) + (f" of {fleet}" if fleet else "")
            yield remarks.NIL_MONTHS(year=year, before=year - 1, months=months)
