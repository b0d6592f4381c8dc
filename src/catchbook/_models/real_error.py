"""Add to a model's draws the error that it showed on real stocks.

On real stocks, the 95% intervals of `bsm`, `bsm_index` and `cmsy` hold the truth far less often than that. So
each draw's B/B_MSY and MSY get a further log-normal error. Its size is the one with which the intervals of
B/B_MSY, F/F_MSY and MSY hold 95% of real stocks. `benchmarks/real_error.py` measures it with default priors,
and writes real_error.toml; run it again when one of those models changes. The error is added to a fit with
the user's ranges too. A model that is not in the file gets none.

The point estimates stay. So do each draw's biomass and catches: what is in error is B_MSY and MSY. A model's
folder holds the fit without the error. The checks, the economics and the advice use it with the error.
"""

import tomllib
from dataclasses import replace
from functools import cache
from pathlib import Path
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from catchbook._files import Row, Table, with_limit_columns
from catchbook._models import remarks
from catchbook._models.curve import Curve, Estimate, peak_depletion, sustained_effort
from catchbook._models.fit import Fit

_Z = NormalDist().inv_cdf(0.975)
# Multiples of these fill a square evenly, so the errors need no seed and add almost no noise.
_STEPS = (0.7548776662466927, 0.5698402909980532)


class RealError(NamedTuple):
    """The standard deviations of the errors in logs, and the B/B_MSY that few real stocks exceed."""

    b_bmsy: float
    f_fmsy: float
    msy: float
    largest: float


@cache
def real_errors() -> dict[str, RealError]:
    """Return the error of each model for which one was measured."""
    tables = tomllib.loads(Path(__file__).with_name("real_error.toml").read_text(encoding="utf-8"))
    return {model: RealError(**table) for model, table in tables.items()}


@cache
def _quasi_random_scores(count: int) -> np.ndarray:
    shares = (0.5 + np.outer(_STEPS, np.arange(1, count + 1))) % 1
    return np.vectorize(NormalDist().inv_cdf)(shares)


def _factors(b: np.ndarray, error: RealError) -> tuple[np.ndarray, np.ndarray]:
    """Return each draw's factor on B/B_MSY and on MSY. The first raises no draw above `error.largest`.

    F/F_MSY is the catch over both, so the sd of its error gives their correlation.
    """
    scores = np.zeros((2, len(b)))
    scores[:, 1 + np.argsort(b[1:], kind="stable")] = _quasi_random_scores(len(b) - 1)
    correlation = np.clip(
        (error.f_fmsy**2 - error.b_bmsy**2 - error.msy**2) / (2 * error.b_bmsy * error.msy), -1, 1
    )
    b_factor = np.minimum(np.exp(error.b_bmsy * scores[0]), np.maximum(error.largest / b, 1))
    return b_factor, np.exp(error.msy * (correlation * scores[0] + np.sqrt(1 - correlation**2) * scores[1]))


def _largest_f_msy(curve: Curve, b: np.ndarray) -> np.ndarray:
    """Return the F_MSY beyond which a year's growth would carry the stock to the other side of K."""
    k = 1 / peak_depletion(curve.shape)
    b = np.maximum(b, 1.001 * k)
    return (k - b) / (b * sustained_effort(b, curve.shape))


def widened_curve(curve: Curve, error: RealError) -> Curve:
    """Return the curve with the error in its draws. Where F_MSY would be too large, the biomass is raised."""
    b_factor, msy_factor = _factors(curve.b_last, error)
    both, b_next = b_factor * msy_factor, curve.b_next * b_factor
    # A draw that was over that limit as fitted may stay as far over it.
    most = _largest_f_msy(curve, b_next) * np.maximum(curve.f_msy / _largest_f_msy(curve, curve.b_next), 1)
    return replace(
        curve,
        msy=curve.msy * msy_factor,
        b_msy=curve.msy * msy_factor / np.minimum(curve.f_msy * both, most),
        e_msy=curve.e_msy * both,
        b_last=curve.b_last * b_factor,
        b_next=b_next,
        b_seen=curve.b_seen * b_factor,
        f_last=curve.f_last / both,
    )


def _widened_status(status: Table, curve: Curve, error: RealError) -> Table:
    """Widen the limits of a status table. Only the last year has draws; the others add the variances."""
    rows: list[Row] = [dict(row) for row in status]
    for name, draws, most in (("b_bmsy", curve.b_last, error.largest), ("f_fmsy", curve.f_last, np.inf)):
        value, *fitted_limits = (
            np.array([row[key] for row in rows], dtype=float) for key in with_limit_columns(name)
        )
        last = curve.estimate(draws) or (0, 0, 0)
        for key, limits, target, side in zip(
            with_limit_columns(name)[1:], fitted_limits, last[1:], (-1, 1), strict=True
        ):
            with np.errstate(divide="ignore", invalid="ignore"):
                reach = np.nan_to_num(np.log(limits / value), posinf=0, neginf=0)
            wider = value * np.exp(side * np.hypot(reach, _Z * getattr(error, name)))
            wider = np.minimum(wider, np.maximum(most, limits))
            for row, limit in zip(rows, [*wider[:-1].tolist(), target], strict=True):
                row[key] = limit
    return rows


def with_real_error(fit: Fit) -> Fit:
    """Return the fit as it is shown and advised on. One that records no error is returned as it is."""
    if "real_error" not in fit.statistics or fit.curve is None or fit.as_fitted:
        return fit
    error = RealError(**fit.statistics["real_error"])
    curve = widened_curve(fit.curve, error)
    wide = replace(fit, curve=curve, method_estimates={}, as_fitted=fit)
    estimates = wide.estimates()
    for name, fitted in fit.method_estimates.items():
        # The error leaves catchability alone.
        ends = np.array([fitted, fitted if name == "q" else estimates.get(name, fitted)], dtype=float)
        wide.method_estimates[name] = Estimate(fitted.value, float(ends[:, 1].min()), float(ends[:, 2].max()))
    wide.remarks = [*fit.remarks, remarks.REAL_ERROR()]
    if "status" in fit.tables:
        wide.tables = fit.tables | {"status": _widened_status(fit.tables["status"], curve, error)}
    return wide
