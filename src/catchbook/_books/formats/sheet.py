"""A grid of cells that knows where it came from."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

from catchbook._phrases import joined, say
from catchbook._remarks import Remark, year_ranges


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def column_number(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters.upper()))) - 1


def text_of(cell: Any) -> str:
    return " ".join(str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell).split())


def pages_in_words(pages: Sequence[int]) -> str:
    return (
        say("pages {pages}", pages=year_ranges(pages))
        if len(pages) > 1
        else say("page {page}", page=year_ranges(pages))
    )


def positions_in(numbers: Sequence[int], span: range) -> range:
    """The positions of those of the sorted `numbers` that lie in `span`."""
    return range(bisect_left(numbers, span.start), bisect_left(numbers, span.stop))


def _in_file(kept: Sequence[int], position: int) -> int:
    """Where a row or a column lies in its file, from 0. Past the last that is kept, it counts on."""
    nearest = min(position, len(kept) - 1)
    return kept[nearest] + position - nearest if nearest >= 0 else position


class Printed(NamedTuple):
    """The page's place in the file, and the row's place in the table on that page. Both start at 1."""

    page: int
    row: int


@dataclass
class Sheet:
    """A text file, a workbook's sheet, or one table of a PDF. `rows` all have one length.

    `separator` is that of a text file. `top` and `left` are the rows and columns that `cut` took off.
    """

    file: str
    name: str
    rows: list[list[Any]]
    separator: str = ""
    top: int = 0
    left: int = 0
    remarks: list[Remark] = field(default_factory=list)
    # The rest go by positions in the uncut sheet, and so hold for a cut of it too.
    # How far a label is set in from its column's edge, by row and column. Only the order of sizes matters.
    indents: dict[tuple[int, int], float] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    # In a PDF, where each row is printed.
    printed: list[Printed] = field(default_factory=list)
    # In a workbook, whose long gaps are left out, where each row and column lies in the file, from 0.
    kept_rows: Sequence[int] = ()
    kept_columns: Sequence[int] = ()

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

    @property
    def cell_range(self) -> str:
        """As in B4:F30."""
        last = f"{self.letters_of(len(self.rows[0]) - 1)}{self.number_of(len(self.rows) - 1)}"
        return f"{self.letters_of(0)}{self.number_of(0)}:{last}"

    def number_of(self, row: int) -> int:
        """The row's number as a spreadsheet shows it."""
        return _in_file(self.kept_rows, row + self.top) + 1

    def letters_of(self, column: int) -> str:
        return column_letters(_in_file(self.kept_columns, column + self.left))

    def name_at(self, row: int) -> str:
        return f"page {self.printed[row + self.top].page}" if self.printed else self.name

    def cell(self, row: int, column: int) -> str:
        if self.printed:
            return f"row {self.printed[row + self.top].row}, column {self.letters_of(column)}"
        return f"{self.letters_of(column)}{self.number_of(row)}"

    def place(self, row: int, column: int) -> str:
        if self.printed:
            return f"{self.file}, {self.name_at(row)}, {self.cell(row, column)}"
        return f"{self.title}, row {self.number_of(row)}, cell {self.cell(row, column)}"

    def indents_in(self, rows: Sequence[int], column: int) -> list[float]:
        """How far each of these cells is set in: by its format or its place, and by spaces or dots."""
        cells = [self.rows[row][column] for row in rows]
        spaces = {
            cell: len(cell) - len(cell.lstrip().lstrip(".¬")) for cell in set(cells) if isinstance(cell, str)
        }
        found: list[float] = [spaces.get(cell, 0) for cell in cells]
        for at, row in enumerate(rows if self.indents else ()):
            found[at] += self.indents.get((row + self.top, column + self.left), 0)
        return found

    def is_hidden(self, row: int) -> bool:
        return row + self.top in self.hidden_rows

    def is_column_hidden(self, column: int) -> bool:
        return column + self.left in self.hidden_columns

    def cut(self, rows: range, columns: range) -> "Sheet":
        """The cells at these adjoining positions of `rows`. Each keeps its place."""
        cells = [row[columns.start : columns.stop] for row in self.rows[rows.start : rows.stop]]
        return replace(self, rows=cells, top=self.top + rows.start, left=self.left + columns.start)

    def part(self, cells: str) -> "Sheet":
        """The sheet cut to a range such as B4:F30, or B4:F for all rows from the fourth."""
        first, top, last, bottom = re.findall(r"[A-Za-z]+|\d+|$", cells.replace(":", " "))[:4]
        numbers = [self.number_of(row) for row in range(len(self.rows))]
        width = len(self.rows[0]) if self.rows else 0
        columns = [_in_file(self.kept_columns, column + self.left) for column in range(width)]
        end = int(bottom) if bottom else max(numbers, default=0)
        return self.cut(
            positions_in(numbers, range(int(top), end + 1)),
            positions_in(columns, range(column_number(first), column_number(last) + 1)),
        )
