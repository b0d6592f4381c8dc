"""Which lines of a page make up each table."""

import re
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from catchbook._books.formats.pdf import wording
from catchbook._books.formats.pdf.ink import runs
from catchbook._books.formats.pdf.lines import Line, Page


class Region(NamedTuple):
    """`body` runs from the first row of figures to the last. `above` and `below` reach to the next bodies."""

    body: list[Line]
    above: list[Line]
    below: list[Line]


def without_page_number(page: Page) -> Page:
    """Drops it from the first line or the last, unless it stands in a column of figures."""
    lines = list(page.lines)
    for end, inner in ((0, 1), (-1, -2)):
        if len(lines) < 2:
            break
        line, beside = lines[end], lines[inner]
        numbers = [p for p in (line.phrases[0], line.phrases[-1]) if wording.PAGE_NUMBER.fullmatch(p.bare)]
        if not numbers:
            continue
        distance = abs(line.baseline - beside.baseline) / line.size
        is_in_column = beside.has_figures and any(
            numbers[-1].offset(other) < 1 for other in beside.phrases if other.is_value
        )
        is_in_margin = (
            min(line.top - page.paper.top, page.paper.bottom - line.baseline) < 0.12 * page.paper.size[1]
        )
        rest = [phrase for phrase in line.phrases if phrase is not numbers[-1]]
        if not rest and (distance > 2.5 or not is_in_column):
            del lines[end]
        elif is_in_margin and distance > 2 and not is_in_column and not any(p.is_value for p in rest):
            lines[end] = Line(rest)
    return page._replace(lines=lines)


def _are_one_row(upper: list[Line], lower: Line) -> bool:
    """Figures may be set at different heights, or centred beside a label of two lines."""
    phrases = [phrase for line in upper for phrase in line.phrases]
    if lower.baseline - upper[-1].baseline > 0.8 * lower.size or all(
        phrase.is_year for phrase in lower.phrases
    ):
        return False
    if all(phrase.is_value for phrase in lower.phrases) and upper[-1].right < lower.left:
        return True
    have_values = all(
        any(own.is_number and not own.is_year for own in side) for side in (phrases, lower.phrases)
    )
    return have_values and not any(a.overlap(b) > 0 for a in phrases for b in lower.phrases)


def regions_of(page: Page) -> list[Region]:
    lines = [
        Line(sorted((phrase for line in run for phrase in line.phrases), key=lambda phrase: phrase.left))
        for run in runs(page.lines, _are_one_row)
    ]
    rows = [i for i, line in enumerate(lines) if line.has_figures]
    bodies: list[list[int]] = [[]]
    years_above = None
    for place, i in enumerate(rows):
        line, body = lines[i], bodies[-1]
        beside = [lines[row] for row in rows[max(place - 1, 0) : place + 2] if row != i]
        goes_on = bool(body) and not _parts(lines, body, i)
        if _is_line_of_years(line, beside) and _heads(line, years_above, goes_on):
            years_above = line
            bodies.append([])
        elif goes_on:
            body.append(i)
        else:
            bodies.append([i])
    bodies = [body for body in bodies if body and not _is_among_notes(lines, body)]
    ends = [-1, *(body[-1] for body in bodies)]
    starts = [*(body[0] for body in bodies), len(lines)]
    return [
        Region(lines[own[0] : own[-1] + 1], lines[ends[n] + 1 : own[0]], lines[own[-1] + 1 : starts[n + 1]])
        for n, own in enumerate(bodies)
    ]


def _is_among_notes(lines: list[Line], body: list[int]) -> bool:
    """Notes hold a figure here and there, and the page number may be level with one of them."""
    if len(body) > 2 or any(sum(phrase.is_number for phrase in lines[i].phrases[1:]) > 1 for i in body):
        return False
    close = runs(lines[: body[0] + 1], lambda run, line: line.top - run[-1].baseline < 2.5 * line.size)[-1]
    return next((line.is_note for line in reversed(close) if line.is_note or line.is_caption), False)


def _years(line: Line) -> list[int]:
    return [int(re.findall(r"\d{4}", phrase.bare)[0]) for phrase in line.phrases if phrase.is_year]


def _is_line_of_years(line: Line, beside: list[Line]) -> bool:
    first, *others = line.phrases
    if not any(own.is_year for own in others) or any(
        phrase.is_number and not phrase.is_year for phrase in line.phrases
    ):
        return False
    # In a column of years, figures that look like years are still figures.
    labels = [own.phrases[0] for own in beside]
    return not (first.is_year and any(label.is_year and label.overlap(first) > 0 for label in labels))


def _heads(line: Line, years_above: Line | None, is_among_rows: bool) -> bool:
    """Among rows of figures, or straight under a line of years, these may be figures near 2000."""
    years, label = _years(line), line.phrases[0]
    if is_among_rows:
        is_repeated = years_above is not None and years_above.phrases[0].bare == label.bare
        return is_repeated or (len(years) > 2 and {b - a for a, b in pairwise(years)} in ({1}, {-1}))
    if years_above is None or len(years) > len(_years(years_above)):
        return True
    return not line.size < line.baseline - years_above.baseline < 4 * line.size


def _parts(lines: list[Line], body: list[int], row: int) -> bool:
    """Whether what lies between a table's last row and this one ends the table."""
    last, line, between = lines[body[-1]], lines[row], lines[body[-1] + 1 : row]
    if any(own.is_caption or own.is_note for own in between):
        return True
    steps = [lines[b].baseline - lines[a].baseline for a, b in pairwise(body[-12:])]
    pitch = max(median(steps) if len(steps) > 1 else 2 * line.size, 1.2 * line.size)
    widest_gap = max(b.baseline - a.baseline for a, b in pairwise([last, *between, line]))
    figures = [phrase for i in body[-12:] for phrase in lines[i].phrases[1:] if phrase.is_value]
    if widest_gap > 3.2 * pitch + line.size or len(between) > 8:
        values = [phrase for phrase in line.phrases[1:] if phrase.is_value]
        if not all(any(own.offset(figure) < 2 for figure in figures) for own in values):
            return True
    across = [own for own in between if own.right > min(figure.left for figure in figures)]
    if sum(own.is_prose for own in across) > 1:
        return True
    has_header = any(len(own.phrases) > 1 for own in across)
    has_title = has_header and between[0] in across and len(between[0].phrases) == 1
    has_years = bool(between) and _is_line_of_years(line, [last])
    return has_title or (widest_gap > 1.45 * pitch and (has_header or has_years))
