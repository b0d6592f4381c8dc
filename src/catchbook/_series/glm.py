"""CPUE as year, gear and region effects. The year effect is the index.

Records of one year, gear and region share their row of the design, so each such cell is fitted as its mean
with its count as the weight. The coefficients are those of the full fit, at a cost that does not grow with
the number of trips; the dispersion is then taken from the single records.
"""

import warnings
from typing import NamedTuple

import numpy as np
import pandas as pd
from statsmodels.genmod import families
from statsmodels.genmod.generalized_linear_model import GLM
from statsmodels.tools.sm_exceptions import PerfectSeparationWarning

from catchbook._files import Table
from catchbook._problems import CannotEstimate

_FACTORS = ["year", "gear", "region"]


class GlmIndex(NamedTuple):
    """`steps` has the index after each factor is added, so that each factor's influence shows."""

    steps: dict[str, dict[int, float]]
    cv: dict[int, float]
    effects: Table
    remarks: list[str]


class _Part(NamedTuple):
    """Coefficients and variances on the link's scale, by (factor, level)."""

    coefficients: pd.Series
    variances: pd.Series
    log_bias: float = 0.0


def _design(cells: pd.DataFrame, factors: list[str], reference: dict[str, str]) -> pd.DataFrame:
    columns = {
        (factor, level): cells[factor] == level
        for factor in factors
        for level in sorted(cells[factor].unique())
        if factor == "year" or level != reference[factor]
    }
    design = pd.DataFrame(columns, dtype=float)
    if np.linalg.matrix_rank(design.to_numpy()) < design.shape[1]:
        raise CannotEstimate(
            "No GLM can tell the years from the gears or regions: some never fished in the same year, so"
            " no index can show how the stock changed between their periods."
        )
    return design


def _variances(design: pd.DataFrame, covariance: np.ndarray) -> pd.Series:
    """A year's variance is that of its distance from the mean year, as an index has no scale of its own."""
    years = sum(factor == "year" for factor, _ in design.columns)
    centre = np.eye(len(covariance))
    centre[:years, :years] -= 1 / years
    return pd.Series(np.diag(centre @ covariance @ centre.T), design.columns)


def _positive_part(
    records: pd.DataFrame, factors: list[str], reference: dict[str, str], family: str
) -> _Part:
    response = np.log(records["cpue"]) if family == "lognormal" else records["cpue"]
    grouped = response.groupby([records[factor] for factor in _FACTORS])
    cells = grouped.agg(["mean", "count"]).reset_index()
    design = _design(cells, factors, reference)
    if (freedom := len(records) - design.shape[1]) < 1:
        raise CannotEstimate("A GLM needs more records than it has effects.")
    errors = families.Gaussian() if family == "lognormal" else families.Gamma(families.links.Log())
    model = GLM(cells["mean"].to_numpy(), design.to_numpy(), errors, var_weights=cells["count"].to_numpy())
    fitted = model.fit(scale=1.0)
    expected = fitted.mu[grouped.ngroup().to_numpy()]
    residuals = response - expected if family == "lognormal" else response / expected - 1
    dispersion = float((residuals**2).sum() / freedom)
    variances = _variances(design, fitted.cov_params() * dispersion)
    return _Part(
        pd.Series(fitted.params, design.columns), variances, dispersion / 2 * (family == "lognormal")
    )


def _presence_part(records: pd.DataFrame, factors: list[str], reference: dict[str, str]) -> _Part:
    cells = (records["cpue"] > 0).groupby([records[f] for f in _FACTORS]).agg(["sum", "count"]).reset_index()
    design = _design(cells, factors, reference)
    # A sliver of each outcome keeps the logit finite in a year with no empty trips.
    outcomes = np.column_stack([cells["sum"], cells["count"] - cells["sum"]]) + 0.01
    fitted = GLM(outcomes, design.to_numpy(), families.Binomial()).fit()
    return _Part(pd.Series(fitted.params, design.columns), _variances(design, fitted.cov_params()))


def glm_index(rows: Table, family: str, reference_gear: str) -> GlmIndex:
    records = pd.DataFrame({name: [row[name] for row in rows] for name in (*_FACTORS, "catch", "effort")})
    records["cpue"] = records["catch"] / records["effort"]
    positive = records[records["cpue"] > 0]
    for factor in _FACTORS:
        records = records[records[factor].isin(positive[factor].unique())]
    own = positive[positive["gear"] == reference_gear]
    reference = {"gear": reference_gear, "region": own.groupby("region")["catch"].sum().idxmax()}
    factors = [factor for factor in _FACTORS if factor == "year" or positive[factor].nunique() > 1]
    has_zeros = len(positive) < len(records)
    steps = {}
    with warnings.catch_warnings():
        # A design with one cell a year fits its cells exactly, which statsmodels warns of.
        warnings.simplefilter("ignore", PerfectSeparationWarning)
        warnings.simplefilter("ignore", RuntimeWarning)
        for count in range(min(2, len(factors)), len(factors) + 1):
            part = _positive_part(positive, factors[:count], reference, family)
            index, variance = np.exp(part.coefficients["year"] + part.log_bias), part.variances["year"]
            if has_zeros:
                presence = _presence_part(records, factors[:count], reference)
                chance = 1 / (1 + np.exp(-presence.coefficients["year"]))
                index, variance = index * chance, variance + (1 - chance) ** 2 * presence.variances["year"]
            if count == 3 or factors[count - 1] == "region":
                # The unit is the reference gear where it does fish, not in one region alone.
                weights = own.groupby("region")["effort"].sum()
                powers = np.exp(part.coefficients["region"].reindex(weights.index, fill_value=0))
                index = index * np.average(powers, weights=weights)
            steps[f"with_{factors[count - 1]}"] = index.to_dict()
    effects = [{"factor": factor, "level": reference[factor], "power": 1.0} for factor in factors[1:]]
    effects += [
        {
            "factor": factor,
            "level": level,
            "power": np.exp(value),
            "cv": np.sqrt(part.variances[factor, level]),
        }
        for (factor, level), value in part.coefficients.items()
        if factor != "year"
    ]
    zeros = f"{1 - len(positive) / len(records):.0%} of records caught nothing, so the GLM has two parts."
    return GlmIndex(steps, np.sqrt(np.expm1(variance)).to_dict(), effects, [zeros] if has_zeros else [])
