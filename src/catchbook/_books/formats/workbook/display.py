"""Apply number formats, merges and colours to stored cells, to give the sheets that a person sees.

What is displayed wins, because that is what the book's author checked. Where the stored value may be the one
meant, as under a format that divides by 1,000, the sheet gets a doubt. Hidden rows and columns are only
marked here; `propose` decides whether they count.
"""

import datetime
import re
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from itertools import takewhile
from typing import Any

from catchbook._books.formats import remarks, text_files
from catchbook._books.formats.sheet import Sheet, column_letters, positions_in
from catchbook._books.formats.workbook.number_formats import section_for
from catchbook._books.formats.workbook.raw_sheet import Place, RawSheet, Style, Uncalculated, date_if_midnight
from catchbook._books.language.dates import parse_year
from catchbook._books.language.numbers import is_figure
from catchbook._problems import InputError
from catchbook._remarks import first_few, runs_of

# A longer run of empty rows or columns is cut short, so that a stray far cell costs no memory.
_MAX_GAP, _KEPT_OF_A_GAP = 20, 3
# How far from a merged cell its neighbours are looked at.
_CELLS_SEARCHED = 50
# A sum of the sheet's own cells, as xlsx, Excel 2003 XML and ods write it.
_SUM = re.compile(r"(of:)?=?SUM\((\[\.|:\.|[-\w\[\]$:,; ])+\)", re.IGNORECASE)
_YEARS = range(1900, 2101)


def displayed_sheets(raw_sheets: list[RawSheet], name: str, wanted: str | None) -> list[Sheet]:
    """Return the sheets as displayed. Hidden ones are left out, except the one named `wanted`."""
    to_read = [
        (
            raw_sheet,
            _without_long_gaps(raw_sheet.cells),
            _without_long_gaps(set().union(*raw_sheet.cells.values())),
        )
        for raw_sheet in raw_sheets
        if raw_sheet.is_read(wanted)
    ]
    if sum(len(rows) * len(columns) for _, rows, columns in to_read) > text_files.MAX_CELLS:
        raise text_files.too_many_cells(name)
    sheets = [_displayed_sheet(raw_sheet, name, rows, columns) for raw_sheet, rows, columns in to_read]
    hidden = ", ".join(repr(raw_sheet.name) for raw_sheet in raw_sheets if raw_sheet.is_hidden)
    if not sheets:
        cure = f"Set `sheet` to a hidden one: {hidden}." if hidden else "Use the file that holds the table."
        raise InputError(f"{name} shows no sheet of cells. {cure}")
    if hidden and wanted is None:
        first = next((sheet for sheet in sheets if sheet.rows), sheets[0])
        first.remarks.append(remarks.HIDDEN_SHEETS(name, names=hidden))
    return sheets


def _without_long_gaps(filled: Iterable[int]) -> list[int]:
    """Return the indices of the rows or columns up to the last filled one, without most of each long gap."""
    kept: list[int] = []
    for number in sorted(filled):
        gap = range(kept[-1] + 1 if kept else 0, number)
        kept += [*(gap[:_KEPT_OF_A_GAP] if gap[_MAX_GAP:] else gap), number]
    return kept


def _displayed_sheet(raw_sheet: RawSheet, name: str, rows: list[int], columns: list[int]) -> Sheet:
    grid = [
        [cells.get(column, "") for column in columns]
        for cells in (raw_sheet.cells.pop(row, {}) for row in rows)
    ]
    sheet = Sheet(name, raw_sheet.name, grid, remarks=raw_sheet.remarks, kept_rows=rows, kept_columns=columns)
    sheet.hidden_rows = {row for span in raw_sheet.hidden_rows for row in positions_in(rows, span)}
    sheet.hidden_columns = {
        column for span in raw_sheet.hidden_columns for column in positions_in(columns, span)
    }
    row_at, column_at = (
        {number: position for position, number in enumerate(kept)} for kept in (rows, columns)
    )
    styles = {(row_at[row], column_at[column]): style for (row, column), style in raw_sheet.styles.items()}
    _clear_uncalculated(sheet)
    _clear_invisible(sheet, styles)
    _make_dates(sheet, styles, raw_sheet.epoch)
    # Merges come before formats, as a figure with its unit after it would pass for a label.
    for down, across in raw_sheet.merges:
        if down and across and down.start in row_at and across.start in column_at:
            _apply_merge(sheet, down, across)
    _apply_styles(sheet, styles)
    return sheet


