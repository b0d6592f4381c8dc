"""Figures and steps that lie far outside their own series' usual change. All sizes are in natural logs."""

import math
from collections.abc import Iterator, Mapping
from itertools import pairwise
from statistics import median
from typing import NamedTuple

_FEWEST_YEARS = 5
# An odd jump is over 5 times, and over 4 robust sd of the other yearly changes within eight years.
_LEAST_JUMP, _SDS, _NEARBY, _LEAST_SD = math.log(5), 4, 8, 0.1
# The years on each side of a step that give its levels.
_SIDE = 4
# A stock can halve or double in each year that nobody saw.
_IN_A_YEAR_UNSEEN = math.log(2)


class Jump(NamedTuple):
    """From the position `first` up to `stop`, the series stands `size` above the years beside it."""

    first: int
    stop: int
    size: float
    sd: float
    is_step: bool = False


class LogSeries:
    """The years in which a series is above zero."""

    def __init__(self, values: Mapping[int, float]) -> None:
        self.years = sorted(year for year, value in values.items() if value > 0)
        self.last_year = max(values, default=0)
        self.values = [values[year] for year in self.years]
        self.logs = list(map(math.log, self.values))
        self._spacing = median([b - a for a, b in pairwise(self.years)] or [1])

    def between(self, first: int, last: int) -> list[float]:
        return [log for year, log in zip(self.years, self.logs, strict=True) if first <= year <= last]

    def change_at(self, year: int) -> float | None:
        """From the year before to this one or the next, whichever is further."""
        before, after = self.between(year - 2, year - 1), self.between(year, year + 1)
        return max((log - before[-1] for log in after), key=abs) if before and after else None

    def _change(self, position: int) -> float:
        """From the figure before, less what a gap in the series can explain."""
        change = self.logs[position] - self.logs[position - 1]
        unseen = max(0, self.years[position] - self.years[position - 1] - self._spacing)
        return math.copysign(max(0, abs(change) - unseen * _IN_A_YEAR_UNSEEN), change)

    def _sd(self, first: int, stop: int) -> float:
        others = [i for i in range(1, len(self.logs)) if i not in (first, stop)]
        near = [i for i in others if abs(self.years[i] - self.years[first]) <= _NEARBY * self._spacing]
        return max(_LEAST_SD, 1.48 * median(abs(self.logs[i] - self.logs[i - 1]) for i in near or others))

    def _if_odd(self, first: int, stop: int, sizes: list[float], is_step: bool = False) -> Jump | None:
        size = min(sizes, key=abs)
        if abs(size) <= _LEAST_JUMP or min(sizes) * max(sizes) < 0:
            return None
        sd = self._sd(first, stop)
        return Jump(first, stop, size, sd, is_step) if abs(size) > _SDS * sd else None

    def _apart(self, first: int, stop: int) -> Jump | None:
        sizes = [self._change(first)] if first else []
        sizes += [-self._change(stop)] if stop < len(self.logs) else []
        return self._if_odd(first, stop, sizes)

    def _level(self, first: int, stop: int) -> Jump | None:
        """Some years that begin and end with the same jump, and keep their level between."""
        inside, jump = self.logs[first:stop], self._apart(first, stop)
        is_same = abs(self._change(first) + self._change(stop)) < math.log(2)
        return jump if is_same and max(inside) - min(inside) < math.log(3) else None

    def _step(self, first: int) -> Jump | None:
        before, after = self.logs[max(0, first - _SIDE) : first], self.logs[first : first + _SIDE]
        return self._if_odd(
            first, len(self.logs), [self._change(first), median(after) - median(before)], True
        )

    def jumps(self) -> Iterator[Jump]:
        """Each change counts once: for odd years within the series, else for an end or a step."""
        count, used = len(self.logs), set[int]()
        if count < _FEWEST_YEARS:
            return
        large = [i for i in range(1, count) if abs(self._change(i)) > _LEAST_JUMP]
        found = [self._apart(i, i + width) for width in (1, 2) for i in large if i + width in large]
        found += [self._level(first, stop) for first, stop in pairwise(large) if 2 < stop - first <= _NEARBY]
        found += [self._apart(0, 1), self._apart(count - 1, count)]
        found += [self._step(i) for i in large if 1 < i < count - 1]
        for jump in filter(None, found):
            if not (changes := {jump.first, jump.stop} - {0, count}) & used:
                used |= changes
                yield jump
