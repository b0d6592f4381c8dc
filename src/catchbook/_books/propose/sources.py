"""The stored descriptions of public exports, in `sources/`."""

from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from catchbook._books.extract.grid import Grid, label_of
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
    texts = {
        label_of(cell)
        for row in rows
        for cell in row[:_FIRST_COLUMNS]
        if isinstance(cell, str) and not cell[:1].isdigit()
    }
    for source in all_sources():
        if all(
            any(text in wanted for text in texts) for wanted in (Matcher([own]) for own in source.known_by)
        ):
            return source
    return None


def with_source(frame: Frame, source: Source, given: BookSettings) -> BookSettings:
    """What fits this table of the source's description, under what the user gives.

    Of a role's columns, each of which the table may lack, the user's choice takes the place of all.
    """
    stored, own = dict(source.description), given.model_dump(exclude_defaults=True)
    grid = Grid(frame.sheet, frame.header_rows, stored.get("split", {}) | given.split)
    stated = {
        column for names in given.columns.values() for name in names for column in grid.columns_named(name)
    }
    stated |= {column for name in given.ignore for column in grid.columns_named(name)}
    has_a_catch = {"catch", "landings", "removals"} & given.columns.keys()

    def fitting(names: Any) -> list[str]:
        columns = (
            column for name in BookSettings(ignore=names).ignore for column in grid.columns_named(name)
        )
        filled = (
            c for c in columns if c not in stated and any(grid.cells[row][c] != "" for row in grid.body)
        )
        return list(dict.fromkeys(" ".join(grid.headers[column]) for column in filled))

    stored["columns"] = {
        role: names
        for role, wanted in stored.get("columns", {}).items()
        if (role == "nothing" or role not in given.columns) and (names := fitting(wanted))
        if not (has_a_catch and role in ("catch", "landings", "removals"))
    }
    stored["nested"] = fitting(stored.get("nested", []))
    # A group of species or of countries is read where it is picked, or where the table has no other.
    picked = [
        *given.country,
        *given.species,
        *given.area,
        *(text for own in given.only.values() for text in own),
    ]
    labels = (
        [
            {label_of(grid.cells[row][c]) for row in grid.body} - {""}
            for own in stored["columns"].values()
            for name in own
            for c in grid.columns_named(name)
        ]
        if stored.get("ignore")
        else []
    )
    stored["ignore"] = [
        name
        for name, ignored in ((name, Matcher([name])) for name in stored.get("ignore", []))
        if not any(text in ignored for text in picked)
        and not any(all(text in ignored for text in own) for own in labels)
    ]
    if given.unit:
        stored["labels"] = {
            text: {k: v for k, v in label.items() if k != "unit"}
            if isinstance(label, dict) and label.get("unit") == "t"
            else label
            for text, label in stored.get("labels", {}).items()
        }
    return BookSettings(**merged(BookSettings(**stored).model_dump(exclude_defaults=True), own))
