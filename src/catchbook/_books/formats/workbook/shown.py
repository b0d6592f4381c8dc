"""Turn stored tabs into the sheets that a person sees."""

import datetime
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from catchbook._books.formats import remarks
from catchbook._books.formats.sheet import Sheet
from catchbook._books.formats.workbook.refusals import Extent
from catchbook._books.formats.workbook.tab import NEVER_CALCULATED, Merge, Place, Tab
from catchbook._books.formats.workbook.years import years_in_date_cells
from catchbook._books.language.dates import when
from catchbook._books.language.numbers import is_figure
from catchbook._problems import InputError
from catchbook._remarks import first_few, runs_of

_NEAR = 50


def shown_sheets(tabs: list[Tab], name: str, wanted: str | None) -> list[Sheet]:
    """Hidden tabs are left out, but for the one that is `wanted`."""
    extent = Extent(name)
    sheets = [_sheet(tab, name, extent) for tab in tabs if tab.is_read(wanted)]
    hidden = ", ".join(repr(tab.name) for tab in tabs if tab.is_hidden)
    if not sheets:
        cure = f"Set `sheet` to a hidden one: {hidden}." if hidden else "Use the file that holds the table."
        raise InputError(f"{name} shows no sheet of cells. {cure}")
    if hidden and wanted is None:
        first = next((sheet for sheet in sheets if sheet.rows), sheets[0])
        first.remarks.append(remarks.HIDDEN_SHEETS(name, names=hidden))
    return sheets


def _sheet(tab: Tab, name: str, extent: Extent) -> Sheet:
    sheet = Sheet(name, tab.name, _grid(tab, extent), remarks=list(tab.remarks))
    _empty_uncalculated(sheet)
    _restore_years(sheet, tab.day_zero)
    # Merges come before formats, as a figure with its unit after it would pass for a label.
    for merge in tab.merges:
        _apply_merge(sheet, merge)
    _apply_styles(sheet, tab)
    sheet.hidden_rows = {
        row for run in tab.hidden_rows for row in range(len(sheet.rows))[run.start : run.stop]
    }
    return sheet


def _grid(tab: Tab, extent: Extent) -> list[list[Any]]:
    rows = tab.rows
    height = max(len(rows), max((row + 1 for row, _ in tab.cells), default=0))
    width = max(len(rows[0]) if rows else 0, max((column + 1 for _, column in tab.cells), default=0))
    extent.next_sheet()
    extent.reach(height, width)
    rows += [[] for _ in range(height - len(rows))]
    for cells in rows:
        cells += [""] * (width - len(cells))
    for (row, column), cell in tab.cells.items():
        rows[row][column] = cell
    return rows


def _named(sheet: Sheet, places: Iterable[Place]) -> str:
    """As in "B2:B16, D4"."""
    rows_by_column = defaultdict(list)
    for row, column in places:
        rows_by_column[column].append(row)
    runs = [
        sheet.cell(run[0], column) + (f":{sheet.cell(run[-1], column)}" if len(run) > 1 else "")
        for column, rows in sorted(rows_by_column.items())
        for run in runs_of(rows)
    ]
    return first_few(runs, 10)


def _empty_uncalculated(sheet: Sheet) -> None:
    places = []
    for number, row in enumerate(sheet.rows):
        if NEVER_CALCULATED in row:
            places += [(number, column) for column, cell in enumerate(row) if cell == NEVER_CALCULATED]
            row[:] = ["" if cell == NEVER_CALCULATED else cell for cell in row]
    if places:
        sheet.remarks.append(remarks.UNCALCULATED(sheet.title, cells=_named(sheet, places)))


def _restore_years(sheet: Sheet, day_zero: datetime.date) -> None:
    years = years_in_date_cells(sheet.rows, day_zero)
    for (row, column), year in years.items():
        sheet.rows[row][column] = float(year)
    if years:
        first = years[min(years)]
        date = str(day_zero + datetime.timedelta(first))
        sheet.remarks.append(
            remarks.YEARS_AS_DATES(sheet.title, cells=_named(sheet, years), date=date, year=first)
        )


def _is_counted(cell: Any) -> bool:
    return is_figure(cell) and not when(cell)


def _has_letters(cell: Any) -> bool:
    return isinstance(cell, str) and any(map(str.isalpha, cell))


def _apply_merge(sheet: Sheet, merge: Merge) -> None:
    """A merged label holds for all its cells. A merged figure must be counted once."""
    top, left, bottom, right = merge
    if top >= len(sheet.rows) or left >= len(sheet.rows[top]) or (top, left) == (bottom, right):
        return
    first = sheet.rows[top][left]
    is_counted = _is_counted(first)
    is_label = _has_letters(first)
    if is_counted and is_label:
        # 4a is a figure with a footnote among figures, and the code of an area elsewhere.
        near = sheet.rows[max(top - _NEAR, 0) : bottom + 1 + _NEAR]
        line = [row[left] for row in near] if bottom > top else sheet.rows[top]
        is_counted = any(_is_counted(cell) and not _has_letters(cell) for cell in line)
        is_label = not is_counted
    for row in sheet.rows[top : bottom + 1]:
        # What lies under a merge is not seen, so it stays only where it repeats a year.
        row[left : right + 1] = [
            first if is_label or (cell == first and not is_counted) else "" for cell in row[left : right + 1]
        ]
    sheet.rows[top][left] = first
    if is_counted:
        sheet.remarks.append(
            remarks.MERGED_FIGURE(
                sheet.place(top, left), at=sheet.cell(top, left), cell=sheet.cell(bottom, right)
            )
        )


def _apply_styles(sheet: Sheet, tab: Tab) -> None:
    scaled: dict[float, dict[Place, float]] = defaultdict(dict)
    for (row, column), style in tab.styles.items():
        if row >= len(sheet.rows) or column >= len(sheet.rows[row]):
            continue
        cell = sheet.rows[row][column]
        if isinstance(cell, str):
            if style.indent and cell.strip():
                sheet.indents[row, column] = style.indent
        elif style.number_format and isinstance(cell, datetime.date):
            if style.number_format.section_for(1).shows_only_the_year:
                sheet.rows[row][column] = float(cell.year)
        elif style.number_format and type(cell) in (int, float):
            section = style.number_format.section_for(cell)
            figure = cell / section.scale
            sheet.rows[row][column] = _with_unit(figure, section.unit) if section.unit else figure
            if section.scale != 1 and not section.unit:
                scaled[section.scale][row, column] = cell
    for scale, stored in scaled.items():
        sheet.remarks.append(remarks.SCALED_BY_FORMAT(sheet.title, cells=_named(sheet, stored), scale=scale))


def _with_unit(figure: float, unit: str) -> str:
    text = f"{figure:.15g}"
    # As text, 1.234 could be taken for a thousand and more; 1.2340 cannot.
    is_doubtful = len(text.partition(".")[2]) == 3
    return f"{text}0 {unit}" if is_doubtful else f"{text} {unit}"
