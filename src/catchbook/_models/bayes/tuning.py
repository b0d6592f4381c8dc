"""The sampler's mass matrix and step size."""

import math

import numpy as np

_RIDGE = 1e-3


def _power(matrix: np.ndarray, exponent: float) -> np.ndarray:
    values, vectors = np.linalg.eigh(matrix)
    return vectors * np.maximum(values, 1e-12) ** exponent @ vectors.T


def metric_root(points: np.ndarray, gradients: np.ndarray) -> np.ndarray:
    """The Cholesky factor of the geometric mean of the draws' covariance and the gradients' inverse one.

    This is nutpie's choice (Seyboldt, Carlson and Carpenter): it is exact for a normal posterior from few
    draws, and takes short steps across a wall that the draws alone would not show.
    """
    scale = np.sqrt((points.std(axis=0) + 1e-6) / (gradients.std(axis=0) + 1e-6))
    ridge = _RIDGE * np.eye(len(scale))
    spread, steepness = np.cov((points / scale).T) + ridge, np.cov((gradients * scale).T) + ridge
    half = _power(spread, 0.5)
    mean = half @ _power(half @ steepness @ half, -0.5) @ half
    return np.ascontiguousarray(scale[:, None] * np.linalg.cholesky(mean))


class StepSize:
    """Dual averaging toward a mean acceptance (Hoffman and Gelman 2014). `settled` is the step to keep."""

    def __init__(self, first: float, target: float) -> None:
        self.trial = self.settled = self._first = first
        self._target, self._count, self._shortfall = target, 0, 0.0

    def learn(self, acceptance: float) -> None:
        self._count += 1
        self._shortfall += (self._target - acceptance - self._shortfall) / (self._count + 10)
        self.trial = self._first * math.exp(-math.sqrt(self._count) * self._shortfall / 0.1)
        self.settled *= (self.trial / self.settled) ** self._count**-0.75
