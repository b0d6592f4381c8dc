"""Read the tables of a web page, which offices often send under the name .xls. Every cell is text."""

import re
from dataclasses import dataclass, field
from itertools import chain, islice

from selectolax.lexbor import LexborHTMLParser, LexborNode

from catchbook._books.formats.workbook.css import ComputedStyle, Css
from catchbook._books.formats.workbook.errors import damaged_error
from catchbook._books.formats.workbook.raw_sheet import RawSheet, as_superscript, style_of
from catchbook._problems import InputError

_INVISIBLE_TAGS = ["script", "style", "title", "xml", "select", "template", "noscript", "nav"]
_BLOCKS = {"p", "div", "br", "hr", "li", "dt", "dd", "section", "center", "figcaption", "caption", "td", "th"}
# Marks a line as a heading. HTML counts a form feed as a space, so no text keeps one.
_HEADING = "\f"
_BREAKS = dict.fromkeys(_BLOCKS, "\n") | {f"h{level}": f"\n{_HEADING}" for level in range(1, 7)}
_NOTE = re.compile(r"[*†‡⁰¹²³⁴⁵⁶⁷⁸⁹]|(notes?|notas?|sources?|fuentes?)\b", re.IGNORECASE)
_NEARBY_LINES = 6
# Browsers have these limits too.
_MAX_COLSPAN, _MAX_ROWSPAN = 1000, 65_534


@dataclass
class _Content:
    """What a page or a cell holds: its data tables, the texts between them, and the last text's style."""

    texts: list[list[str]] = field(default_factory=lambda: [[]])
    tables: list[tuple[LexborNode, ComputedStyle]] = field(default_factory=list)
    style: ComputedStyle = ComputedStyle()


def read_sheets(text: str, name: str) -> list[RawSheet]:
    """Return a sheet for each table of data, with the text above it as titles and that below it as notes."""
    tags = re.findall(r"<(/?table|/body|/html)\b", text.lower())
    if tags.count("table") > tags.count("/table") and tags[-1].endswith("table"):
        raise damaged_error(name)
    tree = LexborHTMLParser(text)
    css = Css("".join(sheet.text() for sheet in tree.css("style")))
    tree.strip_tags(_INVISIBLE_TAGS, recursive=True)
    page = _collect_content(tree.css("html")[0], ComputedStyle(), css, _Content())
    if not page.tables:
        raise InputError(
            f"{name} is a web page with no table in it. Download the table itself, or open the page in a"
            " spreadsheet program and save it as xlsx."
        )
    raw_sheets: list[RawSheet] = []
    above, *below = map(_lines, page.texts)
    for table, style in page.tables:
        titles: list[str] = []
        notes: list[str] = []
        if not style.is_hidden:
            lines = below.pop(0)
            count = _count_notes(lines) if below else len(lines)
            titles, notes, above = _titles(above), lines[:count][:_NEARBY_LINES], lines[count:]
        _add_table(raw_sheets, table, style, css, titles, notes)
    return raw_sheets


def _collect_content(node: LexborNode, style: ComputedStyle, css: Css, content: _Content) -> _Content:
    """Add the node's visible text and tables to `content`. A table used only for layout counts as text."""
    for child in node.iter(include_text=True):
        if child.is_text_node and not style.is_hidden:
            text = re.sub(r"[\t\r\n\f]", " ", child.text())
            content.texts[-1].append(as_superscript(text) if style.is_superscript else text)
            if text.strip():
                content.style = style
        elif child.tag == "table" and _holds_data(child):
            content.tables.append((child, table_style := css.computed_style(child, style)))
            if not table_style.is_hidden:
                content.texts.append([])
        elif child.is_element_node:
            content.texts[-1].append(start := _BREAKS.get(child.tag or "", ""))
            _collect_content(child, css.computed_style(child, style), css, content)
            content.texts[-1].append(start.removesuffix(_HEADING))
    return content


def _children(node: LexborNode, *tags: str) -> list[LexborNode]:
    return [child for child in node.iter() if child.tag in tags]


def _holds_data(table: LexborNode) -> bool:
    """Return whether two rows have two cells or more, none of which holds a table of several rows."""
    rows = (_children(row, "td", "th") for group in table.iter() for row in group.iter())
    data_rows = (cells for cells in rows if len(cells) > 1 and not any(cell.css("tr + tr") for cell in cells))
    return len(list(islice(data_rows, 2))) == 2


