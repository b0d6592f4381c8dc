"""Tell a gear or region whose catch is missing from one that began, ended, or comes and goes."""

from collections.abc import Iterator
from itertools import pairwise
from statistics import mean
from typing import NamedTuple

from catchbook._remarks import Remark, first_few, runs_of
from catchbook._series import remarks
from catchbook._series.fleet_record import (
    ABSENT,
    BLANK,
    LARGE,
    MATTERS,
    MOVES_A_RESULT,
    ON_AND_OFF,
    SMALL,
    TAKEN_UP,
    FleetRecord,
    Gap,
)

# Shares of a year's catch: that of a fleet known to have fished, and the least whose loss the total shows.
_CERTAIN_GAP_MATTERS, _SHOWS_IN_THE_TOTAL = 0.01, 0.15
# A fleet with no catch in so many first or last years plainly began or ended; a short series needs fewer.
_PLAIN_RUN, _LEAST_PLAIN_RUN = 5, 3
# With fewer trips than this in the years beside it, none at all may be chance.
_FEW_TRIPS = 12


def _tapered(catches: list[float]) -> float:
    """The catch one step beyond the first of these, if the fleet was dwindling toward there."""
    edge, inner = catches[0], mean(catches[1:3] or catches)
    return edge * min(1, edge / inner) if inner else edge


def _years_beyond(edge: int, step: int, years: list[int]) -> int:
    return sum((other - edge) * step > 0 for other in years)


