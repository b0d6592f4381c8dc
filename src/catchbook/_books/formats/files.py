"""Open a file as sheets, or say what it is and why it cannot be read."""

import io
import re
import zipfile
import zlib
from pathlib import Path

from python_calamine import CalamineError, CalamineWorkbook, PasswordError

from catchbook._books import remarks
from catchbook._books.formats.hidden_marks import (
    NEVER_CALCULATED,
    marked_cells_of_xls,
    with_marks_spelled_out,
)
from catchbook._books.formats.sheet import Sheet, column_number
from catchbook._books.formats.text_files import MOST_CELLS, text_sheet, too_many_cells
from catchbook._books.language.dates import when
from catchbook._books.language.numbers import is_figure
from catchbook._problems import InputError
from catchbook._settings.book import BookSettings

MOST_BYTES = 200_000_000
MOST_UNPACKED_BYTES = 1_000_000_000

_ASK = "Ask for the table as a spreadsheet or CSV, or copy it into one and check it against the page."
_NOT_TABLES = {
    b"%PDF": f"a PDF. {_ASK}",
    b"\x89PNG": f"an image. {_ASK}",
    b"\xff\xd8\xff": f"an image. {_ASK}",
    b"GIF8": f"an image. {_ASK}",
    b"II*\x00": f"an image. {_ASK}",
    b"MM\x00*": f"an image. {_ASK}",
    b"RIFF": f"an image or a recording. {_ASK}",
    b"{\\rtf": f"a word-processor document. {_ASK}",
    b"\x1f\x8b": "a compressed archive. Unpack it and use the table inside.",
    b"<": "a web page or XML. Open it in a spreadsheet program and save it as xlsx or CSV.",
}
_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_DAMAGED = "is truncated or damaged, and cannot be opened as a workbook. Get a whole copy, or save it again."
_LOCKED = "is password-protected. Open it with its password and save a copy without one."
_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?r="([A-Z]{1,3})(\d+)"[^>]*(?<!/)>')

_Merges = list[tuple[tuple[int, int], tuple[int, int]]]


def is_book(path: Path) -> bool:
    """False for Office's lock files, hidden files and a folder's own notes."""
    name = path.name.lower()
    return not name.startswith(("~$", ".", "readme")) and name not in ("thumbs.db", "desktop.ini")


def open_sheets(path: Path, name: str, settings: BookSettings) -> list[Sheet]:
    try:
        if (size := path.stat().st_size) > MOST_BYTES:
            raise InputError(
                f"{name} has {size / 1e6:,.0f} MB; the limit is {MOST_BYTES // 10**6} MB. Split it."
            )
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"{name} cannot be opened: {error.strerror}. Check its name and place.") from None
    if not content.strip(b"\xef\xbb\xbf\xff\xfe \t\r\n\x00"):
        raise InputError(f"{name} is empty. Save the table again, or remove the file.")
    for start, what in _NOT_TABLES.items():
        if content.startswith(start) and (
            start != b"<" or re.match(rb"(?i)<(\?xml|!doc|html|table)", content)
        ):
            raise InputError(f"{name} is {what}")
    if content.startswith((_ZIP, _OLE)):
        sheets = _workbook_sheets(content, name, settings.sheet)
    else:
        sheets = [text_sheet(content, name, settings)]
    return [sheet.part(settings.range) for sheet in sheets] if settings.range else sheets


