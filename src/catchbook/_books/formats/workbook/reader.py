"""Detect which kind of workbook a file is, and read it."""

import io
import re
import zipfile
import zlib
from xml.etree.ElementTree import ParseError

from catchbook._books import remarks
from catchbook._books.formats.sheet import Sheet
from catchbook._books.formats.workbook import OLE, ZIP, excel_xml, ods, values, web_page, xls, xlsx
from catchbook._books.formats.workbook.display import displayed_sheets
from catchbook._books.formats.workbook.errors import damaged_error, password_error
from catchbook._books.formats.workbook.raw_sheet import RawSheet
from catchbook._problems import InputError
from catchbook._settings.book import BookSettings
from catchbook._text import decode

MAX_UNPACKED_BYTES = 1_000_000_000

_EXCEL_XML = re.compile(r"(?=<).*<(\w+:)?Workbook\s[^>]*urn:schemas-microsoft-com:office:spreadsheet", re.S)
_HTML = re.compile(
    r"(?=<)(.*<html|(?!<\?xml).*<(!doctype\s+html|head|body|meta|style|table|div))[\s>]", re.I | re.S
)
_XML = re.compile(r"<(\?xml|!doctype|!--|[\w:.-]+\s[^<>]*=|[\w:.-]+>\s*<)", re.I)
# The exceptions that come of a broken archive, broken XML, a missing part or a wrong number.
_DAMAGE_ERRORS = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    OSError,
    RuntimeError,
    ParseError,
    StopIteration,
    LookupError,
    ValueError,
    OverflowError,
)


def workbook_sheets(content: bytes, name: str, settings: BookSettings) -> list[Sheet] | None:
    """Return a workbook's sheets as displayed, or None if the file is neither a workbook nor markup."""
    try:
        if content.startswith(ZIP):
            raw_sheets = _read_zip(content, name, settings.sheet)
        elif content.startswith(OLE):
            raw_sheets = xls.read_sheets(content, name)
        elif (from_markup := _read_markup(content, name, settings.encoding)) is not None:
            raw_sheets = from_markup
        else:
            return None
    except InputError:
        raise
    except _DAMAGE_ERRORS:
        raise damaged_error(name) from None
    return displayed_sheets(raw_sheets, name, settings.sheet)


def _read_zip(content: bytes, name: str, wanted: str | None) -> list[RawSheet]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if (size := sum(member.file_size for member in archive.infolist())) > MAX_UNPACKED_BYTES:
            limit = MAX_UNPACKED_BYTES // 10**6
            raise InputError(f"{name} unpacks to {size / 1e6:,.0f} MB; the limit is {limit:,} MB. Split it.")
        members, manifest = archive.namelist(), "META-INF/manifest.xml"
        if any(member.flag_bits & 1 for member in archive.infolist()) or (
            manifest in members and b"encryption-data" in archive.read(manifest)
        ):
            raise password_error(name)
        if "content.xml" in members:
            return ods.read_sheets(archive, name)
        if "xl/workbook.xml" in members:
            return xlsx.read_sheets(archive, name, wanted)
        if any(member.startswith("xl/") for member in members):
            return values.read_sheets(content, name)
    raise InputError(f"{name} is a zip archive or a document, not a workbook. Use the table inside it.")


def _read_markup(content: bytes, name: str, encoding: str | None) -> list[RawSheet] | None:
    # Tags are ASCII, so they can be found before the text is decoded.
    opening = content[:16_000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").decode("latin-1")
    if _EXCEL_XML.match(opening):
        read_sheets = excel_xml.read_sheets
    elif _HTML.match(opening):
        read_sheets = web_page.read_sheets
    elif _XML.match(opening):
        raise InputError(
            f"{name} is XML, but not an Excel 2003 workbook. Open it in a spreadsheet program and save it as"
            " xlsx or CSV."
        )
    else:
        return None
    text, guessed = decode(content, name, encoding)
    raw_sheets = read_sheets(text.lstrip(), name)
    if guessed:
        for raw_sheet in raw_sheets:
            raw_sheet.remarks.append(remarks.ENCODING(name, encoding=guessed))
    return raw_sheets
