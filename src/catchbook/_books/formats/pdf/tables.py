"""Turn the lines of one page into tables of cells."""

import re
from dataclasses import dataclass
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from catchbook._books.formats.pdf import patterns
from catchbook._books.formats.pdf.captions import (
    TableHead,
    head_of,
    note_texts,
    title_texts,
    with_captions_below,
)
from catchbook._books.formats.pdf.columns import columns_of
from catchbook._books.formats.pdf.headers import header_rows
from catchbook._books.formats.pdf.lines import Line, Page
from catchbook._books.formats.pdf.page_columns import split_page_columns
from catchbook._books.formats.pdf.page_content import Extent
from catchbook._books.formats.pdf.regions import Region, regions_of, without_page_number
from catchbook._books.formats.pdf.rows import Body, lines_for_columns
from catchbook._books.formats.sheet import PdfRow


class BodyRow(NamedTuple):
    """A row's cells and its place. `labels` has the extent of each label's first line, by column."""

    cells: list[str]
    printed: PdfRow
    labels: dict[int, Extent]


@dataclass
class Table:
    """A table that starts on `page`. `page_head` has its last page's top lines, which the next may repeat."""

    page: int
    titles: list[str]
    header: list[list[str]]
    body: list[BodyRow]
    columns: list[Extent]
    notes: dict[str, PdfRow]
    page_head: list[str]
    # A line in the top margin of its first page. Left and right pages may have different ones.
    running_head: str


def tables_of(page: Page) -> list[Table]:
    """Return the tables of a page, without tables of contents and the numbers of charts."""
    tables = []
    for page_column in split_page_columns(without_page_number(page)) if page.lines else []:
        regions = regions_of(page_column)
        heads = with_captions_below(regions, [head_of(region, page_column.borders) for region in regions])
        taken = {line for head in heads for line in (*head.titles, *head.header, *head.leading_rows)}
        for region, head in zip(regions, heads, strict=True):
            end = next((i for i, line in enumerate(region.below) if line in taken), len(region.below))
            tables.append(_table(page_column, region, head, region.below[:end]))
    return [table for table in tables if not _is_contents(table) and not _is_chart(table)]


def _table(page: Page, region: Region, head: TableHead, below: list[Line]) -> Table:
    columns = columns_of(lines_for_columns(region.body), head.header, page.borders)
    body = Body(head.leading_rows + region.body, columns, page.borders)
    last = region.body[-1]
    while below and body.try_append(below[0]):
        last, *below = below
    titles, notes = title_texts(head.titles), note_texts(below, last)
    captions = [note for note in notes if patterns.CAPTION.match(note)]
    if captions and not any(map(patterns.CAPTION.match, titles)):
        titles.insert(0, captions[0])
        notes.remove(captions[0])
    header = header_rows(head.header, columns, page.borders)
    first = len(titles) + len(header) + 1
    rows = [
        BodyRow([row.cell(i) for i in range(len(columns))], PdfRow(page.number, number), labels)
        for number, (row, labels) in enumerate(zip(body.rows, _label_extents(body), strict=True), first)
    ]
    printed = {text: PdfRow(page.number, number) for number, text in enumerate(notes, first + len(rows))}
    page_head = [text for line in page.lines[:2] for text in title_texts([line])]
    return Table(page.number, titles, header, rows, [*columns], printed, page_head, _running_head(page))


def _running_head(page: Page) -> str:
    first, *others = page.lines
    is_in_margin = first.top - page.page_box.top < 0.08 * page.page_box.size[1]
    is_apart = bool(others) and others[0].top - first.baseline > 2 * first.size and not first.bold
    is_of_table = first.is_caption or patterns.UNIT_LINE.match(first.text)
    return first.text if is_in_margin and is_apart and not is_of_table else ""


def _label_extents(body: Body) -> list[dict[int, Extent]]:
    """Return the extents of each row's labels by column, from which indents are found."""
    extents: list[dict[int, Extent]] = []
    for row in body.rows:
        firsts = {i: phrase for i in range(body.first_label, body.labels) for phrase in row.phrases(i)[:1]}
        extents.append({i: phrase for i, phrase in firsts.items() if not phrase.is_number})
    # Rows that are numbered in one series are of one rank, wherever their labels were typed.
    numbered = [
        labels for row, labels in zip(body.rows, extents, strict=True) if row.cell(0).rstrip(".").isdigit()
    ]
    if body.first_label and (lefts := [labels[1].left for labels in numbered if 1 in labels]):
        for labels in extents:
            if 1 in labels and (labels in numbered or labels[1].left < median(lefts)):
                labels[1] = Extent(median(lefts), labels[1].right)
    return extents


def _is_chart(table: Table) -> bool:
    """Return whether its labels are the numbers of a chart's axis, which fall by equal steps."""
    labels = [row.cells[0] for row in table.body if row.cells[0]]
    ticks = [int(re.sub(r"\D", "", label)) for label in labels if re.fullmatch(r"\d[\d., ]{0,15}%?", label)]
    steps = [a - b for a, b in pairwise(ticks)]
    is_axis = any(a == b == c > 1 for a, b, c in zip(steps, steps[1:], steps[2:], strict=False))
    return is_axis and len(ticks) > 0.7 * len(labels) and 2 * sum(map(patterns.is_year, labels)) < len(labels)


def _is_contents(table: Table) -> bool:
    """Return whether it is titled as contents, and its only figures are page numbers that never fall."""
    above = [*table.titles, *(cell for row in table.header for cell in row)]
    has_figures = any(patterns.is_number(cell) for row in table.body for cell in row.cells[1:-1])
    pages = [int(row.cells[-1]) for row in table.body if row.cells[-1].isdecimal()]
    return not has_figures and pages == sorted(pages) and any(map(patterns.CONTENTS.search, above))
