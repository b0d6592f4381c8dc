"""Find the tables on a sheet: their headers, their rows of figures, their titles and their notes."""

import re
from itertools import pairwise

from catchbook._books.description import Block
from catchbook._books.detect import header_rows
from catchbook._books.detect.header_rows import is_words, years_in
from catchbook._books.formats.sheet import Sheet, text_of
from catchbook._books.language import vocabulary
from catchbook._books.language.dates import is_span_of_years, when, when_in_a_year_column
from catchbook._books.language.matching import pattern_of, plain
from catchbook._books.language.meanings import is_total, meaning
from catchbook._books.language.numbers import is_dash, is_figure
from catchbook._settings.book import BookSettings

_CONTINUED = pattern_of(vocabulary.CONTINUED)


def find_blocks(sheet: Sheet, settings: BookSettings) -> list[Block]:
    """Those whose years run down a column or along a row."""
    blocks: list[Block] = []
    current: list[Block] = []
    loose: list[int] = []
    heading = ""
    for row, cells in enumerate(sheet.rows):
        if current and _is_part_of_header(current[0], row):
            continue
        goes_on = any(_plainly_goes_on(block, cells) for block in current)
        if not goes_on:
            if not any(text_of(cell) for cell in cells):
                continue
            if current and not loose and (name := _heading_over_the_same_years(current[0], row)):
                heading = name
                current[0].rows_above.append(row)
                continue
            if started := _blocks_headed_at(sheet, row, settings, current, loose):
                if current and _header_words(current[0]) == _header_words(started[0]):
                    for block in started:
                        block.earlier_titles = current[0].titles + current[0].earlier_titles
                current, heading, loose = started, "", []
                blocks += started
                continue
        if current and (goes_on or _has_figures(current[0], row)):
            heading = _line(sheet, loose[-1]) if loose else heading
            loose = []
            for block in current:
                block.rows[row] = heading
        else:
            loose.append(row)
    for block in current:
        block.notes = [_line(sheet, row) for row in loose]
    return _with_pages_joined([block for block in blocks if block.rows])


def _plainly_goes_on(block: Block, cells: list[object]) -> bool:
    """Most rows do: they have a year in its column, or under the first year a figure that is none."""
    if block.year_column is not None:
        return bool(when_in_a_year_column(cells[block.year_column]))
    first = cells[block.first_year_column]
    return is_figure(first) and not when(first)


def find_block_of_one_year(sheet: Sheet, settings: BookSettings) -> list[Block]:
    """A table with no years in it, whose year is in the settings, the sheet's name or its title."""
    filled = [row for row, cells in enumerate(sheet.rows) if any(map(text_of, cells))]
    first = next((row for row in filled if _is_row_of_figures(sheet.rows[row])), None)
    headers = [
        row for row in filled if row < (first or 0) and len(set(filter(is_words, sheet.rows[row]))) > 1
    ]
    if first is None or not headers:
        return []
    block = Block(sheet, range(len(sheet.rows[0])), [headers[-1]])
    block.header_rows += header_rows.rows_under_header(sheet, headers[-1], 0)
    _add_what_stands_above([block], [row for row in filled if row < headers[-1]], headers[-1], 0, [])
    heading, loose = "", list[int]()
    for row in (row for row in filled if not _is_part_of_header(block, row)):
        if _has_figures(block, row):
            block.rows[row] = heading = _line(sheet, loose[-1]) if loose else heading
            loose = []
        else:
            loose.append(row)
    block.notes = [_line(sheet, row) for row in loose]
    block.year = settings.year or next(filter(None, map(_only_year_in, (sheet.name, block.title))), 0)
    return [block] if block.year and block.rows else []


def _is_row_of_figures(cells: list[object]) -> bool:
    return any(is_figure(cell) and not when(cell) for cell in cells) and any(map(is_words, cells))


def _only_year_in(text: str) -> int:
    if moment := when(text):
        return 0 if moment.period else moment.year
    text = re.sub(r"\b0?1/0?1/(\d{4})\D+(?:31/12|12/31)/\1", r"\1", text)
    spans = re.findall(r"(?<![\d.])\d{4}(?: ?[-–/] ?\d{2,4})?(?!\d)", text)
    moments = {when(span) for span in spans if when(span[:4])}
    names_a_month = any(meaning(word).month for word in re.findall(r"[^\W\d]{4,}", text))
    (moment, *others) = moments or {None}
    return moment.year if moment and not moment.period and not others and not names_a_month else 0


def _is_part_of_header(block: Block, row: int) -> bool:
    if row != block.header_rows[-1] + 1:
        return row <= block.header_rows[-1]
    cells = block.sheet.rows[row]
    headed = sum(any(text_of(block.sheet.rows[own][c]) for own in block.header_rows) for c in block.columns)
    return header_rows.numbers_the_columns(cells) and sum(map(bool, map(text_of, cells))) >= headed


def _heading_over_the_same_years(block: Block, row: int) -> str:
    """The name in a row such as "Other species, 2003, 2004", which goes on with the table."""
    if block.year_row is None or not block.rows or len(block.header_rows) > 1:
        return ""
    if not header_rows.is_row_of_years(block.sheet, row, block):
        return ""
    years = years_in(block.sheet.rows[row])
    name = _line(block.sheet, row, range(min(years)))
    is_a_name = meaning(name).name and not meaning(name).measure and meaning(name).unit == meaning("").unit
    return name if is_a_name and years == years_in(block.sheet.rows[block.year_row]) else ""


