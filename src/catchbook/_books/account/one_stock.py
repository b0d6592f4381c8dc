"""The account of one stock's cells. It goes into a bundle, so it holds no figure of any other stock.

Cells are picked from the stock's own series, never struck out of the whole table. Totals, titles, notes and
remarks stay out, as another stock's figure could be read in them or worked out from them.
"""

from collections import Counter

from catchbook._books.account.grid import MAX_LINE_LENGTH, Place, grid_of
from catchbook._books.account.page_data import Account, Counts, Grid, ShownTable
from catchbook._books.account.roles import (
    USED,
    Content,
    Role,
    UsedPositions,
    counts_of,
    header_role,
    id_of,
    label_roles,
    roles_along,
    used_positions_by_table,
)
from catchbook._books.account.window import FULL, SMALL, Size, window
from catchbook._books.book_set import BookSet
from catchbook._books.combine.lines import grouped
from catchbook._books.combine.stocks import Stock
from catchbook._books.contents import summary_of_lengths, units_of
from catchbook._books.propose.proposal import Proposal
from catchbook._remarks import year_ranges
from catchbook._settings.errors import shortened

_MAX_IN_FULL, _MAX_WITH_CELLS, _MAX_LISTED = 4, 12, 100


class _SharedTable:
    """What all the stocks of a table need of it, worked out once."""

    def __init__(self, table: Proposal) -> None:
        self.table, layout, series = table, table.layout, table.extraction.series
        self.labels = {
            column: role
            for column, role in label_roles(table).items()
            if layout.column_roles[column] not in ("flag", "withheld")
        }
        # An upper header holds for the blank cells on its right, and its own column may not be shown.
        self.headers = {
            (axis.place, column): text
            for axis in layout.across
            for column, text in zip(layout.columns, axis.texts, strict=True)
        }
        self.checks = Counter(
            agrees for one_series in series for agrees in (one_series.checks or {}).values()
        )
        self.units = units_of(series)

    def grid(self, stock_cells: dict[Place, Role], size: Size) -> Grid:
        """Return the headers, and one stock's cells with their labels."""
        grid = self.table.layout.grid

        def content_at(row: int, column: int) -> Content:
            cell = grid.cells[row][column]
            if row in grid.header_rows:
                return Content(self.headers.get((row, column), cell), header_role(self.table, row, column))
            role = stock_cells.get((row, column)) or self.labels.get(column)
            return Content(cell, role) if role else Content("", Role(""))

        rows = [*grid.header_rows, *sorted({row for row, _ in stock_cells})]
        columns = sorted({*self.labels, *(column for _, column in stock_cells)}, key=grid.order.__getitem__)
        shown = window(rows, size.rows, grid.header_rows), window(columns, size.columns, self.labels)
        return grid_of(self.table, *shown, content_at)


class StockAccounts:
    """Makes the account of each stock. The work for a stock grows only with that stock's cells."""

    def __init__(self, book_set: BookSet) -> None:
        tables = (table for reading in book_set.readings.values() for table in reading.tables)
        self._tables = {id_of(table): _SharedTable(table) for table in tables if table.is_read}

    def of(self, stock: Stock) -> Account:
        """Return a stock's account. Totals are counted over its whole tables, and the rest over its cells."""
        used = used_positions_by_table(stock.annual_series.values())
        # Tables that a later edition has wholly replaced come last.
        order = sorted(used, key=lambda table: (not any(used[table].values()), table))
        tables, tally, checks = [], Counter[Role](), Counter[bool]()
        for rank, name in enumerate(order):
            table = self._tables[name]
            shown, cell_counts = _shown_table(table, used[name], rank)
            tables.append(shown)
            tally.update(cell_counts)
            checks.update(table.checks)
        files = [file for file, _ in order[:_MAX_LISTED]]
        for samples in grouped(stock.length_samples, lambda sample: sample.sheet.title).values():
            tally.update(cell_counts := Counter({Role(USED): sum(sample.cell_count for sample in samples)}))
            summary, sheet = shortened(summary_of_lengths(samples), MAX_LINE_LENGTH), samples[0].sheet
            tables.append(
                ShownTable(place=sheet.title, summary=summary, units=[], counts=counts_of(cell_counts))
            )
            files.append(sheet.file)
        return Account(
            files=list(dict.fromkeys(files)),
            counts=_counts(tally, checks),
            tables=tables[:_MAX_LISTED],
            unlisted=len(tables[_MAX_LISTED:]),
        )


def _counts(tally: Counter[Role], checks: Counter[bool]) -> Counts:
    return counts_of(tally) | {"agreeing": checks[True], "differing": checks[False]}


def _shown_table(table: _SharedTable, used: UsedPositions, rank: int) -> tuple[ShownTable, Counter[Role]]:
    stock_cells = {
        (row, column): role
        for series, positions in used.items()
        for row, column, role in roles_along(series, positions)
    }
    sheet = table.table.sheet
    tally = Counter(role for (row, column), role in stock_cells.items() if sheet.rows[row][column] != "")
    measures = dict.fromkeys(series.key.measure.replace("_", " ") for series in used)
    years = year_ranges(year for series in used for year in series.years)
    shown = ShownTable(
        place=sheet.title,
        summary=shortened(f"{years}: {', '.join(measures)}", MAX_LINE_LENGTH),
        units=table.units if "catch" in measures else [],
        counts=_counts(tally, table.checks),
    )
    if rank < _MAX_WITH_CELLS:
        shown["grid"] = table.grid(stock_cells, FULL if rank < _MAX_IN_FULL else SMALL)
    return shown, tally
