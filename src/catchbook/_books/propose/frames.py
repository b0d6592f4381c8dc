"""Find the tables on a sheet: where each lies, its header rows and its titles."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import groupby, pairwise

from catchbook._books.extract.grid import Grid, label_of, line_of, row_named
from catchbook._books.formats.sheet import Sheet
from catchbook._books.language.dates import month_named, parse_year, parse_year_or_decimal
from catchbook._books.language.matching import normalize_text, word_pattern
from catchbook._books.language.meanings import is_total
from catchbook._books.language.numbers import is_dash, is_figure, is_words
from catchbook._books.propose import headers
from catchbook._books.propose.headers import Header, years_in
from catchbook._settings.book import BookSettings


@dataclass
class Frame:
    """Where one table lies. `sheet` is cut to the table, with its titles and notes.

    Its years are in `year_row` or `year_column`. `year` is set for a table that is all of one year.
    """

    sheet: Sheet
    header_rows: list[int]
    year_row: int | None = None
    year_column: int | None = None
    year: int = 0
    # Nearest first.
    titles: list[str] = field(default_factory=list)
    # The titles of the table before, where this one has the same header and so may be its next page.
    earlier_titles: list[str] = field(default_factory=list)

    @property
    def title(self) -> str:
        return " ".join(reversed(self.titles))

    @property
    def subject(self) -> str:
        """The words of its title, without those such as "continued"."""
        return _subject(self.title)


@dataclass
class _Block:
    """A header with the rows above it and the rows of figures under it, as rows of the whole sheet."""

    header: Header
    above: list[int]
    rows: list[int] = field(default_factory=list)
    end: int = 0


def frames_on(sheet: Sheet, given: BookSettings) -> list[Frame]:
    """Return the tables on a sheet, from the top."""
    if not any(sheet.rows):
        return []
    knows_its_years = "year" in (*given.rows, *given.columns, given.headings) or given.year
    if given.rows and (knows_its_years or "item" in given.rows):
        blocks = _as_described(sheet, given)
    else:
        blocks = _find_blocks(sheet, given) or _without_years(sheet, given)
    frames: list[Frame] = []
    for _, alike in groupby(blocks, lambda block: _words_over_figures(sheet, block.header)):
        earlier: list[str] = []
        for block in alike:
            new_frames = _frames_of(sheet, block, earlier, given)
            earlier = new_frames[0].titles + earlier if new_frames else []
            frames += new_frames
    return frames


def columns_named(grid: Grid, names: Iterable[str]) -> list[int]:
    """Return the columns that any of these names picks, in the order of the names."""
    return [column for name in names for column in grid.columns_named(name)]


def holds_words(text: str, words: str) -> bool:
    """Whether a text has these words in a row. "Table 4.1" is not in "Table 4.10" or "Table 4.1.2"."""
    present, wanted = (re.findall(r"\d+(?:\.\d+)*|[^\W\d_]+", phrase) for phrase in (text, words))
    present, wanted = (
        [word if word[0].isdigit() else normalize_text(word) for word in side] for side in (present, wanted)
    )
    return any(present[i : i + len(wanted)] == wanted for i in range(len(present)))


def _subject(title: str) -> str:
    return " ".join(word_pattern("continued").sub(" ", normalize_text(title)).split())


def _find_blocks(sheet: Sheet, given: BookSettings, first: _Block | None = None) -> list[_Block]:
    """Go down a sheet, and start a new block at each header."""
    blocks, loose = [first] if first else [], list[int]()
    for row, cells in enumerate(sheet.rows):
        current = blocks[-1] if blocks else None
        if (current and row <= max(current.header.rows, default=-1)) or not any(cell != "" for cell in cells):
            continue
        last = current.header if current else None
        goes_on = last and _plainly_goes_on(last, cells)
        if not goes_on and (header := headers.header_at(sheet, row, given, last, loose)):
            above = [line for line in loose if line < header.rows[0]]
            # The lines before a gap are the notes of the table above.
            gap = max((i for i in range(1, len(above)) if above[i] - above[i - 1] > 1), default=0)
            blocks.append(_Block(header, above[gap if current else 0 :], end=len(sheet.rows)))
            if current:
                current.end = (blocks[-1].above or header.rows)[0]
            loose = []
        elif current and (goes_on or _has_figures(current.header, cells)):
            current.rows.append(row)
            loose = []
        elif line_of(cells):
            loose.append(row)
    return _with_pages_joined(sheet, [block for block in blocks if block.rows])


def _plainly_goes_on(header: Header, cells: list[object]) -> bool:
    """Whether a row is plainly one more of this table. This spares most rows the search for a header.

    Such a row has a year in the year column or, where years run across, starts with a figure that is no year.
    """
    if header.year_columns:
        return any(parse_year_or_decimal(cells[column]) for column in header.year_columns)
    return is_figure(first := cells[header.first_figure]) and not parse_year(first)


def _has_figures(header: Header, cells: list[object]) -> bool:
    return any(is_figure(cell) or is_dash(cell) for cell in cells[header.first_figure :])


def _words_over_figures(sheet: Sheet, header: Header) -> set[str]:
    cells = (cell for row in header.rows for cell in sheet.rows[row][header.first_figure :])
    return {text for text in map(label_of, cells) if text and not parse_year(text)}


def _with_pages_joined(sheet: Sheet, blocks: list[_Block]) -> list[_Block]:
    """Join the blocks that repeat one row of years over new names, as a total may span the pages."""

    def alike(block: _Block) -> object:
        return [sheet.rows[row][block.header.first_figure :] for row in block.header.rows]

    def subject(block: _Block) -> str:
        return _subject(" ".join(line_of(sheet.rows[row]) for row in block.above))

    def corner(block: _Block) -> str:
        return line_of(
            cell for row in block.header.rows for cell in sheet.rows[row][: block.header.first_figure]
        )

    joined: list[_Block] = []
    seen: set[str] = set()
    for block in blocks:
        labels = (line_of(sheet.rows[row][: block.header.first_figure]) for row in block.rows)
        has_names = len(blocks) > 1 and block.header.year_row is not None
        names = {label for label in labels if not is_total(label)} if has_names else set()
        last = joined[-1] if joined else None
        if last and names and alike(last) == alike(block) and subject(block) in ("", subject(last)):
            is_a_heading = not block.above and headers.is_a_name(corner(block))
            are_new = not names & seen and any(map(headers.is_a_name, names))
            if is_a_heading or (corner(block) == corner(last) and are_new):
                last.end, seen = block.end, seen | names
                continue
        joined.append(block)
        seen = names
    return joined


def _as_described(sheet: Sheet, given: BookSettings) -> list[_Block]:
    """Return the block whose header rows the user names. It ends with the range, or where another starts."""
    lines = enumerate(map(line_of, sheet.rows)) if given.table and not sheet.printed else ()
    start = next((row for row, line in lines if holds_words(line, given.table or "")), 0)
    named = [row_named(sheet, name, start) for names in given.rows.values() for name in names]
    if None in named or not (rows := sorted({row for row in named if row is not None})):
        return []
    year_row = row_named(sheet, given.rows["year"][0], start) if given.rows.get("year") else None
    years = columns_named(Grid(sheet, rows), given.columns["year"]) if "year" in given.columns else []
    years = years[:1] if given.range else [column for column in years if column - 1 not in years]
    if year_row is None and not years and not given.split and not given.year and given.headings != "year":
        years = headers.year_columns(sheet, rows[-1], given, False)[:1]
    first = min(years_in(sheet.rows[year_row]), default=0) if year_row is not None else 0
    rows = [row for row in range(rows[0], rows[-1] + 1) if line_of(sheet.rows[row])]
    header = Header(rows + headers.rows_of_words(sheet, rows[-1], first or 1, years), year_row, years, first)
    above = [row for row in range(start, rows[0]) if line_of(sheet.rows[row])]
    of_figures = [i for i, row in enumerate(above) if _is_a_row_of_figures(sheet.rows[row]) and row != start]
    block = _Block(header, above[max(of_figures, default=-1) + 1 :], end=len(sheet.rows))
    return [block] if given.range or not (years or first) else _find_blocks(sheet, given, block)[:1]


def _is_a_row_of_figures(cells: list[object]) -> bool:
    return any(is_figure(cell) and not parse_year(cell) for cell in cells)


def _without_years(sheet: Sheet, given: BookSettings) -> list[_Block]:
    """Find a table that is all of one year, or has its years inside its headers, or has no header."""
    filled = [row for row, cells in enumerate(sheet.rows) if line_of(cells)]
    first = next((row for row in filled if _is_a_row_of_figures(sheet.rows[row])), 0)
    if given.year and not first:
        # Every figure looks like a year, as a price of 2000 does.
        first = next((row for row in filled if any(map(is_figure, sheet.rows[row]))), 0)
    if "year" in given.columns and (years := columns_named(Grid(sheet, []), given.columns["year"])):
        header = Header([row for row in filled if row < first][-1:], None, years[:1])
        return [_Block(header, [], end=len(sheet.rows))]
    heads = [row for row in filled if row < first and len(set(filter(is_words, sheet.rows[row]))) > 1]
    if not heads:
        return []
    header = Header([heads[-1], *headers.rows_of_words(sheet, heads[-1], 1, [])], None, [])
    header.rows[:0] = headers.upper_rows(sheet, heads[-1], 0, filled[: filled.index(heads[-1])])
    return [_Block(header, [row for row in filled if row < header.rows[0]], end=len(sheet.rows))]


def _frames_of(sheet: Sheet, block: _Block, earlier: list[str], given: BookSettings) -> list[Frame]:
    """Return a block's frame, or several where tables stand side by side."""
    header, frames = block.header, []
    top, anchors = min((*block.above, *header.rows), default=0), header.year_columns or [0]
    starts = (max(column - anchors[0], before + 1) for before, column in pairwise(anchors))
    for (left, right), anchor in zip(pairwise([0, *starts, len(sheet.rows[0])]), anchors, strict=True):
        cut = sheet.cut(range(top, block.end), range(left, right))
        frame = Frame(cut, [row - top for row in header.rows])
        frame.year_row = None if header.year_row is None else header.year_row - top
        frame.year_column = anchor - left if header.year_columns else None
        frame.earlier_titles = earlier
        for cells in (sheet.rows[row] for row in reversed(block.above)):
            # Tables side by side share a line, unless each has its own words over its years.
            has_a_title_each = all(label_of(cells[column]) for column in anchors)
            frame.titles.append(line_of(cells[left:right] if has_a_title_each else cells))
        is_dated = any(headers.are_dated(frame.sheet.rows[row]) for row in frame.header_rows)
        is_described = "year" in (*given.rows, *given.columns, given.headings)
        is_described |= any(label.year for label in given.labels.values())
        if frame.year_row is None and frame.year_column is None and not is_dated and not is_described:
            frame.year = given.year or only_year_in(sheet.name) or only_year_in(frame.title)
            if not frame.year:
                continue
        frames.append(frame)
    return frames


def only_year_in(text: str) -> int:
    """Return the one whole year that a title or a sheet's name gives, or 0 if it gives none or several."""
    if moment := parse_year(text):
        return 0 if moment.period else moment.year
    text = re.sub(r"\b0?1/0?1/(\d{4})\D+(?:31/12|12/31)/\1", r"\1", text)
    spans = re.findall(r"(?<![\d.])\d{4}(?: ?[-–/] ?\d{2,4})?(?!\d)", text)
    (moment, *others) = {parse_year(span) for span in spans if parse_year(span[:4])} or {None}
    if not moment or moment.period or others:
        return 0
    return 0 if any(map(month_named, re.findall(r"[^\W\d]{4,}", text))) else moment.year
