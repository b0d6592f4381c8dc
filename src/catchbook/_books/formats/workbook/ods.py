"""Read from an ods file what calamine leaves out: formats, merges, errors and raised marks.

A row's cells are looked at only if a search of its bytes shows cause, which keeps a plain file fast.
"""

import datetime
import re
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from itertools import product
from typing import NamedTuple
from xml.etree.ElementTree import Element

from catchbook._books.formats.workbook.markup import ATTRIBUTES, attributes_of, tree_of, whole_number
from catchbook._books.formats.workbook.ods_styles import Styles, styles_in
from catchbook._books.formats.workbook.raised import raised
from catchbook._books.formats.workbook.refusals import Extent, damaged
from catchbook._books.formats.workbook.tab import DAY_ZERO, NEVER_CALCULATED, Merge, Tab
from catchbook._problems import InputError

# The prefixes are those of the standard, which every writer keeps and calamine needs.
_PART = re.compile(rb"<table:table(|-row|-column)(?=[\s/>])(%s)/?>" % ATTRIBUTES)
_CELL = re.compile(rb"<table:((?:covered-)?table-cell)(%s)(?:/>|>(.*?)</table:\1>)" % ATTRIBUTES, re.DOTALL)
_REPEATS = re.compile(rb"""number-columns-repeated=["'](\d{1,18})""")
_STYLE_GROUP = re.compile(rb"<office:((?:automatic-)?styles)(?:\s[^>]*)?(?<!/)>.*?</office:\1>", re.DOTALL)
_NULL_DATE = re.compile(rb"<table:null-date\s[^>]*>")
_ERROR = re.compile(r"#[A-Z][A-Z/0]+[!?]?|Err:\d+")
_VALUES = (
    "office:value",
    "office:date-value",
    "office:time-value",
    "office:boolean-value",
    "office:string-value",
)
_MOST_SPACES = 32_767


class _Part(NamedTuple):
    """The tag of a table, a column or a row, and the bytes up to the next of those."""

    kind: bytes
    given: dict[str, str]
    body: bytes


class _Columns(NamedTuple):
    span: range
    style: str


def formats_in(archive: zipfile.ZipFile, name: str) -> list[Tab]:
    """The tabs without their values."""
    xml = archive.read("content.xml")
    head = xml[: max(xml.find(b"<office:body"), 0)]
    if b"<office:spreadsheet" not in xml:
        raise InputError(f"{name} is a document, not a workbook. Copy its table into a spreadsheet.")
    if any(int(count) > _MOST_SPACES for count in re.findall(rb"""text:c=["'](\d{1,18})""", xml)):
        raise damaged(name)
    common = archive.read("styles.xml") if "styles.xml" in archive.namelist() else b""
    styles = styles_in([tree_of(group[0], name) for group in _STYLE_GROUP.finditer(common + head)])
    signs = [b"-spanned", b"table:formula", b'"error"']
    signs += [b'style-name="%s"' % title.encode() for title in (*styles.of_cells, *styles.raised)]
    signs = [sign for sign in signs if sign in xml]
    day_zero = _day_zero(xml)

    tabs: list[Tab] = []
    extent, tab, row = Extent(name), Tab(""), 0
    columns: list[_Columns] = []
    for part in _parts(xml):
        if part.kind == b"":
            tabs.append(tab := Tab(part.given.get("table:name", ""), day_zero=day_zero))
            row, columns = 0, []
            extent.next_sheet()
        elif part.kind == b"-column":
            span = _span(columns[-1].span.stop if columns else 0, part.given, "columns-repeated", name)
            columns.append(_Columns(span, part.given.get("table:default-cell-style-name", "")))
        else:
            rows = _span(row, part.given, "rows-repeated", name)
            row = rows.stop
            if part.given.get("table:visibility", "visible") != "visible":
                tab.hidden_rows.append(rows)
            if width := _filled_width(part.body):
                # A few bytes can repeat a cell a million times.
                extent.reach(rows.stop, width)
            defaults = [own for own in columns if own.style in styles.of_cells]
            if (style := part.given.get("table:default-cell-style-name", "")) in styles.of_cells:
                defaults.insert(0, _Columns(range(width), style))
            if (width and defaults) or any(sign in part.body for sign in signs):
                _read_row(tab, rows, part.body, defaults, styles, name)
    return tabs


