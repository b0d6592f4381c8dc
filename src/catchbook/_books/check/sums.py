"""Test whether a total is the sum of its parts, allowing for rounding and for subtotals."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from catchbook._books.data_model import WHOLE_YEAR
from catchbook._books.extract.series import Entry, Series, Time, yearly_sums
from catchbook._books.language.matching import normalize_text
from catchbook._books.language.meanings import is_total, name_beside_total

# Among more lines, some run would have the sum by chance.
_MOST_SEARCHED = 1000


class _Cell(NamedTuple):
    """A figure or a total, with its row and column."""

    place: tuple[int, int]
    value: float
    is_total: bool


class Mismatch(NamedTuple):
    """A cell of a total that differs from its parts. `parts` is their sum."""

    total: Series
    position: int
    parts: float


def agrees(total: float, parts: float, count: int, factor: float) -> bool:
    """Return whether a total equals the sum of `count` parts, but for rounding.

    Each figure may be off by half of the book's unit, which is `factor`, or by a tenth of that if the total
    has decimals. The whole gap may be at most 2% of the total.
    """
    step = factor if float(round(total / factor, 6)).is_integer() else 0.1 * factor
    return abs(total - parts) <= min(step * (count + 1) / 2, 0.02 * total) + 1e-9 * total


class Parts:
    """The lines that a total may sum, and the other `totals` that may divide them into groups."""

    def __init__(self, lines: list[Series], totals: list[Series] | None = None) -> None:
        self.lines, self.totals = lines, totals or []

    @cached_property
    def figures(self) -> dict[Time, list[float]]:
        """Return the parts' figures by year and period."""
        by_time: dict[Time, list[float]] = defaultdict(list)
        by_times: dict[tuple[int, int], list[Series]] = defaultdict(list)
        # Lines of one table often share their lists of times, which are then gone through only once.
        for line in self.lines:
            by_times[id(line.years), id(line.periods)].append(line)
        for lines in by_times.values():
            by_cell = zip(*(line.values for line in lines), strict=True)
            for time, values in zip(lines[0].times(), by_cell, strict=True):
                by_time[time] += [value for value in values if value is not None]
        return by_time

    @cached_property
    def _sums(self) -> dict[Time, float]:
        return {time: sum(values) for time, values in self.figures.items()}

    @cached_property
    def _cells(self) -> dict[Time, list[_Cell]]:
        """Return each time's figures and totals, sorted by row and column."""
        by_time = defaultdict(list)
        for line in (*self.lines, *self.totals):
            for at, year, period, value in line.entries():
                by_time[year, period].append(
                    _Cell((line.rows[at], line.columns[at]), value, bool(line.total_over))
                )
        return defaultdict(list, {time: sorted(cells) for time, cells in by_time.items()})

    def mismatches(self, total: Series) -> list[Mismatch]:
        """Return the cells of a total that agree with no sum of the parts, each with the nearest sum."""
        mismatches = []
        for entry in (entry for entry in total.entries() if entry.value):
            sums = []
            for summed, count in self._sums_for(total, entry):
                if agrees(entry.value, summed, count, total.factor):
                    break
                sums.append(summed)
            else:
                if not self._is_a_subtotal(total, entry):
                    nearest = min(sums, key=lambda candidate: abs(candidate - entry.value))
                    mismatches.append(Mismatch(total, entry.position, nearest))
        return mismatches

    def _is_a_subtotal(self, total: Series, entry: Entry) -> bool:
        """Return whether a cell is the sum of a run of cells in its row or its column.

        The run must be next to it, and its label no word for a total. Beside a larger total, any run will do.
        """
        if not self.totals or len(self.lines) > _MOST_SEARCHED:
            return False
        place = total.rows[entry.position], total.columns[entry.position]
        cells, lacks_word_for_total = self._cells[entry.year, entry.period], not is_total(total.total_label)
        for side in (0, 1):
            beside = [cell for cell in cells if cell.place[side] == place[side] and cell.place != place]
            running = [0.0, *accumulate(cell.value for cell in beside)]
            ends = {round(summed, 6) for summed in running}
            at = sum(cell.place < place for cell in beside)
            runs = ((abs(summed - running[at]), abs(end - at)) for end, summed in enumerate(running))
            if lacks_word_for_total and any(
                count > 1 and agrees(entry.value, summed, count, total.factor) for summed, count in runs
            ):
                return True
            is_under = any(cell.is_total and cell.value > entry.value for cell in beside)
            if is_under and any(round(summed + entry.value, 6) in ends for summed in running):
                return True
        return False

    def _sums_for(self, total: Series, entry: Entry) -> Iterator[tuple[float, int]]:
        """Yield each sum that the total may be, with its count of figures.

        First comes that of all the parts; then those of the parts before it, and after it, up to each other
        total.
        """
        time = entry.year, entry.period
        if time in self.figures or entry.period:
            yield self._sums.get(time, 0), len(self.figures.get(time, ()))
        else:
            months = [
                (year, period) for year, period in self.figures if year == entry.year and period != WHOLE_YEAR
            ]
            yield (
                sum(self._sums[month] for month in months),
                sum(len(self.figures[month]) for month in months),
            )
        cells = self._cells[time] if self.totals else []
        place = total.rows[entry.position], total.columns[entry.position]
        at = bisect_left(cells, place, key=lambda cell: cell.place)
        for side in (range(at - 1, -1, -1), range(at + 1, len(cells))):
            summed, count = 0.0, 0
            for cell in (cells[index] for index in side):
                if not cell.is_total:
                    summed, count = summed + cell.value, count + 1
                elif count:
                    yield summed, count
                    if summed > entry.value:
                        break
            else:
                if count:
                    yield summed, count


