"""Work out the lower edge and the width of each length class from the classes beside it."""

from collections.abc import Collection, Iterable
from itertools import pairwise
from statistics import mode

from catchbook._books.language.lengths import LengthClass

Edges = tuple[float, float | None]


def steps_between(lengths: Iterable[float]) -> list[float]:
    """Return the gaps between the distinct lengths, in rising order of length."""
    return [round(high - low, 6) for low, high in pairwise(sorted(set(lengths)))]


def _ends_are_shared(classes: Collection[LengthClass]) -> bool:
    """Return whether classes are written as 20-25 and 25-30, and not as 20-24 and 25-29."""
    ranges = [(length.low, length.high, length.step) for length in classes if length.high]
    lows = {low for low, _, _ in ranges}
    if any(high in lows for _, high, _ in ranges):
        return True
    if any(round(high + step, 6) in lows for _, high, step in ranges):
        return False
    # No two classes touch. Ends such as 20-25, where the start is a multiple of the width, are shared.
    return all(high - low > step and not round(low / (high - low), 6) % 1 for low, high, step in ranges)


def edges_of(classes: Collection[LengthClass], middle_width: float = 0) -> dict[LengthClass, Edges]:
    """Return the lower edge and the width of each class.

    With a `middle_width`, lone lengths are the mid-points of classes of that width. An open class, such as
    <10 or 60+, is as wide as the class next to it.
    """
    includes_upper_end = not _ends_are_shared(classes)
    edges: dict[LengthClass, Edges] = {}
    for length in (length for length in classes if not length.open_end):
        if middle_width and length.high is None:
            edges[length] = max(round(length.low - middle_width / 2, 6), 0), middle_width
        else:
            width = length.high and round(length.high - length.low + length.step * includes_upper_end, 6)
            edges[length] = length.low, width
    closed = sorted(edges.values(), key=lambda low_and_width: low_and_width[0])
    usual_step = mode(steps_between(length.low for length in classes if length.open_end >= 0) or [0])
    for length in (length for length in classes if length.open_end):
        is_open_below = length.open_end < 0
        low, width = closed[0 if is_open_below else -1] if closed else (length.low, None)
        step = width or usual_step
        edge = low if is_open_below else low + step
        # After 56-60, ">60" starts at 61.
        edge = edge if abs(edge - length.low) < step else length.low
        start = max(edge - step, 0) if is_open_below else edge
        edges[length] = round(start, 6), width and round(edge - start if is_open_below else width, 6)
    return edges
