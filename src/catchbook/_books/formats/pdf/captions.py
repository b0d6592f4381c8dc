"""Sort the lines above and below a table's figures into titles, header and notes."""

import re
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from catchbook._books.formats.pdf import patterns
from catchbook._books.formats.pdf.borders import Borders
from catchbook._books.formats.pdf.lines import Line
from catchbook._books.formats.pdf.page_content import Extent, split_runs
from catchbook._books.formats.pdf.regions import Region

_MAX_HEADER_LINES, _MAX_TITLE_LINES = 14, 6
_FOOTNOTE = re.compile(r"[*†‡§¹²³]|\(?\w{1,2}[)/]")


class TableHead(NamedTuple):
    """The lines above a table's first figures. `leading_rows` are body rows, such as a group's heading."""

    titles: list[Line]
    header: list[Line]
    leading_rows: list[Line]


class _BodyLayout(Extent):
    """Where a table's labels and figures stand, and how far apart its rows are."""

    def __init__(self, body: list[Line], borders: Borders) -> None:
        rows = [line for line in body if line.has_figures]
        super().__init__(min(row.left for row in rows), max(row.right for row in rows))
        self.figures_start = min(phrase.left for row in rows for phrase in row.phrases[1:] if phrase.is_value)
        labels = [phrase.right for row in rows for phrase in row.phrases if phrase.right < self.figures_start]
        steps = [b.baseline - a.baseline for a, b in pairwise(rows)] or [2 * rows[0].size]
        self.labels_end, self.borders = max(labels, default=self.figures_start), borders
        self.row_spacing = max(median(steps), 1.2 * rows[0].size)

    def has_borders(self, top: float, bottom: float) -> bool:
        """Return whether a border crosses the whole table between two heights."""
        return bool(
            self.borders.horizontal(
                top, bottom, self.left + 0.08 * self.width, self.right - 0.08 * self.width
            )
        )

    def shares_cell_borders(self, line: Line, below: Line) -> bool:
        """Return whether a border between columns of figures runs from one line to the other."""
        return any(
            border.end > below.top
            and not any(phrase.left < border.position < phrase.right for phrase in line.phrases)
            for border in self.borders.vertical(self.figures_start, self.right - line.size, line.top + 1)
        )


def head_of(region: Region, borders: Borders) -> TableHead:
    """Sort the lines above a table's body into its titles, its header and its leading rows."""
    layout, first = _BodyLayout(region.body, borders), region.body[0]
    near: list[Line] = []
    for line in reversed(region.above[-_MAX_HEADER_LINES:]):
        is_far = min(lower.top for lower in [first, *near]) - line.baseline > max(
            1.6 * layout.row_spacing, 2.6 * line.size
        )
        is_paragraph = line.is_prose and line.left < layout.labels_end < layout.figures_start < line.right
        if is_far or is_paragraph or line.is_caption or line.is_note:
            break
        near.insert(0, line)
    header_candidates = [
        i for i, line in enumerate(near) if len(line.phrases) > 1 and line.right > layout.labels_end
    ]
    while len(header_candidates) > 1 and _is_row_of_words(near[header_candidates[-1]]):
        header_candidates.pop()
    header_candidates = header_candidates or [
        i for i, line in enumerate(near) if _heads_figures(line, near, layout)
    ]
    start, end = (
        (header_candidates[-1], header_candidates[-1] + 1) if header_candidates else (len(near), len(near))
    )
    while header_candidates and start and _belongs_to_header(near[:start], near[start], layout):
        start -= 1
    while header_candidates and end < len(near) and _ends_header(near[end - 1], near[end], first, layout):
        end += 1
    while (
        not header_candidates
        and start
        and _may_be_leading_row(near[start - 1], [*near, first][start], layout)
    ):
        start = end = start - 1
    others = region.above[: len(region.above) - len(near) + start]
    return TableHead(_titles(others, [*near, first][start]), near[start:end], near[end:])


