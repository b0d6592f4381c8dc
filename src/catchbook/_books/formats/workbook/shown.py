"""Turn stored tabs into the sheets that a person sees."""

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
from catchbook._books.formats.workbook.tab import Place, Style, Tab, Uncalculated, date_if_whole
from catchbook._books.language.dates import when
from catchbook._books.language.numbers import is_figure
from catchbook._problems import InputError
from catchbook._remarks import first_few, runs_of

# A longer run of empty rows or columns is cut short.
_LONGEST_GAP, _KEPT_OF_A_GAP = 20, 3
_NEAR = 50
# A sum of the sheet's own cells, as xlsx, Excel 2003 XML and ods write it.
_SUM = re.compile(r"(of:)?=?SUM\((\[\.|:\.|[-\w\[\]$:,; ])+\)", re.IGNORECASE)
_YEARS = range(1900, 2101)


def shown_sheets(tabs: list[Tab], name: str, wanted: str | None) -> list[Sheet]:
    """Hidden tabs are left out, but for the one that is `wanted`."""
    read = [
        (tab, _kept(tab.cells), _kept(set().union(*tab.cells.values())))
        for tab in tabs
        if tab.is_read(wanted)
    ]
    if sum(len(rows) * len(columns) for _, rows, columns in read) > text_files.MOST_CELLS:
        raise text_files.too_many_cells(name)
    sheets = [_sheet(tab, name, rows, columns) for tab, rows, columns in read]
    hidden = ", ".join(repr(tab.name) for tab in tabs if tab.is_hidden)
    if not sheets:
        cure = f"Set `sheet` to a hidden one: {hidden}." if hidden else "Use the file that holds the table."
        raise InputError(f"{name} shows no sheet of cells. {cure}")
    if hidden and wanted is None:
        first = next((sheet for sheet in sheets if sheet.rows), sheets[0])
        first.remarks.append(remarks.HIDDEN_SHEETS(name, names=hidden))
    return sheets


def _kept(filled: Iterable[int]) -> list[int]:
    """The rows or the columns up to the last filled one, without most of each long gap."""
    kept: list[int] = []
    for number in sorted(filled):
        gap = range(kept[-1] + 1 if kept else 0, number)
        kept += [*(gap[:_KEPT_OF_A_GAP] if gap[_LONGEST_GAP:] else gap), number]
    return kept


def _sheet(tab: Tab, name: str, rows: list[int], columns: list[int]) -> Sheet:
    grid = [
        [cells.get(column, "") for column in columns] for cells in (tab.cells.pop(row, {}) for row in rows)
    ]
    sheet = Sheet(name, tab.name, grid, remarks=tab.remarks, kept_rows=rows, kept_columns=columns)
    sheet.hidden_rows = {row for span in tab.hidden_rows for row in positions_in(rows, span)}
    sheet.hidden_columns = {column for span in tab.hidden_columns for column in positions_in(columns, span)}
    row_at, column_at = ({number: at for at, number in enumerate(kept)} for kept in (rows, columns))
    styles = {(row_at[row], column_at[column]): style for (row, column), style in tab.styles.items()}
    _empty_uncalculated(sheet)
    _empty_invisible(sheet, styles)
    _make_dates(sheet, styles, tab.day_zero)
    # Merges come before formats, as a figure with its unit after it would pass for a label.
    for down, across in tab.merges:
        if down and across and down.start in row_at and across.start in column_at:
            _apply_merge(sheet, down, across)
    _apply_styles(sheet, styles)
    return sheet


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


def _is_invisible(cell: Any, style: Style) -> bool:
    """A nought is often left unprinted, and is a nought all the same."""
    if type(cell) is float:
        return bool(cell) and (style.is_invisible or section_for(style.sections, cell).shows == "nothing")
    return style.is_invisible and isinstance(cell, str) and is_figure(cell)


def _empty_uncalculated(sheet: Sheet) -> None:
    formulas = {}
    for row, cells in enumerate(sheet.rows):
        for column, cell in enumerate(cells):
            if type(cell) is Uncalculated:
                formulas[row, column], cells[column] = cell.formula, ""
    if formulas:
        are_sums = all(map(_SUM.fullmatch, formulas.values()))
        sheet.remarks.append(
            remarks.UNCALCULATED(sheet.title, cells=_named(sheet, formulas), are_sums=are_sums)
        )


def _empty_invisible(sheet: Sheet, styles: dict[Place, Style]) -> None:
    places = [
        (row, column)
        for (row, column), style in styles.items()
        if _is_invisible(sheet.rows[row][column], style)
    ]
    for row, column in places:
        sheet.rows[row][column] = ""
    if places:
        sheet.remarks.append(remarks.INVISIBLE_FIGURES(sheet.title, cells=_named(sheet, places)))


