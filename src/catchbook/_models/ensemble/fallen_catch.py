"""Why are the catches far below their peak? Each trajectory implies an answer, and a user may know it."""

from dataclasses import replace

import numpy as np
from scipy.special import expit

from catchbook._models.ensemble.prior import Prior
from catchbook._models.ensemble.trajectories import Trajectories
from catchbook._models.priors import share_of_peak, smooth

FEWER_FISH = "fewer fish"
ANSWERS = (FEWER_FISH, "rules", "market")
_LEAST_SHARE_OF_PEAK = 0.02
# No trajectory rules an answer out, so that clear data can outweigh a mistaken one.
_LEAST_CHANCE = 0.003


def _log_fall(catch: np.ndarray) -> float:
    return float(np.log(max(share_of_peak(catch), _LEAST_SHARE_OF_PEAK)))


def with_fishing_free_to_fall(prior: Prior) -> Prior:
    """Fishing changes slowly, unless rules or the market cut it. Then it may take all of the catch's fall."""
    catch = prior.evidence.data.catch
    smoothed = smooth(catch)
    smoothed = np.maximum(smoothed, _LEAST_SHARE_OF_PEAK * smoothed.max())
    drops = np.maximum(-np.diff(np.log(smoothed)), 0)
    drops[: smoothed.argmax()] = 0
    variances = _log_fall(catch) ** 2 * drops / drops.sum()
    jumps = prior.evidence.jumps.copy()
    jumps[: len(drops)] += variances / prior.explanations["fishers"]["jump_share"]
    return replace(prior, evidence=replace(prior.evidence, jumps=jumps))


def answer_chances(draws: Trajectories, catch: np.ndarray) -> np.ndarray:
    """By answer and draw.

    It was fewer fish where the stock accounts for most of the fall in log catch.
    Otherwise the fishing fell: most often by rules if the stock had been low, else for the market.
    """
    peak, last = int(smooth(catch).argmax()), len(catch) - 1
    of_fish = np.log(draws.b[last] / draws.b[peak]) / _log_fall(catch)
    fewer_fish = expit((of_fish - 0.5) / 0.08)
    by_rules = 0.05 + 0.9 * expit(-np.log(draws.b[peak : last + 1].min(axis=0)) / 0.15)
    chances = np.array([fewer_fish, (1 - fewer_fish) * by_rules, (1 - fewer_fish) * (1 - by_rules)])
    return _LEAST_CHANCE + (1 - len(ANSWERS) * _LEAST_CHANCE) * chances
