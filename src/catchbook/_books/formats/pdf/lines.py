"""Words to lines of phrases. A phrase is the text of one cell on one line, as far as its spacing tells."""

import re
from collections import Counter
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from statistics import median, median_high
from typing import NamedTuple

from catchbook._books.formats.pdf import wording
from catchbook._books.formats.pdf.ink import Box, Extent, Ink, runs
from catchbook._books.formats.pdf.rules import Rules
from catchbook._books.formats.pdf.words import TOUCHING, Word, words_of

_RAISED = str.maketrans("0123456789-−", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁻")
# A word, a caret and its mark.
_POWER = re.compile(r"((?<![\d.,])10\^\d+|(?<![^\W\d])([kcdn]?m|mi|ft|nmi)\.?\^[23]|\^[-−]\d)$", re.I)
_GROUPED = re.compile(r"[-+−(<$€£]*[1-9]\d{0,2}( \d{3})+([.,]\d+)?([^\d.,]\D*)?")


class Phrase(Extent):
    def __init__(self, words: list[Word]) -> None:
        super().__init__(words[0].left, words[-1].right)
        tallest = max(words, key=lambda word: word.size)
        self.words, self.baseline, self.size, self.bold = words, tallest.baseline, tallest.size, tallest.bold
        self.is_turned = bool(tallest.height)
        self.top = self.baseline - (tallest.height or 0.7 * self.size)
        self.bare = " ".join(word.text for word in words)
        self.is_number, self.is_year = wording.is_number(self.bare), wording.is_year(self.bare)
        self.is_value = self.is_number or wording.is_filler(self.bare)

    @property
    def text(self) -> str:
        text = " ".join(word.text + self._mark_text(word) for word in self.words)
        return re.sub(r" (?=[)\]])", "", text) if any(word.mark for word in self.words) else text

    def follows(self, other: "Phrase") -> bool:
        """Whether it was drawn straight after the other, but for a raised mark."""
        return 1 <= self.words[0].order - other.words[-1].order <= 1 + bool(other.words[-1].mark)

    def _mark_text(self, word: Word) -> str:
        if word.mark and _POWER.search(f"{word.text}^{word.mark}"):
            return word.mark.translate(_RAISED)
        parts = re.findall(r"\d+|[^\W\d]+|[*†‡§]+", word.mark) if self.is_number or self.is_year else []
        return "".join(f" ({part})" if part.isalpha() else part.translate(_RAISED) for part in parts)


class Line(Extent):
    def __init__(self, phrases: list[Phrase]) -> None:
        super().__init__(phrases[0].left, max(phrase.right for phrase in phrases))
        longest = max(phrases, key=lambda phrase: len(phrase.bare))
        self.phrases, self.size, self.bold = phrases, longest.size, longest.bold
        self.baseline = median_high(phrase.baseline for phrase in phrases)
        self.top = min(phrase.top for phrase in phrases)
        self.words = [word for phrase in phrases for word in phrase.words]
        self.text = Phrase(self.words).text
        self.is_caption = bool(wording.CAPTION.match(self.text))
        self.is_note = bool(wording.NOTE.match(self.text))

    @cached_property
    def has_figures(self) -> bool:
        if self.is_prose or self.is_caption or self.is_note:
            return False
        # A lone dash or colon between two texts is punctuation.
        others = self.phrases[1:]
        return any(phrase.is_number for phrase in others) or any(phrase.is_value for phrase in others[-1:])

    @cached_property
    def is_prose(self) -> bool:
        """Many words, with no gap as wide as that between columns, or evenly stretched to fill a line."""
        others = self.phrases[1:]
        if len(self.words) < 5 or (others and all(phrase.is_value for phrase in others[-2:])):
            return False
        initials = [word.text[0] for word in self.words if not wording.is_filler(word.text)]
        gaps = [b.left - a.right for a, b in pairwise(self.words)]
        is_even = max(gaps) < min(1.2 * median(gaps), 2 * self.size)
        if is_even and sum(map(str.islower, initials)) >= 0.4 * len(self.words):
            return True
        is_wordy = len(self.words) >= 8 and sum(map(str.isalpha, initials)) > 0.6 * len(self.words)
        return is_wordy and all(b.left - a.right < self.size for a, b in pairwise(self.phrases))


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
            phrases = [phrase for line in _lines(own, Rules([])) for phrase in line.phrases]
            words += [_stood_up(phrase, upright - turn, place) for place, phrase in enumerate(phrases)]
    return Page(ink.page, ink.paper.turned(upright), _lines(words, rules), rules)


def _stood_up(phrase: Phrase, turn: int, place: int) -> Word:
    """Text that runs up or down the page, as one tall word. It follows no level word in `order`."""
    left, top, right, bottom = Box(phrase.left, phrase.top, phrase.right, phrase.baseline).turned(turn)
    order = -1_000_000 + 10 * place
    return Word(phrase.text, left, right, bottom, phrase.size, phrase.bold, order, height=bottom - top)


def _lines(words: list[Word], rules: Rules) -> list[Line]:
    level = runs(
        sorted(words, key=lambda word: word.baseline),
        lambda run, word: word.baseline - run[0].baseline < 0.33 * min(word.size, run[0].size),
    )
    return [Line(_phrases(own, rules)) for own in level]


def _phrases(words: list[Word], rules: Rules) -> list[Phrase]:
    found: list[list[Word]] = [[]]
    ending_in: dict[int, list[Word]] = {}
    for word in sorted(words, key=lambda word: word.left):
        run = ending_in.get(word.order - 1, found[-1]) if word.spaced else found[-1]
        tie = _tie(run, word, rules) if run else None
        if tie is None:
            found.append(run := [word])
        elif tie:
            run.append(word)
        else:
            run[-1] = replace(run[-1], text=run[-1].text + word.text, right=word.right, mark=word.mark)
        ending_in[word.order] = run
    return [Phrase(run) for run in found if run]


def _tie(run: list[Word], word: Word, rules: Rules) -> str | None:
    """What joins a word to the phrase before it: a blank, or nothing if it is the rest of a word."""
    last, before = run[-1], " ".join(own.text for own in run)
    gap = (word.left - last.right) / max(word.size, last.size)
    if word.height or last.height or gap > 1:
        return None
    is_ruled_off = bool(rules.upright(last.right - 1, word.left + 1, word.baseline - 0.3 * word.size))
    is_tied = word.spaced and word.order == last.order + 1
    # A word may be drawn in pieces: out of order, or in two sizes. Digits of two sizes are no one figure.
    is_mixed = (last.text[-1] + word.text[0]).isdigit() and abs(last.size - word.size) > 0.13 * last.size
    if abs(gap) < TOUCHING and not (last.mark or word.spaced or is_ruled_off or is_mixed):
        return ""
    if not (wording.is_number(before) and wording.is_number(word.text)):
        has_value = any(wording.is_number(own) or wording.is_filler(own) for own in (before, word.text))
        goes_on = is_tied or (0 < gap < 0.45 + 0.35 * len(last.mark) and not (is_ruled_off or has_value))
    elif _GROUPED.fullmatch(f"{before} {word.text}") and not last.mark:
        goes_on = (is_tied or 0 < gap < 0.34) and not is_ruled_off
    else:
        # What was typed as one text stays one, as in a date or a mistyped figure, until columns part it.
        goes_on = is_tied and gap < 0.4 and not (wording.is_year(before) and wording.is_year(word.text))
    return " " if goes_on else None