def _header_words(block: Block) -> set[str]:
    """Those over its figures."""
    years = years_in(block.sheet.rows[block.year_row]) if block.year_row is not None else {}
    rows = (block.sheet.rows[row][min(years, default=0) :] for row in block.header_rows)
    return {text for cells in rows for cell in cells if (text := text_of(cell)) and not when(text)}


def _line(sheet: Sheet, row: int, columns: range | None = None) -> str:
    cells = sheet.rows[row][columns.start : columns.stop] if columns is not None else sheet.rows[row]
    return " ".join(dict.fromkeys(filter(None, map(text_of, cells))))


def _has_figures(block: Block, row: int) -> bool:
    cells = block.sheet.rows[row]
    if block.year_row is not None:
        years = block.sheet.rows[block.year_row]
        under_years = (cell for cell, year in zip(cells, years, strict=True) if when(year))
        return any(is_figure(cell) or is_dash(cell) or _is_garbled(cell) for cell in under_years)
    return any(is_figure(cell) for column, cell in enumerate(cells) if column != block.year_column)


def _is_garbled(cell: object) -> bool:
    text = text_of(cell)
    return sum(map(str.isdigit, text)) > len(text) / 2 and not is_span_of_years(text)


def _blocks_headed_at(
    sheet: Sheet, row: int, settings: BookSettings, current: list[Block], loose: list[int]
) -> list[Block]:
    cells = sheet.rows[row]
    if header_rows.is_row_of_years(sheet, row, current[0] if current else None):
        if header_rows.is_an_attribute(sheet, row, settings):
            return []
        anchor = min(years_in(cells)) - 1
        under = header_rows.rows_under_years(sheet, row, anchor + 1)
        blocks = [Block(sheet, range(len(cells)), [row, *under], year_row=row, first_year_column=anchor + 1)]
    elif columns := header_rows.year_columns(sheet, row, settings, bool(current)):
        anchor = columns[0]
        attributes = header_rows.attribute_rows(sheet, row, anchor) if len(columns) == 1 else {}
        rows = sorted([row, *(attributes or header_rows.rows_under_header(sheet, row, anchor))])
        starts = (max(column - anchor, before + 1) for before, column in pairwise(columns))
        edges = [0, *starts, len(cells)]
        blocks = [
            Block(sheet, range(*ends), list(rows), column, attribute_rows=attributes)
            for ends, column in zip(pairwise(edges), columns, strict=True)
        ]
    else:
        return []
    _add_what_stands_above(
        blocks, [own for own in loose if own < blocks[0].header_rows[0]], row, anchor, current
    )
    return blocks


def _add_what_stands_above(
    blocks: list[Block], above: list[int], row: int, anchor: int, earlier: list[Block]
) -> None:
    """Share out the rows `above` a header: to it, to its titles, and to the notes of the tables before."""
    first, sheet = blocks[0], blocks[0].sheet
    top = first.header_rows[0]
    while above and above[-1] == top - 1 and header_rows.is_upper_header(sheet, above[-1], row, anchor):
        top = above.pop()
        is_calendar = first.year_row is not None and header_rows.is_another_calendar(sheet, top, row)
        for block in blocks:
            (block.rows_above if is_calendar else block.header_rows).insert(0, top)
    # Lines straight under the table before are its notes, where a gap parts them from this one's title.
    gap = max((i for i in range(1, len(above)) if above[i] - above[i - 1] > 1), default=0) if earlier else 0
    for block in earlier:
        block.notes = [_line(sheet, line) for line in above[:gap]]
    for block in blocks:
        block.titles = [_title(block, blocks, line) for line in reversed(above[gap:])]
        block.rows_above += above[gap:]


def _title(block: Block, side_by_side: list[Block], row: int) -> str:
    """Tables side by side share a line, unless each has its own words over its years."""
    cells = block.sheet.rows[row]
    if all(other.year_column is not None and text_of(cells[other.year_column]) for other in side_by_side):
        return _line(block.sheet, row, block.columns)
    return _line(block.sheet, row)


def is_continued(block: Block) -> bool:
    return bool(_CONTINUED.search(plain(block.title)))


def title_words(block: Block) -> str:
    """Without those that only say that the table goes on."""
    return " ".join(_CONTINUED.sub(" ", plain(block.title)).split())


def _with_pages_joined(blocks: list[Block]) -> list[Block]:
    """A table that repeats its header on each page is one, as its totals may span the pages."""
    joined: list[Block] = []
    # Those of the last table so far. They are gathered only once a page may follow it.
    labels: set[str] = set()
    for block in blocks:
        own = _row_labels(block) if joined and _is_headed_alike(joined[-1], block) else set()
        if any(meaning(label).name for label in own):
            labels = labels or _row_labels(joined[-1])
            if not own & labels:
                joined[-1].rows |= block.rows
                joined[-1].notes += block.notes
                joined[-1].rows_above += [*block.rows_above, *block.header_rows]
                labels |= own
                continue
        joined.append(block)
        labels = own
    return joined


def _row_labels(block: Block) -> set[str]:
    """Of a table whose years run across, but for its totals."""
    years = years_in(block.sheet.rows[block.year_row]) if block.year_row is not None else {}
    labels = {_line(block.sheet, row, range(min(years))) for row in block.rows} if years else set()
    return {label for label in labels if not is_total(label)}


def _is_headed_alike(earlier: Block, block: Block) -> bool:
    headers = [[block.sheet.rows[row] for row in own.header_rows] for own in (earlier, block)]
    return headers[0] == headers[1] and title_words(block) in ("", title_words(earlier))
