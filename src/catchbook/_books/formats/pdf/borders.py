"""A page's borders: the ruled lines of its tables, joined up where they were drawn cell by cell."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from typing import NamedTuple

from catchbook._books.formats.pdf.page_content import Box, split_runs


class Border(NamedTuple):
    """A ruled line. `position` is the y of a horizontal one, or the x of a vertical one."""

    position: float
    start: float
    end: float


class Borders:
    """A page's borders, sorted so that they can be searched by position."""

    def __init__(self, boxes: Iterable[Box]) -> None:
        horizontal, vertical = [], []
        for box in boxes:
            if box.right - box.left > box.bottom - box.top:
                horizontal.append(Border((box.top + box.bottom) / 2, box.left, box.right))
            else:
                vertical.append(Border((box.left + box.right) / 2, box.top, box.bottom))
        self._horizontal, self._vertical = _join_segments(horizontal), _join_segments(vertical)

    def horizontal(self, top: float, bottom: float, *xs: float) -> list[Border]:
        """Return the horizontal borders between two heights that cross all the `xs`."""
        return [
            border
            for border in _between(self._horizontal, top, bottom)
            if all(border.start <= x <= border.end for x in xs)
        ]

    def vertical(self, left: float, right: float, y: float) -> list[Border]:
        """Return the vertical borders between `left` and `right` that cross the height `y`."""
        return [border for border in _between(self._vertical, left, right) if border.start <= y <= border.end]


def _between(borders: list[Border], low: float, high: float) -> list[Border]:
    return borders[bisect_left(borders, (low,)) : bisect_right(borders, (high,))]


def _join_segments(pieces: list[Border]) -> list[Border]:
    borders: list[Border] = []
    for line in split_runs(sorted(pieces), lambda run, piece: piece.position - run[0].position < 1):
        first = len(borders)
        for piece in sorted(line, key=lambda piece: piece.start):
            if len(borders) > first and piece.start <= borders[-1].end + 2:
                borders[-1] = borders[-1]._replace(end=max(borders[-1].end, piece.end))
            else:
                borders.append(piece._replace(position=line[0].position))
    return borders
