"""Weigh the candidates of every explanation by adaptive importance sampling.

The first round draws scores from the prior. Each later one draws them from a normal distribution fitted to
the explanation's posterior so far, and draws most for the likeliest explanations. A candidate's weight is its
explanation's prior weight, times its prior density and likelihood, over the density of all that explanation's
proposals together.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from catchbook._models.ensemble.candidates import log_prior_weight
from catchbook._models.ensemble.kalman import run_filter
from catchbook._models.ensemble.layout import Filtered
from catchbook._models.ensemble.prior import SCORE_COUNT, Batch, Prior, concatenated

_FROM_PRIOR, _PER_ROUND, _MOST_ROUNDS = 1536, 4096, 10
# The effective sample at which sampling stops.
TARGET_EFFECTIVE = 2000
# So many candidates at a time keep the filter's arrays in the processor's cache.
_BLOCK = 256


class _Proposal(NamedTuple):
    """A normal distribution of scores, and how many were drawn from it."""

    mean: np.ndarray
    cholesky_factor: np.ndarray
    size: int

    def draw(self, rng: np.random.Generator) -> np.ndarray:
        """Draw scores in antithetic pairs, whose errors cancel."""
        half = self.cholesky_factor @ rng.standard_normal((SCORE_COUNT, self.size // 2))
        return self.mean[:, None] + np.stack([half, -half], axis=-1).reshape(SCORE_COUNT, -1)

    def log_count(self, scores: np.ndarray) -> np.ndarray:
        """Return the log of the density at `scores`, times the number drawn."""
        standardised = np.linalg.inv(self.cholesky_factor) @ (scores - self.mean[:, None])
        return np.log(self.size) + (
            -(standardised**2).sum(axis=0) / 2 - np.log(np.diag(self.cholesky_factor)).sum()
        )


_STANDARD = _Proposal(np.zeros(SCORE_COUNT), np.eye(SCORE_COUNT), _FROM_PRIOR)


def sort_key(log_b: np.ndarray, log_msy: np.ndarray) -> np.ndarray:
    """Return the figure along which draws are spread evenly, so that results depend little on the seed."""
    return log_b + log_msy / 3


def _effective_size(weights: np.ndarray) -> float:
    return float(weights.sum() ** 2 / (weights @ weights))


def _normalised(log_weights: np.ndarray) -> np.ndarray:
    weights = np.exp(log_weights - log_weights.max())
    return weights / weights.sum()


class _Pool:
    """All the candidates that were drawn for one explanation, with their weights."""

    def __init__(self, prior: Prior, explanation: str) -> None:
        self.prior, self.explanation = prior, explanation
        self.proposals: list[_Proposal] = []
        self.batches: list[Batch] = []
        self.log_fit = self.log_drawn = self.sort_key = np.empty(0)

    @property
    def scores(self) -> np.ndarray:
        return np.hstack([batch.scores for batch in self.batches])

    def add(self, proposal: _Proposal, rng: np.random.Generator) -> None:
        """Draw from the proposal, filter the new candidates, and weigh all candidates again."""
        hyper, evidence = self.prior.explanations[self.explanation], self.prior.evidence
        scores = proposal.draw(rng)
        batch = self.prior.batch(self.explanation, scores)
        blocks = (batch.take(slice(start, start + _BLOCK)) for start in range(0, proposal.size, _BLOCK))
        filtered = Filtered._make(np.hstack([run_filter(b.candidates, b.links, evidence)[0] for b in blocks]))
        log_fit = filtered.log_likelihood + log_prior_weight(hyper, evidence.features)
        earlier = np.full(proposal.size, -np.inf)
        for earlier_proposal in self.proposals:
            earlier = np.logaddexp(earlier, earlier_proposal.log_count(scores))
        self.proposals.append(proposal)
        self.batches.append(batch)
        all_scores = self.scores
        self.sort_key = np.r_[
            self.sort_key, sort_key(filtered.b + batch.b_error, filtered.msy + batch.msy_error)
        ]
        self.log_drawn = np.logaddexp(
            np.concatenate([self.log_drawn, earlier]), proposal.log_count(all_scores)
        )
        # The filter can overflow for a candidate that is far from the data.
        self.log_fit = np.concatenate(
            [self.log_fit, np.where(np.isfinite(log_fit + filtered.b), log_fit, -1e30)]
        )
        self.log_weights = self.log_fit - (all_scores**2).sum(axis=0) / 2 - self.log_drawn

    def next_proposal(self, count: int) -> _Proposal:
        """Return a proposal that is a little wider than the posterior so far.

        While few candidates hold all the weight, the weights are flattened.
        """
        power = 1.0
        while _effective_size(weights := _normalised(power * self.log_weights)) < 100 and power > 1e-4:
            power *= 0.7
        scores = self.scores
        mean = scores @ weights
        gaps = scores - mean[:, None]
        covariance = 1.1 * (gaps * weights) @ gaps.T + 0.03 * np.eye(SCORE_COUNT)
        return _Proposal(mean, np.linalg.cholesky(covariance), count)


@dataclass(frozen=True)
class Posterior:
    """The weighted candidates of all explanations.

    `explanation` is each candidate's place among the prior's explanations, and `order` sorts the candidates
    by `sort_key`. `prior_batch` is a sample of the prior, and `prior_shares` the explanations' prior weights.
    """

    batch: Batch
    explanation: np.ndarray
    weights: np.ndarray
    order: np.ndarray
    prior_batch: Batch
    prior_shares: np.ndarray

    @property
    def effective_sample(self) -> float:
        return _effective_size(self.weights)


def resampled(weights: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
    """Return `count` places chosen by weight, in random order, by systematic resampling."""
    places = (rng.random() + np.arange(count)) / count * weights.sum()
    return rng.permutation(np.minimum(np.searchsorted(np.cumsum(weights), places), len(weights) - 1))


def posterior_of(prior: Prior, rng: np.random.Generator, target: int = TARGET_EFFECTIVE) -> Posterior:
    """Sample until the effective sample reaches `target`, or for at most ten rounds after the first."""
    pools = [_Pool(prior, explanation) for explanation in prior.explanations]
    for pool in pools:
        pool.add(_STANDARD, rng)
    for number in range(_MOST_ROUNDS + 1):
        explanation = np.repeat(np.arange(len(pools)), [len(pool.log_weights) for pool in pools])
        weights = _normalised(np.concatenate([pool.log_weights for pool in pools]))
        if _effective_size(weights) >= target or number == _MOST_ROUNDS:
            break
        for pool, share in zip(pools, np.bincount(explanation, weights), strict=True):
            pool.add(pool.next_proposal(_BLOCK * (2 + int(share * _PER_ROUND / _BLOCK))), rng)
    features = prior.evidence.features
    prior_shares = _normalised(
        np.array([log_prior_weight(hyper, features) for hyper in prior.explanations.values()])
    )
    prior_batch = [
        pool.batches[0].take(slice(int(share * _FROM_PRIOR)))
        for pool, share in zip(pools, prior_shares, strict=True)
    ]
    batch = concatenated([batch for pool in pools for batch in pool.batches])
    order = np.argsort(np.concatenate([pool.sort_key for pool in pools]))
    return Posterior(batch, explanation, weights, order, concatenated(prior_batch), prior_shares)
