"""The lower edge and the width of each length class, which its neighbours help to tell."""

from collections.abc import Collection, Iterable
from itertools import pairwise
from statistics import mode

from catchbook._books.language.lengths import LengthClass

Edges = tuple[float, float | None]


def steps_between(lengths: Iterable[float]) -> list[float]:
    return [round(high - low, 6) for low, high in pairwise(sorted(set(lengths)))]


def _ends_are_shared(classes: Collection[LengthClass]) -> bool:
    """As in 20-25 and 25-30. Else a class takes in its upper end, as 20-24 does."""
    ranges = [(own.low, own.high, own.step) for own in classes if own.high]
    lows = {low for low, _, _ in ranges}
    if any(high in lows for _, high, _ in ranges):
        return True
    if any(round(high + step, 6) in lows for _, high, step in ranges):
        return False
    # They lie apart, so the round numbers must tell.
    return all(high - low > step and not round(low / (high - low), 6) % 1 for low, high, step in ranges)


def edges_of(classes: Collection[LengthClass], middle_width: float = 0) -> dict[LengthClass, Edges]:
    """With a `middle_width`, lone lengths are mid-points. An open class is as wide as the next."""
    lows = {own.low for own in classes if own.open_end >= 0}
    takes_its_end = not _ends_are_shared(classes)
    found: dict[LengthClass, Edges] = {
        own: (max(round(own.low - middle_width / 2, 6), 0), middle_width)
        if middle_width and own.high is None
        else (own.low, own.high and round(own.high - own.low + own.step * takes_its_end, 6))
        for own in classes
        if not own.open_end
    }
    closed, usual = sorted(found.values(), key=lambda own: own[0]), mode(steps_between(lows) or [0])
    for own in (own for own in classes if own.open_end):
        low, width = closed[0 if own.open_end < 0 else -1] if closed else (own.low, None)
        step = width or usual
        edge = low if own.open_end < 0 else low + step
        # After 56-60, ">60" starts at 61.
        edge = edge if abs(edge - own.low) < step else own.low
        start = max(edge - step, 0) if own.open_end < 0 else edge
        found[own] = round(start, 6), width and round(edge - start if own.open_end < 0 else width, 6)
    return found
