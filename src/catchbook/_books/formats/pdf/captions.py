"""Sort the lines above and below a table's figures into titles, header and notes."""

import re
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from catchbook._books.formats.pdf import wording
from catchbook._books.formats.pdf.ink import Extent, runs
from catchbook._books.formats.pdf.lines import Line
from catchbook._books.formats.pdf.regions import Region
from catchbook._books.formats.pdf.rules import Rules

_MOST_HEADER_LINES, _MOST_TITLE_LINES = 14, 6
_FOOTNOTE = re.compile(r"[*†‡§¹²³]|\(?\w{1,2}[)/]")


class Head(NamedTuple):
    """`lead` has the lines of the body that come before its first figures."""

    titles: list[Line]
    header: list[Line]
    lead: list[Line]


class _Frame(Extent):
    """Where a table's labels and figures stand, and how far apart its rows are."""

    def __init__(self, body: list[Line], rules: Rules) -> None:
        rows = [line for line in body if line.has_figures]
        super().__init__(min(row.left for row in rows), max(row.right for row in rows))
        self.figures_start = min(phrase.left for row in rows for phrase in row.phrases[1:] if phrase.is_value)
        labels = [phrase.right for row in rows for phrase in row.phrases if phrase.right < self.figures_start]
        steps = [b.baseline - a.baseline for a, b in pairwise(rows)] or [2 * rows[0].size]
        self.labels_end, self.rules = max(labels, default=self.figures_start), rules
        self.pitch = max(median(steps), 1.2 * rows[0].size)

    def is_ruled(self, top: float, bottom: float) -> bool:
        """Whether a rule crosses the whole table between two heights."""
        return bool(
            self.rules.level(top, bottom, self.left + 0.08 * self.width, self.right - 0.08 * self.width)
        )

    def is_in_cells(self, line: Line, below: Line) -> bool:
        """Whether a rule between columns of figures runs up from one line to the other."""
        return any(
            rule.end > below.top and not any(phrase.left < rule.at < phrase.right for phrase in line.phrases)
            for rule in self.rules.upright(self.figures_start, self.right - line.size, line.top + 1)
        )


def head_of(region: Region, rules: Rules) -> Head:
    frame, first = _Frame(region.body, rules), region.body[0]
    near: list[Line] = []
    for line in reversed(region.above[-_MOST_HEADER_LINES:]):
        is_far = min(own.top for own in [first, *near]) - line.baseline > max(
            1.6 * frame.pitch, 2.6 * line.size
        )
        is_text = line.is_prose and line.left < frame.labels_end < frame.figures_start < line.right
        if is_far or is_text or line.is_caption or line.is_note:
            break
        near.insert(0, line)
    across = [i for i, line in enumerate(near) if len(line.phrases) > 1 and line.right > frame.labels_end]
    while len(across) > 1 and _is_row_of_words(near[across[-1]]):
        across.pop()
    across = across or [i for i, line in enumerate(near) if _heads_figures(line, near, frame)]
    start, end = (across[-1], across[-1] + 1) if across else (len(near), len(near))
    while across and start and _is_of_header(near[:start], near[start], frame):
        start -= 1
    while across and end < len(near) and _ends_header(near[end - 1], near[end], first, frame):
        end += 1
    while not across and start and _may_lead(near[start - 1], [*near, first][start], frame):
        start = end = start - 1
    others = region.above[: len(region.above) - len(near) + start]
    return Head(_titles(others, [*near, first][start]), near[start:end], near[end:])


def with_captions_below(regions: list[Region], heads: list[Head]) -> list[Head]:
    """Where a page's first table has no caption over it, the next caption may be its own, and so on."""
    found = list(heads)
    ends_with_one = bool(regions) and any(map(_is_caption, regions[-1].below[:_MOST_TITLE_LINES]))
    for at, (upper, lower) in enumerate(pairwise(regions), 1):
        titles = heads[at].titles
        if not titles or not _is_caption(titles[0]) or any(map(_is_caption, found[at - 1].titles)):
            continue
        over = titles[0].top - [upper.body[-1], *lower.above][lower.above.index(titles[0])].baseline
        end = [*heads[at].header, *heads[at].lead, *lower.body][0]
        gaps = [below.top - line.baseline for line, below in pairwise([*titles, end])]
        if over < max(gaps) * (1.2 if ends_with_one else 0.5):
            found[at] = heads[at]._replace(titles=_titles(titles[gaps.index(max(gaps)) + 1 :], end))
    return found


def _is_caption(line: Line) -> bool:
    """False for a sentence such as `Table 3 shows the landings`."""
    rest = wording.CAPTION.sub("", line.text, count=1)
    return line.is_caption and not (re.match(r" [a-z]", rest) and line.is_prose and not line.bold)


def _is_row_of_words(line: Line) -> bool:
    """A first row may have a word such as `closed` for each of its figures."""
    label, *others = line.phrases
    return label.is_year and len({own.bare for own in others}) == 1 and not others[0].is_year


def _heads_figures(line: Line, near: list[Line], frame: _Frame) -> bool:
    """Whether a lone text is the header of figures, and no centred title."""
    is_beside_another = any(0 < abs(own.baseline - line.baseline) < 0.9 * line.size for own in near)
    return line.left > frame.labels_end and (is_beside_another or line.left > frame.middle)


def _may_lead(line: Line, below: Line, frame: _Frame) -> bool:
    is_label = frame.left - 2 * line.size < line.left and line.right < frame.figures_start
    return is_label and below.baseline - line.baseline < 1.2 * frame.pitch and line.size < 1.05 * below.size


