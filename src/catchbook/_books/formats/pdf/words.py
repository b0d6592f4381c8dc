"""Characters to words, in the order of drawing, which keeps apart texts that overlap on the page."""

import re
from bisect import bisect_left
from collections import defaultdict
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from catchbook._books.formats.pdf.ink import Glyph, runs

# As shares of the type size: the widest gap between two letters, and that within one instruction.
TOUCHING, _SPREAD = 0.1, 0.19
_MARK = re.compile(r"[(\[]?([-−]?\d{1,2}|[^\W\d]{1,3}|[*†‡§]+)([,)(]+\w{1,2})*[)\]/,.]?|[(),]")
_LEADER = re.compile(r"[.·_=-]{4,}|…{2,}\.*|(\. ){3,}\.")


class Seam(NamedTuple):
    """Where a new instruction took up a word. It may be the start of another cell."""

    offset: int
    x: float


@dataclass(eq=False)
class Word:
    """`order` counts words as drawn. `spaced` says that one blank ties it to the word drawn before.

    `mark` is raised text after it. `height` is set for text that runs up or down the page.
    """

    text: str
    left: float
    right: float
    baseline: float
    size: float
    bold: bool
    order: int = 0
    spaced: bool = False
    mark: str = ""
    height: float = 0.0
    seams: list[Seam] = field(default_factory=list)

    def parted(self, seam: Seam) -> list["Word"]:
        return [
            replace(self, text=self.text[: seam.offset], right=seam.x, mark="", seams=[]),
            replace(self, text=self.text[seam.offset :], left=seam.x, spaced=False, seams=[]),
        ]


def words_of(glyphs: list[Glyph]) -> list[Word]:
    # TeX draws no blanks, and leaves gaps within one instruction instead.
    has_blanks = any(glyph.text == " " for glyph in glyphs)
    words: list[Word] = []
    blanks: list[Glyph] = []
    last = None
    for glyph in _without_leaders(_once_each(glyphs)):
        if glyph.text == " ":
            blanks.append(glyph)
            continue
        size, spaced = glyph.size, False
        if last and abs(glyph.baseline - last.baseline) < 0.08 * size and abs(size - last.size) < 0.1 * size:
            gap, is_same_stroke = (glyph.left - last.right) / size, glyph.stroke == last.stroke
            spaced = 0.05 < gap < 0.8 and any(_fills(blank, last, glyph) for blank in blanks)
            # Digits are hardly kerned, so those that overlap more are of two figures.
            kerned = 0.12 if last.text.isdigit() and glyph.text.isdigit() else 0.22
            if not spaced and -kerned < gap < (_SPREAD if is_same_stroke and has_blanks else TOUCHING):
                word = words[-1]
                if not is_same_stroke or abs(gap) > 0.03:
                    word.seams.append(Seam(len(word.text), glyph.left))
                word.text += glyph.text
                word.right, last, blanks = glyph.right, glyph, []
                continue
            spaced |= not has_blanks and is_same_stroke and 0 < gap < 0.5
        words.append(
            Word(glyph.text, glyph.left, glyph.right, glyph.baseline, size, glyph.bold, len(words), spaced)
        )
        last, blanks = glyph, []
    return _with_marks_attached(words)


def _fills(blank: Glyph, before: Glyph, after: Glyph) -> bool:
    return max(abs(blank.left - before.right), abs(after.left - blank.right)) < 0.12 * after.size


def _once_each(glyphs: list[Glyph]) -> list[Glyph]:
    """Bold type is sometimes faked by printing twice, a little aside."""
    kept = []
    earlier: defaultdict[tuple[str, int], list[Glyph]] = defaultdict(list)
    for glyph in glyphs:
        near, height = 0.1 * glyph.size, round(glyph.baseline / 4)
        alike = (other for own in (height - 1, height, height + 1) for other in earlier[glyph.text, own])
        if all(max(abs(own.baseline - glyph.baseline), abs(own.left - glyph.left)) > near for own in alike):
            earlier[glyph.text, height].append(glyph)
            kept.append(glyph)
    return kept


def _without_leaders(glyphs: list[Glyph]) -> list[Glyph]:
    """Rows of dots lead the eye from a label to its figures. Up to three stand for a missing figure."""
    kept: list[Glyph] = []
    for run in runs(glyphs, lambda run, glyph: abs(glyph.left - run[-1].right) < 0.6 * glyph.size):
        leaders = _LEADER.finditer("".join(glyph.text[0] for glyph in run))
        dropped = {i for leader in leaders for i in range(*leader.span())}
        kept += [glyph for i, glyph in enumerate(run) if i not in dropped]
    return kept


def _with_marks_attached(words: list[Word]) -> list[Word]:
    by_height = sorted(words, key=lambda word: word.baseline)
    heights = [word.baseline for word in by_height]
    marks = set()
    for mark in words:
        if len(mark.text) > 8 or not _MARK.fullmatch(mark.text):
            continue
        low, high = (bisect_left(heights, mark.baseline + share * mark.size) for share in (0.12, 1.1))
        hosts = [word for word in by_height[low:high] if word not in marks and _is_raised_beside(mark, word)]
        if not hosts:
            continue
        host = min(hosts, key=lambda word: (word.left > mark.left, abs(word.right - mark.left)))
        if host.left < mark.left or host.text[0].isdigit():
            host.mark += mark.text
            marks.add(mark)
        else:
            # It opens a footnote, or stands before a label.
            mark.text = f"({mark.text.strip('()[]/.')})" if mark.text[0] not in "*†‡§" else mark.text
            mark.baseline, mark.size = host.baseline, host.size
    return [word for word in words if word not in marks]


def _is_raised_beside(mark: Word, host: Word) -> bool:
    rise = (host.baseline - mark.baseline) / host.size
    after = (mark.left - host.right) / host.size - 0.4 * len(host.mark)
    if mark.size > 0.87 * host.size:
        return 0.2 < rise < 0.6 and abs(after) < TOUCHING and mark.order == host.order + 1
    before = (host.left - mark.right) / host.size
    is_beside = -0.25 - 0.4 * len(host.mark) < after < 0.6 or -0.1 < before < 0.45
    return 0.1 < rise < 0.7 and is_beside
