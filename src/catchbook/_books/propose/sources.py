"""Recognise a public source's export, and apply its stored description from `_books/sources/`.

A new source takes one YAML file and no code. Say that an office exports this, in a language that catchbook
does not know:

```csv
Liik;Sadam;Näitaja;2003;2004
Tursk;Kokku;Saak;10000;20000
Tursk;Pärnu;Saak;4000;5000
Tursk;Narva;Saak;6000;15000
Tursk;Kokku;Väärtus;31;64
Koha;Pärnu;Saak;3000;4000
```

1. Write `src/catchbook/_books/sources/lake-office.yaml`. `catchbook tables FILE --yaml` prints a first draft
   of the description.

```yaml
name: The Lake Office's landings
known_by: [Liik, Sadam, Näitaja]
description:
  columns: {stock: Liik, region: Sadam, item: Näitaja}
  labels:
    Saak: {measure: catch, unit: kg}
    Väärtus: {measure: value, unit: thousand EUR}
  totals: [Kokku]
```

2. Run `catchbook read FILE`. It should print the right figures, and a note that names the source.
3. In `tests/test_sources.py`, add an entry `"lake-office"` to `SOURCES`: a few rows that you make up, and
   their catches in 2003 and 2004. Include a row that must not be added, such as a total.
4. Add the source to the list in docs/books.md.

The file has three keys:

    name          What the note calls the source.
    known_by      Whole cells that only this source has. A sheet must have all of them, in any letter case,
                  in its first 10 or last 80 rows. None may start with a digit. `/Saak.*/` is a regular
                  expression.
    description   A book's settings, as under `books:` in config/README.md. Leave out what differs from file
                  to file, as that is proposed as for any table. A column that a file lacks is passed over,
                  so one description serves every choice of columns.

A source is recognised after its file is opened, so it cannot set `sheet`, `table`, `page`, `range`,
`separator` or `encoding`. A user's settings win over it, and a user who gives `rows` turns it off.
"""

from functools import cache
from itertools import chain
from pathlib import Path

from catchbook._books.extract.grid import Grid, label_of
from catchbook._books.extract.lines import CATCHES
from catchbook._books.formats.sheet import Sheet
from catchbook._books.propose.frames import Frame, columns_named
from catchbook._books.propose.proposal import Settings, merged
from catchbook._settings.book import BookSettings, Matcher
from catchbook._settings.errors import validated
from catchbook._settings.fields import Group
from catchbook._settings.folder import settings_in

FOLDER = Path(__file__).parents[1] / "sources"
# Where `known_by` is looked for. The last rows count because PxWeb is known by its footer.
_FIRST_ROWS, _LAST_ROWS, _FIRST_COLUMNS = 10, 80, 150


class Source(Group):
    """One file of `sources/`. The module's docstring explains the fields."""

    name: str
    known_by: list[str]
    description: Settings


def _load(file: Path) -> Source:
    """Read a source's file, or raise with its name and what is wrong in it."""
    source = validated(Source, settings_in(file, file.name), lambda _: str(file))
    validated(BookSettings, source.description, lambda _: f"{file}, `description`")
    return source


@cache
def all_sources() -> list[Source]:
    """Return every source, first those with most `known_by`, so that a special one wins over a general."""
    sources = (_load(file) for file in sorted(FOLDER.glob("*.yaml")))
    return sorted(sources, key=lambda source: -len(source.known_by))


def source_of(sheet: Sheet) -> Source | None:
    """Return the source that a sheet comes from, if it is a known one."""
    rows = (*sheet.rows[:_FIRST_ROWS], *sheet.rows[_FIRST_ROWS:][-_LAST_ROWS:])
    cells = (cell for row in rows for cell in row[:_FIRST_COLUMNS])
    texts = {label_of(cell) for cell in cells if isinstance(cell, str) and not cell[:1].isdigit()}

    def has_cell(name: str) -> bool:
        wanted = Matcher([name, name.replace("_", " ")])
        return any(text in wanted for text in texts)

    return next((source for source in all_sources() if all(map(has_cell, source.known_by))), None)


def with_source(frame: Frame, source: Source, given: BookSettings) -> BookSettings:
    """Return the part of a source's description that fits this table, with the user's settings on top."""
    stored = BookSettings(**source.description)
    grid = Grid(frame.sheet, frame.header_rows, stored.split | given.split)
    stated = columns_named(grid, [*given.ignore, *chain(*given.columns.values())])
    # If the user names a role's columns, none of the source's have that role.
    replaced = {*given.columns, *(CATCHES if given.columns.keys() & set(CATCHES) else ())} - {"nothing"}

    def headers_of(names: list[str]) -> list[str]:
        free = (column for column in columns_named(grid, names) if column not in stated)
        return [*dict.fromkeys(" ".join(grid.headers[column]) for column in free if _labels_in(grid, column))]

    columns = {role: headers_of(names) for role, names in stored.columns.items() if role not in replaced}
    settings = stored.model_dump(exclude_defaults=True)
    settings["columns"] = {role: names for role, names in columns.items() if names}
    settings["nested"] = headers_of(stored.nested)
    settings["ignore"] = _to_ignore(stored.ignore, given, grid, [*chain(*columns.values())])
    for label in settings.get("labels", {}).values():
        if given.unit and label.get("unit") == "t":
            del label["unit"]
    return BookSettings(**merged(settings, given.model_dump(exclude_defaults=True)))


def _labels_in(grid: Grid, column: int) -> set[str]:
    return set(map(label_of, {grid.cells[row][column] for row in grid.body})) - {""}


def _to_ignore(groups: list[str], given: BookSettings, grid: Grid, headers: list[str]) -> list[str]:
    """Return which of a source's `ignore` apply to this table.

    A group of species or of countries is read where the user picks it, or where the table has no other.
    """
    picked = [*given.country, *given.species, *given.area, *chain(*given.only.values())]
    labels = [_labels_in(grid, column) for column in columns_named(grid, headers if groups else ())]

    def is_needed(group: Matcher) -> bool:
        fills_a_column = any(all(text in group for text in texts) for texts in labels)
        return fills_a_column or any(text in group for text in picked)

    return [name for name in groups if not is_needed(Matcher([name]))]
