"""The account of all the books, with every stock's figures."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace
from pathlib import PurePath

from catchbook._books.account.grid import LONGEST_CELL, LONGEST_LINE, grid_of
from catchbook._books.account.lengths import length_grid, length_roles
from catchbook._books.account.pointing import book_of, form_of
from catchbook._books.account.roles import Role, TableRoles, counts_of, id_of, label_roles, standing_by_table
from catchbook._books.account.shown import Account, ForScript, ShownTable
from catchbook._books.account.window import FULL, SMALL, Size, Window, places_in, window
from catchbook._books.book_set import BookSet
from catchbook._books.contents import place_of, summary_of, summary_of_lengths, units_of
from catchbook._books.described import lines_of, settings_of
from catchbook._books.description import Key
from catchbook._books.propose.frames import Frame
from catchbook._books.propose.lengths import for_other_tables
from catchbook._books.propose.proposal import Proposal
from catchbook._books.reading import Reading
from catchbook._files import Table
from catchbook._problems import InputError
from catchbook._settings.book import BLANK
from catchbook._settings.errors import shortened

# So many tables are shown at full size, so many with cells at all, and so many are listed.
_MOST_IN_FULL, _MOST_WITH_CELLS, _MOST_LISTED = 8, 40, 1000
_MOST_LINES, _TOP_ROWS = 60, 10
# Where years run down, each column may need a role, so more of them are shown.
_WIDER = 8


def account_of_books(book_set: BookSet) -> Account:
    counted = standing_by_table(
        track for stock in book_set.stocks.values() for track in stock.tracks.values()
    )
    tables = [table for reading in book_set.readings.values() for table in reading.tables]
    read = [
        TableRoles(table, counted.get(id_of(table), {}), book_set.stocks)
        for table in tables
        if _is_read(table)
    ]
    # Tables that give no figure come last.
    read.sort(key=lambda roles: not roles.counted)
    tally, counts = Counter[Role](), {}
    for roles in read:
        tally.update(cells := roles.tally())
        counts[roles] = counts_of(cells)
    worst_first = sorted(read, key=lambda own: (not counts[own]["unaccounted"], not counts[own]["differing"]))
    shown = {roles: _headed(roles.table) for roles in worst_first[:_MOST_LISTED]}
    for roles, own in shown.items():
        own["summary"] = shortened(summary_of(roles.table, roles.counted), LONGEST_LINE)
        own["units"], own["counts"] = units_of(roles.table.extraction.series), counts[roles]
    groups = [(reading, list(filter(_is_read, reading.tables))) for reading in book_set.readings.values()]
    books = _draw(shown, groups)
    lengths = _length_tables(book_set, tally)
    unread = [
        _headed(table) | {"why": shortened(table.passed_over or summary_of(table), LONGEST_LINE)}
        for table in [table for table in tables if not _is_read(table)][:_MOST_LISTED]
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
    """Their cells are added to `tally`."""
    found: list[ShownTable] = []
    for reading in book_set.readings.values():
        for table, figures in ((own, own.figures) for own in reading.lengths if own.figures):
            tally.update(cells := length_roles(figures))
            summary = shortened(summary_of_lengths(figures.samples.values()), LONGEST_LINE)
            found.append(_headed(table) | {"summary": summary, "units": [], "counts": counts_of(cells)})
            if len(found) <= _MOST_WITH_CELLS:
                lines = lines_of(settings_of(table, reading.all_tables), table.reasons)
                found[-1] |= {"grid": length_grid(table, figures), "described": lines[:_MOST_LINES]}
    return found


def account_of_refusal(readings: list[Reading], problems: list[str]) -> Account:
    """Where no table of a book is chosen, each has a description of its own, for the user to choose."""
    groups: list[tuple[Reading, list[Proposal]]] = []
    for reading in sorted(readings, key=lambda own: not own.findings.problems):
        meant = [
            table
            for table in reading.tables
            if not table.passed_over and (table.is_refused or table.measures)
        ]
        catches = [table for table in reading.tables if "catch" in table.measures]
        choices = [meant] if meant else [[own] for own in catches or reading.tables or _bare_sheets(reading)]
        groups += [(reading, tables) for tables in choices]
    tables = sorted((table for _, own in groups for table in own), key=lambda own: not own.is_refused)
    shown = {TableRoles(table, {}, None): _headed(table) for table in tables[:_MOST_WITH_CELLS]}
    return Account(
        files=[reading.source.name for reading in readings],
        problems=problems,
        books=_draw(shown, groups),
        tables=list(shown.values()),
        unlisted=len(tables) - len(shown),
    )


def _bare_sheets(reading: Reading) -> list[Proposal]:
    """Those of a book in which no table is found. The fullest of the top rows is taken for the header."""
    given, found = for_other_tables(reading.settings[0]).model_copy(update={"rows": {}}), []
    with suppress(InputError):
        for sheet in (
            own for own in reading.source.sheets(given) if any(map(any, own.rows)) and not reading.lengths
        ):
            filled = [sum(cell != "" for cell in cells) for cells in sheet.rows[:_TOP_ROWS]]
            found.append(table := Proposal(Frame(sheet, []), given, 0))
            table.set("rows", {"item": [f"row {sheet.number_of(filled.index(max(filled)))}"]})
            table.blanks = {name: BLANK for name in ("measure", "year") if name not in table.settings}
            table.settings |= {"page": sheet.pages} if sheet.printed else {}
    return found


def _draw(
    shown: dict[TableRoles, ShownTable], groups: list[tuple[Reading, list[Proposal]]]
) -> list[ForScript]:
    """Give the first tables their cells and their forms. Each group is described under one file's name."""
    drawn = {roles.table: (rank, roles) for rank, roles in enumerate(list(shown)[:_MOST_WITH_CELLS])}
    books: list[ForScript] = []
    for reading, tables in (group for group in groups if not drawn.keys().isdisjoint(group[1])):
        book, entries = book_of(reading, tables)
        for table in filter(drawn.__contains__, tables):
            (rank, roles), entry = drawn[table], entries[table]
            rows, columns = _windows(roles, FULL if rank < _MOST_IN_FULL else SMALL)
            lines = lines_of(settings_of(table, reading.all_tables), table.reasons)
            form = form_of(table, book["entries"][entry], places_in(columns))
            shown[roles] |= {
                "grid": grid_of(table, rows, columns, roles.content_at),
                "described": lines[:_MOST_LINES] + ["…"] * (len(lines) > _MOST_LINES),
                "form": form | {"book": len(books), "entry": entry},
            }
        books.append(book)
    return books


