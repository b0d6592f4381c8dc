"""Read Excel 2003 XML (SpreadsheetML), which report servers often send under the name .xls."""

import datetime
import math
import re
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from catchbook._books.formats.sheet import column_letters
from catchbook._books.formats.workbook.markup import decoded, is_true, parse, whole_number
from catchbook._books.formats.workbook.number_formats import number_format
from catchbook._books.formats.workbook.raised import raised
from catchbook._books.formats.workbook.refusals import Extent, damaged
from catchbook._books.formats.workbook.tab import (
    DAY_ZERO,
    DAY_ZERO_OF_1904,
    NEVER_CALCULATED,
    PLAIN,
    Merge,
    Place,
    Style,
    Tab,
)
from catchbook._books.language.numbers import doubtful_mark, shown_decimal_mark
from catchbook._problems import InputError

_NUMBER = re.compile(r"\s*[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?\s*", re.ASCII)
_GROUPED_NUMBER = re.compile(r"\s*-?[1-9]\d{0,2}(,\d{3})+(\.\d+)?\s*", re.ASCII)
_MOST_COLUMNS = 16_384


def starts_so(opening: str) -> bool:
    root = re.match(
        r"(?:<\?.*?\?>\s*|<!--.*?-->\s*|<!DOCTYPE[^\[>]*(?:\[.*?\]\s*)?>\s*)*+<(\w+:)?Workbook\b",
        opening,
        re.DOTALL,
    )
    return bool(root) and "urn:schemas-microsoft-com:office:spreadsheet" in opening


def tabs_in(content: bytes, name: str, encoding: str | None) -> list[Tab]:
    text, remarks = decoded(content, name, encoding)
    reader = _Reader(name)
    parse(text, name, reader.start, reader.end, reader.text)
    for tab in reader.tabs:
        tab.remarks += remarks
    return reader.tabs


@dataclass
class _Cell:
    given: dict[str, str]
    kind: str = ""
    pieces: list[str] = field(default_factory=list)


