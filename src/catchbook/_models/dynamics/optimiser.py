"""Bounded Levenberg-Marquardt, compiled together with the likelihood.

A fit is hundreds of problems, one for every start and bootstrap, and on real stocks many take a hundred
steps. scipy would call back into Python for each; benchmarks/dynamics.py shows the gain.
"""

import numpy as np

from catchbook._models.compiled import compiled, jitted
from catchbook._models.dynamics.likelihood import Observations, empty_outcome, fill_outcome, squares

_STEP = 1e-6
_DAMPINGS = (0.1, 1.0, 10.0, 100.0)
_MOST_ITERATIONS = 120


@jitted
def _normal_equations(jacobian: np.ndarray, residuals: np.ndarray, equations: np.ndarray) -> None:
    """Fill `equations` with J J', and the descent as a last column."""
    size = len(jacobian)
    for k in range(size):
        for other in range(k, size + 1):
            total = 0.0
            for n in range(len(residuals)):
                total += jacobian[k, n] * (jacobian[other, n] if other < size else -residuals[n])
            equations[k, other] = total


@jitted
def _damped_step(equations: np.ndarray, held: np.ndarray, damping: float, work: np.ndarray) -> None:
    """Solve the damped equations for the step, and leave it in the last column of `work`.

    The parameters that are `held` at a bound do not move. Only upper triangles are used.
    """
    size = len(equations)
    for k in range(size):
        for other in range(k, size + 1):
            work[k, other] = 0 if held[k] or (other < size and held[other]) else equations[k, other]
        work[k, k] += damping * (work[k, k] + 1e-9)
    for k in range(size):
        for later in range(k + 1, size):
            share = work[k, later] / work[k, k]
            for other in range(later, size + 1):
                work[later, other] -= share * work[k, other]
    for k in range(size - 1, -1, -1):
        for later in range(k + 1, size):
            work[k, size] -= work[k, later] * work[later, size]
        work[k, size] /= work[k, k]


@jitted
def _descend(
    observations: Observations, values: np.ndarray, best: np.ndarray, low: np.ndarray, high: np.ndarray
) -> float:
    """Move `best` to the nearest minimum, and return its sum of squares. Each step tries four dampings."""
    free = np.nonzero(low < high)[0]
    size, points = len(free), len(values) + 1
    nudged, trials = np.empty((size, len(best))), np.empty((len(_DAMPINGS), len(best)))
    outcome = empty_outcome(observations, max(size, len(trials)))
    tried_residuals, residuals, jacobian = outcome.residuals, np.empty(points), np.empty((size, points))
    equations, work, held = np.empty((size, size + 1)), np.empty((size, size + 1)), np.empty(size, np.bool_)
    for t in range(len(trials)):
        for k in range(len(best)):
            trials[t, k] = best[k]
    fill_outcome(observations, trials[:1], values, outcome)
    cost, damping, pick = squares(tried_residuals, 0, 0, points), 1e-2, 0
    for _ in range(_MOST_ITERATIONS):
        # After a step that failed, the slopes are as they were.
        if pick >= 0:
            for n in range(points):
                residuals[n] = tried_residuals[pick, n]
            for k in range(size):
                for other in range(len(best)):
                    nudged[k, other] = best[other] + (_STEP if other == free[k] else 0)
            fill_outcome(observations, nudged, values, outcome)
            for k in range(size):
                for n in range(points):
                    jacobian[k, n] = (tried_residuals[k, n] - residuals[n]) / _STEP
            _normal_equations(jacobian, residuals, equations)
            for k, parameter in enumerate(free):
                descent = equations[k, size]
                held[k] = (best[parameter] <= low[parameter] and descent < 0) or (
                    best[parameter] >= high[parameter] and descent > 0
                )
        for t in range(len(trials)):
            _damped_step(equations, held, damping * _DAMPINGS[t], work)
            for k, parameter in enumerate(free):
                trials[t, parameter] = min(
                    max(best[parameter] + min(max(work[k, size], -1), 1), low[parameter]), high[parameter]
                )
        fill_outcome(observations, trials, values, outcome)
        before, pick = cost, -1
        for t in range(len(trials)):
            tried_cost = squares(tried_residuals, t, 0, points)
            if tried_cost < cost:
                cost, pick = tried_cost, t
        if pick >= 0:
            for parameter in free:
                best[parameter] = trials[pick, parameter]
        damping = max(damping * _DAMPINGS[pick] / 3, 1e-11) if pick >= 0 else damping * 1000
        if damping >= 1e9 or (pick >= 0 and before - cost < 1e-10 * cost + 1e-22 and damping < 1):
            break
    return cost


@compiled
def minimise(
    observations: Observations,
    value_rows: np.ndarray,
    parameters: np.ndarray,
    low: np.ndarray,
    high: np.ndarray,
) -> np.ndarray:
    """Move each row of `parameters` to the best fit to that row of index values; return the sums of squares.

    A parameter whose bounds are equal stays as it is.
    """
    costs = np.empty(len(parameters))
    for i in range(len(parameters)):
        costs[i] = _descend(observations, value_rows[i], parameters[i], low, high)
    return costs
