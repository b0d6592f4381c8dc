"""Open a PDF and read the content of its pages, or say why it cannot be read."""

import io
import logging
import struct
import zlib
from collections.abc import Iterator, Sequence

import pypdfium2 as pdfium
from pdfminer.pdfpage import PDFPage
from pdfminer.pdftypes import LITERALS_FLATE_DECODE, PDFStream, dict_value, resolve1
from pdfminer.psparser import LIT, PSException

from catchbook._books.formats.pdf.drawing import read_page_content
from catchbook._books.formats.pdf.page_content import PageContent, PageTooLarge
from catchbook._problems import InputError

MAX_PAGES = 500
MAX_BYTES_PER_PAGE = 10_000_000
# Some programs end a compressed stream with this, and leave out its checksum.
_ZLIB_FLUSH = b"\0\0\xff\xff"
# pdfminer trusts a file's structure, so damage shows as any of these.
_DAMAGE_ERRORS = (
    *(pdfium.PdfiumError, PSException, zlib.error, struct.error, AssertionError, AttributeError),
    *(ArithmeticError, LookupError, TypeError, ValueError, RecursionError, EOFError, OSError),
)
_CHOOSE_PAGES = "set the book's `page` to the pages that hold the table."


def read_pages(content: bytes, name: str, pages: Sequence[int]) -> Iterator[PageContent]:
    """Yield the content of each chosen page, or of all. Raise InputError for a damaged or locked file."""
    logging.getLogger("pdfminer").setLevel(logging.CRITICAL)
    try:
        # What can be rebuilt of a cut file may be a table without its last pages.
        if b"%%EOF" not in content.rstrip(b"\0 \r\n")[-2048:]:
            raise EOFError
        with pdfium.PdfDocument(content) as pdf:
            chosen = _pages_to_read(len(pdf), name, pages)
            pdfminer_pages = PDFPage.get_pages(io.BytesIO(content), {number - 1 for number in chosen})
            for number, page in zip(chosen, pdfminer_pages, strict=True):
                _check_streams(page.contents, page.resources, set())
                yield read_page_content(pdfium_page := pdf[number - 1], number)
                pdfium_page.close()
    except InputError:
        raise
    except PageTooLarge as excess:
        raise InputError(
            f"{name} is a PDF whose page {number} has more than {excess}, which is the limit; {_CHOOSE_PAGES}"
        ) from None
    except _DAMAGE_ERRORS as error:
        if isinstance(error, pdfium.PdfiumError) and error.err_code == pdfium.raw.FPDF_ERR_PASSWORD:
            raise InputError(
                f"{name} is a password-protected PDF; open it with its password and save a copy without one."
            ) from None
        raise InputError(
            f"{name} is a truncated or damaged PDF; get a whole copy, or save it again."
        ) from None


def _pages_to_read(count: int, name: str, pages: Sequence[int]) -> Sequence[int]:
    chosen = pages or range(1, count + 1)
    if len(chosen) > MAX_PAGES:
        raise InputError(
            f"{name} is a PDF with {len(chosen):,} pages to read, and the limit is {MAX_PAGES};"
            f" {_CHOOSE_PAGES}"
        )
    for page in pages:
        if not 1 <= page <= count:
            raise InputError(
                f"{name} is a PDF of {count} page{'s' * (count > 1)}, and has no page {page};"
                " set the book's `page` to a page's place in the file, counted from 1."
            )
    return chosen


def _check_streams(contents: Sequence[object], resources: object, checked: set[PDFStream]) -> None:
    """Raise if a content stream is missing or damaged. PDFium would silently draw what it could of it."""
    for stream in map(resolve1, contents):
        if not isinstance(stream, PDFStream):
            raise ValueError("a stream is missing")
        _check_compression(stream)
    for part in map(resolve1, dict_value(dict_value(resources).get("XObject", {})).values()):
        if isinstance(part, PDFStream) and part.get("Subtype") is LIT("Form") and part not in checked:
            checked.add(part)
            _check_streams([part], part.get("Resources", {}), checked)


def _check_compression(stream: PDFStream) -> None:
    compressed, filters = stream.get_rawdata(), stream.get_filters()
    if not compressed or not filters or filters[0][0] not in LITERALS_FLATE_DECODE:
        return
    if stream.decipher:
        compressed = stream.decipher(stream.objid or 0, stream.genno or 0, compressed, stream.attrs)
    decompressor = zlib.decompressobj()
    if len(decompressor.decompress(compressed, MAX_BYTES_PER_PAGE + 1)) > MAX_BYTES_PER_PAGE:
        raise PageTooLarge(f"{MAX_BYTES_PER_PAGE // 10**6} MB of text and drawing")
    if not decompressor.eof and _ZLIB_FLUSH not in compressed[-6:]:
        raise ValueError("a stream is cut short")