def _make_dates(sheet: Sheet, styles: dict[Place, Style], day_zero: datetime.datetime) -> None:
    """Turn serial numbers into dates, but for years that have a date's format: 2011 is not 3 July 1905."""
    serials: dict[Place, float] = {}
    for (row, column), style in styles.items():
        cell = sheet.rows[row][column]
        if isinstance(cell, datetime.date):
            serials[row, column] = cell.toordinal() - day_zero.toordinal()
        elif type(cell) is float and (shows := section_for(style.sections, cell).shows) in (
            "date",
            "year",
            "time",
        ):
            with suppress(OverflowError):
                passed = datetime.timedelta(seconds=round(cell * 86_400))
                sheet.rows[row][column] = passed if shows == "time" else date_if_whole(day_zero + passed)
                serials[row, column] = 0 if shows == "time" else cell
    years = {place: int(days) for place, days in serials.items() if days % 1 == 0 and int(days) in _YEARS}
    # Dates that run on into the months before or after are true ones, and so is one with no year beside it.
    near = sum(_YEARS.start - 366 < days < _YEARS.stop + 366 for days in serials.values())
    if not years or near > len(years):
        return
    (row, column), first = min(years.items())
    beside = (*sheet.rows[row], *(cells[column] for cells in sheet.rows))
    if len(years) > 1 or any(type(cell) is float and abs(cell - first) <= 10 for cell in beside):
        date = str(sheet.rows[row][column])
        for (row, column), year in years.items():
            sheet.rows[row][column] = float(year)
            del styles[row, column]
        sheet.remarks.append(
            remarks.YEARS_AS_DATES(sheet.title, cells=_named(sheet, years), date=date, year=first)
        )


def _is_counted(cell: Any) -> bool:
    return is_figure(cell) and not when(cell)


def _has_letters(cell: Any) -> bool:
    return isinstance(cell, str) and any(map(str.isalpha, cell))


def _apply_merge(sheet: Sheet, down: range, across: range) -> None:
    """A merged label holds for all its cells. A merged figure must be counted once."""
    rows, columns = positions_in(sheet.kept_rows, down), positions_in(sheet.kept_columns, across)
    top, left = rows.start, columns.start
    first = sheet.rows[top][left]
    is_counted, is_label = _is_counted(first), _has_letters(first)
    above = [cells[left] for cells in sheet.rows[max(top - _NEAR, 0) : top]]
    before = above if len(down) > 1 else sheet.rows[top][max(left - _NEAR, 0) : left]
    if is_figure(first) and not is_counted and not is_label:
        # 2010 is a figure where it follows figures, and a year elsewhere.
        is_counted = any(map(_is_counted, takewhile(is_figure, reversed(before))))
    elif is_counted and is_label:
        # 4a is a figure with a footnote among figures, and the code of an area elsewhere.
        below = [cells[left] for cells in sheet.rows[top : rows.stop + _NEAR]]
        line = above + below if len(down) > 1 else sheet.rows[top]
        is_counted = any(_is_counted(cell) and not _has_letters(cell) for cell in line)
        is_label = not is_counted
    for cells in sheet.rows[top : rows.stop]:
        # What lies under a merge is not seen, so it stays only where it repeats a year.
        for column in columns:
            cells[column] = first if is_label or (cells[column] == first and not is_counted) else ""
    sheet.rows[top][left] = first
    at, last = sheet.cell(top, left), f"{column_letters(across.stop - 1)}{down.stop}"
    if is_counted and last != at:
        sheet.remarks.append(remarks.MERGED_FIGURE(sheet.place(top, left), at=at, cell=last))


def _apply_styles(sheet: Sheet, styles: dict[Place, Style]) -> None:
    scaled: dict[float, list[Place]] = defaultdict(list)
    worded: dict[str, list[Place]] = defaultdict(list)
    for (row, column), style in styles.items():
        cell = sheet.rows[row][column]
        if isinstance(cell, str) and style.indent and cell.strip():
            sheet.indents[row, column] = style.indent
        elif isinstance(cell, datetime.date) and section_for(style.sections, 1).shows == "year":
            sheet.rows[row][column] = float(cell.year)
        elif type(cell) is float:
            _, scale, words, *_ = section_for(style.sections, cell)
            sheet.rows[row][column] = figure = cell / scale
            if words == "%" or (words and is_figure(f"1 {words}")):
                sheet.rows[row][column] = _with_unit(figure, words)
            elif words:
                worded[words].append((row, column))
            if scale > 1:
                scaled[scale].append((row, column))
    for scale, places in scaled.items():
        sheet.remarks.append(remarks.SCALED_BY_FORMAT(sheet.title, cells=_named(sheet, places), scale=scale))
    for words, places in worded.items():
        if not _are_explained(sheet, words, places):
            sheet.remarks.append(
                remarks.WORDS_IN_FORMAT(sheet.title, cells=_named(sheet, places), words=words)
            )


def _with_unit(figure: float, unit: str) -> str:
    text = f"{figure:.15g}"
    # As text, 1.234 could be taken for a thousand and more; 1.2340 cannot.
    text += "0" * bool(re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text))
    return text + unit if unit == "%" else f"{text} {unit}"


def _are_explained(sheet: Sheet, words: str, places: list[Place]) -> bool:
    """Whether they are a currency's sign or follow years, or a label of the first figure has them too."""
    top, left = min(places)
    labels = " ".join(map(str, (*sheet.rows[top][:left], *(cells[left] for cells in sheet.rows[:top]))))
    are_years = all(when(sheet.rows[row][column]) for row, column in places)
    is_labelled = bool(re.search(rf"(?<!\w){re.escape(words)}(?!\w)", labels, re.IGNORECASE))
    return is_figure(f"{words} 1") or are_years or is_labelled
