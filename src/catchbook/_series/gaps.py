"""The parts of a year's catch that the books lack: a gear, a region, some months or some trips."""

from collections import defaultdict

from catchbook._files import Table
from catchbook._remarks import Remark
from catchbook._series.absent_fleets import Edge, absences, edges_of, steps_in_the_total, sudden_nils, weighed
from catchbook._series.absent_months import incomplete_years, nil_months
from catchbook._series.fleet_record import FleetRecord, Gap


def _name(gear: str, region: str) -> str:
    return ", ".join(map(repr, filter(None, (gear, region)))) or "the unnamed fleet"


def _is_handed_over(own: FleetRecord, others: list[FleetRecord], step: int) -> bool:
    """Whether fleets as large begin as this one ends (`step` 1), or end as it begins: its name changed."""
    edge, facing = (max, min) if step > 0 else (min, max)
    year = edge(own.catch)
    successors = sum(other.catch[year + step] for other in others if facing(other.catch) == year + step)
    return successors > own.catch[year] / 2


def find_gaps(fishing: Table) -> tuple[list[Gap], list[Remark]]:
    """The gaps in years that have some catch, and doubts about what is taken as nil."""
    whole, records = FleetRecord(), defaultdict[tuple[str, str], FleetRecord](FleetRecord)
    for row in fishing:
        records[row["gear"], row["region"]].add(row)
        whole.add(row)
    totals, fleets = dict(whole.catch), {labels: own for labels, own in records.items() if own.catch}
    # A year that is split by region lacks no gear.
    years_by_split: dict[tuple[bool, bool], set[int]] = defaultdict(set)
    for (gear, region), own in fleets.items():
        years_by_split[bool(gear), bool(region)] |= own.catch.keys() | (own.blank & totals.keys())

    by_year: dict[int, list[Gap]] = defaultdict(list)
    edges: list[Edge] = []
    nils: list[Remark] = []
    for (gear, region), own in fleets.items():
        years = sorted(years_by_split[bool(gear), bool(region)])
        if years[0] < min(own.catch) and _is_handed_over(own, [*fleets.values()], -1):
            years = [year for year in years if year >= min(own.catch)]
        if years[-1] > max(own.catch) and _is_handed_over(own, [*fleets.values()], 1):
            years = [year for year in years if year <= max(own.catch)]
        for gap in absences(_name(gear, region), own, years, totals):
            by_year[gap.year].append(gap)
        edges += edges_of(_name(gear, region), own, years, totals)
        nils += sudden_nils(_name(gear, region), own, totals)
    gaps = [gap for year, found in sorted(by_year.items()) for gap in weighed(found, totals[year])]

    of_all = incomplete_years(whole, "", totals)
    for labels, own in fleets.items() if len(fleets) > 1 else ():
        lacking = incomplete_years(own, _name(*labels), totals)
        gaps += [gap for gap in lacking if gap.year not in {other.year for other in of_all}]
    named = {"": whole} | {_name(*labels): own for labels, own in fleets.items() if len(fleets) > 1}
    found = [remark for name, own in named.items() for remark in nil_months(own, name, totals)]
    months = {remark.figures["year"]: remark for remark in reversed(found)}
    return gaps + of_all, [
        *steps_in_the_total(edges, totals),
        *nils,
        *map(months.__getitem__, sorted(months)),
    ]
