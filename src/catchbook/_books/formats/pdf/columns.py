"""Find a table's columns from where its text stands, and place each phrase in one."""

import re
from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

from catchbook._books.formats.pdf.borders import Borders
from catchbook._books.formats.pdf.headings import Heading, tiers_of
from catchbook._books.formats.pdf.lines import Line, Phrase
from catchbook._books.formats.pdf.page_content import Extent


class Column(Extent):
    """A column of a table. `rows` gives the row of each of its phrases.

    Text that runs over into another column is left out.
    """

    def __init__(self, rows: dict[Phrase, int], heading: Heading | None = None) -> None:
        texts: list[Extent] = [heading] if heading else [*rows]
        super().__init__(min(text.left for text in texts), max(text.right for text in texts))
        self.rows = rows
        self.holds_figures = 2 * sum(phrase.is_value for phrase in rows) >= len(rows)

    def starts_at(self, x: float) -> bool:
        """Return whether most of its texts start at `x`."""
        return sum(abs(phrase.left - x) < 0.5 for phrase in self.rows) >= max(2, len(self.rows) / 2)


class PlacedPhrase(NamedTuple):
    """A phrase with its column. It is not certain for a figure that lies as much in another column."""

    column: int
    phrase: Phrase
    is_certain: bool = True


def columns_of(rows: list[Line], header: list[Line], borders: Borders) -> list[Column]:
    """Return a table's columns from left to right, with any that has only a header."""
    tiers = tiers_of([phrase for line in header for phrase in line.phrases], borders)
    columns = _split_into_columns(
        {phrase: number for number, row in enumerate(rows) for phrase in row.phrases}, header
    )
    return _with_empty_columns(_merge_split_columns(columns, tiers, borders), tiers)


def count_label_columns(columns: list[Column]) -> int:
    """Return how many columns come before the figures. The first always does, as it may hold years."""
    return next((i for i, column in enumerate(columns) if i and column.holds_figures), len(columns))


def has_serial_numbers(columns: list[Column]) -> bool:
    """Return whether the first column only numbers the labels in the second."""
    serials = [
        phrase for phrase in columns[0].rows if re.fullmatch(r"\(?\d{1,3}(\.\d+)*[.)]?", phrase.base_text)
    ]
    return len(columns) > 2 and not columns[1].holds_figures and len(serials) > 0.6 * len(columns[0].rows)


def _split_into_columns(rows: dict[Phrase, int], header: list[Line]) -> list[Column]:
    """Group phrases that overlap horizontally into columns. Split a column where enough rows show a gap."""
    groups: list[dict[Phrase, int]] = []
    right_edge = float("-inf")
    for phrase in sorted(rows, key=lambda phrase: phrase.left):
        if phrase.left >= right_edge - 0.01:
            groups.append({})
        groups[-1][phrase] = rows[phrase]
        right_edge = max(right_edge, phrase.right)
    columns = []
    for whole in map(Column, groups):
        x = _best_split(whole, header)
        pieces = [(part, row) for phrase, row in whole.rows.items() for part in _split_phrase(phrase, x)]
        before = {part: row for part, row in pieces if part.right <= x}
        after = {part: row for part, row in pieces if part.left >= x}
        columns += (
            _split_into_columns(before, header) + _split_into_columns(after, header)
            if before and after
            else [whole]
        )
    return columns


def _possible_cell_starts(phrase: Phrase) -> list[int]:
    """Return the indices of the words that follow no typed space, and so could start a cell."""
    return [
        i
        for i, word in enumerate(phrase.words)
        if i and not word.follows_space and not re.match(r"0\d\d", word.text)
    ]


def _split_phrase(phrase: Phrase, x: float) -> list[Phrase]:
    for i in _possible_cell_starts(phrase):
        if phrase.words[i - 1].right <= x <= phrase.words[i].left:
            return [Phrase(phrase.words[:i]), Phrase(phrase.words[i:])]
    return [phrase]


def _best_split(column: Column, header: list[Line]) -> float:
    """Return the x where most rows have a gap and fewest have text, or one past the column if none wins."""
    by_row: defaultdict[int, list[Phrase]] = defaultdict(list)
    for phrase, row in column.rows.items():
        by_row[row].append(phrase)
    pairs = [pair for phrases in by_row.values() for pair in pairwise(phrases)]
    if header and any(phrase.is_number and _possible_cell_starts(phrase) for phrase in column.rows):
        # Close figures of three digits look like one with a thousands space, but have two headers.
        pairs += pairwise(phrase for phrase in header[-1].phrases if phrase.overlap(column) > 0)
    # A vote is (left, right, weight), for or against a boundary in that stretch. Figures weigh more.
    votes = [(min(a.right, b.left - 0.3), b.left, 3 if b.is_value else 1) for a, b in pairs]
    for phrase in column.rows:
        votes.append((phrase.left, phrase.right, -1))
        votes += [(phrase.words[i - 1].right, phrase.words[i].left, 1) for i in _possible_cell_starts(phrase)]
    changes: defaultdict[float, int] = defaultdict(int)
    for left, right, weight in votes:
        changes[left] += weight
        changes[right] -= weight
    best, best_score, score = column.right + 1, 0, 0
    for left, right in pairwise(sorted(changes)):
        score += changes[left]
        if score > best_score:
            best, best_score = (left + right) / 2, score
    return best


