"""Fit the hyperparameters, so that the ensemble's quantiles score best against full assessments.

The score is the pinball loss of five quantiles of the logs of B/B_MSY, F/F_MSY and MSY. With the gap g =
quantile - truth, it is max(g, 0) - level g. It grows only in proportion to a miss, so odd truths cannot rule
it. It has no term for caution. The hyperparameters' priors add half their squared scores.
"""

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit
from training_set import LEVELS

# By figure (B/B_MSY, F/F_MSY, MSY) and level: how much each quantile counts.
_QUANTILE_WEIGHTS = np.outer([1.0, 0.5, 0.9], [4, 1, 7, 1, 4])
_ROUNDING, _STEP, _MOST_ROUNDS = 0.06, 0.05, 6


def _hinge(gap):
    """Return max(gap, 0) with its corner rounded, and its slope."""
    return _ROUNDING * np.logaddexp(0, gap / _ROUNDING), expit(gap / _ROUNDING)


def _loss(quantiles, training):
    """Return the weighted pinball loss, and its slope by each quantile."""
    is_known = np.isfinite(training.truth)[:, :, None]
    weights = training.weights[:, None, None] * is_known * _QUANTILE_WEIGHTS
    gap = np.where(is_known, quantiles - training.truth[:, :, None], 0)
    over, slope = _hinge(gap)
    return (weights * (over - LEVELS * gap)).sum(), weights * (slope - LEVELS)


def _best_step(scores, quantiles, slopes, training, damping):
    """Return the step in the scores that would be best if the quantiles were linear in them."""

    def objective(step):
        loss, by_quantile = _loss(quantiles + slopes @ step, training)
        loss += ((scores + step) ** 2).sum() / 2 + damping * step @ step / 2
        return loss, np.tensordot(by_quantile, slopes, 3) + scores + step + damping * step

    return minimize(objective, np.zeros_like(scores), jac=True, method="L-BFGS-B").x


def learn(training, design):
    """Return each free value's distance from its start, in prior sds, by damped Gauss-Newton steps."""

    def evaluated(scores):
        prediction = training.predict(design.hyperparameters(scores))
        return _loss(prediction.quantiles, training)[0] + scores @ scores / 2, scores, prediction

    loss, scores, prediction = evaluated(np.zeros(len(design.free)))
    for number in range(_MOST_ROUNDS):
        moved = (
            training.predict(design.hyperparameters(scores + _STEP * unit), prediction)
            for unit in np.eye(len(scores))
        )
        slopes = np.stack([(nudged.quantiles - prediction.quantiles) / _STEP for nudged in moved], axis=-1)
        steps = (
            _best_step(scores, prediction.quantiles, slopes, training, damping) for damping in (1, 4, 16)
        )
        before = loss
        trials = [(loss, scores, prediction), *(evaluated(scores + step) for step in steps)]
        loss, scores, prediction = min(trials, key=lambda trial: trial[0])
        print(f"Round {number + 1}: the loss went from {before:.1f} to {loss:.1f}.")
        if before - loss < 3:
            break
    return scores
