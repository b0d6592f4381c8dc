"""The indices as the models take them, and the effort in standard units that CPUE implies."""

from dataclasses import dataclass, field, replace

import numpy as np

from catchbook._files import Table, rows_of
from catchbook._phrases import say
from catchbook._remarks import Remark, year_ranges
from catchbook._series import remarks
from catchbook._series.cpue import (
    Yearly,
    gaps_in_effort,
    ratio_of_sums,
    standard_cpue,
    summed,
    with_catch_and_effort,
)
from catchbook._series.data import StockData, column, creep_factor, indices_of
from catchbook._series.index import CPUE, Index, Unit
from catchbook._series.ingest import Ingested
from catchbook._series.length_samples import lengths_of
from catchbook._series.oddities import on_indices, on_repeats
from catchbook._series.zeros import without_zeros
from catchbook._settings.stock import StandardizeSettings


@dataclass
class Standardized:
    data: StockData
    method: str = "none"
    reference_gear: str = ""
    cpue: Table = field(default_factory=list)
    effects: Table = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)


def name_in_fits(name: str) -> str:
    """The name CPUE is kept for the index that effort is measured by."""
    return f"reported {CPUE}" if name == CPUE else name


def standardize(ingested: Ingested, settings: StandardizeSettings) -> Standardized:
    years, catch = column(ingested.catch, "year").astype(int), column(ingested.catch, "catch")
    result = Standardized(StockData(years, catch, np.full(len(years), np.nan)))
    result.remarks += on_repeats(say("catch"), years, catch)
    indices = [_prepared(index, settings, result) for index in indices_of(ingested.indices)]
    indices = [_without_creep(index, settings) for index in indices if len(index.years)]
    fleet = [row for row in _fleet(ingested, result) if years[0] <= row["year"] <= years[-1]]
    sample = with_catch_and_effort(ingested.samples)
    rows = sample if any(row["catch"] for row in sample) else fleet
    cpue: Index | None = None
    if any(row["catch"] for row in rows):
        cpue = _from_records(rows, fleet if rows is sample else [], ingested.partial_years, settings, result)
    elif given := next(
        (i for i in indices if i.name == settings.cpue_among([index.name for index in indices])), None
    ):
        indices = [index for index in indices if index is not given]
        cpue = _in_latest_units(replace(given, name=CPUE), settings.creep)
        result.method = "given"
    biomasses = settings.biomasses_among([index.name for index in indices])
    indices = [
        replace(i, name=name_in_fits(i.name), unit=Unit.TONNES if i.name in biomasses else Unit.RELATIVE)
        for i in indices
    ]
    effort = result.data.effort
    if cpue:
        # A stand-in for a zero tells nothing of the effort.
        inside = cpue.only(~cpue.replaced_zeros()).within(years[0], years[-1])
        effort[inside.years - years[0]] = catch[inside.years - years[0]] / inside.values
        indices.insert(0, replace(cpue, unit=Unit.TONNES_PER_EFFORT))
    regions, discards = _regions(fleet, result, settings.creep), column(ingested.catch, "discards")
    lengths, on_gears = lengths_of(ingested.lengths, ingested.fishing)
    result.data = StockData(
        years, catch, effort, tuple(indices), regions, None if np.isnan(discards).all() else discards, lengths
    )
    result.remarks += [*on_indices(result.data), *on_gears]
    return result


def _fleet(ingested: Ingested, result: Standardized) -> Table:
    if gaps := gaps_in_effort(ingested.fishing):
        result.remarks.append(
            remarks.EFFORT_INCOMPLETE(years=year_ranges(gap.year for gap in gaps), parts=gaps[0].what)
        )
    return with_catch_and_effort(ingested.fishing, ingested.partial_years | {gap.year for gap in gaps})


def _prepared(index: Index, settings: StandardizeSettings, result: Standardized) -> Index:
    """With its time of year as the settings have it, and without zeros."""
    usual = {CPUE: say("CPUE"), "index": say("index")}
    what = usual.get(index.name) or say("index {name!r}", name=index.name)
    result.remarks += on_repeats(what, index.years, index.values)
    if (time := settings.timing_of(index.name)) is not None:
        index = replace(index, timing=np.full(len(index.years), time))
    catch = dict(zip(result.data.years.tolist(), result.data.catch.tolist(), strict=True))
    index, found = without_zeros(index, catch, settings.zeros_of(index.name))
    result.remarks += found
    return index


def _without_creep(index: Index, settings: StandardizeSettings) -> Index:
    creep = 0 if index.name in settings.surveys else settings.creep
    return replace(index, values=index.values * creep_factor(index.years, creep))


def _in_latest_units(cpue: Index, creep: float) -> Index:
    """Creep is counted back from the last year with effort, so that effort and its cost are today's."""
    return replace(cpue, values=cpue.values / creep_factor(cpue.years, creep)[~cpue.replaced_zeros()][-1])


def _regions(rows: Table, result: Standardized, creep: float) -> Table:
    """Catch and effort by year and region, in standard units."""
    if len({row["region"] for row in rows}) < 2:
        return []
    power = {row["level"]: row["power"] for row in result.effects if row["factor"] == "gear"}
    last, kept = max(row["year"] for row in rows), 1 - creep / 100
    standard = [
        row | {"effort": row["effort"] * power.get(row["gear"], 1) * kept ** (last - row["year"])}
        for row in rows
    ]
    return summed(standard, "year", "region")


def _in_units_of(fleet: Table, steps: dict[str, Yearly], result: Standardized) -> dict[str, Yearly]:
    """A sample may count effort in another unit than the fleet's books, which its costs go by."""
    theirs, ours = ratio_of_sums(fleet), list(steps.values())[-1]
    if not (shared := sorted(theirs.keys() & ours.keys())[-5:]):
        return steps
    result.remarks.append(remarks.SAMPLE_IN_FLEET_UNITS())
    scale = np.exp(np.mean([np.log(theirs[year] / ours[year]) for year in shared]))
    return {name: {year: value * scale for year, value in own.items()} for name, own in steps.items()}


def _from_records(
    rows: Table, fleet: Table, partial: set[int], settings: StandardizeSettings, result: Standardized
) -> Index:
    """`fleet` has the whole fleet's catch and effort, where `rows` are a sample."""
    cpue = standard_cpue(rows, settings, partial)
    result.method, result.reference_gear, result.effects = cpue.method, cpue.reference_gear, cpue.effects
    result.remarks += cpue.remarks
    steps = _in_units_of(fleet, cpue.steps, result)
    final, fished = list(steps.values())[-1], {row["year"] for row in rows}
    if early := [year for year in fished if year < min(final)]:
        result.remarks.append(remarks.NO_CPUE_YET(years=year_ranges(early)))
    years = np.array(sorted(fished - set(early)))
    values, cv = (
        np.array([own.get(year, lacking) for year in years])
        for own, lacking in ((final, 0.0), (cpue.cv, np.nan))
    )
    index = _prepared(Index(CPUE, years, values, cv), settings, result)
    if empty := [year for year in index.years.tolist() if year not in final]:
        result.remarks.append(remarks.ZERO_IN_REGRESSIONS(years=year_ranges(empty)))
    index = _in_latest_units(
        replace(index, values=index.values * creep_factor(index.years, settings.creep)), settings.creep
    )
    if settings.creep:
        result.remarks.append(remarks.CREEP(creep=settings.creep, year=max(final)))
    columns = {name: [step.get(year, 0.0) for year in index.years] for name, step in steps.items()}
    result.cpue = rows_of(year=index.years, **columns, standardized=index.values, cv=index.cv)
    return index
