"""Keep a verdict from depending on the seed.

A chance that decides the verdict or the status words may lie within three Monte Carlo errors of its limit.
The fit is then made again with five times the sample, and with random numbers that are the same under every
seed. The draws that are kept have the chances of all that were made.
"""

import numpy as np

from catchbook._models.ensemble.posterior import sort_key
from catchbook._models.ensemble.trajectories import Trajectories

SAMPLE_MULTIPLE = 5
# A status is stated from a chance of 75%, and is very likely from 90%.
_LIMITS = np.array([0.1, 0.25, 0.75, 0.9])
_STANDARD_ERRORS = 3


def common_random_numbers() -> np.random.Generator:
    """Return a generator that is the same under every seed."""
    return np.random.default_rng(0)


def is_within_error(chance: float, limit: float | np.ndarray, sample: float) -> bool:
    """Return whether a limit lies within the Monte Carlo error of a chance from an effective `sample`."""
    return bool(np.any(np.abs(chance - limit) < _STANDARD_ERRORS * np.sqrt(limit * (1 - limit) / sample)))


def _status_flags(draws: Trajectories, last_catch: float) -> np.ndarray:
    """Return for each draw whether F is above F_MSY, B is under half of B_MSY, and B is under B_MSY."""
    b = draws.b[-2]
    return np.array([last_catch > b * draws.msy[-1], b < 0.5, b < 1])


def status_depends_on_seed(draws: Trajectories, last_catch: float, effective: float) -> bool:
    """Return whether other random numbers could change the words for the stock's status."""
    overfishing, depleted, below_b_msy = _status_flags(draws, last_catch).mean(axis=1)
    sample = min(effective, len(draws.shape))
    # Nothing is said of a stock that is unlikely to be depleted.
    limits = ((overfishing, _LIMITS), (below_b_msy, _LIMITS), (depleted, _LIMITS[2:]))
    return any(is_within_error(chance, limit, sample) for chance, limit in limits)


def thinned(draws: Trajectories, last_catch: float, rng: np.random.Generator) -> Trajectories:
    """Keep one draw in SAMPLE_MULTIPLE, chosen so that the chances of each status stay as they are."""
    key = sort_key(np.log(draws.b[-1]), np.log(draws.msy[-1]))
    order = np.lexsort([key, *_status_flags(draws, last_catch)])
    return draws.take(rng.permutation(order[SAMPLE_MULTIPLE // 2 :: SAMPLE_MULTIPLE]))
