"""An index of abundance: its values, errors, unit and timing."""

from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Self

import numpy as np

# The name of the index that effort is measured by.
CPUE = "cpue"


class Unit(StrEnum):
    """What an index's values measure, which decides what is known of its catchability q."""

    RELATIVE = "as in its book"
    TONNES = "t"
    TONNES_PER_EFFORT = "t a unit of effort"


@dataclass(frozen=True)
class Index:
    """An index of abundance, U = q B, in the years that have a value.

    `cv` is each value's error, NaN where none is known. `timing` is each value's time as a fraction of its
    year, if that is known. `was_zero` marks the values that replace zeros, if there are any.
    """

    name: str
    years: np.ndarray
    values: np.ndarray
    cv: np.ndarray
    timing: np.ndarray | None = None
    unit: Unit = Unit.RELATIVE
    was_zero: np.ndarray | None = None

    @property
    def is_biomass(self) -> bool:
        return self.unit is Unit.TONNES

    def only(self, kept: np.ndarray) -> Self:
        """Return the index with only the values that the mask `kept` selects."""
        arrays = {name: array[kept] for name, array in vars(self).items() if isinstance(array, np.ndarray)}
        return replace(self, **arrays)

    def within(self, first: int, last: int) -> Self:
        """Return the index in the years from `first` to `last`, both included."""
        return self.only((self.years >= first) & (self.years <= last))

    def by_year(self) -> dict[int, float]:
        return dict(zip(self.years.tolist(), self.values.tolist(), strict=True))

    def creep_factor(self, percent: float) -> np.ndarray:
        """Return (1 - percent/100)^i for each value, i years after the first, as in the CMSY script.

        Multiplying the values by it takes out effort creep: a yearly gain in fishing power.
        """
        return (1 - percent / 100) ** (self.years - self.years[0])

    def replaced_zeros(self) -> np.ndarray:
        """Return a mask of the values that stand in for zeros."""
        return np.zeros(len(self.years), bool) if self.was_zero is None else self.was_zero

    def times(self, unless_known: float = 0.0) -> np.ndarray:
        """Return each value's time as a fraction of its year."""
        return np.full(len(self.years), unless_known) if self.timing is None else self.timing

    def years_since(self, first_year: int) -> np.ndarray:
        """Return each value's time in years since the start of `first_year`."""
        return self.years - first_year + self.times()
