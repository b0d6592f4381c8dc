"""Build the shown part of a table: each cell's text and role, and what its rows and columns were read as."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from catchbook._books.account.page_data import Cell, Column, Grid, Row
from catchbook._books.account.roles import MISSING, TEXT_ROW_ROLES, USED, Content
from catchbook._books.account.window import Gap, Window, places_in
from catchbook._books.data_model import WHOLE_YEAR
from catchbook._books.extract.grid import Grid as Cells
from catchbook._books.extract.grid import line_of
from catchbook._books.extract.series import Series
from catchbook._books.formats.sheet import text_of
from catchbook._books.propose.length_roles import LengthTable
from catchbook._books.propose.proposal import Proposal
from catchbook._settings.errors import shortened

MAX_CELL_LENGTH, MAX_LINE_LENGTH = 80, 400
_UNITS = {"catch": " t", "sampled_catch": " t", "price": " per t", "cost_per_tonne": " per t"}
_MEASURES = {"cv": "CV", "upper": "upper limit"}

Place = tuple[int, int]


class _Figure(NamedTuple):
    """One figure of a series."""

    series: Series
    position: int

    def names(self) -> list[str]:
        """Return the words that identify it: its measure, its labels and its period."""
        measure, *names = self.series.key
        words = _MEASURES.get(measure, measure.replace("_", " "))
        period = self.series.periods[self.position] if self.series.periods else ""
        period_words = f"period {period}" if period not in ("", WHOLE_YEAR) else ""
        return [words, *filter(None, (*names, self.series.part, period_words))]


def _cells_of(table: Proposal) -> Cells:
    """Return the table's cells. A table of lengths has no layout, and holds them itself."""
    return table.grid if isinstance(table, LengthTable) else table.layout.grid


def grid_of(
    table: Proposal,
    rows: Window,
    columns: Window,
    content_at: Callable[[int, int], Content],
    read_as: tuple[dict[int, str], dict[int, str]] | None = None,
) -> Grid:
    """Return the cells of a table that lie in these windows, for the page.

    `read_as` has the captions of the rows and of the columns, for a table that has no series to give them.
    """
    grid, places = _cells_of(table), places_in(columns)
    contents = {(row, column): content_at(row, column) for row in places_in(rows) for column in places}
    figures = _figures_in(contents)
    row_captions, column_captions = read_as or _read_as(figures, table.is_across)
    shown_rows: list[Row] = []
    for row in rows:
        if isinstance(row, Gap):
            shown_rows.append(Row(gap=row.length))
            continue
        shown_row = Row(
            number=row_number_text(table, row), is_hidden=table.sheet.is_hidden(grid.whole_row.get(row, row))
        )
        # A title or a note would make its column as wide as itself.
        if (role := contents[row, places[0]].role) in TEXT_ROW_ROLES and len(
            set(grid.sheet.rows[row]) - {""}
        ) < 3:
            text = shortened(line_of(grid.sheet.rows[row]), MAX_LINE_LENGTH)
            shown_row["line"] = Cell(text=text, role=role.name)
        else:
            shown_row["cells"] = [
                _cell(contents[row, column], figures.get((row, column))) for column in places
            ]
            shown_row["read_as"] = row_captions.get(row, "")
        shown_rows.append(shown_row)
    shown_columns = [
        Column(gap=column.length)
        if isinstance(column, Gap)
        else Column(letters=grid.letters[column], read_as=column_captions.get(column, ""))
        for column in columns
    ]
    return Grid(is_printed=bool(table.sheet.printed), columns=shown_columns, rows=shown_rows)


def row_number_text(table: Proposal, row: int) -> str:
    """Return a row's number as the page shows it. In a PDF, the page's number comes first."""
    sheet, grid = table.sheet, _cells_of(table)
    if not sheet.printed or row in grid.whole_row:
        return grid.numbers.get(row) or str(sheet.number_of(row))
    return ", ".join(re.findall(r"\d+", f"{sheet.name_at(row)} {sheet.cell(row, 0)}"))


def _figures_in(contents: Mapping[Place, Content]) -> dict[Place, _Figure]:
    series_at = {place: content.role.series for place, content in contents.items() if content.role.series}
    return {
        place: _Figure(series, position)
        for series in dict.fromkeys(series_at.values())
        for position, place in enumerate(zip(series.rows, series.columns, strict=True))
        if series_at.get(place) is series
    }


def _cell(content: Content, figure: _Figure | None) -> Cell:
    if not (text := _text(content.cell)):
        return Cell(text="", role="")
    cell = Cell(text=shortened(text, MAX_CELL_LENGTH), role=content.role.name)
    if content.role.about:
        cell["about"] = content.role.about
    if figure and content.role.name in (USED, MISSING):
        series, value = figure.series, figure.series.values[figure.position]
        unit, year = _UNITS.get(series.key.measure, ""), series.years[figure.position]
        taken = "missing" if value is None else f"{value:.12g}{unit}"
        cell["about"] = shortened(f"{taken}: {', '.join(figure.names())}, {year}", MAX_LINE_LENGTH)
        if value is not None and not _text_equals(text, value):
            cell["value"] = f"{value:.5g}{unit}" if abs(value) < 1e4 else f"{value:.0f}{unit}"
    return cell


def _text(cell: Any) -> str:
    """Return a cell's text without the rounding noise in the last digits of a spreadsheet's sums."""
    return f"{cell:.12g}" if isinstance(cell, float) and not cell.is_integer() else text_of(cell)


def _text_equals(text: str, value: float) -> bool:
    digits = text.replace(",", "").replace(" ", "")
    return (
        digits.isascii() and digits.replace(".", "", 1).isdigit() and float(digits) == float(f"{value:.12g}")
    )


def _read_as(figures: dict[Place, _Figure], is_across: bool) -> tuple[dict[int, str], dict[int, str]]:
    """Return the captions of the rows and of the columns.

    A line along which the years run gets the names that all its figures share. The other names go with the
    year.
    """
    names = {place: figure.names() for place, figure in figures.items()}
    along, beside = defaultdict(list), defaultdict(list)
    for (row, column), figure_names in names.items():
        along[row if is_across else column].append(figure_names)
    shared = {place: _common_names(name_lists) for place, name_lists in along.items()}
    for (row, column), figure_names in names.items():
        series, position = figures[row, column]
        rest = [name for name in figure_names if name not in shared[row if is_across else column]]
        beside[column if is_across else row].append([str(series.years[position]), *rest])
    line_captions = {
        place: shortened(", ".join(common_names), 2 * MAX_CELL_LENGTH)
        for place, common_names in shared.items()
    }
    year_captions = {
        place: shortened(", ".join(_common_names(name_lists)), 2 * MAX_CELL_LENGTH)
        for place, name_lists in beside.items()
    }
    return (line_captions, year_captions) if is_across else (year_captions, line_captions)


def _common_names(lists: list[list[str]]) -> list[str]:
    shared = set(lists[0]).intersection(*lists)
    return [name for name in lists[0] if name in shared]
