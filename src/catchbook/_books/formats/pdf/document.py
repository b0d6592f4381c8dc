"""Open a PDF and give the ink of its pages, or say why it cannot be read."""

import io
import logging
import struct
import zlib
from collections.abc import Iterator, Sequence
from itertools import islice

from pdfminer.pdfdocument import PDFDocument, PDFEncryptionError
from pdfminer.pdfinterp import PDFPageInterpreter, PDFResourceManager
from pdfminer.pdfpage import PDFPage
from pdfminer.pdfparser import PDFParser
from pdfminer.pdftypes import LITERALS_FLATE_DECODE, PDFStream, dict_value, resolve1
from pdfminer.psparser import PSException

from catchbook._books.formats.pdf.device import CrowdedPage, Recorder
from catchbook._books.formats.pdf.ink import Ink
from catchbook._problems import InputError

MOST_PAGES = 500
MOST_BYTES_A_PAGE = 10_000_000
# Some programs end a packed stream with this, and leave out its checksum.
_FLUSHED = b"\0\0\xff\xff"
# pdfminer trusts a file's structure, so damage shows as any of these.
_DAMAGE = (
    *(PSException, zlib.error, struct.error, AssertionError, AttributeError),
    *(ArithmeticError, LookupError, TypeError, ValueError, RecursionError, EOFError, OSError),
)


class _Interpreter(PDFPageInterpreter):
    """pdfminer draws what it can of a missing or spoilt stream, with wrong figures and without a word."""

    def execute(self, streams: Sequence[object]) -> None:
        for stream in map(resolve1, streams):
            if not isinstance(stream, PDFStream):
                raise ValueError("a stream is missing")
            _check_packing(stream)
        super().execute(streams)


def _check_packing(stream: PDFStream) -> None:
    packed = stream.get_rawdata()
    filters = stream.get_filters()
    if not packed or not filters or filters[0][0] not in LITERALS_FLATE_DECODE:
        return
    if stream.decipher:
        packed = stream.decipher(stream.objid or 0, stream.genno or 0, packed, stream.attrs)
    unpacker = zlib.decompressobj()
    if len(unpacker.decompress(packed, MOST_BYTES_A_PAGE + 1)) > MOST_BYTES_A_PAGE:
        raise CrowdedPage(f"{MOST_BYTES_A_PAGE // 10**6} MB of text and drawing")
    if not unpacker.eof and _FLUSHED not in packed[-6:]:
        raise ValueError("a stream is cut short")


def inked_pages(content: bytes, name: str, pages: Sequence[int]) -> Iterator[Ink]:
    logging.getLogger("pdfminer").setLevel(logging.CRITICAL)
    # pdfminer would rebuild what it can of a cut file, and so give a table without its last pages.
    if b"%%EOF" not in content.rstrip(b"\0 \r\n")[-2048:]:
        raise _damaged(name)
    try:
        pdf, resources = PDFDocument(PDFParser(io.BytesIO(content))), PDFResourceManager()
        for number, page in _chosen(pdf, name, pages).items():
            recorder = Recorder(resources, number)
            _Interpreter(resources, recorder).process_page(page)
            yield recorder.ink
    except InputError:
        raise
    except CrowdedPage as crowded:
        raise InputError(
            f"{name} is a PDF whose page {number} has more than {crowded}, which is the limit;"
            " set the book's `page` to the pages that hold the table."
        ) from None
    except _DAMAGE as error:
        if isinstance(error, PDFEncryptionError):
            raise InputError(
                f"{name} is a password-protected PDF; open it with its password and save a copy without one."
            ) from None
        raise _damaged(name) from None


def _chosen(pdf: PDFDocument, name: str, pages: Sequence[int]) -> dict[int, PDFPage]:
    stated = resolve1(dict_value(pdf.catalog.get("Pages")).get("Count"))
    stated = stated if isinstance(stated, int) else 0
    _check_count(len(pages) or stated, name)
    found = list(islice(PDFPage.create_pages(pdf), None if pages else MOST_PAGES + 1))
    _check_count(len(pages) or len(found), name)
    if not found or len(found) < stated:
        raise _damaged(name)
    for page in pages:
        if not 1 <= page <= len(found):
            raise InputError(
                f"{name} is a PDF of {len(found)} page{'s' * (len(found) > 1)}, and has no page {page};"
                " set the book's `page` to a page's place in the file, counted from 1."
            )
    return {number: found[number - 1] for number in pages or range(1, len(found) + 1)}


def _check_count(count: int, name: str) -> None:
    if count > MOST_PAGES:
        raise InputError(
            f"{name} is a PDF with {count:,} pages to read, and the limit is {MOST_PAGES};"
            " set the book's `page` to the pages that hold the table."
        )


def _damaged(name: str) -> InputError:
    return InputError(f"{name} is a truncated or damaged PDF; get a whole copy, or save it again.")
