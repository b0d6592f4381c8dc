"""Read Excel 2003 XML (SpreadsheetML), which report servers often send under the name .xls."""

import io
import re
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

from catchbook._books.formats.sheet import column_letters
from catchbook._books.formats.workbook.markup import (
    TRUE,
    attributes,
    elements,
    figure_or_text,
    is_nought,
    moment_or_text,
)
from catchbook._books.formats.workbook.refusals import damaged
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

_GROUPED = re.compile(r"\s*-?[1-9]\d{0,2}(,\d{3})+(\.\d+)?\s*")
_GROUPED_BY_A_POINT = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")
_DECIMAL_COMMA = re.compile(r"""Type=["']Number["']>\s*-?(\d+\.[\d.]+,\d+|[\d ]+,(\d\d?|\d{4,})|0,\d+)\s*<""")
_MOST_COLUMNS = 16_384


def tabs_in(text: str, name: str) -> list[Tab]:
    tabs: list[Tab] = []
    looks: dict[str, dict[str, str]] = {}
    styles: dict[str, Style | None] = {}
    day_zero = DAY_ZERO
    # A writer that puts figures as they are printed may mean a thousand and more by 1.234.
    has_decimal_commas = bool(_DECIMAL_COMMA.search(text))
    for part in elements(io.StringIO(text), name, "Date1904", "Style", "Worksheet"):
        given = attributes(part)
        if part.tag == "Date1904":
            day_zero = DAY_ZERO_OF_1904
        elif part.tag == "Style":
            own = {f"{child.tag} {key}": value for child in part for key, value in attributes(child).items()}
            look = looks[given.get("ID", "")] = looks.get(given.get("Parent", "Default"), {}) | own
            code = look.get("NumberFormat Format", "")
            styles[given.get("ID", "")] = style_of(
                int(look.get("Alignment Indent", 0)),
                # The other named formats, such as Short Date, show what is stored.
                "0%" if code == "Percent" else "" if re.fullmatch(r"[A-Z][a-z][A-Za-z /]+", code) else code,
                look.get("Font Color", ""),
                look.get("Interior Color", ""),
            )
        else:
            is_hidden = "Hidden" in part.findtext("WorksheetOptions/Visible", "")
            tabs.append(tab := Tab(given.get("Name") or f"Sheet{len(tabs) + 1}", is_hidden, day_zero))
            for table in part.findall("Table"):
                _fill(tab, table, styles, has_decimal_commas, name)
    return tabs


def _placed(
    parent: Element, tag: str, further: str, name: str
) -> Iterator[tuple[range, Element, dict[str, str]]]:
    """Each row, column or cell, with the positions that it takes and its attributes."""
    span = range(0)
    for element in parent.findall(tag):
        given = attributes(element)
        if (first := int(given.get("Index") or span.stop + 1) - 1) < span.stop:
            raise damaged(name)
        yield (span := range(first, first + 1 + int(given.get(further) or 0))), element, given


def _fill(
    tab: Tab, table: Element, styles: dict[str, Style | None], has_decimal_commas: bool, name: str
) -> None:
    of_table = attributes(table).get("StyleID", "Default")
    of_columns: dict[int, str | None] = {}
    merged_down_to: dict[int, int] = {}
    for columns, _, given in _placed(table, "Column", "Span", name):
        of_columns |= dict.fromkeys(columns[:_MOST_COLUMNS], given.get("StyleID"))
        if given.get("Hidden") in TRUE or is_nought(given.get("Width")):
            tab.hidden_columns.append(columns)
    for rows, line, of_row in _placed(table, "Row", "Span", name):
        if of_row.get("Hidden") in TRUE or is_nought(of_row.get("Height")):
            tab.hidden_rows.append(rows)
        for columns, cell, given in _placed(line, "Cell", "MergeAcross", name):
            row, column = rows.start, columns.start
            style = styles.get(
                given.get("StyleID") or of_row.get("StyleID") or of_columns.get(column) or of_table
            )
            value = _value(cell, given.get("Formula", ""), style, has_decimal_commas)
            if value != "" and merged_down_to.get(column, -1) >= row:
                raise InputError(
                    f"{name}, sheet {tab.name}, cell {column_letters(column)}{row + 1}: this lies under a"
                    " merged cell, so its column is unclear. Open the file in a spreadsheet program, check it"
                    " and save it as xlsx."
                )
            tab.put(row, column, value, style)
            if (down := int(given.get("MergeDown") or 0)) or len(columns) > 1:
                tab.merges.append((range(row, row + down + 1), columns))
                merged_down_to |= dict.fromkeys(columns[:_MOST_COLUMNS], row + down)


def _value(cell: Element, formula: str, style: Style | None, has_decimal_commas: bool) -> Any:
    data = cell.find("Data")
    kind, text = ("", "") if data is None else (attributes(data).get("Type", "String"), _text(data))
    if formula and kind != "String" and not text.strip():
        return Uncalculated(formula)
    if kind == "Number" and not (has_decimal_commas and _GROUPED_BY_A_POINT.fullmatch(text)):
        # 13,446.5 stays text, unless its format has to be applied.
        return figure_or_text(
            text.replace(",", "") if style and style.sections and _GROUPED.fullmatch(text) else text
        )
    if kind == "Boolean":
        return text.strip() in TRUE
    return moment_or_text(text) if kind == "DateTime" else text


def _text(element: Element) -> str:
    text = element.text or ""
    for child in element:
        text += _text(child) + (child.tail or "")
    return raised(text) if element.tag == "Sup" else text
