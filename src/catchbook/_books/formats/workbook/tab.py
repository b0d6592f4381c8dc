"""A sheet as its file stores it, in terms that are the same for every format."""

import datetime
import re
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from catchbook._books.formats.workbook.number_formats import Section, sections_of
from catchbook._remarks import Remark

# The days that a date's serial number counts from.
DAY_ZERO, DAY_ZERO_OF_1904 = datetime.datetime(1899, 12, 30), datetime.datetime(1904, 1, 1)
WHITE = "#ffffff"
_RAISED = str.maketrans("0123456789۰۱۲۳۴۵۶۷۸۹٠١٢٣٤٥٦٧٨٩", "⁰¹²³⁴⁵⁶⁷⁸⁹" * 3)

Place = tuple[int, int]


class Uncalculated(NamedTuple):
    """Stands for the value of a formula that has none saved."""

    formula: str = ""


def raised(text: str) -> str:
    """Superscript digits without their brackets, so that 12 with a raised 1 is not 121. Other text stays."""
    return "".join(filter(str.isdecimal, text)).translate(_RAISED) or text


def date_if_whole(moment: datetime.datetime) -> datetime.date:
    return moment.date() if moment.time() == datetime.time() else moment


class Style(NamedTuple):
    """What of a cell's format bears on its meaning."""

    indent: float
    sections: tuple[Section, ...]
    is_invisible: bool


def style_of(indent: float, code: str, ink: str, fill: str) -> Style | None:
    """None for a plain style. `code` is a number format, and the colours need only be comparable."""
    fill = fill.lower() or WHITE
    sections = sections_of(code if fill == WHITE else re.sub(r"(?i)\[white\]", "", code))
    style = Style(indent, sections, ink.lower() == fill or code == ";;;")
    return style if any(style) else None


@dataclass
class Tab:
    """`cells` has only those that are filled, by row and column. A hidden tab's need not be loaded."""

    name: str
    is_hidden: bool = False
    day_zero: datetime.datetime = DAY_ZERO
    cells: dict[int, dict[int, Any]] = field(default_factory=lambda: defaultdict(dict))
    styles: dict[Place, Style] = field(default_factory=dict)
    # The rows and the columns of each.
    merges: list[tuple[range, range]] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)

    def put(self, row: int, column: int, value: Any, style: Style | None = None) -> None:
        if value != "":
            self.cells[row][column] = value
            if style:
                self.styles[row, column] = style

    def is_read(self, wanted: str | None) -> bool:
        return not self.is_hidden or self.name == wanted
