"""Find the tables on a sheet that may hold lengths. Only the rows after a gap are looked at closely."""

from collections.abc import Iterator
from itertools import pairwise, takewhile
from typing import Any

from catchbook._books.extract.grid import label_of, line_of, row_named
from catchbook._books.formats.sheet import Sheet
from catchbook._books.language.dates import parse_year
from catchbook._books.language.lengths import length_role, parse_length_class
from catchbook._books.language.matching import has_word
from catchbook._books.language.meanings import meaning_of
from catchbook._books.language.numbers import is_figure, is_words
from catchbook._books.propose.frames import Frame
from catchbook._settings.book import CENTIMETRES, BookSettings

_MOST_TITLES = 12


def rising_classes(texts: list[str]) -> list[float]:
    """Return the lower edges of the length classes among these texts, or none unless they rise."""
    classes = {text: size for text in texts if (size := parse_length_class(text))}
    # A class such as <10 must sort before 10-14.
    lows = [size.low - (size.open_end < 0) for size in classes.values()]
    are_rising = len(lows) > 1 and all(a < b for a, b in pairwise(lows))
    return lows if are_rising and not all(map(parse_year, classes)) else []


def _is_a_label(text: str) -> bool:
    return not (is_figure(text) or parse_year(text) or parse_length_class(text))


def _is_header(cells: list[Any], is_first: bool) -> bool:
    """Whether a row is of words, or of years or classes that follow known headers."""
    texts = list(map(label_of, cells))
    corner = list(takewhile(_is_a_label, texts))
    if not (rest := [text for text in texts[len(corner) :] if not _is_a_label(text)]):
        return len(set(filter(is_words, texts))) > (len(cells) > 1)
    known = [bool(meaning_of(text).dimension or length_role(text)) for text in corner if text]
    are_years = all(map(parse_year, rest)) and (len(set(rest)) > 1 or any(map(length_role, corner)))
    if not corner or not (are_years or rising_classes(rest)):
        return False
    opens_the_sheet = is_first and (len(rest) > 2 or not known)
    return any(known) or are_years or opens_the_sheet or not any(map(is_figure, rest))


def _header_rows(sheet: Sheet, given: BookSettings) -> Iterator[list[int]]:
    """Yield the header rows of each table on a sheet."""
    rows, width = sheet.rows, len(sheet.rows[0])
    named = {
        row_named(sheet, name) for role in given.rows.keys() - {"sample_size"} for name in given.rows[role]
    }
    if named and not given.table:
        yield from [] if None in named else [sorted(row for row in named if row is not None)]
        return
    end, is_first, after_a_gap = 0, True, True
    for row, cells in enumerate(rows):
        # A merged title fills every cell.
        if width > 1 and (cells.count("") >= width - 1 or (cells[0] == cells[-1] and len(set(cells)) == 1)):
            after_a_gap = True
        elif row >= end and (
            after_a_gap or (is_first and row < _MOST_TITLES) or (end and cells == rows[end - 1])
        ):
            after_a_gap = False
            if _is_header(cells, is_first):
                end = row + 1
            if width == 1 and end == row + 1 and not length_role(line_of(cells)):
                continue
            while row < end < min(len(rows), row + 4) and _goes_on(rows[end - 1], rows[end]):
                end += 1
            if end > row:
                is_first = is_first and not (end < len(rows) and any(map(is_figure, rows[end])))
                yield list(range(row, end))


def _goes_on(above: list[Any], cells: list[Any]) -> bool:
    """Whether a row continues the header above it. Under years or classes, only words do."""
    above_is_words, is_words_only = (
        all(_is_a_label(label_of(cell)) for cell in row) for row in (above, cells)
    )
    if is_words_only and (line_of(cells).strip("()[]") in CENTIMETRES or (not cells[0] and line_of(cells))):
        return any(is_words(cell) for cell in cells)
    return (above_is_words or is_words_only) and _is_header(cells, cells[0] == "" and "" in above)


def length_frames(sheet: Sheet, given: BookSettings) -> Iterator[tuple[Frame, range]]:
    """Yield each table that may hold lengths, with its rows of figures.

    The frame's sheet is cut to its titles, those rows and its notes.
    """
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
        is_wanted = given.is_of_lengths or any(role.endswith("length") for role in map(length_role, texts))
        titles = list(filter(None, map(line_of, reversed(rows[top : header[0]][-_MOST_TITLES:]))))
        is_wanted |= any(has_word(title, "lengths.length") for title in titles)
        if is_wanted or any(rising_classes(list(map(label_of, rows[row]))) for row in header):
            cut = sheet if last - top == len(rows) else sheet.cut(range(top, last), range(len(rows[0])))
            frame = Frame(cut, [row - top for row in header], titles=titles)
            yield frame, range(header[-1] + 1 - top, end - top)
        top = last


def _is_a_note(cells: list[Any]) -> bool:
    """Whether a row is a note or is empty. In CSV, the commas of a sentence split it into cells."""
    texts = list(dict.fromkeys(filter(None, map(label_of, cells))))
    if len(texts) < 2:
        return not texts or (len(cells) > 1 and bool(cells[0])) or _is_a_label(texts[0])
    return _is_a_label(texts[0]) and (
        ": " in texts[0] or all(_is_a_label(text) or parse_year(text) for text in texts)
    )
