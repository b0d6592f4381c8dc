"""The long-run relation of CPUE to effort, by fully modified least squares (FMOLS).

The method is that of Phillips and Hansen (1990), as Yousuf and Bose (2019) apply it to Schaefer and Fox
lines.
"""

from typing import Any

import numpy as np
from arch.covariance.kernel import Bartlett

from catchbook._phrases import say
from catchbook._problems import CannotEstimate
from catchbook._remarks import year_ranges
from catchbook._series.data import StockData
from catchbook._series.line_errors import calibrated
from catchbook._series.refusals import refused_as
from catchbook._series.regression import Regression, regress
from catchbook._settings.stock import RegressionSettings

FEWEST_YEARS = 12
ARCH_TRENDS: dict[str, Any] = {"none": "c", "linear": "ct", "quadratic": "ctt"}
_TOO_EVEN = say("CPUE or effort changes too evenly for FMOLS to estimate its long-run variance.")


def unbroken_cpue(data: StockData) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return year, CPUE and effort over the longest run of consecutive years, as lags need."""
    years, cpue, effort = data.cpue()
    runs = np.split(np.arange(len(years)), np.flatnonzero(np.diff(years) > 1) + 1)
    longest = max(reversed(runs), key=len)
    if len(longest) < FEWEST_YEARS:
        raise CannotEstimate(
            say(
                "It needs at least {fewest} years in a row with catch and effort, and has {count}.",
                fewest=FEWEST_YEARS,
                count=len(longest),
            )
        )
    if np.ptp(effort[longest]) < 1e-9 * effort.max() or np.ptp(cpue[longest]) < 1e-9 * cpue.max():
        raise CannotEstimate(
            say("Effort or CPUE is the same in every year, so there is no contrast to test.")
        )
    return years[longest], cpue[longest], effort[longest]


def _trends(years: np.ndarray, settings: RegressionSettings) -> dict[str, np.ndarray]:
    """Return the trend terms. Time is 1 in the first year, so the constant is the level a year earlier."""
    time = (years - years[0] + 1).astype(float)
    trends = {"trend": time, "quadratic_trend": time**2}
    return dict(list(trends.items())[: len(ARCH_TRENDS[settings.trend]) - 1])


def dummies(years: np.ndarray, settings: RegressionSettings) -> dict[str, np.ndarray]:
    """Return a term for each of `dummy_years`, which is 1 in that year and 0 in all others."""
    if outside := [year for year in settings.dummy_years if year not in years]:
        raise CannotEstimate(
            say(
                "The dummy year {years} is outside {first} to {last}.",
                years=year_ranges(outside),
                first=years[0],
                last=years[-1],
            )
        )
    return {say("year {year}", year=year): (years == year).astype(float) for year in settings.dummy_years}


def deterministic_terms(years: np.ndarray, settings: RegressionSettings) -> dict[str, np.ndarray]:
    """Return the line's terms other than the constant and effort: trends, then year dummies."""
    return _trends(years, settings) | dummies(years, settings)


def _long_run_covariances(residuals: np.ndarray, steps: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the two-sided and one-sided long-run covariances of residuals and steps in effort.

    The kernel is Bartlett's, with the Newey-West bandwidth.
    """
    pair = np.column_stack([residuals, steps])
    # The bandwidth is chosen from the sum of the two, and so would change with their units if unweighted.
    weights = np.mean(pair**2, axis=0) ** -0.5
    with refused_as(_TOO_EVEN):
        covariances = Bartlett(pair, center=False, weights=weights, force_int=True).cov
    two_sided = np.asarray(covariances.long_run)
    # Written so that a NaN fails too.
    if not two_sided[0, 1] ** 2 < (1 - 1e-12) * two_sided[0, 0] * two_sided[1, 1]:
        raise CannotEstimate(_TOO_EVEN)
    return two_sided, np.asarray(covariances.one_sided)


def _effort_steps(years: np.ndarray, effort: np.ndarray, settings: RegressionSettings) -> np.ndarray:
    """Return the yearly changes in effort, once its trends are taken out."""
    return np.diff(regress(effort, _trends(years, settings)).residuals)


def fmols(
    years: np.ndarray, response: np.ndarray, effort: np.ndarray, settings: RegressionSettings
) -> Regression:
    """Fit `response` (CPUE or its log) = a + b effort + trends + dummies, by FMOLS.

    Let u be the OLS residuals, v the steps in effort, and Ω and Λ their two-sided and one-sided long-run
    covariances. With g = Ω_uv / Ω_vv, the design Z and n steps (Phillips and Hansen 1990):

        coefficients = (Z'Z)⁻¹ (Z'(response - g v) - n (Λ_uv - g Λ_vv) e)
        covariance   = (Ω_uu - g Ω_uv) (Z'Z)⁻¹ n / degrees of freedom

    where e picks the effort's row. arch's FullyModifiedOLS does the same, but would take a dummy for an
    integrated series.
    """
    terms = {"effort": effort} | deterministic_terms(years, settings)
    ordinary = regress(response, terms)
    if ordinary.is_exact:
        return ordinary
    if years[0] in settings.dummy_years:
        raise CannotEstimate(
            say("FMOLS loses the first year, {year}, so that year can have no dummy.", year=years[0])
        )
    steps = _effort_steps(years, effort, settings)
    two_sided, one_sided = _long_run_covariances(ordinary.residuals[1:], steps)
    feedback = two_sided[0, 1] / two_sided[1, 1]
    later = regress(response[1:] - feedback * steps, {name: values[1:] for name, values in terms.items()})
    inverse, count = later.results.normalized_cov_params / later.scale / later.scale[:, None], len(steps)
    # Only effort is integrated, so only its moment has a bias to take out.
    bias = count * (one_sided[0, 1] - feedback * one_sided[1, 1])
    variance = (two_sided[0, 0] - feedback * two_sided[0, 1]) * count / later.freedom
    return ordinary.with_estimates(later.coefficients - bias * inverse[:, 1], variance * inverse)


def calibrated_fmols(
    years: np.ndarray, response: np.ndarray, effort: np.ndarray, settings: RegressionSettings
) -> Regression:
    """Fit the FMOLS line, with the intervals of `line_errors`, which hold in a short series."""
    line = fmols(years, response, effort, settings)
    if line.is_exact:
        return line
    return calibrated(line, _effort_steps(years, effort, settings), len(_trends(years, settings)))
