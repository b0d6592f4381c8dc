"""A table's cells, with its columns and header rows as a description names them."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache
from typing import Any

from catchbook._books.formats.sheet import Sheet, text_of
from catchbook._phrases import say
from catchbook._settings.book import BookSettings, Matcher


@lru_cache(maxsize=100_000, typed=True)
def label_of(cell: Any) -> str:
    """Return a cell's text, without the apostrophe that keeps =A1 from being run as a formula."""
    return re.sub(r"^'(?=[-=+@'])", "", text_of(cell))


def line_of(cells: Iterable[Any]) -> str:
    """Return the text of a title or a note, without the repeats that merged cells give."""
    return " ".join(dict.fromkeys(text for cell in cells if cell != "" and (text := label_of(cell))))


def row_named(sheet: Sheet, name: str, start: int = 0) -> int | None:
    """Return the row of this number, or else the first from `start` that has a cell with these words."""
    rows, wanted = range(start, len(sheet.rows)), Matcher([name])
    if number := re.fullmatch(r"(\d{1,3}|row \d+)(/\d+)?", name):
        return next(
            (row for row in rows if sheet.number_of(row) == int(number[1].removeprefix("row "))), None
        )
    return next((row for row in rows if any(label_of(cell) in wanted for cell in sheet.rows[row])), None)


class Grid:
    """A table's cells, with its columns and header rows looked up by name.

    A column or a header row in `split` is replaced by its parts, such as A/1 and A/2. They are added after
    the sheet's last column or row, so each figure keeps its place.
    """

    def __init__(self, sheet: Sheet, header_rows: Sequence[int], split: dict[str, str] | None = None) -> None:
        self.sheet, self.cells, self.header_rows = sheet, sheet.rows, sorted(header_rows)
        self.body = range(max(header_rows, default=-1) + 1, len(sheet.rows))
        self.columns = list(range(len(sheet.rows[0])))
        self.letters = {column: sheet.letters_of(column) for column in self.columns}
        self.numbers = {row: str(sheet.number_of(row)) for row in header_rows}
        # For each part of a split column or row, the one that it was split from.
        self.whole_column: dict[int, int] = {}
        self.whole_row: dict[int, int] = {}
        self._read_headers()
        for name, mark in (split or {}).items():
            for row in [row for row in self.header_rows if self.numbers[row] == name]:
                self._split_row(row, mark)
            for column in self.columns_named(name):
                self._split_column(column, mark)
            self._read_headers()

    def _read_headers(self) -> None:
        self.headers = {
            column: list(
                dict.fromkeys(filter(None, (label_of(self.cells[row][column]) for row in self.header_rows)))
            )
            for column in self.columns
        }
        self._by_header: dict[str, list[int]] = defaultdict(list)
        for column, texts in self.headers.items():
            for text in {header.casefold() for header in (*texts, " ".join(texts))}:
                self._by_header[text].append(column)
        self._by_letters = {self.letters[column]: column for column in self.columns}

    def _split_column(self, column: int, mark: str) -> None:
        # A header such as `geo\time` names the rows, and then the columns.
        parts = [label_of(cells[column]).partition("\\")[0].split(mark) for cells in self.cells]
        count, start = max(len(parts[row]) for row in (*self.header_rows, *self.body[:1])), len(self.cells[0])
        self.cells = [
            [*cells, *(row_parts + [""] * count)[:count]]
            for cells, row_parts in zip(self.cells, parts, strict=True)
        ]
        at, added = self.columns.index(column), range(start, start + count)
        self.columns[at : at + 1] = added
        self.letters |= {part: f"{self.letters[column]}/{part - start + 1}" for part in added}
        self.whole_column |= dict.fromkeys(added, column)

    def _split_row(self, row: int, mark: str) -> None:
        parts = [label_of(cell).split(mark) for cell in self.cells[row]]
        count, start = max(map(len, parts)), len(self.cells)
        self.cells = [*self.cells, *([(part + [""] * count)[at] for part in parts] for at in range(count))]
        at, added = self.header_rows.index(row), range(start, start + count)
        self.header_rows[at : at + 1] = added
        self.numbers |= {part: f"{self.numbers[row]}/{part - start + 1}" for part in added}
        self.whole_row |= dict.fromkeys(added, row)

    def columns_named(self, name: str) -> list[int]:
        """Return the columns that have this header, or this line in it, or these letters.

        A column headed B wins over the sheet's column B.
        """
        key = text_of(name).casefold()
        if name and (columns := self._by_header.get(key) or self._by_header.get(key.replace("_", " "))):
            return columns
        if (column := self._by_letters.get(name.removeprefix("column "))) is not None:
            return [column]
        wanted = Matcher([name])
        return [
            column
            for column in self.columns
            if wanted.patterns and any(text in wanted for text in self.headers[column])
        ]

    def rows_named(self, name: str) -> list[int]:
        """Return the header row of this number, or the first that has a cell with these words."""
        rows = self.header_rows
        if re.fullmatch(r"(\d{1,3}|row \d+)(/\d+)?", name):
            return [row for row in rows if self.numbers[row] == name.removeprefix("row ")]
        wanted = Matcher([name])
        return [row for row in rows if any(label_of(cell) in wanted for cell in self.cells[row])][:1]

    def places_of(self, description: BookSettings) -> tuple[dict[str, list[int]], dict[str, int]]:
        """Return the columns of each role, and the header row of each role that has one."""
        columns, rows = description.columns.items(), description.rows.items()
        return (
            {
                role: [column for name in names for column in self.columns_named(name)]
                for role, names in columns
            },
            {
                role: row
                for role, names in rows
                if names and role != "item"
                for row in self.rows_named(names[0])
            },
        )

    def header(self, column: int) -> str:
        """Return a column's header lines as one text, or "column B" if it has none."""
        return " ".join(self.headers[column]) or say("column {column}", column=self.letters[column])

    def place(self, row: int, column: int) -> str:
        """Return a cell's place in the sheet, as messages give it."""
        return self.sheet.place(self.whole_row.get(row, row), self.whole_column.get(column, column))

    @cached_property
    def order(self) -> dict[int, int]:
        """Return each column's position from the left."""
        return {column: at for at, column in enumerate(self.columns)}
