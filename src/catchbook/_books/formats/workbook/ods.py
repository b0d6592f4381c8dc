"""Read an ods file in one pass over its filled cells."""

import datetime
import math
import re
import zipfile
from collections.abc import Iterator
from functools import cache
from itertools import chain, product
from typing import Any
from xml.etree.ElementTree import Element

from catchbook._books.formats import text_files
from catchbook._books.formats.workbook.markup import (
    TRUE,
    attributes,
    date_or_text,
    elements,
    indent_of,
    is_zero_length,
    number_or_text,
)
from catchbook._books.formats.workbook.raw_sheet import (
    EPOCH_1900,
    WHITE,
    RawSheet,
    Style,
    Uncalculated,
    as_superscript,
    style_of,
)
from catchbook._problems import InputError

_STYLES = ("styles", "automatic-styles")
_CODES = {
    "year": "yyyy",
    **dict.fromkeys(["month", "day", "day-of-week", "quarter", "week-of-year", "hours", "minutes"], "d"),
    **dict.fromkeys(["scientific-number", "fraction"], "0"),
    "text-content": "@",
}
_ERROR = re.compile(r"#[A-Z][A-Z/0]+[!?]?|Err:\d+")
_PER_CENT = style_of(0, "0%", "", "")
_MAX_SPACES, _MAX_COLUMNS = 100, 16_384


class _Styles:
    """A file's styles by name.

    Its number formats are XML trees, and are rewritten as Excel's format codes.
    """

    def __init__(self) -> None:
        self.named: dict[str, Element] = {}
        self.cell_style = cache(self._cell_style)
        self.properties = cache(self._properties)

    def _properties(self, style_name: str) -> dict[str, str]:
        if (style := self.named.get(style_name)) is None:
            return {}
        declared = {key: value for part in (style, *style) for key, value in attributes(part).items()}
        parent = declared.get("parent-style-name", style_name)
        return declared if parent == style_name else self.properties(parent) | declared

    def _cell_style(self, style_name: str) -> Style | None:
        properties = self.properties(style_name)
        code = ""
        if (tree := self.named.get(properties.get("data-style-name", ""))) is not None:
            for case in map(attributes, tree.iterfind("map")):
                condition = case["condition"].removeprefix("value()").replace("!=", "<>")
                code += f"[{condition}]{_format_code(self.named.get(case['apply-style-name'], tree))};"
            code += _format_code(tree) or '""'
        font_colour = "" if properties.get("use-window-font-color") in TRUE else properties.get("color", "")
        fill = properties.get("background-color", "").replace("transparent", "")
        return style_of(indent_of(properties.get("margin-left", "")), code, font_colour, fill)


def _format_code(tree: Element) -> str:
    code = ""
    for part in tree:
        if part.tag == "number":
            point = attributes(part, "embedded-text[.='.']").get("position")
            code += "0\\." + "0" * int(point) if point in ("1", "2", "3") else "0"
            code += "," * round(math.log10(float(attributes(part).get("display-factor", 1))) / 3)
        elif part.tag == "text":
            code += '"' + (part.text or "").replace('"', "") + '"'
        elif attributes(part).get("color") == WHITE:
            code += "[white]"
        else:
            code += _CODES.get(part.tag, "")
    return code + "%" * (tree.tag == "percentage-style" and "0" in code)


