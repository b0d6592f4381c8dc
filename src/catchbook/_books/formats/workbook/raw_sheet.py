"""`RawSheet`: a worksheet as its file stores it, in the same terms for every format."""

import datetime
import re
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from catchbook._books.formats.workbook.number_formats import Section, sections_of
from catchbook._remarks import Remark

# The day from which dates' serial numbers count, in each of Excel's two date systems.
EPOCH_1900, EPOCH_1904 = datetime.datetime(1899, 12, 30), datetime.datetime(1904, 1, 1)
WHITE = "#ffffff"
_SUPERSCRIPTS = str.maketrans("0123456789۰۱۲۳۴۵۶۷۸۹٠١٢٣٤٥٦٧٨٩", "⁰¹²³⁴⁵⁶⁷⁸⁹" * 3)

# A row and a column, from 0.
Place = tuple[int, int]


class Uncalculated(NamedTuple):
    """A placeholder for a formula that was saved without its value."""

    formula: str = ""


def as_superscript(text: str) -> str:
    """Return the text's digits as superscripts, so that 12 with footnote 1 is not 121. Other text stays."""
    return "".join(filter(str.isdecimal, text)).translate(_SUPERSCRIPTS) or text


def date_if_midnight(moment: datetime.datetime) -> datetime.date:
    """Return only the date if the time is 00:00, and otherwise the whole moment."""
    return moment.date() if moment.time() == datetime.time() else moment


class Style(NamedTuple):
    """The parts of a cell's format that bear on its meaning."""

    indent: float
    sections: tuple[Section, ...]
    is_invisible: bool


def style_of(indent: float, code: str, font_colour: str, fill: str) -> Style | None:
    """Return a cell's style, or None if it has no effect on the meaning.

    `code` is a number format. The colours are only compared with each other and with white.
    """
    fill = fill.lower() or WHITE
    sections = sections_of(code if fill == WHITE else re.sub(r"(?i)\[white\]", "", code))
    style = Style(indent, sections, font_colour.lower() == fill or code == ";;;")
    return style if any(style) else None


@dataclass
class RawSheet:
    """A worksheet as stored. `cells` has only the filled ones, by row and column.

    A hidden sheet's cells need not be loaded.
    """

    name: str
    is_hidden: bool = False
    epoch: datetime.datetime = EPOCH_1900
    cells: dict[int, dict[int, Any]] = field(default_factory=lambda: defaultdict(dict))
    styles: dict[Place, Style] = field(default_factory=dict)
    # The rows and the columns of each merged range.
    merges: list[tuple[range, range]] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)

    def put(self, row: int, column: int, value: Any, style: Style | None = None) -> None:
        """Store a cell, unless it is empty."""
        if value != "":
            self.cells[row][column] = value
            if style:
                self.styles[row, column] = style

    def is_read(self, wanted: str | None) -> bool:
        """Return whether the sheet is visible, or is the one that the user named."""
        return not self.is_hidden or self.name == wanted
