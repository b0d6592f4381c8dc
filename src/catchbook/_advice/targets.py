"""What each objective steers to."""

from typing import NamedTuple

import numpy as np

from catchbook._economics.equilibria import discount_rates, effort_at, optimal_biomass, some_effort_pays
from catchbook._economics.market import Market
from catchbook._models.curve import Curve

# A high discount rate can put OSY at a stock so small that any rule would call it low.
MIN_TARGET = 0.5


class Target(NamedTuple):
    """An objective's B/B_MSY and F/F_MSY, by draw. `is_raised` says that the objective itself lies lower."""

    objective: str
    b: np.ndarray
    f: np.ndarray
    is_raised: bool = False


def msy_target(curve: Curve) -> Target:
    return Target("msy", np.ones(len(curve.msy)), np.ones(len(curve.msy)))


def target_of(curve: Curve, market: Market, objective: str) -> Target:
    """Return the target of `msy`, `mey` or `osy`, which is never below half of B_MSY."""
    if objective == "msy":
        return msy_target(curve)
    optimum = optimal_biomass(curve, market, discount_rates(curve, market)[objective])
    b = np.maximum(optimum, MIN_TARGET)
    return Target(objective, b, effort_at(curve, b), bool(optimum[0] < MIN_TARGET))


def targets_of(curve: Curve, market: Market | None) -> dict[str, Target]:
    """Return the target of MSY and, with a market, those of MEY and OSY where they exist."""
    if not (market and some_effort_pays(curve, market)[0]):
        return {"msy": msy_target(curve)}
    return {name: target_of(curve, market, name) for name in ("msy", *discount_rates(curve, market))}
