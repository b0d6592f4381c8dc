"""Read the tables of a web page, which offices often send under the name .xls. Every cell is text."""

import re
from dataclasses import dataclass, field
from itertools import chain, islice

from selectolax.lexbor import LexborHTMLParser, LexborNode

from catchbook._books.formats.workbook.css import Css, Look
from catchbook._books.formats.workbook.refusals import damaged
from catchbook._books.formats.workbook.tab import Tab, raised, style_of
from catchbook._problems import InputError

_UNSEEN = ["script", "style", "title", "xml", "select", "template", "noscript", "nav"]
_BLOCKS = {"p", "div", "br", "hr", "li", "dt", "dd", "section", "center", "figcaption", "caption", "td", "th"}
# Starts a heading's line. No other text has it, as it is a space to HTML.
_HEADING = "\f"
_BREAKS = dict.fromkeys(_BLOCKS, "\n") | {f"h{level}": f"\n{_HEADING}" for level in range(1, 7)}
_NOTE = re.compile(r"[*†‡⁰¹²³⁴⁵⁶⁷⁸⁹]|(notes?|notas?|sources?|fuentes?)\b", re.IGNORECASE)
_NEARBY_LINES = 6
# Browsers have these limits too.
_MOST_COLSPAN, _MOST_ROWSPAN = 1000, 65_534


@dataclass
class _Content:
    """Of the page or a cell: its tables of data, the texts around those shown, and its last text's look."""

    texts: list[list[str]] = field(default_factory=lambda: [[]])
    tables: list[tuple[LexborNode, Look]] = field(default_factory=list)
    look: Look = Look()


def tabs_in(text: str, name: str) -> list[Tab]:
    tags = re.findall(r"<(/?table|/body|/html)\b", text.lower())
    if tags.count("table") > tags.count("/table") and tags[-1].endswith("table"):
        raise damaged(name)
    tree = LexborHTMLParser(text)
    css = Css("".join(sheet.text() for sheet in tree.css("style")))
    tree.strip_tags(_UNSEEN, recursive=True)
    page = _content(tree.css("html")[0], Look(), css, _Content())
    if not page.tables:
        raise InputError(
            f"{name} is a web page with no table in it. Download the table itself, or open the page in a"
            " spreadsheet program and save it as xlsx."
        )
    tabs: list[Tab] = []
    above, *below = map(_lines, page.texts)
    for table, look in page.tables:
        titles: list[str] = []
        notes: list[str] = []
        if not look.is_hidden:
            lines = below.pop(0)
            count = _count_notes(lines) if below else len(lines)
            titles, notes, above = _titles(above), lines[:count][:_NEARBY_LINES], lines[count:]
        _add_table(tabs, table, look, css, titles, notes)
    return tabs


def _content(node: LexborNode, look: Look, css: Css, content: _Content) -> _Content:
    """Add what the node shows. Tables that only lay the page out are opened up."""
    for child in node.iter(include_text=True):
        if child.is_text_node and not look.is_hidden:
            text = re.sub(r"[\t\r\n\f]", " ", child.text())
            content.texts[-1].append(raised(text) if look.is_raised else text)
            if text.strip():
                content.look = look
        elif child.tag == "table" and _holds_data(child):
            content.tables.append((child, own := css.look(child, look)))
            if not own.is_hidden:
                content.texts.append([])
        elif child.is_element_node:
            content.texts[-1].append(start := _BREAKS.get(child.tag or "", ""))
            _content(child, css.look(child, look), css, content)
            content.texts[-1].append(start.removesuffix(_HEADING))
    return content


def _children(node: LexborNode, *tags: str) -> list[LexborNode]:
    return [child for child in node.iter() if child.tag in tags]


def _holds_data(table: LexborNode) -> bool:
    """Two rows have two cells or more, of which none holds a table of several rows."""
    rows = (_children(row, "td", "th") for group in table.iter() for row in group.iter())
    plain = (cells for cells in rows if len(cells) > 1 and not any(cell.css("tr + tr") for cell in cells))
    return len(list(islice(plain, 2))) == 2


