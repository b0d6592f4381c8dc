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
        arrays = {name: array[kept] for name, array in vars(self).items() if isinstance(array, np.ndarray)}
        return replace(self, **arrays)

    def within(self, first: int, last: int) -> Self:
        return self.only((self.years >= first) & (self.years <= last))

    def replaced_zeros(self) -> np.ndarray:
        return np.zeros(len(self.years), bool) if self.was_zero is None else self.was_zero

    def times(self, unless_known: float = 0.0) -> np.ndarray:
        """Each value's time as a fraction of its year."""
        return np.full(len(self.years), unless_known) if self.timing is None else self.timing

    def years_since(self, first_year: int) -> np.ndarray:
        """Each value's time in years since the start of `first_year`."""
        return self.years - first_year + self.times()