def _is_plain(run: int, share: float, years: list[int]) -> bool:
    """Whether a fleet with this share, and no catch in this run of first or last years, began or ended."""
    return run >= _LEAST_PLAIN_RUN and (share <= LARGE or run >= min(_PLAIN_RUN, len(years) // 4))


def _between(name: str, own: FleetRecord, year: int, ends: list[int], totals: dict[int, float]) -> Gap:
    weight = (year - ends[0]) / (ends[1] - ends[0])
    expected, usual = ((1 - weight) * of[ends[0]] + weight * of[ends[1]] for of in (own.catch, totals))
    if year in own.blank or year in own.effort_alone:
        return Gap(year, name, BLANK, expected, expected)
    return Gap(year, name, ABSENT, expected, min(own.catch[end] for end in ends), usual)


def _beyond(
    name: str, own: FleetRecord, year: int, inward: list[int], years: list[int], totals: dict[int, float]
) -> Gap | None:
    """`inward` has the fleet's years, the nearest first. None is for a fleet that plainly began or ended."""
    edge, least = inward[0], _tapered([own.catch[other] for other in inward[:3]])
    if year in own.effort_alone:
        return Gap(year, name, BLANK, own.catch[edge], own.catch[edge])
    run = _years_beyond(edge, year - edge, years)
    if _is_plain(run, least / (totals[edge] or 1), years):
        return None
    kind = BLANK if year in own.blank and run < _LEAST_PLAIN_RUN else ABSENT
    return Gap(year, name, kind, own.catch[edge], least, totals[edge])


def absences(name: str, own: FleetRecord, years: list[int], totals: dict[int, float]) -> Iterator[Gap]:
    """`years` are those in which the books are split so that they could name this fleet."""
    present = sorted(own.catch)
    is_on_and_off = sum(b - a > 1 for a, b in pairwise(map(years.index, present))) >= ON_AND_OFF
    for year in (year for year in years if year not in own.catch):
        before, after = [y for y in reversed(present) if y < year], [y for y in present if y > year]
        ends = [*before[:1], *after[:1]]
        if before and after:
            gap: Gap | None = _between(name, own, year, ends, totals)
        else:
            gap = _beyond(name, own, year, before or after, years, totals)
        if gap is None:
            continue
        may_be_chance = is_on_and_off or 0 < min(own.trips[end] for end in ends) < _FEW_TRIPS
        is_small = gap.usual_total is not None and gap.least <= LARGE * (gap.least + totals[year])
        yield gap._replace(kind=SMALL) if may_be_chance and is_small else gap
    yield from _blank_trips(own, totals)


def _blank_trips(own: FleetRecord, totals: dict[int, float]) -> Iterator[Gap]:
    counts = {year: count for year, count in own.blank_trips.items() if count and own.trips[year]}
    for year, count in counts.items():
        lacking = count * own.catch[year] / own.trips[year]
        if year in own.effort_alone:
            yield Gap(year, "some trips", BLANK, lacking, lacking)
        else:
            # On landing tickets with a column for each species, a blank is a species that was not landed.
            kind = SMALL if len(counts) > len(own.catch) / 2 else ABSENT
            yield Gap(year, "some trips", kind, lacking, lacking, totals[year] + lacking)


def _as(kind: str, gaps: list[Gap]) -> list[Gap]:
    return [gap._replace(kind=kind) for gap in gaps]


def weighed(gaps: list[Gap], total: float) -> list[Gap]:
    """One year's gaps, judged together, as many small ones can matter."""
    small = [gap for gap in gaps if gap.kind == SMALL]
    certain = [gap for gap in gaps if gap.kind != SMALL and gap.usual_total is None]
    likely = [gap for gap in gaps if gap.kind != SMALL and gap.usual_total is not None]
    lacking = sum(gap.least for gap in certain)
    if lacking <= _CERTAIN_GAP_MATTERS * (lacking + total):
        certain = _as(SMALL, certain)
    lacking = sum(gap.least for gap in likely)
    if lacking <= MATTERS * (lacking + total):
        likely = _as(SMALL, likely)
    elif lacking > _SHOWS_IN_THE_TOTAL * (lacking + total):
        dip = mean(gap.usual_total or 0 for gap in likely) - total
        likely = _as(TAKEN_UP, likely) if dip < LARGE * lacking else likely
    return certain + likely + small


class Edge(NamedTuple):
    """A fleet's first or last `year`, and its catch then. `step` is -1 for the first, and 1 for the last."""

    year: int
    step: int
    name: str
    catch: float


def edges_of(name: str, own: FleetRecord, years: list[int], totals: dict[int, float]) -> Iterator[Edge]:
    """Where a fleet is taken to have begun or ended. Zeros and dashes say so as absent rows do."""
    fished = sorted(year for year, catch in own.catch.items() if catch)
    for inward, step in ((fished, -1), (fished[::-1], 1)) if fished else ():
        edge, least = inward[0], _tapered([own.catch[year] for year in inward[:3]])
        is_plain = _is_plain(_years_beyond(edge, step, years), least / totals[edge], years)
        if edge + step in years and (is_plain or edge + step in own.catch):
            yield Edge(edge, step, name, least)


def steps_in_the_total(edges: list[Edge], totals: dict[int, float]) -> Iterator[Remark]:
    """Fleets that begin or end in one year are judged together. If the rest stop too, it is a closure."""
    for year, step in sorted({edge[:2] for edge in edges}):
        own = sorted((edge for edge in edges if edge[:2] == (year, step)), key=lambda edge: -edge.catch)
        catch, beyond = sum(edge.catch for edge in own), totals[year + step]
        is_step = catch > MOVES_A_RESULT * totals[year] and totals[year] - beyond > catch / 2
        if is_step and beyond > (totals[year] - catch) / 4:
            kind = remarks.FLEET_ENDED if step > 0 else remarks.FLEET_BEGAN
            names, at = (
                first_few([edge.name for edge in own], 3, "; "),
                f"{'ended' if step > 0 else 'began'} {year}",
            )
            yield kind(parts=names, year=year, step=step, share=catch / totals[year], at=at)


def sudden_nils(name: str, own: FleetRecord, totals: dict[int, float]) -> Iterator[Remark]:
    """A 0 or a dash may stand for a figure that never came in. If all fleets stop, it is a closure."""
    found = []
    for run in runs_of(year for year, catch in own.catch.items() if not catch):
        beside = run[0] - 1, run[-1] + 1
        if all(own.catch.get(year, 0) > LARGE * totals.get(year, 0) for year in beside):
            least, usual = (min(of[year] for year in beside) for of in (own.catch, totals))
            found += (
                [run] if all((usual - least) / 4 < totals[year] < usual - least / 2 for year in run) else []
            )
    if len(found) < ON_AND_OFF:
        yield from (remarks.SUDDEN_NIL(part=name, year=year) for run in found for year in run)
