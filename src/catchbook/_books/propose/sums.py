"""Find the lines that are the sum of others: of their neighbours, or of two anywhere."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate, combinations

from catchbook._books.check.sums import agrees
from catchbook._books.extract.series import Series, Time

# So many different figures do not add up by chance.
ENOUGH_FIGURES = 3
# A sum may be wrong in one of so many years, by a misprint.
_YEARS_FOR_EACH_SLIP = 5
# Offices round their totals apart from the parts.
_NEARLY = 0.005
# With more lines than this, pairs are not tried.
_MOST_PAIRED = 60
Sums = dict[Series, list[Series]]


def sums_among(lines: list[Series]) -> Sums:
    """Return each line that is a sum, with the lines that add up to it."""
    if len(lines) < 3:
        return {}
    sizes = [sum(filter(None, line.values)) for line in lines]
    running, figures = [0.0, *accumulate(sizes)], _Figures(lines)
    sums: Sums = {}
    for i, line in enumerate(lines):
        # One equal line and a few crumbs would pass for a sum too.
        runs = (
            run
            for run in _runs_beside(i, running)
            if figures.add_up(i, run) and max(sizes[run.start : run.stop]) < 0.99 * sizes[i]
        )
        if sizes[i] and (run := next(runs, None)):
            sums[line] = lines[run.start : run.stop]
    by_size = defaultdict(list)
    if len(lines) <= _MOST_PAIRED:
        for i in range(len(lines)):
            by_size[round(sizes[i], 6)].append(i)
    for first, second in combinations(
        [i for size, same_size in by_size.items() if size for i in same_size], 2
    ):
        for i in by_size.get(round(sizes[first] + sizes[second], 6), ()):
            if lines[i] not in sums and figures.add_up(i, [first, second]):
                sums[lines[i]] = [lines[first], lines[second]]
    return sums


def _runs_beside(i: int, running: list[float]) -> Iterator[range]:
    """Yield the runs of lines just before and after line `i` that add up to about it, over all years."""
    size = running[i + 1] - running[i]
    start = bisect_left(running, running[i] - size, 0, i)
    stop = bisect_left(running, running[i + 1] + size, i + 1)
    before = (range(first, i) for first in (start, start - 1, start + 1) if first >= 0)
    after = (range(i + 1, end) for end in (stop, stop - 1, stop + 1) if end < len(running))
    for run in (*before, *after):
        if len(run) > 1 and abs(running[run.stop] - running[run.start] - size) <= 0.05 * size:
            yield run


class _Figures:
    """Running sums over the lines for each time, so that a run of any length costs one subtraction."""

    def __init__(self, lines: list[Series]) -> None:
        self.lines, self._running = lines, dict[Time, list[float]]()
        self._by_time: list[dict[Time, float | None]] = []

    def _sum(self, time: Time, members: range | list[int]) -> float:
        if time not in self._running:
            self._by_time = self._by_time or [
                dict(zip(line.times(), line.values, strict=True)) for line in self.lines
            ]
            self._running[time] = [0.0, *accumulate(figures.get(time) or 0 for figures in self._by_time)]
        running = self._running[time]
        if isinstance(members, range):
            return running[members.stop] - running[members.start]
        return sum(running[i + 1] - running[i] for i in members)

    def add_up(self, i: int, members: range | list[int]) -> bool:
        """Whether line `i` is the sum of these members, but for rounding and a rare misprint."""
        line = self.lines[i]
        slips, years = 0, len(line.values) - line.values.count(None) - line.values.count(0)
        # Among many lines, some would be nearly a sum by chance.
        near = _NEARLY if years > ENOUGH_FIGURES or len(members) + 1 == len(self.lines) else _NEARLY / 100
        for time, value in zip(line.times(), line.values, strict=True):
            summed = self._sum(time, members)
            if (
                value is not None
                and abs(value - summed) > near * (value or 1e-3)
                and not agrees(value, summed, len(members), line.factor)
            ):
                slips += 1
                if slips > years // _YEARS_FOR_EACH_SLIP:
                    return False
        return True
