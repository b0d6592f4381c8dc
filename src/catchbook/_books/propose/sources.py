"""The stored descriptions of public exports, in `sources/`."""

from collections.abc import Iterable
from functools import cache
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from catchbook._books.extract.grid import Grid, label_of
from catchbook._books.extract.lines import CATCHES
from catchbook._books.formats.sheet import Sheet
from catchbook._books.propose.frames import Frame
from catchbook._books.propose.proposal import Settings, merged
from catchbook._settings.book import BookSettings, Matcher
from catchbook._settings.folder import settings_in

FOLDER = Path(__file__).parents[1] / "sources"
_FIRST_ROWS, _LAST_ROWS, _FIRST_COLUMNS = 10, 80, 150


class Source(NamedTuple):
    """A sheet is of this source if it has a cell for each of `known_by`, among its first or last rows."""

    name: str
    known_by: list[str]
    description: Settings


@cache
def all_sources() -> list[Source]:
    """The one that asks for most comes first."""
    found = (Source(**settings_in(file, file.name)) for file in sorted(FOLDER.glob("*.yaml")))
    return sorted(found, key=lambda source: -len(source.known_by))


def source_of(sheet: Sheet) -> Source | None:
    rows = (*sheet.rows[:_FIRST_ROWS], *sheet.rows[_FIRST_ROWS:][-_LAST_ROWS:])
    cells = (cell for row in rows for cell in row[:_FIRST_COLUMNS])
    texts = {label_of(cell) for cell in cells if isinstance(cell, str) and not cell[:1].isdigit()}

    def has_cell(name: str) -> bool:
        wanted = Matcher([name, name.replace("_", " ")])
        return any(text in wanted for text in texts)

    return next((source for source in all_sources() if all(map(has_cell, source.known_by))), None)


def with_source(frame: Frame, source: Source, given: BookSettings) -> BookSettings:
    """What fits this table of the source's description, under what the user gives."""
    stored = BookSettings(**source.description)
    grid = Grid(frame.sheet, frame.header_rows, stored.split | given.split)
    stated = _columns_named(grid, [*given.ignore, *chain(*given.columns.values())])
    # The user's choice of a role's columns takes the place of all the source's.
    replaced = {*given.columns, *(CATCHES if given.columns.keys() & set(CATCHES) else ())} - {"nothing"}

    def headers_of(names: list[str]) -> list[str]:
        free = (column for column in _columns_named(grid, names) if column not in stated)
        return [*dict.fromkeys(" ".join(grid.headers[own]) for own in free if _labels_in(grid, own))]

    columns = {role: headers_of(names) for role, names in stored.columns.items() if role not in replaced}
    found = stored.model_dump(exclude_defaults=True)
    found["columns"] = {role: names for role, names in columns.items() if names}
    found["nested"] = headers_of(stored.nested)
    found["ignore"] = _to_ignore(stored.ignore, given, grid, [*chain(*columns.values())])
    for label in found.get("labels", {}).values():
        if given.unit and label.get("unit") == "t":
            del label["unit"]
    return BookSettings(**merged(found, given.model_dump(exclude_defaults=True)))


def _columns_named(grid: Grid, names: Iterable[str]) -> list[int]:
    return [column for name in names for column in grid.columns_named(name)]


def _labels_in(grid: Grid, column: int) -> set[str]:
    return set(map(label_of, {grid.cells[row][column] for row in grid.body})) - {""}


def _to_ignore(groups: list[str], given: BookSettings, grid: Grid, headers: list[str]) -> list[str]:
    """A group of species or of countries is read where the user picks it, or where the table has no other."""
    picked = [*given.country, *given.species, *given.area, *chain(*given.only.values())]
    labels = [_labels_in(grid, column) for column in _columns_named(grid, headers if groups else ())]

    def is_needed(group: Matcher) -> bool:
        return any(text in group for text in picked) or any(
            all(t in group for t in label) for label in labels
        )

    return [name for name in groups if not is_needed(Matcher([name]))]
