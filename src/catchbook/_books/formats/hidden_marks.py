"""Spell out, in a workbook, what calamine would lose without a word.

It reads 12 with a raised footnote 1 as 121, and an error or a formula that was never worked out as empty.
"""

import io
import re
import struct
import zipfile
from typing import Any

NEVER_CALCULATED = "#NEVER_CALCULATED"

_RAISED = str.maketrans("0123456789۰۱۲۳۴۵۶۷۸۹٠١٢٣٤٥٦٧٨٩", "⁰¹²³⁴⁵⁶⁷⁸⁹" * 3)
_XLSX_RAISED = re.compile(rb'(<vertAlign val="superscript" ?/>(?:<[^t>][^>]*>)*<t\b[^>]*>)([^<]+)')
_XLSX_ERROR = re.compile(rb'(<c [^>]*)t="e"')
_FORMULA = rb'<c (r="\w+")(?: s="\d+"| t="n")*><f\b[^>]*(?:/>|>[^<]*</f>)'
_ODS_RAISED_STYLE = re.compile(
    rb'<style:style style:name="([^"]+)"[^>]*><style:text-properties [^>]*text-position="(?:super|[1-9])'
)
_ODS_ERROR = re.compile(rb'office:string-value=""([^>]*)calcext:value-type="error"')


def _raised_digits(text: str) -> str:
    return "".join(filter(str.isdecimal, text)).translate(_RAISED)


def _raised(found: re.Match[bytes]) -> bytes:
    digits = _raised_digits(re.sub(r"&#\w+;", "", found[2].decode(errors="replace")))
    return found[1] + digits.encode() if digits else found[0]


def _xlsx_part(xml: bytes, zero_is_a_placeholder: bool) -> bytes:
    if b"superscript" in xml:
        xml = _XLSX_RAISED.sub(_raised, xml)
    if b't="e"' in xml:
        xml = _XLSX_ERROR.sub(rb'\1t="str"', xml)
    if b"<f" in xml:
        no_value = rb"(?:<v ?/>|<v></v>%s)?</c>" % (b"|<v>0</v>" * zero_is_a_placeholder)
        xml = re.sub(_FORMULA + no_value, rb'<c \1 t="str"><v>%s</v></c>' % NEVER_CALCULATED.encode(), xml)
    return xml


def _ods_part(xml: bytes) -> bytes:
    for style in _ODS_RAISED_STYLE.findall(xml):
        xml = re.sub(rb'(<text:span text:style-name="%s">)([^<]+)' % re.escape(style), _raised, xml)
    return _ODS_ERROR.sub(rb"\1", xml)


def with_marks_spelled_out(content: bytes) -> bytes:
    """An xlsx or ods file, with such cells rewritten as plain text."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        names = archive.namelist()
        # Programs that cannot calculate save 0 for each formula, and ask for a calculation on opening.
        asks = "xl/workbook.xml" in names and b'fullCalcOnLoad="1"' in archive.read("xl/workbook.xml")
        changed = {}
        for name in names:
            if re.fullmatch(r"xl/(worksheets/[^/]+|sharedStrings)\.xml|content\.xml", name):
                xml = archive.read(name)
                mended = _ods_part(xml) if name == "content.xml" else _xlsx_part(xml, asks)
                if mended != xml:
                    changed[name] = mended
        if not changed:
            return content
        with zipfile.ZipFile(copy := io.BytesIO(), "w") as mended_archive:
            for name in dict.fromkeys(names):
                mended_archive.writestr(name, changed.get(name) or archive.read(name))
    return copy.getvalue()


def marked_cells_of_xls(content: bytes, titles: list[str]) -> dict[str, dict[tuple[int, int], str]]:
    """The text of such cells in these sheets of an xls file. One whose formats cannot be read is left out."""
    import xlrd

    faults = (
        xlrd.XLRDError,
        xlrd.compdoc.CompDocError,
        struct.error,
        AssertionError,
        LookupError,
        ValueError,
    )
    try:
        book = xlrd.open_workbook(
            file_contents=content,
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
            logfile=io.StringIO(),
        )
    except faults:
        return {}
    found = {}
    for title in titles:
        try:
            sheet = book.sheet_by_name(title)
        except faults:
            continue
        found[title] = _marked_cells(book, sheet)
        book.unload_sheet(title)
    return found


def _marked_cells(book: Any, sheet: Any) -> dict[tuple[int, int], str]:
    import xlrd

    cells = {
        (row, column): xlrd.error_text_from_code.get(sheet.cell_value(row, column), "#ERROR")
        for row in range(sheet.nrows)
        for column, kind in enumerate(sheet.row_types(row))
        if kind == xlrd.XL_CELL_ERROR
    }
    raised_fonts = {number for number, font in enumerate(book.font_list) if font.escapement == 1}
    for place, runs in sheet.rich_text_runlist_map.items():
        text = sheet.cell_value(*place)
        ends = [start for start, _ in runs[1:]] + [len(text)]
        for (start, font), end in reversed(list(zip(runs, ends, strict=True))):
            if font in raised_fonts and (digits := _raised_digits(text[start:end])):
                text = cells[place] = text[:start] + digits + text[end:]
    return cells
