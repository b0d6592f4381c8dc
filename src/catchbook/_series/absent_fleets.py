"""Distinguish a fleet whose catch is missing from one that began, ended, or comes and goes.

A fleet is one gear in one region. Throughout, `totals` is the whole stock's catch by year, and `years` are
those in which the books are split so that they could name the fleet.
"""

from collections.abc import Iterator
from itertools import pairwise
from statistics import mean
from typing import NamedTuple

from catchbook._remarks import Remark, first_few, runs_of
from catchbook._series import remarks
from catchbook._series.fleet_record import (
    ABSENT,
    BLANK,
    GAP_MATTERS,
    LARGE,
    MOVES_A_RESULT,
    ON_AND_OFF,
    SMALL,
    TAKEN_UP,
    FleetRecord,
    Gap,
)

# The gap of a fleet that is known to have fished matters from this share of the year's catch.
_CERTAIN_GAP_MATTERS = 0.01
# From this share of the year's catch, a missing fleet would leave a dip in the total.
_SHOWS_IN_THE_TOTAL = 0.15
# A fleet with no catch in so many first or last years plainly began or ended; a short series needs fewer.
_PLAIN_RUN, _LEAST_PLAIN_RUN = 5, 3
# With fewer trips than this in the years beside it, none at all may be chance.
_FEW_TRIPS = 12


def _extrapolated_catch(catches: list[float]) -> float:
    """Extrapolate the catch one year past a fleet's edge, if it dwindled. `catches` run inward from there."""
    edge, inner = catches[0], mean(catches[1:3] or catches)
    return edge * min(1, edge / inner) if inner else edge


def _years_beyond(edge: int, step: int, years: list[int]) -> int:
    return sum((other - edge) * step > 0 for other in years)


