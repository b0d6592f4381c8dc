"""Split text into rows of cells, and refuse rows whose figures have slipped into other columns."""

import csv
import io
import re
from bisect import bisect_right
from itertools import pairwise, takewhile
from typing import NamedTuple

from catchbook._books.language.dates import parse_year
from catchbook._books.language.numbers import is_figure
from catchbook._problems import InputError
from catchbook._settings.errors import shown
from catchbook._text import is_prose

_Span = tuple[int, int]
# As in "Source: FAO, 2020".
_NOTE = re.compile(r"[^\d:]+: .*, \d").match


class Line(NamedTuple):
    """One record of a text file: the text of its first line, and its cells."""

    text: str
    cells: list[str]


def separated_lines(text: str, separator: str, name: str) -> list[Line]:
    """Split CSV text into records. Raise InputError if a quote is left open."""
    texts = io.StringIO(text, newline=None).readlines()
    # An extra last line shows up an open quote, which would swallow it.
    reader = csv.reader([*texts, "\n"], delimiter=separator, skipinitialspace=True)
    lines: list[Line] = []
    start = 0
    # Most cells of a long table repeat others. Sharing one string for each saves memory.
    intern = dict[str, str]().setdefault
    try:
        for cells in reader:
            if start == len(texts):
                return lines
            lines.append(Line(texts[start], list(map(intern, cells, cells))))
            start = reader.line_num
    except (csv.Error, ValueError) as error:
        raise InputError(f"{name} is not a whole CSV table ({error}). Look for a quote left open.") from None
    raise InputError(
        f"{name}, row {len(lines)}: a quote is never closed. The file may be truncated; mend it."
    )


def spaced_lines(text: str, name: str) -> list[Line]:
    """Split text whose columns are separated by spaces.

    Spaces cannot mark an empty cell, so each cell of a short row goes to the column that it stands under.
    Raise InputError where that is unclear.
    """
    # Blank out the dots that lead from a label to its figures.
    texts = re.sub(r"(?<=[^\W\d]|\))\.{4,}", lambda dots: " " * len(dots[0]), text).splitlines()
    figure_lines = [
        line.strip() for line in texts if line.rstrip()[-1:].isdigit() and not _NOTE(line)
    ] or texts
    is_aligned = sum("  " in line for line in figure_lines) >= 0.8 * len(figure_lines)
    cell_pattern = re.compile(r"(\S+(?: \S+)*)" if is_aligned else r'"([^"]*)"(?!\S)|(\S[^ ]*)')
    lines: list[Line] = []
    columns: list[_Span] = []
    for number, line in enumerate(texts, start=1):
        if _NOTE(line) and not is_aligned:
            lines.append(Line(line, [line.strip()]))
            continue
        matches = list(cell_pattern.finditer(line.rstrip()))
        row, spans = [match[match.lastindex or 0] for match in matches], [match.span() for match in matches]
        is_short = 1 < len(row) < len(columns)
        placed = _align_to_columns(row, spans, columns) if is_aligned and is_short else None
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


def _align_to_columns(row: list[str], spans: list[_Span], columns: list[_Span]) -> list[str] | None:
    """Return a short row with each cell in the column above it, or None unless each has exactly one."""
    placed = [""] * len(columns)
    for cell, (start, end) in zip(row, spans, strict=True):
        first = bisect_right(columns, start, key=lambda column: column[1])
        under = [i for i, (left, _) in enumerate(columns[first : first + 2], first) if left < end]
        if len(under) != 1 or placed[under[0]]:
            return None
        placed[under[0]] = cell
    return placed


def _is_header(row: list[str]) -> bool:
    """Return whether a row holds words (but not units in brackets), or consecutive years."""
    if not _has_figures(row):
        return len(row) > 1 and row[0][:1] not in "(["
    years = [moment.year for moment in takewhile(bool, map(parse_year, row[1:])) if moment]
    return not is_figure(row[0]) and len(years) == len(row) - 1 > 1 and abs(years[-1] - years[-2]) == 1


def _has_figures(row: list[str]) -> bool:
    return any(map(is_figure, reversed(row)))


def _has_letters(cell: str) -> bool:
    return any(map(str.isalpha, cell)) and not is_figure(cell)


def add_corner_cell(lines: list[Line]) -> None:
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
    is_quoted = header.text.count('"') == 2 * len(header.cells) and all(line.text[0] == '"' for line in body)
    is_numbered = names == [str(i + 1) for i in range(len(names))] and not _has_figures(header.cells)
    has_year_header = all(map(parse_year, header.cells)) and all(map(_has_letters, names))
    if is_quoted or is_numbered or has_year_header:
        header.cells.insert(0, "")


def refuse_slipped_rows(lines: list[Line], separator: str, name: str) -> None:
    """Raise InputError at a row of figures that is wider than the rows above it.

    Such a row usually holds a number such as 15,497 without quotes, which moves every later figure by a
    column.
    """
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
        table_continues = has_begun and len(below) == width
        if len(row) > width or (len(row) < width and not table_continues and _is_header(row)):
            width = len(row)
        has_begun = has_begun or (len(row) == len(above) and _has_figures(row))
        above = row


def _table_rows(lines: list[Line], separator: str) -> list[tuple[int, list[str]]]:
    """Return the rows with their numbers, without blank lines and the sentences of titles and notes."""
    filled = [(number, line) for number, line in enumerate(lines, start=1) if any(line.cells)]
    # Some people type a blank after every comma of a table too.
    figure_lines = [line for _, line in filled if len(line.cells) > 1 and is_figure(line.cells[-1])]
    has_blanks = 2 * sum(f"{separator} " in line.text for line in figure_lines) > len(figure_lines)
    sentences = {
        number
        for number, line in filled
        if not has_blanks and is_prose(line.text, separator) and _has_letters(line.cells[0])
    }
    # The sentence just above the table may be its header.
    widths = [(number, len(line.cells)) for number, line in filled if len(line.cells) > 1]
    for (number, width), (next_number, next_width) in pairwise(widths):
        if number not in sentences or next_number not in sentences:
            sentences -= {number} if width <= next_width else set()
            break
    return [(number, line.cells) for number, line in filled if number not in sentences]


def _has_slipped(row: list[str], above: list[str], below: list[str], width: int) -> bool:
    """Return whether a row is wider than `width` because one of its figures was split."""
    extra = [cell for cell in row[width:] if cell.strip()]
    if not extra or sum(map(is_figure, row)) < 2 or _is_header(row):
        return False
    # A header with figures in it, under a title or a narrower header.
    is_far_wider = len(row) >= 2 * width and not any(map(parse_year, row[:width]))
    if not _has_figures(above) and (all(map(parse_year, extra)) or is_far_wider):
        return False
    # A note under a column of years.
    if parse_year(above[0]) and _has_letters(row[0]) and not parse_year(row[0]):
        return False
    if not any(map(_has_letters, extra)):
        return True
    # Words past the end are a remark, unless a figure has pushed them out of a column of words.
    last_cells = [other[-1] for other in (above, below) if len(other) == width and _has_figures(other)]
    return is_figure(row[width - 1]) and bool(last_cells) and all(map(_has_letters, last_cells))
