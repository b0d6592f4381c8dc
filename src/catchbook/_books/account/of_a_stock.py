"""The account of one stock's cells. It goes into a bundle, so it holds no figure of any other stock.

Cells are picked from the stock's own series, never struck out of the whole table. Totals, notes and remarks
stay out, as another stock's figure could be read in them or worked out from them.
"""

import re
from collections import Counter
from functools import cached_property

from catchbook._books.account.grid import LONGEST_CELL, LONGEST_LINE, Content, Place, grid_of
from catchbook._books.account.roles import (
    HEADER,
    YEAR,
    Role,
    Standing,
    counts_of,
    id_of,
    label_roles,
    roles_along,
    standing_by_table,
    sum_of,
)
from catchbook._books.account.shown import Account, Grid, ShownGuess, ShownTable
from catchbook._books.account.window import FULL, SMALL, Size, places_in, window
from catchbook._books.combine.stocks import Stock
from catchbook._books.description import Guess
from catchbook._books.formats.sheet import text_of
from catchbook._books.reading import ReadTable
from catchbook._books.shelf import Shelf
from catchbook._remarks import spans
from catchbook._settings.errors import shortened

_MOST_IN_FULL, _MOST_WITH_CELLS, _MOST_LISTED, _MOST_GUESSES = 4, 12, 100, 8
_OF_THE_TABLE = ("columns.year", "measure", "unit", "decimal")
_NUMBER = re.compile(r"(?P<numbered>(?i:tab\w*)\.? ?)?\d+(?:[.,'’٫٬]\d+| \d{3}\b)*")
_SCALE = re.compile(r"1?([., ']?000)+").fullmatch
_HEADER, _YEAR = Role(HEADER), Role(YEAR)


class _SharedTable:
    """What all the stocks of a table need of it, worked out once."""

    def __init__(self, table: ReadTable) -> None:
        self.table, self.block = table.description, table.description.block
        self.labels = label_roles(self.table)
        self.checks = Counter(agrees for own in table.series for agrees in (own.checks or {}).values())
        self.years = {str(year) for year in set().union(*(line.years for line in self.table.lines)) if year}
        self.title = shortened(self._without_figures(self.block.title), LONGEST_LINE)

    def _without_figures(self, text: str) -> str:
        """A title may quote a total. The table's number and years stay, and so does the 1000 of a unit."""

        def kept(number: re.Match[str]) -> str:
            return number[0] if number["numbered"] or number[0] in self.years or _SCALE(number[0]) else "…"

        return _NUMBER.sub(kept, text)

    @cached_property
    def guesses(self) -> list[ShownGuess]:
        """Those on the table as a whole."""
        settings = {*_OF_THE_TABLE, *(f"columns.{own}" for own in self.table.label_columns)}
        guesses = {
            (own.setting, str(own.value)): own for own in self.table.guesses if own.setting in settings
        }
        return [
            ShownGuess(setting=setting, value=shortened(value, LONGEST_CELL), reason=self._reason(guess))
            for (setting, value), guess in guesses.items()
        ][:_MOST_GUESSES]

    def _reason(self, guess: Guess) -> str:
        """Empty if it may quote another stock's cell or header."""
        quotes_a_title = any(title and title in guess.reason for title in self.block.titles)
        if guess.setting == "columns.year" or quotes_a_title:
            return shortened(self._without_figures(guess.reason), LONGEST_LINE)
        return ""

    @cached_property
    def headers(self) -> dict[Place, Content]:
        """An upper header holds for the blank cells on its right, and its own column may not be shown."""
        block, found = self.block, {}
        lowest = block.sheet.rows[block.header_rows[-1]]
        for row in block.header_rows:
            carried = ""
            for column in block.columns:
                is_upper = (
                    row != block.header_rows[-1] and not block.attribute_rows and text_of(lowest[column])
                )
                text = text_of(block.sheet.rows[row][column]) or (carried if is_upper else "")
                is_year = row == block.year_row and column not in self.labels
                found[row, column] = Content(text, _YEAR if is_year else _HEADER)
                carried = text if is_upper and column != block.year_column else ""
        return found

    def grid(self, own: dict[Place, Role], size: Size) -> Grid:
        header_rows, cells = self.block.header_rows, self.block.sheet.rows
        rows = window(sorted({*header_rows, *(row for row, _ in own)}), size.rows, header_rows)
        columns = window(sorted({*self.labels, *(column for _, column in own)}), size.columns, self.labels)
        contents = {}
        for row in places_in(rows):
            for column in places_in(columns):
                if row in header_rows:
                    contents[row, column] = self.headers[row, column]
                elif role := own.get((row, column)) or self.labels.get(column):
                    contents[row, column] = Content(cells[row][column], role)
        return grid_of(self.block, rows, columns, contents, {})


class StockAccounts:
    """The work for a stock grows only with its own cells."""

    def __init__(self, shelf: Shelf) -> None:
        tables = (table for reading in shelf.readings.values() for table in reading.tables)
        self._tables = {id_of(table.description): _SharedTable(table) for table in tables if table.series}

    def of(self, stock: Stock) -> Account:
        """The counts of totals are those of the whole tables, and the others the stock's own."""
        counted = standing_by_table(stock.tracks.values())
        # Tables that a later edition has wholly replaced come last.
        order = sorted(counted, key=lambda table: (not any(counted[table].values()), table))
        tables = [_shown(self._tables[table], counted[table], rank) for rank, table in enumerate(order)]
        listed = tables[:_MOST_LISTED]
        return Account(
            files=list(dict.fromkeys(file for file, _ in order[:_MOST_LISTED])),
            counts=sum_of([table["counts"] for table in tables]),
            tables=listed,
            unread=[],
            unlisted=len(tables) - len(listed),
            remarks=[],
            revisions=[],
        )


def _shown(table: _SharedTable, counted: Standing, rank: int) -> ShownTable:
    own = {
        (row, column): role
        for series, positions in counted.items()
        for row, column, role in roles_along(series, positions)
    }
    cells = table.block.sheet.rows
    counts = counts_of(Counter(role for (row, column), role in own.items() if cells[row][column] != ""))
    counts["agreeing"], counts["differing"] = table.checks[True], table.checks[False]
    measures = dict.fromkeys(series.key.measure.replace("_", " ") for series in counted)
    years = spans(year for series in counted for year in series.years)
    shown = ShownTable(
        place=table.block.sheet.title,
        title=table.title,
        summary=shortened(f"{years}: {', '.join(measures)}", LONGEST_LINE),
        units=table.table.units if "catch" in measures else [],
        counts=counts,
    )
    if rank < _MOST_WITH_CELLS:
        shown["guesses"] = table.guesses
        shown["grid"] = table.grid(own, FULL if rank < _MOST_IN_FULL else SMALL)
    return shown
