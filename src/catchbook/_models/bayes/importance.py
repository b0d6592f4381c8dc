"""Adaptive importance sampling of the few parameters that are not integrated out."""

from itertools import starmap

import numpy as np

from catchbook._models.bayes.inputs import CORRELATION_BETA, SCALARS, Constants, Inputs, layout
from catchbook._models.bayes.mixture import Pool, Proposal, blended, effective_size
from catchbook._models.bayes.particles import integrate

_DRAWS_A_ROUND = 150
_MOST_SEARCHES, _ENOUGH_TO_LOCATE = 8, 60
_MOST_ROUNDS, _ENOUGH = 16, 200
_PARTICLES, _LATER_PARTICLES = 6, 12
# A guess is tried at so many points, and judged by these differences in the log posterior.
_PROBES, _HIGHER, _UNLIKELY = 24, 2.0, 10.0
# The shares of a later round: from what was learned, the same twice as wide, and the first proposal.
_LATER_SHARES = (0.8, 0.15, 0.05)


def _log_k(c: Constants, log_f_msy: np.ndarray, log_msy: np.ndarray, log_shape: np.ndarray) -> np.ndarray:
    return log_msy - log_f_msy + log_shape / np.expm1(log_shape)


def _log_prior(c: Constants, parameters: np.ndarray) -> np.ndarray:
    """Return the log prior of rows that hold SCALARS and then each series' log precision.

    The prior of qK is in the likelihood.
    """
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


def _integrator_rows(c: Constants, parameters: np.ndarray) -> np.ndarray:
    """Turn rows of sampled parameters into the rows that `integrate` takes."""
    log_f_msy, log_msy, shape_z, _, *log_precisions = parameters.T
    log_shape = c.shape_mean + c.shape_sd * shape_z
    log_k, shape = _log_k(c, log_f_msy, log_msy, log_shape), np.exp(log_shape)
    variances = np.exp(-np.array(log_precisions))
    return np.ascontiguousarray(np.vstack([log_k, np.exp(log_f_msy) * shape, shape, variances]).T)


def _first_proposal(c: Constants, series: int) -> Proposal:
    """Return a proposal wider than the priors, as real stocks often have far larger errors."""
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


def _guesses(inputs: Inputs) -> np.ndarray:
    """Return log B/K by year for a stock that follows the index, for a large one, and for a small one."""
    order = np.argsort(inputs.position, kind="stable")
    trend = np.interp(np.arange(len(inputs.catch)), inputs.position[order], inputs.log_index[order])
    following = np.clip(trend - trend.max() + np.log(0.8), np.log(0.1), np.log(0.9))
    return np.array([following, *(np.full(len(trend), np.log(level)) for level in (0.8, 0.15))])


class Run:
    """Weighted draws from the posterior of model.py. A new run has enough of them for medians."""

    def __init__(self, inputs: Inputs, rng: np.random.Generator) -> None:
        self.inputs, self.rng, self.c = inputs, rng, Constants(*inputs.constants)
        self.guesses, self.first = _guesses(inputs), _first_proposal(self.c, len(inputs.q_mean))
        self.needed = np.zeros(len(self.guesses), bool)
        # Laplace's approximation is good enough to find where the posterior lies. The guesses take turns.
        proposal, search = self.first, Pool()
        for _ in range(_MOST_SEARCHES):
            points = rng.permutation(proposal.draw(_DRAWS_A_ROUND, rng))
            parts = zip(np.split(points, len(self.guesses)), self.guesses[:, None], strict=True)
            search.add(proposal, points, *map(np.concatenate, zip(*starmap(self._weigh, parts), strict=True)))
            proposal = search.next_proposal(rng)
            if effective_size(search.weights()) >= _ENOUGH_TO_LOCATE:
                break
        self.pool, starts = Pool(), self._starts(search, proposal)
        for number in range(1, _MOST_ROUNDS + 1):
            points = proposal.draw(_DRAWS_A_ROUND, rng)
            self.pool.add(proposal, points, *self._weigh(points, starts, _PARTICLES))
            if self.effective_sample >= _ENOUGH:
                break
            if number % 2 == 0:
                proposal = self.pool.next_proposal(rng)
                starts = self._starts(self.pool, proposal)

    def _weigh(
        self, points: np.ndarray, starts: np.ndarray, particles: int = 0
    ) -> tuple[np.ndarray, np.ndarray]:
        """Return the log posterior of each point, and its path."""
        c = self.c
        with np.errstate(all="ignore"):
            likelihood, paths = integrate(
                c, self.inputs, starts, _integrator_rows(c, points), particles, self.rng
            )
            total = likelihood + _log_prior(c, points)
        # Far in the proposal's tails the numbers overflow.
        is_finite = np.isfinite(total)
        return np.where(is_finite, total, -np.inf), np.where(is_finite[:, None], paths, 0)

    def _starts(self, pool: Pool, proposal: Proposal) -> np.ndarray:
        """Return the pool's mean path, and each guess that has led to a higher peak at a likely point."""
        series, years = len(self.inputs.q_mean), len(self.inputs.catch)
        starts = np.vstack([pool.weights() @ pool.paths[:, series : series + years], self.guesses])
        points = proposal.draw(_PROBES, self.rng)
        heights = np.array([self._weigh(points, start)[0] for start in starts[:, None]])
        heights = np.maximum(heights, heights.max() - _UNLIKELY)
        for number, of_guess in enumerate(heights[1:]):
            self.needed[number] |= (of_guess > heights[np.r_[True, self.needed]].max(axis=0) + _HIGHER).any()
        return starts[np.r_[True, self.needed]]

    def extend(self, count: int) -> None:
        """Draw more, some of them far out, where a tail or a second peak that was missed would show."""
        learned = self.pool.next_proposal(self.rng)
        proposal = blended([learned, learned._replace(scales=4 * learned.scales), self.first], _LATER_SHARES)
        points, starts = proposal.draw(count, self.rng), self._starts(self.pool, proposal)
        self.pool.add(proposal, points, *self._weigh(points, starts, _LATER_PARTICLES))

    @property
    def count(self) -> int:
        return len(self.pool.points)

    @property
    def effective_sample(self) -> float:
        return effective_size(self.pool.weights())

    def resampled(self, count: int) -> np.ndarray:
        """Return equally likely flat vectors. Repeats are adjacent, as in a chain, so ArviZ sees them."""
        order, marks = self.rng.permutation(self.count), (np.arange(count) + self.rng.random()) / count
        chosen = order[np.searchsorted(np.cumsum(self.pool.weights()[order])[:-1], marks)]
        spans = layout(len(self.inputs.q_mean), len(self.inputs.catch))
        flat = np.empty((count, spans.catch_z.stop))
        flat[:, np.r_[: len(SCALARS), spans.log_index_precision]] = self.pool.points[chosen]
        flat[:, np.r_[spans.log_qk, spans.log_depletion, spans.catch_z]] = self.pool.paths[chosen]
        return flat
