"""Why the catches are far below their peak: each trajectory implies an answer, and the user may know it.

`catch_fell_because` keeps the draws that agree with the user. It applies where the smoothed catch, or the
last catch, is under half the peak. The rules here are stated, and not learned, as the real stocks come with
no such answer.
"""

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
    """Return the prior for the answers `rules` and `market`, under which F may fall as far as the catch did.

    F otherwise changes slowly. The added variance goes to the years in which the catch fell.
    """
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
    """Return the chance of each of ANSWERS, by answer and draw.

    It was `fewer fish` where the biomass accounts for most of the fall in log catch. Otherwise the fishing
    fell: by `rules` if the stock had been under B_MSY since the peak, and else for the `market`. The borders
    are soft, so that a clear index can speak against a mistaken answer.
    """
    peak, last = int(smooth(catch).argmax()), len(catch) - 1
    share_due_to_fish = np.log(draws.b[last] / draws.b[peak]) / _log_fall(catch)
    fewer_fish = expit((share_due_to_fish - 0.5) / 0.08)
    by_rules = 0.05 + 0.9 * expit(-np.log(draws.b[peak : last + 1].min(axis=0)) / 0.15)
    chances = np.array([fewer_fish, (1 - fewer_fish) * by_rules, (1 - fewer_fish) * (1 - by_rules)])
    return _LEAST_CHANCE + (1 - len(ANSWERS) * _LEAST_CHANCE) * chances