def read_sheets(archive: zipfile.ZipFile, name: str) -> list[RawSheet]:
    """Return the worksheets of an ods file."""
    tags = (*_STYLES, "null-date", "table-column", "table-row", "table", "spreadsheet")
    shared_styles = (
        elements(archive.open("styles.xml"), name, "styles") if "styles.xml" in archive.namelist() else ()
    )
    styles, raw_sheets, raw_sheet, epoch, filled = _Styles(), [], RawSheet(""), EPOCH_1900, 0
    rows = columns = range(0)
    column_styles: dict[int, str] = {}
    for part in chain(shared_styles, elements(archive.open("content.xml"), name, *tags)):
        attrs = attributes(part)
        properties = styles.properties(attrs.get("style-name", "")) if "style-name" in attrs else {}
        size = properties.get("row-height") or properties.get("column-width")
        is_hidden = attrs.get("visibility", "visible") != "visible" or is_zero_length(size)
        if part.tag in _STYLES:
            styles.named |= {
                style_name: element for element in part if (style_name := attributes(element).get("name"))
            }
        elif part.tag == "null-date":
            epoch = datetime.datetime.fromisoformat(attrs.get("date-value", str(EPOCH_1900))[:10])
        elif part.tag == "table-column":
            columns = range(columns.stop, columns.stop + int(attrs.get("number-columns-repeated", 1)))
            if styles.cell_style(default := attrs.get("default-cell-style-name", "")):
                column_styles |= dict.fromkeys(columns[:_MAX_COLUMNS], default)
            if is_hidden:
                raw_sheet.hidden_columns.append(columns)
        elif part.tag == "table-row":
            rows = range(rows.stop, rows.stop + int(attrs.get("number-rows-repeated", 1)))
            if is_hidden:
                raw_sheet.hidden_rows.append(rows)
            for cell_columns, value, cell_attrs in _cells(part, rows, raw_sheet, styles):
                # A few bytes can repeat a cell a million times.
                if (filled := filled + len(rows) * len(cell_columns)) > text_files.MAX_CELLS:
                    raise text_files.too_many_cells(name)
                style_name = cell_attrs.get("style-name") or attrs.get("default-cell-style-name")
                default_style = _PER_CENT if cell_attrs.get("value-type") == "percentage" else None
                for row, column in product(rows, cell_columns):
                    style = styles.cell_style(style_name or column_styles.get(column, ""))
                    raw_sheet.put(row, column, value, style or default_style)
        elif part.tag == "table":
            raw_sheet.name, raw_sheet.epoch = attrs.get("name", ""), epoch
            raw_sheet.is_hidden = properties.get("display") == "false"
            # A table named after a file only caches cells that formulas take from that file.
            if raw_sheet.name and not raw_sheet.name.startswith("'file:"):
                raw_sheets.append(raw_sheet)
            raw_sheet, rows, columns, column_styles = RawSheet(""), range(0), range(0), {}
        else:
            return raw_sheets
    raise InputError(f"{name} is a document, not a workbook. Copy its table into a spreadsheet.")


def _cells(
    row: Element, rows: range, raw_sheet: RawSheet, styles: _Styles
) -> Iterator[tuple[range, Any, dict[str, str]]]:
    """Yield the columns, the value and the attributes of each filled cell. Add merges to `raw_sheet`."""
    columns = range(0)
    for cell in row:
        attrs = attributes(cell)
        columns = range(columns.stop, columns.stop + int(attrs.get("number-columns-repeated", 1)))
        if (value := _value(cell, attrs, styles)) == "":
            merged_rows = rows[:1]
        else:
            merged_rows = rows
            yield columns, value, attrs
        if "number-rows-spanned" in attrs or "number-columns-spanned" in attrs:
            height, width = (int(attrs.get(f"number-{way}-spanned", 1)) for way in ("rows", "columns"))
            raw_sheet.merges += [
                (range(top, top + height), range(columns.start, columns.start + width)) for top in merged_rows
            ]


def _value(cell: Element, attrs: dict[str, str], styles: _Styles) -> Any:
    is_error = attrs.get("value-type") == "error"
    if "value" in attrs and "formula" not in attrs and not is_error:
        return number_or_text(attrs["value"])
    paragraphs = cell.findall("p")
    text = "\n".join(_text(paragraph, styles) for paragraph in paragraphs)
    if is_error or _ERROR.fullmatch(text):
        return text or "#ERROR"
    if "value" in attrs:
        return number_or_text(attrs["value"])
    if "date-value" in attrs:
        return date_or_text(attrs["date-value"])
    if "boolean-value" in attrs:
        return attrs["boolean-value"] in TRUE
    if "formula" in attrs and not paragraphs and "string-value" not in attrs:
        return Uncalculated(attrs["formula"])
    return attrs.get("string-value") or text or attrs.get("time-value", "")


def _text(element: Element, styles: _Styles) -> str:
    if element.tag == "s":
        return " " * min(int(attributes(element).get("c", 1)), _MAX_SPACES)
    text = {"tab": "\t", "line-break": "\n"}.get(element.tag, element.text or "")
    for child in element:
        inner = _text(child, styles)
        position = styles.properties(attributes(child).get("style-name", "")).get("text-position", "")
        text += (as_superscript(inner) if re.match(r"super|\+?0*[1-9]", position) else inner) + (
            child.tail or ""
        )
    return text
