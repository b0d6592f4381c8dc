"""Find the tables on a sheet that may hold lengths. Only the rows after a gap are looked at closely."""

from collections.abc import Iterator
from itertools import pairwise, takewhile
from typing import Any

from catchbook._books.extract.grid import label_of, line_of, row_named
from catchbook._books.formats.sheet import Sheet
from catchbook._books.language.dates import when
from catchbook._books.language.lengths import class_in, length_role
from catchbook._books.language.matching import has
from catchbook._books.language.meanings import meaning
from catchbook._books.language.numbers import is_figure, is_words
from catchbook._books.propose.frames import Frame
from catchbook._settings.book import CENTIMETRES, BookSettings

_MOST_TITLES = 12


def rising_classes(texts: list[str]) -> list[float]:
    """The lower edges of those that are classes, if each lies above the one before."""
    classes = {text: own for text in texts if (own := class_in(text))}
    lows = [own.low - (own.open_end < 0) for own in classes.values()]
    are_rising = len(lows) > 1 and all(a < b for a, b in pairwise(lows))
    return lows if are_rising and not all(map(when, classes)) else []


def _is_a_label(text: str) -> bool:
    return not (is_figure(text) or when(text) or class_in(text))


def _is_header(cells: list[Any], is_first: bool) -> bool:
    """A row of words; or of years or classes, after headers that are known."""
    texts = list(map(label_of, cells))
    corner = list(takewhile(_is_a_label, texts))
    if not (rest := [own for own in texts[len(corner) :] if not _is_a_label(own)]):
        return len(set(filter(is_words, texts))) > (len(cells) > 1)
    known = [bool(meaning(own).dimension or length_role(own)) for own in corner if own]
    are_years = all(map(when, rest)) and (len(set(rest)) > 1 or any(map(length_role, corner)))
    if not corner or not (are_years or rising_classes(rest)):
        return False
    return (
        any(known)
        or are_years
        or (is_first and (len(rest) > 2 or not known))
        or not any(map(is_figure, rest))
    )


def _header_rows(sheet: Sheet, given: BookSettings) -> Iterator[list[int]]:
    rows, width = sheet.rows, len(sheet.rows[0])
    named = {
        row_named(sheet, own) for role in given.rows.keys() - {"sample_size"} for own in given.rows[role]
    }
    if named and not given.table:
        yield from [] if None in named else [sorted(own for own in named if own is not None)]
        return
    end, is_first, after_a_gap = 0, True, True
    for row, cells in enumerate(rows):
        # A merged title fills every cell.
        if width > 1 and (cells.count("") >= width - 1 or (cells[0] == cells[-1] and len(set(cells)) == 1)):
            after_a_gap = True
        elif row >= end and (
            after_a_gap or (is_first and row < _MOST_TITLES) or (end and cells == rows[end - 1])
        ):
            after_a_gap, end = False, end if not _is_header(cells, is_first) else row + 1
            if width == 1 and end == row + 1 and not length_role(line_of(cells)):
                continue
            while row < end < min(len(rows), row + 4) and _goes_on(rows[end - 1], rows[end]):
                end += 1
            if end > row:
                is_first = is_first and not any(any(map(is_figure, row)) for row in rows[end : end + 1])
                yield list(range(row, end))


def _goes_on(above: list[Any], cells: list[Any]) -> bool:
    """Under years or classes, only words are still the header."""
    is_of_words = [all(_is_a_label(label_of(cell)) for cell in own) for own in (above, cells)]
    if is_of_words[1] and (line_of(cells).strip("()[]") in CENTIMETRES or (not cells[0] and line_of(cells))):
        return any(is_words(cell) for cell in cells)
    return any(is_of_words) and _is_header(cells, cells[0] == "" and "" in above)


def length_frames(sheet: Sheet, given: BookSettings) -> Iterator[tuple[Frame, range]]:
    """Each with its rows of figures. Its sheet is cut to its titles, those rows and its notes."""
    rows, top = sheet.rows, 0
    headers = list(_header_rows(sheet, given)) if rows and rows[0] else []
    for header, after in zip(headers, [*headers[1:], [len(rows)]], strict=False):
        end = after[0]
        while end > header[-1] + 1 and _is_a_note(rows[end - 1]):
            end -= 1
        if end == header[-1] + 1:
            continue
        # Between two tables, the lines before a gap are the notes of the first.
        gaps = (row for row in range(end, after[0]) if not line_of(rows[row]))
        last = len(rows) if after[0] == len(rows) else next(gaps, end)
        texts = [label_of(cell) for row in header for cell in rows[row]]
        is_wanted = given.is_of_lengths or any(own.endswith("length") for own in map(length_role, texts))
        titles = list(filter(None, map(line_of, reversed(rows[top : header[0]][-_MOST_TITLES:]))))
        is_wanted |= any(has(title, "lengths.length") for title in titles)
        if is_wanted or any(rising_classes(list(map(label_of, rows[row]))) for row in header):
            cut = sheet if last - top == len(rows) else sheet.cut(range(top, last), range(len(rows[0])))
            yield (
                Frame(cut, [row - top for row in header], titles=titles),
                range(header[-1] + 1 - top, end - top),
            )
        top = last


def _is_a_note(cells: list[Any]) -> bool:
    """Or an empty row. The commas of a sentence part it into cells."""
    texts = list(dict.fromkeys(filter(None, map(label_of, cells))))
    if len(texts) < 2:
        return not texts or (len(cells) > 1 and bool(cells[0])) or _is_a_label(texts[0])
    return _is_a_label(texts[0]) and (": " in texts[0] or all(_is_a_label(own) or when(own) for own in texts))
