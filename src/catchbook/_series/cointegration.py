"""The long-run relation of CPUE to effort, by fully modified least squares (Phillips and Hansen 1990)."""

from typing import Any

import numpy as np
import pandas as pd
from arch.unitroot.cointegration import FullyModifiedOLS

from catchbook._problems import CannotEstimate
from catchbook._series.data import StockData
from catchbook._series.ingest import spans
from catchbook._series.least_squares import Regression, least_squares
from catchbook._settings.stock import RegressionSettings

FEWEST_YEARS = 12
ARCH_TRENDS: dict[str, Any] = {"none": "c", "linear": "ct", "quadratic": "ctt"}


def unbroken_cpue(data: StockData) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Year, CPUE and effort over the longest run of consecutive years, as lags need."""
    years, cpue, effort = data.cpue()
    runs = np.split(np.arange(len(years)), np.flatnonzero(np.diff(years) > 1) + 1)
    longest = max(reversed(runs), key=len)
    if len(longest) < FEWEST_YEARS:
        raise CannotEstimate(
            f"It needs at least {FEWEST_YEARS} years in a row with catch and effort, and has {len(longest)}."
        )
    if np.ptp(effort[longest]) < 1e-9 * effort.max() or np.ptp(cpue[longest]) < 1e-9 * cpue.max():
        raise CannotEstimate("Effort or CPUE is the same in every year, so there is no contrast to test.")
    return years[longest], cpue[longest], effort[longest]


def deterministic_terms(years: np.ndarray, settings: RegressionSettings) -> dict[str, np.ndarray]:
    """Time is 1 in the first year, so the constant is the level in the year before the data."""
    if outside := [year for year in settings.dummy_years if year not in years]:
        raise CannotEstimate(f"The dummy year {spans(outside)} is outside {years[0]} to {years[-1]}.")
    time = (years - years[0] + 1).astype(float)
    trends = {"trend": time, "quadratic_trend": time**2}
    kept = dict(list(trends.items())[: len(ARCH_TRENDS[settings.trend]) - 1])
    return kept | {f"year {year}": (years == year).astype(float) for year in settings.dummy_years}


def fmols(
    years: np.ndarray, response: np.ndarray, effort: np.ndarray, settings: RegressionSettings
) -> Regression:
    terms = {"effort": effort} | deterministic_terms(years, settings)
    ordinary = least_squares(response, terms)
    if ordinary.r_squared > 1 - 1e-12:
        return ordinary
    if years[0] in settings.dummy_years:
        raise CannotEstimate(f"FMOLS loses the first year, {years[0]}, so that year can have no dummy.")
    dummies = {name: values for name, values in terms.items() if name.startswith("year")}
    try:
        fitted = FullyModifiedOLS(
            pd.Series(response),
            pd.DataFrame({"effort": effort / effort.mean()} | dummies),
            ARCH_TRENDS[settings.trend],
        ).fit(df_adjust=True)
    except np.linalg.LinAlgError:
        raise CannotEstimate("Effort follows the trend exactly, so FMOLS cannot separate the two.") from None
    order = ["const", *terms]
    scale = np.array([1 / effort.mean() if name == "effort" else 1 for name in order])
    coefficients = fitted.params[order].to_numpy() * scale
    covariance = fitted.cov.loc[order, order].to_numpy() * np.outer(scale, scale)
    if not np.isfinite(covariance).all() or np.linalg.eigvalsh(fitted.cov).min() <= 0:
        raise CannotEstimate("Effort changes too evenly for FMOLS to estimate its long-run variance.")
    residuals = response - np.column_stack([np.ones(len(years)), *terms.values()]) @ coefficients
    return Regression(ordinary.terms, coefficients, covariance, response, residuals)
