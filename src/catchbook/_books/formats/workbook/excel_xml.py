"""Read Excel 2003 XML (SpreadsheetML), which report servers often send under the name .xls."""

import io
import re
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

from catchbook._books.formats.sheet import column_letters
from catchbook._books.formats.workbook.errors import damaged_error
from catchbook._books.formats.workbook.markup import (
    TRUE,
    attributes,
    date_or_text,
    elements,
    is_zero_length,
    number_or_text,
)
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

_GROUPED = re.compile(r"\s*-?[1-9]\d{0,2}(,\d{3})+(\.\d+)?\s*")
_GROUPED_BY_A_POINT = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")
_DECIMAL_COMMA = re.compile(r"""Type=["']Number["']>\s*-?(\d+\.[\d.]+,\d+|[\d ]+,(\d\d?|\d{4,})|0,\d+)\s*<""")
_MAX_COLUMNS = 16_384


def read_sheets(text: str, name: str) -> list[RawSheet]:
    """Return the worksheets of an Excel 2003 XML file."""
    raw_sheets: list[RawSheet] = []
    properties_by_id: dict[str, dict[str, str]] = {}
    styles: dict[str, Style | None] = {}
    epoch = EPOCH_1900
    # Some programs store figures as printed. If the file has decimal commas, 1.234 may mean 1234.
    has_decimal_commas = bool(_DECIMAL_COMMA.search(text))
    for element in elements(io.StringIO(text), name, "Date1904", "Style", "Worksheet"):
        attrs = attributes(element)
        if element.tag == "Date1904":
            epoch = EPOCH_1904
        elif element.tag == "Style":
            declared = {
                f"{child.tag} {key}": value for child in element for key, value in attributes(child).items()
            }
            properties = properties_by_id[attrs.get("ID", "")] = (
                properties_by_id.get(attrs.get("Parent", "Default"), {}) | declared
            )
            code = properties.get("NumberFormat Format", "")
            styles[attrs.get("ID", "")] = style_of(
                int(properties.get("Alignment Indent", 0)),
                # The other named formats, such as Short Date, show what is stored.
                "0%" if code == "Percent" else "" if re.fullmatch(r"[A-Z][a-z][A-Za-z /]+", code) else code,
                properties.get("Font Color", ""),
                properties.get("Interior Color", ""),
            )
        else:
            is_hidden = "Hidden" in element.findtext("WorksheetOptions/Visible", "")
            raw_sheets.append(
                raw_sheet := RawSheet(attrs.get("Name") or f"Sheet{len(raw_sheets) + 1}", is_hidden, epoch)
            )
            for table in element.findall("Table"):
                _read_table(raw_sheet, table, styles, has_decimal_commas, name)
    return raw_sheets


def _with_positions(
    parent: Element, tag: str, span_attribute: str, name: str
) -> Iterator[tuple[range, Element, dict[str, str]]]:
    """Yield each row, column or cell with the positions that it covers, and its attributes."""
    span = range(0)
    for element in parent.findall(tag):
        attrs = attributes(element)
        if (first := int(attrs.get("Index") or span.stop + 1) - 1) < span.stop:
            raise damaged_error(name)
        yield (span := range(first, first + 1 + int(attrs.get(span_attribute) or 0))), element, attrs


def _read_table(
    raw_sheet: RawSheet, table: Element, styles: dict[str, Style | None], has_decimal_commas: bool, name: str
) -> None:
    table_style = attributes(table).get("StyleID", "Default")
    column_styles: dict[int, str | None] = {}
    merged_down_to: dict[int, int] = {}
    for columns, _, attrs in _with_positions(table, "Column", "Span", name):
        column_styles |= dict.fromkeys(columns[:_MAX_COLUMNS], attrs.get("StyleID"))
        if attrs.get("Hidden") in TRUE or is_zero_length(attrs.get("Width")):
            raw_sheet.hidden_columns.append(columns)
    for rows, row_element, row_attrs in _with_positions(table, "Row", "Span", name):
        if row_attrs.get("Hidden") in TRUE or is_zero_length(row_attrs.get("Height")):
            raw_sheet.hidden_rows.append(rows)
        for columns, cell, attrs in _with_positions(row_element, "Cell", "MergeAcross", name):
            row, column = rows.start, columns.start
            style = styles.get(
                attrs.get("StyleID") or row_attrs.get("StyleID") or column_styles.get(column) or table_style
            )
            value = _value(cell, attrs.get("Formula", ""), style, has_decimal_commas)
            if value != "" and merged_down_to.get(column, -1) >= row:
                raise InputError(
                    f"{name}, sheet {raw_sheet.name}, cell {column_letters(column)}{row + 1}: this lies"
                    " under a merged cell, so its column is unclear. Open the file in a spreadsheet program,"
                    " check it and save it as xlsx."
                )
            raw_sheet.put(row, column, value, style)
            if (down := int(attrs.get("MergeDown") or 0)) or len(columns) > 1:
                raw_sheet.merges.append((range(row, row + down + 1), columns))
                merged_down_to |= dict.fromkeys(columns[:_MAX_COLUMNS], row + down)


def _value(cell: Element, formula: str, style: Style | None, has_decimal_commas: bool) -> Any:
    data = cell.find("Data")
    kind, text = ("", "") if data is None else (attributes(data).get("Type", "String"), _text(data))
    if formula and kind != "String" and not text.strip():
        return Uncalculated(formula)
    if kind == "Number" and not (has_decimal_commas and _GROUPED_BY_A_POINT.fullmatch(text)):
        # 13,446.5 stays text, unless its format has to be applied.
        return number_or_text(
            text.replace(",", "") if style and style.sections and _GROUPED.fullmatch(text) else text
        )
    if kind == "Boolean":
        return text.strip() in TRUE
    return date_or_text(text) if kind == "DateTime" else text


def _text(element: Element) -> str:
    text = element.text or ""
    for child in element:
        text += _text(child) + (child.tail or "")
    return as_superscript(text) if element.tag == "Sup" else text