def _check_archive(content: bytes, name: str) -> None:
    """A sheet is loaded as a full rectangle, so its far corner is found first, without loading it."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if (size := sum(member.file_size for member in archive.infolist())) > MOST_UNPACKED_BYTES:
            limit = MOST_UNPACKED_BYTES // 10**6
            raise InputError(f"{name} unpacks to {size / 1e6:,.0f} MB; the limit is {limit:,} MB. Split it.")
        names = archive.namelist()
        if "META-INF/manifest.xml" in names and b"encryption-data" in archive.read("META-INF/manifest.xml"):
            raise InputError(f"{name} {_LOCKED}")
        if "content.xml" in names:
            _check_repeats(archive.read("content.xml"), name)
        elif not any(member.startswith("xl/") for member in names):
            raise InputError(
                f"{name} is a zip archive or a document, not a workbook. Use the table inside it."
            )
        cells = 0
        for member in (member for member in names if re.match(r"xl/worksheets/[^/]+\.xml", member)):
            rows = columns = 0
            with archive.open(member) as part:
                while chunk := part.read(1 << 22):
                    if found := _CELL.findall(chunk):
                        rows = max(rows, int(found[-1][1]))
                        columns = max(
                            columns, *(column_number(c.decode()) + 1 for c in {c for c, _ in found})
                        )
                    if cells + rows * columns > MOST_CELLS:
                        raise too_many_cells(name)
            cells += rows * columns


def _check_repeats(xml: bytes, name: str) -> None:
    """In ods, a few bytes can repeat a cell a million times."""
    rows = columns = 0
    for part in re.split(rb"<table:table-row\b|<table:table ", xml)[1:]:
        repeated = re.match(rb'[^>]*number-rows-repeated="(\d+)"', part)
        rows = 0 if re.match(rb"[^>]*table:name=", part) else rows + (int(repeated[1]) if repeated else 1)
        if (last := part.rfind(b"office:value-type")) >= 0:
            used = part[: part.find(b">", last)]
            repeats = sum(int(n) - 1 for n in re.findall(rb'number-columns-repeated="(\d+)"', used))
            columns = max(columns, used.count(b"<table:table-cell") + repeats)
            if rows * columns > MOST_CELLS:
                raise too_many_cells(name)


def _workbook_sheets(content: bytes, name: str, wanted: str | None) -> list[Sheet]:
    if content.startswith(_OLE) and "EncryptedPackage".encode("utf-16-le") in content:
        raise InputError(f"{name} {_LOCKED}")
    try:
        if content.startswith(_ZIP):
            _check_archive(content, name)
            content = with_marks_spelled_out(content)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        if wanted is not None and wanted not in workbook.sheet_names:
            raise InputError(f"{name} has no sheet {wanted!r}. Set `sheet` to one of {workbook.sheet_names}.")
        titles = [title for title in workbook.sheet_names if wanted in (None, title)]
        sheets = [_sheet(workbook, name, title) for title in titles]
        if content.startswith(_OLE):
            _mark_xls([sheet for sheet, _ in sheets if sheet.rows], content)
        return [_with_merges(sheet, merges) for sheet, merges in sheets]
    except PasswordError:
        raise InputError(f"{name} {_LOCKED}") from None
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError):
        raise InputError(f"{name} {_DAMAGED}") from None


def _sheet(workbook: CalamineWorkbook, name: str, title: str) -> tuple[Sheet, _Merges]:
    source = workbook.get_sheet_by_name(title)
    if source.end and (source.end[0] + 1) * (source.end[1] + 1) > MOST_CELLS:
        raise too_many_cells(name)
    sheet = Sheet(name, title, source.to_python(skip_empty_area=False))
    _empty_uncalculated(sheet)
    return sheet, source.merged_cell_ranges or []


def _with_merges(sheet: Sheet, merges: _Merges) -> Sheet:
    rows = sheet.rows
    for (top, left), (bottom, right) in merges:
        if top >= len(rows) or left >= len(rows[top]):
            continue
        label = rows[top][left]
        # A merged label holds for all its cells. A merged figure must be counted once.
        if isinstance(label, str) and any(letter.isalpha() for letter in label):
            for row in rows[top : bottom + 1]:
                row[left : right + 1] = [label] * len(row[left : right + 1])
        elif is_figure(label) and not when(label):
            for row in rows[top : bottom + 1]:
                row[left : right + 1] = [""] * len(row[left : right + 1])
            rows[top][left] = label
            sheet.remarks.append(
                remarks.MERGED_FIGURE(sheet.place(top, left), cell=sheet.cell(bottom, right))
            )
    return sheet


def _mark_xls(sheets: list[Sheet], content: bytes) -> None:
    marked = marked_cells_of_xls(content, [sheet.name for sheet in sheets])
    for sheet in sheets:
        if sheet.name not in marked:
            sheet.remarks.append(remarks.NO_FORMATS(sheet.title))
        for (row, column), text in marked.get(sheet.name, {}).items():
            if row < len(sheet.rows) and column < len(sheet.rows[row]):
                sheet.rows[row][column] = text


def _empty_uncalculated(sheet: Sheet) -> None:
    places = []
    for number, row in enumerate(sheet.rows):
        if NEVER_CALCULATED in row:
            places += [sheet.cell(number, i) for i, cell in enumerate(row) if cell == NEVER_CALCULATED]
            row[:] = ["" if cell == NEVER_CALCULATED else cell for cell in row]
    if places:
        cells = ", ".join(places[:10]) + (" and more" if len(places) > 10 else "")
        sheet.remarks.append(remarks.UNCALCULATED(sheet.title, cells=cells))
