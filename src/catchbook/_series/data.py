"""The yearly series that every estimator receives."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

import numpy as np

from catchbook._files import Table, read_table, rows_of, write_table
from catchbook._series.index import CPUE, Index, Unit
from catchbook._series.lengths import Lengths

Yearly = dict[int, float]

# An index needs so many values to show a trend.
FEWEST_VALUES = 3
# The ensemble follows the stock so many years past its catches, to meet a later survey.
SURVEY_YEARS_BEYOND = 2


@dataclass(frozen=True)
class StockData:
    """One stock's series: catch in consecutive years, effort, indices, and lengths.

    The catch is all removals, in tonnes. `discards` are the dead ones among them, if the books give any.
    Effort is in standard units, and NaN where it is unknown. `regions` has catch and effort by year and
    region.
    """

    years: np.ndarray
    catch: np.ndarray
    effort: np.ndarray
    indices: tuple[Index, ...] = ()
    regions: Table = field(default_factory=list)
    discards: np.ndarray | None = None
    lengths: Lengths | None = None

    @classmethod
    def from_effort(cls, years: np.ndarray, catch: np.ndarray, effort: np.ndarray) -> Self:
        """Make the data of a stock whose only index is its catch over its effort."""
        fished = (effort > 0) & (catch > 0)
        values, cv = catch[fished] / effort[fished], np.full(fished.sum(), np.nan)
        return cls(
            years, catch, effort, (Index(CPUE, years[fished], values, cv, unit=Unit.TONNES_PER_EFFORT),)
        )

    @property
    def largest_effort(self) -> float:
        return float(np.nanmax(self.effort, initial=0))

    @property
    def landed_share(self) -> float:
        """The share of the removals that was landed, over the last three years with a catch."""
        recent = np.flatnonzero(self.catch > 0)[-3:]
        if self.discards is None or not len(recent):
            return 1.0
        return float(1 - self.discards[recent].sum() / self.catch[recent].sum())

    def cpue(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return year, CPUE and effort, in the years with both catch and effort."""
        fished = (self.effort > 0) & (self.catch > 0)
        return self.years[fished], self.catch[fished] / self.effort[fished], self.effort[fished]

    def usable_indices(self, years_beyond: int = 0) -> list[Index]:
        """Return the indices that are long enough to fit, cut to the years of catch and `years_beyond`.

        A relative index needs 3 values, and a biomass only one.
        """
        cut = [index.within(self.years[0], self.years[-1] + years_beyond) for index in self.indices]
        return [index for index in cut if len(index.years) >= (1 if index.is_biomass else FEWEST_VALUES)]

    def until(self, year: int) -> "StockData":
        """Return the data with every series cut after this calendar year."""
        kept = self.years <= year
        indices = tuple(index.within(0, year) for index in self.indices)
        regions = [row for row in self.regions if row["year"] <= year]
        discards = None if self.discards is None else self.discards[kept]
        annual, lengths = (self.years[kept], self.catch[kept], self.effort[kept]), self.lengths
        return StockData(*annual, indices, regions, discards, lengths and lengths.within(0, year))

    def save(self, folder: Path) -> None:
        """Write annual.csv, indices.csv, regions.csv and, if there are lengths, lengths.csv."""
        discards = {} if self.discards is None else {"discards": self.discards}
        annual = rows_of(year=self.years, catch=self.catch, effort=self.effort, **discards)
        write_table(folder / "annual.csv", annual)
        points = [
            {"series": index.name, **row, "is_biomass": int(index.is_biomass)}
            for index in self.indices
            for row in rows_of(
                year=index.years,
                index=index.values,
                cv=index.cv,
                timing=index.times(np.nan),
                was_zero=index.replaced_zeros() * 1,
            )
        ]
        write_table(
            folder / "indices.csv",
            points,
            ["series", "year", "index", "cv", "timing", "is_biomass", "was_zero"],
        )
        write_table(folder / "regions.csv", self.regions, ["region", "year", "catch", "effort"])
        if self.lengths:
            write_table(folder / "lengths.csv", self.lengths.rows())

    @classmethod
    def load(cls, folder: Path) -> Self:
        annual, lengths = read_table(folder / "annual.csv"), folder / "lengths.csv"
        return cls(
            column(annual, "year").astype(int),
            column(annual, "catch"),
            column(annual, "effort"),
            indices_of(read_table(folder / "indices.csv")),
            read_table(folder / "regions.csv"),
            column(annual, "discards") if "discards" in annual[0] else None,
            Lengths.of(read_table(lengths)) if lengths.exists() else None,
        )


def by_year(data: StockData | None, measure: str) -> Yearly:
    """Return the catch or the effort by year, in the years that have any."""
    pairs = zip(data.years, getattr(data, measure), strict=True) if data else ()
    return {int(year): float(value) for year, value in pairs if value > 0}


def column(table: Table, name: str) -> np.ndarray:
    """Return one column of a table as floats, NaN where it is empty."""
    return np.array([row.get(name) for row in table], dtype=float)


def indices_of(points: Table) -> tuple[Index, ...]:
    """Make an index of each series in a table like indices.csv."""
    indices = []
    for name in dict.fromkeys(row["series"] for row in points):
        rows = sorted((row for row in points if row["series"] == name), key=lambda row: row["year"])
        years, times = column(rows, "year").astype(int), column(rows, "timing")
        # A year that the books give no time for takes the usual one.
        timing = np.nan_to_num(times, nan=np.nanmedian(times)) if np.isfinite(times).any() else None
        unit = Unit.TONNES_PER_EFFORT if name == CPUE else Unit.RELATIVE
        if rows[0].get("is_biomass"):
            unit = Unit.TONNES
        was_zero = column(rows, "was_zero") == 1
        indices.append(Index(name, years, column(rows, "index"), column(rows, "cv"), timing, unit, was_zero))
    return tuple(indices)
