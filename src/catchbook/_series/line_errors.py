"""Intervals for an FMOLS line that hold in a series of a few decades.

FMOLS's textbook standard errors take the autocorrelation of the errors as known, and so are far too narrow in
a short series. Here the line's error follows

    u(t) = rho u(t-1) + g step(t) + noise

where step is the change in effort. Each rho on a grid is weighted by its restricted likelihood, and lines are
drawn given rho. The interval lies evenly about the FMOLS line and holds 95% of those lines.
`benchmarks/fmols.py` measures how often it holds the truth.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from catchbook._series.regression import Regression

_AUTOCORRELATIONS = np.linspace(-0.9, 0.98, 48)
_DRAWS = 1000


@dataclass(frozen=True)
class CalibratedLine(Regression):
    """A line whose draws are its coefficients plus `deviations`, an array of draw by term.

    Its covariance holds only the standard errors that give the same 95% limits.
    """

    deviations: np.ndarray

    def draws(self, count: int, rng: np.random.Generator) -> np.ndarray:
        chosen = np.resize(rng.permutation(len(self.deviations)), count)
        return np.vstack([self.coefficients, self.coefficients + self.deviations[chosen]])


def _draw_deviations(residuals: np.ndarray, design: np.ndarray, steps: np.ndarray, trends: int) -> np.ndarray:
    """Return draws of the true coefficients less the fitted ones."""
    scale, rho = np.abs(design).max(axis=0), _AUTOCORRELATIONS[:, None, None]
    table = np.column_stack([design / scale, residuals])
    # Prais and Winsten's transformation, for each rho.
    whitened = np.concatenate([np.sqrt(1 - rho**2) * table[:1], table[1:] - rho * table[:-1]], axis=1)
    feedback = np.broadcast_to(np.r_[0, steps / np.abs(steps).max()][:, None], (*whitened.shape[:2], 1))
    terms, response = np.concatenate([whitened[..., :-1], feedback], axis=2), whitened[..., -1:]
    left, sizes, right = np.linalg.svd(terms, full_matrices=False)
    root = right.transpose(0, 2, 1) / np.maximum(sizes, 1e-12)[:, None]
    centre = root @ left.transpose(0, 2, 1) @ response
    squares, freedom = ((response - terms @ centre) ** 2).sum(axis=(1, 2)), len(residuals) - terms.shape[2]
    # The prior tapers off towards rho = 1, where there is no line, and faster for each trend.
    log_weights = (1.5 + trends) * np.log(1 - _AUTOCORRELATIONS**2) - np.log(np.maximum(sizes, 1e-12)).sum(
        axis=1
    )
    log_weights -= freedom / 2 * np.log(squares)
    weights = np.cumsum(np.exp(log_weights - log_weights.max()))
    # The same numbers in every run, so that a table of coefficients does not move with the seed.
    rng = np.random.default_rng(0)
    rho_of_draw = np.searchsorted(weights, (np.arange(_DRAWS) + 0.5) / _DRAWS * weights[-1])
    spread = np.sqrt(squares[rho_of_draw] / rng.chisquare(freedom, _DRAWS))[:, None, None]
    drawn = centre[rho_of_draw] + spread * (
        root[rho_of_draw] @ rng.standard_normal((_DRAWS, terms.shape[2], 1))
    )
    return drawn[:, :-1, 0] / scale


def calibrated(line: Regression, steps: np.ndarray, trends: int) -> CalibratedLine:
    """Return the line with calibrated intervals. `steps` are effort's, and `trends` counts the trend terms.

    Each deviation counts in both directions, so that the intervals lie evenly about the line.
    """
    deviations = _draw_deviations(line.residuals, line.design, steps, trends)
    errors = np.quantile(np.abs(deviations), 0.95, axis=0) / special.stdtrit(line.freedom, 0.975)
    results = line.with_estimates(line.coefficients, np.diag(errors**2)).results
    return CalibratedLine(line.terms, results, line.scale, np.vstack([deviations, -deviations]))