def _is_of_header(above: list[Line], below: Line, frame: _Frame) -> bool:
    """Whether the last line `above` belongs to the header that is under it."""
    line = above[-1]
    if line.baseline > below.top - 0.15 * line.size or frame.is_in_cells(line, below):
        return True
    # The header of the labels may be centred between a row of years and the row under it.
    if any(
        sum(phrase.is_year for phrase in upper.phrases if phrase.left > frame.labels_end) > 1
        for upper in above[-2:]
    ):
        return True
    is_cut_off = frame.is_ruled(line.baseline, below.top + 1)
    is_under_rule = any(
        frame.is_ruled(own.top - 1.3 * own.size, own.top + 1) for own in above[-1 if is_cut_off else -3 :]
    )
    is_over_figures = line.left > frame.labels_end
    if len(line.phrases) > 1 and line.right > frame.labels_end:
        has_unit_beside = line.size != below.size and wording.UNIT_LINE.match(line.phrases[1].bare)
        return is_under_rule or is_over_figures or not (is_cut_off or has_unit_beside)
    if is_cut_off:
        return is_under_rule and is_over_figures and abs(line.middle - frame.middle) > line.size
    if is_under_rule or line.phrases[0].is_turned:
        return True
    step = below.baseline - line.baseline
    if line.size > 1.08 * below.size or step > max(1.25 * frame.pitch, 1.6 * line.size):
        return False
    if any(phrase.follows(line.phrases[-1]) for phrase in below.phrases[1:]):
        return True
    if not is_over_figures:
        is_label = line.right < frame.figures_start and below.left < frame.labels_end
        return is_label and line.bold == below.bold and step < min(1.3 * line.size, 0.9 * frame.pitch)
    # A title is centred on the table or the page; a heading on columns of figures.
    is_centred = abs(line.middle - frame.middle) < 0.25 * (frame.labels_end - frame.left)
    return not is_centred and line.bold == below.bold and not wording.UNIT_LINE.match(line.text)


def _ends_header(above: Line, line: Line, first: Line, frame: _Frame) -> bool:
    """Whether a lone text between the header and the first figures is of the header."""
    step = line.baseline - above.baseline
    if frame.is_ruled(above.baseline, line.top + 1):
        return False
    if step < 0.9 * line.size or any(line.phrases[0].follows(phrase) for phrase in above.phrases[:-1]):
        return True
    # A heading of rows may be centred over the whole table, and so under no one header.
    is_in_line = any(phrase.offset(line) < 2 for phrase in above.phrases if not phrase.is_year)
    if line.left > frame.labels_end and (is_in_line or step < 0.85 * frame.pitch):
        return True
    return frame.is_ruled(line.baseline, first.top + 1) and step < 1.35 * line.size


def _titles(above: list[Line], below: Line) -> list[Line]:
    """From the caption down, or else the last few lines that are no running text."""
    near: list[Line] = []
    for line in reversed(above[-_MOST_TITLE_LINES:]):
        gap = (near[0] if near else below).top - line.baseline
        if gap > (3 if near else 6) * max(line.size, below.size) or line.is_note or line.has_figures:
            break
        near.insert(0, line)
        if _is_caption(line):
            return near
    titles: list[Line] = []
    for block in runs(near, _is_wrapped):
        is_set_apart = block[0].bold or block[0].size > 1.2 * below.size
        is_paragraph = block[0].is_prose and block[-1].text.endswith(".") and not is_set_apart
        titles = [] if is_paragraph else titles + block
    return titles[-3:]


def title_texts(lines: list[Line]) -> list[str]:
    """One text for each title, however many lines it took, and one for a unit that is set far beside it."""
    texts = []
    for block in runs(lines, _is_wrapped):
        *phrases, last = block[-1].phrases
        own = [line.text for line in block]
        if phrases and last.left - phrases[-1].right > 4 * last.size and not _is_number_alone(Line(phrases)):
            texts += [wording.joined([*own[:-1], Line(phrases).text]), last.text]
        else:
            texts.append(wording.joined(own))
    return texts


def _is_number_alone(line: Line) -> bool:
    return bool(wording.CAPTION.fullmatch(line.text.rstrip(" .:-–")))


def _is_wrapped(block: list[Line], line: Line) -> bool:
    upper = block[-1]
    if _is_number_alone(upper):
        return True
    is_alike = abs(upper.size - line.size) < 0.3 and upper.bold == line.bold
    if not is_alike or line.baseline - upper.baseline > 2 * line.size:
        return False
    if line.is_caption or wording.UNIT_LINE.match(line.text):
        return wording.runs_on(upper.text, "")
    return wording.runs_on(upper.text, line.text) or upper.width > 30 * line.size


def note_texts(below: list[Line], last: Line) -> list[str]:
    """The lines close under a table, and any source or note further down."""
    notes: list[Line] = []
    is_close = True
    for upper, line in pairwise([last, *below]):
        gap = (line.top - upper.baseline) / line.size
        is_paragraph = line.is_prose and line.size > 0.97 * last.size and gap > (1 if notes else 1.6)
        is_marked = line.is_note or bool(_FOOTNOTE.match(line.text))
        is_close = (is_marked and gap < 6) or (is_close and gap < 2.6 and not is_paragraph)
        phrases = line.phrases[: -1 if wording.PAGE_NUMBER.fullmatch(line.phrases[-1].bare) else None]
        starts = [i for i, phrase in enumerate(phrases) if wording.NOTE.match(phrase.bare)]
        if phrases and (starts or is_close):
            notes.append(Line(phrases[min(starts, default=0) :]))
    blocks = runs(notes, lambda run, line: run[-1].is_prose and wording.runs_on(run[-1].text, line.text))
    return [wording.joined([line.text for line in block]) for block in blocks]