def _cell_ranges(sheet: Sheet, places: Iterable[Place]) -> str:
    """Return the addresses of these cells for a message, as in "B2:B16, D4"."""
    rows_by_column = defaultdict(list)
    for row, column in places:
        rows_by_column[column].append(row)
    runs = [
        sheet.cell(run[0], column) + (f":{sheet.cell(run[-1], column)}" if len(run) > 1 else "")
        for column, rows in sorted(rows_by_column.items())
        for run in runs_of(rows)
    ]
    return first_few(runs, 10)


def _is_invisible(cell: Any, style: Style) -> bool:
    """Return whether a figure's colour or format hides it. A 0 is often left unprinted, and still counts."""
    if type(cell) is float:
        return bool(cell) and (style.is_invisible or section_for(style.sections, cell).displays == "nothing")
    return style.is_invisible and isinstance(cell, str) and is_figure(cell)


def _clear_uncalculated(sheet: Sheet) -> None:
    formulas = {}
    for row, cells in enumerate(sheet.rows):
        for column, cell in enumerate(cells):
            if type(cell) is Uncalculated:
                formulas[row, column], cells[column] = cell.formula, ""
    if formulas:
        are_sums = all(map(_SUM.fullmatch, formulas.values()))
        sheet.remarks.append(
            remarks.UNCALCULATED(sheet.title, cells=_cell_ranges(sheet, formulas), are_sums=are_sums)
        )


def _clear_invisible(sheet: Sheet, styles: dict[Place, Style]) -> None:
    places = [
        (row, column)
        for (row, column), style in styles.items()
        if _is_invisible(sheet.rows[row][column], style)
    ]
    for row, column in places:
        sheet.rows[row][column] = ""
    if places:
        sheet.remarks.append(remarks.INVISIBLE_FIGURES(sheet.title, cells=_cell_ranges(sheet, places)))


def _make_dates(sheet: Sheet, styles: dict[Place, Style], epoch: datetime.datetime) -> None:
    """Turn serial numbers into dates, except years that have a date's format: 2011 is not 3 July 1905."""
    serials: dict[Place, float] = {}
    for (row, column), style in styles.items():
        cell = sheet.rows[row][column]
        if isinstance(cell, datetime.date):
            serials[row, column] = cell.toordinal() - epoch.toordinal()
        elif type(cell) is float and (displays := section_for(style.sections, cell).displays) in (
            "date",
            "year",
            "time",
        ):
            with suppress(OverflowError):
                elapsed = datetime.timedelta(seconds=round(cell * 86_400))
                sheet.rows[row][column] = elapsed if displays == "time" else date_if_midnight(epoch + elapsed)
                serials[row, column] = 0 if displays == "time" else cell
    years = {place: int(days) for place, days in serials.items() if days % 1 == 0 and int(days) in _YEARS}
    # They are real dates if other dates lie just outside that range, or if one stands with no year near it.
    near = sum(_YEARS.start - 366 < days < _YEARS.stop + 366 for days in serials.values())
    if not years or near > len(years):
        return
    (row, column), first = min(years.items())
    row_and_column = (*sheet.rows[row], *(cells[column] for cells in sheet.rows))
    if len(years) > 1 or any(type(cell) is float and abs(cell - first) <= 10 for cell in row_and_column):
        date = str(sheet.rows[row][column])
        for (row, column), year in years.items():
            sheet.rows[row][column] = float(year)
            del styles[row, column]
        sheet.remarks.append(
            remarks.YEARS_AS_DATES(sheet.title, cells=_cell_ranges(sheet, years), date=date, year=first)
        )


def _is_quantity(cell: Any) -> bool:
    return is_figure(cell) and not parse_year(cell)


def _has_letters(cell: Any) -> bool:
    return isinstance(cell, str) and any(map(str.isalpha, cell))


