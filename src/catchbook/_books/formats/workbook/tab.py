"""A sheet as its file stores it, in terms that are the same for every format."""

import datetime
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from catchbook._books.formats.workbook.number_formats import NumberFormat
from catchbook._remarks import Remark

NEVER_CALCULATED = "#NEVER_CALCULATED"
# The days that a date's serial number counts from.
DAY_ZERO, DAY_ZERO_OF_1904 = datetime.date(1899, 12, 30), datetime.date(1904, 1, 1)

Place = tuple[int, int]


class Merge(NamedTuple):
    top: int
    left: int
    bottom: int
    right: int


class Style(NamedTuple):
    """What of a cell's format bears on its meaning."""

    indent: float = 0
    number_format: NumberFormat | None = None


PLAIN = Style()


@dataclass
class Tab:
    """`styles` has only the cells that are not `PLAIN`. A hidden tab's cells need not be loaded."""

    name: str
    is_hidden: bool = False
    rows: list[list[Any]] = field(default_factory=list)
    # Cells that `rows` lacks or has wrong.
    cells: dict[Place, Any] = field(default_factory=dict)
    styles: dict[Place, Style] = field(default_factory=dict)
    merges: list[Merge] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)
    day_zero: datetime.date = DAY_ZERO
    remarks: list[Remark] = field(default_factory=list)

    def is_read(self, wanted: str | None) -> bool:
        return not self.is_hidden or self.name == wanted
