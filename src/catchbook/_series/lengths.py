"""The length frequencies of a stock's catch, by year."""

from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from catchbook._files import Table, rows_of


@dataclass(frozen=True)
class Lengths:
    """Length frequencies: each field has a value for each class of each gear's sample in each year.

    A class holds the fish from `length` to `length + width`, in cm. The shares of a year add up to 1 over all
    its gears. `sample_size` is that of the gear's whole sample in that year, or NaN if it is not known.
    """

    year: np.ndarray
    gear: np.ndarray
    length: np.ndarray
    width: np.ndarray
    share: np.ndarray
    sample_size: np.ndarray

    @classmethod
    def of(cls, rows: Table) -> Self | None:
        """Make them from a table like lengths.csv, or return None if it is empty."""
        if not rows:
            return None
        numbers = (np.array([row.get(field.name) for row in rows], float) for field in fields(cls)[2:])
        gears = np.array([str(row.get("gear") or "") for row in rows])
        return cls(np.array([row["year"] for row in rows], int), gears, *numbers)

    def rows(self) -> Table:
        return rows_of(**vars(self))

    @property
    def years(self) -> np.ndarray:
        return np.unique(self.year)

    def only(self, kept: np.ndarray) -> Self:
        return type(self)(*(values[kept] for values in vars(self).values()))

    def within(self, first: int, last: int) -> Self | None:
        """Return the samples from year `first` to year `last`, or None if there are none."""
        kept = (self.year >= first) & (self.year <= last)
        return self.only(kept) if kept.any() else None

    def share_above(self, length: float) -> float:
        """Return the share of the fish that are longer. They lie evenly in a class; years count alike."""
        part = ((self.length + self.width - length) / self.width).clip(0, 1)
        return float(self.share @ part / self.share.sum())

    def quantile(self, share: float) -> float:
        """Return the length that this share of the fish is under."""
        edges = np.r_[self.length, self.length + self.width]
        order = np.argsort(edges)
        density = np.cumsum(np.r_[self.share / self.width, -self.share / self.width][order]).clip(min=0)
        under = np.r_[0, np.cumsum(density[:-1] * np.diff(edges[order]))]
        return float(np.interp(share * under[-1], under, edges[order]))
