"""Levenberg-Marquardt on many problems at once.

scipy solves one problem a call, and a fit here is hundreds: every start, bootstrap and peel. Stepping them
together turns the loop over years into array operations; benchmarks/dynamics.py shows the gain.
"""

from collections.abc import Callable

import numpy as np

# From parameters (..., problem, parameter) and the problems' numbers, to residuals (..., problem, point).
Residuals = Callable[[np.ndarray, np.ndarray], np.ndarray]

_STEP = 1e-6
_DAMPINGS = np.array([0.1, 1.0, 10.0, 100.0])
_MOST_ITERATIONS = 120


def minimise(
    residuals: Residuals, start: np.ndarray, low: np.ndarray, high: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """For each row of `start`, the bounded parameters with the least sum of squares, and that sum."""
    best = np.clip(start, low, high)
    count, size = best.shape
    active = np.arange(count)
    cost = (residuals(best, active) ** 2).sum(axis=-1)
    damping = np.full(count, 1e-2)
    nudges = np.vstack([np.zeros(size), _STEP * np.eye(size)])[:, None, :]
    for _ in range(_MOST_ITERATIONS):
        here = best[active]
        nudged = residuals(here + nudges, active)
        jacobian = ((nudged[1:] - nudged[0]) / _STEP).transpose(1, 0, 2)
        gradient = np.einsum("pkn,pn->pk", jacobian, nudged[0])
        held = ((here <= low) & (gradient > 0)) | ((here >= high) & (gradient < 0))
        jacobian, gradient = jacobian * ~held[..., None], gradient * ~held
        normal = jacobian @ jacobian.transpose(0, 2, 1)
        ridge = np.eye(size) * (np.einsum("pkk->pk", normal) + 1e-9)[:, None, :]
        tried = damping[active] * _DAMPINGS[:, None]
        steps = np.linalg.solve(normal + tried[..., None, None] * ridge, -gradient[..., None])[..., 0]
        trials = np.clip(here + np.clip(steps, -1, 1), low, high)
        costs = np.nan_to_num((residuals(trials, active) ** 2).sum(axis=-1), nan=np.inf)
        pick, each = costs.argmin(axis=0), np.arange(len(active))
        gain = cost[active] - costs[pick, each]
        improved = gain > 0
        best[active[improved]] = trials[pick, each][improved]
        cost[active[improved]] = costs[pick, each][improved]
        damping[active] = np.where(improved, np.maximum(tried[pick, each] / 3, 1e-11), damping[active] * 1000)
        settled = improved & (gain < 1e-10 * cost[active] + 1e-22) & (damping[active] < 1)
        active = active[~settled & (damping[active] < 1e9)]
        if not len(active):
            break
    return best, cost
