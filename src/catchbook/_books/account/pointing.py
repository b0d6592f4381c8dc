"""What the page needs for a user to correct a table's description: its settings, names and labels."""

from collections.abc import Iterable
from itertools import chain, islice, product
from pathlib import PurePath
from typing import get_args

from catchbook._books.account.grid import Place, number_of
from catchbook._books.account.shown import ForScript
from catchbook._books.described import settings_of
from catchbook._books.extract.grid import label_of
from catchbook._books.extract.layout import NAMES
from catchbook._books.extract.sides import ITEMS
from catchbook._books.language.numbers import is_words
from catchbook._books.propose.proposal import Proposal, Settings
from catchbook._books.reading import Reading
from catchbook._settings.book import BLANK, Role

# YAML allows no key of more than 1,024 characters, and an escaped character takes six.
_MOST_WORDS, _LONGEST_WORD = 500, 160
# So many rows under the header may belong to it.
_ROWS_UNDER = 3


def book_of(reading: Reading, tables: list[Proposal]) -> tuple[ForScript, dict[Proposal, int]]:
    """With each table's place among the entries. Tables that are described alike share one."""
    found = [_in_full(settings_of(table, reading.all_tables)) for table in tables]
    unplaced = [{name: own for name, own in entry.items() if name != "sheet"} for entry in found]
    if len(tables) == len(reading.all_tables) > 1 and all(own == unplaced[0] for own in unplaced):
        found = unplaced
    entries = list({repr(entry): entry for entry in found}.values())
    entries += [settings_of(own, reading.all_tables) for own in reading.lengths]
    book = {"file": PurePath(reading.source.name).name, "entries": entries}
    return book, dict(zip(tables, map(entries.index, found), strict=True))


def _in_full(settings: Settings) -> Settings:
    """Without short forms, so that each thing is said in one place."""
    labels, columns = dict(settings.get("labels", {})), dict(settings.get("columns", {}))
    for measure in [column for column in columns if column not in (BLANK, *get_args(Role))]:
        labels |= {name: labels.get(name, {}) | {"measure": measure} for name in columns.pop(measure)}
    return settings | {"rows": settings.get("rows", {}), "columns": columns, "labels": labels}


def form_of(table: Proposal, settings: Settings, shown: Iterable[int]) -> ForScript:
    """The `shown` columns by their letters and the top rows by number, each with its name and labels."""
    layout, grid, wholes = table.layout, table.layout.grid, _whole_labels(table, settings)
    keys = {text.casefold(): text for text in settings["labels"]}
    names = {column: table.name_of(column) for column in grid.columns}
    names |= {at: own for own in chain(*settings["columns"].values()) for at in grid.columns_named(own)}
    row_names = {row: own for own in chain(*settings["rows"].values()) for row in grid.rows_named(own)}

    def axis(name: str, role: str, places: Iterable[Place], is_a_row: bool) -> ForScript:
        """A row's labels come with their columns' names, as only those over figures count."""
        found = {wholes.get(at, label_of(grid.cells[at[0]][at[1]])): names[at[1]] * is_a_row for at in places}
        words = (own for own in found if own and (role in (*NAMES, *ITEMS) or is_words(own)))
        kept = islice((word for word in words if len(word) <= _LONGEST_WORD), _MOST_WORDS)
        return {"name": name, "words": [(keys.get(own.casefold(), own), found[own]) for own in kept]}

    form: ForScript = {"columns": {}, "rows": {}}
    for at in shown:
        role = layout.column_roles.get(at, "")
        form["columns"][grid.letters[at]] = axis(names[at], role, product(layout.rows, [at]), False)
    top = {*range(min(grid.body.start + _ROWS_UNDER, grid.body.stop)), *grid.header_rows}
    for row in sorted(top - set(grid.whole_row.values())):
        name = row_names.get(row) or f"row {grid.numbers.get(row) or table.sheet.number_of(row)}"
        role = layout.row_roles.get(row, "")
        form["rows"][number_of(table, row)] = axis(name, role, product([row], grid.columns), True)
    return form


def _whole_labels(table: Proposal, settings: Settings) -> dict[Place, str]:
    """An entry for a column, or for all the lines of an item together, stands in for those of each line."""
    layout, keys, found = table.layout, set(map(str.casefold, settings["labels"])), dict[Place, str]()
    for axes, places in ((layout.down, layout.rows), (layout.across, layout.columns)):
        items, is_down = [axis for axis in axes if axis.role in ITEMS], axes is layout.down
        for at, place in enumerate(places) if items else ():
            whole = " ".join(dict.fromkeys(axis.texts[at] for axis in items if axis.texts[at]))
            own = "" if is_down else f"column {layout.grid.letters[place]}"
            if key := next((text for text in (own, whole) if text.casefold() in keys), ""):
                found |= {(place, axis.place) if is_down else (axis.place, place): key for axis in items}
    return found
