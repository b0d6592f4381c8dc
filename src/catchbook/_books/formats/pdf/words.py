"""Characters to words, in the order of drawing, which keeps apart texts that overlap on the page."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from catchbook._books.formats.pdf.ink import Glyph

# As shares of the type size: the widest gap and the deepest overlap between two letters of a word.
TOUCHING, _KERNED = 0.1, 0.22
# One instruction may spread its letters wider.
_SPREAD = 0.19
_MARK = re.compile(r"[(\[]?([-−]?\d{1,2}|[^\W\d]{1,3}|[*†‡§]+)([,)(]+\w{1,2})*[)\]/,.]?")
_LEADER = re.compile(r"[.·_=-]{4,}|…{2,}\.*")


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
    for glyph in _once_each(glyphs):
        if glyph.text == " ":
            blanks.append(glyph)
            continue
        size, spaced = glyph.size, False
        if last and abs(glyph.baseline - last.baseline) < 0.08 * size and abs(size - last.size) < 0.1 * size:
            gap = glyph.left - last.right
            spaced = any(_fills(blank, last, glyph) for blank in blanks)
            widest = _SPREAD if glyph.stroke == last.stroke else TOUCHING
            if not spaced and -_KERNED * size < gap < widest * size and not _starts_figure(last, glyph):
                word = words[-1]
                if glyph.stroke != last.stroke or abs(gap) > 0.03 * size:
                    word.seams.append(Seam(len(word.text), glyph.left))
                word.text += glyph.text
                word.right, last, blanks = glyph.right, glyph, []
                continue
            spaced |= not has_blanks and glyph.stroke == last.stroke and 0 < gap < 0.5 * size
        words.append(
            Word(glyph.text, glyph.left, glyph.right, glyph.baseline, size, glyph.bold, len(words), spaced)
        )
        last, blanks = glyph, []
    return _with_marks_attached(list(_without_leaders(words)))


def _starts_figure(last: Glyph, glyph: Glyph) -> bool:
    """Digits are not kerned so closely, so these are two figures that overlap."""
    return last.right - glyph.left > 0.12 * glyph.size and last.text.isdigit() and glyph.text.isdigit()


def _fills(blank: Glyph, before: Glyph, after: Glyph) -> bool:
    slack, gap = 0.12 * after.size, after.left - before.right
    is_between = abs(blank.left - before.right) < slack and abs(after.left - blank.right) < slack
    return is_between and 0.05 * after.size < gap < 0.8 * after.size


def _once_each(glyphs: list[Glyph]) -> Iterator[Glyph]:
    """Bold type is sometimes faked by printing twice, a little aside."""
    seen: defaultdict[tuple[str, int], list[Glyph]] = defaultdict(list)
    for glyph in glyphs:
        if glyph.text != " ":
            near, place = 0.1 * glyph.size, int(glyph.left // 4)
            aside = min(near, 0.45 * (glyph.right - glyph.left))
            places = {int((glyph.left - near) // 4), int((glyph.left + near) // 4)}
            if any(
                abs(other.baseline - glyph.baseline) < near and abs(other.left - glyph.left) <= aside
                for own in places
                for other in seen[glyph.text, own]
            ):
                continue
            seen[glyph.text, place].append(glyph)
        yield glyph


def _without_leaders(words: list[Word]) -> Iterator[Word]:
    """Rows of dots lead the eye from a label to its figures. Up to three stand for a missing figure."""
    dots: list[Word] = []
    for word in words:
        if dots and not (word.text == "." and 0 < word.left - dots[-1].right < 0.8 * word.size):
            yield from dots if len(dots) < 4 else []
            dots = []
        if word.text == ".":
            dots.append(word)
        elif leader := _LEADER.search(word.text):
            step = (word.right - word.left) / (len(word.text) + len(word.text) - len(leader[0]))
            before, after = word.text[: leader.start()], word.text[leader.end() :]
            if before:
                yield replace(word, text=before, right=word.left + 2 * step * len(before), seams=[])
            if after:
                yield replace(
                    word, text=after, left=word.right - 2 * step * len(after), spaced=False, seams=[]
                )
        else:
            yield word
    yield from dots if len(dots) < 4 else []


def _with_marks_attached(words: list[Word]) -> list[Word]:
    by_height = sorted(words, key=lambda word: word.baseline)
    heights = [word.baseline for word in by_height]
    marks = set()
    for mark in words:
        if len(mark.text) > 8 or not (_MARK.fullmatch(mark.text) or mark.text in "(),"):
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
