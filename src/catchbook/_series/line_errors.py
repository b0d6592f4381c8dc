"""How far an FMOLS line may be from the true one, in a series of a few decades.

FMOLS's own standard errors take the memory of the errors as known. Here the line's error follows
u(t) = rho u(t-1) + g step(t) + noise, where step is the change in effort. Each rho is weighed by its
restricted likelihood, and lines are drawn given rho.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from catchbook._series.regression import Regression

_MEMORIES = np.linspace(-0.9, 0.98, 48)
_PAIRS = 1000


@dataclass(frozen=True)
class CalibratedLine(Regression):
    """`misses` is draw by term. The covariance only holds standard errors that give their 95% limits."""

    misses: np.ndarray

    def draws(self, count: int, rng: np.random.Generator) -> np.ndarray:
        chosen = np.resize(rng.permutation(len(self.misses)), count)
        return np.vstack([self.coefficients, self.coefficients + self.misses[chosen]])


def _misses(residuals: np.ndarray, design: np.ndarray, steps: np.ndarray, trends: int) -> np.ndarray:
    """Draws of the true coefficients less the fitted ones."""
    scale, rho = np.abs(design).max(axis=0), _MEMORIES[:, None, None]
    table = np.column_stack([design / scale, residuals])
    # Prais and Winsten's transformation, for each rho.
    white = np.concatenate([np.sqrt(1 - rho**2) * table[:1], table[1:] - rho * table[:-1]], axis=1)
    feedback = np.broadcast_to(np.r_[0, steps / np.abs(steps).max()][:, None], (*white.shape[:2], 1))
    terms, response = np.concatenate([white[..., :-1], feedback], axis=2), white[..., -1:]
    left, sizes, right = np.linalg.svd(terms, full_matrices=False)
    root = right.transpose(0, 2, 1) / np.maximum(sizes, 1e-12)[:, None]
    centre = root @ left.transpose(0, 2, 1) @ response
    squares, freedom = ((response - terms @ centre) ** 2).sum(axis=(1, 2)), len(residuals) - terms.shape[2]
    # The prior tapers off towards a memory of 1, where there is no line, and faster for each trend.
    log_weights = (1.5 + trends) * np.log(1 - _MEMORIES**2) - np.log(np.maximum(sizes, 1e-12)).sum(axis=1)
    log_weights -= freedom / 2 * np.log(squares)
    weights = np.cumsum(np.exp(log_weights - log_weights.max()))
    # The same numbers in every run, so that a table of coefficients does not move with the seed.
    rng, at = (
        np.random.default_rng(0),
        np.searchsorted(weights, (np.arange(_PAIRS) + 0.5) / _PAIRS * weights[-1]),
    )
    spread = np.sqrt(squares[at] / rng.chisquare(freedom, _PAIRS))[:, None, None]
    drawn = centre[at] + spread * (root[at] @ rng.standard_normal((_PAIRS, terms.shape[2], 1)))
    return drawn[:, :-1, 0] / scale


def calibrated(line: Regression, steps: np.ndarray, trends: int) -> CalibratedLine:
    """Each miss counts in both directions, so that the intervals lie evenly about the line."""
    misses = _misses(line.residuals, line.design, steps, trends)
    errors = np.quantile(np.abs(misses), 0.95, axis=0) / special.stdtrit(line.freedom, 0.975)
    results = line.with_estimates(line.coefficients, np.diag(errors**2)).results
    return CalibratedLine(line.terms, results, line.scale, np.vstack([misses, -misses]))