def _merge_split_columns(columns: list[Column], tiers: list[list[Heading]], borders: Borders) -> list[Column]:
    """Merge neighbouring columns that are really one.

    Centred dashes among right-aligned figures, for example, overlap none of them, yet share no row with them.
    """
    while True:
        headed = {heading.nearest(columns) for tier in tiers for heading in tier}
        gaps = {
            i: after.left - before.right
            for i, (before, after) in enumerate(pairwise(columns))
            if not {i, i + 1} <= headed and _are_one_column(before, after, bool(tiers), borders)
        }
        if not gaps:
            return columns
        i = min(gaps, key=gaps.__getitem__)
        columns[i : i + 2] = [Column(columns[i].rows | columns[i + 1].rows)]


def _are_one_column(before: Column, after: Column, has_header: bool, borders: Borders) -> bool:
    sample = next(iter(after.rows))
    has_border_between = borders.vertical(
        before.right - 1, after.left + 1, sample.baseline - 0.3 * sample.size
    )
    if has_border_between or set(before.rows.values()) & set(after.rows.values()):
        return False
    if before.holds_figures and after.holds_figures:
        is_close = after.left - before.right < 2 * sample.size
        have_numbers = all(any(phrase.is_number for phrase in column.rows) for column in (before, after))
        return has_header and is_close if have_numbers else has_header or is_close
    return before.holds_figures == after.holds_figures or min(len(before.rows), len(after.rows)) < 3


def _with_empty_columns(columns: list[Column], tiers: list[list[Heading]]) -> list[Column]:
    """Add a column for each header that has nothing under it."""
    headings: list[Heading] = []
    for tier in tiers:
        is_low = tier[0].baseline > min(lowest.top for lowest in tiers[0])
        headings += [
            candidate
            for candidate in tier
            if is_low and all(candidate.overlap(lower) < 0 for lower in headings)
        ]
    nearest_column = {heading: heading.nearest(columns) for heading in headings}
    empty = []
    for heading, i in nearest_column.items():
        overlap = heading.overlap(columns[i])
        has_rival = any(
            nearest_column[heading] == i and heading.overlap(columns[i]) > overlap for heading in headings
        )
        # With headers aligned left and figures right, it belongs to the next column.
        after = sum(column.middle < heading.middle for column in columns)
        heads_next_column = (
            after < len(columns) and after not in nearest_column.values() and len(headings) <= len(columns)
        )
        if overlap < 0 and has_rival and not heads_next_column and not heading.phrases[0].is_rotated:
            empty.append(Column({}, heading))
    return sorted(columns + empty, key=lambda column: column.left)


def place_in_columns(phrase: Phrase, columns: list[Column]) -> list[PlacedPhrase]:
    """Return the phrase with its column, or its parts with theirs if it holds the texts of several cells."""
    under = [i for i, column in enumerate(columns) if phrase.overlap(column) > 0.02]
    if len(under) < 2:
        return [PlacedPhrase(phrase.nearest(columns), phrase)]
    for i in under[1:]:
        if parts := _split_between(phrase, columns[i - 1], columns[i]):
            return [placed_part for part in parts for placed_part in place_in_columns(part, columns)]
    if not phrase.is_number:
        return [PlacedPhrase(under[0], phrase)]
    *_, second, most = sorted(phrase.overlap(columns[i]) for i in under)
    return [
        PlacedPhrase(
            phrase.nearest(columns), phrase, is_certain=len(phrase.words) == 1 and second < 0.25 * most
        )
    ]


def _split_between(phrase: Phrase, before: Column, after: Column) -> list[Phrase]:
    """Split a phrase that is the texts of two neighbouring cells. Return nothing if it is one text."""
    for i, word in enumerate(phrase.words):
        if i and phrase.words[i - 1].right < after.left + 0.5 and word.left > before.right - 0.5:
            first, second = Phrase(phrase.words[:i]), Phrase(phrase.words[i:])
            is_figure = second.is_value and after.holds_figures and not re.match(r"0\d\d", word.text)
            if is_figure or not word.follows_space or (first.is_number and not second.is_number):
                return [first, second]
        for split_point in word.split_points:
            head, tail = word.split_at(split_point)
            is_right_aligned = abs(word.right - after.right) < 0.6 and split_point.x > after.left - 0.5
            if after.starts_at(split_point.x) or (is_right_aligned and tail.text[0].isdigit()):
                return [Phrase([*phrase.words[:i], head]), Phrase([tail, *phrase.words[i + 1 :]])]
    return []
