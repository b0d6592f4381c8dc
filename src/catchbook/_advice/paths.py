"""The years after the advice: each draw's catch and size under a policy."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from catchbook._advice.projection import catchable, next_year
from catchbook._advice.rules import ices_share_of_rate
from catchbook._advice.ruling import WITHOUT_INDEX, Ruling, catches_at, decide
from catchbook._models.curve import Curve

# From this year's sizes and last year's quotas, which the first year lacks, to this year's quotas.
Policy = Callable[[np.ndarray, np.ndarray | None], np.ndarray | float]


class Path(NamedTuple):
    """By year and draw. `b` is B/B_MSY at the start of the year."""

    b: np.ndarray
    catch: np.ndarray


def path_under(
    curve: Curve, b: np.ndarray, policy: Policy, years: int, rng: np.random.Generator | None = None
) -> Path:
    sizes, catches, quota = [], [], None
    for _ in range(years):
        quota = np.broadcast_to(policy(b, quota), b.shape)
        sizes.append(b)
        catches.append(catchable(curve, b, quota))
        b = next_year(curve, b, quota, rng)
    return Path(np.array(sizes), np.array(catches))


def following(curve: Curve, ruling: Ruling) -> Policy:
    """The advised tonnes, and then the rule anew each year.

    With an index, later assessments are taken to learn which draw is true. From catch alone they learn
    nothing, and all draws get one quota.
    """
    rule, target, steps = ruling.rule, ruling.target, ruling.rule.steps

    def policy(b: np.ndarray, last: np.ndarray | None) -> np.ndarray | float:
        if last is None:
            return ruling.catch.value
        if rule.name in WITHOUT_INDEX:
            return decide(rule, curve, b, target, float(last[0])).catch
        if steps is None:
            return catches_at(curve, b, target) * ices_share_of_rate(b)
        aim = catches_at(curve, b, target) * steps.share_allowed(b, target.b)
        catch = steps.limited(last, aim, steps.highest(last, curve.msy, rule.earlier_catch), curve.msy * b)
        is_low = np.minimum(b, next_year(curve, b, catch)) < steps.low_below
        return np.where(is_low & (aim < last), aim, catch)

    return policy
