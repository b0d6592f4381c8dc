"""A plot that the page itself draws, so that its words are translated, and keep their size on a phone."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator


def round_numbers(low: float, high: float) -> list[float]:
    """Return about five round numbers from `low` to `high`, for an axis."""
    ticks = MaxNLocator(5, integer=high - low > 5, steps=[1, 2, 5, 10]).tick_values(low, high)
    return [float(tick) for tick in ticks if low <= tick <= high]


@dataclass
class Plot:
    """Lines, bands and labels, with x from `left` to `right` and y from 0 to `top`.

    Places are kept in per cent, from the top left. Each `css_class` is one of style.css. `source` is the
    table that the plot was drawn from.
    """

    title: str
    source: str
    left: float
    right: float
    top: float
    caption: str = ""
    shapes: list[tuple[str, str]] = field(default_factory=list)
    legend: list[tuple[str, str]] = field(default_factory=list)
    labels: list[tuple[str, float, str]] = field(default_factory=list)

    def _percent_across(self, x: Any) -> Any:
        return 100 * (np.asarray(x, dtype=float) - self.left) / (self.right - self.left)

    def _percent_down(self, y: Any) -> Any:
        return 100 - 100 * np.minimum(np.asarray(y, dtype=float) / self.top, 10)

    def _path(self, x: Any, y: Any) -> str:
        points = np.column_stack(np.broadcast_arrays(self._percent_across(x), self._percent_down(y)))
        return "M" + " ".join(f"{a:.1f},{b:.1f}" for a, b in points if np.isfinite(b))

    def line(self, css_class: str, x: Any, y: Any, name: str = "") -> None:
        self.shapes.append((f"line {css_class}", self._path(x, y)))
        self.legend += [(css_class, name)] if name else []

    def band(self, css_class: str, x: Any, lower: Any, upper: Any) -> None:
        """Shade from `lower` to `upper`, behind all that is already drawn."""
        x, lower, upper = np.broadcast_arrays(x, lower, upper)
        self.shapes.insert(0, (f"band {css_class}", self._path([*x, *x[::-1]], [*lower, *upper[::-1]]) + "Z"))

    def label_beside(self, y: float, text: str, css_class: str = "") -> None:
        self.labels.append((f"beside {css_class}", round(float(self._percent_down(y)), 1), text))

    def label_below(self, x: float, text: str) -> None:
        self.labels.append(("below", round(float(self._percent_across(x)), 1), text))

    def vertical_line(self, x: float, text: str) -> None:
        self.line("upright", x, [0, self.top])
        self.labels.append(("above", round(float(self._percent_across(x)), 1), text))
