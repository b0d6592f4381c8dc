"""Return a PDF's tables as sheets, or say why it cannot be read."""

from collections.abc import Sequence
from typing import Any

from catchbook._books.formats.pdf.cache import cached
from catchbook._books.formats.remarks import ROWS_NOT_JOINED, SCANNED_PAGES
from catchbook._books.formats.sheet import PdfRow, Sheet, pages_in_words
from catchbook._problems import InputError

MAX_BYTES = 50_000_000

_ASK_FOR_A_TABLE = (
    "ask for the table as a spreadsheet or CSV, or type it into one and check it against the page."
)


def pdf_sheets(content: bytes, name: str, pages: Sequence[int] = ()) -> list[Sheet]:
    """Return a sheet for each table, in reading order. `pages` count from 1; none means all."""
    if len(content) > MAX_BYTES:
        raise InputError(
            f"{name} is a PDF of {len(content) / 1e6:,.1f} MB, and the limit is {MAX_BYTES // 10**6} MB;"
            " save the pages that hold the table as a PDF of their own."
        )
    pages = sorted(set(pages))
    tables, scanned, unjoined = cached(content, pages, lambda: _parse(content, name, pages))
    sheets = [
        Sheet(
            name,
            "",
            rows,
            indents={(row, column): size for row, column, size in indents},
            printed=[PdfRow(*place) for place in printed],
        )
        for rows, indents, printed in tables
    ]
    if scanned:
        sheets[0].remarks.append(SCANNED_PAGES(name, pages=pages_in_words(scanned)))
    for page in unjoined:
        sheet = [sheet for sheet in sheets if sheet.pages[0] < page][-1]
        sheet.remarks.append(ROWS_NOT_JOINED(sheet.title, page=page))
    return sheets


def _parse(content: bytes, name: str, pages: Sequence[int]) -> tuple[list[Any], list[int], list[int]]:
    """Return the tables' cells, the pages that are scans, and those whose first rows fit no table."""
    # A reading from the cache needs none of these, nor their libraries.
    from catchbook._books.formats.pdf.document import read_pages
    from catchbook._books.formats.pdf.joining import cells_of, joined_tables
    from catchbook._books.formats.pdf.lines import page_of
    from catchbook._books.formats.pdf.tables import tables_of

    parts, legible, scanned, has_glyphs = [], [], [], False
    for page in read_pages(content, name, pages):
        if page.is_legible:
            parts += tables_of(page_of(page))
            legible.append(page.page)
        if page.is_scan and not (parts and parts[-1].page == page.page):
            scanned.append(page.page)
            has_glyphs |= bool(page.glyphs) and not page.is_legible
    tables, unjoined = joined_tables(parts)
    if tables or (legible and not scanned):
        # A picture with a few words on the first page is a cover.
        scanned = [page for page in scanned if page > 1 or page not in legible]
        return list(map(cells_of, tables)), scanned, unjoined
    where = f" on {pages_in_words(scanned or pages)}" if pages or legible else ""
    if has_glyphs:
        raise InputError(
            f"{name} is a PDF whose fonts map to no letters{where}, so it cannot be read; {_ASK_FOR_A_TABLE}"
        )
    raise InputError(f"{name} is a PDF with no text to read{where}, such as a scan; {_ASK_FOR_A_TABLE}")
