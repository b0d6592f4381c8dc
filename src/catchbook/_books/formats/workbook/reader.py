"""Tell which kind of workbook a file is, and open it."""

import io
import re
import zipfile
import zlib
from xml.etree.ElementTree import ParseError

from catchbook._books import remarks
from catchbook._books.formats.sheet import Sheet
from catchbook._books.formats.text_files import decode
from catchbook._books.formats.workbook import OLE, ZIP, excel_xml, ods, values, web_page, xls, xlsx
from catchbook._books.formats.workbook.refusals import damaged, locked
from catchbook._books.formats.workbook.shown import shown_sheets
from catchbook._books.formats.workbook.tab import Tab
from catchbook._problems import InputError
from catchbook._settings.book import BookSettings

MOST_UNPACKED_BYTES = 1_000_000_000

_EXCEL_XML = re.compile(r"(?=<).*<(\w+:)?Workbook\s[^>]*urn:schemas-microsoft-com:office:spreadsheet", re.S)
_PAGE = re.compile(
    r"(?=<)(.*<html|(?!<\?xml).*<(!doctype\s+html|head|body|meta|style|table|div))[\s>]", re.I | re.S
)
_XML = re.compile(r"<(\?xml|!doctype|!--|[\w:.-]+\s[^<>]*=|[\w:.-]+>\s*<)", re.I)
# What a broken archive, broken XML, or a missing part or a wrong number in either gives.
_DAMAGE = (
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
    """None if it is no workbook, and no markup."""
    try:
        if content.startswith(ZIP):
            tabs = _packed_tabs(content, name, settings.sheet)
        elif content.startswith(OLE):
            tabs = xls.tabs_in(content, name)
        elif (found := _markup_tabs(content, name, settings.encoding)) is not None:
            tabs = found
        else:
            return None
    except InputError:
        raise
    except _DAMAGE:
        raise damaged(name) from None
    return shown_sheets(tabs, name, settings.sheet)


def _packed_tabs(content: bytes, name: str, wanted: str | None) -> list[Tab]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if (size := sum(member.file_size for member in archive.infolist())) > MOST_UNPACKED_BYTES:
            limit = MOST_UNPACKED_BYTES // 10**6
            raise InputError(f"{name} unpacks to {size / 1e6:,.0f} MB; the limit is {limit:,} MB. Split it.")
        members, manifest = archive.namelist(), "META-INF/manifest.xml"
        if any(member.flag_bits & 1 for member in archive.infolist()) or (
            manifest in members and b"encryption-data" in archive.read(manifest)
        ):
            raise locked(name)
        if "content.xml" in members:
            return ods.tabs_in(archive, name)
        if "xl/workbook.xml" in members:
            return xlsx.tabs_in(archive, name, wanted)
        if any(member.startswith("xl/") for member in members):
            return values.tabs_in(content, name)
    raise InputError(f"{name} is a zip archive or a document, not a workbook. Use the table inside it.")


def _markup_tabs(content: bytes, name: str, encoding: str | None) -> list[Tab] | None:
    # Tags are ASCII, so they can be found before the text is decoded.
    opening = content[:16_000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").decode("latin-1")
    if _EXCEL_XML.match(opening):
        tabs_in = excel_xml.tabs_in
    elif _PAGE.match(opening):
        tabs_in = web_page.tabs_in
    elif _XML.match(opening):
        raise InputError(
            f"{name} is XML, but not an Excel 2003 workbook. Open it in a spreadsheet program and save it as"
            " xlsx or CSV."
        )
    else:
        return None
    text, guessed = decode(content, name, encoding)
    tabs = tabs_in(text.lstrip(), name)
    if guessed:
        for tab in tabs:
            tab.remarks.append(remarks.ENCODING(name, encoding=guessed))
    return tabs
