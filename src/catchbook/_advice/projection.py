"""Step every draw of a curve forward by one year."""

import numpy as np

from catchbook._models.curve import Curve, holding_effort, peak_depletion

_MOST_OF_THE_STOCK = 0.9


def catchable(curve: Curve, b: np.ndarray, catch: np.ndarray | float) -> np.ndarray:
    return np.minimum(catch, _MOST_OF_THE_STOCK * b * curve.b_msy)


def next_year(curve: Curve, b: np.ndarray, catch: np.ndarray | float, rng: np.random.Generator) -> np.ndarray:
    """B/B_MSY a year on. The point estimate, first in each array, gets no process error."""
    peak = peak_depletion(curve.shape)
    after = b + curve.f_msy * b * holding_effort(curve, b) - catchable(curve, b, catch) / curve.b_msy
    noise = np.r_[0, rng.standard_normal(len(b) - 1)]
    return np.maximum(after, np.minimum(0.01 / peak, b)) * np.exp(curve.process_sd * noise)
