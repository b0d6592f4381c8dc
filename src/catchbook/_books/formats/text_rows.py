"""Split text into rows of cells, and refuse rows whose figures have slipped into other columns."""

import csv
import io
import re
from bisect import bisect_right
from itertools import pairwise, takewhile
from typing import NamedTuple

from catchbook._books.language.dates import when
from catchbook._books.language.numbers import is_figure
from catchbook._problems import InputError
from catchbook._settings.errors import shown
from catchbook._text import is_prose

_Span = tuple[int, int]
# As in "Source: FAO, 2020".
_NOTE = re.compile(r"[^\d:]+: .*, \d").match


class Line(NamedTuple):
    text: str
    cells: list[str]


def separated_lines(text: str, separator: str, name: str) -> list[Line]:
    texts = io.StringIO(text, newline=None).readlines()
    # A quote that is left open takes in this last line.
    reader = csv.reader([*texts, "\n"], delimiter=separator, skipinitialspace=True)
    lines: list[Line] = []
    start = 0
    # Most cells of a long table repeat others, and are kept once.
    once = dict[str, str]().setdefault
    try:
        for cells in reader:
            if start == len(texts):
                return lines
            lines.append(Line(texts[start], list(map(once, cells, cells))))
            start = reader.line_num
    except (csv.Error, ValueError) as error:
        raise InputError(f"{name} is not a whole CSV table ({error}). Look for a quote left open.") from None
    raise InputError(
        f"{name}, row {len(lines)}: a quote is never closed. The file may be truncated; mend it."
    )


def spaced_lines(text: str, name: str) -> list[Line]:
    """Spaces cannot mark an empty cell, so the cells of a short row are placed by where they stand."""
    # Dots that lead from a label to its figures.
    texts = re.sub(r"(?<=[^\W\d]|\))\.{4,}", lambda dots: " " * len(dots[0]), text).splitlines()
    of_figures = [line.strip() for line in texts if line.rstrip()[-1:].isdigit() and not _NOTE(line)] or texts
    is_aligned = sum("  " in line for line in of_figures) >= 0.8 * len(of_figures)
    cell = re.compile(r"(\S+(?: \S+)*)" if is_aligned else r'"([^"]*)"(?!\S)|(\S[^ ]*)')
    lines: list[Line] = []
    columns: list[_Span] = []
    for number, line in enumerate(texts, start=1):
        if _NOTE(line) and not is_aligned:
            lines.append(Line(line, [line.strip()]))
            continue
        found = list(cell.finditer(line.rstrip()))
        row, spans = [own[own.lastindex or 0] for own in found], [own.span() for own in found]
        is_short = 1 < len(row) < len(columns)
        placed = _placed(row, spans, columns) if is_aligned and is_short else None
        if placed and not placed[0]:
            row = placed
        elif len(row) > len(columns) or _is_header(row):
            columns = spans
        elif len(row) == len(columns):
            columns = [(min(a, c), max(b, d)) for (a, b), (c, d) in zip(columns, spans, strict=True)]
        elif is_short and 2 * sum(map(is_figure, row)) >= len(row) + (not is_aligned):
            if not placed:
                raise InputError(
                    f"{name}, row {number}: it has {len(row)} cells and the rows above have {len(columns)}:"
                    f" {shown(row)}. Spaces do not show which is empty: write `...` in its place."
                )
            row = placed
        lines.append(Line(line, row))
    return lines


def _placed(row: list[str], spans: list[_Span], columns: list[_Span]) -> list[str] | None:
    """None unless each cell stands under one column of its own."""
    placed = [""] * len(columns)
    for cell, (start, end) in zip(row, spans, strict=True):
        first = bisect_right(columns, start, key=lambda column: column[1])
        under = [i for i, (left, _) in enumerate(columns[first : first + 2], first) if left < end]
        if len(under) != 1 or placed[under[0]]:
            return None
        placed[under[0]] = cell
    return placed


def _is_header(row: list[str]) -> bool:
    """Whether it is a row of words, and not of units in brackets, or a row of consecutive years."""
    if not _has_figures(row):
        return len(row) > 1 and row[0][:1] not in "(["
    years = [moment.year for moment in takewhile(bool, map(when, row[1:])) if moment]
    return not is_figure(row[0]) and len(years) == len(row) - 1 > 1 and abs(years[-1] - years[-2]) == 1


