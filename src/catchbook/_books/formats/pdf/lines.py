"""Words to lines of phrases. A phrase is the text of one cell on one line, as far as its spacing tells."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import median, median_high
from typing import NamedTuple

from catchbook._books.formats.pdf import wording
from catchbook._books.formats.pdf.ink import Box, Ink
from catchbook._books.formats.pdf.rules import Rules
from catchbook._books.formats.pdf.words import TOUCHING, Word, words_of

_RAISED = str.maketrans("0123456789-−", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁻")
_TAKES_A_POWER = re.compile(r"(?<![\d.,])10$")
_LENGTH = re.compile(r"(?<![^\W\d])([kcdn]?m|mi|ft|nmi)\.?$", re.IGNORECASE)
_LEADING_GROUPS = re.compile(r"[-+−(<$€£]*[1-9]\d{0,2}( \d{3})*")
_NEXT_GROUP = re.compile(r"\d{3}([.,]\d+)?([^\d.,]\D*)?")
_ORDINAL_ENDS = ("st", "nd", "rd", "th", "er", "re", "ème")


@dataclass(eq=False)
class Phrase:
    words: list[Word]

    def __post_init__(self) -> None:
        self.left, self.right = self.words[0].left, self.words[-1].right
        self.middle = (self.left + self.right) / 2
        tallest = max(self.words, key=lambda word: word.size)
        self.baseline, self.size, self.bold = tallest.baseline, tallest.size, tallest.bold
        self.is_turned = bool(tallest.height)
        self.top = self.baseline - (tallest.height or 0.7 * self.size)
        self.bare = " ".join(word.text for word in self.words)
        self.is_number = wording.is_number(self.bare)
        self.is_value = self.is_number or wording.is_filler(self.bare)

    @property
    def is_year(self) -> bool:
        return wording.is_year(self.bare)

    @property
    def text(self) -> str:
        keeps_marks = self.is_number or self.is_year
        text = " ".join(word.text + _mark_text(word, keeps_marks) for word in self.words)
        return re.sub(r" (?=[)\]])", "", text) if any(word.mark for word in self.words) else text

    def overlap(self, left: float, right: float) -> float:
        """Below zero, it is the distance."""
        return min(self.right, right) - max(self.left, left)

    def follows(self, other: "Phrase") -> bool:
        """Whether it was drawn straight after the other, but for a raised mark."""
        step = self.words[0].order - other.words[-1].order
        return step == 1 or (step == 2 and bool(other.words[-1].mark))


def _mark_text(word: Word, keeps_marks: bool) -> str:
    mark = word.mark
    if (
        (mark.isdigit() and _TAKES_A_POWER.search(word.text))
        or (mark in ("2", "3") and _LENGTH.search(word.text))
        or re.fullmatch(r"[-−]\d", mark)
    ):
        return mark.translate(_RAISED)
    if mark in _ORDINAL_ENDS and word.text.isdigit() and len(word.text) < 3:
        return mark
    if not keeps_marks:
        return ""
    parts = re.findall(r"\d+|[^\W\d]+|[*†‡§]+", mark)
    return "".join(f" ({part})" if part.isalpha() else part.translate(_RAISED) for part in parts)


@dataclass(eq=False)
class Line:
    phrases: list[Phrase]

    def __post_init__(self) -> None:
        self.left, self.right = self.phrases[0].left, max(phrase.right for phrase in self.phrases)
        longest = max(self.phrases, key=lambda phrase: len(phrase.bare))
        self.size, self.bold = longest.size, longest.bold
        self.baseline = median_high(phrase.baseline for phrase in self.phrases)
        self.top = min(phrase.top for phrase in self.phrases)
        self.middle = (self.left + self.right) / 2

    @cached_property
    def text(self) -> str:
        return Phrase([word for phrase in self.phrases for word in phrase.words]).text

    @cached_property
    def is_prose(self) -> bool:
        """Many words, with no gap as wide as that between columns, or evenly stretched to fill a line."""
        if len(self.phrases) == 2 and self.phrases[1].is_value:
            return False
        if self._is_justified():
            return True
        words = [word.text for phrase in self.phrases for word in phrase.words]
        gaps = (b.left - a.right for a, b in zip(self.phrases, self.phrases[1:], strict=False))
        spelled = sum(word[0].isalpha() and not wording.is_filler(word) for word in words)
        is_wordy = len(words) >= 8 and spelled > 0.6 * len(words)
        return (
            is_wordy
            and sum(phrase.is_value for phrase in self.phrases[-2:]) < 2
            and all(gap < self.size for gap in gaps)
        )

    def _is_justified(self) -> bool:
        words = [word for phrase in self.phrases for word in phrase.words]
        running = sum(word.text[0].islower() and not wording.is_filler(word.text) for word in words)
        if len(words) < 5 or running < 0.4 * len(words) or sum(own.is_value for own in self.phrases[-2:]) > 1:
            return False
        gaps = [b.left - a.right for a, b in zip(words, words[1:], strict=False)]
        return max(gaps) < min(1.2 * median(gaps), 2 * self.size)


class Page(NamedTuple):
    number: int
    paper: Box
    lines: list[Line]
    rules: Rules


def page_of(ink: Ink) -> Page:
    """The page is turned so that most of its text, and above all its figures, stand upright."""
    turns = Counter(glyph.turn for glyph in ink.glyphs for _ in range(3 if glyph.text.isdigit() else 1))
    upright = turns.most_common(1)[0][0]
    rules = Rules(box.turned(upright) for box in ink.rules)
    words: list[Word] = []
    for turn in turns:
        own = words_of([glyph for glyph in ink.glyphs if glyph.turn == turn])
        if turn == upright:
            words += own
        elif (turn - upright) % 2:
            lines = _lines(own, Rules([]))
            phrases = [phrase for line in lines for phrase in line.phrases]
            words += [_stood_up(phrase, upright - turn, place) for place, phrase in enumerate(phrases)]
    paper = ink.paper.turned(upright)
    words = [w for w in words if paper.left < w.right and w.left < paper.right and paper.top < w.baseline]
    return Page(
        ink.page, paper, _lines([w for w in words if w.baseline - w.size < paper.bottom], rules), rules
    )


def _stood_up(phrase: Phrase, turn: int, place: int) -> Word:
    """Text that runs up or down the page, as one tall word. It follows no level word in `order`."""
    box = Box(phrase.left, phrase.top, phrase.right, phrase.baseline).turned(turn)
    order = -1_000_000 + 10 * place
    return Word(
        phrase.text,
        box.left,
        box.right,
        box.bottom,
        phrase.size,
        phrase.bold,
        order,
        height=box.bottom - box.top,
    )


def _lines(words: list[Word], rules: Rules) -> list[Line]:
    level: list[list[Word]] = []
    for word in sorted(words, key=lambda word: word.baseline):
        if level and word.baseline - level[-1][0].baseline < 0.33 * min(word.size, level[-1][0].size):
            level[-1].append(word)
        else:
            level.append([word])
    return [Line(_phrases(own, rules)) for own in level]


def _phrases(words: list[Word], rules: Rules) -> list[Phrase]:
    runs: list[list[Word]] = []
    ending_in: dict[int, list[Word]] = {}
    for word in sorted(
        (part for own in words for part in _parted_by_rules(own, rules)), key=lambda w: w.left
    ):
        run = ending_in.get(word.order - 1) if word.spaced else None
        run = run or (runs[-1] if runs else None)
        if run and _is_rest_of(run[-1], word, rules):
            run[-1] = replace(run[-1], text=run[-1].text + word.text, right=word.right, mark=word.mark)
        elif run and _continues(run, word, rules):
            run.append(word)
        else:
            runs.append(run := [word])
        ending_in[word.order] = run
    return [Phrase(run) for run in runs]


def _parted_by_rules(word: Word, rules: Rules) -> list[Word]:
    for seam in word.seams if len(word.seams) < 3 else []:
        if rules.upright(seam.x - 0.3 * word.size, seam.x + 0.5, word.baseline - 0.3 * word.size):
            return word.parted(seam)
    return [word]


def _is_ruled_off(last: Word, word: Word, rules: Rules) -> bool:
    return bool(rules.upright(last.right - 1, word.left + 1, word.baseline - 0.3 * word.size))


def _is_rest_of(last: Word, word: Word, rules: Rules) -> bool:
    """A word may be drawn in pieces: out of order, or in two sizes. Digits of two sizes are no one figure."""
    if last.mark or word.spaced or word.height or last.height or _is_ruled_off(last, word, rules):
        return False
    if last.text[-1].isdigit() and word.text[0].isdigit() and abs(last.size - word.size) > 0.13 * last.size:
        return False
    return abs(word.left - last.right) < TOUCHING * word.size


def _continues(run: list[Word], word: Word, rules: Rules) -> bool:
    last = run[-1]
    if word.height or last.height:
        return False
    gap = (word.left - last.right) / max(word.size, last.size)
    is_tied = word.spaced and word.order == last.order + 1
    before = " ".join(own.text for own in run)
    if wording.is_number(before) and wording.is_number(word.text):
        is_grouped = _LEADING_GROUPS.fullmatch(before) and _NEXT_GROUP.fullmatch(word.text) and not last.mark
        if is_grouped and (is_tied or 0 < gap < 0.34):
            return not _is_ruled_off(last, word, rules)
        # What was typed as one text stays one, as in a date or a mistyped figure, until columns part it.
        return is_tied and gap < 0.4 and not (wording.is_year(before) and wording.is_year(word.text))
    if is_tied:
        return True
    if _is_ruled_off(last, word, rules) or wording.is_filler(word.text) or wording.is_filler(before):
        return False
    if last.mark and not wording.is_number(before) and not wording.is_number(word.text):
        gap -= 0.35 * len(last.mark)
        return gap < 0.45
    return 0 < gap < 0.45 and not wording.is_number(word.text) and not wording.is_number(before)
