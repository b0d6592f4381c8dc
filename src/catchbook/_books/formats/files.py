"""Detect a file's format and call its reader, or say why it cannot be read.

Only the bytes decide. A name is no evidence: offices often send HTML or XML under the name .xls.
"""

from pathlib import Path

from catchbook._books.formats.sheet import Sheet
from catchbook._books.formats.text_files import text_sheet
from catchbook._books.formats.workbook import OLE, ZIP
from catchbook._problems import InputError
from catchbook._settings.book import BookSettings

MAX_BYTES = 200_000_000

_ASK_FOR_A_TABLE = (
    "Ask for the table as a spreadsheet or CSV, or copy it into one and check it against the page."
)
_UNREADABLE_SIGNATURES = {
    b"\x89PNG": f"an image. {_ASK_FOR_A_TABLE}",
    b"\xff\xd8\xff": f"an image. {_ASK_FOR_A_TABLE}",
    b"GIF8": f"an image. {_ASK_FOR_A_TABLE}",
    b"II*\x00": f"an image. {_ASK_FOR_A_TABLE}",
    b"MM\x00*": f"an image. {_ASK_FOR_A_TABLE}",
    b"RIFF": f"an image or a recording. {_ASK_FOR_A_TABLE}",
    b"{\\rtf": f"a word-processor document. {_ASK_FOR_A_TABLE}",
    b"\x1f\x8b": "a compressed archive. Unpack it and use the table inside.",
    b"MIME-Version:": "a web archive or an e-mail. Open it in a spreadsheet program and save it as xlsx.",
}
_MARKUP_SEARCH_BYTES = 16_000


def is_book(path: Path) -> bool:
    """Return whether a file should be read: not Office's lock files, hidden files or a README."""
    name = path.name.lower()
    return not name.startswith(("~$", ".", "readme")) and name not in ("thumbs.db", "desktop.ini")


def open_sheets(path: Path, name: str, settings: BookSettings) -> list[Sheet]:
    """Read the file at `path`, and return the sheets and the range that `settings` choose."""
    try:
        if (size := path.stat().st_size) > MAX_BYTES:
            raise InputError(
                f"{name} has {size / 1e6:,.0f} MB; the limit is {MAX_BYTES // 10**6} MB. Split it."
            )
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"{name} cannot be opened: {error.strerror}. Check its name and place.") from None
    return _select_sheets(sheets_in(content, name, settings), name, settings)


def sheets_in(content: bytes, name: str, settings: BookSettings) -> list[Sheet]:
    """Return the sheets that a person sees on opening the file, and a hidden one if `settings` names it."""
    if not content.strip(b"\xef\xbb\xbf\xff\xfe \t\r\n\x00"):
        raise InputError(f"{name} is empty. Save the table again, or remove the file.")
    for signature, explanation in _UNREADABLE_SIGNATURES.items():
        if content.startswith(signature):
            raise InputError(f"{name} is {explanation}")
    # The readers of PDFs and workbooks take long to import, and most books are text.
    if b"%PDF-" in content[:1024]:
        from catchbook._books.formats.pdf.reader import pdf_sheets

        if sheets := pdf_sheets(content, name, settings.page):
            return sheets
        where = " on those pages" if settings.page else ""
        raise InputError(f"{name} is a PDF with text, but no table is found{where}. {_ASK_FOR_A_TABLE}")
    if settings.page:
        raise InputError(f"{name} is no PDF, and has no pages. Take out `page`, and use `sheet` or `table`.")
    if content.startswith((ZIP, OLE)) or b"<" in content[:_MARKUP_SEARCH_BYTES]:
        from catchbook._books.formats.workbook.reader import workbook_sheets

        if (workbook := workbook_sheets(content, name, settings)) is not None:
            return workbook
    return [text_sheet(content, name, settings)]


def _select_sheets(sheets: list[Sheet], name: str, settings: BookSettings) -> list[Sheet]:
    titles = [sheet.name for sheet in sheets if sheet.name]
    if settings.sheet is not None and titles:
        if settings.sheet not in titles:
            raise InputError(f"{name} has no sheet {settings.sheet!r}. Set `sheet` to one of {titles}.")
        sheets = [sheet for sheet in sheets if sheet.name == settings.sheet]
    return [sheet.part(settings.range) for sheet in sheets] if settings.range else sheets
