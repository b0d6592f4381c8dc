"""A stock with ages and Beverton-Holt recruitment. It shares no equation with the estimators.

F is the instantaneous rate on fully selected ages. A stock's size is its spawning biomass at the start of
the year, in tonnes.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq, minimize_scalar
from scipy.special import expit, ndtr

# No fleet takes more than this, whatever its quota.
LARGEST_F = 2.0
# The last age holds all older fish. So few reach it that their further growth does not matter.
_SURVIVORS_AT_LAST_AGE = 1e-3
_LENGTH_CV = 0.1


class Equilibrium(NamedTuple):
    """The numbers at age, the yearly catch and the spawning biomass that a constant F keeps up."""

    numbers: np.ndarray
    catch: float
    spawners: float


@dataclass(frozen=True)
class Biology:
    """A stock's life history. `mortality` is M, `growth` von Bertalanffy's K, and `unfished` its size.

    Maturity and selection are logistic in age, with the scale `spread`.
    """

    mortality: float
    growth: float
    mature_at: float
    selected_at: float
    steepness: float
    unfished: float = 100_000.0
    spread: float = 0.5

    @cached_property
    def ages(self) -> np.ndarray:
        return np.arange(1.0, np.ceil(-np.log(_SURVIVORS_AT_LAST_AGE) / self.mortality) + 2)

    @cached_property
    def weight(self) -> np.ndarray:
        return (1 - np.exp(-self.growth * self.ages)) ** 3

    @cached_property
    def maturity(self) -> np.ndarray:
        return expit((self.ages - self.mature_at) / self.spread)

    @cached_property
    def selection(self) -> np.ndarray:
        return expit((self.ages - self.selected_at) / self.spread)

    def spawners(self, numbers: np.ndarray) -> float:
        return float(numbers @ (self.weight * self.maturity))

    def fishable(self, numbers: np.ndarray) -> float:
        return float(numbers @ (self.weight * self.selection))

    def caught(self, numbers: np.ndarray, f: float) -> np.ndarray:
        """Return the numbers caught at each age, by Baranov's equation: N F/Z (1 - e^-Z)."""
        fishing = f * self.selection
        deaths = fishing + self.mortality
        return numbers * fishing / deaths * -np.expm1(-deaths)

    def catch(self, numbers: np.ndarray, f: float) -> float:
        return float(self.caught(numbers, f) @ self.weight)

    def at_length(self, numbers: np.ndarray, edges: np.ndarray) -> np.ndarray:
        """Return the numbers between each two `edges`, which are shares of L∞. Fish of one age differ."""
        means = 1 - np.exp(-self.growth * self.ages)
        return np.diff(ndtr((edges[:, None] / means - 1) / _LENGTH_CV), axis=0) @ numbers

    def f_for(self, numbers: np.ndarray, catch: float) -> float:
        """Return the F that takes `catch`, or LARGEST_F if none does."""
        if catch >= self.catch(numbers, LARGEST_F):
            return LARGEST_F
        return float(brentq(lambda f: self.catch(numbers, f) - catch, 0, LARGEST_F))

    def _survival(self, f: float) -> np.ndarray:
        return np.exp(-self.mortality - f * self.selection)

    def per_recruit(self, f: float) -> np.ndarray:
        """Return the numbers at each age that one recruit a year keeps up."""
        survival = self._survival(f)
        numbers = np.r_[1, np.cumprod(survival[:-1])]
        numbers[-1] /= 1 - survival[-1]
        return numbers

    @cached_property
    def _recruitment(self) -> tuple[float, float]:
        """The most recruits that there can be, and the spawners that give half of them."""
        h, unfished_recruits = self.steepness, self.unfished / self.spawners(self.per_recruit(0))
        return 4 * h * unfished_recruits / (5 * h - 1), self.unfished * (1 - h) / (5 * h - 1)

    def next_year(self, numbers: np.ndarray, f: float, recruitment_factor: float = 1.0) -> np.ndarray:
        """Return next year's numbers at age. Spawners S give a S / (b + S) recruits, times the factor."""
        most_recruits, half_saturation = self._recruitment
        spawners, left = self.spawners(numbers), numbers * self._survival(f)
        after = np.r_[recruitment_factor * most_recruits * spawners / (half_saturation + spawners), left[:-1]]
        after[-1] += left[-1]
        return after

    def equilibrium(self, f: float) -> Equilibrium:
        most_recruits, half_saturation = self._recruitment
        per_recruit_numbers = self.per_recruit(f)
        numbers = per_recruit_numbers * max(
            most_recruits - half_saturation / self.spawners(per_recruit_numbers), 0
        )
        return Equilibrium(numbers, self.catch(numbers, f), self.spawners(numbers))

    @cached_property
    def f_msy(self) -> float:
        # Past the F that empties the stock the yield is flat, so a grid finds the hill first.
        grid = np.geomspace(1e-3, LARGEST_F, 40)
        top = int(np.argmax([self.equilibrium(f).catch for f in grid]))
        bounds = grid[max(top - 1, 0)], grid[min(top + 1, len(grid) - 1)]
        return float(minimize_scalar(lambda f: -self.equilibrium(f).catch, bounds=bounds).x)

    @cached_property
    def at_msy(self) -> Equilibrium:
        return self.equilibrium(self.f_msy)
