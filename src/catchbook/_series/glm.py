"""CPUE as the effects of year, gear, region, month and vessel. The year effect is the index.

Records that share all their levels share their row of the design, so each such cell is fitted as its mean,
weighted by its count. The coefficients are those of the full fit; the dispersion is taken from the records.
Where some records caught nothing, a second model gives the chance of a catch.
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
from catchbook._series.cpue import Yearly
from catchbook._series.effects import Confounded, Effects, fit_effects

FACTORS = ("gear", "region", "month", "vessel")
_IF_CONFOUNDED = {
    "region": remarks.REGIONS_CONFOUNDED,
    "month": remarks.MONTHS_CONFOUNDED,
    "vessel": remarks.VESSELS_LEFT_OUT,
}
_MOST_KINDS_OF_RECORD = 200
_LEAST_SCATTER = 0.01
# Of each outcome in each year, so that the logit stays finite where no trip came back empty.
_SLIVER = 0.01


@dataclass
class GlmIndex:
    """`steps` has the index after each factor is added, so that each factor's influence shows."""

    steps: dict[str, Yearly] = field(default_factory=dict)
    cv: Yearly = field(default_factory=dict)
    effects: Table = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)


def season_of(row: Row) -> str:
    if not row.get("month"):
        return "whole year"
    last = (row["month"] + (row.get("months") or 1) - 2) % 12 + 1
    return " to ".join(
        dict.fromkeys(f"{month:02} {calendar.month_abbr[month]}" for month in (row["month"], last))
    )


@dataclass(frozen=True)
class _Records:
    """`codes` number each record's level of each factor, and `levels` name those numbers."""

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
        names = {key: season_of(row) for key, row in seasons.items()}
        labels["month"] = [names[row.get("month"), row.get("months")] for row in rows]
        coded = {name: np.unique(own, return_inverse=True) for name, own in labels.items()}
        catch, effort = (np.array([row[name] for row in rows], float) for name in ("catch", "effort"))
        return cls(
            {name: own[1] for name, own in coded.items()},
            {name: own[0] for name, own in coded.items()},
            catch,
            effort,
        )

    def only(self, chosen: np.ndarray) -> "_Records":
        coded = {name: np.unique(own[chosen], return_inverse=True) for name, own in self.codes.items()}
        levels = {name: self.levels[name][kept] for name, (kept, _) in coded.items()}
        return _Records(
            {name: own[1] for name, own in coded.items()}, levels, self.catch[chosen], self.effort[chosen]
        )

    def in_levels_with_a_catch(self, factors: list[str]) -> "_Records":
        caught = [np.isin(self.codes[name], self.codes[name][self.catch > 0]) for name in factors]
        return self.only(np.all(caught, axis=0))


class _Part(NamedTuple):
    """One fitted model, with each record's effects of all factors but the first."""

    effects: Effects
    others: np.ndarray
    dispersion: float

    def variances(self) -> np.ndarray:
        """A year's is that of its distance from the mean year, as an index has no scale of its own."""
        count = len(self.effects.by_factor[0])
        centre = np.eye(count) - 1 / count
        return np.diag(centre @ self.effects.covariance[:count, :count] @ centre).clip(0) * self.dispersion


def _fit(records: _Records, factors: list[str], family: str) -> _Part:
    """A model of the chance of a catch, or of CPUE in the records that have one."""
    codes, caught = [records.codes[name] for name in factors], records.catch > 0
    used = np.ones_like(caught) if family == "binomial" else caught
    response = caught * 1.0 if family == "binomial" else (records.catch / records.effort)[caught]
    response = np.log(response) if family == "lognormal" else response
    joined = np.ravel_multi_index([own[used] for own in codes], [own.max() + 1 for own in codes])
    _, firsts, cell, counts = np.unique(joined, return_index=True, return_inverse=True, return_counts=True)
    means = np.bincount(cell, response) / counts
    if family == "binomial":
        sliver = max(_SLIVER * len(records.levels[factors[0]]) / len(counts), _SLIVER**2)
        means = (means * counts + sliver) / (counts + 2 * sliver)
    of_cells = [own[used][firsts] for own in codes]
    effects = fit_effects(
        of_cells, means, counts, "normal" if family == "lognormal" else family, factors[-1] == "vessel"
    )
    others = sum(
        (own[code] for own, code in zip(effects.by_factor[1:], codes[1:], strict=True)), np.zeros(len(caught))
    )
    if family == "binomial":
        return _Part(effects, others, 1.0)
    expected = effects.predicted[cell]
    residuals = response - expected if family == "lognormal" else response / np.exp(expected) - 1
    freedom = len(response) - effects.rank
    return _Part(effects, others, float(residuals @ residuals / freedom) if freedom else np.nan)


class _Index(NamedTuple):
    values: np.ndarray
    variances: np.ndarray
    positive: _Part


def _index(records: _Records, factors: list[str], family: str, unit: np.ndarray) -> _Index:
    """What the effort of `unit`, a weight for each record, would catch in each level of the first factor."""
    positive = _fit(records, factors, family)
    bias = np.nan_to_num(positive.dispersion) / 2 if family == "lognormal" else 0
    powers = unit * np.exp(positive.others + bias)
    values, variances = (
        np.exp(positive.effects.by_factor[0]) * powers.sum() / unit.sum(),
        positive.variances(),
    )
    if not records.catch.all():
        presence = _fit(records, factors, "binomial")
        shares = (np.arange(_MOST_KINDS_OF_RECORD) + 0.5) / _MOST_KINDS_OF_RECORD
        usual = np.quantile(presence.others, shares, weights=powers, method="inverted_cdf")
        chance = expit(presence.effects.by_factor[0][:, None] + usual).mean(axis=1)
        values, variances = values * chance, variances + (1 - chance) ** 2 * presence.variances()
    return _Index(values, variances, positive)


