"""Parse HTML, with all its unclosed tags, into lines of text and tables."""

import re
from dataclasses import dataclass, field
from html.parser import HTMLParser
from typing import NamedTuple

from catchbook._books.formats import text_files
from catchbook._books.formats.workbook.markup import indent_of
from catchbook._books.formats.workbook.raised import raised
from catchbook._books.formats.workbook.refusals import damaged

_HEADINGS = {"h1", "h2", "h3", "h4", "h5", "h6"}
_BREAKS = {*_HEADINGS, "p", "div", "br", "hr", "li", "dt", "dd", "section", "center", "figcaption"}
_UNSEEN = {"script", "style", "title", "xml", "select", "template", "noscript", "nav"}
_WITHOUT_END = {"br", "hr", "img", "input", "meta", "link", "col", "wbr", "area", "base", "source"}
_ROW_GROUPS = {"thead", "tbody", "tfoot"}
_CLASS_RULE = re.compile(r"\s*\w*\.([\w-]+)\s*")
_HIDDEN = re.compile(r"display\s*:\s*none")
_RAISED = re.compile(r"vertical-align\s*:\s*super")
_INDENT = re.compile(r"(?:padding-left|margin-left|text-indent)\s*:([^;]*)")
_DEEPEST_TABLE, _DEEPEST_TAG = 50, 200
# Browsers have these limits too.
_MOST_COLSPAN, _MOST_ROWSPAN = 1000, 65_534


@dataclass
class Line:
    text: str = ""
    is_heading: bool = False


@dataclass(slots=True)
class Cell:
    """Or the page itself, or a caption."""

    blocks: list["Line | Table"] = field(default_factory=list)
    colspan: int = 1
    rowspan: int = 1
    indent: float = 0


@dataclass
class Row:
    cells: list[Cell] = field(default_factory=list)
    is_hidden: bool = False
    # A rowspan ends with its thead or tbody.
    starts_a_group: bool = False


@dataclass
class Table:
    rows: list[Row] = field(default_factory=list)
    caption: Cell = field(default_factory=Cell)
    is_hidden: bool = False


class _Tag(NamedTuple):
    name: str
    is_hidden: bool
    is_raised: bool


@dataclass
class _Level:
    """The page, or a table that is open. Text outside a table's cells is shown above it, like a caption."""

    table: Table
    cell: Cell
    row: Row | None = None
    tags: list[_Tag] = field(default_factory=list)
    group_is_new: bool = False
    group_is_hidden: bool = False


def page_of(text: str, name: str) -> Cell:
    parser = _Parser(name)
    try:
        parser.feed(text)
        parser.close()
    except AssertionError:
        # This is how html.parser reports a broken <![...]> section.
        raise damaged(name) from None
    if len(parser.levels) > 1 and not parser.is_whole:
        raise damaged(name)
    return parser.levels[0].cell


def _count(text: str, most: int) -> int:
    found = re.match(r"\s*([0-9]{1,9})", text)
    return min(int(found[1]), most) if found else 1


class _Parser(HTMLParser):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.name = name
        self.levels = [_Level(Table(), Cell())]
        self.classes: dict[str, str] = {}
        self.cell_count = 0
        self.is_whole = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {key: value or "" for key, value in attrs}
        rules = [self.classes.get(title, "") for title in given.get("class", "").split()]
        style = ";".join([*rules, given.get("style", "")]).lower()
        is_hidden = "hidden" in given or bool(_HIDDEN.search(style))
        level = self.levels[-1]
        if tag == "table":
            self._start_table(is_hidden or any(own.is_hidden for own in level.tags))
        elif len(self.levels) > 1 and tag in ("td", "th", "tr", "caption", *_ROW_GROUPS):
            self._start_part(tag, given, is_hidden)
        else:
            if tag in _BREAKS:
                level.cell.blocks.append(Line(is_heading=tag in _HEADINGS))
            if tag not in _WITHOUT_END and len(level.tags) < _DEEPEST_TAG:
                is_raised = tag == "sup" or bool(_RAISED.search(style))
                level.tags.append(_Tag(tag, is_hidden or tag in _UNSEEN, is_raised))
        if style and tag not in ("table", "tr"):
            level.cell.indent += sum(map(indent_of, _INDENT.findall(style)[-1:]))

    def _start_table(self, is_hidden: bool) -> None:
        if len(self.levels) > _DEEPEST_TABLE:
            raise damaged(self.name)
        outer = self.levels[-1]
        table = Table(is_hidden=is_hidden or outer.table.is_hidden)
        outer.cell.blocks.append(table)
        self.levels.append(_Level(table, table.caption))
        self.is_whole = False

    def _start_part(self, tag: str, given: dict[str, str], is_hidden: bool) -> None:
        level = self.levels[-1]
        level.cell, level.tags = level.table.caption, []
        if tag in _ROW_GROUPS:
            level.row, level.group_is_new, level.group_is_hidden = None, True, is_hidden
        if tag not in ("tr", "td", "th"):
            return
        if tag == "tr" or level.row is None:
            level.row = Row([], level.group_is_hidden or (is_hidden and tag == "tr"), level.group_is_new)
            level.table.rows.append(level.row)
            level.group_is_new = False
        if tag != "tr":
            colspan = _count(given.get("colspan", ""), _MOST_COLSPAN) or 1
            level.cell = Cell([], colspan, _count(given.get("rowspan", ""), _MOST_ROWSPAN) or _MOST_ROWSPAN)
            level.row.cells.append(level.cell)
            self.cell_count += 1
            if self.cell_count > text_files.MOST_CELLS:
                raise text_files.too_many_cells(self.name)

    def handle_endtag(self, tag: str) -> None:
        level = self.levels[-1]
        if tag in ("body", "html"):
            self.is_whole = True
        elif len(self.levels) > 1 and tag == "table":
            self.levels.pop()
        elif len(self.levels) > 1 and tag in ("td", "th", "tr", "caption", *_ROW_GROUPS):
            level.cell, level.tags = level.table.caption, []
            if tag not in ("td", "th"):
                level.row = None
            if tag in _ROW_GROUPS:
                level.group_is_new, level.group_is_hidden = True, False
        else:
            if tag in _BREAKS:
                level.cell.blocks.append(Line())
            if same := [depth for depth, own in enumerate(level.tags) if own.name == tag]:
                del level.tags[same[-1] :]

    def handle_data(self, data: str) -> None:
        level = self.levels[-1]
        if level.tags and level.tags[-1].name == "style":
            self._note_classes(data)
        if any(own.is_hidden for own in level.tags):
            return
        blocks = level.cell.blocks
        line = blocks[-1] if blocks else None
        if not isinstance(line, Line):
            blocks.append(line := Line())
        line.text += raised(data) if any(own.is_raised for own in level.tags) else data

    def _note_classes(self, css: str) -> None:
        """Only rules for a plain class, and none under @media, which may be for print alone."""
        depth, selectors = 0, ""
        for text, brace in re.findall(
            r"([^{}]*+)([{}]|$)", re.sub(r"<!--|-->|/\*.*?\*/", "", css, flags=re.DOTALL)
        ):
            if brace == "{":
                depth, selectors = depth + 1, text
            elif brace == "}":
                for found in map(_CLASS_RULE.fullmatch, selectors.split(",")):
                    if found and depth == 1:
                        self.classes[found[1]] = f"{self.classes.get(found[1], '')};{text}"
                depth, selectors = max(depth - 1, 0), ""
