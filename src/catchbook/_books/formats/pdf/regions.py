"""Find which lines of a page make up each table."""

import re
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from catchbook._books.formats.pdf import patterns
from catchbook._books.formats.pdf.lines import Line, Page
from catchbook._books.formats.pdf.page_content import split_runs


class Region(NamedTuple):
    """The lines of one table: its `body`, from the first row of figures to the last, and those around it.

    `above` and `below` reach as far as the bodies of the neighbouring tables.
    """

    body: list[Line]
    above: list[Line]
    below: list[Line]


def without_page_number(page: Page) -> Page:
    """Drop a page number from the first or the last line, unless it stands in a column of figures."""
    lines = list(page.lines)
    for end, inner in ((0, 1), (-1, -2)):
        if len(lines) < 2:
            break
        line, beside = lines[end], lines[inner]
        numbers = [
            phrase
            for phrase in (line.phrases[0], line.phrases[-1])
            if patterns.PAGE_NUMBER.fullmatch(phrase.base_text)
        ]
        if not numbers:
            continue
        distance = abs(line.baseline - beside.baseline) / line.size
        is_in_column = beside.has_figures and any(
            numbers[-1].misalignment(other) < 1 for other in beside.phrases if other.is_value
        )
        is_in_margin = (
            min(line.top - page.page_box.top, page.page_box.bottom - line.baseline)
            < 0.12 * page.page_box.size[1]
        )
        rest = [phrase for phrase in line.phrases if phrase is not numbers[-1]]
        if not rest and (distance > 2.5 or not is_in_column):
            del lines[end]
        elif (
            is_in_margin and distance > 2 and not is_in_column and not any(phrase.is_value for phrase in rest)
        ):
            lines[end] = Line(rest)
    return page._replace(lines=lines)


def _are_one_row(upper: list[Line], lower: Line) -> bool:
    """Return whether lines are one row, whose figures are at different heights or beside a two-line label."""
    phrases = [phrase for line in upper for phrase in line.phrases]
    if lower.baseline - upper[-1].baseline > 0.8 * lower.size or all(
        phrase.is_year for phrase in lower.phrases
    ):
        return False
    if all(phrase.is_value for phrase in lower.phrases) and upper[-1].right < lower.left:
        return True
    have_values = all(
        any(phrase.is_number and not phrase.is_year for phrase in side) for side in (phrases, lower.phrases)
    )
    return have_values and not any(a.overlap(b) > 0 for a in phrases for b in lower.phrases)


def regions_of(page: Page) -> list[Region]:
    """Return the region of each table on the page, from the top down."""
    lines = [
        Line(sorted((phrase for line in run for phrase in line.phrases), key=lambda phrase: phrase.left))
        for run in split_runs(page.lines, _are_one_row)
    ]
    rows = [i for i, line in enumerate(lines) if line.has_figures]
    bodies: list[list[int]] = [[]]
    years_above = None
    for place, i in enumerate(rows):
        line, body = lines[i], bodies[-1]
        beside = [lines[row] for row in rows[max(place - 1, 0) : place + 2] if row != i]
        continues = bool(body) and not _ends_table(lines, body, i)
        if _is_line_of_years(line, beside) and _is_year_header(line, years_above, continues):
            years_above = line
            bodies.append([])
        elif continues:
            body.append(i)
        else:
            bodies.append([i])
    bodies = [body for body in bodies if body and not _is_among_notes(lines, body)]
    ends = [-1, *(body[-1] for body in bodies)]
    starts = [*(body[0] for body in bodies), len(lines)]
    return [
        Region(
            lines[body[0] : body[-1] + 1], lines[ends[n] + 1 : body[0]], lines[body[-1] + 1 : starts[n + 1]]
        )
        for n, body in enumerate(bodies)
    ]


def _is_among_notes(lines: list[Line], body: list[int]) -> bool:
    """Return whether a short body is only notes that hold a figure, or are level with the page number."""
    if len(body) > 2 or any(sum(phrase.is_number for phrase in lines[i].phrases[1:]) > 1 for i in body):
        return False
    close = split_runs(lines[: body[0] + 1], lambda run, line: line.top - run[-1].baseline < 2.5 * line.size)[
        -1
    ]
    return next((line.is_note for line in reversed(close) if line.is_note or line.is_caption), False)


def _years(line: Line) -> list[int]:
    return [int(re.findall(r"\d{4}", phrase.base_text)[0]) for phrase in line.phrases if phrase.is_year]


def _is_line_of_years(line: Line, beside: list[Line]) -> bool:
    first, *others = line.phrases
    if not any(phrase.is_year for phrase in others) or any(
        phrase.is_number and not phrase.is_year for phrase in line.phrases
    ):
        return False
    # In a column of years, figures that look like years are still figures.
    labels = [neighbour.phrases[0] for neighbour in beside]
    return not (first.is_year and any(label.is_year and label.overlap(first) > 0 for label in labels))


def _is_year_header(line: Line, years_above: Line | None, is_among_rows: bool) -> bool:
    """Return whether a line of years is a new header, and not a row of figures that are near 2000."""
    years, label = _years(line), line.phrases[0]
    if is_among_rows:
        is_repeated = years_above is not None and years_above.phrases[0].base_text == label.base_text
        return is_repeated or (len(years) > 2 and {b - a for a, b in pairwise(years)} in ({1}, {-1}))
    if years_above is None or len(years) > len(_years(years_above)):
        return True
    return not line.size < line.baseline - years_above.baseline < 4 * line.size


def _ends_table(lines: list[Line], body: list[int], row: int) -> bool:
    """Return whether what lies between a table's last row and this row ends the table."""
    last, line, between = lines[body[-1]], lines[row], lines[body[-1] + 1 : row]
    if any(other.is_caption or other.is_note for other in between):
        return True
    steps = [lines[b].baseline - lines[a].baseline for a, b in pairwise(body[-12:])]
    row_spacing = max(median(steps) if len(steps) > 1 else 2 * line.size, 1.2 * line.size)
    widest_gap = max(b.baseline - a.baseline for a, b in pairwise([last, *between, line]))
    figures = [phrase for i in body[-12:] for phrase in lines[i].phrases[1:] if phrase.is_value]
    if widest_gap > 3.2 * row_spacing + line.size or len(between) > 8:
        values = [phrase for phrase in line.phrases[1:] if phrase.is_value]
        if not all(any(value.misalignment(figure) < 2 for figure in figures) for value in values):
            return True
    across = [other for other in between if other.right > min(figure.left for figure in figures)]
    if sum(other.is_prose for other in across) > 1:
        return True
    has_header = any(len(other.phrases) > 1 for other in across)
    has_title = has_header and between[0] in across and len(between[0].phrases) == 1
    has_years = bool(between) and _is_line_of_years(line, [last])
    return has_title or (widest_gap > 1.45 * row_spacing and (has_header or has_years))
