"""Standardise CPUE by a generalised linear model (GLM), whose year effect is the index.

    ln E[CPUE] = year + gear + region + month + vessel

Errors are Gamma, or log-normal. Where some records caught nothing the model has two parts: the one above for
the records with a catch, and a logistic one with the same factors for the chance of a catch. The index is
their product. There are no interactions, but for that of year and region under `region_areas`.

Records that share all their levels share their row of the design, so each such cell is fitted as its mean,
weighted by its count. The coefficients are those of the full fit; the dispersion is taken from the records.
"""

import calendar
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import NamedTuple, Self

import numpy as np
from scipy.special import expit

from catchbook._files import Row, Table
from catchbook._problems import CannotEstimate
from catchbook._remarks import Remark
from catchbook._series import remarks
from catchbook._series.data import Yearly, column
from catchbook._series.effects import Confounded, Effects, fit_effects

FACTORS = ("gear", "region", "month", "vessel")
_IF_CONFOUNDED = {
    "region": remarks.REGIONS_CONFOUNDED,
    "month": remarks.MONTHS_CONFOUNDED,
    "vessel": remarks.VESSELS_LEFT_OUT,
}
# The chance of a catch is averaged over so many quantiles of the other factors' effects.
_QUANTILES = 200
# Records with a smaller CV about the fit are one figure shared out, and say nothing of its error.
_LEAST_SCATTER = 0.01
# Added to each year's counts of records with and without a catch, so that the logit stays finite.
_PSEUDO_COUNT = 0.01


@dataclass
class GlmIndex:
    """The GLM's index, each year's CV, and the fishing power of each level of the other factors.

    `steps` has the index after each factor is added, so that each factor's influence shows.
    """

    steps: dict[str, Yearly] = field(default_factory=dict)
    cv: Yearly = field(default_factory=dict)
    effects: Table = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)


def _season_of(row: Row) -> str:
    """Name a row's month or run of months, so that the names sort in the order of the year."""
    if not row.get("month"):
        return "whole year"
    last = (row["month"] + (row.get("months") or 1) - 2) % 12 + 1
    return " to ".join(
        dict.fromkeys(f"{month:02} {calendar.month_abbr[month]}" for month in (row["month"], last))
    )


@dataclass(frozen=True)
class _Records:
    """Catch and effort records. `codes` number each one's level of each factor; `levels` name the numbers."""

    codes: dict[str, np.ndarray]
    levels: dict[str, np.ndarray]
    catch: np.ndarray
    effort: np.ndarray

    @classmethod
    def of(cls, rows: Table) -> Self:
        labels = {
            name: [row.get(name) or "" for row in rows] for name in ("year", "gear", "region", "vessel")
        }
        seasons = {(row.get("month"), row.get("months")): row for row in rows}
        names = {key: _season_of(row) for key, row in seasons.items()}
        labels["month"] = [names[row.get("month"), row.get("months")] for row in rows]
        levels, codes = {}, {}
        for name, values in labels.items():
            levels[name], codes[name] = np.unique(values, return_inverse=True)
        return cls(codes, levels, column(rows, "catch"), column(rows, "effort"))

    def only(self, chosen: np.ndarray) -> "_Records":
        """Return the chosen records, with the levels that are left numbered anew."""
        levels, codes = {}, {}
        for name, old_codes in self.codes.items():
            kept, codes[name] = np.unique(old_codes[chosen], return_inverse=True)
            levels[name] = self.levels[name][kept]
        return _Records(codes, levels, self.catch[chosen], self.effort[chosen])

    def by_year(self, values: np.ndarray) -> Yearly:
        return dict(zip(self.levels["year"].tolist(), values.tolist(), strict=True))

    def in_levels_with_a_catch(self, factors: list[str]) -> "_Records":
        caught = [np.isin(self.codes[name], self.codes[name][self.catch > 0]) for name in factors]
        return self.only(np.all(caught, axis=0))


class _Part(NamedTuple):
    """One of the model's two parts, fitted. `others` is each record's sum of all effects but the first."""

    effects: Effects
    others: np.ndarray
    dispersion: float

    def variances(self) -> np.ndarray:
        """Return the variance of each year's distance from the mean year, as an index has no fixed scale."""
        count = len(self.effects.by_factor[0])
        centre = np.eye(count) - 1 / count
        return np.diag(centre @ self.effects.covariance[:count, :count] @ centre).clip(0) * self.dispersion


