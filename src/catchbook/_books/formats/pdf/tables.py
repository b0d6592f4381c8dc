"""The tables of one page, as cells."""

import re
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from catchbook._books.formats.pdf import wording
from catchbook._books.formats.pdf.captions import Head, head_of, note_texts, title_texts, with_captions_below
from catchbook._books.formats.pdf.columns import columns_of
from catchbook._books.formats.pdf.headers import header_rows
from catchbook._books.formats.pdf.lines import Line, Page
from catchbook._books.formats.pdf.panes import panes_of
from catchbook._books.formats.pdf.regions import Region, regions_of, without_margins
from catchbook._books.formats.pdf.rows import Body, figure_lines, telling_lines
from catchbook._books.formats.sheet import Printed


class Extent(NamedTuple):
    left: float
    right: float


class BodyRow(NamedTuple):
    """`labels` tells where the first line of each label stands, by column."""

    cells: list[str]
    printed: Printed
    labels: dict[int, Extent]


class Note(NamedTuple):
    text: str
    printed: Printed


@dataclass
class Table:
    """`page` is where it starts. `page_head` has its last page's top lines, which the next may repeat."""

    page: int
    titles: list[str]
    header: list[list[str]]
    body: list[BodyRow]
    columns: list[Extent]
    notes: list[Note] = field(default_factory=list)
    page_head: list[str] = field(default_factory=list)
    # A line in the top margin of its first page. Left and right pages may have different ones.
    running_head: str = ""


def tables_of(page: Page) -> list[Table]:
    page = without_margins(page)
    return [table for pane in panes_of(page) for table in _tables_in(pane)] if page.lines else []


def _tables_in(page: Page) -> list[Table]:
    regions = regions_of(page)
    heads = with_captions_below(regions, [head_of(region, page.rules) for region in regions])
    taken = {line for head in heads for line in (*head.titles, *head.header, *head.lead)}
    tables = []
    for region, head in zip(regions, heads, strict=True):
        end = next((i for i, line in enumerate(region.below) if line in taken), len(region.below))
        table = _table(page, region, head, region.below[:end])
        if not _is_contents(table) and not _is_chart(table):
            tables.append(table)
    return tables


def _table(page: Page, region: Region, head: Head, below: list[Line]) -> Table:
    lines = figure_lines(head.lead + region.body, page.rules)
    columns = columns_of(telling_lines(lines), head.header, page.rules)
    body = Body(lines, columns, page.rules)
    last = region.body[-1]
    while below and body.take(below[0]):
        last, *below = below
    width = columns[-1].right - columns[0].left
    titles, notes = title_texts(head.titles, width), note_texts(below, last)
    captions = [note for note in notes if wording.CAPTION.match(note)]
    if captions and not any(map(wording.CAPTION.match, titles)):
        titles.insert(0, captions[0])
        notes.remove(captions[0])
    header = header_rows(head.header, columns, page.rules)
    first = len(titles) + len(header) + 1
    rows = [
        BodyRow(
            [row.cell(i) for i in range(len(columns))],
            Printed(page.number, number),
            labels,
        )
        for number, (row, labels) in enumerate(zip(body.rows, _labels(body), strict=True), first)
    ]
    return Table(
        page.number,
        titles,
        header,
        rows,
        [Extent(column.left, column.right) for column in columns],
        [Note(text, Printed(page.number, number)) for number, text in enumerate(notes, first + len(rows))],
        [text for line in page.lines[:2] for text in title_texts([line], width)],
        _running_head(page),
    )


def _running_head(page: Page) -> str:
    first, *others = page.lines
    is_in_margin = first.top - page.paper.top < 0.08 * (page.paper.bottom - page.paper.top)
    is_apart = bool(others) and others[0].top - first.baseline > 2 * first.size and not first.bold
    is_of_table = wording.CAPTION.match(first.text) or wording.UNIT_LINE.match(first.text)
    return first.text if is_in_margin and is_apart and not is_of_table else ""


def _labels(body: Body) -> list[dict[int, Extent]]:
    found = [
        {
            i: Extent(own[0].left, own[0].right)
            for i in range(body.first_label, body.labels)
            if (own := row.phrases(i)) and not own[0].is_number
        }
        for row in body.rows
    ]
    # Rows that are numbered in one series are of one rank, wherever their labels were typed.
    numbered = [
        labels
        for row, labels in zip(body.rows, found, strict=True)
        if body.first_label and 1 in labels and row.cell(0).rstrip(".").isdigit()
    ]
    if numbered:
        edge = median(labels[1].left for labels in numbered)
        for labels in found:
            if 1 in labels and (labels in numbered or labels[1].left < edge):
                labels[1] = labels[1]._replace(left=edge)
    return found


def _is_chart(table: Table) -> bool:
    """In place of labels it has the numbers of an axis, which fall by equal steps."""
    labels = [row.cells[0] for row in table.body if row.cells[0]]
    ticks = [int(re.sub(r"\D", "", own)) for own in labels if re.fullmatch(r"\d[\d., ]{0,15}%?", own)]
    steps = [a - b for a, b in pairwise(ticks)]
    is_axis = any(a == b == c > 1 for a, b, c in zip(steps, steps[1:], steps[2:], strict=False))
    return is_axis and len(ticks) > 0.7 * len(labels) and 2 * sum(map(wording.is_year, labels)) < len(labels)


def _is_contents(table: Table) -> bool:
    """Its only figures are page numbers, which never fall."""
    ends = [row.cells[-1] for row in table.body if row.cells[-1]]
    pages = [int(end) for end in ends if end.isdecimal() and len(end) < 4]
    if len(pages) < 0.6 * len(ends) or pages != sorted(pages):
        return False
    texts = [" ".join(filter(None, row.cells[:-1])) for row in table.body]
    if any(wording.is_number(cell) for row in table.body for cell in row.cells[1:-1]):
        return False
    above = [*table.titles, *(cell for row in table.header for cell in row)]
    is_named = any(
        wording.CONTENTS.search(text) or text.lower() in ("page", "página", "page no.") for text in above
    )
    return is_named or 2 * sum(bool(wording.CAPTION.match(text)) for text in texts) > len(texts)
