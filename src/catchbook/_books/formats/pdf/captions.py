"""Sort the lines above and below a table's figures into titles, header and notes."""

import re
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from catchbook._books.formats.pdf import wording
from catchbook._books.formats.pdf.lines import Line
from catchbook._books.formats.pdf.regions import Region, has_figures
from catchbook._books.formats.pdf.rules import Rules

_MOST_HEADER_LINES, _MOST_TITLE_LINES = 14, 6
_NEXT_SENTENCE = re.compile(r"[a-z\d]{3}\. [A-Z][a-z]")
_FOOTNOTE = re.compile(r"[*†‡§¹²³]|\(?\w{1,2}[)/]")


class Head(NamedTuple):
    """`lead` has the lines of the body that come before its first figures."""

    titles: list[Line]
    header: list[Line]
    lead: list[Line]


class _Frame(NamedTuple):
    left: float
    labels_end: float
    figures_start: float
    right: float
    pitch: float
    rules: Rules

    def is_ruled(self, top: float, bottom: float) -> bool:
        """Whether a rule crosses the whole table between two heights."""
        inset = 0.08 * (self.right - self.left)
        return bool(self.rules.level(top, bottom, self.left + inset, self.right - inset))

    def is_in_cells(self, line: Line, below: Line) -> bool:
        """Whether a rule between columns of figures runs up from one line to the other."""
        return any(
            rule.end > below.top and not any(own.left < rule.at < own.right for own in line.phrases)
            for rule in self.rules.upright(self.figures_start, self.right - line.size, line.top + 1)
        )


def _frame(region: Region, rules: Rules) -> _Frame:
    rows = [line for line in region.body if has_figures(line)]
    figures_start = min(phrase.left for row in rows for phrase in row.phrases[1:] if phrase.is_value)
    labels = [p.right for row in rows for p in row.phrases if p.right < figures_start] or [figures_start]
    steps = [b.baseline - a.baseline for a, b in pairwise(region.body) if has_figures(a) and has_figures(b)]
    steps = steps or [b.baseline - a.baseline for a, b in pairwise(rows)] or [2 * rows[0].size]
    left, right = min(row.left for row in rows), max(row.right for row in rows)
    return _Frame(left, max(labels), figures_start, right, max(median(steps), 1.2 * rows[0].size), rules)


def head_of(region: Region, rules: Rules) -> Head:
    frame, first = _frame(region, rules), region.body[0]
    near: list[Line] = []
    for line in reversed(region.above[-_MOST_HEADER_LINES:]):
        below = min(own.top for own in [first, *near])
        is_far = below - line.baseline > max(1.6 * frame.pitch, 2.6 * line.size)
        if (
            is_far
            or wording.CAPTION.match(line.text)
            or wording.NOTE.match(line.text)
            or _is_text(line, frame)
        ):
            break
        near.insert(0, line)
    across = [i for i, line in enumerate(near) if len(line.phrases) > 1 or line.phrases[0].is_turned]
    across = [i for i in across if near[i].right > frame.labels_end]
    while len(across) > 1 and _is_row_of_words(near[across[-1]], frame):
        across.pop()
    if not across:
        across = [i for i, line in enumerate(near) if _heads_figures(line, near, frame)][-1:]
    if not across:
        start = end = len(near)
        while start and _may_lead(near[start - 1], [*near, first][start], frame):
            start -= 1
        return Head(_titles(region.above[: len(region.above) - (end - start)], first), [], near[start:])
    start, end = across[-1], across[-1] + 1
    while start and _is_of_header(near[:start], near[start], frame):
        start -= 1
    while end < len(near) and _ends_header(near[end - 1], near[end], first, frame):
        end += 1
    others = region.above[: len(region.above) - len(near) + start]
    return Head(_titles(others, near[start]), near[start:end], near[end:])


def with_captions_below(regions: list[Region], heads: list[Head]) -> list[Head]:
    """Where a page's first table has no caption over it, the next caption may be its own, and so on."""
    found = list(heads)
    ends_with_one = bool(regions) and any(map(_is_caption, regions[-1].below[:_MOST_TITLE_LINES]))
    for at, (upper, lower) in enumerate(pairwise(regions), 1):
        caption = next(filter(_is_caption, heads[at].titles), None)
        if not caption or any(map(_is_caption, found[at - 1].titles)):
            continue
        start = lower.above.index(caption)
        over = caption.top - [upper.body[-1], *lower.above[:start]][-1].baseline
        end = [*heads[at].header, *heads[at].lead, *lower.body][0]
        lines = [*heads[at].titles, end]
        gaps = [below.top - line.baseline for line, below in pairwise(lines)]
        if over < max(gaps) * (1.2 if ends_with_one else 0.5):
            own = heads[at].titles[gaps.index(max(gaps)) + 1 :]
            found[at] = heads[at]._replace(titles=_titles(own, end))
    return found