def _fit(records: _Records, factors: list[str], family: str) -> _Part:
    """Fit the chance of a catch (`family` binomial), or else CPUE in the records that have a catch."""
    codes, caught = [records.codes[name] for name in factors], records.catch > 0
    used = np.ones_like(caught) if family == "binomial" else caught
    response = caught * 1.0 if family == "binomial" else (records.catch / records.effort)[caught]
    response = np.log(response) if family == "lognormal" else response
    cell_codes = np.ravel_multi_index([code[used] for code in codes], [code.max() + 1 for code in codes])
    _, firsts, cell, counts = np.unique(
        cell_codes, return_index=True, return_inverse=True, return_counts=True
    )
    means = np.bincount(cell, response) / counts
    if family == "binomial":
        added = max(_PSEUDO_COUNT * len(records.levels[factors[0]]) / len(counts), _PSEUDO_COUNT**2)
        means = (means * counts + added) / (counts + 2 * added)
    of_cells = [code[used][firsts] for code in codes]
    effects = fit_effects(
        of_cells, means, counts, "normal" if family == "lognormal" else family, factors[-1] == "vessel"
    )
    others = sum(
        (effect[code] for effect, code in zip(effects.by_factor[1:], codes[1:], strict=True)),
        np.zeros(len(caught)),
    )
    if family == "binomial":
        return _Part(effects, others, 1.0)
    expected = effects.predicted[cell]
    residuals = response - expected if family == "lognormal" else response / np.exp(expected) - 1
    freedom = len(response) - effects.rank
    return _Part(effects, others, float(residuals @ residuals / freedom) if freedom else np.nan)


class _Prediction(NamedTuple):
    """The CPUE predicted for each level of the first factor, the variance of its log, and the CPUE part."""

    values: np.ndarray
    variances: np.ndarray
    positive: _Part


def _predict_cpue(
    records: _Records, factors: list[str], family: str, reference_effort: np.ndarray
) -> _Prediction:
    """Fit the model, and predict CPUE in each level of the first factor for one mix of fishing.

    `reference_effort` gives that mix, as a weight for each record.
    """
    positive = _fit(records, factors, family)
    bias = np.nan_to_num(positive.dispersion) / 2 if family == "lognormal" else 0
    powers = reference_effort * np.exp(positive.others + bias)
    values = np.exp(positive.effects.by_factor[0]) * powers.sum() / reference_effort.sum()
    variances = positive.variances()
    if not records.catch.all():
        presence = _fit(records, factors, "binomial")
        shares = (np.arange(_QUANTILES) + 0.5) / _QUANTILES
        usual = np.quantile(presence.others, shares, weights=powers, method="inverted_cdf")
        chance = expit(presence.effects.by_factor[0][:, None] + usual).mean(axis=1)
        values, variances = values * chance, variances + (1 - chance) ** 2 * presence.variances()
    return _Prediction(values, variances, positive)


def _reference_effort(records: _Records, reference_gear: str, partial: Collection[int]) -> np.ndarray:
    """Return the effort of the reference gear's records in its last whole year, and 0 for all others.

    The index is scaled to that fishing, so that a unit of effort, and its cost, are today's.
    """
    of_gear = records.levels["gear"][records.codes["gear"]] == reference_gear
    in_whole_years = of_gear & ~np.isin(records.levels["year"][records.codes["year"]], list(partial))
    # Where the gear has no record left, all gears stand in for it.
    chosen = next((mask for mask in (in_whole_years, of_gear) if mask.any()), ~of_gear)
    return records.effort * (chosen & (records.codes["year"] == records.codes["year"][chosen].max()))


def _fishing_powers(records: _Records, factors: list[str], part: _Part, reference_gear: str) -> Table:
    """Return each level's fishing power, against the reference gear or the level that caught most."""
    rows, start = [], len(part.effects.by_factor[0])
    for name, log_powers in zip(factors[1:], part.effects.by_factor[1:], strict=True):
        levels = records.levels[name].tolist()
        is_gear = name == "gear" and reference_gear in levels
        caught_most = np.bincount(records.codes[name], records.catch).argmax()
        base = levels.index(reference_gear) if is_gear else caught_most
        block = slice(start, start + len(log_powers))
        covariance = part.effects.covariance[block, block] * part.dispersion
        for i, level in enumerate(levels):
            row = {"factor": name, "level": level.lstrip("0123456789 ") if name == "month" else level}
            row["power"] = float(np.exp(log_powers[i] - log_powers[base]))
            if i != base and len(covariance):
                variance = covariance[i, i] + covariance[base, base] - 2 * covariance[i, base]
                row["cv"] = float(np.sqrt(abs(variance)))
            rows.append(row)
        start += len(log_powers)
    return rows


