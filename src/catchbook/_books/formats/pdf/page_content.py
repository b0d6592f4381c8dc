"""The types for what is printed on a page: glyphs, boxes and extents.

Lengths are points; y grows downward.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, TypeVar

T = TypeVar("T")

# Stands for a character that its font maps to no letter. No number can be read with it inside.
UNKNOWN = "\ufffd"


class PageTooLarge(Exception):
    """A page is over a limit. The message names the limit."""


class Glyph(NamedTuple):
    """One character, placed as on a page that is rotated to make it upright.

    `rotation` counts quarter turns anticlockwise. `text_object` numbers the PDF text object that drew it.
    """

    text: str
    left: float
    right: float
    baseline: float
    size: float
    bold: bool
    rotation: int
    text_object: int


class Box(NamedTuple):
    """A rectangle on the page."""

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

    def rotated(self, rotation: int) -> "Box":
        """Return the box as it lies once text of that `rotation` is made upright."""
        box = self
        for _ in range(rotation % 4):
            box = Box(-box.bottom, box.left, -box.top, box.right)
        return box


class Extent:
    """A horizontal interval of the page."""

    def __init__(self, left: float, right: float) -> None:
        self.left, self.right, self.middle, self.width = left, right, (left + right) / 2, right - left

    def overlap(self, other: "Extent") -> float:
        """Return the width that the two share. If they are apart, it is minus their distance."""
        return min(self.right, other.right) - max(self.left, other.left)

    def misalignment(self, other: "Extent") -> float:
        """Return how far the two are from being aligned at the left, the right or the middle."""
        return min(
            abs(self.left - other.left), abs(self.right - other.right), abs(self.middle - other.middle)
        )

    def nearest(self, others: Sequence["Extent"]) -> int:
        """Return the index of the one that it overlaps most, or is nearest to."""
        return max(range(len(others)), key=lambda i: self.overlap(others[i]))


def split_runs(values: Iterable[T], continues: Callable[[list[T], T], object]) -> list[list[T]]:
    """Split the values into runs. A new run starts wherever `continues(run, value)` is false."""
    groups: list[list[T]] = []
    for value in values:
        if groups and continues(groups[-1], value):
            groups[-1].append(value)
        else:
            groups.append([value])
    return groups


class PageContent(NamedTuple):
    """What a page shows. `glyphs` are in the order of drawing; `image_cover` is a fraction of the page."""

    page: int
    page_box: Box
    glyphs: list[Glyph]
    borders: list[Box]
    image_cover: float

    @property
    def is_legible(self) -> bool:
        """Whether most of its glyphs map to letters."""
        letters = [glyph.text for glyph in self.glyphs if glyph.text != " "]
        return 2 * letters.count(UNKNOWN) < len(letters)

    @property
    def is_scan(self) -> bool:
        """Whether it is a picture with at most a few words of real text, or its fonts map to no letters."""
        if self.glyphs and not self.is_legible:
            return any(glyph.text == UNKNOWN for glyph in self.glyphs)
        return self.image_cover > 0.3 and len(self.glyphs) < 150
