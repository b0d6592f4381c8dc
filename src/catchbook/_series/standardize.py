"""One CPUE series from many gears, regions or trips, and the effort in standard units that it implies."""

from collections import defaultdict
from dataclasses import dataclass, field, replace

import numpy as np

from catchbook._files import Table, rows_of
from catchbook._problems import CannotEstimate
from catchbook._remarks import spans
from catchbook._series.data import CPUE, Index, StockData, column, creep_factor, indices_of
from catchbook._series.ingest import Ingested
from catchbook._settings.stock import StandardizeSettings

Yearly = dict[int, float]


@dataclass
class Standardized:
    data: StockData
    method: str = "none"
    reference_gear: str = ""
    cpue: Table = field(default_factory=list)
    effects: Table = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)


def _summed(rows: Table, *labels: str) -> Table:
    """Catch and effort summed over all but these labels; None where no row has the figure."""
    sums: dict[tuple, dict[str, float]] = defaultdict(dict)
    for row in rows:
        own = sums[tuple(row[label] for label in labels)]
        for measure in ("catch", "effort"):
            if row.get(measure) is not None:
                own[measure] = own.get(measure, 0.0) + row[measure]
    return [
        {"gear": "", "region": ""} | dict(zip(labels, key, strict=True)) | own for key, own in sums.items()
    ]


def _with_catch_and_effort(fishing: Table) -> Table:
    """Where catch is split more finely than effort, or the reverse, both are summed until they meet."""
    if not any(row["gear"] or row["region"] or row.get("trip") for row in fishing if row.get("effort")):
        met = {row["year"] for row in fishing if row.get("catch") is not None and row.get("effort")}
        split = _summed([row for row in fishing if row["year"] not in met], "year")
        fishing = sorted([row for row in fishing if row["year"] in met] + split, key=lambda row: row["year"])
    for labels in (None, ("year", "gear"), ("year", "region"), ("year",)):
        rows = _summed(fishing, *labels) if labels else fishing
        if paired := [row for row in rows if row.get("catch") is not None and row.get("effort")]:
            return paired
    return []


def _ratio_of_sums(rows: Table) -> Yearly:
    return {row["year"]: row["catch"] / row["effort"] for row in _summed(rows, "year") if row["catch"]}


def catch_weighted(rows: Table, reference_gear: str) -> Yearly:
    """Johns, eq. 14: each gear's CPUE over its own mean, averaged with the year's catches as weights."""
    by_gear = _summed(rows, "year", "gear")
    gears = {row["gear"] for row in by_gear}
    means = {g: np.mean([row["catch"] / row["effort"] for row in by_gear if row["gear"] == g]) for g in gears}
    weighted: Yearly = defaultdict(float)
    weights: Yearly = defaultdict(float)
    for row in (row for row in by_gear if row["catch"]):
        weighted[row["year"]] += row["catch"] ** 2 / row["effort"] / means[row["gear"]]
        weights[row["year"]] += row["catch"]
    return {year: weighted[year] / weights[year] * means[reference_gear] for year in weights}


def _method(rows: Table, settings: StandardizeSettings) -> str:
    if settings.standardize != "auto":
        return settings.standardize
    if rows[0].get("trip") is not None:
        return "gamma"
    years_by_gear: dict[str, set[int]] = defaultdict(set)
    for row in rows:
        years_by_gear[row["gear"]].add(row["year"])
    if len(years_by_gear) == 1:
        return "nominal"
    # Johns's means are comparable only between gears that fished in the same years.
    return "catch_weighted" if len({frozenset(years) for years in years_by_gear.values()}) == 1 else "gamma"


