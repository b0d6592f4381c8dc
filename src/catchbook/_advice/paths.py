"""The years after the advice: each draw's catch and size under a policy."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from catchbook._advice.advised_catch import WITHOUT_INDEX, AdvisedCatch, Baseline, catches_at, decide
from catchbook._advice.harvest_rules import ices_multiplier, size_multiplier, step_toward
from catchbook._advice.projection import capped_catch, next_year
from catchbook._models.curve import Curve

# From the years since the advice year, the sizes and last year's quotas, to this year's quotas.
Policy = Callable[[int, np.ndarray, np.ndarray], np.ndarray | float]


class Path(NamedTuple):
    """A projection, by year and draw. `start` and `end` are B/B_MSY."""

    start: np.ndarray
    catch: np.ndarray
    end: np.ndarray


def path_under(curve: Curve, b: np.ndarray, policy: Policy, shocks: np.ndarray) -> Path:
    """Project the draws `b` under a policy, for one year for each row of `shocks`."""
    sizes, catches, quota = [b], [], np.zeros(len(b))
    for year, shock in enumerate(shocks):
        quota = np.broadcast_to(policy(year, sizes[-1], quota), b.shape)
        catches.append(capped_catch(curve, sizes[-1], quota))
        sizes.append(next_year(curve, sizes[-1], quota, shock))
    return Path(np.array(sizes[:-1]), np.array(catches), np.array(sizes[1:]))


def effort_for(curve: Curve, b: np.ndarray, catch: np.ndarray | float) -> np.ndarray:
    """Return the effort that takes a catch from a stock of size b: E = E_MSY C / (MSY b)."""
    return curve.e_msy * catch / (curve.msy * b)


def fixed_catches(catches: Sequence[float]) -> Policy:
    """Return the policy of these tonnes, one for each year, whatever the stock does."""
    return lambda year, *_: catches[year]


def rule_policy(curve: Curve, advised_catch: AdvisedCatch) -> Policy:
    """Return the policy of the advised tonnes, and then of the rule anew each year.

    With an index, later assessments are taken to learn which draw is true, which is a best case. With no
    index they learn nothing, and all draws get one quota.
    """
    rule, target, tuning = advised_catch.rule, advised_catch.target, advised_catch.rule.tuning

    def policy(year: int, b: np.ndarray, last: np.ndarray) -> np.ndarray | float:
        if not year:
            return advised_catch.catch.value
        if rule.name in WITHOUT_INDEX:
            quota = float(last[0])
            return decide(rule, curve, b, target, Baseline([], quota, quota, quota, weight=1)).catch
        aim = catches_at(curve, b, target)
        if tuning is None:
            return aim * ices_multiplier(b)
        step = np.minimum(step_toward(aim, last), tuning.rise_limit(last, curve.msy, rule.recent_peak))
        return step * size_multiplier(b, target.b)

    return policy
