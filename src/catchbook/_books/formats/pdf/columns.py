"""Find a table's columns from where its text stands, and place each phrase in one."""

import re
from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

from catchbook._books.formats.pdf.headings import Heading, tiers_of
from catchbook._books.formats.pdf.ink import Extent
from catchbook._books.formats.pdf.lines import Line, Phrase
from catchbook._books.formats.pdf.rules import Rules


class Column(Extent):
    """`rows` gives the row of each of its phrases. Text that runs over into another column is left out."""

    def __init__(self, rows: dict[Phrase, int], heading: Heading | None = None) -> None:
        texts: list[Extent] = [heading] if heading else [*rows]
        super().__init__(min(own.left for own in texts), max(own.right for own in texts))
        self.rows = rows
        self.holds_figures = 2 * sum(phrase.is_value for phrase in rows) >= len(rows)

    def starts_at(self, x: float) -> bool:
        """Whether most of its texts do."""
        return sum(abs(phrase.left - x) < 0.5 for phrase in self.rows) >= max(2, len(self.rows) / 2)


class Placed(NamedTuple):
    """A figure is not `sure` where it stands as much in another column."""

    column: int
    phrase: Phrase
    sure: bool = True


def columns_of(rows: list[Line], header: list[Line], rules: Rules) -> list[Column]:
    tiers = tiers_of([phrase for line in header for phrase in line.phrases], rules)
    columns = _parted({phrase: number for number, row in enumerate(rows) for phrase in row.phrases}, header)
    return _with_empty_columns(_with_strays_gathered(columns, tiers, rules), tiers)


def count_of_labels(columns: list[Column]) -> int:
    """How many columns come before the figures. The first always does, as it may hold years."""
    return next((i for i, column in enumerate(columns) if i and column.holds_figures), len(columns))


def has_serials(columns: list[Column]) -> bool:
    """Whether the first column only numbers the labels in the second."""
    serials = [row for row in columns[0].rows if re.fullmatch(r"\(?\d{1,3}(\.\d+)*[.)]?", row.bare)]
    return len(columns) > 2 and not columns[1].holds_figures and len(serials) > 0.6 * len(columns[0].rows)


def _parted(rows: dict[Phrase, int], header: list[Line]) -> list[Column]:
    """Texts that overlap one under another are a column, unless enough rows show a gap within it."""
    groups: list[dict[Phrase, int]] = []
    reach = float("-inf")
    for phrase in sorted(rows, key=lambda own: own.left):
        if phrase.left >= reach - 0.01:
            groups.append({})
        groups[-1][phrase] = rows[phrase]
        reach = max(reach, phrase.right)
    columns = []
    for whole in map(Column, groups):
        x = _best_cut(whole, header)
        pieces = [(part, row) for phrase, row in whole.rows.items() for part in _cut(phrase, x)]
        before = {part: row for part, row in pieces if part.right <= x}
        after = {part: row for part, row in pieces if part.left >= x}
        columns += _parted(before, header) + _parted(after, header) if before and after else [whole]
    return columns


def _loose_gaps(phrase: Phrase) -> list[int]:
    """The words before which no blank was typed, and which could start a cell."""
    return [
        i for i, own in enumerate(phrase.words) if i and not own.spaced and not re.match(r"0\d\d", own.text)
    ]


def _cut(phrase: Phrase, x: float) -> list[Phrase]:
    for i in _loose_gaps(phrase):
        if phrase.words[i - 1].right <= x <= phrase.words[i].left:
            return [Phrase(phrase.words[:i]), Phrase(phrase.words[i:])]
    return [phrase]


def _best_cut(column: Column, header: list[Line]) -> float:
    """Where most rows have a gap and fewest have text, if the gaps outweigh the text. Else beyond it."""
    by_row: defaultdict[int, list[Phrase]] = defaultdict(list)
    for phrase, row in column.rows.items():
        by_row[row].append(phrase)
    pairs = [pair for phrases in by_row.values() for pair in pairwise(phrases)]
    if header and any(row.is_number and _loose_gaps(row) for row in column.rows):
        # Close figures of three digits look like one with a thousands space, but have two headers.
        pairs += pairwise(phrase for phrase in header[-1].phrases if phrase.overlap(column) > 0)
    # Each is for a boundary anywhere in a stretch, or against it. Figures say more than words.
    votes = [(min(a.right, b.left - 0.3), b.left, 3 if b.is_value else 1) for a, b in pairs]
    for phrase in column.rows:
        votes.append((phrase.left, phrase.right, -1))
        votes += [(phrase.words[i - 1].right, phrase.words[i].left, 1) for i in _loose_gaps(phrase)]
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