def _has_figures(row: list[str]) -> bool:
    return any(map(is_figure, reversed(row)))


def _has_letters(cell: str) -> bool:
    return any(map(str.isalpha, cell)) and not is_figure(cell)


def add_corner(lines: list[Line]) -> None:
    """Give the header the empty first cell that R's write.table leaves out above the names of rows."""
    body = [line for line in lines if len(line.cells) > 1 and _has_figures(line.cells)]
    if not body:
        return
    width = len(body[len(body) // 2].cells)
    body = [line for line in body if len(line.cells) >= width]
    top = lines.index(body[0])
    if not top or len(lines[top - 1].cells) != width - 1 or any(len(line.cells) > width for line in body):
        return
    header, names = lines[top - 1], [line.cells[0] for line in body]
    if width == 2 and not all(map(is_figure, names)):
        return
    # Figures that have all slipped, or a last column with no header, have the same shape.
    is_quoted = header.text.count('"') == 2 * len(header.cells) and all(own.text[0] == '"' for own in body)
    is_numbered = names == [str(i + 1) for i in range(len(names))] and not _has_figures(header.cells)
    is_of_years = all(map(when, header.cells)) and all(map(_has_letters, names))
    if is_quoted or is_numbered or is_of_years:
        header.cells.insert(0, "")


def refuse_slipped(lines: list[Line], separator: str, name: str) -> None:
    """Stop at a row of figures that is wider than the rows above it."""
    if len({len(line.cells) for line in lines} - {0}) < 2:
        return
    width, has_begun = 0, False
    above: list[str] = []
    for (number, row), (_, below) in pairwise([*_table_rows(lines, separator), (0, [])]):
        if len(row) > width > 1 and _has_slipped(row, above, below, width):
            cure = "" if has_begun else " If the header lacks a cell, add it."
            raise InputError(
                f"{name}, row {number}: it has {len(row)} cells and the rows above have {width}:"
                f" {shown(row)}. Put quotes round any number or name that holds the separator.{cure}"
            )
        carries_on = has_begun and len(below) == width
        if len(row) > width or (len(row) < width and not carries_on and _is_header(row)):
            width = len(row)
        has_begun = has_begun or (len(row) == len(above) and _has_figures(row))
        above = row


def _table_rows(lines: list[Line], separator: str) -> list[tuple[int, list[str]]]:
    """The rows with their numbers, without blank lines and the sentences of titles and notes."""
    filled = [(number, line) for number, line in enumerate(lines, start=1) if any(line.cells)]
    # Some people type a blank after every comma of a table too.
    of_figures = [line for _, line in filled if len(line.cells) > 1 and is_figure(line.cells[-1])]
    has_blanks = 2 * sum(f"{separator} " in line.text for line in of_figures) > len(of_figures)
    sentences = {
        number
        for number, line in filled
        if not has_blanks and is_prose(line.text, separator) and _has_letters(line.cells[0])
    }
    # The one just above the table may be its header.
    parted = [(number, len(line.cells)) for number, line in filled if len(line.cells) > 1]
    for (number, width), (next_number, next_width) in pairwise(parted):
        if number not in sentences or next_number not in sentences:
            sentences -= {number} if width <= next_width else set()
            break
    return [(number, line.cells) for number, line in filled if number not in sentences]


def _has_slipped(row: list[str], above: list[str], below: list[str], width: int) -> bool:
    extra = [cell for cell in row[width:] if cell.strip()]
    if not extra or sum(map(is_figure, row)) < 2 or _is_header(row):
        return False
    # A header with figures in it, under a title or a narrower header.
    is_far_wider = len(row) >= 2 * width and not any(map(when, row[:width]))
    if not _has_figures(above) and (all(map(when, extra)) or is_far_wider):
        return False
    # A note under a column of years.
    if when(above[0]) and _has_letters(row[0]) and not when(row[0]):
        return False
    if not any(map(_has_letters, extra)):
        return True
    # Words past the end are a remark, unless a figure has pushed them out of a column of words.
    beside = [other[-1] for other in (above, below) if len(other) == width and _has_figures(other)]
    return is_figure(row[width - 1]) and bool(beside) and all(map(_has_letters, beside))
