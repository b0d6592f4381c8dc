"""Open a PDF and give the ink of its pages, or say why it cannot be read."""

import io
import logging
import struct
import zlib
from collections.abc import Iterator, Sequence

import pypdfium2 as pdfium
from pdfminer.pdfpage import PDFPage
from pdfminer.pdftypes import LITERALS_FLATE_DECODE, PDFStream, dict_value, resolve1
from pdfminer.psparser import LIT, PSException

from catchbook._books.formats.pdf.drawing import ink_of
from catchbook._books.formats.pdf.ink import CrowdedPage, Ink
from catchbook._problems import InputError

MOST_PAGES = 500
MOST_BYTES_A_PAGE = 10_000_000
# Some programs end a packed stream with this, and leave out its checksum.
_FLUSHED = b"\0\0\xff\xff"
# pdfminer trusts a file's structure, so damage shows as any of these.
_DAMAGE = (
    *(pdfium.PdfiumError, PSException, zlib.error, struct.error, AssertionError, AttributeError),
    *(ArithmeticError, LookupError, TypeError, ValueError, RecursionError, EOFError, OSError),
)
_CHOOSE = "set the book's `page` to the pages that hold the table."


def inked_pages(content: bytes, name: str, pages: Sequence[int]) -> Iterator[Ink]:
    logging.getLogger("pdfminer").setLevel(logging.CRITICAL)
    try:
        # What can be rebuilt of a cut file may be a table without its last pages.
        if b"%%EOF" not in content.rstrip(b"\0 \r\n")[-2048:]:
            raise EOFError
        with pdfium.PdfDocument(content) as pdf:
            chosen = _chosen(len(pdf), name, pages)
            stored = PDFPage.get_pages(io.BytesIO(content), {number - 1 for number in chosen})
            for number, page in zip(chosen, stored, strict=True):
                _check_streams(page.contents, page.resources, set())
                yield ink_of(shown := pdf[number - 1], number)
                shown.close()
    except InputError:
        raise
    except CrowdedPage as crowded:
        raise InputError(
            f"{name} is a PDF whose page {number} has more than {crowded}, which is the limit; {_CHOOSE}"
        ) from None
    except _DAMAGE as error:
        if isinstance(error, pdfium.PdfiumError) and error.err_code == pdfium.raw.FPDF_ERR_PASSWORD:
            raise InputError(
                f"{name} is a password-protected PDF; open it with its password and save a copy without one."
            ) from None
        raise InputError(
            f"{name} is a truncated or damaged PDF; get a whole copy, or save it again."
        ) from None


def _chosen(count: int, name: str, pages: Sequence[int]) -> Sequence[int]:
    chosen = pages or range(1, count + 1)
    if len(chosen) > MOST_PAGES:
        raise InputError(
            f"{name} is a PDF with {len(chosen):,} pages to read, and the limit is {MOST_PAGES}; {_CHOOSE}"
        )
    for page in pages:
        if not 1 <= page <= count:
            raise InputError(
                f"{name} is a PDF of {count} page{'s' * (count > 1)}, and has no page {page};"
                " set the book's `page` to a page's place in the file, counted from 1."
            )
    return chosen


def _check_streams(contents: Sequence[object], resources: object, checked: set[PDFStream]) -> None:
    """PDFium draws what it can of a missing or spoilt stream without a word, and does not show it to us."""
    for stream in map(resolve1, contents):
        if not isinstance(stream, PDFStream):
            raise ValueError("a stream is missing")
        _check_packing(stream)
    for part in map(resolve1, dict_value(dict_value(resources).get("XObject", {})).values()):
        if isinstance(part, PDFStream) and part.get("Subtype") is LIT("Form") and part not in checked:
            checked.add(part)
            _check_streams([part], part.get("Resources", {}), checked)


def _check_packing(stream: PDFStream) -> None:
    packed, filters = stream.get_rawdata(), stream.get_filters()
    if not packed or not filters or filters[0][0] not in LITERALS_FLATE_DECODE:
        return
    if stream.decipher:
        packed = stream.decipher(stream.objid or 0, stream.genno or 0, packed, stream.attrs)
    unpacker = zlib.decompressobj()
    if len(unpacker.decompress(packed, MOST_BYTES_A_PAGE + 1)) > MOST_BYTES_A_PAGE:
        raise CrowdedPage(f"{MOST_BYTES_A_PAGE // 10**6} MB of text and drawing")
    if not unpacker.eof and _FLUSHED not in packed[-6:]:
        raise ValueError("a stream is cut short")
