"""Group glyphs into words in the order of drawing, which keeps apart texts that overlap on the page."""

import re
from bisect import bisect_left
from collections import defaultdict
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from catchbook._books.formats.pdf.page_content import Glyph, split_runs

# The widest gap between two letters of a word, as a fraction of the font size: anywhere, and within one
# text object.
LETTER_GAP, _LETTER_GAP_IN_OBJECT = 0.1, 0.19
_FOOTNOTE_MARK = re.compile(r"[(\[]?([-−]?\d{1,2}|[^\W\d]{1,3}|[*†‡§]+)([,)(]+\w{1,2})*[)\]/,.]?|[(),]")
_LEADER = re.compile(r"[.·_=-]{4,}|…{2,}\.*|(\. ){3,}\.")


class SplitPoint(NamedTuple):
    """A place in a word where a new text object starts or the spacing jumps. Another cell may start there."""

    letters_before: int
    x: float


@dataclass(eq=False)
class Word:
    """Glyphs that touch on one baseline.

    `follows_space` says that one typed space joins it to the word drawn before. `superscript` is raised text
    after it. `height` is set only for text that runs up or down the page.
    """

    text: str
    left: float
    right: float
    baseline: float
    size: float
    bold: bool
    draw_order: int = 0
    follows_space: bool = False
    superscript: str = ""
    height: float = 0.0
    split_points: list[SplitPoint] = field(default_factory=list)

    def split_at(self, point: SplitPoint) -> list["Word"]:
        """Return the two words on either side of the split point."""
        return [
            replace(
                self, text=self.text[: point.letters_before], right=point.x, superscript="", split_points=[]
            ),
            replace(
                self,
                text=self.text[point.letters_before :],
                left=point.x,
                follows_space=False,
                split_points=[],
            ),
        ]


def words_of(glyphs: list[Glyph]) -> list[Word]:
    """Return the words that glyphs of one rotation make, with superscripts attached."""
    # TeX draws no blanks, and leaves gaps within one text object instead.
    has_blanks = any(glyph.text == " " for glyph in glyphs)
    words: list[Word] = []
    blanks: list[Glyph] = []
    last = None
    for glyph in _without_leaders(_without_overprints(glyphs)):
        if glyph.text == " ":
            blanks.append(glyph)
            continue
        size, follows_space = glyph.size, False
        if last and abs(glyph.baseline - last.baseline) < 0.08 * size and abs(size - last.size) < 0.1 * size:
            gap, is_same_object = (glyph.left - last.right) / size, glyph.text_object == last.text_object
            follows_space = 0.05 < gap < 0.8 and any(_fills_gap(blank, last, glyph) for blank in blanks)
            # Digits are hardly kerned, so those that overlap more are of two figures.
            max_overlap = 0.12 if last.text.isdigit() and glyph.text.isdigit() else 0.22
            max_gap = _LETTER_GAP_IN_OBJECT if is_same_object and has_blanks else LETTER_GAP
            if not follows_space and -max_overlap < gap < max_gap:
                word = words[-1]
                if not is_same_object or abs(gap) > 0.03:
                    word.split_points.append(SplitPoint(len(word.text), glyph.left))
                word.text += glyph.text
                word.right, last, blanks = glyph.right, glyph, []
                continue
            follows_space |= not has_blanks and is_same_object and 0 < gap < 0.5
        words.append(
            Word(
                glyph.text,
                glyph.left,
                glyph.right,
                glyph.baseline,
                size,
                glyph.bold,
                len(words),
                follows_space,
            )
        )
        last, blanks = glyph, []
    return _attach_superscripts(words)


def _fills_gap(blank: Glyph, before: Glyph, after: Glyph) -> bool:
    return max(abs(blank.left - before.right), abs(after.left - blank.right)) < 0.12 * after.size


def _without_overprints(glyphs: list[Glyph]) -> list[Glyph]:
    """Drop a glyph that repeats another in nearly the same place, as is done to imitate bold type."""
    kept = []
    earlier: defaultdict[tuple[str, int], list[Glyph]] = defaultdict(list)
    for glyph in glyphs:
        near, height = 0.1 * glyph.size, round(glyph.baseline / 4)
        alike = (other for band in (height - 1, height, height + 1) for other in earlier[glyph.text, band])
        if all(
            max(abs(other.baseline - glyph.baseline), abs(other.left - glyph.left)) > near for other in alike
        ):
            earlier[glyph.text, height].append(glyph)
            kept.append(glyph)
    return kept


def _without_leaders(glyphs: list[Glyph]) -> list[Glyph]:
    """Drop the dots that lead from a label to its figures. Up to three stay, as a missing figure."""
    kept: list[Glyph] = []
    for run in split_runs(glyphs, lambda run, glyph: abs(glyph.left - run[-1].right) < 0.6 * glyph.size):
        leaders = _LEADER.finditer("".join(glyph.text[0] for glyph in run))
        dropped = {i for leader in leaders for i in range(*leader.span())}
        kept += [glyph for i, glyph in enumerate(run) if i not in dropped]
    return kept


def _attach_superscripts(words: list[Word]) -> list[Word]:
    """Move each raised footnote mark or exponent into the `superscript` of the word that it follows."""
    by_height = sorted(words, key=lambda word: word.baseline)
    heights = [word.baseline for word in by_height]
    attached = set()
    for mark in words:
        if len(mark.text) > 8 or not _FOOTNOTE_MARK.fullmatch(mark.text):
            continue
        low, high = (bisect_left(heights, mark.baseline + rise * mark.size) for rise in (0.12, 1.1))
        hosts = [
            word for word in by_height[low:high] if word not in attached and _is_superscript_of(mark, word)
        ]
        if not hosts:
            continue
        host = min(hosts, key=lambda word: (word.left > mark.left, abs(word.right - mark.left)))
        if host.left < mark.left or host.text[0].isdigit():
            host.superscript += mark.text
            attached.add(mark)
        else:
            # It opens a footnote, or stands before a label.
            mark.text = f"({mark.text.strip('()[]/.')})" if mark.text[0] not in "*†‡§" else mark.text
            mark.baseline, mark.size = host.baseline, host.size
    return [word for word in words if word not in attached]


def _is_superscript_of(mark: Word, host: Word) -> bool:
    rise = (host.baseline - mark.baseline) / host.size
    after = (mark.left - host.right) / host.size - 0.4 * len(host.superscript)
    if mark.size > 0.87 * host.size:
        return 0.2 < rise < 0.6 and abs(after) < LETTER_GAP and mark.draw_order == host.draw_order + 1
    before = (host.left - mark.right) / host.size
    is_beside = -0.25 - 0.4 * len(host.superscript) < after < 0.6 or -0.1 < before < 0.45
    return 0.1 < rise < 0.7 and is_beside
