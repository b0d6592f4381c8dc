"""Split text into rows of cells, and refuse rows whose figures have slipped into other columns."""

import csv
import io
import re

from catchbook._books.language.dates import when
from catchbook._books.language.meanings import meaning
from catchbook._books.language.numbers import is_figure
from catchbook._problems import InputError

_Span = tuple[int, int]


def separated_rows(text: str, separator: str, name: str) -> list[list[str]]:
    rows = list(csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True))
    if (
        rows
        and rows[-1]
        and text.count('"') % 2
        and re.search(rf'(^|[\n{re.escape(separator)}])"[^"]*$', text)
    ):
        raise InputError(
            f"{name}, row {len(rows)}: a quote is never closed. The file may be truncated; mend it."
        )
    return rows


def spaced_rows(text: str, name: str) -> list[list[str]]:
    """Spaces cannot mark an empty cell, so the cells of a short row are placed by where they stand."""
    # Dots that lead from a label to its figures.
    lines = re.sub(r"(?<=[^\W\d]|\))\.{4,}", lambda dots: " " * len(dots[0]), text).splitlines()
    of_figures = [line.strip() for line in lines if line.rstrip()[-1:].isdigit()] or lines
    is_aligned = sum("  " in line for line in of_figures) >= 0.8 * len(of_figures)
    rows: list[list[str]] = []
    columns: list[_Span] = []
    for line in lines:
        if is_aligned:
            found = list(re.finditer(r"\S+(?: \S+)*", line))
            row, spans = [cell[0] for cell in found], [cell.span() for cell in found]
        else:
            row = next(csv.reader([line.strip()], delimiter=" ", skipinitialspace=True), [])
            spans = [(0, 0)] * len(row)
        if len(row) > len(columns) or _is_header(row):
            columns = spans
        elif len(row) == len(columns):
            columns = [(min(a, c), max(b, d)) for (a, b), (c, d) in zip(columns, spans, strict=True)]
        elif len(row) > 1 and 2 * sum(map(is_figure, row)) >= len(row) + (not is_aligned):
            row = _placed(row, spans, columns, f"{name}, row {len(rows) + 1}")
        rows.append(row)
    return rows


def _is_header(row: list[str]) -> bool:
    if any(map(is_figure, row)):
        years = [moment.year for moment in map(when, row[1:]) if moment]
        return not is_figure(row[0]) and len(years) == len(row) - 1 > 1 and abs(years[-1] - years[-2]) == 1
    return len(row) > 1 and any(meaning(cell).dimension in ("year", "date") for cell in row)


def _placed(row: list[str], spans: list[_Span], columns: list[_Span], where: str) -> list[str]:
    placed = [""] * len(columns)
    for cell, (start, end) in zip(row, spans, strict=True):
        under = [i for i, (left, right) in enumerate(columns) if start < right and left < end]
        if len(under) != 1 or placed[under[0]]:
            raise InputError(
                f"{where}: it has {len(row)} cells and the rows above have {len(columns)}: {row}. Spaces"
                " do not show which is empty: write `...` in its place."
            )
        placed[under[0]] = cell
    return placed


def refuse_ragged(rows: list[list[str]], name: str, ends_in_newline: bool) -> None:
    """A row of figures wider than its header has shifted; a short last one has been cut off."""
    widest = 0
    above: list[str] = []
    for number, row in enumerate(rows):
        if len(row) > widest > 1 and _has_shifted(row, above, rows[number + 1 : number + 2], widest):
            raise InputError(
                f"{name}, row {number + 1}: it has {len(row)} cells and the rows above have {widest}: "
                f"{row}. Put quotes round any number or name that holds the separator."
            )
        if len(row) > widest or (len(row) < widest and _is_header(row)):
            widest = len(row)
        above = row if any(row) else above
    short = len(rows) > 2 and len(rows[-1]) < len(rows[-2]) == len(rows[-3])
    if short and not ends_in_newline and any(cell.strip().isdigit() for cell in rows[-1][:2]):
        raise InputError(f"{name}, row {len(rows)}: the last row is cut short, so the file may be truncated.")


def _has_shifted(row: list[str], above: list[str], below: list[list[str]], width: int) -> bool:
    extra = [cell for cell in row[width:] if cell.strip()]
    if not extra or sum(map(is_figure, row)) < 2 or _is_header(row):
        return False
    # A title may be narrower than the table below it.
    if not any(map(is_figure, above)) and (not _is_header(above) or all(map(when, extra))):
        return False
    if not any(map(_has_letters, extra)):
        return True
    # Words past the end are a remark, unless a figure has pushed them out of a column of words.
    beside = [other[-1] for other in (above, *below) if len(other) == width and any(map(is_figure, other))]
    return is_figure(row[width - 1]) and bool(beside) and all(map(_has_letters, beside))


def _has_letters(cell: str) -> bool:
    return any(map(str.isalpha, cell)) and not is_figure(cell)
