"""Fit the ensemble's numbers, so that its quantiles score best against what full assessments found.

The score is the pinball loss of the logs. It grows only as a miss does, so odd truths cannot rule it.
"""

import numpy as np
from lessons import LEVELS
from scipy.optimize import minimize
from scipy.special import expit

# By figure (B/B_MSY, F/F_MSY, MSY) and level: how much each quantile counts.
_COUNTS = np.outer([1.0, 0.5, 0.9], [4, 1, 7, 1, 4])
_ROUNDING, _STEP, _MOST_ROUNDS = 0.06, 0.05, 6


def _hinge(gap):
    """max(gap, 0) with its corner rounded, and its slope."""
    return _ROUNDING * np.logaddexp(0, gap / _ROUNDING), expit(gap / _ROUNDING)


def _loss(quantiles, lessons):
    """The loss, and its slope by each quantile."""
    is_known = np.isfinite(lessons.truth)[:, :, None]
    counts = lessons.weights[:, None, None] * is_known * _COUNTS
    gap = np.where(is_known, quantiles - lessons.truth[:, :, None], 0)
    over, slope = _hinge(gap)
    return (counts * (over - LEVELS * gap)).sum(), counts * (slope - LEVELS)


def _best_step(scores, quantiles, slopes, lessons, damping):
    """As if the quantiles were linear in the scores."""

    def objective(step):
        loss, by_quantile = _loss(quantiles + slopes @ step, lessons)
        loss += ((scores + step) ** 2).sum() / 2 + damping * step @ step / 2
        return loss, np.tensordot(by_quantile, slopes, 3) + scores + step + damping * step

    return minimize(objective, np.zeros_like(scores), jac=True, method="L-BFGS-B").x


def learn(lessons, design, log=print):
    """Each free number's distance from its start, in prior sd, by damped Gauss-Newton steps."""

    def tried(scores):
        said = lessons.said(design.numbers(scores))
        return _loss(said.quantiles, lessons)[0] + scores @ scores / 2, scores, said

    loss, scores, said = tried(np.zeros(len(design.free)))
    for number in range(_MOST_ROUNDS):
        moved = (lessons.said(design.numbers(scores + _STEP * unit), said) for unit in np.eye(len(scores)))
        slopes = np.stack([(own.quantiles - said.quantiles) / _STEP for own in moved], axis=-1)
        steps = (_best_step(scores, said.quantiles, slopes, lessons, damping) for damping in (1, 4, 16))
        before = loss
        loss, scores, said = min(
            [(loss, scores, said), *(tried(scores + s) for s in steps)], key=lambda t: t[0]
        )
        log(f"Round {number + 1}: the loss went from {before:.1f} to {loss:.1f}.")
        if before - loss < 3:
            break
    return scores
