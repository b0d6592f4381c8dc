"""Fit generalised linear models whose terms are all factors, by sparse reweighted least squares.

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

_MOST_STEPS, _TOLERANCE, _LONGEST_STEP = 200, 1e-6, 2.0


class Confounded(CannotEstimate):
    """Raised where the first factor's effects cannot be separated from those of the others."""


class Effects(NamedTuple):
    """A fitted model, on the scale of its link function.

    `by_factor` has each level's effect; only the differences within a factor mean anything. `predicted` has
    each cell's linear predictor. `covariance` is that of the effects of all factors in order, for a
    dispersion of 1. It leaves out the last factor where that was eliminated.
    """

    by_factor: list[np.ndarray]
    predicted: np.ndarray
    covariance: np.ndarray
    rank: int


class _NormalEquations:
    """The weighted normal equations X'WX b = X'Wy, where X has a column for each level of each factor.

    The last factor can be eliminated by its Schur complement. X has more columns than rank, so the inverse is
    a generalised one.
    """

    def __init__(self, codes: list[np.ndarray], eliminate_last: bool) -> None:
        self.sizes = [int(levels.max()) + 1 for levels in codes]
        rows = np.arange(len(codes[0]))
        blocks = [sparse.csr_array((np.ones(len(rows)), (rows, levels))) for levels in codes]
        self.last = blocks.pop() if eliminate_last else sparse.csr_array((len(rows), 0))
        self.design = sparse.hstack(blocks, format="csr")

    def set_weights(self, weights: np.ndarray) -> None:
        """Set the weights W, and invert X'WX."""
        self.weights, weighted = weights, sparse.diags_array(weights) @ self.design
        self.cross_block, self.diagonal = self.last.T @ weighted, self.last.T @ weights
        reduced = (
            self.design.T @ weighted
            - self.cross_block.T @ sparse.diags_array(1 / self.diagonal) @ self.cross_block
        )
        scale = 1 / np.sqrt(self.design.T @ weights)
        values, vectors = np.linalg.eigh(reduced.toarray() * np.outer(scale, scale))
        is_identified, vectors = values > 1e-10, vectors * scale[:, None]
        self.inverse = vectors[:, is_identified] / values[is_identified] @ vectors[:, is_identified].T
        self.rank, self.null_space = int(is_identified.sum()) + len(self.diagonal), vectors[:, ~is_identified]

    def identifies_first_factor(self) -> bool:
        """Return whether the first factor is identified: the null space moves all its levels alike."""
        spread = np.ptp(self.null_space[: self.sizes[0]], axis=0)
        return bool(np.all(spread <= 1e-5 * np.abs(self.null_space).max(axis=0)))

    def solve(self, response: np.ndarray) -> np.ndarray:
        of_last = self.last.T @ (self.weights * response) / self.diagonal
        others = self.inverse @ (self.design.T @ (self.weights * response) - self.cross_block.T @ of_last)
        return np.r_[others, of_last - self.cross_block @ others / self.diagonal]

    def predict(self, coefficients: np.ndarray) -> np.ndarray:
        count = self.design.shape[1]
        return self.design @ coefficients[:count] + self.last @ coefficients[count:]


def fit_effects(
    codes: list[np.ndarray], means: np.ndarray, counts: np.ndarray, family: str, eliminate_last: bool = False
) -> Effects:
    """Fit link(mean) = the sum of one effect of each factor, to cells that are means of `counts` records.

    `codes` has, for each factor, each cell's level, numbered from 0. `family` is gamma, with a log link;
    normal; or binomial, with a logit link, whose means must lie strictly between 0 and 1.
    """
    equations = _NormalEquations(codes, eliminate_last)
    equations.set_weights(counts.astype(float))
    if not equations.identifies_first_factor():
        raise Confounded
    coefficients = equations.solve(np.log(means) if family == "gamma" else means)
    if family != "normal":
        coefficients = _newton(equations, coefficients, means, counts, family)
    if family == "gamma":
        equations.set_weights(counts.astype(float))
    by_factor = np.split(coefficients, np.cumsum(equations.sizes)[:-1])
    return Effects(by_factor, equations.predict(coefficients), equations.inverse, equations.rank)


def _newton(
    equations: _NormalEquations, coefficients: np.ndarray, means: np.ndarray, counts: np.ndarray, family: str
) -> np.ndarray:
    """Take Newton steps from these coefficients until no cell's prediction moves."""
    for _ in range(_MOST_STEPS):
        predicted = equations.predict(coefficients)
        if family == "gamma":
            ratio = means / np.exp(predicted)
            # With the observed information the steps are Newton's, which hold where cells are far apart.
            weights, residuals = counts * ratio, 1 - 1 / ratio
        else:
            chance = expit(predicted).clip(1e-12, 1 - 1e-12)
            weights, residuals = counts * chance * (1 - chance), (means - chance) / (chance * (1 - chance))
        equations.set_weights(weights)
        step = equations.solve(residuals)
        longest = np.abs(equations.predict(step)).max()
        coefficients += step * min(1, _LONGEST_STEP / max(longest, _TOLERANCE))
        if longest < _TOLERANCE:
            return coefficients
    raise CannotEstimate(say("The GLM did not converge."))
