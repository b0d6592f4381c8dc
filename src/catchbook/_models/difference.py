"""The difference regression (Yousuf and Bose, eq. 6): (U[t+1] - U[t]) / U[t] = r - r/(qK) U[t] - q E[t]."""

import numpy as np

from catchbook._models import remarks
from catchbook._models.curve import Curve
from catchbook._models.equilibrium import DRAWS, require_contrast
from catchbook._models.fit import Check, Fit, fitted_table, status_table
from catchbook._models.hindcast import add_hindcast
from catchbook._phrases import say
from catchbook._problems import CannotEstimate
from catchbook._series.data import StockData
from catchbook._series.index import CPUE
from catchbook._series.regression import Regression, regress

_FEWEST_PAIRS = 5


def _regression(cpue: np.ndarray, effort: np.ndarray, before: np.ndarray) -> Regression:
    return regress(cpue[before + 1] / cpue[before] - 1, {"cpue": cpue[before], "effort": effort[before]})


def _has_right_signs(draws: np.ndarray) -> np.ndarray:
    return (draws[:, 0] > 0) & (draws[:, 1] < 0) & (draws[:, 2] < 0)


def fit_difference(data: StockData, rng: np.random.Generator) -> Fit:
    years, cpue, effort = data.cpue()
    require_contrast(effort, _FEWEST_PAIRS + 1)
    before = np.flatnonzero(np.diff(years) == 1)
    if len(before) < _FEWEST_PAIRS:
        raise CannotEstimate(
            say(
                "It needs at least {fewest} pairs of consecutive years with catch and effort.",
                fewest=_FEWEST_PAIRS,
            )
        )
    line = _regression(cpue, effort, before)
    draws = line.draws(DRAWS, rng)
    sound = _has_right_signs(draws)
    # From many draws that are the same under every seed, as this decides a check.
    share = float(1 - _has_right_signs(line.draws(10 * DRAWS, np.random.default_rng(0)))[1:].mean())
    predicted = cpue[before] * (1 + line.response - line.residuals)
    fit = Fit("difference", statistics=line.statistics() | {"share_wrong_sign": share})
    fit.tables = {"coefficients": line.coefficient_table(), "anova": line.anova_table()}
    if not sound[0]:
        fit.reason = say(
            "A coefficient has the wrong sign: r, K and q would not all be positive, so there is no estimate."
        )
        return fit
    r, q = draws[sound, 0], -draws[sound, 2]
    k = -r / (q * draws[sound, 1])
    b, f = 2 * cpue / (q * k)[:, None], effort * (2 * q / r)[:, None]
    status = {}
    if years[-1] == data.years[-1]:
        b_next = np.maximum(b[:, -1] * (1 + r / 2 * (2 - b[:, -1] - f[:, -1])), 0.02)
        status = {"b_last": b[:, -1], "f_last": f[:, -1], "b_next": b_next}
    fit.curve = Curve.from_parameters(r, k, q, **status)
    fit.checks = [
        Check(
            "signs",
            share < 0.025,
            say("{share:.1%} of draws have a wrong sign; the intervals are of the others", share=share),
        ),
        Check(
            "stable growth", bool(r[0] < 2), say("r is {r:.2f}; above 2 a yearly model never settles", r=r[0])
        ),
    ]

    def predict(i: int) -> float:
        known = before[before + 1 < i]
        if i - 1 not in before or len(known) < _FEWEST_PAIRS:
            raise CannotEstimate("It predicts only from the year before, after enough pairs of years.")
        change = _regression(cpue, effort, known).predict({"cpue": cpue[i - 1], "effort": effort[i - 1]})
        return float(cpue[i - 1] * (1 + change))

    add_hindcast(fit, years, cpue, predict)
    fit.remarks.append(remarks.EXACT_CPUE())
    fit.tables["fitted"] = fitted_table(CPUE, years[before + 1], cpue[before + 1], predicted)
    fit.tables["status"] = status_table(years, b, f)
    return fit
