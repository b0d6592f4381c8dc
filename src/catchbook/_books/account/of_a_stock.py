"""The account of one stock's cells. It goes into a bundle, so it holds no figure of any other stock.

Cells are picked from the stock's own series, never struck out of the whole table. Totals, titles, notes and
remarks stay out, as another stock's figure could be read in them or worked out from them.
"""

from collections import Counter

from catchbook._books.account.grid import LONGEST_LINE, Place, grid_of
from catchbook._books.account.roles import (
    USED,
    Content,
    Role,
    Standing,
    counts_of,
    header_role,
    id_of,
    label_roles,
    roles_along,
    standing_by_table,
)
from catchbook._books.account.shown import Account, Counts, Grid, ShownTable
from catchbook._books.account.window import FULL, SMALL, Size, window
from catchbook._books.book_set import BookSet
from catchbook._books.combine.lines import grouped
from catchbook._books.combine.stocks import Stock
from catchbook._books.contents import summary_of_lengths, units_of
from catchbook._books.propose.proposal import Proposal
from catchbook._remarks import year_ranges
from catchbook._settings.errors import shortened

_MOST_IN_FULL, _MOST_WITH_CELLS, _MOST_LISTED = 4, 12, 100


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
        self.checks = Counter(agrees for own in series for agrees in (own.checks or {}).values())
        self.units = units_of(series)

    def grid(self, own: dict[Place, Role], size: Size) -> Grid:
        grid = self.table.layout.grid

        def content_at(row: int, column: int) -> Content:
            cell = grid.cells[row][column]
            if row in grid.header_rows:
                return Content(self.headers.get((row, column), cell), header_role(self.table, row, column))
            role = own.get((row, column)) or self.labels.get(column)
            return Content(cell, role) if role else Content("", Role(""))

        rows = [*grid.header_rows, *sorted({row for row, _ in own})]
        columns = sorted({*self.labels, *(column for _, column in own)}, key=grid.order.__getitem__)
        shown = window(rows, size.rows, grid.header_rows), window(columns, size.columns, self.labels)
        return grid_of(self.table, *shown, content_at)


class StockAccounts:
    """The work for a stock grows only with its own cells."""

    def __init__(self, book_set: BookSet) -> None:
        tables = (table for reading in book_set.readings.values() for table in reading.tables)
        self._tables = {id_of(table): _SharedTable(table) for table in tables if table.is_read}

    def of(self, stock: Stock) -> Account:
        """The counts of totals are those of the whole tables, and the others the stock's own."""
        counted = standing_by_table(stock.tracks.values())
        # Tables that a later edition has wholly replaced come last.
        order = sorted(counted, key=lambda table: (not any(counted[table].values()), table))
        tables, tally, checks = [], Counter[Role](), Counter[bool]()
        for rank, name in enumerate(order):
            table = self._tables[name]
            shown, own = _shown(table, counted[name], rank)
            tables.append(shown)
            tally.update(own)
            checks.update(table.checks)
        files = [file for file, _ in order[:_MOST_LISTED]]
        for samples in grouped(stock.length_samples, lambda own: own.sheet.title).values():
            tally.update(own := Counter({Role(USED): sum(sample.cell_count for sample in samples)}))
            summary, sheet = shortened(summary_of_lengths(samples), LONGEST_LINE), samples[0].sheet
            tables.append(ShownTable(place=sheet.title, summary=summary, units=[], counts=counts_of(own)))
            files.append(sheet.file)
        return Account(
            files=list(dict.fromkeys(files)),
            counts=_counts(tally, checks),
            tables=tables[:_MOST_LISTED],
            unlisted=len(tables[_MOST_LISTED:]),
        )


def _counts(tally: Counter[Role], checks: Counter[bool]) -> Counts:
    return counts_of(tally) | {"agreeing": checks[True], "differing": checks[False]}


def _shown(table: _SharedTable, counted: Standing, rank: int) -> tuple[ShownTable, Counter[Role]]:
    own = {
        (row, column): role
        for series, positions in counted.items()
        for row, column, role in roles_along(series, positions)
    }
    sheet = table.table.sheet
    tally = Counter(role for (row, column), role in own.items() if sheet.rows[row][column] != "")
    measures = dict.fromkeys(series.key.measure.replace("_", " ") for series in counted)
    years = year_ranges(year for series in counted for year in series.years)
    shown = ShownTable(
        place=sheet.title,
        summary=shortened(f"{years}: {', '.join(measures)}", LONGEST_LINE),
        units=table.units if "catch" in measures else [],
        counts=_counts(tally, table.checks),
    )
    if rank < _MOST_WITH_CELLS:
        shown["grid"] = table.grid(own, FULL if rank < _MOST_IN_FULL else SMALL)
    return shown, tally
