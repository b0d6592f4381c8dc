"""Find figures and steps that lie far outside a series' usual change. All sizes are in natural logs.

A figure is odd if it is over 5 times above or below both its neighbours, and that is over 4 robust standard
deviations of the other yearly changes within eight years. A few years together, and a step between the
medians of four years on each side, are judged alike. So a mistake of under 5 times is never seen.
"""

import math
from collections.abc import Iterator, Mapping
from itertools import pairwise
from statistics import median
from typing import NamedTuple

_FEWEST_YEARS = 5
_LEAST_JUMP, _LEAST_SDS, _NEARBY_YEARS = math.log(5), 4, 8
# A floor on the robust standard deviation, for a very smooth series.
_SD_FLOOR = 0.1
# The years on each side of a step that give its levels.
_YEARS_A_SIDE = 4
# A stock can halve or double in each year that nobody saw.
_CHANGE_PER_MISSING_YEAR = math.log(2)


class Jump(NamedTuple):
    """A run of odd figures: from the position `first` up to `stop`, they stand `size` above those beside.

    `sd` is the robust standard deviation of the series' other changes. A step lasts to the series' end.
    """

    first: int
    stop: int
    size: float
    sd: float
    is_step: bool = False


class LogSeries:
    """A yearly series and its logs, in the years in which it is above zero."""

    def __init__(self, values: Mapping[int, float]) -> None:
        self.years = sorted(year for year, value in values.items() if value > 0)
        self.last_year = max(values, default=0)
        self.values = [values[year] for year in self.years]
        self.logs = list(map(math.log, self.values))
        self._spacing = median([b - a for a, b in pairwise(self.years)] or [1])

    def between(self, first: int, last: int) -> list[float]:
        """Return the logs of the years from `first` to `last`, both included."""
        return [log for year, log in zip(self.years, self.logs, strict=True) if first <= year <= last]

    def change_at(self, year: int) -> float | None:
        """Return the change from the last figure before `year` to it or the next, whichever is larger."""
        before, after = self.between(year - 2, year - 1), self.between(year, year + 1)
        return max((log - before[-1] for log in after), key=abs) if before and after else None

    def _change(self, position: int) -> float:
        """Return the change from the figure before, less what years without a figure can explain."""
        change = self.logs[position] - self.logs[position - 1]
        unseen = max(0, self.years[position] - self.years[position - 1] - self._spacing)
        return math.copysign(max(0, abs(change) - unseen * _CHANGE_PER_MISSING_YEAR), change)

    def _sd(self, first: int, stop: int) -> float:
        """Return the robust sd of the nearby changes, 1.48 times their median size, leaving the jump out."""
        others = [i for i in range(1, len(self.logs)) if i not in (first, stop)]
        near = [i for i in others if abs(self.years[i] - self.years[first]) <= _NEARBY_YEARS * self._spacing]
        return max(_SD_FLOOR, 1.48 * median(abs(self.logs[i] - self.logs[i - 1]) for i in near or others))

    def _jump_if_odd(self, first: int, stop: int, sizes: list[float], is_step: bool = False) -> Jump | None:
        """Return a jump if all these changes go the same way, and even the smallest is odd."""
        size = min(sizes, key=abs)
        if abs(size) <= _LEAST_JUMP or min(sizes) * max(sizes) < 0:
            return None
        sd = self._sd(first, stop)
        return Jump(first, stop, size, sd, is_step) if abs(size) > _LEAST_SDS * sd else None

    def _spike(self, first: int, stop: int) -> Jump | None:
        """Return a jump if these figures stand apart from the neighbours on both sides."""
        sizes = [self._change(first)] if first else []
        sizes += [-self._change(stop)] if stop < len(self.logs) else []
        return self._jump_if_odd(first, stop, sizes)

    def _plateau(self, first: int, stop: int) -> Jump | None:
        """Return a jump if these years begin and end with the same change, and keep their level between."""
        inside, jump = self.logs[first:stop], self._spike(first, stop)
        is_same = abs(self._change(first) + self._change(stop)) < math.log(2)
        return jump if is_same and max(inside) - min(inside) < math.log(3) else None

    def _step(self, first: int) -> Jump | None:
        before, after = (
            self.logs[max(0, first - _YEARS_A_SIDE) : first],
            self.logs[first : first + _YEARS_A_SIDE],
        )
        return self._jump_if_odd(
            first, len(self.logs), [self._change(first), median(after) - median(before)], True
        )

    def jumps(self) -> Iterator[Jump]:
        """Yield the jumps. Each change counts once: for odd years within, else for an end or a step."""
        count, used = len(self.logs), set[int]()
        if count < _FEWEST_YEARS:
            return
        large = [i for i in range(1, count) if abs(self._change(i)) > _LEAST_JUMP]
        candidates = [self._spike(i, i + width) for width in (1, 2) for i in large if i + width in large]
        candidates += [
            self._plateau(first, stop) for first, stop in pairwise(large) if 2 < stop - first <= _NEARBY_YEARS
        ]
        candidates += [self._spike(0, 1), self._spike(count - 1, count)]
        candidates += [self._step(i) for i in large if 1 < i < count - 1]
        for jump in filter(None, candidates):
            if not (changes := {jump.first, jump.stop} - {0, count}) & used:
                used |= changes
                yield jump
