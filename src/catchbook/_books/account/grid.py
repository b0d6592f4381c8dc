"""The shown part of a table: its cells' text, their roles, and what its rows and columns were read as."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from catchbook._books.account.roles import MISSING, OF_LINES, USED, Content
from catchbook._books.account.shown import Cell, Column, Grid, Row
from catchbook._books.account.window import Gap, Window, places_in
from catchbook._books.description import WHOLE_YEAR
from catchbook._books.extract.grid import Grid as Cells
from catchbook._books.extract.grid import line_of
from catchbook._books.extract.series import Series
from catchbook._books.formats.sheet import text_of
from catchbook._books.propose.length_roles import LengthTable
from catchbook._books.propose.proposal import Proposal
from catchbook._settings.errors import shortened

LONGEST_CELL, LONGEST_LINE = 80, 400
_UNITS = {"catch": " t", "sampled_catch": " t", "price": " per t", "cost_per_tonne": " per t"}
_MEASURES = {"cv": "CV", "upper": "upper limit"}

Place = tuple[int, int]


class _Figure(NamedTuple):
    series: Series
    position: int

    def names(self) -> list[str]:
        measure, *names = self.series.key
        words = _MEASURES.get(measure, measure.replace("_", " "))
        period = self.series.periods[self.position] if self.series.periods else ""
        when = f"period {period}" if period not in ("", WHOLE_YEAR) else ""
        return [words, *filter(None, (*names, self.series.part, when))]


def _cells_of(table: Proposal) -> Cells:
    """A table of lengths has no layout."""
    return table.grid if isinstance(table, LengthTable) else table.layout.grid


def grid_of(
    table: Proposal,
    rows: Window,
    columns: Window,
    content_at: Callable[[int, int], Content],
    read_as: tuple[dict[int, str], dict[int, str]] | None = None,
) -> Grid:
    """`read_as` has the words for the rows and for the columns, where no series gives them."""
    grid, places = _cells_of(table), places_in(columns)
    contents = {(row, column): content_at(row, column) for row in places_in(rows) for column in places}
    figures = _figures_in(contents)
    of_rows, of_columns = read_as or _read_as(figures, table.is_across)
    shown: list[Row] = []
    for row in rows:
        if isinstance(row, Gap):
            shown.append(Row(gap=row.length))
            continue
        own = Row(number=number_of(table, row), is_hidden=table.sheet.is_hidden(grid.whole_row.get(row, row)))
        # A title or a note would make its column as wide as itself.
        if (role := contents[row, places[0]].role) in OF_LINES and len(set(grid.sheet.rows[row]) - {""}) < 3:
            text = shortened(line_of(grid.sheet.rows[row]), LONGEST_LINE)
            own["line"] = Cell(text=text, role=role.name)
        else:
            own["cells"] = [_cell(contents[row, column], figures.get((row, column))) for column in places]
            own["read_as"] = of_rows.get(row, "")
        shown.append(own)
    headed = [
        Column(gap=column.length)
        if isinstance(column, Gap)
        else Column(letters=grid.letters[column], read_as=of_columns.get(column, ""))
        for column in columns
    ]
    return Grid(is_printed=bool(table.sheet.printed), columns=headed, rows=shown)


def number_of(table: Proposal, row: int) -> str:
    """In a PDF, after that of its page."""
    sheet, grid = table.sheet, _cells_of(table)
    if not sheet.printed or row in grid.whole_row:
        return grid.numbers.get(row) or str(sheet.number_of(row))
    return ", ".join(re.findall(r"\d+", f"{sheet.name_at(row)} {sheet.cell(row, 0)}"))


def _figures_in(contents: Mapping[Place, Content]) -> dict[Place, _Figure]:
    owners = {place: own.role.series for place, own in contents.items() if own.role.series}
    return {
        place: _Figure(series, position)
        for series in dict.fromkeys(owners.values())
        for position, place in enumerate(zip(series.rows, series.columns, strict=True))
        if owners.get(place) is series
    }


def _cell(content: Content, figure: _Figure | None) -> Cell:
    if not (text := _text(content.cell)):
        return Cell(text="", role="")
    cell = Cell(text=shortened(text, LONGEST_CELL), role=content.role.name)
    if content.role.about:
        cell["about"] = content.role.about
    if figure and content.role.name in (USED, MISSING):
        series, value = figure.series, figure.series.values[figure.position]
        unit, year = _UNITS.get(series.key.measure, ""), series.years[figure.position]
        taken = "missing" if value is None else f"{value:.12g}{unit}"
        cell["about"] = shortened(f"{taken}: {', '.join(figure.names())}, {year}", LONGEST_LINE)
        if value is not None and not _shows(text, value):
            cell["value"] = f"{value:.5g}{unit}" if abs(value) < 1e4 else f"{value:.0f}{unit}"
    return cell


def _text(cell: Any) -> str:
    """Without the last digits of a spreadsheet's sums, which are noise."""
    return f"{cell:.12g}" if isinstance(cell, float) and not cell.is_integer() else text_of(cell)


def _shows(text: str, value: float) -> bool:
    digits = text.replace(",", "").replace(" ", "")
    return (
        digits.isascii() and digits.replace(".", "", 1).isdigit() and float(digits) == float(f"{value:.12g}")
    )


def _read_as(figures: dict[Place, _Figure], is_across: bool) -> tuple[dict[int, str], dict[int, str]]:
    """By row and by column. Names go along the way that the years run, and the rest goes with the year."""
    names = {place: figure.names() for place, figure in figures.items()}
    along, beside = defaultdict(list), defaultdict(list)
    for (row, column), own in names.items():
        along[row if is_across else column].append(own)
    shared = {place: _in_all(own) for place, own in along.items()}
    for (row, column), own in names.items():
        series, position = figures[row, column]
        rest = [name for name in own if name not in shared[row if is_across else column]]
        beside[column if is_across else row].append([str(series.years[position]), *rest])
    of_lines = {place: shortened(", ".join(own), 2 * LONGEST_CELL) for place, own in shared.items()}
    of_years = {place: shortened(", ".join(_in_all(own)), 2 * LONGEST_CELL) for place, own in beside.items()}
    return (of_lines, of_years) if is_across else (of_years, of_lines)


def _in_all(lists: list[list[str]]) -> list[str]:
    shared = set(lists[0]).intersection(*lists)
    return [name for name in lists[0] if name in shared]
