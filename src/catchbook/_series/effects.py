"""Generalised linear models whose terms are all factors, fitted by sparse reweighted least squares.

statsmodels needs a dense design, and that of 500,000 trips by 2,000 vessels takes 8 GB. Here the last
factor, whose block of the normal equations is diagonal, can be eliminated, and the rest is small. The tests
hold the result to statsmodels.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.special import expit

from catchbook._phrases import say
from catchbook._problems import CannotEstimate

_MOST_STEPS, _CLOSE_ENOUGH, _LONGEST_STEP = 200, 1e-6, 2.0


class Confounded(CannotEstimate):
    """The first factor's levels cannot be told from those of the others."""


class Effects(NamedTuple):
    """On the link's scale. `by_factor` has each level's effect, with any one level's as zero.

    `covariance` is that of the effects of all factors in order, for a dispersion of 1. It leaves out the last
    factor where that was eliminated.
    """

    by_factor: list[np.ndarray]
    predicted: np.ndarray
    covariance: np.ndarray
    rank: int


class _NormalEquations:
    def __init__(self, codes: list[np.ndarray], eliminate_last: bool) -> None:
        self.sizes = [int(own.max()) + 1 for own in codes]
        rows = np.arange(len(codes[0]))
        blocks = [sparse.csr_array((np.ones(len(rows)), (rows, own))) for own in codes]
        self.last = blocks.pop() if eliminate_last else sparse.csr_array((len(rows), 0))
        self.design = sparse.hstack(blocks, format="csr")

    def weigh(self, weights: np.ndarray) -> None:
        self.weights, weighted = weights, sparse.diags_array(weights) @ self.design
        self.across, self.diagonal = self.last.T @ weighted, self.last.T @ weights
        reduced = (
            self.design.T @ weighted - self.across.T @ sparse.diags_array(1 / self.diagonal) @ self.across
        )
        scale = 1 / np.sqrt(self.design.T @ weights)
        values, vectors = np.linalg.eigh(reduced.toarray() * np.outer(scale, scale))
        is_told, vectors = values > 1e-10, vectors * scale[:, None]
        self.inverse = vectors[:, is_told] / values[is_told] @ vectors[:, is_told].T
        self.rank, self.untold = int(is_told.sum()) + len(self.diagonal), vectors[:, ~is_told]

    def tells_first_factor(self) -> bool:
        """Whatever the data leave open must move all of its levels alike."""
        spread = np.ptp(self.untold[: self.sizes[0]], axis=0)
        return bool(np.all(spread <= 1e-5 * np.abs(self.untold).max(axis=0)))

    def solve(self, response: np.ndarray) -> np.ndarray:
        of_last = self.last.T @ (self.weights * response) / self.diagonal
        others = self.inverse @ (self.design.T @ (self.weights * response) - self.across.T @ of_last)
        return np.r_[others, of_last - self.across @ others / self.diagonal]

    def predict(self, coefficients: np.ndarray) -> np.ndarray:
        count = self.design.shape[1]
        return self.design @ coefficients[:count] + self.last @ coefficients[count:]


def fit_effects(
    codes: list[np.ndarray], means: np.ndarray, counts: np.ndarray, family: str, eliminate_last: bool = False
) -> Effects:
    """Each cell has its levels, numbered from 0, and the mean of so many records.

    `family` is gamma, with a log link; normal; or binomial, whose means must lie strictly between 0 and 1.
    """
    equations = _NormalEquations(codes, eliminate_last)
    equations.weigh(counts.astype(float))
    if not equations.tells_first_factor():
        raise Confounded
    coefficients = equations.solve(np.log(means) if family == "gamma" else means)
    if family != "normal":
        coefficients = _converged(equations, coefficients, means, counts, family)
    if family == "gamma":
        equations.weigh(counts.astype(float))
    by_factor = np.split(coefficients, np.cumsum(equations.sizes)[:-1])
    return Effects(by_factor, equations.predict(coefficients), equations.inverse, equations.rank)


def _converged(
    equations: _NormalEquations, coefficients: np.ndarray, means: np.ndarray, counts: np.ndarray, family: str
) -> np.ndarray:
    for _ in range(_MOST_STEPS):
        predicted = equations.predict(coefficients)
        if family == "gamma":
            ratio = means / np.exp(predicted)
            # With the observed information the steps are Newton's, which hold where cells are far apart.
            weights, residuals = counts * ratio, 1 - 1 / ratio
        else:
            chance = expit(predicted).clip(1e-12, 1 - 1e-12)
            weights, residuals = counts * chance * (1 - chance), (means - chance) / (chance * (1 - chance))
        equations.weigh(weights)
        step = equations.solve(residuals)
        longest = np.abs(equations.predict(step)).max()
        coefficients += step * min(1, _LONGEST_STEP / max(longest, _CLOSE_ENOUGH))
        if longest < _CLOSE_ENOUGH:
            return coefficients
    raise CannotEstimate(say("The GLM did not converge."))
