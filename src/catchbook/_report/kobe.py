"""Where each stock's point and label go in the Kobe plot of all stocks. Lengths are the drawing's own."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from catchbook._files import Row, Table

WIDTH, HEIGHT, LETTER_SIZE = 390, 290, 11
_LONGEST_NAME, _MOST_LABELS, _CROWD = 26, 30, 50
# No font is at hand, so a label's width is that of fairly wide letters.
_LETTER_WIDTH = 0.56 * LETTER_SIZE
_DISTANCES = (10, 19, 30, 45, 62, 80)
_ANGLES = [math.radians(degrees) for degrees in (0, 180, 40, -40, 140, -140, 90, -90, 20, -20, 160, -160)]


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    def overlaps(self, other: "Box") -> bool:
        is_apart = self.right <= other.left or other.right <= self.left
        return not (is_apart or self.bottom <= other.top or other.bottom <= self.top)

    def is_in_plot(self) -> bool:
        return self.left >= 1 and self.right <= WIDTH and self.top >= 0 and self.bottom <= HEIGHT


@dataclass
class Point:
    """A label that `has_room` is always shown, and any other on demand. `tip` ends the line to it."""

    row: Row
    x: float
    y: float
    label: str
    box: Box
    tip: tuple[float, float] | None = None

    @property
    def has_room(self) -> bool:
        return self.tip is not None


@dataclass
class Kobe:
    """`limit` ends both axes, and a stock beyond it is drawn at the edge."""

    points: list[Point]
    limit: int
    radius: float
    width: int = WIDTH
    height: int = HEIGHT
    letter_size: int = LETTER_SIZE

    @property
    def in_trouble(self) -> int:
        return sum(point.row["b_bmsy"] < 1 < point.row["f_fmsy"] for point in self.points)

    @property
    def labelled(self) -> int:
        return sum(point.has_room for point in self.points)


def _box(x: float, y: float, label: str, angle: float) -> Box:
    """With its near edge at x and y."""
    width, across, up = _LETTER_WIDTH * len(label), math.cos(angle), math.sin(angle)
    left = x if across > 0.1 else x - width if across < -0.1 else x - width / 2
    top = y - LETTER_SIZE * (1 + up) / 2
    return Box(left, top, left + width, top + LETTER_SIZE + 1)


def _point(row: Row, limit: int) -> Point:
    x, y = WIDTH * min(row["b_bmsy"] / limit, 1), HEIGHT * (1 - min(row["f_fmsy"] / limit, 1))
    name = " ".join(row["name"].split())
    # Stocks of one species differ at the end of their names.
    half = _LONGEST_NAME // 2
    label = name if len(name) <= _LONGEST_NAME else f"{name[:half].rstrip()}…{name[1 - half :].lstrip()}"
    side = 1 if x < WIDTH / 2 else -1
    return Point(row, x, y, label, _box(x + side * _DISTANCES[0], y, label, math.acos(side)))


def _place_label(point: Point, taken: list[Box]) -> None:
    for distance in _DISTANCES:
        for angle in _ANGLES:
            tip = point.x + distance * math.cos(angle), point.y - distance * math.sin(angle)
            box = _box(*tip, point.label, angle)
            if box.is_in_plot() and not any(map(box.overlaps, taken)):
                point.box, point.tip = box, tip
                taken.append(box)
                return


def kobe_of(rows: Table, most_labels: int = _MOST_LABELS) -> Kobe:
    """The first rows get the labels, as far as there is room."""
    rows = [row for row in rows if row["b_bmsy"] is not None and row["f_fmsy"] is not None]
    limit = 3 if any(max(row["b_bmsy"], row["f_fmsy"]) > 2 for row in rows) else 2
    points, radius = [_point(row, limit) for row in rows], 4 if len(rows) < _CROWD else 2.5
    taken = [Box(p.x - radius, p.y - radius, p.x + radius, p.y + radius) for p in points]
    for point in points[:most_labels]:
        _place_label(point, taken)
    return Kobe(points, limit, radius)
