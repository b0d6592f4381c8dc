"""Choose which rows or columns of a long table are shown."""

from collections.abc import Iterable, Sequence
from itertools import groupby, islice
from typing import NamedTuple


class Size(NamedTuple):
    """The most rows and columns that are shown, besides the headers and labels."""

    rows: int
    columns: int


class Gap(NamedTuple):
    """A run of rows or columns that is not shown."""

    length: int


Window = list[int | Gap]
FULL, SMALL = Size(60, 18), Size(10, 10)


def window(
    places: Sequence[int], most: int, always: Iterable[int] = (), wanted: Iterable[int] = ()
) -> Window:
    """Return all the places if they are few. Otherwise the first, the last and some `wanted`, with gaps."""
    shown = set(islice(always, most))
    others = [place for place in places if place not in shown]
    if len(others) <= most:
        return list(places)
    # A table that is cut anyway need not fill the screen.
    end = min(most // 2, 12)
    shown |= {*others[:end], *others[-end:]}
    shown |= set(islice((place for place in dict.fromkeys(wanted) if place not in shown), most // 2))
    shown_places: Window = []
    for is_shown, run in groupby(places, shown.__contains__):
        run_places = list(run)
        shown_places += run_places if is_shown or len(run_places) == 1 else [Gap(len(run_places))]
    return shown_places


def places_in(shown: Window) -> list[int]:
    """Return the rows or columns of a window, without its gaps."""
    return [place for place in shown if isinstance(place, int)]
