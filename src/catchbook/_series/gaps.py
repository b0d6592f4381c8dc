"""Find the parts of a year's catch that the books lack: a gear, a region, some months or some trips."""

from collections import defaultdict

from catchbook._files import Table
from catchbook._remarks import Remark
from catchbook._series import remarks
from catchbook._series.absent_fleets import (
    Edge,
    classify_gaps,
    edges_of,
    missing_years,
    steps_in_the_total,
    sudden_nils,
)
from catchbook._series.absent_months import incomplete_years, nil_months
from catchbook._series.fleet_record import FleetRecord, Gap


def _name(gear: str, region: str) -> str:
    return ", ".join(map(repr, filter(None, (gear, region)))) or "the unnamed fleet"


def _was_renamed(fleet: FleetRecord, others: list[FleetRecord], step: int) -> bool:
    """Return whether fleets as large begin as this one ends (`step` 1), or end as it begins (-1).

    Then only its name changed.
    """
    edge, facing = (max, min) if step > 0 else (min, max)
    year = edge(fleet.catch)
    successors = sum(other.catch[year + step] for other in others if facing(other.catch) == year + step)
    return successors > fleet.catch[year] / 2


def find_gaps(fishing: Table) -> tuple[list[Gap], list[Remark]]:
    """Return the gaps in years that have some catch, and the doubts about catches that are taken as nil."""
    whole, records = FleetRecord(), defaultdict[tuple[str, str], FleetRecord](FleetRecord)
    for row in fishing:
        records[row["gear"], row["region"]].add(row)
        whole.add(row)
    totals, fleets = dict(whole.catch), {labels: fleet for labels, fleet in records.items() if fleet.catch}
    # A year that is split by region lacks no gear.
    years_by_split: dict[tuple[bool, bool], set[int]] = defaultdict(set)
    for (gear, region), fleet in fleets.items():
        years_by_split[bool(gear), bool(region)] |= fleet.catch.keys() | (fleet.blank & totals.keys())

    by_year: dict[int, list[Gap]] = defaultdict(list)
    edges: list[Edge] = []
    nils: list[Remark] = []
    for (gear, region), fleet in fleets.items():
        years = sorted(years_by_split[bool(gear), bool(region)])
        if years[0] < min(fleet.catch) and _was_renamed(fleet, [*fleets.values()], -1):
            years = [year for year in years if year >= min(fleet.catch)]
        if years[-1] > max(fleet.catch) and _was_renamed(fleet, [*fleets.values()], 1):
            years = [year for year in years if year <= max(fleet.catch)]
        for gap in missing_years(_name(gear, region), fleet, years, totals):
            by_year[gap.year].append(gap)
        edges += edges_of(_name(gear, region), fleet, years, totals)
        nils += sudden_nils(_name(gear, region), fleet, totals)
    gaps = [
        gap for year, year_gaps in sorted(by_year.items()) for gap in classify_gaps(year_gaps, totals[year])
    ]

    whole_stock_gaps = incomplete_years(whole, "", totals)
    for labels, fleet in fleets.items() if len(fleets) > 1 else ():
        lacking = incomplete_years(fleet, _name(*labels), totals)
        gaps += [gap for gap in lacking if gap.year not in {other.year for other in whole_stock_gaps}]
    named = {"": whole} | {_name(*labels): fleet for labels, fleet in fleets.items() if len(fleets) > 1}
    of_months = [remark for name, fleet in named.items() for remark in nil_months(fleet, name, totals)]
    return gaps + whole_stock_gaps, [
        *steps_in_the_total(edges, totals),
        *nils,
        *remarks.first_of_each_year(of_months),
    ]
