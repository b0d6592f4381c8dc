"""The account of all the books, with every stock's figures."""

import json
from collections import defaultdict
from dataclasses import replace

from catchbook._books.account.grid import LONGEST_CELL, LONGEST_LINE, Content, grid_of
from catchbook._books.account.roles import (
    HEADER,
    LABEL,
    NOTE,
    TITLE,
    UNACCOUNTED,
    TableRoles,
    id_of,
    label_roles,
    standing_by_table,
    sum_of,
)
from catchbook._books.account.shown import Account, Cell, Grid, ShownGuess, ShownTable, UnreadTable
from catchbook._books.account.window import FULL, SMALL, Size, places_in, window
from catchbook._books.contents import summary_of
from catchbook._books.description import Description, Key
from catchbook._books.formats.sheet import text_of
from catchbook._books.shelf import Shelf
from catchbook._files import Table
from catchbook._remarks import first_few
from catchbook._settings.errors import shortened

# So many tables are shown at full size, so many with cells at all, and so many are listed.
_MOST_IN_FULL, _MOST_WITH_CELLS, _MOST_LISTED = 8, 40, 1000
_MOST_NOTES, _MOST_NAMED = 20, 6


def account_of_books(shelf: Shelf) -> Account:
    counted = standing_by_table(track for stock in shelf.stocks.values() for track in stock.tracks.values())
    tables = [table for reading in shelf.readings.values() for table in reading.tables]
    read = [
        TableRoles(table, counted.get(id_of(table.description), {}), shelf.stocks)
        for table in tables
        if table.description.lines
    ]
    # Tables that give no figure come last.
    read.sort(key=lambda roles: not roles.counted)
    counts = {roles: roles.counts() for roles in read}
    worst_first = sorted(read, key=lambda own: (not counts[own]["unaccounted"], not counts[own]["differing"]))
    shown = {}
    for rank, roles in enumerate(worst_first[:_MOST_LISTED]):
        table = roles.table
        shown[roles] = ShownTable(
            place=_place(table),
            title=shortened(table.block.title, LONGEST_LINE),
            summary=shortened(
                summary_of(replace(table, lines=[*roles.counted] or table.lines)), LONGEST_LINE
            ),
            units=table.units,
            counts=counts[roles],
        )
        if rank < _MOST_WITH_CELLS:
            _add_details(shown[roles], roles, FULL if rank < _MOST_IN_FULL else SMALL)
    unread = [_unread(table.description) for table in tables if not table.description.lines][:_MOST_LISTED]
    unrevised = {name: replace(stock, revisions=[]) for name, stock in shelf.stocks.items()}
    return Account(
        files=list(shelf.readings),
        counts=sum_of(list(counts.values())),
        tables=[shown[roles] for roles in read if roles in shown],
        unread=unread,
        unlisted=len(tables) - len(shown) - len(unread),
        remarks=replace(shelf, stocks=unrevised).all_remarks(),
        revisions=_revisions(shelf),
    )


def _place(table: Description) -> str:
    sheet, rows = table.block.sheet, [*table.block.header_rows, *table.block.rows]
    if sheet.printed:
        return sheet.title
    return f"{sheet.title}, rows {min(rows) + sheet.top + 1} to {max(rows) + sheet.top + 1}"


def _unread(table: Description) -> UnreadTable:
    why = shortened(table.passed_over or summary_of(table), LONGEST_LINE)
    return UnreadTable(place=_place(table), title=shortened(table.block.title, 2 * LONGEST_CELL), why=why)


def _revisions(shelf: Shelf) -> Table:
    """Once each, though a fleet's are with all its stocks."""
    rows = {id(row): row for stock in shelf.stocks.values() for row in stock.revisions}
    return [
        {"what": str(Key(*(row[name] for name in Key._fields)))}
        | {name: row[name] for name in ("year", "old", "new", "old_file", "new_file")}
        for row in rows.values()
    ]


def _add_details(shown: ShownTable, roles: TableRoles, size: Size) -> None:
    table, notes = roles.table, roles.block.notes
    given = table.settings.model_dump(mode="json", exclude_defaults=True)
    shown["given"] = [
        shortened(f"{name}: {json.dumps(value, ensure_ascii=False)}", LONGEST_LINE)
        for name, value in given.items()
    ]
    shown["guesses"] = _guesses(table)
    shown["notes"] = [shortened(note, LONGEST_LINE) for note in notes[:_MOST_NOTES]]
    if len(notes) > _MOST_NOTES:
        shown["notes"].append(f"… and {len(notes) - _MOST_NOTES:,} more lines.")
    in_trouble = shown["counts"]["unaccounted"] or shown["counts"]["differing"]
    shown["grid"] = _grid(roles, size, roles.in_trouble() if in_trouble else [])


def _guesses(table: Description) -> list[ShownGuess]:
    """Those of one setting and reason become one."""
    alike = defaultdict(list)
    for guess in table.guesses:
        alike[guess.setting, guess.reason].append(shortened(str(guess.value), LONGEST_CELL))
    guesses = [
        ShownGuess(
            setting=setting, value=first_few(values, _MOST_NAMED, "; "), reason=shortened(why, LONGEST_LINE)
        )
        for (setting, why), values in alike.items()
    ]
    if (more := len(guesses) - _MOST_NOTES) > 0:
        rest = ShownGuess(setting="…", value=f"{more:,} more", reason="`catchbook tables --yaml` lists them")
        return [*guesses[:_MOST_NOTES], rest]
    return guesses


def _grid(roles: TableRoles, size: Size, in_trouble: list[tuple[int, int]]) -> Grid:
    block, cells = roles.block, roles.block.sheet.rows
    filled_rows = [row for row in roles.rows if row in block.rows or any(map(text_of, cells[row]))]
    # The titles nearest to the header say most.
    top = [row for row in reversed(block.rows_above) if row < block.header_rows[0]]
    rows = window(filled_rows, size.rows, [*block.header_rows, *top], [row for row, _ in in_trouble])
    lines = {row: line for row in places_in(rows) if (line := _as_a_line(roles, row))}
    with_cells = [row for row in filled_rows if row not in lines]
    filled_columns = [own for own in block.columns if any(cells[row][own] != "" for row in with_cells)]
    wanted = [column for _, column in in_trouble] + _first_of_each_measure(roles.table)
    columns = window(filled_columns, size.columns, label_roles(roles.table), wanted)
    contents = {
        (row, column): Content(cells[row][column], roles.at(row, column))
        for row in places_in(rows)
        for column in places_in(columns)
    }
    return grid_of(block, rows, columns, contents, lines)


def _first_of_each_measure(table: Description) -> list[int]:
    """In a wide export, the few columns that are used may all lie in the middle."""
    return list({line.key.measure: line.columns[0] for line in reversed(table.lines)}.values())


def _as_a_line(roles: TableRoles, row: int) -> Cell | None:
    """A title or a heading would make its column as wide as itself."""
    block = roles.block
    if row in block.rows or row in block.header_rows:
        return None
    texts = list(dict.fromkeys(filter(None, map(text_of, block.sheet.rows[row]))))
    is_title = row in block.rows_above
    if len(texts) > 2 or any(roles.at(row, own).name in (UNACCOUNTED, HEADER) for own in block.columns):
        return None
    text = " ".join(texts)
    role = TITLE if is_title else LABEL if text in block.rows.values() else NOTE
    return Cell(text=shortened(text, LONGEST_LINE), role=role)