def with_captions_below(regions: list[Region], heads: list[TableHead]) -> list[TableHead]:
    """Return the heads without the captions that stand under the table before, and so belong to that one.

    A table with no caption above it takes the next one if that is nearer to it than to the next table.
    """
    corrected = list(heads)
    ends_with_caption = bool(regions) and any(map(_is_caption, regions[-1].below[:_MAX_TITLE_LINES]))
    for index, (upper, lower) in enumerate(pairwise(regions), 1):
        titles = heads[index].titles
        if not titles or not _is_caption(titles[0]) or any(map(_is_caption, corrected[index - 1].titles)):
            continue
        gap_above = titles[0].top - [upper.body[-1], *lower.above][lower.above.index(titles[0])].baseline
        end = [*heads[index].header, *heads[index].leading_rows, *lower.body][0]
        gaps = [below.top - line.baseline for line, below in pairwise([*titles, end])]
        if gap_above < max(gaps) * (1.2 if ends_with_caption else 0.5):
            corrected[index] = heads[index]._replace(titles=_titles(titles[gaps.index(max(gaps)) + 1 :], end))
    return corrected


def _is_caption(line: Line) -> bool:
    """Return whether a line is a caption, and not a sentence such as `Table 3 shows the landings`."""
    rest = patterns.CAPTION.sub("", line.text, count=1)
    return line.is_caption and not (re.match(r" [a-z]", rest) and line.is_prose and not line.bold)


def _is_row_of_words(line: Line) -> bool:
    """Return whether a line is a body row with a year, and a word such as `closed` for each figure."""
    label, *others = line.phrases
    return label.is_year and len({phrase.base_text for phrase in others}) == 1 and not others[0].is_year


def _heads_figures(line: Line, near: list[Line], layout: _BodyLayout) -> bool:
    """Return whether a lone text is the header of figures, and not a centred title."""
    is_beside_another = any(0 < abs(other.baseline - line.baseline) < 0.9 * line.size for other in near)
    return line.left > layout.labels_end and (is_beside_another or line.left > layout.middle)


def _may_be_leading_row(line: Line, below: Line, layout: _BodyLayout) -> bool:
    is_label = layout.left - 2 * line.size < line.left and line.right < layout.figures_start
    return (
        is_label
        and below.baseline - line.baseline < 1.2 * layout.row_spacing
        and line.size < 1.05 * below.size
    )


def _belongs_to_header(above: list[Line], below: Line, layout: _BodyLayout) -> bool:
    """Return whether the last line `above` belongs to the header that is under it."""
    line = above[-1]
    if line.baseline > below.top - 0.15 * line.size or layout.shares_cell_borders(line, below):
        return True
    # The header of the labels may be centred between a row of years and the row under it.
    if any(
        sum(phrase.is_year for phrase in upper.phrases if phrase.left > layout.labels_end) > 1
        for upper in above[-2:]
    ):
        return True
    is_cut_off = layout.has_borders(line.baseline, below.top + 1)
    is_under_border = any(
        layout.has_borders(upper.top - 1.3 * upper.size, upper.top + 1)
        for upper in above[-1 if is_cut_off else -3 :]
    )
    is_over_figures = line.left > layout.labels_end
    if len(line.phrases) > 1 and line.right > layout.labels_end:
        has_unit_beside = line.size != below.size and patterns.UNIT_LINE.match(line.phrases[1].base_text)
        return is_under_border or is_over_figures or not (is_cut_off or has_unit_beside)
    if is_cut_off:
        return is_under_border and is_over_figures and abs(line.middle - layout.middle) > line.size
    if is_under_border or line.phrases[0].is_rotated:
        return True
    step = below.baseline - line.baseline
    if line.size > 1.08 * below.size or step > max(1.25 * layout.row_spacing, 1.6 * line.size):
        return False
    if any(phrase.follows(line.phrases[-1]) for phrase in below.phrases[1:]):
        return True
    if not is_over_figures:
        is_label = line.right < layout.figures_start and below.left < layout.labels_end
        return is_label and line.bold == below.bold and step < min(1.3 * line.size, 0.9 * layout.row_spacing)
    # A title is centred on the table or the page; a heading on columns of figures.
    is_centred = abs(line.middle - layout.middle) < 0.25 * (layout.labels_end - layout.left)
    return not is_centred and line.bold == below.bold and not patterns.UNIT_LINE.match(line.text)