class _Reader:
    """Takes the file tag by tag, and keeps only the cells that hold something."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.tabs: list[Tab] = []
        self.extent = Extent(name)
        self.path: list[str] = []
        self.styles: dict[str, Style] = {}
        self.style_id = ""
        self.day_zero = DAY_ZERO
        self.cell = _Cell({})
        self._start_tab(Tab(""))

    def _start_tab(self, tab: Tab) -> None:
        self.tab = tab
        self.rows = self.columns = range(0)
        self.table_style = self.row_style = ""
        self.column_styles: dict[int, str] = {}
        self.merged_down_to: dict[int, int] = {}
        self.doubtful_numbers: dict[Place, str] = {}
        self.has_decimal_commas = False
        self.extent.next_sheet()

    def _span(self, before: range, given: dict[str, str], further: str) -> range:
        first = whole_number(given.get("Index"), before.stop + 1, self.name) - 1
        if first < before.stop:
            raise damaged(self.name)
        return range(first, first + 1 + whole_number(given.get(further), 0, self.name))

    def start(self, tag: str, given: dict[str, str]) -> None:
        parent = self.path[-1] if self.path else ""
        self.path.append(tag)
        match parent, tag:
            case "Row", "Cell":
                self.columns = self._span(self.columns, given, "MergeAcross")
                self.cell = _Cell(given)
            case "Cell", "Data":
                self.cell.kind = given.get("Type", "String")
            case "Table", "Row":
                self.rows, self.columns = self._span(self.rows, given, "Span"), range(0)
                self.row_style = given.get("StyleID", "")
                if is_true(given.get("Hidden")):
                    self.tab.hidden_rows.append(self.rows)
            case "Table", "Column":
                self.columns = self._span(self.columns, given, "Span")
                if "StyleID" in given:
                    self.column_styles |= dict.fromkeys(self.columns[:_MOST_COLUMNS], given["StyleID"])
            case "Worksheet", "Table":
                self.table_style = given.get("StyleID", "")
            case "Workbook", "Worksheet":
                self._start_tab(
                    Tab(given.get("Name") or f"Sheet{len(self.tabs) + 1}", day_zero=self.day_zero)
                )
                self.tabs.append(self.tab)
            case "ExcelWorkbook", "Date1904":
                self.day_zero = DAY_ZERO_OF_1904
            case "Styles", "Style":
                self.style_id = given.get("ID", "")
                self.styles[self.style_id] = self.styles.get(given.get("Parent", "Default"), PLAIN)
            case "Style", "Alignment":
                indent = whole_number(given.get("Indent"), 0, self.name)
                self.styles[self.style_id] = self.styles.get(self.style_id, PLAIN)._replace(indent=indent)
            case "Style", "NumberFormat":
                own = number_format(given.get("Format", ""))
                self.styles[self.style_id] = self.styles.get(self.style_id, PLAIN)._replace(number_format=own)

    def text(self, text: str) -> None:
        if "Data" in self.path and "Comment" not in self.path:
            self.cell.pieces.append(raised(text) if "Sup" in self.path else text)
        elif self.path[-2:] == ["WorksheetOptions", "Visible"] and "Hidden" in text:
            self.tab.is_hidden = True

    def end(self, tag: str) -> None:
        self.path.pop()
        if tag == "Cell" and self.path[-1:] == ["Row"]:
            self._end_cell()
        elif tag == "Worksheet" and self.has_decimal_commas:
            # This writer puts figures as they are printed, so its 1.234 may be a thousand and more.
            self.tab.cells |= self.doubtful_numbers

    def _end_cell(self) -> None:
        row, column = place = self.rows.start, self.columns.start
        given = self.cell.given
        style_id = (
            given.get("StyleID") or self.row_style or self.column_styles.get(column) or self.table_style
        )
        style = self.styles.get(style_id or "Default", PLAIN)
        if (value := self._value(place, style)) != "":
            if self.merged_down_to.get(column, -1) >= row:
                raise InputError(
                    f"{self.name}, sheet {self.tab.name}, cell {column_letters(column)}{row + 1}: this lies"
                    " under a merged cell, so its column is unclear. Open the file in a spreadsheet program,"
                    " check it and save it as xlsx."
                )
            self.extent.reach(row + 1, column + 1)
            self.tab.cells[place] = value
            if style != PLAIN:
                self.tab.styles[place] = style
        bottom = row + whole_number(given.get("MergeDown"), 0, self.name)
        if bottom > row or len(self.columns) > 1:
            self.tab.merges.append(Merge(row, column, bottom, self.columns[-1]))
        if bottom > row:
            self.merged_down_to |= dict.fromkeys(self.columns[:_MOST_COLUMNS], bottom)

    def _value(self, place: Place, style: Style) -> Any:
        kind, text = self.cell.kind, "".join(self.cell.pieces)
        if "Formula" in self.cell.given and kind != "String" and not text.strip():
            return NEVER_CALCULATED
        if kind == "Number":
            return self._number(text, place, style)
        if kind == "Boolean":
            return is_true(text.strip())
        if kind == "DateTime":
            with suppress(ValueError):
                moment = datetime.datetime.fromisoformat(text.strip())
                return moment.date() if moment.time() == datetime.time() else moment
        return text

    def _number(self, text: str, place: Place, style: Style) -> float | str:
        """Some writers call 13,446.5 a number. It stays text, unless its format has to be applied."""
        if style.number_format and _GROUPED_NUMBER.fullmatch(text):
            return float(text.replace(",", ""))
        if not _NUMBER.fullmatch(text) or not math.isfinite(float(text)):
            self.has_decimal_commas = self.has_decimal_commas or shown_decimal_mark(text) == ","
            return text
        if text[-4:-3] == "." and doubtful_mark(text):
            self.doubtful_numbers[place] = text
        return float(text)
