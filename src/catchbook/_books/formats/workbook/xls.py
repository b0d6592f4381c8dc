"""Read an xls file with xlrd."""

import io
import struct
from typing import Any

import xlrd

from catchbook._books.formats.workbook import values
from catchbook._books.formats.workbook.errors import damaged_error, password_error
from catchbook._books.formats.workbook.number_formats import BUILT_IN
from catchbook._books.formats.workbook.raw_sheet import (
    EPOCH_1900,
    EPOCH_1904,
    RawSheet,
    Style,
    Uncalculated,
    as_superscript,
    style_of,
)
from catchbook._problems import InputError

_XLRD_ERRORS = (
    xlrd.XLRDError,
    xlrd.compdoc.CompDocError,
    struct.error,
    AssertionError,
    LookupError,
    OverflowError,
    ValueError,
)
_FORMULA_RECORD = 6


def read_sheets(content: bytes, name: str) -> list[RawSheet]:
    """Return the worksheets of an xls file. If xlrd cannot read it, return the stored values alone."""
    if "EncryptedPackage".encode("utf-16-le") in content:
        raise password_error(name)
    try:
        container = xlrd.compdoc.CompDoc(content, logfile=io.StringIO())
        _refuse_loops(container, name)
        book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
        styles = [_style(book, xf) for xf in book.xf_list]
        uncalculated = _uncalculated(
            container.get_named_stream("Workbook") or container.get_named_stream("Book")
        )
        return [_read_sheet(sheet, styles, uncalculated) for sheet in book.sheets()]
    except InputError:
        raise
    except _XLRD_ERRORS as error:
        # calamine knows only the newer ciphers, and would load the older one's figures undecrypted.
        if "encrypted" in str(error):
            raise password_error(name) from None
        return values.read_sheets(content, name)


def _refuse_loops(container: Any, name: str) -> None:
    """Refuse a small damaged file whose sectors form a loop, which xlrd would follow until memory ran out."""
    for entry in container.dirlist:
        if entry.name.lower() in ("workbook", "book") and entry.tot_size < container.min_size_std_stream:
            sector, seen = entry.first_SID, set()
            while 0 <= sector < len(container.SSAT):
                if sector in seen:
                    raise damaged_error(name)
                seen.add(sector)
                sector = container.SSAT[sector]


def _uncalculated(records: bytes) -> set[tuple[int, int]]:
    """Return the cells of formulas that were saved without values.

    Such a formula is saved like one that gives empty text, so it is recognised only if all formulas are so.
    """
    places, position = set(), 0
    while position + 18 <= len(records):
        record, length = struct.unpack_from("<HH", records, position)
        if record == _FORMULA_RECORD:
            row, column, kind, is_no_number = struct.unpack_from("<HH2xB5xH", records, position + 4)
            if (kind, is_no_number) != (3, 0xFFFF):
                return set()
            places.add((row, column))
        position += 4 + length
    return places


def _style(book: Any, xf: Any) -> Style | None:
    def colour(index: int) -> str:
        return "#" + bytes(rgb).hex() if (rgb := book.colour_map.get(index)) else f"automatic {index}"

    code = getattr(book.format_map.get(xf.format_key), "format_str", "") or BUILT_IN.get(xf.format_key, "")
    font_colour = (
        colour(book.font_list[xf.font_index].colour_index) if xf.font_index < len(book.font_list) else ""
    )
    fill = {0: "", 1: colour(xf.background.pattern_colour_index)}.get(xf.background.fill_pattern, "mixed")
    return style_of(xf.alignment.indent_level, code, font_colour, fill)


def _read_sheet(sheet: Any, styles: list[Style | None], uncalculated: set[tuple[int, int]]) -> RawSheet:
    raw_sheet = RawSheet(
        sheet.name, bool(sheet.visibility), EPOCH_1904 if sheet.book.datemode else EPOCH_1900
    )
    raw_sheet.merges = [(range(top, end), range(left, stop)) for top, end, left, stop in sheet.merged_cells]
    raw_sheet.hidden_rows = [
        range(n, n + 1)
        for n, row_info in sheet.rowinfo_map.items()
        if row_info.hidden or (row_info.height_mismatch and not row_info.height)
    ]
    raw_sheet.hidden_columns = [
        range(n, n + 1)
        for n, column_info in sheet.colinfo_map.items()
        if column_info.hidden or not column_info.width
    ]
    for row in range(sheet.nrows):
        for column, (kind, value) in enumerate(zip(sheet.row_types(row), sheet.row_values(row), strict=True)):
            if kind == xlrd.XL_CELL_ERROR:
                value = xlrd.error_text_from_code.get(value, "#ERROR")
            elif kind == xlrd.XL_CELL_BOOLEAN:
                value = bool(value)
            elif kind == xlrd.XL_CELL_TEXT and not value and (row, column) in uncalculated:
                value = Uncalculated()
            if value != "":
                raw_sheet.put(row, column, value, styles[sheet.cell_xf_index(row, column)])
    for (row, column), runs in sheet.rich_text_runlist_map.items():
        text = sheet.cell_value(row, column)
        ends = [start for start, _ in runs[1:]] + [len(text)]
        for (start, font), end in reversed(list(zip(runs, ends, strict=False))):
            if font < len(sheet.book.font_list) and sheet.book.font_list[font].escapement == 1:
                raw_sheet.put(
                    row, column, text := text[:start] + as_superscript(text[start:end]) + text[end:]
                )
    return raw_sheet