def _is_read(table: Proposal) -> bool:
    return table.is_read and bool(table.measures)


def _headed(table: Proposal) -> ShownTable:
    within = place_of(table) if table.frame.header_rows else table.sheet.label
    place = ", ".join(filter(None, (PurePath(table.sheet.file).name, within)))
    return ShownTable(place=place, title=shortened(table.frame.title, 2 * LONGEST_CELL))


def _revisions(book_set: BookSet) -> Table:
    """Once each, though a fleet's are with all its stocks."""
    rows = {id(row): row for stock in book_set.stocks.values() for row in stock.revisions}
    return [
        {"what": str(Key(*(row[name] for name in Key._fields)))}
        | {name: row[name] for name in ("year", "old", "new", "old_file", "new_file")}
        for row in rows.values()
    ]


def _windows(roles: TableRoles, size: Size) -> tuple[Window, Window]:
    table, grid = roles.table, roles.layout.grid
    filled = [row for row, cells in enumerate(table.sheet.rows) if any(cell != "" for cell in cells)]
    above = {row for row in filled if row < grid.body.start} - {*grid.whole_row.values()}
    top = sorted({*above, *grid.header_rows}, key=lambda row: (grid.whole_row.get(row, row), row))
    rows = [*top, *(row for row in filled if row in grid.body)]
    columns = [column for column in grid.columns if any(grid.cells[row][column] != "" for row in rows)]
    in_trouble, most = roles.in_trouble(), size.columns * (1 if table.is_across else _WIDER)
    return (
        window(rows, size.rows, reversed(top), [row for row, _ in in_trouble]),
        window(columns, most, label_roles(table), (own for _, own in in_trouble)),
    )
