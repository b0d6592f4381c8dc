"""The data of the page of a book. All of it is fit for JSON, as it goes from the planner to a job."""

from typing import Any, NotRequired, TypedDict

from catchbook._files import Table


class Cell(TypedDict):
    """A shown cell. `about` says what became of it. `value` is the figure taken, if the text differs."""

    text: str
    role: str
    about: NotRequired[str]
    value: NotRequired[str]


class Row(TypedDict, total=False):
    """A shown row: `cells`, one for each column; or a `line` of text across them all; or a `gap` of rows."""

    number: str
    is_hidden: bool
    cells: list[Cell]
    read_as: str
    line: Cell
    gap: int


class Column(TypedDict, total=False):
    """A column of the sheet, or a `gap` of so many columns."""

    letters: str
    read_as: str
    gap: int


class Grid(TypedDict):
    """The shown cells of a table. `is_printed` means a PDF, where a row's number starts with its page."""

    is_printed: bool
    columns: list[Column]
    rows: list[Row]


class Counts(TypedDict):
    """The counts of cells that are not empty, whether shown or not. `left_out` is by reason."""

    used: int
    missing: int
    agreeing: int
    differing: int
    unchecked: int
    left_out: dict[str, int]
    unaccounted: int


# What book.js reads, and no template does. `correction_form` makes it.
ScriptData = dict[str, Any]


class ShownTable(TypedDict, total=False):
    """A table on the page. Among very many, only the first have a `grid`. One that is not read says `why`."""

    place: str
    summary: str
    units: list[str]
    counts: Counts
    grid: Grid
    described: list[str]
    form: ScriptData
    title: str
    why: str


class Account(TypedDict, total=False):
    """The whole page. Refused books have `problems` and no `counts`, which include the `unlisted` tables."""

    files: list[str]
    problems: list[str]
    counts: Counts
    tables: list[ShownTable]
    books: list[ScriptData]
    unread: list[ShownTable]
    unlisted: int
    remarks: list[str]
    revisions: Table