def largest_catch(parts: list[Series]) -> float:
    """Return the largest yearly sum of these lines: the tonnes at stake in a doubt about them."""
    return max(yearly_sums(parts).values(), default=0)


def parts_with_its_name(total: Series, parts: Parts) -> Parts | None:
    """Return the lines that have the name of a total such as "Cod total", if they add up to it."""
    name = name_beside_total(total.total_label) if "stock" in total.total_over else ""
    named = Parts(
        [line for line in parts.lines if f" {name} " in f" {normalize_text(line.key.stock)} "] if name else []
    )
    return named if named.lines and mostly_adds_up(total, named.mismatches(total)) else None


def adds_up(total: Series, parts: list[Series]) -> bool:
    """Return whether every cell of the total agrees with its parts."""
    return not Parts(parts).mismatches(total)


def mostly_adds_up(total: Series, mismatches: list[Mismatch]) -> bool:
    """Return whether over half of the total's figures agree with their parts."""
    return 2 * len(mismatches) < sum(map(bool, total.values))


def _names(series: Series) -> tuple[str, ...]:
    # A total over the stocks has a stock's name only from the book's settings.
    stock = "" if "stock" in series.total_over else series.key.stock
    return (series.key.measure, stock, series.key.gear, series.key.region, series.part)


class PartsByName:
    """Finds the parts of each total: the lines that have all the names that it has."""

    def __init__(self, parts: list[Series], totals: list[Series]) -> None:
        self.parts, self.totals = parts, totals
        self._by_names: dict[tuple[bool, ...], dict[tuple[str, ...], list[Series]]] = {}
        self._parts_by_names: dict[tuple[str, ...], Parts] = {}

    def parts_of(self, total: Series) -> Parts:
        """Return the lines, and the other totals, that have every name that this total has."""
        names = _names(total)
        if names not in self._parts_by_names:
            mask = tuple(map(bool, names))
            if mask not in self._by_names:
                self._by_names[mask] = defaultdict(list)
                for line in (*self.parts, *self.totals):
                    masked = tuple(
                        name if is_named else "" for name, is_named in zip(_names(line), mask, strict=True)
                    )
                    self._by_names[mask][masked].append(line)
            lines = self._by_names[mask][names]
            self._parts_by_names[names] = Parts(
                [line for line in lines if not line.total_over], [line for line in lines if line.total_over]
            )
        return self._parts_by_names[names]

    def is_a_sum(self, total: Series) -> bool:
        """Return whether a total sums all its parts, those beside it, or those that have its name."""
        parts = self.parts_of(total)
        is_a_sum = not any(total.values) or mostly_adds_up(total, parts.mismatches(total))
        return bool(parts.lines) and (is_a_sum or parts_with_its_name(total, parts) is not None)
