"""B[t+1] = B[t] + g(B[t]) - C[t] and U[t] = q B[t], with q and the error's size solved for in closed form.

The parameters are the logs of F_MSY, MSY over the largest catch, first B/K and the shape.
"""

from dataclasses import dataclass

import numpy as np

from catchbook._models.curve import peak_depletion, sustained_effort

PARAMETERS = ("F_MSY", "MSY", "the first B/K", "the shape")
LOW = np.log([0.005, 0.02, 0.05, 0.3])
HIGH = np.log([0.95, 20.0, 1.0, 6.0])
_FLOOR = 1e-3


def project(parameters: np.ndarray, catch: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """B/B_MSY at the start of each year and of the next, and how far the catches overdrew the stock."""
    f_msy, msy, first, shape = np.exp(np.moveaxis(parameters, -1, 0))
    b = np.empty((len(catch) + 1, *msy.shape))
    b[0] = first / peak_depletion(shape)
    overdrawn = np.zeros(msy.shape)
    for year, caught in enumerate(catch):
        after = b[year] + f_msy * (b[year] * sustained_effort(b[year], shape) - caught / msy)
        overdrawn += np.maximum(_FLOOR - after, 0)
        b[year + 1] = np.maximum(after, _FLOOR)
    return np.moveaxis(b, 0, -1), overdrawn


@dataclass(frozen=True)
class Observations:
    """Index values of all series in one row. `member` is point by series; `weight` is 1/CV², relative."""

    catch: np.ndarray
    position: np.ndarray
    member: np.ndarray
    weight: np.ndarray
    errors: str

    def catchability(self, b: np.ndarray, index: np.ndarray) -> np.ndarray:
        """Each series' index at B_MSY."""
        b, weighted = b[..., self.position], self.member * self.weight[:, None]
        if self.errors == "normal":
            return (index * b) @ weighted / (b**2 @ weighted)
        mean = weighted / weighted.sum(axis=0)
        return (index / b) @ mean if self.errors == "gamma" else np.exp(np.log(index / b) @ mean)

    def expected(self, b: np.ndarray, index: np.ndarray) -> np.ndarray:
        return b[..., self.position] * (self.catchability(b, index) @ self.member.T)

    def misfit(self, expected: np.ndarray, index: np.ndarray) -> np.ndarray:
        """Weighted residuals whose squares add up to the deviance."""
        if self.errors == "normal":
            return (index - expected) * np.sqrt(self.weight)
        log_ratio = np.log(index / expected)
        if self.errors == "gamma":
            log_ratio = np.sign(log_ratio) * np.sqrt(np.maximum(2 * (np.expm1(log_ratio) - log_ratio), 0))
        return log_ratio * np.sqrt(self.weight)

    def variances(self, misfit: np.ndarray) -> np.ndarray:
        """Each series has its own, drawn towards the common one so that a short series cannot take over."""
        common = (misfit**2).mean(axis=-1, keepdims=True)
        return (misfit**2 @ self.member + 2 * common) / (self.member.sum(axis=0) + 2) + 1e-30

    def residuals(self, parameters: np.ndarray, index: np.ndarray) -> np.ndarray:
        """Scaled so that the least sum of squares is the greatest likelihood, and with a penalty last."""
        b, overdrawn = project(parameters, self.catch)
        misfit = self.misfit(self.expected(b, index), index)
        if self.member.shape[1] > 1:
            variances = self.variances(misfit)
            pooled = np.exp(np.log(variances) @ self.member.mean(axis=0))[..., None]
            sums = misfit**2 @ self.member + 1e-30
            misfit = misfit * np.sqrt((pooled * self.member.sum(axis=0) / sums) @ self.member.T)
        return np.concatenate([misfit, 30 * overdrawn[..., None]], axis=-1)
