"""Who caught what with how much effort: the weights by which parts' money is added up."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import Self

from catchbook._economics.prices_costs.figures import Part
from catchbook._files import Row, Table
from catchbook._results import StockResults
from catchbook._series.data import StockData, by_year


def _part_of(row: Row) -> Part:
    return Part(row["gear"], row["region"])


def _landed(row: Row) -> float:
    return (row.get("catch") or 0) - (row.get("discards") or 0)


def landings(data: StockData | None) -> dict[int, float]:
    """Return the catch less the discards, in the years that have any landings."""
    discards = by_year(data, "discards") if data and data.discards is not None else {}
    landed = {year: catch - discards.get(year, 0) for year, catch in by_year(data, "catch").items()}
    return {year: tonnes for year, tonnes in landed.items() if tonnes > 0}


@dataclass
class Activity:
    """A fishery's catch and effort, in all and by part.

    `fishing` is as the books have it; `data` has effort in standard units, corrected for `creep` (%).
    Discards earn nothing, so a catch here is what was landed.
    """

    data: StockData | None = None
    fishing: Table | None = None
    reference_gear: str = ""
    creep: float = 0.0

    @classmethod
    def stored(cls, results: StockResults, creep: float) -> Self:
        """Read a stock's activity from its result folder."""
        gear = results.findings("standardize").get("reference_gear", "")
        return cls(results.data, results.table("ingest/fishing"), gear, creep)

    @cached_property
    def landings(self) -> dict[int, float]:
        return landings(self.data)

    @cached_property
    def effort(self) -> dict[int, float]:
        """Standard effort, in the years that have landings."""
        return {
            year: effort for year, effort in by_year(self.data, "effort").items() if year in self.landings
        }

    @cached_property
    def _rows(self) -> dict[int, Table]:
        rows = defaultdict(list)
        for row in self.fishing or []:
            rows[row["year"]].append(row)
        return rows

    @cached_property
    def _shares(self) -> dict[tuple[int, str], dict[Part, float]]:
        sums: dict[tuple[int, str], dict[Part, float]] = defaultdict(lambda: defaultdict(float))
        for row in self.fishing or []:
            sizes = {"catch": _landed(row), "effort": row.get("effort") or 0}
            for measure in (measure for measure, size in sizes.items() if size > 0):
                sums[row["year"], measure][_part_of(row)] += sizes[measure]
        wholes = {key: sum(by_part.values()) for key, by_part in sums.items()}
        return {
            key: {part: size / wholes[key] for part, size in by_part.items()} for key, by_part in sums.items()
        }

    def parts(self, *measures: str) -> list[Part]:
        """Return the parts that have any of these measures, catch or effort, in any year."""
        parts = (
            part for (_, measure), shares in self._shares.items() if measure in measures for part in shares
        )
        return list(dict.fromkeys(parts))

    def labels(self, measure: str) -> set[str]:
        """Return which of "gear" and "region" the catch, or the effort, is split by."""
        return {label for part in self.parts(measure) for label in Part._fields if getattr(part, label)}

    def shares(self, year: int, measure: str) -> dict[Part, float]:
        """Return each part's share of the year's catch or effort."""
        return self._shares.get((year, measure), {Part(): 1.0})

    def nominal_effort(self, part: Part, year: int) -> float | None:
        """Return the part's effort in the books' unit, raised for any catch that has no effort."""
        rows = [row for row in self._rows[year] if part.covers(_part_of(row))]
        with_effort = [row for row in rows if row.get("effort")]
        effort = sum(row["effort"] for row in with_effort)
        if paired := sum(row.get("catch") or 0 for row in with_effort):
            whole = sum(row.get("catch") or 0 for row in self._rows[year])
            # A catch that a setting has raised above the books' took more effort too.
            raised = by_year(self.data, "catch")[year] / whole
            return effort * sum(row.get("catch") or 0 for row in rows) / paired * raised
        return effort or None

    def gears_differ_by(self, year: int) -> float:
        """Return the largest relative gap between a gear's catch rate and the reference gear's."""
        catch, effort = self.shares(year, "catch"), self.shares(year, "effort")
        rates = {
            gear: sum(share for part, share in catch.items() if part.gear == gear)
            / sum(share for part, share in effort.items() if part.gear == gear)
            for gear in {part.gear for part in effort}
        }
        reference = rates.get(self.reference_gear)
        return max(abs(rate / reference - 1) for rate in rates.values()) if reference else 1.0

    def fishing_power(self, year: int) -> float:
        """Return what a unit of that year's effort is in standard units, by creep alone."""
        return (1 - self.creep / 100) ** (max(by_year(self.data, "effort"), default=year) - year)
