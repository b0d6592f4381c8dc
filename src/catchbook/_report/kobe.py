"""Place each stock's point and label in the Kobe plot of all stocks. Lengths are in the SVG's units."""

import math
from dataclasses import dataclass
from itertools import zip_longest
from typing import NamedTuple

from catchbook._files import Row, Table

WIDTH, HEIGHT, LETTER_SIZE = 390, 290, 11
_MOST_LABELS, _CROWD, _LONGEST_NAME = 40, 50, 28
# No font is at hand, so a label's width is that of fairly wide letters.
_LETTER_WIDTH = 0.57 * LETTER_SIZE
# From further away, a label would be read as of another place in the plot.
_DISTANCES = (9, 17, 27, 40)
_ANGLES = [math.radians(degrees) for degrees in (0, 180, 40, -40, 140, -140, 90, -90, 20, -20, 160, -160)]


class Box(NamedTuple):
    """A rectangle, whose y grows downward."""

    left: float
    top: float
    right: float
    bottom: float

    def overlaps(self, other: "Box") -> bool:
        is_apart = self.right <= other.left or other.right <= self.left
        return not (is_apart or self.bottom <= other.top or other.bottom <= self.top)

    def holds(self, x: float, y: float) -> bool:
        return self.left < x < self.right and self.top < y < self.bottom

    def is_in_plot(self) -> bool:
        return self.left >= 1 and self.right <= WIDTH and self.top >= 0 and self.bottom <= HEIGHT


class Label(NamedTuple):
    """A point's label. The line from the point to it ends at `x` and `y`."""

    text: str
    box: Box
    x: float
    y: float


@dataclass
class Point:
    """One stock in the plot, with its row of the summary."""

    row: Row
    x: float
    y: float
    label: Label | None = None

    @property
    def name(self) -> str:
        """The stock's name, shortened in the middle, as the stocks of one species differ at the end."""
        words = self.row["name"].split()
        if len(name := " ".join(words)) <= _LONGEST_NAME:
            return name
        end = words[-1][-_LONGEST_NAME // 2 :]
        start = name[: _LONGEST_NAME - len(end)]
        return f"{start.rpartition(' ')[0] or start[:-1]}…{end}"


@dataclass
class Kobe:
    """The plot of F/F_MSY against B/B_MSY. `limit` ends both axes; a stock beyond it is drawn at the edge."""

    points: list[Point]
    limit: int
    radius: float
    is_numbered: bool = False
    width: int = WIDTH
    height: int = HEIGHT
    letter_size: int = LETTER_SIZE

    @property
    def in_trouble(self) -> int:
        """The number of stocks below B_MSY and above F_MSY."""
        return sum(point.row["b_bmsy"] < 1 < point.row["f_fmsy"] for point in self.points)

    def set_labels(self, texts: list[str]) -> None:
        """Label the first points with these texts, as far as there is room."""
        radius = self.radius
        taken = [Box(p.x - radius, p.y - radius, p.x + radius, p.y + radius) for p in self.points]
        for point, text in zip_longest(self.points, texts):
            point.label = _free_label(point, text, taken) if text else None
            taken += [point.label.box] if point.label else []


def _box(x: float, y: float, text: str, angle: float) -> Box:
    """Return the box of a label in this direction from its point, with its near edge at x and y."""
    width, across, up = _LETTER_WIDTH * len(text), math.cos(angle), math.sin(angle)
    left = x if across > 0.1 else x - width if across < -0.1 else x - width / 2
    top = y - LETTER_SIZE * (1 + up) / 2
    return Box(left, top, left + width, top + LETTER_SIZE + 1)


def _free_label(point: Point, text: str, taken: list[Box]) -> Label | None:
    """Return the nearest label that overlaps nothing and whose line crosses no other point, or None."""

    def away(distance: float, angle: float) -> tuple[float, float]:
        return point.x + distance * math.cos(angle), point.y - distance * math.sin(angle)

    others = [box for box in taken if not box.holds(point.x, point.y)]
    for distance in _DISTANCES:
        for angle in _ANGLES:
            box = _box(*away(distance, angle), text, angle)
            if box.is_in_plot() and not any(map(box.overlaps, taken)):
                line = [away(part, angle) for part in range(distance)]
                if not any(other.holds(*place) for other in others for place in line):
                    return Label(text, box, *away(distance, angle))
    return None


def kobe_of(rows: Table) -> Kobe:
    """Lay out the plot, with every stock's name if all fit, and else with the first rows' `number`."""
    rows = [row for row in rows if row["b_bmsy"] is not None and row["f_fmsy"] is not None]
    limit = 3 if any(max(row["b_bmsy"], row["f_fmsy"]) > 2 for row in rows) else 2
    points = [
        Point(row, WIDTH * min(row["b_bmsy"] / limit, 1), HEIGHT * (1 - min(row["f_fmsy"] / limit, 1)))
        for row in rows
    ]
    kobe = Kobe(points, limit, 4 if len(points) < _CROWD else 2.2)
    if len(points) <= _MOST_LABELS:
        kobe.set_labels([point.name for point in points])
    if not all(point.label for point in points):
        kobe.is_numbered = True
        kobe.set_labels([str(row["number"]) for row in rows if row["number"] <= _MOST_LABELS])
    return kobe
