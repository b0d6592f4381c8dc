"""Read an xls file: its formats with xlrd, its values with calamine."""

import io
import struct
from typing import Any

from catchbook._books.formats.workbook.number_formats import number_format
from catchbook._books.formats.workbook.raised import raised
from catchbook._books.formats.workbook.refusals import Extent, damaged, locked
from catchbook._books.formats.workbook.tab import DAY_ZERO_OF_1904, NEVER_CALCULATED, PLAIN, Place, Style, Tab
from catchbook._books.formats.workbook.values import with_values
from catchbook._problems import InputError

# xlrd's kinds of cell. A blank one has a format and no value.
_EMPTY, _TEXT, _ERROR, _BLANK = 0, 1, 5, 6
_FORMULA_RECORD = 6


def tabs_in(content: bytes, name: str, wanted: str | None) -> list[Tab]:
    if "EncryptedPackage".encode("utf-16-le") in content:
        raise locked(name)
    return with_values(_formats_in(content, name), content, name, wanted)


def _formats_in(content: bytes, name: str) -> list[Tab]:
    """A sheet whose formats cannot be read is left out."""
    import xlrd

    faults = (
        xlrd.XLRDError,
        xlrd.compdoc.CompDocError,
        struct.error,
        AssertionError,
        LookupError,
        OverflowError,
        ValueError,
    )
    try:
        container = xlrd.compdoc.CompDoc(content, logfile=io.StringIO())
        _refuse_loops(container, name)
        book = xlrd.open_workbook(
            file_contents=content,
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
            logfile=io.StringIO(),
        )
        records = container.get_named_stream("Workbook") or container.get_named_stream("Book")
    except InputError:
        raise
    except faults as fault:
        # calamine knows only the newer ciphers, and would load the older one's figures as they lie.
        if "encrypted" in str(fault):
            raise locked(name) from None
        return []
    tabs, extent = [], Extent(name)
    for title in book.sheet_names():
        try:
            sheet = book.sheet_by_name(title)
        except faults:
            continue
        # Hidden sheets count too, as calamine loads them all on opening.
        extent.next_sheet()
        for row in range(sheet.nrows):
            if width := len(bytes(sheet.row_types(row)).rstrip(bytes([_EMPTY, _BLANK]))):
                extent.reach(row + 1, width)
        tabs.append(_tab(book, sheet, records))
        book.unload_sheet(title)
    return tabs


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


def _tab(book: Any, sheet: Any, records: bytes) -> Tab:
    from xlrd import error_text_from_code

    tab = Tab(sheet.name, styles=_styled_cells(book, sheet), cells=_raised_texts(book, sheet))
    if book.datemode:
        tab.day_zero = DAY_ZERO_OF_1904
    tab.hidden_rows = [range(row, row + 1) for row, own in sheet.rowinfo_map.items() if own.hidden]
    for place in _cells_of_kind(sheet, _ERROR):
        tab.cells[place] = error_text_from_code.get(sheet.cell_value(*place), "#ERROR")
    if empty := {place for place in _cells_of_kind(sheet, _TEXT) if not sheet.cell_value(*place)}:
        tab.cells |= dict.fromkeys(empty & _uncalculated(records), NEVER_CALCULATED)
    return tab


def _cells_of_kind(sheet: Any, wanted: int) -> list[Place]:
    return [
        (row, column)
        for row in range(sheet.nrows)
        if wanted in (kinds := bytes(sheet.row_types(row)))
        for column, kind in enumerate(kinds)
        if kind == wanted
    ]


def _uncalculated(records: bytes) -> set[Place]:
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


def _styled_cells(book: Any, sheet: Any) -> dict[Place, Style]:
    codes = {key: own.format_str or "" for key, own in book.format_map.items()}
    every = (
        Style(own.alignment.indent_level, number_format(codes.get(own.format_key, "")))
        for own in book.xf_list
    )
    styles = {number: style for number, style in enumerate(every) if style != PLAIN}
    if not styles:
        return {}
    return {
        (row, column): style
        for row in range(sheet.nrows)
        for column, kind in enumerate(sheet.row_types(row))
        if kind not in (_EMPTY, _BLANK) and (style := styles.get(sheet.cell_xf_index(row, column)))
    }


def _raised_texts(book: Any, sheet: Any) -> dict[Place, str]:
    raised_fonts = {number for number, font in enumerate(book.font_list) if font.escapement == 1}
    cells = {}
    for place, runs in sheet.rich_text_runlist_map.items():
        text = sheet.cell_value(*place)
        ends = [start for start, _ in runs[1:]] + [len(text)]
        for (start, font), end in reversed(list(zip(runs, ends, strict=False))):
            if font in raised_fonts:
                text = cells[place] = text[:start] + raised(text[start:end]) + text[end:]
    return cells
