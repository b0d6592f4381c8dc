"""The difference regression (Yousuf and Bose, eq. 6), of the change in CPUE, U, on U and effort, E.

    (U[t+1] - U[t]) / U[t] = r - r/(qK) U[t] - q E[t]

The paper calls it Pella-Tomlinson, but its curve is Schaefer's. It does not assume equilibrium.
"""

import numpy as np

from catchbook._models import remarks
from catchbook._models.curve import Curve
from catchbook._models.equilibrium import DRAWS, cpue_index, require_contrast
from catchbook._models.fit import Check, Fit, fitted_table, status_table
from catchbook._models.hindcast import add_hindcast
from catchbook._phrases import say
from catchbook._problems import CannotEstimate
from catchbook._series.data import StockData
from catchbook._series.regression import Regression, regress

_FEWEST_PAIRS = 5


def _regression(cpue: np.ndarray, effort: np.ndarray, starts: np.ndarray) -> Regression:
    """Fit the equation to the pairs of years that begin at the places `starts`."""
    return regress(cpue[starts + 1] / cpue[starts] - 1, {"cpue": cpue[starts], "effort": effort[starts]})


def _has_right_signs(draws: np.ndarray) -> np.ndarray:
    return (draws[:, 0] > 0) & (draws[:, 1] < 0) & (draws[:, 2] < 0)


def fit_difference(model: str, data: StockData, rng: np.random.Generator) -> Fit:
    """Fit by least squares. The draws are multivariate t, without those that have a wrong sign."""
    years, cpue, effort = data.cpue()
    require_contrast(effort, _FEWEST_PAIRS + 1)
    starts = np.flatnonzero(np.diff(years) == 1)
    if len(starts) < _FEWEST_PAIRS:
        raise CannotEstimate(
            say(
                "It needs at least {fewest} pairs of consecutive years with catch and effort.",
                fewest=_FEWEST_PAIRS,
            )
        )
    line = _regression(cpue, effort, starts)
    # The first row is the point estimate, as in every array of a Curve.
    draws = line.draws(DRAWS, rng)
    is_valid = _has_right_signs(draws)
    # From many draws that are the same under every seed, as this decides a check.
    share = float(1 - _has_right_signs(line.draws(10 * DRAWS, np.random.default_rng(0)))[1:].mean())
    predicted = cpue[starts] * (1 + line.response - line.residuals)
    fit = Fit(model, statistics=line.statistics() | {"share_wrong_sign": share})
    fit.tables = {"coefficients": line.coefficient_table(), "anova": line.anova_table()}
    if not is_valid[0]:
        fit.reason = say(
            "A coefficient has the wrong sign: r, K and q would not all be positive, so there is no estimate."
        )
        return fit
    r, q = draws[is_valid, 0], -draws[is_valid, 2]
    k = -r / (q * draws[is_valid, 1])
    # B/B_MSY and F/F_MSY, by draw and year.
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
        known = starts[starts + 1 < i]
        if i - 1 not in starts or len(known) < _FEWEST_PAIRS:
            raise CannotEstimate("It predicts only from the year before, after enough pairs of years.")
        change = _regression(cpue, effort, known).predict({"cpue": cpue[i - 1], "effort": effort[i - 1]})
        return float(cpue[i - 1] * (1 + change))

    index = cpue_index(years, cpue)
    add_hindcast(fit, index, predict)
    fit.remarks.append(remarks.EXACT_CPUE())
    fit.tables["fitted"] = fitted_table(index.only(starts + 1), predicted)
    fit.tables["status"] = status_table(years, b, f)
    return fit
