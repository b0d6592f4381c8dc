"""Give the account of a table of lengths."""

from collections import Counter
from collections.abc import Iterable
from itertools import chain, islice

from catchbook._books.account.grid import MAX_LINE_LENGTH, grid_of
from catchbook._books.account.page_data import Grid
from catchbook._books.account.roles import HEADER, LABEL, LEFT_OUT, TEXT_ROW_ROLES, USED, YEAR, Content, Role
from catchbook._books.account.window import FULL, window
from catchbook._books.extract.length_samples import Tally
from catchbook._books.extract.lengths import LengthFigures, Mark
from catchbook._books.propose.length_description import NOT_NEEDED
from catchbook._books.propose.length_roles import LengthTable
from catchbook._settings.errors import shortened

_TITLE, _, _NOTE = TEXT_ROW_ROLES


def _mark_of(cell: Tally | Mark) -> Mark:
    if isinstance(cell, Mark):
        return cell
    return Mark(LEFT_OUT, cell.sample.left_out) if cell.sample.left_out else Mark(USED)


def _marks(figures: LengthFigures, column: int) -> Iterable[Mark]:
    """Return what was done with each cell of a column, apart from empty cells and labels."""
    is_filled = [figures.grid.cells[row][column] != "" for row in figures.rows]
    if column in figures.cells:
        return (
            _mark_of(cell)
            for cell, has_value in zip(figures.cells[column], is_filled, strict=True)
            if has_value
        )
    return [] if column in figures.down.values() else [Mark(LEFT_OUT, NOT_NEEDED)] * sum(is_filled)


def length_roles(figures: LengthFigures) -> Counter[Role]:
    """Count the table's cells by role."""
    marks = Counter(chain.from_iterable(_marks(figures, column) for column in figures.grid.columns))
    return Counter({Role(*mark): count for mark, count in marks.items()})


def _in_words(tally: Tally) -> str:
    upper = f" to {tally.length + tally.width:g}" if tally.width else ""
    key = tally.sample.key
    labels = (key.stock, key.gear, key.region, key.sex, key.month and f"month {key.month}", str(key.year))
    return shortened(
        f"fish of {tally.length:g}{upper} cm: {', '.join(filter(None, labels))}", MAX_LINE_LENGTH
    )


def length_grid(table: LengthTable, figures: LengthFigures) -> Grid:
    """Return the shown cells of a table of lengths, with the rows of totals that differ among them."""
    grid, rows = table.grid, figures.rows
    roles = {column: role.replace("_", " ") for role, column in figures.down.items()}

    def content_at(row: int, column: int) -> Content:
        if row not in rows:
            role = Role(HEADER) if row in grid.header_rows else _TITLE if row < rows.start else _NOTE
        elif column in figures.cells:
            mark = _mark_of(cell := figures.cells[column][row - rows.start])
            role = Role(mark.role, mark.about or (_in_words(cell) if isinstance(cell, Tally) else ""))
        elif column in roles:
            role = Role(YEAR if roles[column] in ("year", "month") else LABEL, roles[column])
        else:
            role = Role(LEFT_OUT, NOT_NEEDED)
        return Content(grid.cells[row][column], role)

    filled = [row for row, cells in enumerate(grid.cells) if cells.count("") < len(cells)]
    marked = (zip(rows, cell, strict=True) for cell in figures.cells.values())
    differing = islice((row for row, cell in chain(*marked) if cell == Mark("differs")), FULL.rows)
    shown = (
        window(filled, FULL.rows, range(rows.start)[::-1], differing),
        window(grid.columns, FULL.columns, roles),
    )
    row_captions = {row: role.replace("_", " ") for role, row in figures.across.items()}
    return grid_of(table, *shown, content_at, (row_captions, dict.fromkeys(figures.cells, "count") | roles))