def _parts(xml: bytes) -> Iterator[_Part]:
    tags = _PART.finditer(xml)
    tag = next(tags, None)
    while tag:
        following = next(tags, None)
        yield _Part(tag[1], attributes_of(tag[2]), xml[tag.end() : following.start() if following else None])
        tag = following


def _span(start: int, given: dict[str, str], count: str, name: str) -> range:
    return range(start, start + max(whole_number(given.get(f"table:number-{count}"), 1, name), 1))


def _day_zero(xml: bytes) -> datetime.date:
    if found := _NULL_DATE.search(xml):
        with suppress(ValueError):
            return datetime.date.fromisoformat(attributes_of(found[0]).get("table:date-value", "")[:10])
    return DAY_ZERO


def _filled_width(row: bytes) -> int:
    last = max(row.rfind(sign) for sign in (b"office:value", b"-value=", b"table:formula", b"<text:p"))
    if last < 0:
        return 0
    end = row.find(b"<", last + 1)
    used = row[:end] if end > 0 else row
    cells = used.count(b"<table:table-cell") + used.count(b"<table:covered-table-cell")
    return cells + sum(max(int(count) - 1, 0) for count in _REPEATS.findall(used))


def _read_row(
    tab: Tab, rows: range, body: bytes, defaults: list[_Columns], styles: Styles, name: str
) -> None:
    columns = range(0)
    for _, tag, inside in _CELL.findall(body):
        given = attributes_of(tag)
        columns = _span(columns.stop, given, "columns-repeated", name)
        is_filled = b"<text:p" in inside or "table:formula" in given or any(key in given for key in _VALUES)
        down, across = _span(rows[0], given, "rows-spanned", name), _span(0, given, "columns-spanned", name)
        if len(down) > 1 or len(across) > 1:
            # Merges within one row may be saved as a repeated row.
            tops = rows if is_filled else rows[:1]
            tab.merges += [
                Merge(top, columns[0], top + len(down) - 1, columns[0] + across[-1]) for top in tops
            ]
        if not is_filled:
            continue
        text = _true_text(given, inside, styles.raised, name)
        for row, column in product(rows, columns):
            title = given.get("table:style-name") or next(
                (own.style for own in defaults if column in own.span), ""
            )
            if title in styles.of_cells:
                tab.styles[row, column] = styles.of_cells[title]
            if text is not None:
                tab.cells[row, column] = text


def _true_text(given: dict[str, str], inside: bytes, raised_styles: set[str], name: str) -> str | None:
    """None where calamine reads the cell rightly."""
    is_formula = "table:formula" in given
    has_value = any(key in given for key in _VALUES)
    if is_formula and not has_value and b"<text:p" not in inside:
        return NEVER_CALCULATED
    is_error = "error" in (given.get("calcext:value-type"), given.get("office:value-type"))
    may_be_error = is_formula and (b">#" in inside or b">Err:" in inside)
    has_raised = any(b'"%s"' % title.encode() in inside for title in raised_styles)
    if not (is_error or may_be_error or has_raised):
        return None
    paragraphs = tree_of(b"<cell>%s</cell>" % inside, name).iterfind("p")
    text = "\n".join(_text_of(paragraph, raised_styles, name) for paragraph in paragraphs)
    if is_error or _ERROR.fullmatch(text):
        return text or "#ERROR"
    return text if has_raised and "office:value" not in given else None


def _text_of(element: Element, raised_styles: set[str], name: str) -> str:
    if element.tag == "s":
        return " " * whole_number(element.get("c"), 1, name)
    if element.tag in ("tab", "line-break"):
        return "\n" if element.tag == "line-break" else "\t"
    inner = "".join(_text_of(child, raised_styles, name) + (child.tail or "") for child in element)
    text = (element.text or "") + inner
    return raised(text) if element.get("style-name") in raised_styles else text
