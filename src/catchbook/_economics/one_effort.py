"""Stocks that one fleet fishes at once: the single effort that is best for all, and what it does to each."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from catchbook._economics.market import Market
from catchbook._models.curve import Curve, depensation_threshold, equilibrium_biomass, equilibrium_effort

# B/B_MSY that the weakest stock keeps under each of these aims.
FLOORS = {"safe": 1.0, "limit": 0.5}


@dataclass
class Fishery:
    """The stocks of a mixed fishery, whose curves count effort in one unit and have as many draws.

    Of each stock's market only the revenue is used. `fleet` has the cost, which is charged once.
    """

    curves: dict[str, Curve]
    markets: dict[str, Market] | None = None
    fleet: Market | None = None

    def sizes(self, effort: Any) -> dict[str, np.ndarray]:
        """Return each stock's equilibrium B/B_MSY under this effort; 0 for one that dies out."""
        return {
            stock: equilibrium_biomass(curve, effort / curve.e_msy) for stock, curve in self.curves.items()
        }

    def yields(self, effort: Any) -> dict[str, np.ndarray]:
        """Return each stock's equilibrium yield under this effort."""
        sizes = self.sizes(effort)
        return {
            stock: curve.msy * sizes[stock] * effort / curve.e_msy for stock, curve in self.curves.items()
        }

    def totals(self, effort: Any) -> dict[str, np.ndarray]:
        """Return the summed yield under this effort and, with money, the revenue, cost and rent."""
        yields = self.yields(effort)
        totals = {"yield": np.sum(list(yields.values()), axis=0)}
        if self.markets and self.fleet:
            revenue = np.sum([self.markets[stock].revenue(catch) for stock, catch in yields.items()], axis=0)
            cost = self.fleet.cost_of(effort) * np.ones_like(revenue)
            totals |= {"revenue": revenue, "cost": cost, "rent": revenue - cost}
        return totals

    def _maximising(self, gain: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
        """Return each draw's effort with the largest gain, from a grid that is refined around the best.

        Each stock that dies out leaves a kink, so there can be several peaks.
        """
        e_msy = np.array([curve.e_msy for curve in self.curves.values()])
        # No stock gains from more effort than the hardiest one's E_MSY.
        efforts = np.geomspace(e_msy.min(axis=0) / 1000, e_msy.max(axis=0), 600)
        efforts = np.vstack([np.zeros(e_msy.shape[1]), efforts])
        draws = np.arange(e_msy.shape[1])
        for _ in range(7):
            best = np.argmax(gain(efforts), axis=0)
            peak, last = efforts[best, draws], len(efforts) - 1
            low, high = efforts[np.maximum(best - 1, 0), draws], efforts[np.minimum(best + 1, last), draws]
            efforts = np.vstack([np.linspace(low, peak, 10, endpoint=False), np.linspace(peak, high, 11)])
        return peak

    def efforts_at_floor(self, floor: float) -> dict[str, np.ndarray]:
        """Return, for each stock, the largest effort under which it stays at this B/B_MSY or more."""
        return {
            stock: curve.e_msy
            * equilibrium_effort(curve, np.maximum(floor, depensation_threshold(curve)))
            * (1 - 1e-12)
            for stock, curve in self.curves.items()
        }

    def efforts(self) -> dict[str, np.ndarray]:
        """Return each draw's effort for each aim: the largest `yield`, the largest `rent`, and `FLOORS`.

        The first two may wipe out a weak stock.
        """
        by_aim = {"yield": self._maximising(lambda effort: self.totals(effort)["yield"])}
        if self.markets and self.fleet:
            by_aim["rent"] = self._maximising(lambda effort: self.totals(effort)["rent"])
        return by_aim | {
            aim: np.min(list(self.efforts_at_floor(floor).values()), axis=0) for aim, floor in FLOORS.items()
        }