def _unit_of_effort(records: _Records, reference_gear: str, partial: Collection[int]) -> np.ndarray:
    """The reference gear as it fished in its last whole year, so that effort and its cost are today's."""
    own = records.levels["gear"][records.codes["gear"]] == reference_gear
    whole = own & ~np.isin(records.levels["year"][records.codes["year"]], list(partial))
    own = next((chosen for chosen in (whole, own) if chosen.any()), ~own)
    return records.effort * (own & (records.codes["year"] == records.codes["year"][own].max()))


def _effects(records: _Records, factors: list[str], part: _Part, reference_gear: str) -> Table:
    """Each level's power, against the reference gear or the level that caught most."""
    rows, start = [], len(part.effects.by_factor[0])
    for name, own in zip(factors[1:], part.effects.by_factor[1:], strict=True):
        levels = records.levels[name].tolist()
        is_gear = name == "gear" and reference_gear in levels
        base = (
            levels.index(reference_gear)
            if is_gear
            else np.bincount(records.codes[name], records.catch).argmax()
        )
        covariance = (
            part.effects.covariance[start : start + len(own), start : start + len(own)] * part.dispersion
        )
        for i, level in enumerate(levels):
            row = {"factor": name, "level": level.lstrip("0123456789 ") if name == "month" else level}
            row["power"] = float(np.exp(own[i] - own[base]))
            if i != base and len(covariance):
                row["cv"] = float(
                    np.sqrt(abs(covariance[i, i] + covariance[base, base] - 2 * covariance[i, base]))
                )
            rows.append(row)
        start += len(own)
    return rows


def _by_area(
    records: _Records,
    factors: list[str],
    family: str,
    unit: np.ndarray,
    whole: _Index,
    areas: dict[str, float],
) -> tuple[np.ndarray, Remark | None]:
    """Each region gets its own trend, and counts by its area. The level stays that of the whole."""
    regions = records.levels["region"]
    paired = records.codes["year"] * len(regions) + records.codes["region"]
    names = np.arange(len(whole.values) * len(regions))
    cells = _Records(
        records.codes | {"cell": paired}, records.levels | {"cell": names}, records.catch, records.effort
    )
    is_caught = np.isin(paired, paired[records.catch > 0])
    cells = cells.only(is_caught)
    own = _index(
        cells, ["cell", *(name for name in factors[1:] if name != "region")], family, unit[is_caught]
    )
    density = np.outer(
        whole.values, np.exp(whole.positive.effects.by_factor[factors.index("region")])
    ).ravel()
    fished = cells.levels["cell"]
    density *= np.exp(np.mean(np.log(own.values / density[fished])))
    density[paired], density[fished] = 0, own.values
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
    """Raises Confounded where the gears cannot be told from the years. Any other such factor is left out.

    `partial` are the years whose records are incomplete.
    """
    everything, result = _Records.of(rows), GlmIndex()
    factors, fitted = ["year"], None
    varying = [
        name for name in FACTORS if len(set(everything.codes[name][everything.catch > 0].tolist())) > 1
    ]
    for name in varying:
        tried = [*factors, name]
        own = everything.in_levels_with_a_catch(tried)
        try:
            fitted = _index(own, tried, family, _unit_of_effort(own, reference_gear, partial))
        except Confounded:
            if name == "gear":
                raise
            has_whole_years = name == "month" and not all(row.get("month") for row in rows)
            result.remarks.append(remarks.SOME_YEARS_WHOLE() if has_whole_years else _IF_CONFOUNDED[name]())
            continue
        factors, records = tried, own
        result.steps[f"with_{name}"] = dict(
            zip(own.levels["year"].tolist(), fitted.values.tolist(), strict=True)
        )
    if fitted is None:
        records = everything.in_levels_with_a_catch(factors)
        fitted = _index(records, factors, family, _unit_of_effort(records, reference_gear, partial))
        result.steps["with_year"] = dict(
            zip(records.levels["year"].tolist(), fitted.values.tolist(), strict=True)
        )
    years = records.levels["year"].tolist()
    if areas and "region" in factors:
        try:
            values, remark = _by_area(
                records, factors, family, _unit_of_effort(records, reference_gear, partial), fitted, areas
            )
            result.steps["by_area"] = dict(zip(years, values.tolist(), strict=True))
            result.remarks += [remark] if remark else []
        except CannotEstimate:
            result.remarks.append(remarks.NO_AREAS())
    # Records that agree so closely are one figure shared out, and say nothing of its error.
    if fitted.positive.dispersion > _LEAST_SCATTER**2:
        result.cv = dict(zip(years, np.sqrt(np.expm1(fitted.variances.clip(max=10))).tolist(), strict=True))
    result.effects = _effects(records, factors, fitted.positive, reference_gear)
    if not records.catch.all():
        result.remarks.append(remarks.TWO_PARTS(share=float(np.mean(records.catch == 0))))
    return result
