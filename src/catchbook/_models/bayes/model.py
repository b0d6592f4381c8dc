"""The PyMC model: surplus production in P = B/K, with process, index and catch error.

    ln P[t+1] ~ Normal(ln(P[t] + g(P[t]) - C[t]/K), process variance)
    ln U      ~ Normal(ln qK + ln P at the index's time, known variance + the index's estimated variance)
    ln C[t]   ~ Normal(ln catch[t], catch_sd²)

g is the growth of `curve.py`, which may slow below K/4. The inverses of the estimated variances have Gamma
priors. A B/K outside its range, and a catch above 90% of the stock, cost a one-sided normal penalty.

ln P is free in every year, so the transitions are one vector expression. F_MSY, MSY and qK are sampled in
place of r, K and q, which the data tie together; in logs the change has a unit Jacobian.
"""

from typing import Any

import numpy as np

from catchbook._models.bayes.inputs import (
    CORRELATION_BETA,
    FLOOR,
    FLOOR_ROUNDING,
    LEAST_DEPLETION,
    LEAST_DEPLETION_SD,
    MOST_HARVEST,
    MOST_HARVEST_SD,
    RANGE_SD,
    SCALARS,
    SLOWING_ROUNDING,
    Constants,
    Inputs,
)
from catchbook._models.bayes.libraries import pm, pt


def _normal(distance: Any, variance: Any) -> Any:
    return -0.5 * (distance**2 / variance + pt.log(variance))


def _log_gamma(log_value: Any, alpha: Any, beta: Any) -> Any:
    """Return the log density of the log of a Gamma(alpha, beta) variable, up to a constant."""
    return alpha * log_value - beta * pt.exp(log_value)


def _excess(value: Any, sd: Any) -> Any:
    """Return a normal penalty on whatever lies above zero."""
    return -0.5 * (pt.maximum(value, 0) / sd) ** 2


def _smooth_max(value: Any, least: float, width: float) -> Any:
    """Return max(value, least) with its corner rounded, as a kink makes the sampler diverge."""
    return least + 0.5 * (value - least + pt.sqrt((value - least) ** 2 + width**2))


def build_model(inputs: Inputs) -> pm.Model:
    """Build the model. The inputs are shared data, so another stock of the same size can reuse it."""
    with pm.Model() as model:
        data = Inputs(*(pm.Data(name, value) for name, value in inputs._asdict().items()))
        c = Constants(*(data.constants[i] for i in range(len(Constants._fields))))
        log_f_msy, log_msy, shape_z, logodds, log_process_precision = (pm.Flat(name) for name in SCALARS)
        log_qk = pm.Flat("log_qk", shape=data.q_mean.shape)
        log_index_precision = pm.Flat("log_index_precision", shape=data.q_mean.shape)
        log_p = pm.Flat("log_depletion", shape=data.catch.shape)
        catch_z = pm.Flat("catch_z", shape=data.catch.shape)

        log_shape = c.shape_mean + c.shape_sd * shape_z
        m = pt.expm1(log_shape)
        log_k = log_msy - log_f_msy + log_shape / m
        # The prior is on Schaefer's r, which is 2 F_MSY, whatever the shape.
        z_r, z_k = (log_f_msy + np.log(2) - c.r_mean) / c.r_sd, (log_k - c.k_mean) / c.k_sd
        share = 1 / (1 + pt.exp(-logodds))
        correlation = c.correlated * (share - 1)
        pm.Potential(
            "priors",
            -0.5 * (z_r**2 + shape_z**2 + c.msy_precision * (log_msy - c.msy_mean) ** 2)
            + _normal(z_k - correlation * z_r, 1 - correlation**2)
            + CORRELATION_BETA[0] * pt.log(share)
            + CORRELATION_BETA[1] * pt.log(1 - share)
            + _log_gamma(log_process_precision, c.process_alpha, c.process_beta)
            + pt.sum(
                _log_gamma(log_index_precision, c.index_alpha, c.index_beta)
                - 0.5 * ((log_qk - log_k - data.q_mean) / data.q_sd) ** 2
            ),
        )

        p = pt.exp(log_p)
        taken = data.catch * pt.exp(c.catch_sd * catch_z - log_k)
        slowing = 1 - c.slows_when_low * _smooth_max(1 - 4 * p, 0, SLOWING_ROUNDING)
        growth = -pt.exp(log_f_msy + log_shape) / m * p * pt.expm1(m * log_p) * slowing
        expected = pt.log(_smooth_max(p + growth - taken, FLOOR, FLOOR_ROUNDING))
        process_variance = pt.exp(-log_process_precision)
        pm.Potential(
            "process",
            _normal(log_p[0] - c.first_mean, c.first_sd**2 + process_variance)
            + pt.sum(_normal(log_p[1:] - expected[:-1], process_variance)),
        )
        pm.Potential(
            "catch_and_ranges",
            pt.sum(
                -0.5 * catch_z**2
                + _excess(data.range_low - log_p, RANGE_SD)
                + _excess(log_p - data.range_high, RANGE_SD)
                + _excess(np.log(LEAST_DEPLETION) - log_p, LEAST_DEPLETION_SD)
                + _excess(log_p - c.ceiling, c.ceiling_sd)
                + _excess(taken / p - MOST_HARVEST, MOST_HARVEST_SD)
            ),
        )

        variance = data.known_variance + pt.exp(-log_index_precision)[data.series]
        after = pt.minimum(data.position + 1, log_p.shape[0] - 1)
        log_p_at_values = (1 - data.timing) * log_p[data.position] + data.timing * log_p[after]
        residual = data.log_index - log_qk[data.series] - log_p_at_values
        pm.Potential("index", pt.sum(_normal(residual, variance)))
    return model
