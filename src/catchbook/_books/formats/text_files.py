"""Read a text file as a sheet."""

from catchbook._books import remarks
from catchbook._books.formats.sheet import Sheet
from catchbook._books.formats.text_rows import (
    add_corner_cell,
    refuse_slipped_rows,
    separated_lines,
    spaced_lines,
)
from catchbook._books.language.numbers import is_figure
from catchbook._problems import InputError
from catchbook._settings.book import BookSettings
from catchbook._text import decode, separator_of

MAX_CELLS = 20_000_000


def too_many_cells(name: str) -> InputError:
    """Return the error for a file of any format that is over the limit of cells."""
    return InputError(
        f"{name} spans over {MAX_CELLS:,} cells, the limit. Split it, or delete stray far cells."
    )


def text_sheet(content: bytes, name: str, settings: BookSettings) -> Sheet:
    """Decode a CSV or other text file and split it into cells. Refuse slipped rows and a truncated end."""
    text, guessed = decode(content, name, settings.encoding)
    separator = settings.separator or separator_of(text)
    if text.count(separator) + text.count("\n") > MAX_CELLS:
        raise too_many_cells(name)
    lines = spaced_lines(text, name) if separator == " " else separated_lines(text, separator, name)
    add_corner_cell(lines)
    refuse_slipped_rows(lines, separator, name)
    rows = [line.cells for line in lines]
    if not text.endswith(("\n", "\r")):
        _refuse_truncated(rows, name)
    _join_stray_cells(rows, separator)
    width = max(map(len, rows), default=0)
    if width * len(rows) > MAX_CELLS:
        raise too_many_cells(name)
    for row in rows:
        row += [""] * (width - len(row))
    return Sheet(
        name, "", rows, separator, remarks=[remarks.ENCODING(name, encoding=guessed)] if guessed else []
    )


def _refuse_truncated(rows: list[list[str]], name: str) -> None:
    is_short = len(rows) > 2 and len(rows[-1]) < len(rows[-2]) == len(rows[-3])
    if is_short and any(cell.strip().isdigit() for cell in rows[-1][:2]):
        raise InputError(f"{name}, row {len(rows)}: the last row is cut short, so the file may be truncated.")


def _join_stray_cells(rows: list[list[str]], separator: str) -> None:
    """Join the surplus cells of a row far wider than the table, so that no other row is padded to match."""
    width_limit = 100 + 10 * sum(map(len, rows)) / max(len(rows), 1)
    strays = [row for row in rows if len(row) > width_limit]
    if len(strays) > 1 and any(any(map(is_figure, row[int(width_limit) :])) for row in strays):
        return
    width = max((len(row) for row in rows if len(row) <= width_limit), default=0)
    for row in strays:
        rest = separator.join(filter(None, row[width:]))
        row[width:] = [rest] if rest else []
