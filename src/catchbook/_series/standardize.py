"""Prepare the indices as the models take them, and the effort in standard units that CPUE implies."""

from dataclasses import dataclass, field, replace

import numpy as np

from catchbook._files import Table, rows_of
from catchbook._phrases import say
from catchbook._remarks import Remark, year_ranges
from catchbook._series import remarks
from catchbook._series.cpue import gaps_in_effort, ratio_of_sums, standard_cpue, summed, with_catch_and_effort
from catchbook._series.data import StockData, Yearly, column, indices_of
from catchbook._series.index import CPUE, Index, Unit
from catchbook._series.ingest import Ingested
from catchbook._series.length_samples import lengths_of
from catchbook._series.oddities import check_indices, check_repeats
from catchbook._series.zeros import without_zeros
from catchbook._settings.stock import StandardizeSettings


@dataclass
class Standardized:
    """The data that the models take, and how their CPUE was made.

    `cpue` has a column for each step of the standardisation, and `effects` each level's fishing power.
    """

    data: StockData
    method: str = "none"
    reference_gear: str = ""
    cpue: Table = field(default_factory=list)
    effects: Table = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)


def _name_in_fits(name: str) -> str:
    """Return an index's name in the fits, where "cpue" is kept for the one that effort is measured by."""
    return f"reported {CPUE}" if name == CPUE else name


def standardize(ingested: Ingested, settings: StandardizeSettings) -> Standardized:
    """Return a stock's series as the models take them.

    CPUE comes from the sampled trips if there are any, else from the fleet's catch and effort, else from the
    index that the settings call CPUE. Effort is then total catch / CPUE, at the last year's fishing power.
    """
    years, catch = column(ingested.catch, "year").astype(int), column(ingested.catch, "catch")
    result = Standardized(StockData(years, catch, np.full(len(years), np.nan)))
    result.remarks += check_repeats(say("catch"), years, catch)
    indices = [_prepare_index(index, settings, result) for index in indices_of(ingested.indices)]
    indices = [
        _without_creep(index, 0 if index.name in settings.surveys else settings.creep)
        for index in indices
        if len(index.years)
    ]
    fleet = [row for row in _fleet_rows(ingested, result) if years[0] <= row["year"] <= years[-1]]
    sample = with_catch_and_effort(ingested.samples)
    rows = sample if any(row["catch"] for row in sample) else fleet
    cpue: Index | None = None
    if any(row["catch"] for row in rows):
        cpue = _cpue_from_records(
            rows, fleet if rows is sample else [], ingested.partial_years, settings, result
        )
    elif reported := next(
        (i for i in indices if i.name == settings.cpue_among([index.name for index in indices])), None
    ):
        indices = [index for index in indices if index is not reported]
        cpue = _in_latest_units(replace(reported, name=CPUE), settings.creep)
        result.method = "given"
    biomasses = settings.biomasses_among([index.name for index in indices])
    indices = [
        replace(i, name=_name_in_fits(i.name), unit=Unit.TONNES if i.name in biomasses else Unit.RELATIVE)
        for i in indices
    ]
    effort = result.data.effort
    if cpue:
        # The value that replaces a zero says nothing of the effort.
        inside = cpue.only(~cpue.replaced_zeros()).within(years[0], years[-1])
        effort[inside.years - years[0]] = catch[inside.years - years[0]] / inside.values
        indices.insert(0, replace(cpue, unit=Unit.TONNES_PER_EFFORT))
    regions, discards = _regional_effort(fleet, result, settings.creep), column(ingested.catch, "discards")
    lengths, gear_remarks = lengths_of(ingested.lengths, ingested.fishing)
    result.data = StockData(
        years, catch, effort, tuple(indices), regions, None if np.isnan(discards).all() else discards, lengths
    )
    result.remarks += [*check_indices(result.data), *gear_remarks]
    return result


def _fleet_rows(ingested: Ingested, result: Standardized) -> Table:
    """Return the whole fleet's rows that have both catch and effort, and note any incomplete effort."""
    if gaps := gaps_in_effort(ingested.fishing):
        result.remarks.append(
            remarks.EFFORT_INCOMPLETE(years=year_ranges(gap.year for gap in gaps), parts=gaps[0].what)
        )
    return with_catch_and_effort(ingested.fishing, ingested.partial_years | {gap.year for gap in gaps})


