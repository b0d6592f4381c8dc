"""One CPUE series from many gears, regions, months or trips."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field

import numpy as np

from catchbook._files import Table
from catchbook._phrases import say
from catchbook._problems import CannotEstimate
from catchbook._remarks import Remark
from catchbook._series import remarks
from catchbook._series.fleet_record import MISSING, Gap
from catchbook._series.gaps import find_gaps
from catchbook._settings.stock import StandardizeSettings

Yearly = dict[int, float]


@dataclass
class Cpue:
    """`steps` has the series after each stage of its making, from nominal on. They hold no zero."""

    method: str
    steps: dict[str, Yearly]
    cv: Yearly = field(default_factory=dict)
    reference_gear: str = ""
    effects: Table = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)


def summed(rows: Table, *labels: str) -> Table:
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


def _paired(rows: Table) -> Table:
    return [row for row in rows if row.get("catch") is not None and row.get("effort")]


def _met_in_time(fishing: Table) -> Table:
    """A fleet's year is summed where its catch and its effort are not for the same months or trips."""
    places = ("year", "gear", "region")
    met = {(row["year"], row["gear"], row["region"]) for row in _paired(fishing)}
    is_met = [(row["year"], row["gear"], row["region"]) in met for row in fishing]
    apart = summed([row for row, own in zip(fishing, is_met, strict=True) if not own], *places)
    return [row for row, own in zip(fishing, is_met, strict=True) if own] + apart


def gaps_in_effort(fishing: Table) -> list[Gap]:
    """Where effort is in rows of its own, a part that it lacks would raise that year's CPUE."""
    if _paired(fishing):
        return []
    gaps, _ = find_gaps([row | {"catch": row["effort"]} for row in fishing if row.get("effort") is not None])
    return [gap for gap in gaps if gap.kind in MISSING]


def with_catch_and_effort(fishing: Table, incomplete: Collection[int] = ()) -> Table:
    """Where catch is split more finely than effort, or the reverse, both are summed until they meet.

    In the `incomplete` years the sums are not of the same fishing, so only rows that have both count.
    """
    fishing = _met_in_time([row for row in fishing if row["year"] not in incomplete or _paired([row])])
    if not any(row["gear"] or row["region"] for row in fishing if row.get("effort")):
        met = {row["year"] for row in _paired(fishing)}
        split = summed([row for row in fishing if row["year"] not in met], "year")
        fishing = [row for row in fishing if row["year"] in met] + split
    for labels in (None, ("year", "gear"), ("year", "region"), ("year",)):
        if paired := _paired(summed(fishing, *labels) if labels else fishing):
            return sorted(paired, key=lambda row: row["year"])
    return []


def ratio_of_sums(rows: Table) -> Yearly:
    return {row["year"]: row["catch"] / row["effort"] for row in summed(rows, "year") if row["catch"]}


def catch_weighted(rows: Table, reference_gear: str) -> Yearly:
    """Johns, eq. 14: each gear's CPUE over its own mean, averaged with the year's catches as weights."""
    by_gear = summed(rows, "year", "gear")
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
    is_split = any(len({row.get(label) or "" for row in rows}) > 1 for label in ("region", "month"))
    if is_split or any(row.get("trip") for row in rows):
        return "gamma"
    years_by_gear: dict[str, set[int]] = defaultdict(set)
    for row in rows:
        years_by_gear[row["gear"]].add(row["year"])
    if len(years_by_gear) == 1:
        return "nominal"
    # Johns's means are comparable only between gears that fished in the same years.
    return "catch_weighted" if len({frozenset(years) for years in years_by_gear.values()}) == 1 else "gamma"


def _add_glm(
    cpue: Cpue, rows: Table, reference: str, settings: StandardizeSettings, partial: Collection[int]
) -> None:
    from catchbook._series.effects import Confounded
    from catchbook._series.glm import glm_index

    try:
        fitted = glm_index(rows, cpue.method, reference, settings.region_areas, partial)
    except CannotEstimate as reason:
        cpue.method = "catch_weighted" if len({row["gear"] for row in rows}) > 1 else "nominal"
        if isinstance(reason, Confounded):
            cpue.remarks.append(remarks.GEARS_CONFOUNDED())
        else:
            instead = say("nominal CPUE") if cpue.method == "nominal" else say("catch-weighted CPUE")
            cpue.remarks.append(remarks.NO_GLM(reason=str(reason), cpue=instead))
        return
    cpue.steps, cpue.cv, cpue.effects = cpue.steps | fitted.steps, fitted.cv, fitted.effects
    cpue.remarks += fitted.remarks


def standard_cpue(rows: Table, settings: StandardizeSettings, partial: Collection[int]) -> Cpue:
    """Each row has a catch and an effort. In the `partial` years, some rows are missing."""
    by_gear = summed(rows, "gear")
    gears = [row["gear"] for row in by_gear]
    reference = settings.reference_gear or max(by_gear, key=lambda row: (row["catch"], row["gear"]))["gear"]
    cpue = Cpue(_method(rows, settings), {"nominal": ratio_of_sums(rows)})
    if cpue.method in ("gamma", "lognormal"):
        _add_glm(cpue, rows, reference, settings, partial)
    if cpue.method == "catch_weighted":
        cpue.steps["with_gear"] = catch_weighted(rows, reference)
        means = {
            gear: np.mean([*ratio_of_sums([r for r in rows if r["gear"] == gear]).values()] or [0])
            for gear in gears
        }
        cpue.effects = [
            {"factor": "gear", "level": g, "power": mean / means[reference]} for g, mean in means.items()
        ]
    if len(gears) > 1 and cpue.method != "nominal":
        cpue.reference_gear = reference
        why = (
            "" if settings.reference_gear else ", which caught most (set `reference_gear` to choose another)"
        )
        cpue.remarks.append(remarks.REFERENCE_GEAR(gear=reference, why=why))
    return cpue