def _lines(texts: list[str]) -> list[str]:
    # A no-break space is kept, as it is how a page indents a label.
    lines = re.sub(" +", " ", "".join(texts)).split("\n")
    return [line.strip(" ").replace("\xa0", " ") for line in lines if line.strip()]


def _count_notes(lines: list[str]) -> int:
    """Return how many of the lines between two tables are notes of the first."""
    headings = [number for number, line in enumerate(lines) if line.startswith(_HEADING)]
    others = [number for number, line in enumerate(lines) if not _NOTE.match(line)]
    return (headings or others or [len(lines)])[0]


def _titles(lines: list[str]) -> list[str]:
    """Return the lines nearest above a table, and the last heading however far up it is."""
    heading, near = [line for line in lines if line.startswith(_HEADING)][-1:], lines[-_NEARBY_LINES:]
    return [line for line in heading if line not in near] + near


def _span(node: LexborNode, attribute: str, most: int) -> int:
    match = re.match(r"\s*([0-9]{1,9})", node.attributes.get(attribute) or "")
    return min(int(match[1]), most) if match else 1


def _add_table(
    raw_sheets: list[RawSheet],
    table: LexborNode,
    style: ComputedStyle,
    css: Css,
    titles: list[str],
    notes: list[str],
) -> None:
    """Append the table's sheet, and then those of the tables in its cells."""
    raw_sheets.append(raw_sheet := RawSheet(f"Sheet{len(raw_sheets) + 1}", style.is_hidden))
    style = ComputedStyle(font_colour=style.font_colour, fill=style.fill)

    def put(row: int, column: int, lines: list[str], text_style: ComputedStyle) -> None:
        text = "\n".join(line.removeprefix(f"{_HEADING} ").removeprefix(_HEADING) for line in lines)
        raw_sheet.put(
            row, column, text, style_of(text_style.indent, "", text_style.font_colour, text_style.fill)
        )

    for caption in _children(table, "caption"):
        titles = titles + _lines(_collect_content(caption, style, css, _Content()).texts[0])
    columns = range(0)
    for group in _children(table, "colgroup"):
        for node in _children(group, "col") or [group]:
            columns = range(columns.stop, columns.stop + _span(node, "span", _MAX_COLSPAN))
            if css.computed_style(node, style).is_hidden:
                raw_sheet.hidden_columns.append(columns)
    row = len(titles)
    taken_until: dict[int, int] = {}
    for group in _children(table, "thead", "tbody", "tfoot"):
        lines, group_style = _children(group, "tr"), css.computed_style(group, style)
        # A rowspan ends with its group.
        end = row + len(lines)
        for line in lines:
            row_style, column = css.computed_style(line, group_style), 0
            if row_style.is_hidden:
                raw_sheet.hidden_rows.append(range(row, row + 1))
            for cell in _children(line, "td", "th"):
                while taken_until.get(column, 0) > row:
                    column += 1
                rows = range(row, min(row + (_span(cell, "rowspan", _MAX_ROWSPAN) or _MAX_ROWSPAN), end))
                columns = range(column, column + (_span(cell, "colspan", _MAX_COLSPAN) or 1))
                cell_style = css.computed_style(
                    cell, ComputedStyle(font_colour=row_style.font_colour, fill=row_style.fill)
                )
                content = _collect_content(cell, cell_style._replace(is_hidden=False), css, _Content())
                put(row, column, list(chain(*map(_lines, content.texts))), content.style)
                for inner, inner_style in content.tables:
                    _add_table(
                        raw_sheets,
                        inner,
                        inner_style._replace(is_hidden=inner_style.is_hidden or raw_sheet.is_hidden),
                        css,
                        [],
                        [],
                    )
                if cell_style.is_hidden and not row_style.is_hidden:
                    raw_sheet.hidden_columns.append(columns)
                if len(rows) > 1 or len(columns) > 1:
                    raw_sheet.merges.append((rows, columns))
                    taken_until |= dict.fromkeys(columns, rows.stop)
                column = columns.stop
            row += 1
    for number, text in (*enumerate(titles), *enumerate(notes, row + 1)):
        put(number, 0, [text], ComputedStyle())
