"""Read the tables of a web page, which offices often send under the name .xls. Every cell is text."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from catchbook._books.formats.workbook.html_tables import Cell, Line, Table, page_of
from catchbook._books.formats.workbook.markup import decoded
from catchbook._books.formats.workbook.refusals import Extent
from catchbook._books.formats.workbook.tab import Merge, Style, Tab
from catchbook._problems import InputError

_PAGE = re.compile(r"<(!doctype\s+html|html|head|body|meta|style|table|div)[\s>]", re.IGNORECASE)
_NOTE = re.compile(r"[*†‡⁰¹²³⁴⁵⁶⁷⁸⁹]|(notes?|notas?|sources?|fuentes?)\b", re.IGNORECASE)
_NEARBY_LINES = 6


@dataclass
class _Piece:
    """A table of data, with the lines above and below it."""

    table: Table
    titles: list[str]
    notes: list[str] = field(default_factory=list)


def starts_so(opening: str) -> bool:
    if opening.startswith("<?xml"):
        return "<html" in opening.lower()
    return opening.startswith("<") and bool(_PAGE.search(opening))


def tabs_in(content: bytes, name: str, encoding: str | None) -> list[Tab]:
    text, remarks = decoded(content, name, encoding)
    pieces = _pieces(page_of(text, name))
    if not pieces:
        raise InputError(
            f"{name} is a web page with no table in it. Download the table itself, or open the page in a"
            " spreadsheet program and save it as xlsx."
        )
    extent = Extent(name)
    tabs = [_tab(piece, f"Sheet{number}", extent) for number, piece in enumerate(pieces, 1)]
    for tab in tabs:
        tab.remarks += remarks
    return tabs


def _pieces(page: Cell) -> list[_Piece]:
    pieces: list[_Piece] = []
    lines: list[Line] = []
    shown: _Piece | None = None
    for block in _blocks(page):
        if isinstance(block, Line):
            lines.append(block)
        elif block.is_hidden:
            pieces.append(_Piece(block, []))
        else:
            count = _count_notes(lines) if shown else 0
            if shown:
                shown.notes = [line.text for line in lines[:count]][:_NEARBY_LINES]
            pieces.append(shown := _Piece(block, _titles(lines[count:])))
            lines = []
    if shown:
        shown.notes = [line.text for line in lines[:_NEARBY_LINES]]
    return pieces


def _count_notes(lines: list[Line]) -> int:
    """How many of the lines between two tables belong to the first."""
    headings = [number for number, line in enumerate(lines) if line.is_heading]
    if headings:
        return headings[0]
    return next((number for number, line in enumerate(lines) if not _NOTE.match(line.text)), len(lines))


def _titles(lines: list[Line]) -> list[str]:
    """The nearest lines, and the last heading however far up it is."""
    far, near = lines[:-_NEARBY_LINES], lines[-_NEARBY_LINES:]
    heading = [] if any(line.is_heading for line in near) else [line for line in far if line.is_heading][-1:]
    return [line.text for line in heading + near]


def _blocks(cell: Cell) -> Iterator[Line | Table]:
    """Lines and tables of data, in the page's order. Tables that only lay the page out are opened up."""
    for block in cell.blocks:
        if isinstance(block, Line):
            # A no-break space is kept, as it is how a page indents a label.
            if (text := re.sub(r"[ \t\r\n]+", " ", block.text).strip(" ")).strip():
                yield Line(text.replace("\xa0", " "), block.is_heading)
        elif _holds_data(block):
            yield block
            for inner in (own for row in block.rows for own in row.cells if _has_a_table(own)):
                yield from (own for own in _blocks(inner) if isinstance(own, Table))
        else:
            for inner in (block.caption, *(own for row in block.rows for own in row.cells)):
                yield from (own for own in _blocks(inner) if isinstance(own, Table) or not block.is_hidden)


def _has_a_table(cell: Cell) -> bool:
    return any(isinstance(block, Table) for block in cell.blocks)


def _holds_data(table: Table) -> bool:
    """Two rows have two cells or more, of which none holds a table of several rows."""
    plain_rows = [
        row
        for row in table.rows
        if len(row.cells) > 1
        and not any(isinstance(own, Table) and len(own.rows) > 1 for cell in row.cells for own in cell.blocks)
    ]
    return len(plain_rows) > 1


def _text_of(cell: Cell) -> str:
    return "\n".join(block.text for block in _blocks(cell) if isinstance(block, Line))


def _tab(piece: _Piece, title: str, extent: Extent) -> Tab:
    tab = Tab(title, piece.table.is_hidden)
    titles = piece.titles + _text_of(piece.table.caption).splitlines()
    tab.cells = {(number, 0): text for number, text in enumerate(titles)}
    extent.next_sheet()
    end = len(titles) + len(piece.table.rows)
    group_starts = [number for number, row in enumerate(piece.table.rows, len(titles)) if row.starts_a_group]
    taken_down_to: dict[int, int] = {}
    for number, row in enumerate(piece.table.rows, len(titles)):
        if row.is_hidden:
            tab.hidden_rows.append(range(number, number + 1))
        column = 0
        for cell in row.cells:
            while taken_down_to.get(column, -1) >= number:
                column += 1
            extent.reach(number + 1, column + cell.colspan)
            if text := _text_of(cell):
                tab.cells[number, column] = text
            if cell.indent:
                tab.styles[number, column] = Style(cell.indent)
            bottom = number
            if cell.rowspan > 1:
                group_end = next((start for start in group_starts if start > number), end)
                bottom = min(number + cell.rowspan, group_end) - 1
                taken_down_to |= dict.fromkeys(range(column, column + cell.colspan), bottom)
            if bottom > number or cell.colspan > 1:
                tab.merges.append(Merge(number, column, bottom, column + cell.colspan - 1))
            column += cell.colspan
    tab.cells |= {(number, 0): text for number, text in enumerate(piece.notes, end + 1)}
    return tab
