"""What is printed on a page: characters and ruled lines. Lengths are points, and y grows downward."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, TypeVar

T = TypeVar("T")

# Stands for a character that its font maps to no letter. No number can be read with it inside.
UNKNOWN = "\ufffd"


class CrowdedPage(Exception):
    """The message says of what the page has too much."""


class Glyph(NamedTuple):
    """Its place is as seen with the page turned so that it stands upright.

    `turn` counts quarter turns against the clock. Glyphs that one instruction drew share a `stroke`.
    """

    text: str
    left: float
    right: float
    baseline: float
    size: float
    bold: bool
    turn: int
    stroke: int


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @property
    def size(self) -> tuple[float, float]:
        return self.right - self.left, self.bottom - self.top

    @property
    def area(self) -> float:
        return math.prod(self.size)

    def turned(self, turn: int) -> "Box":
        """As seen by one who reads text of that `turn`."""
        box = self
        for _ in range(turn % 4):
            box = Box(-box.bottom, box.left, -box.top, box.right)
        return box


class Extent:
    """A stretch across the page."""

    def __init__(self, left: float, right: float) -> None:
        self.left, self.right, self.middle, self.width = left, right, (left + right) / 2, right - left

    def overlap(self, other: "Extent") -> float:
        """Below zero, it is the distance."""
        return min(self.right, other.right) - max(self.left, other.left)

    def offset(self, other: "Extent") -> float:
        """How far the two are from being in line at the left, the right or the middle."""
        return min(
            abs(self.left - other.left), abs(self.right - other.right), abs(self.middle - other.middle)
        )

    def nearest(self, others: Sequence["Extent"]) -> int:
        return max(range(len(others)), key=lambda i: self.overlap(others[i]))


def runs(items: Iterable[T], goes_on: Callable[[list[T], T], object]) -> list[list[T]]:
    """The items in order, parted wherever one does not go on the run before it."""
    found: list[list[T]] = []
    for item in items:
        if found and goes_on(found[-1], item):
            found[-1].append(item)
        else:
            found.append([item])
    return found


class Ink(NamedTuple):
    """`glyphs` are in the order of drawing. `pictured` is the share of the page that images cover."""

    page: int
    paper: Box
    glyphs: list[Glyph]
    rules: list[Box]
    pictured: float

    @property
    def is_legible(self) -> bool:
        letters = [glyph.text for glyph in self.glyphs if glyph.text != " "]
        return 2 * letters.count(UNKNOWN) < len(letters)

    @property
    def is_scan(self) -> bool:
        """Also with a stamp or a page number in real text, or in fonts that map to no letters."""
        if self.glyphs and not self.is_legible:
            return any(glyph.text == UNKNOWN for glyph in self.glyphs)
        return self.pictured > 0.3 and len(self.glyphs) < 150
