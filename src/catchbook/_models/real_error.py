"""Add to a model's draws the error that it showed on real stocks. `benchmarks/real_error.py` measures it.

The point estimates stay. So do each draw's biomass and catches: what is in error is B_MSY and MSY.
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
    tables = tomllib.loads(Path(__file__).with_name("real_error.toml").read_text(encoding="utf-8"))
    return {model: RealError(**table) for model, table in tables.items()}


@cache
def _even_scores(count: int) -> np.ndarray:
    shares = (0.5 + np.outer(_STEPS, np.arange(1, count + 1))) % 1
    return np.vectorize(NormalDist().inv_cdf)(shares)


def _factors(b: np.ndarray, error: RealError) -> tuple[np.ndarray, np.ndarray]:
    """Each draw's factor on B/B_MSY and on MSY. F/F_MSY is the catch over both, which gives their link."""
    scores = np.zeros((2, len(b)))
    scores[:, 1 + np.argsort(b[1:], kind="stable")] = _even_scores(len(b) - 1)
    link = np.clip((error.f_fmsy**2 - error.b_bmsy**2 - error.msy**2) / (2 * error.b_bmsy * error.msy), -1, 1)
    of_b = np.minimum(np.exp(error.b_bmsy * scores[0]), np.maximum(error.largest / b, 1))
    return of_b, np.exp(error.msy * (link * scores[0] + np.sqrt(1 - link**2) * scores[1]))


def _fastest(curve: Curve, b: np.ndarray) -> np.ndarray:
    """The F_MSY beyond which a year's growth would throw the stock to the other side of K."""
    k = 1 / peak_depletion(curve.shape)
    b = np.maximum(b, 1.001 * k)
    return (k - b) / (b * sustained_effort(b, curve.shape))


def widened_curve(curve: Curve, error: RealError) -> Curve:
    of_b, of_msy = _factors(curve.b_last, error)
    both, b_next = of_b * of_msy, curve.b_next * of_b
    # A draw that the model itself made faster than that keeps its lead.
    most = _fastest(curve, b_next) * np.maximum(curve.f_msy / _fastest(curve, curve.b_next), 1)
    return replace(
        curve,
        msy=curve.msy * of_msy,
        b_msy=curve.msy * of_msy / np.minimum(curve.f_msy * both, most),
        e_msy=curve.e_msy * both,
        b_last=curve.b_last * of_b,
        b_next=b_next,
        b_seen=curve.b_seen * of_b,
        f_last=curve.f_last / both,
    )


def _widened_status(status: Table, curve: Curve, error: RealError) -> Table:
    """Only the last year has draws. The limits of the others take the error in quadrature."""
    rows: list[Row] = [dict(row) for row in status]
    for name, draws, most in (("b_bmsy", curve.b_last, error.largest), ("f_fmsy", curve.f_last, np.inf)):
        value, *own = (np.array([row[key] for row in rows], dtype=float) for key in with_limit_columns(name))
        last = curve.estimate(draws) or (0, 0, 0)
        for key, limits, target, side in zip(
            with_limit_columns(name)[1:], own, last[1:], (-1, 1), strict=True
        ):
            with np.errstate(divide="ignore", invalid="ignore"):
                reach = np.nan_to_num(np.log(limits / value), posinf=0, neginf=0)
            wider = value * np.exp(side * np.hypot(reach, _Z * getattr(error, name)))
            wider = np.minimum(wider, np.maximum(most, limits))
            for row, limit in zip(rows, [*wider[:-1].tolist(), target], strict=True):
                row[key] = limit
    return rows


def with_real_error(fit: Fit) -> Fit:
    """The fit as it is shown and advised on. One that records no error is returned as it is."""
    if "real_error" not in fit.statistics or fit.curve is None or fit.as_fitted:
        return fit
    error = RealError(**fit.statistics["real_error"])
    curve = widened_curve(fit.curve, error)
    wide = replace(fit, curve=curve, own_estimates={}, as_fitted=fit)
    found = wide.estimates()
    for name, own in fit.own_estimates.items():
        # The error leaves catchability alone.
        ends = np.array([own, own if name == "q" else found.get(name, own)], dtype=float)
        wide.own_estimates[name] = Estimate(own.value, float(ends[:, 1].min()), float(ends[:, 2].max()))
    wide.remarks = [*fit.remarks, remarks.REAL_ERROR()]
    if "status" in fit.tables:
        wide.tables = fit.tables | {"status": _widened_status(fit.tables["status"], curve, error)}
    return wide
