"""Build the data of the form in which a user corrects a table's description on the page of a book."""

from collections.abc import Iterable
from itertools import chain, islice, product
from pathlib import PurePath
from typing import get_args

from catchbook._books.account.grid import Place, row_number_text
from catchbook._books.account.page_data import ScriptData
from catchbook._books.description_yaml import settings_of
from catchbook._books.extract.grid import label_of
from catchbook._books.extract.layout import NAMES
from catchbook._books.extract.sides import ITEMS
from catchbook._books.language.numbers import is_words
from catchbook._books.propose.proposal import Proposal, Settings
from catchbook._books.reading import Reading
from catchbook._settings.book import BLANK, Role

# YAML allows no key of more than 1,024 characters, and an escaped character takes six.
_MAX_WORDS, _MAX_WORD_LENGTH = 500, 160
# The form offers this many rows under the header too, as they may belong to it.
_ROWS_UNDER = 3


def book_description(reading: Reading, tables: list[Proposal]) -> tuple[ScriptData, dict[Proposal, int]]:
    """Return a book's entries under `books:`, and each table's index among them. Like tables share one."""
    descriptions = [_without_short_forms(settings_of(table, reading.all_tables)) for table in tables]
    without_sheets = [
        {name: value for name, value in entry.items() if name != "sheet"} for entry in descriptions
    ]
    if len(tables) == len(reading.all_tables) > 1 and all(
        entry == without_sheets[0] for entry in without_sheets
    ):
        descriptions = without_sheets
    entries = list({repr(entry): entry for entry in descriptions}.values())
    entries += [settings_of(length_table, reading.all_tables) for length_table in reading.lengths]
    book = {"file": PurePath(reading.source.name).name, "entries": entries}
    return book, dict(zip(tables, map(entries.index, descriptions), strict=True))


def _without_short_forms(settings: Settings) -> Settings:
    """Return the settings without short forms, so that the form finds each thing in one place."""
    labels, columns = dict(settings.get("labels", {})), dict(settings.get("columns", {}))
    for measure in [column for column in columns if column not in (BLANK, *get_args(Role))]:
        labels |= {name: labels.get(name, {}) | {"measure": measure} for name in columns.pop(measure)}
    return settings | {"rows": settings.get("rows", {}), "columns": columns, "labels": labels}


def form_of(table: Proposal, settings: Settings, shown_columns: Iterable[int]) -> ScriptData:
    """Return the form for the shown columns, by letter, and the top rows, by number: names and labels."""
    layout, grid, label_keys = table.layout, table.layout.grid, _label_keys(table, settings)
    keys = {text.casefold(): text for text in settings["labels"]}
    names = {column: table.name_of(column) for column in grid.columns}
    names |= {
        column: column_name
        for column_name in chain(*settings["columns"].values())
        for column in grid.columns_named(column_name)
    }
    row_names = {
        row: row_name for row_name in chain(*settings["rows"].values()) for row in grid.rows_named(row_name)
    }

    def axis(name: str, role: str, places: Iterable[Place], is_a_row: bool) -> ScriptData:
        """Return a row's or column's name and labels. A row's label comes with its column's name."""
        labels = {
            label_keys.get(at, label_of(grid.cells[at[0]][at[1]])): names[at[1]] * is_a_row for at in places
        }
        words = (label for label in labels if label and (role in (*NAMES, *ITEMS) or is_words(label)))
        kept = islice((word for word in words if len(word) <= _MAX_WORD_LENGTH), _MAX_WORDS)
        return {"name": name, "words": [(keys.get(word.casefold(), word), labels[word]) for word in kept]}

    form: ScriptData = {"columns": {}, "rows": {}}
    for place in shown_columns:
        role = layout.column_roles.get(place, "")
        form["columns"][grid.letters[place]] = axis(names[place], role, product(layout.rows, [place]), False)
    top = {*range(min(grid.body.start + _ROWS_UNDER, grid.body.stop)), *grid.header_rows}
    for row in sorted(top - set(grid.whole_row.values())):
        name = row_names.get(row) or f"row {grid.numbers.get(row) or table.sheet.number_of(row)}"
        role = layout.row_roles.get(row, "")
        form["rows"][row_number_text(table, row)] = axis(name, role, product([row], grid.columns), True)
    return form


def _label_keys(table: Proposal, settings: Settings) -> dict[Place, str]:
    """Return the key in `labels` of each cell whose entry is for its whole column, or for joined labels."""
    layout, keys, keys_by_cell = table.layout, set(map(str.casefold, settings["labels"])), dict[Place, str]()
    for axes, places in ((layout.down, layout.rows), (layout.across, layout.columns)):
        items, is_down = [axis for axis in axes if axis.role in ITEMS], axes is layout.down
        for position, place in enumerate(places) if items else ():
            whole = " ".join(dict.fromkeys(axis.texts[position] for axis in items if axis.texts[position]))
            column_key = "" if is_down else f"column {layout.grid.letters[place]}"
            if key := next((text for text in (column_key, whole) if text.casefold() in keys), ""):
                keys_by_cell |= {
                    (place, axis.place) if is_down else (axis.place, place): key for axis in items
                }
    return keys_by_cell
