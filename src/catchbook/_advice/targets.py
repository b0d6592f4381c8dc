"""What each objective steers to."""

from typing import NamedTuple

import numpy as np

from catchbook._economics.equilibria import TARGETS, effort_at, target_biomasses
from catchbook._economics.market import Market
from catchbook._models.curve import Curve

# A high discount rate can put OSY at a stock so small that any rule would call it low.
LEAST_TARGET = 0.5


class Target(NamedTuple):
    """B/B_MSY and F/F_MSY there, by draw. `is_raised` says that the objective itself lies lower."""

    objective: str
    b: np.ndarray
    f: np.ndarray
    is_raised: bool = False


def msy_target(curve: Curve) -> Target:
    return Target("msy", np.ones(len(curve.msy)), np.ones(len(curve.msy)))


def targets_of(curve: Curve, market: Market | None) -> dict[str, Target]:
    """MSY; and with a market, MEY and OSY where they exist."""
    found = {"msy": msy_target(curve)}
    for objective, best in target_biomasses(curve, market).items() if market else ():
        if objective in TARGETS[1:]:
            b = np.maximum(best, LEAST_TARGET)
            found[objective] = Target(objective, b, effort_at(curve, b), bool(best[0] < LEAST_TARGET))
    return found
