"""Adaptive multiple importance sampling (Cornuet, Marin, Mira and Robert 2012).

Each proposal is fitted to the weighted draws of those before it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

_DEGREES_OF_FREEDOM = 8
# A stock can be explained by a noisy index or by a noisy process, so a posterior can have two peaks.
_MOST_COMPONENTS, _DRAWS_A_COMPONENT = 3, 30
_FITTING_STEPS = 4


def effective_size(weights: np.ndarray) -> float:
    """Return Kish's effective sample size, 1 / Σw², of weights that add up to 1."""
    return float(1 / (weights @ weights))


def _normalised(log_weights: np.ndarray) -> np.ndarray:
    weights = np.exp(log_weights - log_weights.max(axis=0))
    return weights / weights.sum(axis=0)


class Proposal(NamedTuple):
    """A mixture of Student's t distributions. Each array's first axis is the component."""

    shares: np.ndarray
    means: np.ndarray
    scales: np.ndarray

    def draw(self, count: int, rng: np.random.Generator) -> np.ndarray:
        component = np.searchsorted(np.cumsum(self.shares)[:-1], (np.arange(count) + rng.random()) / count)
        deviates = rng.standard_normal((count, self.means.shape[1], 1))
        deviates /= np.sqrt(rng.chisquare(_DEGREES_OF_FREEDOM, (count, 1, 1)) / _DEGREES_OF_FREEDOM)
        return self.means[component] + (np.linalg.cholesky(self.scales)[component] @ deviates)[..., 0]

    def densities(self, points: np.ndarray) -> np.ndarray:
        """Return each component's density at each point, times its share, up to a constant."""
        inverse = np.linalg.inv(np.linalg.cholesky(self.scales))
        distance = ((inverse @ (points.T - self.means[..., None])) ** 2).sum(axis=1)
        height = self.shares * np.diagonal(inverse, axis1=1, axis2=2).prod(axis=1)
        power = -(_DEGREES_OF_FREEDOM + points.shape[1]) / 2
        return height[:, None] * (1 + distance / _DEGREES_OF_FREEDOM) ** power


def _fitted(points: np.ndarray, weights: np.ndarray, rng: np.random.Generator) -> Proposal:
    """Fit a proposal by a few steps of expectation maximisation, each component shrunk toward the whole."""
    size, dimension = effective_size(weights), points.shape[1]
    overall = np.cov(points.T, aweights=weights)
    count = int(np.clip(size // _DRAWS_A_COMPONENT, 1, _MOST_COMPONENTS))
    means = points[rng.choice(len(points), count, replace=False, p=weights)]
    proposal = Proposal(np.full(count, 1 / count), means, np.array([overall] * count))
    for _ in range(_FITTING_STEPS):
        densities = proposal.densities(points)
        memberships = densities / densities.sum(axis=0) * weights
        shares = memberships.sum(axis=1)
        means = memberships @ points / shares[:, None]
        apart = points.T - means[..., None]
        scatter = size * (apart * memberships[:, None]) @ apart.transpose(0, 2, 1)
        scales = (scatter + dimension * overall) / (size * shares + dimension)[:, None, None]
        proposal = Proposal(0.85 * shares + 0.15 / count, means, scales)
    return proposal


def blended(proposals: Sequence[Proposal], shares: Sequence[float]) -> Proposal:
    """Return the mixture of the proposals, in these shares."""
    parts = (
        proposal._replace(shares=share * proposal.shares)
        for proposal, share in zip(proposals, shares, strict=True)
    )
    return Proposal(*map(np.concatenate, zip(*parts, strict=True)))


class Pool:
    """The draws of several rounds, each weighed against all the rounds' proposals together."""

    def __init__(self) -> None:
        self.proposals: list[Proposal] = []
        self.sizes: list[int] = []
        self.points = self.paths = np.empty((0, 0))
        self.log_target = self.proposed = np.empty(0)

    def add(self, proposal: Proposal, points: np.ndarray, log_target: np.ndarray, paths: np.ndarray) -> None:
        earlier, size = np.zeros(len(points)), len(points)
        if self.proposals:
            earlier = blended(self.proposals, self.sizes).densities(points).sum(axis=0)
            points, paths = np.vstack([self.points, points]), np.vstack([self.paths, paths])
        self.proposals.append(proposal)
        self.sizes.append(size)
        self.points, self.paths, self.log_target = points, paths, np.append(self.log_target, log_target)
        self.proposed = np.append(self.proposed, earlier) + size * proposal.densities(points).sum(axis=0)

    def weights(self, power: float = 1.0) -> np.ndarray:
        return _normalised(power * (self.log_target - np.log(self.proposed)))

    def next_proposal(self, rng: np.random.Generator) -> Proposal:
        """Fit a proposal to the draws. While a few hold all the weight, the weights are flattened."""
        least = min(4 * self.points.shape[1], len(self.points) / 4)
        for power in 0.75 ** np.arange(40):
            weights = self.weights(power)
            if effective_size(weights) >= least:
                break
        return _fitted(self.points, weights, rng)
