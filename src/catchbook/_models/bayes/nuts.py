"""One transition of the multinomial No-U-Turn sampler (Hoffman and Gelman 2014; Betancourt 2017).

It is compiled so that it calls the density without passing through Python. The momentum is standard
normal, and moves the point through `root`, the lower Cholesky factor of the inverse mass matrix.
"""

import math
from collections.abc import Callable

import numpy as np
from numba import njit
from numba.experimental import function_type  # noqa: F401 (lets a compiled function be an argument)

from catchbook._models.bayes.inputs import Inputs

_MOST_DOUBLINGS = 8
# The error in energy at which a trajectory has diverged, as in Stan, PyMC and nutpie.
_DIVERGED = 1000.0

# Sums may be reordered, but NaN must still be seen.
_vectorised = njit(error_model="numpy", fastmath={"reassoc", "contract"})


@_vectorised
def _dot(a: np.ndarray, b: np.ndarray) -> float:
    total = 0.0
    for i in range(len(a)):
        total += a[i] * b[i]
    return total


@_vectorised
def _add(target: np.ndarray, factor: float, values: np.ndarray) -> None:
    for i in range(len(target)):
        target[i] += factor * values[i]


@_vectorised
def _copy(target: np.ndarray, values: np.ndarray) -> None:
    for i in range(len(target)):
        target[i] = values[i]


@_vectorised
def _drift(point: np.ndarray, root: np.ndarray, momentum: np.ndarray, step: float) -> None:
    for i in range(len(point)):
        total = 0.0
        for j in range(i + 1):
            total += root[i, j] * momentum[j]
        point[i] += step * total


@_vectorised
def _set_force(force: np.ndarray, root: np.ndarray, gradient: np.ndarray) -> None:
    force.fill(0)
    for i in range(len(force)):
        slope = gradient[i]
        for j in range(i + 1):
            force[j] += root[i, j] * slope


@_vectorised
def _has_turned(first: np.ndarray, last: np.ndarray, total: np.ndarray, before: np.ndarray) -> bool:
    """Of a stretch with these momenta at its ends, whose momenta add up to `total` less `before`."""
    return _dot(first, total) <= _dot(first, before) or _dot(last, total) <= _dot(last, before)


def transition(
    density: Callable[..., tuple[float, np.ndarray]],
    inputs: Inputs,
    root: np.ndarray,
    start: np.ndarray,
    step: float,
    rng: np.random.Generator,
) -> tuple[np.ndarray, np.ndarray, float, bool, int]:
    """The next point, its gradient, the mean acceptance, whether it diverged, and the gradients spent."""
    # numba unpacks only a plain tuple.
    size, arrays = len(start), inputs[:]
    value, chosen_gradient = density(start, *arrays)
    chosen, offered, offered_gradient = start.copy(), start.copy(), chosen_gradient
    # The trajectory's two ends, backward and forward in time.
    points, momenta, forces = np.empty((2, size)), np.empty((2, size)), np.empty((2, size))
    total, nothing = np.empty(size), np.zeros(size)
    for i in range(size):
        total[i] = rng.standard_normal()
    for end in range(2):
        _copy(points[end], start)
        _copy(momenta[end], total)
        _set_force(forces[end], root, chosen_gradient)
    first_energy = 0.5 * _dot(total, total) - value
    # For the open subtree of each height: its first momentum, and the sum of the momenta before it.
    firsts, befores = np.empty((_MOST_DOUBLINGS, size)), np.empty((_MOST_DOUBLINGS, size))
    weight, accepted, steps = 1.0, 0.0, 0

    for depth in range(_MOST_DOUBLINGS):
        end = int(rng.random() < 0.5)
        point, momentum, force, signed = points[end], momenta[end], forces[end], step if end else -step
        new_weight = 0.0
        for leaf in range(1 << depth):
            _add(momentum, signed / 2, force)
            _drift(point, root, momentum, signed)
            value, gradient = density(point, *arrays)
            _set_force(force, root, gradient)
            _add(momentum, signed / 2, force)
            steps += 1
            error = 0.5 * _dot(momentum, momentum) - value - first_energy
            if not error < _DIVERGED:
                return chosen, chosen_gradient, accepted / steps, True, steps + 1
            own_weight = math.exp(min(-error, 500.0))
            accepted += min(own_weight, 1.0)
            new_weight += own_weight
            if rng.random() * new_weight < own_weight:
                _copy(offered, point)
                offered_gradient = gradient
            for height in range(1, depth + 1):
                if leaf % (1 << height) == 0:
                    _copy(firsts[height], momentum)
                    _copy(befores[height], total)
            _add(total, 1.0, momentum)
            for height in range(1, depth + 1):
                if (leaf + 1) % (1 << height) == 0 and _has_turned(
                    firsts[height], momentum, total, befores[height]
                ):
                    return chosen, chosen_gradient, accepted / steps, False, steps + 1
        if rng.random() * weight < new_weight:
            _copy(chosen, offered)
            chosen_gradient = offered_gradient
        weight += new_weight
        if _has_turned(momenta[0], momenta[1], total, nothing):
            break
    return chosen, chosen_gradient, accepted / steps, False, steps + 1