def standardize(ingested: Ingested, settings: StandardizeSettings) -> Standardized:
    years, catch = column(ingested.catch, "year").astype(int), column(ingested.catch, "catch")
    indices = [_without_creep(index, settings) for index in indices_of(ingested.indices)]
    rows = [row for row in _with_catch_and_effort(ingested.fishing) if years[0] <= row["year"] <= years[-1]]
    result = Standardized(StockData(years, catch, np.full(len(years), np.nan)))
    cpue: Index | None = None
    if any(row["catch"] for row in rows):
        cpue = _standard_cpue(rows, settings, result)
    elif settings.index_is_cpue and indices:
        given = indices.pop(0)
        # Creep is counted back from the last year, so that effort and its cost are in today's units.
        cpue = replace(given, name=CPUE, values=given.values / creep_factor(given.years, settings.creep)[-1])
        result.method = "given"
    indices = [replace(index, name=f"reported {CPUE}") if index.name == CPUE else index for index in indices]
    effort = result.data.effort
    if cpue:
        inside = cpue.within(years[0], years[-1])
        effort[inside.years - years[0]] = catch[inside.years - years[0]] / inside.values
        indices.insert(0, cpue)
    by_region = _summed(rows, "year", "region") if len({row["gear"] for row in rows}) == 1 else []
    by_region = by_region or _regions_in_standard_units(rows, result)
    regions = by_region if len({row["region"] for row in by_region}) > 1 else []
    if regions and settings.creep:
        last = max(row["year"] for row in regions)
        regions = [
            r | {"effort": r["effort"] * (1 - settings.creep / 100) ** (last - r["year"])} for r in regions
        ]
    result.data = StockData(years, catch, effort, tuple(indices), regions)
    return result


def _without_creep(index: Index, settings: StandardizeSettings) -> Index:
    creep = 0 if index.name in settings.surveys else settings.creep
    return replace(index, values=index.values * creep_factor(index.years, creep))


def _regions_in_standard_units(rows: Table, result: Standardized) -> Table:
    power = {row["level"]: row["power"] for row in result.effects if row["factor"] == "gear"}
    return _summed(
        [row | {"effort": row["effort"] * power.get(row["gear"], 1)} for row in rows], "year", "region"
    )


def _standard_cpue(rows: Table, settings: StandardizeSettings, result: Standardized) -> Index:
    by_gear = _summed(rows, "gear")
    reference = settings.reference_gear or max(by_gear, key=lambda row: (row["catch"], row["gear"]))["gear"]
    nominal, method = _ratio_of_sums(rows), _method(rows, settings)
    steps, cv = {"nominal": nominal}, {}
    if method in ("gamma", "lognormal"):
        from catchbook._series.glm import glm_index

        try:
            fitted = glm_index(rows, method, reference)
            steps, cv, result.effects = steps | fitted.steps, fitted.cv, fitted.effects
            result.remarks += fitted.remarks
        except CannotEstimate as reason:
            method = "catch_weighted" if len(by_gear) > 1 else "nominal"
            result.remarks.append(f"{reason} The {method.replace('_', '-')} CPUE is used instead.")
    if method == "catch_weighted":
        steps["with_gear"] = catch_weighted(rows, reference)
        means = {
            g["gear"]: np.mean([*_ratio_of_sums([r for r in rows if r["gear"] == g["gear"]]).values()] or [0])
            for g in by_gear
        }
        result.effects = [
            {"factor": "gear", "level": g, "power": mean / means[reference]} for g, mean in means.items()
        ]
    if len(by_gear) > 1 and method != "nominal":
        result.reference_gear = reference
        chosen = (
            "" if settings.reference_gear else ", which caught most (set `reference_gear` to choose another)"
        )
        result.remarks.append(
            f"Effort is in units of the gear {reference!r}{chosen}. A cost that names no gear is for that"
            " unit."
        )
    if empty := sorted({row["year"] for row in rows} - set(nominal)):
        result.remarks.append(f"Nothing was caught in {spans(empty)}, so there is no CPUE to fit there.")
    final = list(steps.values())[-1]
    years = np.array(sorted(final))
    creep = creep_factor(years, settings.creep)
    values = np.array([final[year] for year in years]) * creep / creep[-1]
    spread = np.array([cv.get(year, np.nan) for year in years])
    if settings.creep:
        result.remarks.append(
            f"Effort is corrected for a creep of {settings.creep:g}% a year, to units of {years[-1]}."
        )
    columns = {name: [step.get(year) for year in years] for name, step in steps.items()}
    result.method, result.cpue = method, rows_of(year=years, **columns, standardized=values, cv=spread)
    return Index(CPUE, years, values, spread)
