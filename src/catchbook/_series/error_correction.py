"""The error-correction model: how fast does CPUE return to its long-run line?"""

from contextlib import suppress
from typing import NamedTuple

import numpy as np
from statsmodels.stats.stattools import durbin_watson, jarque_bera

from catchbook._files import Row, Table
from catchbook._problems import CannotEstimate
from catchbook._series.regression import Regression, regress

_GAP, _EFFORT = "gap last year", "change in effort"
_MOST_LAGS = 3
_FEWEST_DEGREES_OF_FREEDOM = 8
_TESTED_LAGS = 2


class ErrorCorrection(NamedTuple):
    """The model's statistics, and a row for each of its coefficients."""

    summary: Row
    terms: Table


class _Candidate(NamedTuple):
    """The model with so many lags, and the p of its Breusch-Godfrey test."""

    lags: int
    line: Regression
    autocorrelation_p: float


def _most_lags(years: int) -> int:
    """Return how many lags so many years allow: one from 15 years, two from 18 and three from 21.

    The model without lags costs four degrees of freedom, and each lag a year and two terms.
    """
    return min(max((years - 4 - _FEWEST_DEGREES_OF_FREEDOM) // 3, 0), _MOST_LAGS)


def _breusch_godfrey_p(line: Regression, terms: dict[str, np.ndarray]) -> float:
    """Return the p of the Breusch-Godfrey test that the residuals have no autocorrelation.

    It is the F form, as the chi-squared form rejects too often in a short series.
    """
    past = {
        f"residual, lag {lag}": np.r_[np.zeros(lag), line.residuals[:-lag]]
        for lag in range(1, _TESTED_LAGS + 1)
    }
    _, p, _ = regress(line.response, terms | past).results.compare_f_test(line.results)
    return float(np.nan_to_num(p, nan=1))


def _fit_with_lags(response: np.ndarray, effort: np.ndarray, gap: np.ndarray, lags: int) -> _Candidate:
    change, steps = np.diff(response), np.diff(effort)
    terms = {_GAP: gap[lags:-1], _EFFORT: steps[lags:]}
    for lag in range(1, lags + 1):
        terms[f"{_EFFORT}, lag {lag}"] = steps[lags - lag : -lag]
        terms[f"change in CPUE, lag {lag}"] = change[lags - lag : -lag]
    if np.ptp(steps) < 1e-9 * effort.max():
        # Equal steps in effort cannot be separated from the constant.
        terms = {name: values for name, values in terms.items() if not name.startswith(_EFFORT)}
    line = regress(change[lags:], terms)
    if line.is_exact:
        raise CannotEstimate("The changes in CPUE are explained exactly, so there is no error to test.")
    return _Candidate(lags, line, _breusch_godfrey_p(line, terms))


def _best_candidate(response: np.ndarray, effort: np.ndarray, gap: np.ndarray) -> _Candidate:
    """Return the model with the fewest lags that passes Breusch-Godfrey at 5%, or else comes nearest."""
    tried = [_fit_with_lags(response, effort, gap, 0)]
    for lags in range(1, _most_lags(len(response)) + 1):
        if tried[-1].autocorrelation_p >= 0.05:
            break
        with suppress(CannotEstimate):
            tried.append(_fit_with_lags(response, effort, gap, lags))
    return max(tried, key=lambda candidate: candidate.autocorrelation_p)


def error_correction(response: np.ndarray, effort: np.ndarray, gap: np.ndarray) -> ErrorCorrection:
    """Fit the error-correction model of Yousuf and Bose (2019, eq. 5) by OLS.

    With y the `response` (CPUE or its log), E the effort, and `gap` the distance of y from its long-run line:

        Δy(t) = c - a gap(t-1) + b ΔE(t) + Σ_i (b_i ΔE(t-i) + d_i Δy(t-i)) + error

    a is the `adjustment`, the share of a gap that closes in a year. AIC and BIC are totals; the paper prints
    them per observation.
    """
    lags, line, autocorrelation_p = _best_candidate(response, effort, gap)
    terms = {row["term"]: row for row in line.coefficient_table()}
    statistics, anova = line.statistics(), line.anova_table()[0]
    normality, normality_p, *_ = jarque_bera(line.residuals)
    summary = {
        "adjustment": -terms[_GAP]["estimate"],
        "adjustment_p": terms[_GAP]["p"],
        "short_run_effect": terms.get(_EFFORT, {}).get("estimate"),
        "durbin_watson": durbin_watson(line.residuals),
        "jarque_bera": normality,
        "jarque_bera_p": normality_p,
        "aic": line.results.aic,
        "bic": line.results.bic,
        "lags": lags,
        "breusch_godfrey_p": autocorrelation_p,
        **{name: statistics[name] for name in ("observations", "r_squared", "adjusted_r_squared")},
        "sse": line.results.ssr,
        "log_likelihood": line.results.llf,
        "f": anova["f"],
        "f_p": anova["p"],
    }
    return ErrorCorrection(summary, list(terms.values()))
