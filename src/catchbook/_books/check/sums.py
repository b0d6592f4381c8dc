"""Whether a total is the sum of its parts, allowing for rounding and for subtotals."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from catchbook._books.description import WHOLE_YEAR
from catchbook._books.extract.series import Entry, Series, Time, yearly_sums
from catchbook._books.language.matching import plain
from catchbook._books.language.meanings import is_total, name_beside_total

# Among more lines, some run would have the sum by chance.
_MOST_SEARCHED = 1000


class _Cell(NamedTuple):
    place: tuple[int, int]
    value: float
    is_total: bool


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
                lines[0].times(), zip(*(line.values for line in lines), strict=True), strict=True
            ):
                found[time] += [value for value in values if value is not None]
        return found

    @cached_property
    def _sums(self) -> dict[Time, float]:
        return {time: sum(values) for time, values in self.figures.items()}

    @cached_property
    def _cells(self) -> dict[Time, list[_Cell]]:
        """Each time's figures and totals, by row and column."""
        found = defaultdict(list)
        for line in (*self.lines, *self.totals):
            for at, year, period, value in line.entries():
                found[year, period].append(
                    _Cell((line.rows[at], line.columns[at]), value, bool(line.total_over))
                )
        return defaultdict(list, {time: sorted(cells) for time, cells in found.items()})

    def mismatches(self, total: Series) -> list[Mismatch]:
        found = []
        for entry in (own for own in total.entries() if own.value):
            sums = []
            for summed, count in self._sums_for(total, entry):
                if agrees(entry.value, summed, count, total.factor):
                    break
                sums.append(summed)
            else:
                if not self._is_a_subtotal(total, entry):
                    nearest = min(sums, key=lambda own: abs(own - entry.value))
                    found.append(Mismatch(total, entry.position, nearest))
        return found

    def _is_a_subtotal(self, total: Series, entry: Entry) -> bool:
        """The sum of some cells next to it in its row or its column; or beside a larger total, of any run."""
        if not self.totals or len(self.lines) > _MOST_SEARCHED:
            return False
        place = total.rows[entry.position], total.columns[entry.position]
        cells, is_unworded = (
            self._cells[entry.year, entry.period],
            bool(self.totals) and not is_total(total.total_label),
        )
        for side in (0, 1):
            beside = [cell for cell in cells if cell.place[side] == place[side] and cell.place != place]
            running = [0.0, *accumulate(own.value for own in beside)]
            ends = {round(own, 6) for own in running}
            at = sum(own.place < place for own in beside)
            runs = ((abs(own - running[at]), abs(end - at)) for end, own in enumerate(running))
            if is_unworded and any(
                count > 1 and agrees(entry.value, own, count, total.factor) for own, count in runs
            ):
                return True
            is_under = any(own.is_total and own.value > entry.value for own in beside)
            if is_under and any(round(own + entry.value, 6) in ends for own in running):
                return True
        return False

    def _sums_for(self, total: Series, entry: Entry) -> Iterator[tuple[float, int]]:
        """Of all the parts; then of those before it, and after it, up to each other total."""
        time = entry.year, entry.period
        if time in self.figures or entry.period:
            yield self._sums.get(time, 0), len(self.figures.get(time, ()))
        else:
            months = [
                figure for figure in self.figures if figure[0] == entry.year and figure[1] != WHOLE_YEAR
            ]
            yield sum(self._sums[own] for own in months), sum(len(self.figures[own]) for own in months)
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
    """What a doubt about these lines puts at stake in one year."""
    return max(yearly_sums(parts).values(), default=0)


def namesakes(total: Series, parts: Parts) -> Parts | None:
    """The lines that have the name of a total such as "Cod total", if they add up to it."""
    name = name_beside_total(total.total_label) if "stock" in total.total_over else ""
    found = Parts(
        [line for line in parts.lines if f" {name} " in f" {plain(line.key.stock)} "] if name else []
    )
    return found if found.lines and mostly_adds_up(total, found.mismatches(total)) else None


def adds_up(total: Series, parts: list[Series]) -> bool:
    return not Parts(parts).mismatches(total)


def mostly_adds_up(total: Series, mismatches: list[Mismatch]) -> bool:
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
                [line for line in lines if not line.total_over], [line for line in lines if line.total_over]
            )
        return self._found[names]

    def is_a_sum(self, total: Series) -> bool:
        """Of all its parts, of those beside it, or of those that have its name."""
        parts = self.parts_of(total)
        is_a_sum = not any(total.values) or mostly_adds_up(total, parts.mismatches(total))
        return bool(parts.lines) and (is_a_sum or namesakes(total, parts) is not None)
