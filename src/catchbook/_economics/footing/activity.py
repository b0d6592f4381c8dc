"""Who caught what with how much effort: the weights by which parts' money is added up."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

from catchbook._economics.footing.figures import Part
from catchbook._files import Row, Table
from catchbook._series.data import StockData, by_year


def _part_of(row: Row) -> Part:
    return Part(row["gear"], row["region"])


@dataclass
class Activity:
    """`fishing` is as the books have it; `data` has effort in standard units, corrected for `creep` (%)."""

    data: StockData | None = None
    fishing: Table | None = None
    reference_gear: str = ""
    creep: float = 0.0

    @cached_property
    def catch(self) -> dict[int, float]:
        return by_year(self.data, "catch")

    @cached_property
    def effort(self) -> dict[int, float]:
        return by_year(self.data, "effort")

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
            for measure in (measure for measure in ("catch", "effort") if row.get(measure)):
                sums[row["year"], measure][_part_of(row)] += row[measure]
        wholes = {key: sum(own.values()) for key, own in sums.items()}
        return {key: {part: size / wholes[key] for part, size in own.items()} for key, own in sums.items()}

    def parts(self, *measures: str) -> list[Part]:
        found = (part for (_, measure), own in self._shares.items() if measure in measures for part in own)
        return list(dict.fromkeys(found))

    def labels(self, measure: str) -> set[str]:
        """Those of gear and region by which the catch or the effort is split."""
        return {label for part in self.parts(measure) for label in Part._fields if getattr(part, label)}

    def shares(self, year: int, measure: str) -> dict[Part, float]:
        """Each part's share of the year's catch or effort."""
        return self._shares.get((year, measure), {Part(): 1.0})

    def own_effort(self, part: Part, year: int) -> float | None:
        """The part's effort in its own unit, raised for any of its catch that has no effort beside it."""
        rows = [row for row in self._rows[year] if part.covers(_part_of(row))]
        with_effort = [row for row in rows if row.get("effort")]
        effort = sum(row["effort"] for row in with_effort)
        if paired := sum(row.get("catch") or 0 for row in with_effort):
            whole = sum(row.get("catch") or 0 for row in self._rows[year])
            # A catch that a setting has raised above the books' took more effort too.
            return effort * sum(row.get("catch") or 0 for row in rows) / paired * self.catch[year] / whole
        return effort or None

    def power(self, year: int) -> float:
        """What a unit of effort of that year is in standard units, by creep alone."""
        return (1 - self.creep / 100) ** (max(self.effort, default=year) - year)