def _with_strays_gathered(columns: list[Column], tiers: list[list[Heading]], rules: Rules) -> list[Column]:
    """Centred dashes among right-aligned figures, say, overlap none of them, yet share no row with them."""
    while True:
        headed = {heading.nearest(columns) for tier in tiers for heading in tier}
        gaps = {
            i: after.left - before.right
            for i, (before, after) in enumerate(pairwise(columns))
            if not {i, i + 1} <= headed and _are_one(before, after, bool(tiers), rules)
        }
        if not gaps:
            return columns
        i = min(gaps, key=gaps.__getitem__)
        columns[i : i + 2] = [Column(columns[i].rows | columns[i + 1].rows)]


def _are_one(before: Column, after: Column, has_header: bool, rules: Rules) -> bool:
    sample = next(iter(after.rows))
    is_ruled_off = rules.upright(before.right - 1, after.left + 1, sample.baseline - 0.3 * sample.size)
    if is_ruled_off or set(before.rows.values()) & set(after.rows.values()):
        return False
    if before.holds_figures and after.holds_figures:
        is_close = after.left - before.right < 2 * sample.size
        have_numbers = all(any(row.is_number for row in column.rows) for column in (before, after))
        return has_header and is_close if have_numbers else has_header or is_close
    return before.holds_figures == after.holds_figures or min(len(before.rows), len(after.rows)) < 3


def _with_empty_columns(columns: list[Column], tiers: list[list[Heading]]) -> list[Column]:
    """A header with nothing under it still has a column."""
    headings: list[Heading] = []
    for tier in tiers:
        is_low = tier[0].baseline > min(own.top for own in tiers[0])
        headings += [own for own in tier if is_low and all(own.overlap(lower) < 0 for lower in headings)]
    claims = {heading: heading.nearest(columns) for heading in headings}
    empty = []
    for heading, i in claims.items():
        overlap = heading.overlap(columns[i])
        has_rival = any(
            claims[heading] == i and heading.overlap(columns[i]) > overlap for heading in headings
        )
        # Where headers are set left and figures right, it is that of the next column.
        after = sum(column.middle < heading.middle for column in columns)
        is_early = after < len(columns) and after not in claims.values() and len(headings) <= len(columns)
        if overlap < 0 and has_rival and not is_early and not heading.phrases[0].is_turned:
            empty.append(Column({}, heading))
    return sorted(columns + empty, key=lambda column: column.left)


def placed(phrase: Phrase, columns: list[Column]) -> list[Placed]:
    under = [i for i, column in enumerate(columns) if phrase.overlap(column) > 0.02]
    if len(under) < 2:
        return [Placed(phrase.nearest(columns), phrase)]
    for i in under[1:]:
        if parts := _parts_at(phrase, columns[i - 1], columns[i]):
            return [own for part in parts for own in placed(part, columns)]
    if not phrase.is_number:
        return [Placed(under[0], phrase)]
    *_, second, most = sorted(phrase.overlap(columns[i]) for i in under)
    return [Placed(phrase.nearest(columns), phrase, sure=len(phrase.words) == 1 and second < 0.25 * most)]


def _parts_at(phrase: Phrase, before: Column, after: Column) -> list[Phrase]:
    """A phrase in two, where it is the texts of two cells that came close."""
    for i, word in enumerate(phrase.words):
        if i and phrase.words[i - 1].right < after.left + 0.5 and word.left > before.right - 0.5:
            first, second = Phrase(phrase.words[:i]), Phrase(phrase.words[i:])
            is_figure = second.is_value and after.holds_figures and not re.match(r"0\d\d", word.text)
            if is_figure or not word.spaced or (first.is_number and not second.is_number):
                return [first, second]
        for seam in word.seams:
            head, tail = word.parted(seam)
            ends_in_line = abs(word.right - after.right) < 0.6 and seam.x > after.left - 0.5
            if after.starts_at(seam.x) or (ends_in_line and tail.text[0].isdigit()):
                return [Phrase([*phrase.words[:i], head]), Phrase([tail, *phrase.words[i + 1 :]])]
    return []