def _is_caption(line: Line) -> bool:
    return bool(wording.CAPTION.match(line.text)) and not _is_sentence(line)


def _middle(frame: _Frame) -> float:
    return (frame.left + frame.right) / 2


def _is_row_of_words(line: Line, frame: _Frame) -> bool:
    """A first row may have a word such as `closed` for each of its figures."""
    label, *others = line.phrases
    if label.left > frame.labels_end or any(own.is_year for own in others):
        return False
    return label.is_year or (not line.bold and len(others) > 1 and len({own.bare for own in others}) == 1)


def _heads_figures(line: Line, near: list[Line], frame: _Frame) -> bool:
    """Whether a lone text is the header of figures, and no centred title."""
    is_beside_another = any(0 < abs(own.baseline - line.baseline) < 0.9 * line.size for own in near)
    return line.left > frame.labels_end and (is_beside_another or line.left > _middle(frame))


def _is_text(line: Line, frame: _Frame) -> bool:
    return (
        line.is_prose
        and len(line.phrases) < 3
        and line.left < frame.labels_end < frame.figures_start < line.right
    )


def _may_lead(line: Line, below: Line, frame: _Frame) -> bool:
    is_label = frame.left - 2 * line.size < line.left and line.right < frame.figures_start
    return is_label and below.baseline - line.baseline < 1.2 * frame.pitch and line.size < 1.05 * below.size


def _is_of_header(above: list[Line], below: Line, frame: _Frame) -> bool:
    """Whether the last line `above` belongs to the header that is under it."""
    line = above[-1]
    if line.baseline > below.top - 0.15 * line.size:
        return True
    if frame.is_in_cells(line, below):
        return True
    is_cut_off = frame.is_ruled(line.baseline, below.top + 1)
    is_under_rule = any(
        frame.is_ruled(own.top - 1.3 * own.size, own.top + 1) and own.left > frame.left - 3 * own.size
        for own in (above[-1:] if is_cut_off else above[-3:])
    )
    is_over_figures = line.left > frame.labels_end
    if len(line.phrases) > 1 and line.right > frame.labels_end:
        is_aside = (
            len(line.phrases) == 2 and not is_over_figures and wording.UNIT_LINE.match(line.phrases[1].bare)
        )
        return is_under_rule or not (
            (is_cut_off and not is_over_figures) or (is_aside and line.size != below.size)
        )
    if is_cut_off:
        return is_under_rule and is_over_figures and abs(line.middle - _middle(frame)) > line.size
    if is_under_rule or line.phrases[0].is_turned:
        return True
    distance = below.baseline - line.baseline
    if line.size > 1.08 * below.size or distance > max(1.25 * frame.pitch, 1.6 * line.size):
        return False
    if any(phrase.follows(line.phrases[-1]) for phrase in below.phrases[1:]):
        return True
    if not is_over_figures:
        is_label = line.right < frame.figures_start and line.bold == below.bold
        return (
            is_label and below.left < frame.labels_end and distance < min(1.3 * line.size, 0.9 * frame.pitch)
        )
    if wording.UNIT_LINE.match(line.text):
        return False
    # A title is centred on the table or the page; a heading on columns of figures.
    is_centred = abs(line.middle - _middle(frame)) < 0.25 * (frame.labels_end - frame.left)
    return not is_centred and line.bold == below.bold


def _ends_header(above: Line, line: Line, first: Line, frame: _Frame) -> bool:
    """Whether a lone text between the header and the first figures is of the header."""
    if line.baseline - above.baseline < 0.9 * line.size:
        return True
    if frame.is_ruled(above.baseline, line.top + 1):
        return False
    if any(line.phrases[0].follows(own) for own in above.phrases[:-1]):
        return True
    if line.left > frame.labels_end:
        # A heading of rows may be centred over the whole table, and so under no one header.
        is_in_line = any(
            min(abs(own.left - line.left), abs(own.right - line.right), abs(own.middle - line.middle)) < 2
            for own in above.phrases
            if not own.is_year or abs(line.middle - _middle(frame)) > 3 * line.size
        )
        if is_in_line or line.baseline - above.baseline < 0.85 * frame.pitch:
            return True
    return frame.is_ruled(line.baseline, first.top + 1) and line.baseline - above.baseline < 1.35 * line.size


