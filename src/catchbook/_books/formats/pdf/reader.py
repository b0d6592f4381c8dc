"""A PDF's tables as sheets, or the reason why it cannot be read."""

from collections.abc import Sequence

from catchbook._books.formats.pdf import cache
from catchbook._books.formats.sheet import Sheet
from catchbook._problems import InputError
from catchbook._remarks import WARNING, Kind, spans

MOST_BYTES = 50_000_000

SCANNED_PAGES = Kind(
    "scanned pages",
    WARNING,
    "this PDF has pictures, or text that cannot be read, on {pages}. Any table there is left out.",
)
_ASK = "ask for the table as a spreadsheet or CSV, or type it into one and check it against the page."


def pdf_sheets(content: bytes, name: str, pages: Sequence[int] = ()) -> list[Sheet]:
    """One sheet for each table, in reading order. `pages` count from 1; none means all."""
    if len(content) > MOST_BYTES:
        raise InputError(
            f"{name} is a PDF of {len(content) / 1e6:,.1f} MB, and the limit is {MOST_BYTES // 10**6} MB;"
            " save the pages that hold the table as a PDF of their own."
        )
    pages = sorted(set(pages))
    path = cache.cache_file(content, pages)
    reading = cache.load(path, name)
    if reading is None:
        reading = _parse(content, name, pages)
        cache.save(path, reading)
    if reading.scanned_pages:
        reading.sheets[0].remarks.append(SCANNED_PAGES(name, pages=_named(reading.scanned_pages)))
    return reading.sheets


def _named(pages: Sequence[int]) -> str:
    return f"page{'s' * (len(pages) > 1)} {spans(list(pages))}"


def _parse(content: bytes, name: str, pages: Sequence[int]) -> cache.Reading:
    # A reading from the cache needs none of these, nor pdfplumber.
    from catchbook._books.formats.pdf.document import inked_pages
    from catchbook._books.formats.pdf.joining import joined_tables, sheet_of
    from catchbook._books.formats.pdf.lines import page_of
    from catchbook._books.formats.pdf.tables import tables_of

    parts, scanned, has_text, has_glyphs = [], [], False, False
    for ink in inked_pages(content, name, pages):
        if ink.is_legible:
            parts += (own := tables_of(page_of(ink)))
            has_text = True
        if ink.is_scan and not (ink.is_legible and own):
            scanned.append(ink.page)
            has_glyphs |= bool(ink.glyphs) and not ink.is_legible
    sheets = [sheet_of(table, name) for table in joined_tables(parts)]
    if sheets or (has_text and not scanned):
        return cache.Reading(sheets, scanned)
    where = f" on {_named(scanned or pages)}" if pages or has_text else ""
    if has_glyphs:
        raise InputError(
            f"{name} is a PDF whose fonts map to no letters{where}, so it cannot be read; {_ASK}"
        )
    raise InputError(f"{name} is a PDF with no text to read{where}, such as a scan; {_ASK}")
