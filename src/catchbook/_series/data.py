"""The yearly series that every estimator receives."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Self

import numpy as np

from catchbook._files import Table, read_table, rows_of, write_table

CPUE = "cpue"


@dataclass(frozen=True)
class Index:
    """An index of abundance, in the years that have a value. `cv` is NaN where none is known."""

    name: str
    years: np.ndarray
    values: np.ndarray
    cv: np.ndarray

    def within(self, first: int, last: int) -> Self:
        kept = (self.years >= first) & (self.years <= last)
        return replace(self, years=self.years[kept], values=self.values[kept], cv=self.cv[kept])


@dataclass(frozen=True)
class StockData:
    """Catch in consecutive years, effort (NaN where unknown), indices, and catch and effort by region."""

    years: np.ndarray
    catch: np.ndarray
    effort: np.ndarray
    indices: tuple[Index, ...] = ()
    regions: Table = field(default_factory=list)

    @classmethod
    def from_effort(cls, years: np.ndarray, catch: np.ndarray, effort: np.ndarray) -> Self:
        fished = (effort > 0) & (catch > 0)
        cpue = Index(CPUE, years[fished], catch[fished] / effort[fished], np.full(fished.sum(), np.nan))
        return cls(years, catch, effort, (cpue,))

    @property
    def largest_effort(self) -> float:
        return float(np.nanmax(self.effort, initial=0))

    def cpue(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Year, catch per unit of effort and effort, in the years with both catch and effort."""
        fished = (self.effort > 0) & (self.catch > 0)
        return self.years[fished], self.catch[fished] / self.effort[fished], self.effort[fished]

    def usable_indices(self, years_beyond: int = 0) -> list[Index]:
        """The indices with 3 values or more that the catch series can explain."""
        cut = [index.within(self.years[0], self.years[-1] + years_beyond) for index in self.indices]
        return [index for index in cut if len(index.years) >= 3]

    def until(self, year: int) -> "StockData":
        """Every series cut at the same calendar year."""
        kept = self.years <= year
        indices = tuple(index.within(0, year) for index in self.indices)
        regions = [row for row in self.regions if row["year"] <= year]
        return StockData(self.years[kept], self.catch[kept], self.effort[kept], indices, regions)

    def save(self, folder: Path) -> None:
        write_table(folder / "annual.csv", rows_of(year=self.years, catch=self.catch, effort=self.effort))
        points = [
            {"series": index.name, **row}
            for index in self.indices
            for row in rows_of(year=index.years, index=index.values, cv=index.cv)
        ]
        write_table(folder / "indices.csv", points, ["series", "year", "index", "cv"])
        write_table(folder / "regions.csv", self.regions, ["region", "year", "catch", "effort"])

    @classmethod
    def load(cls, folder: Path) -> Self:
        annual = read_table(folder / "annual.csv")
        return cls(
            column(annual, "year").astype(int),
            column(annual, "catch"),
            column(annual, "effort"),
            indices_of(read_table(folder / "indices.csv")),
            read_table(folder / "regions.csv"),
        )


def by_year(data: StockData | None, measure: str) -> dict[int, float]:
    """The catch or the effort, in the years that have any."""
    pairs = zip(data.years, getattr(data, measure), strict=True) if data else ()
    return {int(year): float(value) for year, value in pairs if value > 0}


def column(table: Table, name: str) -> np.ndarray:
    """One column as floats, NaN where it is empty."""
    return np.array([row.get(name) for row in table], dtype=float)


def indices_of(points: Table) -> tuple[Index, ...]:
    indices = []
    for name in dict.fromkeys(row["series"] for row in points):
        own = sorted((row for row in points if row["series"] == name), key=lambda row: row["year"])
        indices.append(Index(name, column(own, "year").astype(int), column(own, "index"), column(own, "cv")))
    return tuple(indices)


def creep_factor(years: np.ndarray, percent: float) -> np.ndarray:
    """What a yearly gain in fishing power leaves of an index, counted from its first value."""
    return (1 - percent / 100) ** (years - years[0])
