"""A fleet that enters and leaves with its profit (Smith 1969), under a tax or a quota. A tonne sells at 1.

next effort = effort (1 + speed × profit after tax / cost)
"""

import math
from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar

from catchbook._simulate.fishery import _CREEP, _HYPERSTABLE, YEARS_ADVISED, Fishery, random_fishery

DISCOUNT = 0.05
# The share of its profit over its cost by which effort changes in a year.
SPEEDS = {"slow": 0.1, "fast": 0.4}
# The sd of the log of the cost that the manager believes, over the true one.
COST_ERROR = 0.2
_MOST_CHANGE = 1.5
# Of the first effort. A few boats always stay, so that a fishery can open again.
_LEAST_FLEET = 0.02
_LEAN_YEARS = 5


class Measures(NamedTuple):
    """The taxes and the quota in force in one year. With none, access is open."""

    landing_tax: float = 0.0
    effort_tax: float = 0.0
    quota: float = math.inf


class Earned(NamedTuple):
    """How a fleet did. `rent` is before tax and discounted, and `catch` a yearly mean, both over MSY.

    `risk` is the share of years from the sixth on with under 0.3 B_MSY.
    """

    rent: float
    risk: float
    catch: float


def catch_rate(fishery: Fishery, fishable: float, year: int) -> float:
    """Return the tonnes a unit of effort: the CPUE without its error. `year` counts from the books' first."""
    size = (fishable / fishery.biology.unfished) ** (_HYPERSTABLE if fishery.flaw == "hyperstable" else 1)
    return size * (1 + _CREEP * (fishery.flaw == "creeping")) ** year


def _catch_rates(fishery: Fishery) -> np.ndarray:
    return np.array([catch_rate(fishery, size, year) for year, size in enumerate(fishery.fishable)])


@dataclass(frozen=True)
class Fleet:
    """A fleet on a fishery. A unit of effort costs `cost`, which the manager takes to be `believed_cost`."""

    fishery: Fishery
    speed: float
    cost: float
    believed_cost: float

    @classmethod
    def random(cls, seed: int) -> "Fleet":
        """Return a random fleet, whose cost left it a profit or a small loss in the stock's leanest years.

        Any 80 seeds in a row give each of `random_fishery`'s kinds a slow and a fast fleet.
        """
        fishery, rng = replace(random_fishery(seed), is_cpue=True), np.random.default_rng([seed, 5])
        leanest = np.convolve(_catch_rates(fishery), np.ones(_LEAN_YEARS) / _LEAN_YEARS, "valid").min()
        cost = float(leanest * rng.uniform(0.6, 1.1))
        speed = SPEEDS["fast" if (seed // 40 + seed // 4) % 2 else "slow"]
        return cls(fishery, speed, cost, cost * math.exp(COST_ERROR * rng.standard_normal()))

    def _a_year_on(self) -> Fishery:
        """Return a copy of the fishery after the year of the first advice, which repeats the last catch."""
        fishery = deepcopy(self.fishery)
        # No lengths are measured.
        fishery.sampling = fishery.sampling._replace(first_year=fishery.year + YEARS_ADVISED + 1)
        fishery.take(fishery.catch[-1])
        return fishery

    def _earned(self, fishery: Fishery, efforts: np.ndarray) -> Earned:
        catches = np.array(fishery.catch[-YEARS_ADVISED:])
        rent = (catches - self.cost * efforts) @ (1 + DISCOUNT) ** -np.arange(YEARS_ADVISED)
        risk = np.mean(fishery.b_bmsy[-YEARS_ADVISED:][5:] < 0.3)
        return Earned(float(rent / fishery.msy), float(risk), float(catches.mean() / fishery.msy))

    def at_constant(self, f: float) -> Earned:
        """Fish for 20 years at the rate `f`."""
        fishery = self._a_year_on()
        for _ in range(YEARS_ADVISED):
            fishery.fish_at(f)
        return self._earned(fishery, (fishery.catch / _catch_rates(fishery))[-YEARS_ADVISED:])

    def with_perfect_knowledge(self) -> Earned:
        """Fish at the constant F that earns most on the true stock, with its true recruitments."""
        bounds = 0, 3 * self.fishery.biology.f_msy
        best = minimize_scalar(lambda f: -self.at_constant(f).rent, bounds=bounds, options={"xatol": 1e-3})
        return self.at_constant(best.x)

    def follow(self, manager: Callable[[Fishery, Measures], Measures]) -> Earned:
        """Fish for 20 years under a manager's measures.

        Each year `manager` is given the fishery up to last year and this year's measures, and sets next
        year's. A quota is fished with no more effort than it needs, and half of the idle boats leave.
        """
        measures, fishery = manager(self.fishery, Measures()), self._a_year_on()
        fleet = fishery.catch[-1] / _catch_rates(fishery)[-1]
        least, efforts = _LEAST_FLEET * fleet, []
        for year in range(1, YEARS_ADVISED + 1):
            coming = manager(fishery, measures) if year < YEARS_ADVISED else measures
            rate = catch_rate(fishery, fishery.biology.fishable(fishery.numbers), len(fishery.catch))
            efforts.append(effort := min(fleet, measures.quota / rate))
            fishery.take(rate * effort)
            landed = fishery.catch[-1] / effort if effort else rate
            profit = (1 - measures.landing_tax) * landed - measures.effort_tax - self.cost
            change = np.clip(1 + self.speed * profit / self.cost, 1 / _MOST_CHANGE, _MOST_CHANGE)
            fleet, measures = max((fleet + effort) / 2 * change, least), coming
        return self._earned(fishery, np.array(efforts))