def _ends_header(above: Line, line: Line, first: Line, layout: _BodyLayout) -> bool:
    """Return whether a lone text between the header and the first figures is the header's last line."""
    step = line.baseline - above.baseline
    if layout.has_borders(above.baseline, line.top + 1):
        return False
    if step < 0.9 * line.size or any(line.phrases[0].follows(phrase) for phrase in above.phrases[:-1]):
        return True
    # A heading of rows may be centred over the whole table, and so under no one header.
    is_aligned = any(phrase.misalignment(line) < 2 for phrase in above.phrases if not phrase.is_year)
    if line.left > layout.labels_end and (is_aligned or step < 0.85 * layout.row_spacing):
        return True
    return layout.has_borders(line.baseline, first.top + 1) and step < 1.35 * line.size


def _titles(above: list[Line], below: Line) -> list[Line]:
    """Return a table's title lines: from its caption down, or else the last few that are not a paragraph."""
    near: list[Line] = []
    for line in reversed(above[-_MAX_TITLE_LINES:]):
        gap = (near[0] if near else below).top - line.baseline
        if gap > (3 if near else 6) * max(line.size, below.size) or line.is_note or line.has_figures:
            break
        near.insert(0, line)
        if _is_caption(line):
            return near
    titles: list[Line] = []
    for block in split_runs(near, _is_wrapped):
        is_set_apart = block[0].bold or block[0].size > 1.2 * below.size
        is_paragraph = block[0].is_prose and block[-1].text.endswith(".") and not is_set_apart
        titles = [] if is_paragraph else titles + block
    return titles[-3:]


def title_texts(lines: list[Line]) -> list[str]:
    """Return one text for each title, however many lines it takes, and one for a unit set far beside it."""
    texts = []
    for block in split_runs(lines, _is_wrapped):
        *phrases, last = block[-1].phrases
        line_texts = [line.text for line in block]
        if (
            phrases
            and last.left - phrases[-1].right > 4 * last.size
            and not _is_only_a_table_number(Line(phrases))
        ):
            texts += [patterns.join_lines([*line_texts[:-1], Line(phrases).text]), last.text]
        else:
            texts.append(patterns.join_lines(line_texts))
    return texts


def _is_only_a_table_number(line: Line) -> bool:
    return bool(patterns.CAPTION.fullmatch(line.text.rstrip(" .:-–")))


def _is_wrapped(block: list[Line], line: Line) -> bool:
    """Return whether a line continues the title in `block`."""
    upper = block[-1]
    if _is_only_a_table_number(upper):
        return True
    is_alike = abs(upper.size - line.size) < 0.3 and upper.bold == line.bold
    if not is_alike or line.baseline - upper.baseline > 2 * line.size:
        return False
    if line.is_caption or patterns.UNIT_LINE.match(line.text):
        return patterns.continues_on_next_line(upper.text, "")
    return patterns.continues_on_next_line(upper.text, line.text) or upper.width > 30 * line.size


def note_texts(below: list[Line], last: Line) -> list[str]:
    """Return a table's notes: the lines close under it, and any source or note further down."""
    notes: list[Line] = []
    is_close = True
    for upper, line in pairwise([last, *below]):
        gap = (line.top - upper.baseline) / line.size
        is_paragraph = line.is_prose and line.size > 0.97 * last.size and gap > (1 if notes else 1.6)
        is_marked = line.is_note or bool(_FOOTNOTE.match(line.text))
        is_close = (is_marked and gap < 6) or (is_close and gap < 2.6 and not is_paragraph)
        phrases = line.phrases[: -1 if patterns.PAGE_NUMBER.fullmatch(line.phrases[-1].base_text) else None]
        starts = [i for i, phrase in enumerate(phrases) if patterns.NOTE.match(phrase.base_text)]
        if phrases and (starts or is_close):
            notes.append(Line(phrases[min(starts, default=0) :]))
    blocks = split_runs(
        notes, lambda run, line: run[-1].is_prose and patterns.continues_on_next_line(run[-1].text, line.text)
    )
    return [patterns.join_lines([line.text for line in block]) for block in blocks]
