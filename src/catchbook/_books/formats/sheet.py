"""A grid of cells that knows where it came from."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

from catchbook._phrases import joined, say
from catchbook._remarks import Remark, spans


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def column_number(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters.upper()))) - 1


def text_of(cell: Any) -> str:
    return " ".join(str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell).split())


def pages_in_words(pages: Sequence[int]) -> str:
    return (
        say("pages {pages}", pages=spans(pages)) if len(pages) > 1 else say("page {page}", page=spans(pages))
    )


class Printed(NamedTuple):
    """The page's place in the file, and the row's place in the table on that page. Both start at 1."""

    page: int
    row: int


@dataclass
class Sheet:
    """A text file, a workbook's sheet, or one table of a PDF. `rows` all have one length.

    `separator` is that of a text file. `top` and `left` place a range.
    """

    file: str
    name: str
    rows: list[list[Any]]
    separator: str = ""
    top: int = 0
    left: int = 0
    remarks: list[Remark] = field(default_factory=list)
    # These three count rows and columns from the whole sheet's corner, and so hold for a range of it too.
    # How far a label is set in from its column's edge, by row and column. Only the order of sizes matters.
    indents: dict[tuple[int, int], float] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    # In a PDF, where each row is printed.
    printed: list[Printed] = field(default_factory=list)

    @property
    def pages(self) -> list[int]:
        return sorted({own.page for own in self.printed})

    @property
    def label(self) -> str:
        """What tells it from the file's other sheets."""
        if self.printed:
            return pages_in_words(self.pages)
        return say("sheet {name}", name=self.name) if self.name else ""

    @cached_property
    def title(self) -> str:
        return joined([self.file, self.label], ", ")

    def number_of(self, row: int) -> int:
        """The row's number as a spreadsheet shows it."""
        return row + self.top + 1

    def letters_of(self, column: int) -> str:
        return column_letters(column + self.left)

    def name_at(self, row: int) -> str:
        return f"page {self.printed[row + self.top].page}" if self.printed else self.name

    def cell(self, row: int, column: int) -> str:
        if self.printed:
            return f"row {self.printed[row + self.top].row}, column {column_letters(column + self.left)}"
        return f"{column_letters(column + self.left)}{row + self.top + 1}"

    def place(self, row: int, column: int) -> str:
        if self.printed:
            return f"{self.file}, {self.name_at(row)}, {self.cell(row, column)}"
        return f"{self.title}, row {row + self.top + 1}, cell {self.cell(row, column)}"

    def indent(self, row: int, column: int) -> float:
        cell = self.rows[row][column]
        spaces = len(cell) - len(cell.lstrip()) if isinstance(cell, str) else 0
        return spaces + self.indents.get((row + self.top, column + self.left), 0)

    def is_hidden(self, row: int) -> bool:
        return row + self.top in self.hidden_rows

    def part(self, cells: str) -> "Sheet":
        """The sheet cut to a range such as B4:F30, or B4:F for all rows from the fourth."""
        first, top, last, bottom = re.findall(r"[A-Za-z]+|\d+|$", cells.replace(":", " "))[:4]
        left = column_number(first)
        kept = self.rows[int(top) - 1 : int(bottom) if bottom else None]
        rows = [row[left : column_number(last) + 1] for row in kept]
        return replace(self, rows=rows, top=int(top) - 1, left=left)
