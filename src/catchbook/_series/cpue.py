"""Make one CPUE series from the catch and effort of many gears, regions, months or trips."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from operator import itemgetter

import numpy as np

from catchbook._files import Table
from catchbook._phrases import say
from catchbook._problems import CannotEstimate
from catchbook._remarks import Remark
from catchbook._series import remarks
from catchbook._series.data import Yearly
from catchbook._series.fleet_record import MISSING, Gap
from catchbook._series.gaps import find_gaps
from catchbook._settings.stock import StandardizeSettings


@dataclass
class Cpue:
    """A standardised CPUE series, with how it was made.

    `steps` has the series after each stage, from nominal CPUE to the final index. Years with no catch are
    left out. `effects` has the fishing power of each gear, region, month and vessel.
    """

    method: str
    steps: dict[str, Yearly]
    cv: Yearly = field(default_factory=dict)
    reference_gear: str = ""
    effects: Table = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)


def summed(rows: Table, *labels: str) -> Table:
    """Sum catch and effort over all but these labels. A sum is left out where no row has that figure."""
    sums: dict[tuple, dict[str, float]] = defaultdict(dict)
    for row in rows:
        totals = sums[tuple(row[label] for label in labels)]
        for measure in ("catch", "effort"):
            if row.get(measure) is not None:
                totals[measure] = totals.get(measure, 0.0) + row[measure]
    return [
        {"gear": "", "region": ""} | dict(zip(labels, key, strict=True)) | totals
        for key, totals in sums.items()
    ]


def _paired(rows: Table) -> Table:
    """Return the rows that have both a catch and an effort."""
    return [row for row in rows if row.get("catch") is not None and row.get("effort")]


def _paired_within_years(fishing: Table) -> Table:
    """Sum each fleet's year in which catch and effort are not given for the same months or trips."""
    labels = ("year", "gear", "region")
    fleet_year = itemgetter(*labels)
    paired = set(map(fleet_year, _paired(fishing)))
    unpaired = summed([row for row in fishing if fleet_year(row) not in paired], *labels)
    return [row for row in fishing if fleet_year(row) in paired] + unpaired


def gaps_in_effort(fishing: Table) -> list[Gap]:
    """Return the parts that effort lacks, where it is in separate rows. They would inflate CPUE."""
    if _paired(fishing):
        return []
    gaps, _ = find_gaps([row | {"catch": row["effort"]} for row in fishing if row.get("effort") is not None])
    return [gap for gap in gaps if gap.kind in MISSING]


def with_catch_and_effort(fishing: Table, incomplete: Collection[int] = ()) -> Table:
    """Return rows that each have a catch and an effort, summing whichever is split more finely.

    In the `incomplete` years the sums are not of the same fishing, so only rows that have both count.
    """
    fishing = _paired_within_years(
        [row for row in fishing if row["year"] not in incomplete or _paired([row])]
    )
    if not any(row["gear"] or row["region"] for row in fishing if row.get("effort")):
        paired_years = {row["year"] for row in _paired(fishing)}
        split = summed([row for row in fishing if row["year"] not in paired_years], "year")
        fishing = [row for row in fishing if row["year"] in paired_years] + split
    for labels in (None, ("year", "gear"), ("year", "region"), ("year",)):
        if paired := _paired(summed(fishing, *labels) if labels else fishing):
            return sorted(paired, key=lambda row: row["year"])
    return []


def ratio_of_sums(rows: Table) -> Yearly:
    """Return nominal CPUE, each year's total catch over its total effort, in the years with a catch."""
    return {row["year"]: row["catch"] / row["effort"] for row in summed(rows, "year") if row["catch"]}


def catch_weighted(rows: Table, reference_gear: str) -> Yearly:
    """Return each gear's CPUE over its mean, averaged with the year's catches as weights.

    With catch C and CPUE U of gear g in year t (Johns et al. 2025, eq. 14):

        index(t) = Σ_g C(g, t) U(g, t) / mean U(g)  /  Σ_g C(g, t)

    That is then multiplied by the reference gear's mean CPUE, so that effort is in that gear's unit.
    """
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
    """Return the method that is set, or for `auto` the simplest that suits how the records are split."""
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
    """Add the GLM's steps to `cpue`. If no GLM can be fitted, change its method and add a remark."""
    # Imported here only to spare planning the import of scipy, where no stock needs a GLM.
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
    """Standardise CPUE from rows that each have a catch and an effort.

    In the `partial` years, some rows are missing.
    """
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
