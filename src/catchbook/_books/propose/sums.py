"""Find the lines that are the sum of others: of their neighbours, or of two anywhere."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate, combinations

from catchbook._books.check.sums import agrees
from catchbook._books.extract.series import Series, Time

# So many different figures do not add up by chance.
ENOUGH_FIGURES = 3
# A sum of so many years may be wrong in one of them, by a slip of the printer's.
_YEARS_FOR_EACH_SLIP = 5
# Offices round their totals apart from the parts.
_NEARLY = 0.005
_MOST_PAIRED = 60
Sums = dict[Series, list[Series]]


def sums_among(lines: list[Series]) -> Sums:
    if len(lines) < 3:
        return {}
    sizes = [sum(filter(None, line.values)) for line in lines]
    running, figures = [0.0, *accumulate(sizes)], _Figures(lines)
    found: Sums = {}
    for at, line in enumerate(lines):
        # One equal line and a few crumbs would pass for a sum too.
        runs = (
            own
            for own in _runs_beside(at, running)
            if figures.add_up(at, own) and max(sizes[own.start : own.stop]) < 0.99 * sizes[at]
        )
        if sizes[at] and (run := next(runs, None)):
            found[line] = lines[run.start : run.stop]
    by_size = defaultdict(list)
    for at in range(len(lines)) if len(lines) <= _MOST_PAIRED else ():
        by_size[round(sizes[at], 6)].append(at)
    for first, second in combinations([at for size, own in by_size.items() if size for at in own], 2):
        for at in by_size.get(round(sizes[first] + sizes[second], 6), ()):
            if lines[at] not in found and figures.add_up(at, [first, second]):
                found[lines[at]] = [lines[first], lines[second]]
    return found


def _runs_beside(at: int, running: list[float]) -> Iterator[range]:
    """Those before and after a line whose size, over all years, is about its own."""
    size = running[at + 1] - running[at]
    start = bisect_left(running, running[at] - size, 0, at)
    stop = bisect_left(running, running[at + 1] + size, at + 1)
    before = (range(own, at) for own in (start, start - 1, start + 1) if own >= 0)
    after = (range(at + 1, own) for own in (stop, stop - 1, stop + 1) if own < len(running))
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
            self._running[time] = [0.0, *accumulate(own.get(time) or 0 for own in self._by_time)]
        running = self._running[time]
        if isinstance(members, range):
            return running[members.stop] - running[members.start]
        return sum(running[at + 1] - running[at] for at in members)

    def add_up(self, at: int, members: range | list[int]) -> bool:
        line = self.lines[at]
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
