"""The fast engine: adaptive importance sampling of the few parameters that are not integrated out."""

from typing import NamedTuple

import numpy as np

from catchbook._models.bayes.compiled import load_integrator
from catchbook._models.bayes.inputs import CORRELATION_BETA, SCALARS, Constants, Inputs, layout
from catchbook._models.bayes.mixture import Pool, Proposal, effective_size
from catchbook._models.fit import Check
from catchbook._phrases import say

# A refit gives only medians, which need far fewer draws than interval limits.
LEAST_EFFECTIVE = 100
_DRAWS_A_ROUND = 150
_MOST_SEARCHES, _FOUND = 8, 60
_MOST_ROUNDS, _ENOUGH = 16, 200
_PARTICLES = 6


class Weighted(NamedTuple):
    """`draws` is draw by free parameter, as in the sampler's flat vector. The weights add up to 1."""

    draws: np.ndarray
    weights: np.ndarray

    @property
    def effective_sample(self) -> float:
        return effective_size(self.weights)

    @property
    def check(self) -> Check:
        detail = say(
            "effective sample {effective:,.0f} of {count:,} weighted draws",
            effective=self.effective_sample,
            count=len(self.weights),
        )
        return Check("convergence", self.effective_sample >= LEAST_EFFECTIVE, detail)

    def resampled(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """Equally likely draws, in a random order."""
        marks = (rng.permutation(count) + rng.random()) / count
        return self.draws[np.searchsorted(np.cumsum(self.weights)[:-1], marks)]


def _log_k(c: Constants, log_f_msy: np.ndarray, log_msy: np.ndarray, log_shape: np.ndarray) -> np.ndarray:
    return log_msy - log_f_msy + log_shape / np.expm1(log_shape)


def _log_prior(c: Constants, parameters: np.ndarray) -> np.ndarray:
    """Of rows that hold SCALARS and then each series' log precision. That of qK is in the likelihood."""
    log_f_msy, log_msy, shape_z, logodds, log_process_precision, *log_index_precisions = parameters.T
    log_k = _log_k(c, log_f_msy, log_msy, c.shape_mean + c.shape_sd * shape_z)
    z_r, z_k = (log_f_msy + np.log(2) - c.r_mean) / c.r_sd, (log_k - c.k_mean) / c.k_sd
    share = 1 / (1 + np.exp(-logodds))
    correlation = c.correlated * (share - 1)
    return (
        -0.5 * (z_r**2 + shape_z**2 + c.msy_precision * (log_msy - c.msy_mean) ** 2)
        - 0.5 * ((z_k - correlation * z_r) ** 2 / (1 - correlation**2) + np.log1p(-(correlation**2)))
        + CORRELATION_BETA[0] * np.log(share)
        + CORRELATION_BETA[1] * np.log1p(-share)
        + c.process_alpha * log_process_precision
        - c.process_beta * np.exp(log_process_precision)
        + sum(c.index_alpha * value - c.index_beta * np.exp(value) for value in log_index_precisions)
    )


def _natural(c: Constants, parameters: np.ndarray) -> np.ndarray:
    """The rows that the integrator takes."""
    log_f_msy, log_msy, shape_z, _, *log_precisions = parameters.T
    log_shape = c.shape_mean + c.shape_sd * shape_z
    log_k, shape = _log_k(c, log_f_msy, log_msy, log_shape), np.exp(log_shape)
    variances = np.exp(-np.array(log_precisions))
    return np.ascontiguousarray(np.vstack([log_k, np.exp(log_f_msy) * shape, shape, variances]).T)


def _first_proposal(c: Constants, series: int) -> Proposal:
    """Wider than the priors, as real stocks often have errors far larger than those allow."""
    log_f_msy = c.r_mean - np.log(2)
    msy_from_k = c.k_mean + log_f_msy - c.shape_mean / np.expm1(c.shape_mean)
    precision_from_k = 1 / (c.k_sd**2 + c.r_sd**2)
    precision = precision_from_k + c.msy_precision
    log_msy = (msy_from_k * precision_from_k + c.msy_mean * c.msy_precision) / precision
    mean = np.array([log_f_msy, log_msy, 0, -0.3, 4.2, *[3.5] * series])
    covariance = np.diag(np.array([1.2 * c.r_sd, 1.2 * precision**-0.5, 1, 0.9, 1.4, *[1.4] * series]) ** 2)
    # A narrow range of K ties MSY to F_MSY.
    covariance[0, 1] = covariance[1, 0] = covariance[0, 0] * precision_from_k / precision
    return Proposal(np.ones(1), mean[None], covariance[None])


def weighted_draws(inputs: Inputs, log_depletion: np.ndarray, rng: np.random.Generator) -> Weighted:
    """Draws from the posterior of model.py. `log_depletion` is a first guess, by year."""
    c, integrate = Constants(*inputs.constants), load_integrator()
    paths = []

    def log_posterior(parameters: np.ndarray, particles: int) -> np.ndarray:
        with np.errstate(all="ignore"):
            likelihood, path = integrate(c, inputs, log_depletion, _natural(c, parameters), particles, rng)
            total = likelihood + _log_prior(c, parameters)
        if particles:
            paths.append(path)
        # Far in the proposal's tails the numbers overflow.
        return np.where(np.isfinite(total), total, -np.inf)

    # Laplace's approximation is good enough to find where the posterior lies.
    proposal, search = _first_proposal(c, len(inputs.q_mean)), Pool()
    for _ in range(_MOST_SEARCHES):
        parameters = proposal.draw(_DRAWS_A_ROUND, rng)
        search.add(proposal, parameters, log_posterior(parameters, 0))
        proposal = search.next_proposal(rng)
        if effective_size(search.weights()) >= _FOUND:
            break
    pool = Pool()
    for number in range(1, _MOST_ROUNDS + 1):
        parameters = proposal.draw(_DRAWS_A_ROUND, rng)
        pool.add(proposal, parameters, log_posterior(parameters, _PARTICLES))
        if effective_size(pool.weights()) >= _ENOUGH:
            break
        if number % 2 == 0:
            proposal = pool.next_proposal(rng)
    return Weighted(_flat(inputs, pool.points, np.vstack(paths)), pool.weights())


def _flat(inputs: Inputs, parameters: np.ndarray, paths: np.ndarray) -> np.ndarray:
    spans = layout(len(inputs.q_mean), len(inputs.catch))
    flat = np.empty((len(paths), spans.catch_z.stop))
    flat[:, np.r_[: len(SCALARS), spans.log_index_precision]] = parameters
    flat[:, np.r_[spans.log_qk, spans.log_depletion, spans.catch_z]] = paths
    return flat
