"""A grid of cells that knows where it came from."""

import re
from dataclasses import dataclass, field, replace
from typing import Any

from catchbook._remarks import Remark


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def column_number(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters.upper()))) - 1


def text_of(cell: Any) -> str:
    return " ".join(str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell).split())


@dataclass
class Sheet:
    """`rows` all have one length. `separator` is empty for a workbook. `top` and `left` place a range."""

    file: str
    name: str
    rows: list[list[Any]]
    separator: str = ""
    top: int = 0
    left: int = 0
    remarks: list[Remark] = field(default_factory=list)

    @property
    def title(self) -> str:
        return f"{self.file}, sheet {self.name}" if self.name else self.file

    def cell(self, row: int, column: int) -> str:
        return f"{column_letters(column + self.left)}{row + self.top + 1}"

    def place(self, row: int, column: int) -> str:
        return f"{self.title}, row {row + self.top + 1}, cell {self.cell(row, column)}"

    def part(self, cells: str) -> "Sheet":
        """The sheet cut to a range such as B4:F30, or B4:F for all rows from the fourth."""
        first, top, last, bottom = re.findall(r"[A-Za-z]+|\d+|$", cells.replace(":", " "))[:4]
        left = column_number(first)
        kept = self.rows[int(top) - 1 : int(bottom) if bottom else None]
        rows = [row[left : column_number(last) + 1] for row in kept]
        return replace(self, rows=rows, top=int(top) - 1, left=left)
