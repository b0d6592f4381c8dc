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
    elements,
    figure_or_text,
    indent_of,
    is_nought,
    moment_or_text,
)
from catchbook._books.formats.workbook.tab import DAY_ZERO, WHITE, Style, Tab, Uncalculated, raised, style_of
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
_MOST_SPACES, _MOST_COLUMNS = 100, 16_384


class _Styles:
    """A file's styles by their names. Number formats are trees, and are rewritten as Excel's codes."""

    def __init__(self) -> None:
        self.named: dict[str, Element] = {}
        self.of_cell = cache(self._of_cell)
        self.properties = cache(self._properties)

    def _properties(self, title: str) -> dict[str, str]:
        if (style := self.named.get(title)) is None:
            return {}
        own = {key: value for part in (style, *style) for key, value in attributes(part).items()}
        parent = own.get("parent-style-name", title)
        return own if parent == title else self.properties(parent) | own

    def _of_cell(self, title: str) -> Style | None:
        given = self.properties(title)
        code = ""
        if (tree := self.named.get(given.get("data-style-name", ""))) is not None:
            for case in map(attributes, tree.iterfind("map")):
                condition = case["condition"].removeprefix("value()").replace("!=", "<>")
                code += f"[{condition}]{_code(self.named.get(case['apply-style-name'], tree))};"
            code += _code(tree) or '""'
        ink = "" if given.get("use-window-font-color") in TRUE else given.get("color", "")
        fill = given.get("background-color", "").replace("transparent", "")
        return style_of(indent_of(given.get("margin-left", "")), code, ink, fill)


def _code(tree: Element) -> str:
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


def tabs_in(archive: zipfile.ZipFile, name: str) -> list[Tab]:
    tags = (*_STYLES, "null-date", "table-column", "table-row", "table", "spreadsheet")
    common = (
        elements(archive.open("styles.xml"), name, "styles") if "styles.xml" in archive.namelist() else ()
    )
    styles, tabs, tab, day_zero, filled = _Styles(), [], Tab(""), DAY_ZERO, 0
    rows = columns = range(0)
    column_styles: dict[int, str] = {}
    for part in chain(common, elements(archive.open("content.xml"), name, *tags)):
        given = attributes(part)
        look = styles.properties(given.get("style-name", "")) if "style-name" in given else {}
        size = look.get("row-height") or look.get("column-width")
        is_hidden = given.get("visibility", "visible") != "visible" or is_nought(size)
        if part.tag in _STYLES:
            styles.named |= {title: own for own in part if (title := attributes(own).get("name"))}
        elif part.tag == "null-date":
            day_zero = datetime.datetime.fromisoformat(given.get("date-value", str(DAY_ZERO))[:10])
        elif part.tag == "table-column":
            columns = range(columns.stop, columns.stop + int(given.get("number-columns-repeated", 1)))
            if styles.of_cell(default := given.get("default-cell-style-name", "")):
                column_styles |= dict.fromkeys(columns[:_MOST_COLUMNS], default)
            if is_hidden:
                tab.hidden_columns.append(columns)
        elif part.tag == "table-row":
            rows = range(rows.stop, rows.stop + int(given.get("number-rows-repeated", 1)))
            if is_hidden:
                tab.hidden_rows.append(rows)
            for across, value, of_cell in _cells(part, rows, tab, styles):
                # A few bytes can repeat a cell a million times.
                if (filled := filled + len(rows) * len(across)) > text_files.MOST_CELLS:
                    raise text_files.too_many_cells(name)
                title = of_cell.get("style-name") or given.get("default-cell-style-name")
                unstyled = _PER_CENT if of_cell.get("value-type") == "percentage" else None
                for row, column in product(rows, across):
                    style = styles.of_cell(title or column_styles.get(column, ""))
                    tab.put(row, column, value, style or unstyled)
        elif part.tag == "table":
            tab.name, tab.day_zero = given.get("name", ""), day_zero
            tab.is_hidden = look.get("display") == "false"
            # The others are copies of cells that formulas take from other files.
            if tab.name and not tab.name.startswith("'file:"):
                tabs.append(tab)
            tab, rows, columns, column_styles = Tab(""), range(0), range(0), {}
        else:
            return tabs
    raise InputError(f"{name} is a document, not a workbook. Copy its table into a spreadsheet.")


def _cells(
    row: Element, rows: range, tab: Tab, styles: _Styles
) -> Iterator[tuple[range, Any, dict[str, str]]]:
    """The columns, the value and the attributes of each filled cell. Merges go to `tab`."""
    columns = range(0)
    for cell in row:
        given = attributes(cell)
        columns = range(columns.stop, columns.stop + int(given.get("number-columns-repeated", 1)))
        if (value := _value(cell, given, styles)) == "":
            down = rows[:1]
        else:
            down = rows
            yield columns, value, given
        if "number-rows-spanned" in given or "number-columns-spanned" in given:
            height, width = (int(given.get(f"number-{way}-spanned", 1)) for way in ("rows", "columns"))
            tab.merges += [
                (range(top, top + height), range(columns.start, columns.start + width)) for top in down
            ]


def _value(cell: Element, given: dict[str, str], styles: _Styles) -> Any:
    is_error = given.get("value-type") == "error"
    if "value" in given and "formula" not in given and not is_error:
        return figure_or_text(given["value"])
    paragraphs = cell.findall("p")
    text = "\n".join(_text(paragraph, styles) for paragraph in paragraphs)
    if is_error or _ERROR.fullmatch(text):
        return text or "#ERROR"
    if "value" in given:
        return figure_or_text(given["value"])
    if "date-value" in given:
        return moment_or_text(given["date-value"])
    if "boolean-value" in given:
        return given["boolean-value"] in TRUE
    if "formula" in given and not paragraphs and "string-value" not in given:
        return Uncalculated(given["formula"])
    return given.get("string-value") or text or given.get("time-value", "")


def _text(element: Element, styles: _Styles) -> str:
    if element.tag == "s":
        return " " * min(int(attributes(element).get("c", 1)), _MOST_SPACES)
    text = {"tab": "\t", "line-break": "\n"}.get(element.tag, element.text or "")
    for child in element:
        inner = _text(child, styles)
        position = styles.properties(attributes(child).get("style-name", "")).get("text-position", "")
        text += (raised(inner) if re.match(r"super|\+?0*[1-9]", position) else inner) + (child.tail or "")
    return text
