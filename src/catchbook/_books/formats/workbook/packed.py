"""Open a zip archive, and hand it on as xlsx or ods."""

import io
import zipfile
import zlib

from catchbook._books.formats.workbook import ods, xlsx
from catchbook._books.formats.workbook.refusals import damaged, locked
from catchbook._books.formats.workbook.tab import Tab
from catchbook._books.formats.workbook.values import with_values
from catchbook._problems import InputError

MOST_UNPACKED_BYTES = 1_000_000_000


def tabs_in(content: bytes, name: str, wanted: str | None) -> list[Tab]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            _refuse_large_or_locked(archive, name)
            members = archive.namelist()
            if "content.xml" in members:
                return with_values(ods.formats_in(archive, name), content, name, wanted)
            if "xl/workbook.xml" in members:
                tabs, mended = xlsx.formats_in(archive, name, wanted)
                return with_values(tabs, mended or content, name, wanted)
            if any(member.startswith("xl/") for member in members):
                return with_values([], content, name, wanted)
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, UnicodeError):
        raise damaged(name) from None
    raise InputError(f"{name} is a zip archive or a document, not a workbook. Use the table inside it.")


def _refuse_large_or_locked(archive: zipfile.ZipFile, name: str) -> None:
    if (size := sum(member.file_size for member in archive.infolist())) > MOST_UNPACKED_BYTES:
        limit = MOST_UNPACKED_BYTES // 10**6
        raise InputError(f"{name} unpacks to {size / 1e6:,.0f} MB; the limit is {limit:,} MB. Split it.")
    manifest = "META-INF/manifest.xml"
    if any(member.flag_bits & 1 for member in archive.infolist()) or (
        manifest in archive.namelist() and b"encryption-data" in archive.read(manifest)
    ):
        raise locked(name)
