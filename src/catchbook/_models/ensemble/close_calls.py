"""A chance near a limit must not fall on either side by luck.

Such a fit is made again with more draws, and with the same random numbers whatever the run's seed.
"""

import numpy as np

from catchbook._models.ensemble.posterior import sort_key
from catchbook._models.ensemble.trajectories import Trajectories

TIMES_MORE = 5
# A status is told from a chance of 75%, and is very likely from 90%.
_LIMITS = np.array([0.1, 0.25, 0.75, 0.9])
_STANDARD_ERRORS = 3


def common_numbers() -> np.random.Generator:
    return np.random.default_rng(0)


def is_close(chance: float, limit: float | np.ndarray, sample: float) -> bool:
    """Whether the limit is within the Monte Carlo error of a chance from an effective `sample`."""
    return bool(np.any(np.abs(chance - limit) < _STANDARD_ERRORS * np.sqrt(limit * (1 - limit) / sample)))


def _findings(draws: Trajectories, last_catch: float) -> np.ndarray:
    """For each draw: whether it is fished too hard, is depleted, and is below B_MSY."""
    b = draws.b[-2]
    return np.array([last_catch > b * draws.msy[-1], b < 0.5, b < 1])


def has_close_status(draws: Trajectories, last_catch: float, effective: float) -> bool:
    too_hard, depleted, small = _findings(draws, last_catch).mean(axis=1)
    sample = min(effective, len(draws.shape))
    # Nothing is said of a stock that is unlikely to be depleted.
    limits = ((too_hard, _LIMITS), (small, _LIMITS), (depleted, _LIMITS[2:]))
    return any(is_close(chance, own, sample) for chance, own in limits)


def thinned(draws: Trajectories, last_catch: float, rng: np.random.Generator) -> Trajectories:
    """The usual number of draws, chosen so that they keep the chances that all of them give."""
    key = sort_key(np.log(draws.b[-1]), np.log(draws.msy[-1]))
    order = np.lexsort([key, *_findings(draws, last_catch)])
    return draws.take(rng.permutation(order[TIMES_MORE // 2 :: TIMES_MORE]))