def _titles(above: list[Line], below: Line) -> list[Line]:
    near: list[Line] = []
    for line in reversed(above[-_MOST_TITLE_LINES:]):
        gap = (near[0] if near else below).top - line.baseline
        if gap > (3 if near else 6) * max(line.size, below.size) or wording.NOTE.match(line.text):
            break
        near.insert(0, line)
        if _is_caption(line):
            return near
    titles: list[Line] = []
    for upper, line in reversed(list(zip([None, *near], near, strict=False))[-3:]):
        # Running text may be larger than a table's, as a title is; but it has several sentences.
        is_running = upper and upper.size == line.size and _NEXT_SENTENCE.search(f"{upper.text} {line.text}")
        is_set_apart = line.bold or (line.size > 1.05 * below.size and not is_running)
        ends_paragraph = upper and upper.is_prose and line.baseline - upper.baseline < 1.5 * line.size
        is_paragraph = (
            line.text.endswith(".") and (line.is_prose or ends_paragraph) or (titles and ends_paragraph)
        )
        if (
            (is_paragraph and not is_set_apart)
            or has_figures(line)
            or (titles and _FOOTNOTE.match(line.text))
        ):
            break
        titles.insert(0, line)
    return titles


def _is_sentence(line: Line) -> bool:
    """As in `Table 3 shows the landings`."""
    caption = wording.CAPTION.match(line.text)
    rest = line.text[caption.end() :] if caption else ""
    return bool(re.match(r" [a-z]", rest)) and line.is_prose and not line.bold


def title_texts(lines: list[Line], width: float) -> list[str]:
    """One text for each title, however many lines it took."""
    texts: list[str] = []
    for upper, line in zip([None, *lines], lines, strict=False):
        *phrases, last = line.phrases
        has_aside = bool(phrases) and last.left - phrases[-1].right > 4 * line.size
        has_aside = has_aside and not wording.CAPTION.fullmatch(Line(phrases).text.rstrip(" .:-–"))
        text = Line(phrases).text if has_aside else line.text
        if upper and _is_wrapped(upper, line, width):
            texts[-1] = wording.joined([texts[-1], text])
        else:
            texts.append(text)
        if has_aside:
            texts.append(last.text)
    return texts


def _is_wrapped(upper: Line, line: Line, width: float) -> bool:
    if wording.CAPTION.fullmatch(upper.text.rstrip(" .:-–")):
        return True
    if (
        abs(upper.size - line.size) > 0.3
        or upper.bold != line.bold
        or line.baseline - upper.baseline > 2 * line.size
    ):
        return False
    if wording.UNIT_LINE.match(line.text) or wording.CAPTION.match(line.text):
        return wording.runs_on(upper.text, "")
    return wording.runs_on(upper.text, line.text) or upper.right - upper.left > max(
        0.7 * width, 25 * line.size
    )


def note_texts(below: list[Line], last: Line) -> list[str]:
    """The lines close under a table, and any source or note further down."""
    texts: list[str] = []
    upper, is_close = last, True
    for line in below:
        gap = (line.top - upper.baseline) / line.size
        is_marked = bool(wording.NOTE.match(line.text) or _FOOTNOTE.match(line.text))
        is_paragraph = (
            line.is_prose
            and line.size > 0.97 * last.size
            and gap > (1 if texts or line.size > 1.1 * last.size else 1.6)
        )
        is_heading = line.size > 1.25 * last.size and line.bold
        is_foot = line is below[-1] and any(wording.NOTE.match(phrase.bare) for phrase in line.phrases[1:])
        is_close = is_close and not is_foot
        is_close = (is_marked and gap < 6) or (is_close and gap < 2.6 and not is_paragraph and not is_heading)
        phrases = line.phrases
        is_apart = len(phrases) > 1 and phrases[-1].left - phrases[-2].right > 3 * line.size
        if (line is below[-1] or is_apart) and wording.PAGE_NUMBER.fullmatch(phrases[-1].bare):
            phrases = phrases[:-1]
        if not is_close:
            starts = [i for i, phrase in enumerate(phrases) if wording.NOTE.match(phrase.bare)]
            phrases = phrases[starts[0] :] if starts else []
        if phrases and not wording.PAGE_NUMBER.fullmatch(text := Line(phrases).text):
            if (
                texts
                and is_close
                and not is_marked
                and upper.is_prose
                and gap < 1
                and wording.runs_on(texts[-1], text)
            ):
                texts[-1] = wording.joined([texts[-1], text])
            else:
                texts.append(text)
        upper = line
    return texts
