"""One small chart, drawn with matplotlib as an SVG image.

Charts have one panel, so that they stay legible on a phone. Their text stays text, so the browser shapes
Arabic and Persian names; and as an image, a chart can run no markup that a name holds.
"""

import base64
import io
import re
import textwrap
import warnings
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from catchbook._files import Table
from catchbook._report.blocks import Picture
from catchbook._series.data import column

# Okabe and Ito's colours, which readers with any common colour blindness can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#555555")
BLUE, RED, GREEN, PURPLE, ORANGE, SKY, GREY = COLOURS
DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 2)), (0, (1, 3)))

matplotlib.rcParams.update(
    {
        "svg.fonttype": "none",
        "svg.hashsalt": "catchbook",
        "text.parse_math": False,
        "font.size": 9.5,
        "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
        "axes.spines.top": False,
        "axes.spines.right": False,
        "lines.linewidth": 1.7,
        "lines.markersize": 4,
    }
)


def _tick(value: float, _: Any = None) -> str:
    for size, letters in ((1e9, " bn"), (1e6, " M")):
        if abs(value) >= size:
            return f"{value / size:g}{letters}"
    return f"{value:,.0f}" if abs(value) >= 1e3 and value % 1 == 0 else f"{round(value, 12) + 0:g}"


def short(name: str, width: int = 24) -> str:
    """Return the name, cut to `width` letters with an ellipsis if it is longer."""
    return name if len(name) <= width else name[: width - 1] + "…"


class Chart:
    """One panel. A method's `style` is a number that picks the colour, and the dashes or the marker."""

    def __init__(self, x_label: str, y_label: str, height: float = 3.1) -> None:
        self.figure = Figure(figsize=(4.7, height))
        self.axes = self.figure.add_subplot()
        self.axes.set_xlabel("\n".join(textwrap.wrap(x_label, 52, max_lines=2)))
        self.axes.set_ylabel("\n".join(textwrap.wrap(y_label, 30, max_lines=2)))
        is_year = x_label == "Year"
        self.axes.xaxis.set_major_locator(MaxNLocator(5, integer=is_year, steps=[1, 2, 5, 10]))
        self.axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
        self.axes.xaxis.set_major_formatter(
            FuncFormatter((lambda year, _: f"{year:.0f}") if is_year else _tick)
        )
        self.axes.yaxis.set_major_formatter(FuncFormatter(_tick))

    def line(self, rows: Table, x: str, y: str, label: str = "", style: int = 0, band: bool = True) -> None:
        """Draw column `y` against column `x`, with its 95% band if the table has Y_lower and Y_upper."""
        colour, x_values = COLOURS[style % len(COLOURS)], column(rows, x)
        self.axes.plot(
            x_values, column(rows, y), color=colour, linestyle=DASHES[style % len(DASHES)], label=short(label)
        )
        lower, upper = column(rows, f"{y}_lower"), column(rows, f"{y}_upper")
        if band and np.isfinite(upper).any():
            # A wide interval must not squash the line that it belongs to.
            upper = np.minimum(upper, 4 * np.nanmax(np.abs(column(rows, y))))
            self.axes.fill_between(x_values, lower, upper, color=colour, alpha=0.16, linewidth=0)

    def points(self, x: Any, y: Any, label: str = "", style: int = 0, **options: Any) -> None:
        options = {"color": COLOURS[style % len(COLOURS)], "marker": "os^Dv<>"[style % 7]} | options
        self.axes.plot(x, y, linestyle="", label=short(label), **options)

    def reference_line(self, value: float, label: str = "", style: int = 1, vertical: bool = False) -> None:
        """Draw a grey reference line across the chart at this value."""
        draw = self.axes.axvline if vertical else self.axes.axhline
        draw(value, color=GREY, linewidth=1, linestyle=DASHES[style], label=label)

    def logarithmic(self, name: str) -> None:
        """Put the axis "x" or "y" on a log scale. Call it after drawing."""
        self.axes.set(**{f"{name}scale": "log"})
        axis = getattr(self.axes, f"{name}axis")
        low, high = axis.get_view_interval()
        steps = (1,) if high > 200 * low else (1, 3) if high > 25 * low else (1, 2, 5)
        axis.set_major_locator(LogLocator(subs=steps, numticks=6) if high > 8 * low else MaxNLocator(4))
        axis.set_major_formatter(FuncFormatter(_tick))
        axis.set_minor_locator(NullLocator())

    def _lay_out(self) -> None:
        """Set the legend and the margins from the labels' lengths: matplotlib's layout draws all twice."""
        width, height = 72 * self.figure.get_size_inches()
        handles, labels = self.axes.get_legend_handles_labels()
        handles, labels = handles[:8], labels[:8]
        legend_rows = 0
        if labels:
            columns = min(len(labels), max(56 // (max(map(len, labels)) + 7), 1))
            legend_rows = -(-len(labels) // columns)
            options: dict[str, Any] = {
                "frameon": False,
                "fontsize": 9,
                "columnspacing": 1.1,
                "borderaxespad": 0,
            }
            self.figure.legend(handles, labels, loc="upper center", ncols=columns, **options)
        ticks = self.axes.yaxis.get_major_formatter().format_ticks(list(self.axes.get_yticks()))
        x_label_lines, y_label_lines = (
            len(label.splitlines()) for label in (self.axes.get_xlabel(), self.axes.get_ylabel())
        )
        left = 14 + 13 * y_label_lines + (6.1 if y_label_lines else 4.9) * max(map(len, ticks))
        top, bottom = 9 + 14 * legend_rows, 24 + 12.5 * x_label_lines
        self.figure.subplots_adjust(left / width, bottom / height, 1 - 24 / width, 1 - top / height)

    def picture(
        self, title: str, sentence: str, source: str, table: Table | None = None, from_zero: bool = True
    ) -> Picture:
        """Finish the chart, and return it as an image with a title, a caption and its source table."""
        if from_zero:
            low, high = self.axes.get_ylim()
            self.axes.set_ylim(low if self.axes.dataLim.y0 < 0 else 0, max(high, 1.08 * self.axes.dataLim.y1))
        self._lay_out()
        svg = io.StringIO()
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
            self.figure.savefig(svg, format="svg", metadata={"Date": None, "Creator": None})
        compact = re.sub(
            r"\s*\n\s*", " ", re.sub(r"(?<=[ML] )([\d. -]+)", _round_coordinates, svg.getvalue())
        )
        image = "data:image/svg+xml;base64," + base64.b64encode(compact.encode()).decode()
        return Picture(image, title, sentence, source, table or [])


def _round_coordinates(coordinates: re.Match[str]) -> str:
    return re.sub(r"(\.\d\d)\d+", r"\1", coordinates[0])
