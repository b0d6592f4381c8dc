"""The account of a table of lengths."""

from collections import Counter
from collections.abc import Iterable
from itertools import chain, islice

from catchbook._books.account.grid import LONGEST_LINE, grid_of
from catchbook._books.account.roles import HEADER, LABEL, LEFT_OUT, OF_LINES, USED, YEAR, Content, Role
from catchbook._books.account.shown import Grid
from catchbook._books.account.window import FULL, window
from catchbook._books.extract.length_samples import Tally
from catchbook._books.extract.lengths import LengthFigures, Mark
from catchbook._books.propose.length_description import NOT_NEEDED
from catchbook._books.propose.length_roles import LengthTable
from catchbook._settings.errors import shortened

_TITLE, _, _NOTE = OF_LINES


def _mark_of(own: Tally | Mark) -> Mark:
    if isinstance(own, Mark):
        return own
    return Mark(LEFT_OUT, own.sample.left_out) if own.sample.left_out else Mark(USED)


def _marks(figures: LengthFigures, column: int) -> Iterable[Mark]:
    """Of the cells of this column that are not empty, and are no labels."""
    is_filled = [figures.grid.cells[row][column] != "" for row in figures.rows]
    if column in figures.cells:
        return (_mark_of(own) for own, counts in zip(figures.cells[column], is_filled, strict=True) if counts)
    return [] if column in figures.down.values() else [Mark(LEFT_OUT, NOT_NEEDED)] * sum(is_filled)


def length_roles(figures: LengthFigures) -> Counter[Role]:
    marks = Counter(chain.from_iterable(_marks(figures, column) for column in figures.grid.columns))
    return Counter({Role(*mark): count for mark, count in marks.items()})


def _in_words(own: Tally) -> str:
    upper = f" to {own.length + own.width:g}" if own.width else ""
    key = own.sample.key
    labels = (key.stock, key.gear, key.region, key.sex, key.month and f"month {key.month}", str(key.year))
    return shortened(f"fish of {own.length:g}{upper} cm: {', '.join(filter(None, labels))}", LONGEST_LINE)


def length_grid(table: LengthTable, figures: LengthFigures) -> Grid:
    grid, rows = table.grid, figures.rows
    roles = {column: role.replace("_", " ") for role, column in figures.down.items()}

    def content_at(row: int, column: int) -> Content:
        if row not in rows:
            role = Role(HEADER) if row in grid.header_rows else _TITLE if row < rows.start else _NOTE
        elif column in figures.cells:
            mark = _mark_of(own := figures.cells[column][row - rows.start])
            role = Role(mark.role, mark.about or (_in_words(own) if isinstance(own, Tally) else ""))
        elif column in roles:
            role = Role(YEAR if roles[column] in ("year", "month") else LABEL, roles[column])
        else:
            role = Role(LEFT_OUT, NOT_NEEDED)
        return Content(grid.cells[row][column], role)

    filled = [row for row, cells in enumerate(grid.cells) if cells.count("") < len(cells)]
    marked = (zip(rows, cell, strict=True) for cell in figures.cells.values())
    differing = islice((row for row, own in chain(*marked) if own == Mark("differs")), FULL.rows)
    shown = (
        window(filled, FULL.rows, range(rows.start)[::-1], differing),
        window(grid.columns, FULL.columns, roles),
    )
    of_rows = {row: role.replace("_", " ") for role, row in figures.across.items()}
    return grid_of(table, *shown, content_at, (of_rows, dict.fromkeys(figures.cells, "count") | roles))
