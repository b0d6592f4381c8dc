"""Which lines of a page make up each table."""

import re
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import median

from catchbook._books.formats.pdf import wording
from catchbook._books.formats.pdf.lines import Line, Page


@dataclass
class Region:
    """`body` runs from the first row of figures to the last. `above` and `below` reach to the next bodies."""

    body: list[Line]
    above: list[Line] = field(default_factory=list)
    below: list[Line] = field(default_factory=list)


def has_figures(line: Line) -> bool:
    if line.is_prose or wording.CAPTION.match(line.text) or wording.NOTE.match(line.text):
        return False
    values = [phrase for phrase in line.phrases[1:] if phrase.is_value]
    if not any(phrase.is_number for phrase in values):
        # A lone dash or colon between two texts is punctuation.
        return bool(values) and line.phrases[-1].is_value
    return True


def without_margins(page: Page) -> Page:
    """Drops the page number, and a running head or foot that holds it."""
    lines = list(page.lines)
    margin = 0.12 * (page.paper.bottom - page.paper.top)
    for end, inner in ((0, 1), (-1, -2)):
        if len(lines) < 2:
            break
        line, beside = lines[end], lines[inner]
        numbers = [p for p in (line.phrases[0], line.phrases[-1]) if wording.PAGE_NUMBER.fullmatch(p.bare)]
        distance = abs(line.baseline - beside.baseline) / line.size
        if not numbers:
            if end == 0 and _is_running_head(line, beside, page):
                del lines[0]
            continue
        is_in_column = has_figures(beside) and any(
            min(abs(own.right - other.right), abs(own.left - other.left), abs(own.middle - other.middle)) < 1
            for own in numbers
            for other in beside.phrases
            if other.is_value
        )
        is_in_margin = min(line.top - page.paper.top, page.paper.bottom - line.baseline) < margin
        rest = [phrase for phrase in line.phrases if phrase is not numbers[-1]]
        if not rest:
            if distance > 2.5 or not is_in_column:
                del lines[end]
        elif is_in_margin and distance > 2 and not is_in_column and not any(p.is_value for p in rest):
            lines[end] = Line(rest)
    return page._replace(lines=lines)


def _is_running_head(line: Line, below: Line, page: Page) -> bool:
    """Two or three texts far apart at the very top, which could pass for a header."""
    if not 2 <= len(line.phrases) <= 3 or has_figures(line) or wording.CAPTION.match(line.text):
        return False
    if any(wording.UNIT_LINE.match(phrase.bare) for phrase in line.phrases):
        return False
    is_at_top = line.top - page.paper.top < 0.06 * (page.paper.bottom - page.paper.top)
    return is_at_top and (line.size < 0.85 * below.size or below.top - line.baseline > 2.5 * line.size)


def _with_lone_figures_labelled(lines: list[Line]) -> list[Line]:
    """Figures that are centred beside a label of two lines are on neither of them."""
    kept: list[Line] = []
    for line in lines:
        is_lone = all(own.is_value for own in line.phrases) and not all(own.is_year for own in line.phrases)
        if (
            is_lone
            and kept
            and line.baseline - kept[-1].baseline < 0.8 * line.size
            and kept[-1].right < line.left
        ):
            kept[-1] = Line(kept[-1].phrases + line.phrases)
        else:
            kept.append(line)
    return kept


def regions_of(page: Page) -> list[Region]:
    lines = _with_lone_figures_labelled(page.lines)
    rows = [i for i, line in enumerate(lines) if has_figures(line)]
    steps = [lines[b].baseline - lines[a].baseline for a, b in pairwise(rows)]
    pitch = median(steps) if steps else 0.0
    runs: list[list[int]] = []
    year_lines: list[Line] = []
    for place, i in enumerate(rows):
        line = lines[i]
        is_open = bool(runs and runs[-1])
        goes_on = is_open and not _parts(lines, runs[-1], i, pitch)
        beside = [lines[own] for own in rows[max(place - 1, 0) : place + 2] if own != i]
        if _is_line_of_years(line, beside) and (
            _heads_again(line, year_lines) if goes_on else is_open or _heads_first(line, year_lines)
        ):
            year_lines.append(line)
            runs.append([])
        elif goes_on:
            runs[-1].append(i)
        else:
            runs.append([i])
    runs = [run for run in runs if run and not _is_among_notes(lines, run)]
    runs = [run for run in runs if run is runs[0] or _is_table(lines, run)]
    ends = [-1, *(run[-1] for run in runs)]
    starts = [*(run[0] for run in runs), len(lines)]
    return [
        Region(lines[run[0] : run[-1] + 1], lines[ends[n] + 1 : run[0]], lines[run[-1] + 1 : starts[n + 1]])
        for n, run in enumerate(runs)
    ]