def _by_area(
    records: _Records,
    factors: list[str],
    family: str,
    reference_effort: np.ndarray,
    whole: _Prediction,
    areas: dict[str, float],
) -> tuple[np.ndarray, Remark | None]:
    """Return the index in which each year and region has an effect, and regions are weighted by area.

    A region with no effort in a year follows the others. The last year keeps the level of `whole`, the index
    with one trend for all regions.
    """
    regions = records.levels["region"]
    cell_codes = records.codes["year"] * len(regions) + records.codes["region"]
    names = np.arange(len(whole.values) * len(regions))
    cells = _Records(
        records.codes | {"cell": cell_codes}, records.levels | {"cell": names}, records.catch, records.effort
    )
    is_caught = np.isin(cell_codes, cell_codes[records.catch > 0])
    cells = cells.only(is_caught)
    by_cell = _predict_cpue(
        cells,
        ["cell", *(name for name in factors[1:] if name != "region")],
        family,
        reference_effort[is_caught],
    )
    density = np.outer(
        whole.values, np.exp(whole.positive.effects.by_factor[factors.index("region")])
    ).ravel()
    fished = cells.levels["cell"]
    density *= np.exp(np.mean(np.log(by_cell.values / density[fished])))
    # A cell with effort but no catch has no fish. One with no effort keeps the common trend.
    density[cell_codes] = 0
    density[fished] = by_cell.values
    values = density.reshape(-1, len(regions)) @ np.array([areas[name] for name in regions])
    lacking = len(density) - len(fished)
    remark = remarks.CELLS_FILLED(count=lacking, total=len(density)) if lacking else None
    return values * whole.values[-1] / values[-1], remark


def glm_index(
    rows: Table,
    family: str,
    reference_gear: str,
    areas: dict[str, float] | None = None,
    partial: Collection[int] = (),
) -> GlmIndex:
    """Fit the GLM to rows of catch and effort, adding one factor at a time.

    A factor that cannot be separated from the years is left out, with a remark; if it is the gear,
    `Confounded` is raised. `partial` are the years whose records are incomplete.
    """
    everything, result = _Records.of(rows), GlmIndex()
    factors, fitted = ["year"], None
    varying = [
        name for name in FACTORS if len(set(everything.codes[name][everything.catch > 0].tolist())) > 1
    ]
    for name in varying:
        tried = [*factors, name]
        usable = everything.in_levels_with_a_catch(tried)
        try:
            fitted = _predict_cpue(usable, tried, family, _reference_effort(usable, reference_gear, partial))
        except Confounded:
            if name == "gear":
                raise
            has_whole_years = name == "month" and not all(row.get("month") for row in rows)
            result.remarks.append(remarks.SOME_YEARS_WHOLE() if has_whole_years else _IF_CONFOUNDED[name]())
            continue
        factors, records = tried, usable
        result.steps[f"with_{name}"] = records.by_year(fitted.values)
    if fitted is None:
        records = everything.in_levels_with_a_catch(factors)
        fitted = _predict_cpue(records, factors, family, _reference_effort(records, reference_gear, partial))
        result.steps["with_year"] = records.by_year(fitted.values)
    if areas and "region" in factors:
        try:
            values, remark = _by_area(
                records, factors, family, _reference_effort(records, reference_gear, partial), fitted, areas
            )
            result.steps["by_area"] = records.by_year(values)
            result.remarks += [remark] if remark else []
        except CannotEstimate:
            result.remarks.append(remarks.NO_AREAS())
    if fitted.positive.dispersion > _LEAST_SCATTER**2:
        result.cv = records.by_year(np.sqrt(np.expm1(fitted.variances.clip(max=10))))
    result.effects = _fishing_powers(records, factors, fitted.positive, reference_gear)
    if not records.catch.all():
        result.remarks.append(remarks.TWO_PARTS(share=float(np.mean(records.catch == 0))))
    return result
