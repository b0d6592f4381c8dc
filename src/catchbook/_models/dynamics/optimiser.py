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
    """Leave the step in the last column of `work`. Only upper triangles are used."""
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
    seen: Observations, index: np.ndarray, best: np.ndarray, low: np.ndarray, high: np.ndarray
) -> float:
    free = np.nonzero(low < high)[0]
    size, points = len(free), len(index) + 1
    nudged, trials = np.empty((size, len(best))), np.empty((len(_DAMPINGS), len(best)))
    outcome = empty_outcome(seen, max(size, len(trials)))
    found, residuals, jacobian = outcome.residuals, np.empty(points), np.empty((size, points))
    equations, work, held = np.empty((size, size + 1)), np.empty((size, size + 1)), np.empty(size, np.bool_)
    for t in range(len(trials)):
        for k in range(len(best)):
            trials[t, k] = best[k]
    fill_outcome(seen, trials[:1], index, outcome)
    cost, damping, pick = squares(found, 0, 0, points), 1e-2, 0
    for _ in range(_MOST_ITERATIONS):
        # After a step that failed, the slopes are as they were.
        if pick >= 0:
            for n in range(points):
                residuals[n] = found[pick, n]
            for k in range(size):
                for other in range(len(best)):
                    nudged[k, other] = best[other] + (_STEP if other == free[k] else 0)
            fill_outcome(seen, nudged, index, outcome)
            for k in range(size):
                for n in range(points):
                    jacobian[k, n] = (found[k, n] - residuals[n]) / _STEP
            _normal_equations(jacobian, residuals, equations)
            for k, own in enumerate(free):
                descent = equations[k, size]
                held[k] = (best[own] <= low[own] and descent < 0) or (best[own] >= high[own] and descent > 0)
        for t in range(len(trials)):
            _damped_step(equations, held, damping * _DAMPINGS[t], work)
            for k, own in enumerate(free):
                trials[t, own] = min(max(best[own] + min(max(work[k, size], -1), 1), low[own]), high[own])
        fill_outcome(seen, trials, index, outcome)
        before, pick = cost, -1
        for t in range(len(trials)):
            tried = squares(found, t, 0, points)
            if tried < cost:
                cost, pick = tried, t
        if pick >= 0:
            for own in free:
                best[own] = trials[pick, own]
        damping = max(damping * _DAMPINGS[pick] / 3, 1e-11) if pick >= 0 else damping * 1000
        if damping >= 1e9 or (pick >= 0 and before - cost < 1e-10 * cost + 1e-22 and damping < 1):
            break
    return cost


@compiled
def minimise(
    seen: Observations, indices: np.ndarray, parameters: np.ndarray, low: np.ndarray, high: np.ndarray
) -> np.ndarray:
    """Move each row of `parameters` to the best fit to that row of `indices`; give the sums of squares.

    A parameter whose bounds are equal stays as it is.
    """
    costs = np.empty(len(parameters))
    for i in range(len(parameters)):
        costs[i] = _descend(seen, indices[i], parameters[i], low, high)
    return costs