def _apply_merge(sheet: Sheet, down: range, across: range) -> None:
    """Repeat a merged label in all its cells. Keep a merged figure in the first only, so it counts once."""
    rows, columns = positions_in(sheet.kept_rows, down), positions_in(sheet.kept_columns, across)
    top, left = rows.start, columns.start
    first = sheet.rows[top][left]
    is_quantity, is_label = _is_quantity(first), _has_letters(first)
    above = [cells[left] for cells in sheet.rows[max(top - _CELLS_SEARCHED, 0) : top]]
    before = above if len(down) > 1 else sheet.rows[top][max(left - _CELLS_SEARCHED, 0) : left]
    if is_figure(first) and not is_quantity and not is_label:
        # 2010 is a figure where it follows figures, and a year elsewhere.
        is_quantity = any(map(_is_quantity, takewhile(is_figure, reversed(before))))
    elif is_quantity and is_label:
        # 4a is a figure with a footnote among figures, and the code of an area elsewhere.
        below = [cells[left] for cells in sheet.rows[top : rows.stop + _CELLS_SEARCHED]]
        line = above + below if len(down) > 1 else sheet.rows[top]
        is_quantity = any(_is_quantity(cell) and not _has_letters(cell) for cell in line)
        is_label = not is_quantity
    for cells in sheet.rows[top : rows.stop]:
        # What lies under a merge is not seen, so it stays only where it repeats a year.
        for column in columns:
            cells[column] = first if is_label or (cells[column] == first and not is_quantity) else ""
    sheet.rows[top][left] = first
    first_cell, last = sheet.cell(top, left), f"{column_letters(across.stop - 1)}{down.stop}"
    if is_quantity and last != first_cell:
        sheet.remarks.append(remarks.MERGED_FIGURE(sheet.place(top, left), at=first_cell, cell=last))


def _apply_styles(sheet: Sheet, styles: dict[Place, Style]) -> None:
    """Record indents, and apply number formats: their scale, and any unit or other words that they print."""
    scaled: dict[float, list[Place]] = defaultdict(list)
    worded: dict[str, list[Place]] = defaultdict(list)
    for (row, column), style in styles.items():
        cell = sheet.rows[row][column]
        if isinstance(cell, str) and style.indent and cell.strip():
            sheet.indents[row, column] = style.indent
        elif isinstance(cell, datetime.date) and section_for(style.sections, 1).displays == "year":
            sheet.rows[row][column] = float(cell.year)
        elif type(cell) is float:
            section = section_for(style.sections, cell)
            scale, words = section.scale, section.words
            sheet.rows[row][column] = figure = cell / scale
            if words == "%" or (words and is_figure(f"1 {words}")):
                sheet.rows[row][column] = _with_unit(figure, words)
            elif words:
                worded[words].append((row, column))
            if scale > 1:
                scaled[scale].append((row, column))
    for scale, places in scaled.items():
        sheet.remarks.append(
            remarks.SCALED_BY_FORMAT(sheet.title, cells=_cell_ranges(sheet, places), scale=scale)
        )
    for words, places in worded.items():
        if not _format_words_are_harmless(sheet, words, places):
            sheet.remarks.append(
                remarks.WORDS_IN_FORMAT(sheet.title, cells=_cell_ranges(sheet, places), words=words)
            )


def _with_unit(figure: float, unit: str) -> str:
    text = f"{figure:.15g}"
    # As text, 1.234 could be taken for 1234; 1.2340 cannot.
    text += "0" * bool(re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text))
    return text + unit if unit == "%" else f"{text} {unit}"


def _format_words_are_harmless(sheet: Sheet, words: str, places: list[Place]) -> bool:
    """Return whether a format's words are a currency, follow years, or are in the labels too."""
    top, left = min(places)
    labels = " ".join(map(str, (*sheet.rows[top][:left], *(cells[left] for cells in sheet.rows[:top]))))
    are_years = all(parse_year(sheet.rows[row][column]) for row, column in places)
    is_labelled = bool(re.search(rf"(?<!\w){re.escape(words)}(?!\w)", labels, re.IGNORECASE))
    return is_figure(f"{words} 1") or are_years or is_labelled