def _began_or_ended(run: int, share: float, years: list[int]) -> bool:
    """Return whether a fleet of this share, with no catch in `run` first or last years, began or ended."""
    return run >= _LEAST_PLAIN_RUN and (share <= LARGE or run >= min(_PLAIN_RUN, len(years) // 4))


def _gap_between(name: str, fleet: FleetRecord, year: int, ends: list[int], totals: dict[int, float]) -> Gap:
    """Return the gap in a year between two years of catch, `ends`, with its catch interpolated."""
    weight = (year - ends[0]) / (ends[1] - ends[0])
    expected, usual = (
        (1 - weight) * by_year[ends[0]] + weight * by_year[ends[1]] for by_year in (fleet.catch, totals)
    )
    if year in fleet.blank or year in fleet.effort_alone:
        return Gap(year, name, BLANK, expected, expected)
    return Gap(year, name, ABSENT, expected, min(fleet.catch[end] for end in ends), usual)


def _gap_beyond(
    name: str, fleet: FleetRecord, year: int, inward: list[int], years: list[int], totals: dict[int, float]
) -> Gap | None:
    """Return the gap in a year before or after all of a fleet's catches, or None if it began or ended.

    `inward` has the fleet's years, the nearest first.
    """
    edge, least = inward[0], _extrapolated_catch([fleet.catch[other] for other in inward[:3]])
    if year in fleet.effort_alone:
        return Gap(year, name, BLANK, fleet.catch[edge], fleet.catch[edge])
    run = _years_beyond(edge, year - edge, years)
    if _began_or_ended(run, least / (totals[edge] or 1), years):
        return None
    kind = BLANK if year in fleet.blank and run < _LEAST_PLAIN_RUN else ABSENT
    return Gap(year, name, kind, fleet.catch[edge], least, totals[edge])


def missing_years(name: str, fleet: FleetRecord, years: list[int], totals: dict[int, float]) -> Iterator[Gap]:
    """Yield a gap for each year in which the fleet has no catch, or some of its trips have none."""
    present = sorted(fleet.catch)
    is_on_and_off = sum(b - a > 1 for a, b in pairwise(map(years.index, present))) >= ON_AND_OFF
    for year in (year for year in years if year not in fleet.catch):
        before, after = [y for y in reversed(present) if y < year], [y for y in present if y > year]
        ends = [*before[:1], *after[:1]]
        if before and after:
            gap: Gap | None = _gap_between(name, fleet, year, ends, totals)
        else:
            gap = _gap_beyond(name, fleet, year, before or after, years, totals)
        if gap is None:
            continue
        may_be_chance = is_on_and_off or 0 < min(fleet.trips[end] for end in ends) < _FEW_TRIPS
        is_small = gap.usual_total is not None and gap.least <= LARGE * (gap.least + totals[year])
        yield gap._replace(kind=SMALL) if may_be_chance and is_small else gap
    yield from _blank_trips(fleet, totals)


def _blank_trips(fleet: FleetRecord, totals: dict[int, float]) -> Iterator[Gap]:
    """Yield a gap for each year's trips with an empty catch, each taken as the year's mean trip."""
    counts = {year: count for year, count in fleet.blank_trips.items() if count and fleet.trips[year]}
    for year, count in counts.items():
        lacking = count * fleet.catch[year] / fleet.trips[year]
        if year in fleet.effort_alone:
            yield Gap(year, "some trips", BLANK, lacking, lacking)
        else:
            # On landing tickets with a column for each species, a blank is a species that was not landed.
            kind = SMALL if len(counts) > len(fleet.catch) / 2 else ABSENT
            yield Gap(year, "some trips", kind, lacking, lacking, totals[year] + lacking)


def _with_kind(kind: str, gaps: list[Gap]) -> list[Gap]:
    return [gap._replace(kind=kind) for gap in gaps]


def classify_gaps(gaps: list[Gap], total: float) -> list[Gap]:
    """Reclassify one year's gaps by their sum, as many small ones can matter.

    They are taken as nil if they are a small share of the year's catch, or if the other fleets made up for
    them, so that the total has no dip.
    """
    small = [gap for gap in gaps if gap.kind == SMALL]
    certain = [gap for gap in gaps if gap.kind != SMALL and gap.usual_total is None]
    likely = [gap for gap in gaps if gap.kind != SMALL and gap.usual_total is not None]
    lacking = sum(gap.least for gap in certain)
    if lacking <= _CERTAIN_GAP_MATTERS * (lacking + total):
        certain = _with_kind(SMALL, certain)
    lacking = sum(gap.least for gap in likely)
    if lacking <= GAP_MATTERS * (lacking + total):
        likely = _with_kind(SMALL, likely)
    elif lacking > _SHOWS_IN_THE_TOTAL * (lacking + total):
        dip = mean(gap.usual_total or 0 for gap in likely) - total
        likely = _with_kind(TAKEN_UP, likely) if dip < LARGE * lacking else likely
    return certain + likely + small


class Edge(NamedTuple):
    """A fleet's first or last `year`, and its catch then. `step` is -1 for the first, and 1 for the last."""

    year: int
    step: int
    name: str
    catch: float


def edges_of(name: str, fleet: FleetRecord, years: list[int], totals: dict[int, float]) -> Iterator[Edge]:
    """Yield the years in which a fleet is taken to have begun or ended. Zeros and dashes count as no rows."""
    fished = sorted(year for year, catch in fleet.catch.items() if catch)
    for inward, step in ((fished, -1), (fished[::-1], 1)) if fished else ():
        edge, least = inward[0], _extrapolated_catch([fleet.catch[year] for year in inward[:3]])
        began_or_ended = _began_or_ended(_years_beyond(edge, step, years), least / totals[edge], years)
        if edge + step in years and (began_or_ended or edge + step in fleet.catch):
            yield Edge(edge, step, name, least)


def steps_in_the_total(edges: list[Edge], totals: dict[int, float]) -> Iterator[Remark]:
    """Yield a doubt where fleets begin or end and the total steps with them.

    Only their records may have begun or ended. Fleets of one year are judged together. If the rest stop too,
    it is a closure, and no doubt.
    """
    for year, step in sorted({(edge.year, edge.step) for edge in edges}):
        together = [edge for edge in edges if (edge.year, edge.step) == (year, step)]
        together.sort(key=lambda edge: -edge.catch)
        catch, beyond = sum(edge.catch for edge in together), totals[year + step]
        is_step = catch > MOVES_A_RESULT * totals[year] and totals[year] - beyond > catch / 2
        if is_step and beyond > (totals[year] - catch) / 4:
            kind = remarks.FLEET_ENDED if step > 0 else remarks.FLEET_BEGAN
            names = first_few([edge.name for edge in together], 3, "; ")
            at = f"{'ended' if step > 0 else 'began'} {year}"
            yield kind(parts=names, year=year, step=step, share=catch / totals[year], at=at)


def sudden_nils(name: str, fleet: FleetRecord, totals: dict[int, float]) -> Iterator[Remark]:
    """Yield a doubt where a large fleet has 0 or a dash between years of catch.

    That may stand for a figure that never came in. If all fleets stop, it is a closure, and no doubt.
    """
    nil_runs = []
    for run in runs_of(year for year, catch in fleet.catch.items() if not catch):
        beside = run[0] - 1, run[-1] + 1
        if all(fleet.catch.get(year, 0) > LARGE * totals.get(year, 0) for year in beside):
            least, usual = (min(by_year[year] for year in beside) for by_year in (fleet.catch, totals))
            if all((usual - least) / 4 < totals[year] < usual - least / 2 for year in run):
                nil_runs.append(run)
    if len(nil_runs) < ON_AND_OFF:
        yield from (remarks.SUDDEN_NIL(part=name, year=year) for run in nil_runs for year in run)
