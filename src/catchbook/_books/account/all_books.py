"""Give the account of all the books, with every stock's figures."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace
from pathlib import PurePath

from catchbook._books.account.correction_form import book_description, form_of
from catchbook._books.account.grid import MAX_CELL_LENGTH, MAX_LINE_LENGTH, grid_of
from catchbook._books.account.lengths import length_grid, length_roles
from catchbook._books.account.page_data import Account, ScriptData, ShownTable
from catchbook._books.account.roles import (
    Role,
    TableRoles,
    counts_of,
    id_of,
    label_roles,
    used_positions_by_table,
)
from catchbook._books.account.window import FULL, SMALL, Size, Window, places_in, window
from catchbook._books.book_set import BookSet
from catchbook._books.contents import place_of, summary_of, summary_of_lengths, units_of
from catchbook._books.data_model import Key
from catchbook._books.description_yaml import lines_of, settings_of
from catchbook._books.propose.frames import Frame
from catchbook._books.propose.lengths import for_other_tables
from catchbook._books.propose.proposal import Proposal
from catchbook._books.reading import Reading
from catchbook._files import Table
from catchbook._problems import InputError
from catchbook._settings.book import BLANK
from catchbook._settings.errors import shortened

# The most tables that are shown at full size, that are shown with cells at all, and that are listed.
_MAX_IN_FULL, _MAX_WITH_CELLS, _MAX_LISTED = 8, 40, 1000
_MAX_LINES, _TOP_ROWS = 60, 10
# Where years run down, each column may need a role, so more of them are shown.
_COLUMN_FACTOR = 8


def account_of_books(book_set: BookSet) -> Account:
    """Return the account of books that were read. Tables with a fault are shown first and at full size."""
    used = used_positions_by_table(
        annual for stock in book_set.stocks.values() for annual in stock.annual_series.values()
    )
    tables = [table for reading in book_set.readings.values() for table in reading.tables]
    read = [
        TableRoles(table, used.get(id_of(table), {}), book_set.stocks) for table in tables if _is_read(table)
    ]
    # Tables that give no figure come last.
    read.sort(key=lambda roles: not roles.counted)
    tally, counts = Counter[Role](), {}
    for roles in read:
        tally.update(cells := roles.tally())
        counts[roles] = counts_of(cells)
    worst_first = sorted(
        read,
        key=lambda shown_table: (
            not counts[shown_table]["unaccounted"],
            not counts[shown_table]["differing"],
        ),
    )
    shown = {roles: _table_heading(roles.table) for roles in worst_first[:_MAX_LISTED]}
    for roles, shown_table in shown.items():
        shown_table["summary"] = shortened(summary_of(roles.table, roles.counted), MAX_LINE_LENGTH)
        shown_table["units"], shown_table["counts"] = units_of(roles.table.extraction.series), counts[roles]
    groups = [(reading, list(filter(_is_read, reading.tables))) for reading in book_set.readings.values()]
    books = _add_grids_and_forms(shown, groups)
    lengths = _length_tables(book_set, tally)
    unread = [
        _table_heading(table) | {"why": shortened(table.passed_over or summary_of(table), MAX_LINE_LENGTH)}
        for table in [table for table in tables if not _is_read(table)][:_MAX_LISTED]
    ]
    unrevised = {name: replace(stock, revisions=[]) for name, stock in book_set.stocks.items()}
    return Account(
        files=list(book_set.readings),
        counts=counts_of(tally),
        tables=[*(shown[roles] for roles in read if roles in shown), *lengths],
        books=books,
        unread=unread,
        unlisted=len(tables) - len(shown) - len(unread),
        remarks=replace(book_set, stocks=unrevised).all_remarks(),
        revisions=_revisions(book_set),
    )


def _length_tables(book_set: BookSet, tally: Counter[Role]) -> list[ShownTable]:
    """Return the tables of lengths for the page, and add their cells to `tally`."""
    shown: list[ShownTable] = []
    for reading in book_set.readings.values():
        for table, figures in (
            (length_table, length_table.figures) for length_table in reading.lengths if length_table.figures
        ):
            tally.update(cells := length_roles(figures))
            summary = shortened(summary_of_lengths(figures.samples.values()), MAX_LINE_LENGTH)
            shown.append(
                _table_heading(table) | {"summary": summary, "units": [], "counts": counts_of(cells)}
            )
            if len(shown) <= _MAX_WITH_CELLS:
                lines = lines_of(settings_of(table, reading.all_tables), table.reasons)
                shown[-1] |= {"grid": length_grid(table, figures), "described": lines[:_MAX_LINES]}
    return shown


def account_of_refusal(readings: list[Reading], problems: list[str]) -> Account:
    """Return the account of books that were refused: the problems, and the tables with forms to correct.

    Where no table of a book is chosen, each gets a separate description, for the user to choose from.
    """
    groups: list[tuple[Reading, list[Proposal]]] = []
    for reading in sorted(readings, key=lambda reading: not reading.findings.problems):
        chosen = [
            table
            for table in reading.tables
            if not table.passed_over and (table.is_refused or table.measures)
        ]
        catches = [table for table in reading.tables if "catch" in table.measures]
        choices = (
            [chosen]
            if chosen
            else [[table] for table in catches or reading.tables or _sheets_as_tables(reading)]
        )
        groups += [(reading, tables) for tables in choices]
    tables = sorted((table for _, group in groups for table in group), key=lambda table: not table.is_refused)
    shown = {TableRoles(table, {}, None): _table_heading(table) for table in tables[:_MAX_WITH_CELLS]}
    return Account(
        files=[reading.source.name for reading in readings],
        problems=problems,
        books=_add_grids_and_forms(shown, groups),
        tables=list(shown.values()),
        unlisted=len(tables) - len(shown),
    )


def _sheets_as_tables(reading: Reading) -> list[Proposal]:
    """Return each sheet as a table, for a book in which none is found. Its fullest top row is the header."""
    settings, tables = for_other_tables(reading.settings[0]).model_copy(update={"rows": {}}), []
    with suppress(InputError):
        for sheet in (
            candidate
            for candidate in reading.source.sheets(settings)
            if any(map(any, candidate.rows)) and not reading.lengths
        ):
            filled = [sum(cell != "" for cell in cells) for cells in sheet.rows[:_TOP_ROWS]]
            tables.append(table := Proposal(Frame(sheet, []), settings, 0))
            table.set("rows", {"item": [f"row {sheet.number_of(filled.index(max(filled)))}"]})
            table.blanks = {name: BLANK for name in ("measure", "year") if name not in table.settings}
            table.settings |= {"page": sheet.pages} if sheet.printed else {}
    return tables


def _add_grids_and_forms(
    shown: dict[TableRoles, ShownTable], groups: list[tuple[Reading, list[Proposal]]]
) -> list[ScriptData]:
    """Add cells and forms to the first tables. Return each group's description, under its file's name."""
    drawn = {roles.table: (rank, roles) for rank, roles in enumerate(list(shown)[:_MAX_WITH_CELLS])}
    books: list[ScriptData] = []
    for reading, tables in (group for group in groups if not drawn.keys().isdisjoint(group[1])):
        book, entries = book_description(reading, tables)
        for table in filter(drawn.__contains__, tables):
            (rank, roles), entry = drawn[table], entries[table]
            rows, columns = _windows(roles, FULL if rank < _MAX_IN_FULL else SMALL)
            lines = lines_of(settings_of(table, reading.all_tables), table.reasons)
            form = form_of(table, book["entries"][entry], places_in(columns))
            shown[roles] |= {
                "grid": grid_of(table, rows, columns, roles.content_at),
                "described": lines[:_MAX_LINES] + ["…"] * (len(lines) > _MAX_LINES),
                "form": form | {"book": len(books), "entry": entry},
            }
        books.append(book)
    return books


def _is_read(table: Proposal) -> bool:
    return table.is_read and bool(table.measures)


def _table_heading(table: Proposal) -> ShownTable:
    within = place_of(table) if table.frame.header_rows else table.sheet.label
    place = ", ".join(filter(None, (PurePath(table.sheet.file).name, within)))
    return ShownTable(place=place, title=shortened(table.frame.title, 2 * MAX_CELL_LENGTH))


def _revisions(book_set: BookSet) -> Table:
    """Return each revised figure once, though a fleet's revisions are listed with all its stocks."""
    rows = {id(row): row for stock in book_set.stocks.values() for row in stock.revisions}
    return [
        {"what": str(Key(*(row[name] for name in Key._fields)))}
        | {name: row[name] for name in ("year", "old", "new", "old_file", "new_file")}
        for row in rows.values()
    ]


def _windows(roles: TableRoles, size: Size) -> tuple[Window, Window]:
    """Return the rows and the columns to show. Headers, labels and cells with a fault come first."""
    table, grid = roles.table, roles.layout.grid
    filled = [row for row, cells in enumerate(table.sheet.rows) if any(cell != "" for cell in cells)]
    above = {row for row in filled if row < grid.body.start} - {*grid.whole_row.values()}
    top = sorted({*above, *grid.header_rows}, key=lambda row: (grid.whole_row.get(row, row), row))
    rows = [*top, *(row for row in filled if row in grid.body)]
    columns = [column for column in grid.columns if any(grid.cells[row][column] != "" for row in rows)]
    faults, most = roles.faulty_cells(), size.columns * (1 if table.is_across else _COLUMN_FACTOR)
    return (
        window(rows, size.rows, reversed(top), [row for row, _ in faults]),
        window(columns, most, label_roles(table), (column for _, column in faults)),
    )