def _lines(texts: list[str]) -> list[str]:
    # A no-break space is kept, as it is how a page indents a label.
    lines = re.sub(" +", " ", "".join(texts)).split("\n")
    return [line.strip(" ").replace("\xa0", " ") for line in lines if line.strip()]


def _count_notes(lines: list[str]) -> int:
    """How many of the lines between two tables belong to the first."""
    headings = [number for number, line in enumerate(lines) if line.startswith(_HEADING)]
    others = [number for number, line in enumerate(lines) if not _NOTE.match(line)]
    return (headings or others or [len(lines)])[0]


def _titles(lines: list[str]) -> list[str]:
    """The nearest lines, and the last heading however far up it is."""
    heading, near = [line for line in lines if line.startswith(_HEADING)][-1:], lines[-_NEARBY_LINES:]
    return [line for line in heading if line not in near] + near


def _span(node: LexborNode, attribute: str, most: int) -> int:
    found = re.match(r"\s*([0-9]{1,9})", node.attributes.get(attribute) or "")
    return min(int(found[1]), most) if found else 1


def _add_table(
    tabs: list[Tab], table: LexborNode, look: Look, css: Css, titles: list[str], notes: list[str]
) -> None:
    """Add its tab, and then those of the tables in its cells."""
    tabs.append(tab := Tab(f"Sheet{len(tabs) + 1}", look.is_hidden))
    look = Look(ink=look.ink, fill=look.fill)

    def put(row: int, column: int, lines: list[str], seen: Look) -> None:
        text = "\n".join(line.removeprefix(f"{_HEADING} ").removeprefix(_HEADING) for line in lines)
        tab.put(row, column, text, style_of(seen.indent, "", seen.ink, seen.fill))

    for caption in _children(table, "caption"):
        titles = titles + _lines(_content(caption, look, css, _Content()).texts[0])
    columns = range(0)
    for group in _children(table, "colgroup"):
        for node in _children(group, "col") or [group]:
            columns = range(columns.stop, columns.stop + _span(node, "span", _MOST_COLSPAN))
            if css.look(node, look).is_hidden:
                tab.hidden_columns.append(columns)
    row = len(titles)
    taken_until: dict[int, int] = {}
    for group in _children(table, "thead", "tbody", "tfoot"):
        lines, of_group = _children(group, "tr"), css.look(group, look)
        # A rowspan ends with its group.
        end = row + len(lines)
        for line in lines:
            of_row, column = css.look(line, of_group), 0
            if of_row.is_hidden:
                tab.hidden_rows.append(range(row, row + 1))
            for cell in _children(line, "td", "th"):
                while taken_until.get(column, 0) > row:
                    column += 1
                rows = range(row, min(row + (_span(cell, "rowspan", _MOST_ROWSPAN) or _MOST_ROWSPAN), end))
                columns = range(column, column + (_span(cell, "colspan", _MOST_COLSPAN) or 1))
                own = css.look(cell, Look(ink=of_row.ink, fill=of_row.fill))
                content = _content(cell, own._replace(is_hidden=False), css, _Content())
                put(row, column, list(chain(*map(_lines, content.texts))), content.look)
                for inner, seen in content.tables:
                    _add_table(
                        tabs, inner, seen._replace(is_hidden=seen.is_hidden or tab.is_hidden), css, [], []
                    )
                if own.is_hidden and not of_row.is_hidden:
                    tab.hidden_columns.append(columns)
                if len(rows) > 1 or len(columns) > 1:
                    tab.merges.append((rows, columns))
                    taken_until |= dict.fromkeys(columns, rows.stop)
                column = columns.stop
            row += 1
    for number, text in (*enumerate(titles), *enumerate(notes, row + 1)):
        put(number, 0, [text], Look())