def _prepare_index(index: Index, settings: StandardizeSettings, result: Standardized) -> Index:
    """Return the index with its timing from the settings and its zeros replaced, and add remarks on it."""
    usual = {CPUE: say("CPUE"), "index": say("index")}
    what = usual.get(index.name) or say("index {name!r}", name=index.name)
    result.remarks += check_repeats(what, index.years, index.values)
    if (time := settings.timing_of(index.name)) is not None:
        index = replace(index, timing=np.full(len(index.years), time))
    catch = dict(zip(result.data.years.tolist(), result.data.catch.tolist(), strict=True))
    index, zero_remarks = without_zeros(index, catch, settings.zeros_of(index.name))
    result.remarks += zero_remarks
    return index


def _without_creep(index: Index, creep: float) -> Index:
    return replace(index, values=index.values * index.creep_factor(creep))


def _in_latest_units(cpue: Index, creep: float) -> Index:
    """Rescale CPUE to the fishing power of its last year, so that effort and its cost are today's."""
    return replace(cpue, values=cpue.values / cpue.creep_factor(creep)[~cpue.replaced_zeros()][-1])


def _regional_effort(rows: Table, result: Standardized, creep: float) -> Table:
    """Return catch and effort by year and region, in standard units, if there are several regions."""
    if len({row["region"] for row in rows}) < 2:
        return []
    power = {row["level"]: row["power"] for row in result.effects if row["factor"] == "gear"}
    last, kept = max(row["year"] for row in rows), 1 - creep / 100
    standard = [
        row | {"effort": row["effort"] * power.get(row["gear"], 1) * kept ** (last - row["year"])}
        for row in rows
    ]
    return summed(standard, "year", "region")


def _in_fleet_units(fleet: Table, steps: dict[str, Yearly], result: Standardized) -> dict[str, Yearly]:
    """Scale a sample's CPUE to the fleet's, over the last five years that they share.

    A sample may count effort in another unit than the fleet's books, which the costs go by.
    """
    fleet_cpue, sample_cpue = ratio_of_sums(fleet), list(steps.values())[-1]
    if not (shared := sorted(fleet_cpue.keys() & sample_cpue.keys())[-5:]):
        return steps
    result.remarks.append(remarks.SAMPLE_IN_FLEET_UNITS())
    scale = np.exp(np.mean([np.log(fleet_cpue[year] / sample_cpue[year]) for year in shared]))
    return {name: {year: value * scale for year, value in step.items()} for name, step in steps.items()}


def _cpue_from_records(
    rows: Table, fleet: Table, partial: set[int], settings: StandardizeSettings, result: Standardized
) -> Index:
    """Return the standardised CPUE of `rows`, and record its making in `result`.

    Where `rows` are a sample, `fleet` has the whole fleet's catch and effort.
    """
    cpue = standard_cpue(rows, settings, partial)
    result.method, result.reference_gear, result.effects = cpue.method, cpue.reference_gear, cpue.effects
    result.remarks += cpue.remarks
    steps = _in_fleet_units(fleet, cpue.steps, result)
    final, fished = list(steps.values())[-1], {row["year"] for row in rows}
    if early := [year for year in fished if year < min(final)]:
        result.remarks.append(remarks.NO_CPUE_YET(years=year_ranges(early)))
    years = np.array(sorted(fished - set(early)))
    values = np.array([final.get(year, 0.0) for year in years])
    cv = np.array([cpue.cv.get(year, np.nan) for year in years])
    index = _prepare_index(Index(CPUE, years, values, cv), settings, result)
    if empty := [year for year in index.years.tolist() if year not in final]:
        result.remarks.append(remarks.ZERO_IN_REGRESSIONS(years=year_ranges(empty)))
    index = _in_latest_units(_without_creep(index, settings.creep), settings.creep)
    if settings.creep:
        result.remarks.append(remarks.CREEP(creep=settings.creep, year=max(final)))
    columns = {name: [step.get(year, 0.0) for year in index.years] for name, step in steps.items()}
    result.cpue = rows_of(year=index.years, **columns, standardized=index.values, cv=index.cv)
    return index
