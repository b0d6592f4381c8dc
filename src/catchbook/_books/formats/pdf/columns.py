"""Find a table's columns from where its text stands, and place each phrase in one."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from catchbook._books.formats.pdf.headings import Heading, lowest_headings
from catchbook._books.formats.pdf.lines import Line, Phrase
from catchbook._books.formats.pdf.rules import Rules


class Entry(NamedTuple):
    row: int
    phrase: Phrase


@dataclass(eq=False)
class Column:
    """`left` and `right` bound its text, less any that runs over into another column."""

    left: float
    right: float
    entries: list[Entry]

    @property
    def middle(self) -> float:
        return (self.left + self.right) / 2

    @property
    def holds_figures(self) -> bool:
        return 2 * sum(entry.phrase.is_value for entry in self.entries) >= len(self.entries)

    @property
    def usual_left(self) -> float | None:
        """Where its texts start, if most start in one place."""
        starts = Counter(round(entry.phrase.left * 2) / 2 for entry in self.entries).most_common(1)
        return starts[0][0] if starts and starts[0][1] >= max(2, len(self.entries) / 2) else None


class Placed(NamedTuple):
    """A figure is not `sure` where it stands as much in another column."""

    column: int
    phrase: Phrase
    sure: bool = True


class _Vote(NamedTuple):
    """For a boundary between two columns anywhere in a stretch, or against it."""

    left: float
    right: float
    weight: float


def columns_of(rows: list[Line], header: list[Line], rules: Rules) -> list[Column]:
    entries = [Entry(number, phrase) for number, row in enumerate(rows) for phrase in row.phrases]
    headings = lowest_headings(header, rules)
    columns = _with_strays_gathered(_parted(entries, header), header, headings, rules)
    return _with_empty_columns(columns, headings)


def count_of_labels(columns: list[Column]) -> int:
    """How many columns come before the figures. The first always does, as it may hold years."""
    return next((i for i, column in enumerate(columns) if i and column.holds_figures), len(columns))


def has_serials(columns: list[Column]) -> bool:
    """Whether the first column only numbers the labels in the second."""
    if len(columns) < 3 or columns[1].holds_figures or not columns[0].entries:
        return False
    serials = sum(
        bool(re.fullmatch(r"\(?\d{1,3}(\.\d+)*[.)]?", own.phrase.bare)) for own in columns[0].entries
    )
    return serials > 0.6 * len(columns[0].entries)


def _column(entries: list[Entry]) -> Column:
    return Column(min(own.phrase.left for own in entries), max(own.phrase.right for own in entries), entries)


def _parted(entries: list[Entry], header: list[Line]) -> list[Column]:
    """Texts that overlap one under another are a column, unless enough rows show a gap within it."""
    groups: list[list[Entry]] = []
    reach = float("-inf")
    for entry in sorted(entries, key=lambda own: own.phrase.left):
        if entry.phrase.left >= reach - 0.01:
            groups.append([])
        groups[-1].append(entry)
        reach = max(reach, entry.phrase.right)
    columns = []
    for group in groups:
        x = _best_cut(group, header)
        pieces = [] if x is None else [Entry(own.row, part) for own in group for part in _cut(own.phrase, x)]
        before = [own for own in pieces if own.phrase.right <= (x or 0)]
        after = [own for own in pieces if own.phrase.left >= (x or 0)]
        columns += _parted(before, header) + _parted(after, header) if before and after else [_column(group)]
    return columns


def _loose_gaps(phrase: Phrase) -> list[int]:
    """The words before which no blank was typed, and which could start a cell."""
    return [
        i
        for i, word in enumerate(phrase.words)
        if i and not word.spaced and not re.match(r"0\d\d", word.text)
    ]


def _cut(phrase: Phrase, x: float) -> list[Phrase]:
    for i in _loose_gaps(phrase):
        if phrase.words[i - 1].right <= x <= phrase.words[i].left:
            return [Phrase(phrase.words[:i]), Phrase(phrase.words[i:])]
    return [phrase]


def _best_cut(group: list[Entry], header: list[Line]) -> float | None:
    """Where most rows have a gap and fewest have text, if the gaps outweigh the text."""
    by_row: defaultdict[int, list[Phrase]] = defaultdict(list)
    for entry in group:
        by_row[entry.row].append(entry.phrase)
    pairs = [pair for phrases in by_row.values() for pair in pairwise(phrases)]
    if header and any(own.phrase.is_number and _loose_gaps(own.phrase) for own in group):
        # Close figures of three digits look like one with a thousands space, but have two headers.
        whole = _column(group)
        pairs += pairwise(own for own in header[-1].phrases if own.overlap(whole.left, whole.right) > 0)
    if not pairs:
        return None
    votes: list[_Vote] = []
    for before, after in pairs:
        # Two figures side by side are better evidence than two words.
        votes.append(_Vote(min(before.right, after.left - 0.3), after.left, 3 if after.is_value else 1))
        if before.right > after.left - 0.3:
            # A label that runs on under the next cell is no evidence against that cell.
            votes.append(_Vote(after.left - 0.3, min(after.left, before.right), 1))
    for _, phrase in group:
        weight = 1.5 if len(phrase.words) == 1 and phrase.is_value else 1
        votes.append(_Vote(phrase.left, phrase.right, -weight))
        votes += [_Vote(phrase.words[i - 1].right, phrase.words[i].left, weight) for i in _loose_gaps(phrase)]
    changes: defaultdict[float, float] = defaultdict(float)
    for vote in votes:
        changes[vote.left] += vote.weight
        changes[vote.right] -= vote.weight
    first_end = min(own.words[min(_loose_gaps(own), default=0) - 1].right for _, own in group)
    best, best_score, score = None, 0.0, 0.0
    for left, right in pairwise(sorted(changes)):
        score += changes[left]
        if score > best_score and left >= first_end:
            best, best_score = (left + right) / 2, score
    return best


def nearest(phrase: Phrase | Heading, columns: list[Column]) -> int:
    return max(range(len(columns)), key=lambda i: phrase.overlap(columns[i].left, columns[i].right))


def _with_strays_gathered(
    columns: list[Column], header: list[Line], lowest: list[Heading], rules: Rules
) -> list[Column]:
    """Centred dashes among right-aligned figures, say, overlap none of them, yet share no row with them."""
    while True:
        headed = [{nearest(phrase, columns) for phrase in line.phrases} for line in header]
        headed.append({nearest(heading, columns) for heading in lowest})
        gaps = {
            i: after.left - before.right
            for i, (before, after) in enumerate(pairwise(columns))
            if not any({i, i + 1} <= own for own in headed) and _are_one(before, after, bool(header), rules)
        }
        if not gaps:
            return columns
        i = min(gaps, key=gaps.__getitem__)
        columns[i : i + 2] = [_column(columns[i].entries + columns[i + 1].entries)]


def _are_one(before: Column, after: Column, has_header: bool, rules: Rules) -> bool:
    if {own.row for own in before.entries} & {own.row for own in after.entries}:
        return False
    sample = after.entries[0].phrase
    if rules.upright(before.right - 1, after.left + 1, sample.baseline - 0.3 * sample.size):
        return False
    numbers = [any(own.phrase.is_number for own in column.entries) for column in (before, after)]
    if before.holds_figures and after.holds_figures:
        is_close = after.left - before.right < 2 * sample.size
        return has_header and is_close if all(numbers) else has_header or is_close
    return before.holds_figures == after.holds_figures or min(len(before.entries), len(after.entries)) < 3


def _with_empty_columns(columns: list[Column], headings: list[Heading]) -> list[Column]:
    """A header with nothing under it still has a column."""
    claims: defaultdict[int, list[Heading]] = defaultdict(list)
    for heading in headings:
        claims[nearest(heading, columns)].append(heading)
    empty = []
    for i, rivals in claims.items():
        column = columns[i]
        owner = max(rivals, key=lambda heading: heading.overlap(column.left, column.right))
        for heading in rivals:
            is_alone = heading.overlap(column.left, column.right) < 0 and not heading.phrases[0].is_turned
            # Where headers are set left and figures right, it is that of the next column.
            after = sum(own.middle < heading.middle for own in columns)
            is_early = after < len(columns) and after not in claims and len(headings) <= len(columns)
            if heading is not owner and is_alone and not is_early:
                empty.append(Column(heading.left, heading.right, []))
    return sorted(columns + empty, key=lambda column: column.left)


def placed(phrase: Phrase, columns: list[Column]) -> list[Placed]:
    under = [i for i, column in enumerate(columns) if phrase.overlap(column.left, column.right) > 0.02]
    if len(under) < 2:
        return [Placed(nearest(phrase, columns), phrase)]
    for i in under[1:]:
        if parts := _parts_at(phrase, columns[i - 1], columns[i]):
            return [own for part in parts for own in placed(part, columns)]
    if not phrase.is_number:
        return [Placed(under[0], phrase)]
    *_, second, most = sorted(phrase.overlap(columns[i].left, columns[i].right) for i in under)
    return [Placed(nearest(phrase, columns), phrase, sure=len(phrase.words) == 1 and second < 0.25 * most)]


def _parts_at(phrase: Phrase, before: Column, after: Column) -> list[Phrase]:
    """A phrase in two, where it is the texts of two cells that came close."""
    start = after.usual_left
    for i, word in enumerate(phrase.words):
        if i:
            first, second = Phrase(phrase.words[:i]), Phrase(phrase.words[i:])
            is_clear = first.right < after.left + 0.5 and word.left > before.right - 0.5
            is_in_line = start is not None and abs(word.left - start) < 0.6
            are_figures = second.is_value and after.holds_figures and not re.match(r"0\d\d", word.text)
            if is_clear and (are_figures or not word.spaced or (first.is_number and not second.is_number)):
                return [first, second]
            if is_in_line and not word.spaced:
                return [first, second]
        for seam in word.seams:
            is_in_line = start is not None and abs(seam.x - start) < 0.4
            head, tail = word.parted(seam)
            ends_in_line = abs(word.right - after.right) < 0.6 and seam.x > after.left - 0.5
            is_figure = ends_in_line and head.text[-1].isalpha() and tail.text[0].isdigit()
            if is_in_line or is_figure:
                return [Phrase([*phrase.words[:i], head]), Phrase([tail, *phrase.words[i + 1 :]])]
    return []
