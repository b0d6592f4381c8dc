"""What a page of the books holds. All of it is fit for JSON, as it goes from the planner to a job."""

from typing import Any, NotRequired, TypedDict

from catchbook._files import Table


class Cell(TypedDict):
    """`about` says what became of it. `value` is the figure taken, where the text does not show that."""

    text: str
    role: str
    about: NotRequired[str]
    value: NotRequired[str]


class Row(TypedDict, total=False):
    """It has `cells`, one for each column; or a `line` of words across them all; or it is a `gap` of rows."""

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
    """Where it `is_printed`, a row's number starts with that of its page."""

    is_printed: bool
    columns: list[Column]
    rows: list[Row]


class Counts(TypedDict):
    """Of the cells that are not empty, whether shown or not. `left_out` is by reason."""

    used: int
    missing: int
    agreeing: int
    differing: int
    unchecked: int
    left_out: dict[str, int]
    unaccounted: int


# What book.js reads, and no template does. `pointing` makes it.
ForScript = dict[str, Any]


class ShownTable(TypedDict, total=False):
    """Of very many, only the first have a `grid`. One that is passed over says `why`."""

    place: str
    summary: str
    units: list[str]
    counts: Counts
    grid: Grid
    described: list[str]
    form: ForScript
    title: str
    why: str


class Account(TypedDict, total=False):
    """Books that are refused have `problems`, and no `counts`. Those take in the `unlisted` tables too."""

    files: list[str]
    problems: list[str]
    counts: Counts
    tables: list[ShownTable]
    books: list[ForScript]
    unread: list[ShownTable]
    unlisted: int
    remarks: list[str]
    revisions: Table
