"""Whether a total is the sum of its parts, allowing for rounding and for subtotals."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from catchbook._books.extract.series import Entry, Series, Time


class Mismatch(NamedTuple):
    total: Series
    position: int
    parts: float


def agrees(total: float, parts: float, count: int, factor: float) -> bool:
    """Allows for each of `count` figures having been rounded to a whole unit, where the total is whole."""
    step = factor if float(round(total / factor, 6)).is_integer() else 0.1 * factor
    return abs(total - parts) <= min(step * (count + 1) / 2, 0.02 * total) + 1e-9 * total


class Parts:
    """The lines that a total may sum. `totals` are those between which they may be summed in groups."""

    def __init__(self, lines: list[Series], totals: list[Series] | None = None) -> None:
        self.lines, self.totals = lines, totals or []

    @cached_property
    def figures(self) -> dict[Time, list[float]]:
        found: dict[Time, list[float]] = defaultdict(list)
        by_times: dict[tuple[int, int], list[Series]] = defaultdict(list)
        for line in self.lines:
            by_times[id(line.years), id(line.periods)].append(line)
        for lines in by_times.values():
            for time, values in zip(
                lines[0].times(), zip(*(own.values for own in lines), strict=True), strict=True
            ):
                found[time] += [value for value in values if value is not None]
        return found

    @cached_property
    def _sums(self) -> dict[Time, float]:
        return {time: sum(values) for time, values in self.figures.items()}

    @cached_property
    def _in_order(self) -> dict[Time, list[tuple[int, int, float | None]]]:
        """Each time's figures by row and column, with None where a total stands."""
        found = defaultdict(list)
        for line in (*self.lines, *self.totals):
            for at, year, period, value in line.entries():
                found[year, period].append(
                    (line.rows[at], line.columns[at], None if line.total_over else value)
                )
        return {time: sorted(cells, key=lambda cell: cell[:2]) for time, cells in found.items()}

    def mismatches(self, total: Series) -> list[Mismatch]:
        found = []
        for entry in (own for own in total.entries() if own.value):
            sums = []
            for summed, count in self._sums_for(total, entry):
                if agrees(entry.value, summed, count, total.factor):
                    break
                sums.append(summed)
            else:
                found.append(
                    Mismatch(total, entry.position, min(sums, key=lambda own: abs(own - entry.value)))
                )
        return found

    def _sums_for(self, total: Series, entry: Entry) -> Iterator[tuple[float, int]]:
        """Of all the parts; then of those before it, and after it, up to each other total."""
        time = entry.year, entry.period
        yield self._sums.get(time, 0), len(self.figures.get(time, ()))
        cells = self._in_order.get(time, []) if self.totals else []
        at = bisect_left(
            cells, (total.rows[entry.position], total.columns[entry.position]), key=lambda cell: cell[:2]
        )
        for side in (range(at - 1, -1, -1), range(at + 1, len(cells))):
            summed, count = 0.0, 0
            for value in (cells[index][2] for index in side):
                if value is None and count:
                    yield summed, count
                    if summed > entry.value:
                        break
                summed, count = summed + (value or 0), count + (value is not None)
            else:
                if count:
                    yield summed, count


def adds_up(total: Series, parts: list[Series]) -> bool:
    return not Parts(parts).mismatches(total)


def mostly_adds_up(total: Series, mismatches: list[Mismatch]) -> bool:
    return 2 * len(mismatches) < sum(map(bool, total.values))


def _names(series: Series) -> tuple[str, ...]:
    return (series.key.measure, series.key.stock, series.key.gear, series.key.region, series.part)


class PartsByName:
    """Finds the parts of each total: the lines that have all the names that it has."""

    def __init__(self, parts: list[Series], totals: list[Series]) -> None:
        self.parts, self.totals = parts, totals
        self._by_names: dict[tuple[bool, ...], dict[tuple[str, ...], list[Series]]] = {}
        self._found: dict[tuple[str, ...], Parts] = {}

    def parts_of(self, total: Series) -> Parts:
        names = _names(total)
        if names not in self._found:
            mask = tuple(map(bool, names))
            if mask not in self._by_names:
                self._by_names[mask] = defaultdict(list)
                for line in (*self.parts, *self.totals):
                    own = tuple(
                        name if is_named else "" for name, is_named in zip(_names(line), mask, strict=True)
                    )
                    self._by_names[mask][own].append(line)
            lines = self._by_names[mask][names]
            self._found[names] = Parts(
                [own for own in lines if not own.total_over], [own for own in lines if own.total_over]
            )
        return self._found[names]
