"""Group a page's words into phrases, and those into lines."""

import re
from collections import Counter
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from statistics import median, median_high
from typing import NamedTuple

from catchbook._books.formats.pdf import patterns
from catchbook._books.formats.pdf.borders import Borders
from catchbook._books.formats.pdf.page_content import Box, Extent, PageContent, split_runs
from catchbook._books.formats.pdf.words import LETTER_GAP, Word, words_of

_SUPERSCRIPTS = str.maketrans("0123456789-−", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁻")
# Matches "word^superscript" where the superscript is an exponent, as in 10^3 or km^2, and no footnote.
_POWER = re.compile(r"((?<![\d.,])10\^\d+|(?<![^\W\d])([kcdn]?m|mi|ft|nmi)\.?\^[23]|\^[-−]\d)$", re.I)
# A number with spaces between its thousands.
_GROUPED = re.compile(r"[-+−(<$€£]*[1-9]\d{0,2}( \d{3})+([.,]\d+)?([^\d.,]\D*)?")


class Phrase(Extent):
    """The text of one cell on one line, as far as spacing shows.

    `base_text` has no superscripts. `is_value` is true of a number, and of a sign such as a dash in its
    place.
    """

    def __init__(self, words: list[Word]) -> None:
        super().__init__(words[0].left, words[-1].right)
        tallest = max(words, key=lambda word: word.size)
        self.words, self.baseline, self.size, self.bold = words, tallest.baseline, tallest.size, tallest.bold
        self.is_rotated = bool(tallest.height)
        self.top = self.baseline - (tallest.height or 0.7 * self.size)
        self.base_text = " ".join(word.text for word in words)
        self.is_number, self.is_year = patterns.is_number(self.base_text), patterns.is_year(self.base_text)
        self.is_value = self.is_number or patterns.is_placeholder(self.base_text)

    @property
    def text(self) -> str:
        """Its text with exponents and with the footnote marks of figures. Other superscripts are dropped."""
        text = " ".join(word.text + self._superscript_text(word) for word in self.words)
        return re.sub(r" (?=[)\]])", "", text) if any(word.superscript for word in self.words) else text

    def follows(self, other: "Phrase") -> bool:
        """Return whether it was drawn straight after the other, apart from a superscript."""
        last = other.words[-1]
        return 1 <= self.words[0].draw_order - last.draw_order <= 1 + bool(last.superscript)

    def _superscript_text(self, word: Word) -> str:
        if word.superscript and _POWER.search(f"{word.text}^{word.superscript}"):
            return word.superscript.translate(_SUPERSCRIPTS)
        if not (self.is_number or self.is_year):
            return ""
        parts = re.findall(r"\d+|[^\W\d]+|[*†‡§]+", word.superscript)
        return "".join(f" ({part})" if part.isalpha() else part.translate(_SUPERSCRIPTS) for part in parts)


class Line(Extent):
    """The phrases that share a baseline, from left to right."""

    def __init__(self, phrases: list[Phrase]) -> None:
        super().__init__(phrases[0].left, max(phrase.right for phrase in phrases))
        longest = max(phrases, key=lambda phrase: len(phrase.base_text))
        self.phrases, self.size, self.bold = phrases, longest.size, longest.bold
        self.baseline = median_high(phrase.baseline for phrase in phrases)
        self.top = min(phrase.top for phrase in phrases)
        self.words = [word for phrase in phrases for word in phrase.words]
        self.text = Phrase(self.words).text
        self.is_caption = bool(patterns.CAPTION.match(self.text))
        self.is_note = bool(patterns.NOTE.match(self.text))

    @cached_property
    def has_figures(self) -> bool:
        """Whether it looks like a table's row: a label, and then figures."""
        if self.is_prose or self.is_caption or self.is_note:
            return False
        # A lone dash or colon between two texts is punctuation.
        others = self.phrases[1:]
        return any(phrase.is_number for phrase in others) or any(phrase.is_value for phrase in others[-1:])

    @cached_property
    def is_prose(self) -> bool:
        """Whether it is running text: many words, evenly spaced or with no gap as wide as a column's."""
        others = self.phrases[1:]
        if len(self.words) < 5 or (others and all(phrase.is_value for phrase in others[-2:])):
            return False
        initials = [word.text[0] for word in self.words if not patterns.is_placeholder(word.text)]
        gaps = [b.left - a.right for a, b in pairwise(self.words)]
        is_even = max(gaps) < min(1.2 * median(gaps), 2 * self.size)
        if is_even and sum(map(str.islower, initials)) >= 0.4 * len(self.words):
            return True
        is_wordy = len(self.words) >= 8 and sum(map(str.isalpha, initials)) > 0.6 * len(self.words)
        return is_wordy and all(b.left - a.right < self.size for a, b in pairwise(self.phrases))


class Page(NamedTuple):
    """A page's lines from the top down, and its borders."""

    number: int
    page_box: Box
    lines: list[Line]
    borders: Borders


def page_of(content: PageContent) -> Page:
    """Group a page's glyphs into lines, rotated so that most text, and above all the figures, is upright."""
    rotations = Counter(
        glyph.rotation for glyph in content.glyphs for _ in range(3 if glyph.text.isdigit() else 1)
    )
    main_rotation = rotations.most_common(1)[0][0]
    borders = Borders(box.rotated(main_rotation) for box in content.borders)
    words: list[Word] = []
    for rotation in rotations:
        rotated_words = words_of([glyph for glyph in content.glyphs if glyph.rotation == rotation])
        if rotation == main_rotation:
            words += rotated_words
        elif (rotation - main_rotation) % 2:
            phrases = [phrase for line in _lines(rotated_words, Borders([])) for phrase in line.phrases]
            words += [
                _as_tall_word(phrase, main_rotation - rotation, place) for place, phrase in enumerate(phrases)
            ]
    return Page(content.page, content.page_box.rotated(main_rotation), _lines(words, borders), borders)


def _as_tall_word(phrase: Phrase, rotation: int, index: int) -> Word:
    """Return text that runs up or down the page as one tall word, which follows no other in `draw_order`."""
    left, top, right, bottom = Box(phrase.left, phrase.top, phrase.right, phrase.baseline).rotated(rotation)
    draw_order = -1_000_000 + 10 * index
    return Word(phrase.text, left, right, bottom, phrase.size, phrase.bold, draw_order, height=bottom - top)


def _lines(words: list[Word], borders: Borders) -> list[Line]:
    by_baseline = split_runs(
        sorted(words, key=lambda word: word.baseline),
        lambda run, word: word.baseline - run[0].baseline < 0.33 * min(word.size, run[0].size),
    )
    return [Line(_phrases(line_words, borders)) for line_words in by_baseline]


def _phrases(words: list[Word], borders: Borders) -> list[Phrase]:
    groups: list[list[Word]] = [[]]
    ending_in: dict[int, list[Word]] = {}
    for word in sorted(words, key=lambda word: word.left):
        run = ending_in.get(word.draw_order - 1, groups[-1]) if word.follows_space else groups[-1]
        joiner = _joiner(run, word, borders) if run else None
        if joiner is None:
            groups.append(run := [word])
        elif joiner:
            run.append(word)
        else:
            run[-1] = replace(
                run[-1], text=run[-1].text + word.text, right=word.right, superscript=word.superscript
            )
        ending_in[word.draw_order] = run
    return [Phrase(run) for run in groups if run]


def _joiner(run: list[Word], word: Word, borders: Borders) -> str | None:
    """Return what joins a word to the phrase before: a space, "" within a word, or None to start anew."""
    last, before = run[-1], " ".join(earlier.text for earlier in run)
    gap = (word.left - last.right) / max(word.size, last.size)
    if word.height or last.height or gap > 1:
        return None
    has_border_between = bool(
        borders.vertical(last.right - 1, word.left + 1, word.baseline - 0.3 * word.size)
    )
    is_typed_together = word.follows_space and word.draw_order == last.draw_order + 1
    # A word may be drawn in pieces: out of order, or in two sizes. Digits of two sizes are no one figure.
    is_mixed = (last.text[-1] + word.text[0]).isdigit() and abs(last.size - word.size) > 0.13 * last.size
    if abs(gap) < LETTER_GAP and not (
        last.superscript or word.follows_space or has_border_between or is_mixed
    ):
        return ""
    if not (patterns.is_number(before) and patterns.is_number(word.text)):
        has_value = any(
            patterns.is_number(text) or patterns.is_placeholder(text) for text in (before, word.text)
        )
        continues = is_typed_together or (
            0 < gap < 0.45 + 0.35 * len(last.superscript) and not (has_border_between or has_value)
        )
    elif _GROUPED.fullmatch(f"{before} {word.text}") and not last.superscript:
        continues = (is_typed_together or 0 < gap < 0.34) and not has_border_between
    else:
        # What was typed as one text stays one, as in a date or a mistyped figure, until columns part it.
        continues = (
            is_typed_together and gap < 0.4 and not (patterns.is_year(before) and patterns.is_year(word.text))
        )
    return " " if continues else None