def _is_table(lines: list[Line], run: list[int]) -> bool:
    """One line alone is a table only under a header. A page's first may go on from the page before."""
    return len(run) > 1 or any(len(line.phrases) > 1 for line in lines[: run[0]][-2:])


def _is_among_notes(lines: list[Line], run: list[int]) -> bool:
    """Notes hold a figure here and there, and the page number may be level with one of them."""
    if len(run) > 2 or any(sum(own.is_number for own in lines[i].phrases[1:]) > 1 for i in run):
        return False
    for i in reversed(range(run[0])):
        line = lines[i]
        if lines[i + 1].top - line.baseline > 2.5 * line.size or wording.CAPTION.match(line.text):
            break
        if wording.NOTE.match(line.text):
            return True
    return False


def _years(line: Line) -> list[int]:
    return [int(re.findall(r"\d{4}", phrase.bare)[0]) for phrase in line.phrases if phrase.is_year]


def _is_line_of_years(line: Line, beside: list[Line]) -> bool:
    first, *others = line.phrases
    if not _years(line) or any(phrase.is_number and not phrase.is_year for phrase in line.phrases):
        return False
    if not any(phrase.is_year for phrase in others):
        return False
    # In a column of years, figures that look like years are still figures.
    return not (
        first.is_year
        and any(
            other.phrases[0].is_year and other.phrases[0].overlap(first.left, first.right) > 0
            for other in beside
        )
    )


def _heads_first(line: Line, earlier: list[Line]) -> bool:
    """Straight under a line of years, a row of figures near 2000 is no second one."""
    if not earlier or line.baseline - earlier[-1].baseline > 4 * line.size:
        return True
    return len(_years(line)) > len(_years(earlier[-1])) or line.baseline - earlier[-1].baseline < line.size


def _heads_again(line: Line, earlier: list[Line]) -> bool:
    """Among rows of figures, it takes more to be sure that these are years."""
    years = _years(line)
    is_run = len(years) > 2 and {b - a for a, b in pairwise(years)} in ({1}, {-1})
    first = line.phrases[0]
    return is_run or (not first.is_year and any(own.phrases[0].bare == first.bare for own in earlier))


def _parts(lines: list[Line], run: list[int], row: int, pitch: float) -> bool:
    """Whether what lies between a table's last row and this one ends the table."""
    last, line, between = lines[run[-1]], lines[row], lines[run[-1] + 1 : row]
    if len(run) > 2:
        pitch = median(lines[b].baseline - lines[a].baseline for a, b in pairwise(run[-12:]))
    pitch = max(pitch if len(run) > 2 else min(pitch, 3 * line.size), 1.2 * line.size)
    if any(wording.CAPTION.match(own.text) or wording.NOTE.match(own.text) for own in between):
        return True
    widest_gap = max(b.baseline - a.baseline for a, b in pairwise([last, *between, line]))
    if widest_gap > 3.2 * pitch + line.size or len(between) > 8:
        return True
    figures_start = min(p.left for i in run[-12:] for p in lines[i].phrases[1:] if p.is_value)
    if sum(own.is_prose and own.right > figures_start for own in between) > 1:
        return True
    headers = [own for own in between if len(own.phrases) > 1 and own.phrases[-1].right > figures_start]
    has_title = bool(headers) and len(between[0].phrases) == 1 and between[0].right > figures_start
    is_set_off = widest_gap > 1.45 * pitch
    if _years(line) and _is_line_of_years(line, [last]):
        return is_set_off and bool(between)
    return bool(headers) and (is_set_off or has_title)
