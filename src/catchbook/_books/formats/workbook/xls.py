"""Read an xls file with xlrd."""

import io
import struct
from typing import Any

import xlrd

from catchbook._books.formats.workbook import values
from catchbook._books.formats.workbook.number_formats import BUILT_IN
from catchbook._books.formats.workbook.refusals import damaged, locked
from catchbook._books.formats.workbook.tab import (
    DAY_ZERO,
    DAY_ZERO_OF_1904,
    Style,
    Tab,
    Uncalculated,
    raised,
    style_of,
)
from catchbook._problems import InputError

_FAULTS = (
    xlrd.XLRDError,
    xlrd.compdoc.CompDocError,
    struct.error,
    AssertionError,
    LookupError,
    OverflowError,
    ValueError,
)
_FORMULA_RECORD = 6


def tabs_in(content: bytes, name: str) -> list[Tab]:
    if "EncryptedPackage".encode("utf-16-le") in content:
        raise locked(name)
    try:
        container = xlrd.compdoc.CompDoc(content, logfile=io.StringIO())
        _refuse_loops(container, name)
        book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
        styles = [_style(book, own) for own in book.xf_list]
        uncalculated = _uncalculated(
            container.get_named_stream("Workbook") or container.get_named_stream("Book")
        )
        return [_tab(sheet, styles, uncalculated) for sheet in book.sheets()]
    except InputError:
        raise
    except _FAULTS as fault:
        # calamine knows only the newer ciphers, and would load the older one's figures as they lie.
        if "encrypted" in str(fault):
            raise locked(name) from None
        return values.tabs_in(content, name)


def _refuse_loops(container: Any, name: str) -> None:
    """In a small damaged file, xlrd would follow a loop of sectors until the memory is spent."""
    for entry in container.dirlist:
        if entry.name.lower() in ("workbook", "book") and entry.tot_size < container.min_size_std_stream:
            sector, seen = entry.first_SID, set()
            while 0 <= sector < len(container.SSAT):
                if sector in seen:
                    raise damaged(name)
                seen.add(sector)
                sector = container.SSAT[sector]


def _uncalculated(records: bytes) -> set[tuple[int, int]]:
    """A formula with no value is saved as one that gives empty text. So it shows only if all of them do."""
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


def _style(book: Any, own: Any) -> Style | None:
    def colour(index: int) -> str:
        return "#" + bytes(rgb).hex() if (rgb := book.colour_map.get(index)) else f"automatic {index}"

    code = getattr(book.format_map.get(own.format_key), "format_str", "") or BUILT_IN.get(own.format_key, "")
    ink = colour(book.font_list[own.font_index].colour_index) if own.font_index < len(book.font_list) else ""
    fill = {0: "", 1: colour(own.background.pattern_colour_index)}.get(own.background.fill_pattern, "mixed")
    return style_of(own.alignment.indent_level, code, ink, fill)


def _tab(sheet: Any, styles: list[Style | None], uncalculated: set[tuple[int, int]]) -> Tab:
    tab = Tab(sheet.name, bool(sheet.visibility), DAY_ZERO_OF_1904 if sheet.book.datemode else DAY_ZERO)
    tab.merges = [(range(top, end), range(left, stop)) for top, end, left, stop in sheet.merged_cells]
    tab.hidden_rows = [
        range(n, n + 1)
        for n, own in sheet.rowinfo_map.items()
        if own.hidden or (own.height_mismatch and not own.height)
    ]
    tab.hidden_columns = [
        range(n, n + 1) for n, own in sheet.colinfo_map.items() if own.hidden or not own.width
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
                tab.put(row, column, value, styles[sheet.cell_xf_index(row, column)])
    for (row, column), runs in sheet.rich_text_runlist_map.items():
        text = sheet.cell_value(row, column)
        ends = [start for start, _ in runs[1:]] + [len(text)]
        for (start, font), end in reversed(list(zip(runs, ends, strict=False))):
            if font < len(sheet.book.font_list) and sheet.book.font_list[font].escapement == 1:
                tab.put(row, column, text := text[:start] + raised(text[start:end]) + text[end:])
    return tab
