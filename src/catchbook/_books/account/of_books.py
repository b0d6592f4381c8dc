"""The account of all the books, with every stock's figures."""

from collections import Counter
from dataclasses import replace

from catchbook._books.account.grid import LONGEST_CELL, LONGEST_LINE, Content, grid_of
from catchbook._books.account.roles import Role, TableRoles, counts_of, id_of, label_roles, standing_by_table
from catchbook._books.account.shown import Account, Grid, ShownTable, UnreadTable
from catchbook._books.account.window import FULL, SMALL, Size, window
from catchbook._books.contents import place_of, summary_of, units_of
from catchbook._books.described import lines_of, settings_of
from catchbook._books.description import Key
from catchbook._books.propose.proposal import Proposal
from catchbook._books.shelf import Shelf
from catchbook._files import Table
from catchbook._settings.errors import shortened

# So many tables are shown at full size, so many with cells at all, and so many are listed.
_MOST_IN_FULL, _MOST_WITH_CELLS, _MOST_LISTED = 8, 40, 1000
_MOST_LINES = 60


def account_of_books(shelf: Shelf) -> Account:
    counted = standing_by_table(track for stock in shelf.stocks.values() for track in stock.tracks.values())
    tables = [table for reading in shelf.readings.values() for table in reading.tables]
    read = [TableRoles(own, counted.get(id_of(own), {}), shelf.stocks) for own in tables if _is_read(own)]
    # Tables that give no figure come last.
    read.sort(key=lambda roles: not roles.counted)
    tally, counts = Counter[Role](), {}
    for roles in read:
        tally.update(own := roles.tally())
        counts[roles] = counts_of(own)
    worst_first = sorted(read, key=lambda own: (not counts[own]["unaccounted"], not counts[own]["differing"]))
    shown = {}
    for rank, roles in enumerate(worst_first[:_MOST_LISTED]):
        table = roles.table
        shown[roles] = ShownTable(
            place=_place(table),
            title=shortened(table.frame.title, LONGEST_LINE),
            summary=shortened(summary_of(table, roles.counted), LONGEST_LINE),
            units=units_of(table.extraction.series),
            counts=counts[roles],
        )
        if rank < _MOST_WITH_CELLS:
            lines = lines_of(settings_of(table, shelf.readings[table.sheet.file].tables), table.reasons)
            shown[roles]["described"] = lines[:_MOST_LINES] + ["…"] * (len(lines) > _MOST_LINES)
            shown[roles]["grid"] = _grid(roles, FULL if rank < _MOST_IN_FULL else SMALL)
    unread = [_unread(table) for table in tables if not _is_read(table)][:_MOST_LISTED]
    unrevised = {name: replace(stock, revisions=[]) for name, stock in shelf.stocks.items()}
    return Account(
        files=list(shelf.readings),
        counts=counts_of(tally),
        tables=[shown[roles] for roles in read if roles in shown],
        unread=unread,
        unlisted=len(tables) - len(shown) - len(unread),
        remarks=replace(shelf, stocks=unrevised).all_remarks(),
        revisions=_revisions(shelf),
    )


def _is_read(table: Proposal) -> bool:
    return table.is_read and bool(table.measures)


def _place(table: Proposal) -> str:
    return f"{table.sheet.file}, {place_of(table)}"


def _unread(table: Proposal) -> UnreadTable:
    why = shortened(table.passed_over or summary_of(table), LONGEST_LINE)
    return UnreadTable(place=_place(table), title=shortened(table.frame.title, 2 * LONGEST_CELL), why=why)


def _revisions(shelf: Shelf) -> Table:
    """Once each, though a fleet's are with all its stocks."""
    rows = {id(row): row for stock in shelf.stocks.values() for row in stock.revisions}
    return [
        {"what": str(Key(*(row[name] for name in Key._fields)))}
        | {name: row[name] for name in ("year", "old", "new", "old_file", "new_file")}
        for row in rows.values()
    ]


def _grid(roles: TableRoles, size: Size) -> Grid:
    table, grid = roles.table, roles.layout.grid
    filled = [row for row, cells in enumerate(table.sheet.rows) if any(cell != "" for cell in cells)]
    above = [row for row in filled if row < min(table.frame.header_rows, default=0)]
    rows = [*above, *grid.header_rows, *(row for row in filled if row in grid.body)]
    columns = [own for own in grid.columns if any(grid.cells[row][own] != "" for row in rows)]
    in_trouble = roles.in_trouble()
    # In a wide export, the few columns that are used may all lie in the middle.
    firsts = {series.key.measure: series.columns[0] for series in reversed(roles.counted)}
    wanted = [*(column for _, column in in_trouble), *firsts.values()]
    return grid_of(
        table,
        window(rows, size.rows, [*grid.header_rows, *reversed(above)], [row for row, _ in in_trouble]),
        window(columns, size.columns, label_roles(table), wanted),
        lambda row, column: Content(grid.cells[row][column], roles.at(row, column)),
    )
