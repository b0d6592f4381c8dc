"""Read an ods file's styles. Its number formats are trees, which are rewritten here as Excel's codes."""

import math
import re
from typing import NamedTuple
from xml.etree.ElementTree import Element

from catchbook._books.formats.workbook.markup import attribute_at, indent_of
from catchbook._books.formats.workbook.number_formats import number_format
from catchbook._books.formats.workbook.tab import PLAIN, Style

_CODES = {
    "year": "yyyy",
    **dict.fromkeys(["month", "day", "day-of-week", "quarter", "week-of-year", "hours", "minutes"], "d"),
    **dict.fromkeys(["scientific-number", "fraction"], "0"),
    "text-content": "@",
}
_NUMBER_STYLES = ("number-style", "currency-style", "date-style", "text-style")


class Styles(NamedTuple):
    """By name: the styles of cells that are not plain, and those of text that is raised."""

    of_cells: dict[str, Style]
    raised: set[str]


def styles_in(groups: list[Element]) -> Styles:
    elements = [element for group in groups for element in group]
    formats = {own.get("name", ""): own for own in elements if own.tag in _NUMBER_STYLES}
    of_cells = {own.get("name", ""): own for own in elements if own.get("family") == "table-cell"}
    styles = {}
    for title in filter(None, of_cells):
        indent = indent_of(_inherited(of_cells, title, "paragraph-properties", "margin-left"))
        own = formats.get(_inherited(of_cells, title, ".", "data-style-name"))
        style = Style(indent, None if own is None else number_format(_code(own, formats)))
        if style != PLAIN:
            styles[title] = style
    raised = {
        own.get("name", "")
        for own in elements
        if own.get("family") == "text"
        and re.match(r"super|\+?0*[1-9]", attribute_at(own, "text-properties", "text-position"))
    }
    return Styles(styles, raised)


def _inherited(styles: dict[str, Element], title: str, path: str, attribute: str) -> str:
    seen = set()
    while title and title in styles and title not in seen:
        if value := attribute_at(styles[title], path, attribute):
            return value
        seen.add(title)
        title = styles[title].get("parent-style-name", "")
    return ""


def _code(style: Element, formats: dict[str, Element]) -> str:
    cases = [
        f"[{case.get('condition', '').removeprefix('value()').replace('!=', '<>')}]{_section(formats[title])}"
        for case in style.iterfind("map")
        if (title := case.get("apply-style-name", "")) in formats
    ]
    return ";".join([*cases, _section(style)])


def _section(style: Element) -> str:
    code = ""
    for part in style:
        if part.tag == "number":
            factor = re.match(r"[1-9]\d*", part.get("display-factor", ""))
            commas = "," * round(math.log10(int(factor[0][:30])) / 3) if factor else ""
            point = part.find("embedded-text")
            if point is not None and point.text == "." and point.get("position") in ("1", "2", "3"):
                code += "0\\." + "0" * int(point.attrib["position"]) + commas
            else:
                code += "0" + commas
        elif part.tag in ("text", "currency-symbol"):
            code += '"' + "".join(part.itertext()).replace('"', "") + '"'
        else:
            code += _CODES.get(part.tag, "")
    return code
