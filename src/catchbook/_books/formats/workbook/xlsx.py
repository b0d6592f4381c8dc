"""Read an xlsx file in one pass over its filled cells.

calamine would fill the whole rectangle and knows no formats, and openpyxl takes many times as long.
"""

import posixpath
import re
import zipfile
from collections.abc import Iterator
from functools import lru_cache
from typing import Any
from xml.etree.ElementTree import Element

from catchbook._books.formats.sheet import column_number
from catchbook._books.formats.workbook.markup import (
    TRUE,
    attributes,
    date_or_text,
    elements,
    is_zero_length,
    number_or_text,
)
from catchbook._books.formats.workbook.number_formats import BUILT_IN
from catchbook._books.formats.workbook.raw_sheet import (
    EPOCH_1900,
    EPOCH_1904,
    WHITE,
    RawSheet,
    Style,
    Uncalculated,
    as_superscript,
    style_of,
)

_DIGITS = "0123456789"
_COLOURS = {
    **dict.fromkeys(["theme=0", "indexed=1", "indexed=9"], WHITE),
    **dict.fromkeys(["theme=1", "indexed=0", "indexed=8"], "#000000"),
}
_column_of = lru_cache(maxsize=20_000)(column_number)


def read_sheets(archive: zipfile.ZipFile, name: str, wanted: str | None) -> list[RawSheet]:
    """Return the worksheets of an xlsx file. A hidden one has no cells, unless it is `wanted`."""
    members = {member.lower().replace("\\", "/"): member for member in archive.namelist()}

    def read(target: str, *tags: str) -> Iterator[Element]:
        path = posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")
        return elements(archive.open(members[path.lower()]), name, *tags)

    links = {
        relationship.get("Id"): dict(relationship.attrib)
        for relationship in read("_rels/workbook.xml.rels", "Relationship")
    }
    strings = (
        [_text(string) for string in read("sharedStrings.xml", "si")]
        if "xl/sharedstrings.xml" in members
        else []
    )
    styles = _styles(next(read("styles.xml", "styleSheet"))) if "xl/styles.xml" in members else {}
    workbook = next(read("workbook.xml", "workbook"))
    epoch = EPOCH_1904 if attributes(workbook, "workbookPr").get("date1904") in TRUE else EPOCH_1900
    # Programs that cannot calculate save 0 for each formula, and ask for a calculation on opening.
    placeholders = ("", "0", "0.0") if attributes(workbook, "calcPr").get("fullCalcOnLoad") in TRUE else ("",)
    raw_sheets = []
    for sheet in map(attributes, workbook.iterfind("sheets/sheet")):
        if (link := links.get(sheet.get("id"))) and link["Type"].endswith("/worksheet"):
            raw_sheets.append(
                raw_sheet := RawSheet(sheet["name"], sheet.get("state", "visible") != "visible", epoch)
            )
            if raw_sheet.is_read(wanted):
                _read_cells(
                    raw_sheet, read(link["Target"], "col", "row", "mergeCell"), strings, styles, placeholders
                )
    return raw_sheets


def _styles(tree: Element) -> dict[str, Style | None]:
    """Return each cell style by its index, as a cell's `s` attribute writes it."""
    custom_codes = {
        int(number_format.attrib["numFmtId"]): number_format.get("formatCode", "")
        for number_format in tree.iterfind("numFmts/numFmt")
    }
    codes = BUILT_IN | custom_codes
    font_colours = {
        str(n): _colour(attributes(font, "color")) for n, font in enumerate(tree.iterfind("fonts/font"))
    }
    fills = {str(number): _fill_colour(fill) for number, fill in enumerate(tree.iterfind("fills/fill"))}
    return {
        str(number): style_of(
            int(attributes(xf, "alignment").get("indent", 0)),
            codes.get(int(xf.get("numFmtId", 0)), ""),
            font_colours.get(xf.get("fontId", "0"), ""),
            fills.get(xf.get("fillId", "0"), ""),
        )
        for number, xf in enumerate(tree.iterfind("cellXfs/xf"))
    }


def _colour(attrs: dict[str, str]) -> str:
    key = " ".join(map("=".join, sorted(attrs.items())))
    return "#" + attrs["rgb"][-6:] if attrs.keys() == {"rgb"} else _COLOURS.get(key, key)


def _fill_colour(fill: Element) -> str:
    pattern = attributes(fill, "patternFill").get("patternType", "none")
    if pattern == "solid":
        return _colour(attributes(fill, "patternFill/fgColor")) or "automatic"
    return WHITE if pattern == "none" and fill.find("gradientFill") is None else "mixed"


def _text(string: Element) -> str:
    text = string.findtext("t", "")
    for run in string.findall("r"):
        is_superscript = attributes(run, "rPr/vertAlign").get("val") == "superscript"
        text += as_superscript(run.findtext("t", "")) if is_superscript else run.findtext("t", "")
    # This is how Excel saves a carriage return, and other characters that XML cannot hold.
    return re.sub(r"_x(00[0-9A-F]{2})_", lambda code: chr(int(code[1], 16)), text) if "_x" in text else text


def _read_cells(
    raw_sheet: RawSheet,
    parts: Iterator[Element],
    strings: list[str],
    styles: dict[str, Style | None],
    placeholders: tuple[str, ...],
) -> None:
    row = -1
    for part in parts:
        is_hidden = part.get("hidden") in TRUE or is_zero_length(part.get("ht") or part.get("width"))
        if part.tag == "row":
            row, column = int(part.get("r", row + 2)) - 1, -1
            if is_hidden:
                raw_sheet.hidden_rows.append(range(row, row + 1))
            for cell in part.findall("c"):
                if place := cell.get("r"):
                    letters = place.rstrip(_DIGITS)
                    row, column = int(place[len(letters) :]) - 1, _column_of(letters)
                else:
                    column += 1
                if len(cell):
                    raw_sheet.put(
                        row, column, _value(cell, strings, placeholders), styles.get(cell.get("s", "0"))
                    )
        elif part.tag == "mergeCell":
            corners = re.findall(r"([A-Za-z]+)\$?(\d+)", part.attrib["ref"])
            (left, top), (right, bottom) = corners[0], corners[-1]
            raw_sheet.merges.append(
                (range(int(top) - 1, int(bottom)), range(_column_of(left), _column_of(right) + 1))
            )
        elif is_hidden:
            raw_sheet.hidden_columns.append(range(int(part.attrib["min"]) - 1, int(part.attrib["max"])))


def _value(cell: Element, strings: list[str], placeholders: tuple[str, ...]) -> Any:
    kind, text = cell.get("t", "n"), cell.findtext("v")
    if kind == "inlineStr" and (inline := cell.find("is")) is not None:
        return _text(inline)
    # Empty text is a real result of a text formula, but not of a numeric one.
    if (text is None or (kind == "n" and text in placeholders)) and cell.find("f") is not None:
        return Uncalculated(cell.findtext("f", ""))
    if not text:
        return ""
    if kind == "n":
        return number_or_text(text)
    if kind == "s":
        return strings[int(text)]
    if kind == "d":
        return date_or_text(text)
    return text in TRUE if kind == "b" else text
