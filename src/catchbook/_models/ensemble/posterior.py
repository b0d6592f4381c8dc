"""Weigh the candidates of every explanation by importance sampling."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from catchbook._models.ensemble.candidates import log_prior_weight
from catchbook._models.ensemble.kalman import run_filter
from catchbook._models.ensemble.layout import Filtered
from catchbook._models.ensemble.prior import SCORE_COUNT, Batch, Prior, joined

_FROM_PRIOR, _PER_ROUND, _MOST_ROUNDS = 1536, 4096, 10
ENOUGH = 2000
# So many candidates at a time keep the filter's arrays in the processor's cache.
_BLOCK = 256


class _Proposal(NamedTuple):
    """A normal distribution of scores, and how many were drawn from it."""

    mean: np.ndarray
    root: np.ndarray
    size: int

    def draw(self, rng: np.random.Generator) -> np.ndarray:
        """In opposite pairs, whose errors cancel."""
        half = self.root @ rng.standard_normal((SCORE_COUNT, self.size // 2))
        return self.mean[:, None] + np.stack([half, -half], axis=-1).reshape(SCORE_COUNT, -1)

    def log_count(self, scores: np.ndarray) -> np.ndarray:
        """The log of its density times its size."""
        plain = np.linalg.inv(self.root) @ (scores - self.mean[:, None])
        return np.log(self.size) + (-(plain**2).sum(axis=0) / 2 - np.log(np.diag(self.root)).sum())


_STANDARD = _Proposal(np.zeros(SCORE_COUNT), np.eye(SCORE_COUNT), _FROM_PRIOR)


def sort_key(log_b: np.ndarray, log_msy: np.ndarray) -> np.ndarray:
    """Draws are spread evenly along this, so that the status and the advice depend little on the seed."""
    return log_b + log_msy / 3


def _effective(weights: np.ndarray) -> float:
    return float(weights.sum() ** 2 / (weights @ weights))


def _shares(log_weights: np.ndarray) -> np.ndarray:
    weights = np.exp(log_weights - log_weights.max())
    return weights / weights.sum()


class _Pool:
    """All that was drawn for one explanation. Each candidate is weighed against all the proposals."""

    def __init__(self, prior: Prior, explanation: str) -> None:
        self.prior, self.explanation = prior, explanation
        self.proposals: list[_Proposal] = []
        self.batches: list[Batch] = []
        self.scores = np.empty((SCORE_COUNT, 0))
        self.log_fit = self.log_drawn = self.sort_key = np.empty(0)

    def add(self, proposal: _Proposal, rng: np.random.Generator) -> None:
        numbers, evidence = self.prior.explanations[self.explanation], self.prior.evidence
        scores = proposal.draw(rng)
        batch = self.prior.batch(self.explanation, scores)
        blocks = (batch.take(slice(start, start + _BLOCK)) for start in range(0, proposal.size, _BLOCK))
        found = Filtered._make(np.hstack([run_filter(b.candidates, b.links, evidence)[0] for b in blocks]))
        log_fit = found.fit + log_prior_weight(numbers, evidence.history)
        earlier = np.full(proposal.size, -np.inf)
        for own in self.proposals:
            earlier = np.logaddexp(earlier, own.log_count(scores))
        self.proposals.append(proposal)
        self.batches.append(batch)
        self.scores = np.hstack([self.scores, scores])
        self.sort_key = np.r_[self.sort_key, sort_key(found.b + batch.b_error, found.msy + batch.msy_error)]
        self.log_drawn = np.logaddexp(
            np.concatenate([self.log_drawn, earlier]), proposal.log_count(self.scores)
        )
        # The filter can overflow for a candidate that is far from the data.
        self.log_fit = np.concatenate(
            [self.log_fit, np.where(np.isfinite(log_fit + found.b), log_fit, -1e30)]
        )
        self.log_weights = self.log_fit - (self.scores**2).sum(axis=0) / 2 - self.log_drawn

    def next_proposal(self, count: int) -> _Proposal:
        """A little wider than the posterior so far. Weights are flattened until enough candidates count."""
        power = 1.0
        while _effective(weights := _shares(power * self.log_weights)) < 100 and power > 1e-4:
            power *= 0.7
        mean = self.scores @ weights
        gaps = self.scores - mean[:, None]
        covariance = 1.1 * (gaps * weights) @ gaps.T + 0.03 * np.eye(SCORE_COUNT)
        return _Proposal(mean, np.linalg.cholesky(covariance), count)


@dataclass(frozen=True)
class Posterior:
    """`explanation` is each candidate's place in the prior's. `before` holds candidates of the prior.

    `order` sorts the candidates by `sort_key`.
    """

    batch: Batch
    explanation: np.ndarray
    weights: np.ndarray
    order: np.ndarray
    before: Batch
    prior_shares: np.ndarray

    @property
    def effective_sample(self) -> float:
        return _effective(self.weights)


def resampled(weights: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
    """Systematic resampling, in random order."""
    places = (rng.random() + np.arange(count)) / count * weights.sum()
    return rng.permutation(np.minimum(np.searchsorted(np.cumsum(weights), places), len(weights) - 1))


def posterior_of(prior: Prior, rng: np.random.Generator, enough: int = ENOUGH) -> Posterior:
    pools = [_Pool(prior, explanation) for explanation in prior.explanations]
    for pool in pools:
        pool.add(_STANDARD, rng)
    for number in range(_MOST_ROUNDS + 1):
        explanation = np.repeat(np.arange(len(pools)), [len(pool.log_weights) for pool in pools])
        weights = _shares(np.concatenate([pool.log_weights for pool in pools]))
        if _effective(weights) >= enough or number == _MOST_ROUNDS:
            break
        for pool, share in zip(pools, np.bincount(explanation, weights), strict=True):
            pool.add(pool.next_proposal(_BLOCK * (2 + int(share * _PER_ROUND / _BLOCK))), rng)
    history = prior.evidence.history
    prior_shares = _shares(np.array([log_prior_weight(own, history) for own in prior.explanations.values()]))
    before = [
        pool.batches[0].take(slice(int(share * _FROM_PRIOR)))
        for pool, share in zip(pools, prior_shares, strict=True)
    ]
    batch = joined([batch for pool in pools for batch in pool.batches])
    order = np.argsort(np.concatenate([pool.sort_key for pool in pools]))
    return Posterior(batch, explanation, weights, order, joined(before), prior_shares)
