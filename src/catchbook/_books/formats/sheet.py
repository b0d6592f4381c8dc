"""`Sheet`: the grid of cells that every format gives, with each cell's place in its file."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

from catchbook._phrases import joined, say
from catchbook._remarks import Remark, year_ranges


def column_letters(column: int) -> str:
    """Return a spreadsheet's letters for a column counted from 0: A, B, ..., AA."""
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def column_number(letters: str) -> int:
    """Return the column, counted from 0, that has these letters in a spreadsheet."""
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters.upper()))) - 1


def text_of(cell: Any) -> str:
    """Return a cell as text on one line, with single spaces. 2003.0 becomes "2003"."""
    return " ".join(str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell).split())


def pages_in_words(pages: Sequence[int]) -> str:
    """Return "page 3" or the like for a list of pages, as a phrase that can be translated."""
    return (
        say("pages {pages}", pages=year_ranges(pages))
        if len(pages) > 1
        else say("page {page}", page=year_ranges(pages))
    )


def positions_in(numbers: Sequence[int], span: range) -> range:
    """Return the positions of those of the sorted `numbers` that lie in `span`."""
    return range(bisect_left(numbers, span.start), bisect_left(numbers, span.stop))


def _index_in_file(kept: Sequence[int], position: int) -> int:
    """Return the index in the file of the row or column at `position`. Past the last one kept, count on."""
    nearest = min(position, len(kept) - 1)
    return kept[nearest] + position - nearest if nearest >= 0 else position


class PdfRow(NamedTuple):
    """Where a PDF's row is printed: its page, and its row there, counted from the table's title.

    Both start at 1. The page is its place in the file, and not the number that is printed on it.
    """

    page: int
    row: int


@dataclass
class Sheet:
    """A text file, a workbook's sheet, or one table of a PDF. `rows` all have one length.

    `separator` is that of a text file. `top` and `left` are the rows and columns that `cut` took off.
    Methods take positions in `rows`, from 0.
    """

    file: str
    name: str
    rows: list[list[Any]]
    separator: str = ""
    top: int = 0
    left: int = 0
    remarks: list[Remark] = field(default_factory=list)
    # The fields below use positions in the uncut sheet, so a cut of it can share them.
    # Each label's indent, by row and column. It has no unit: only which of two is larger matters.
    indents: dict[tuple[int, int], float] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    # Where each row is printed. It is empty unless the file is a PDF.
    printed: list[PdfRow] = field(default_factory=list)
    # A workbook's long empty gaps are dropped, so these give each row's and column's index in the file.
    kept_rows: Sequence[int] = ()
    kept_columns: Sequence[int] = ()

    @property
    def pages(self) -> list[int]:
        return sorted({place.page for place in self.printed})

    @property
    def label(self) -> str:
        """The words that tell it from the file's other sheets: its pages or its name."""
        if self.printed:
            return pages_in_words(self.pages)
        return say("sheet {name}", name=self.name) if self.name else ""

    @cached_property
    def title(self) -> str:
        """The file's name and the sheet's label, for messages."""
        return joined([self.file, self.label], ", ")

    @property
    def cell_range(self) -> str:
        """The range that it covers in the file, as in B4:F30."""
        last = f"{self.letters_of(len(self.rows[0]) - 1)}{self.number_of(len(self.rows) - 1)}"
        return f"{self.letters_of(0)}{self.number_of(0)}:{last}"

    def number_of(self, row: int) -> int:
        """Return the row's number as a spreadsheet shows it."""
        return _index_in_file(self.kept_rows, row + self.top) + 1

    def letters_of(self, column: int) -> str:
        """Return the column's letters as a spreadsheet shows them."""
        return column_letters(_index_in_file(self.kept_columns, column + self.left))

    def name_at(self, row: int) -> str:
        """Return the sheet's name or, in a PDF, the page of this row."""
        return f"page {self.printed[row + self.top].page}" if self.printed else self.name

    def cell(self, row: int, column: int) -> str:
        """Return a cell's address: "B4", or "row 4, column B" in a PDF."""
        if self.printed:
            return f"row {self.printed[row + self.top].row}, column {self.letters_of(column)}"
        return f"{self.letters_of(column)}{self.number_of(row)}"

    def place(self, row: int, column: int) -> str:
        """Return a cell's file, sheet and address, for a message."""
        if self.printed:
            return f"{self.file}, {self.name_at(row)}, {self.cell(row, column)}"
        return f"{self.title}, row {self.number_of(row)}, cell {self.cell(row, column)}"

    def indents_in(self, rows: Sequence[int], column: int) -> list[float]:
        """Return each cell's indent: that of its format or place, plus any leading spaces or dots."""
        cells = [self.rows[row][column] for row in rows]
        spaces = {
            cell: len(cell) - len(cell.lstrip().lstrip(".¬")) for cell in set(cells) if isinstance(cell, str)
        }
        indents: list[float] = [spaces.get(cell, 0) for cell in cells]
        for position, row in enumerate(rows if self.indents else ()):
            indents[position] += self.indents.get((row + self.top, column + self.left), 0)
        return indents

    def is_hidden(self, row: int) -> bool:
        return row + self.top in self.hidden_rows

    def is_column_hidden(self, column: int) -> bool:
        return column + self.left in self.hidden_columns

    def cut(self, rows: range, columns: range) -> "Sheet":
        """Return a block of the sheet, by positions. Each cell keeps its address in the file."""
        cells = [row[columns.start : columns.stop] for row in self.rows[rows.start : rows.stop]]
        return replace(self, rows=cells, top=self.top + rows.start, left=self.left + columns.start)

    def part(self, cells: str) -> "Sheet":
        """Return the block that a range names, such as B4:F30, or B4:F for all rows from the fourth."""
        first, top, last, bottom = re.findall(r"[A-Za-z]+|\d+|$", cells.replace(":", " "))[:4]
        numbers = [self.number_of(row) for row in range(len(self.rows))]
        width = len(self.rows[0]) if self.rows else 0
        columns = [_index_in_file(self.kept_columns, column + self.left) for column in range(width)]
        end = int(bottom) if bottom else max(numbers, default=0)
        return self.cut(
            positions_in(numbers, range(int(top), end + 1)),
            positions_in(columns, range(column_number(first), column_number(last) + 1)),
        )
