"""Split a page that is set in two columns, so that a table is not read together with what is beside it."""

from functools import partial
from itertools import groupby

from catchbook._books.formats.pdf import patterns
from catchbook._books.formats.pdf.lines import Line, Page

_MIN_LINES_OF_PROSE = 4


def split_page_columns(page: Page) -> list[Page]:
    """Return the parts of the page in reading order, or the whole page if it has one column."""
    for gutter in _gutters(page):
        bands = [list(band) for _, band in groupby(page.lines, partial(_crosses, x=gutter))]
        parts: list[list[Line]] = [[]]
        for band in bands:
            sides = [] if _crosses(band[0], gutter) else _sides(band, gutter)
            have_captions = all(any(line.is_caption for line in side) for side in sides)
            if sides and all(sides) and (have_captions or any(map(_is_prose, sides))):
                parts += [*sides, []]
            else:
                parts[-1] += band
        if len(parts) > 1:
            return [page._replace(lines=lines) for lines in parts if lines]
    return [page]


def _gutters(page: Page) -> list[float]:
    """Return where the gap between two columns may be: before a line's second caption, or in the middle."""
    captions = [
        [phrase for phrase in line.phrases if patterns.CAPTION.match(phrase.base_text)] for line in page.lines
    ]
    beside = [phrases[1].left - phrases[1].size for phrases in captions if len(phrases) > 1]
    middle = (min(line.left for line in page.lines) + max(line.right for line in page.lines)) / 2
    return [*beside, middle, (page.page_box.left + page.page_box.right) / 2]


def _crosses(line: Line, x: float) -> bool:
    return any(phrase.left < x < phrase.right for phrase in line.phrases)


def _sides(band: list[Line], x: float) -> list[list[Line]]:
    left = [[phrase for phrase in line.phrases if phrase.right <= x] for line in band]
    right = [[phrase for phrase in line.phrases if phrase.right > x] for line in band]
    return [[Line(phrases) for phrases in side if phrases] for side in (left, right)]


def _is_prose(lines: list[Line]) -> bool:
    """Return whether lines fill their column and start in mid-sentence, as a table's long labels do not."""
    width = max(line.right for line in lines) - min(line.left for line in lines)
    full = [line for line in lines if line.is_prose and line.right - line.left > 0.8 * width]
    running = sum(line.text[0].islower() for line in full)
    return running >= max(_MIN_LINES_OF_PROSE, 0.5 * len(full))
