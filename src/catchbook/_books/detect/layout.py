"""Find the tables on a sheet: their headers, their rows of figures, their titles and their notes."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import get_args

from catchbook._books.formats.sheet import Sheet, column_letters, text_of
from catchbook._books.language.dates import is_span_of_years, when, when_in_a_year_column
from catchbook._books.language.meanings import Meaning, is_average, is_total, meaning
from catchbook._books.language.numbers import is_dash, is_figure
from catchbook._settings.book import BookSettings, Dimension


@dataclass
class Block:
    """One table. `year_column` is None where the years run across, in `year_row`."""

    sheet: Sheet
    columns: range
    header_rows: list[int]
    year_column: int | None
    year_row: int = 0
    titles: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    # Those of the table before, where this one has the same header and so may be its next page.
    earlier_titles: list[str] = field(default_factory=list)
    # Each row of figures, with the heading inside the table under which it stands.
    rows: dict[int, str] = field(default_factory=dict)

    def headers(self) -> dict[int, list[str]]:
        """Each column's header, top line first. An upper line holds for the blank cells on its right."""
        found: dict[int, list[str]] = {column: [] for column in self.columns}
        lowest = self.sheet.rows[self.header_rows[-1]]
        for row in self.header_rows:
            carried = ""
            for column in self.columns:
                text = text_of(self.sheet.rows[row][column])
                is_upper = row != self.header_rows[-1] and bool(text_of(lowest[column]))
                carried = (text or carried) if is_upper else text
                if carried and carried not in found[column]:
                    found[column].append(carried)
                if not is_upper or column == self.year_column:
                    carried = ""
        return found


def described(text: str, column: int | None, sheet: Sheet, settings: BookSettings) -> Meaning:
    """A header's meaning, unless the book's description names it, by its text or its column's letter."""
    if settings.columns or settings.ignore:
        letters = None if column is None else column_letters(column + sheet.left)

        def is_among(names: list[str]) -> bool:
            return letters in names or text.casefold() in [text_of(name).casefold() for name in names]

        if is_among(settings.ignore):
            return Meaning(text, dimension="note")
        found = meaning(text)
        for role, names in settings.columns.items():
            if is_among(names):
                is_dimension = role in get_args(Dimension)
                name = (found.name or text) if len(names) > 1 else ""
                return Meaning(text, "", role) if is_dimension else Meaning(text, role, "", found.unit, name)
        if {found.measure, found.dimension} & set(settings.columns):
            return Meaning(text, dimension="note")
    return meaning(text)


def find_blocks(sheet: Sheet, settings: BookSettings) -> list[Block]:
    blocks: list[Block] = []
    current: list[Block] = []
    loose: list[int] = []
    heading = ""
    for row, cells in enumerate(sheet.rows):
        if current and row <= current[0].header_rows[-1]:
            continue
        if current and row == current[0].header_rows[-1] + 1 and _numbers_the_columns(current[0], row):
            continue
        goes_on = bool(current) and any(
            b.year_column is not None and when_in_a_year_column(cells[b.year_column]) for b in current
        )
        if not goes_on:
            if not any(text_of(cell) for cell in cells):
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
    return [block for block in blocks if block.rows]


def _header_words(block: Block) -> set[str]:
    return {text for texts in block.headers().values() for text in texts if not when(text)}


def _line(sheet: Sheet, row: int, columns: range | None = None) -> str:
    cells = sheet.rows[row][columns.start : columns.stop] if columns else sheet.rows[row]
    return " ".join(dict.fromkeys(filter(None, map(text_of, cells))))


def _numbers_the_columns(block: Block, row: int) -> bool:
    """The line 1, 2, 3 that yearbooks print under a header."""
    texts = [text.strip("()[]") for cell in block.sheet.rows[row] if (text := text_of(cell))]
    is_counting = len(texts) > 2 and texts == [str(number + 1) for number in range(len(texts))]
    return is_counting and len(texts) >= sum(map(bool, block.headers().values()))


def _has_figures(block: Block, row: int) -> bool:
    cells = block.sheet.rows[row]
    if block.year_column is None:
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
    everything = range(len(cells))
    if _is_row_of_years(sheet, row, current):
        blocks = [Block(sheet, everything, [row], None, row)]
        first_year = next(column for column in everything if when(cells[column]))
        below = sheet.rows[row + 1][first_year:] if row + 1 < len(sheet.rows) else []
        if sum(map(_is_words, below)) >= 2 and not any(map(is_figure, below)):
            blocks[0].header_rows.append(row + 1)
        anchor = first_year - 1
    elif year_columns := _year_columns(sheet, row, settings, current):
        anchor = year_columns[0]
        header_rows = [row]
        for below_row in range(row + 1, min(row + 3, len(sheet.rows))):
            below = sheet.rows[below_row]
            is_header = text_of(below[anchor]) in ("", text_of(cells[anchor])) and not any(
                map(is_figure, below)
            )
            if not is_header or not any(map(_is_words, below[anchor + 1 :])):
                break
            header_rows.append(below_row)
        edges = [0, *(column - anchor for column in year_columns[1:]), len(cells)]
        blocks = [
            Block(sheet, range(*ends), list(header_rows), column)
            for ends, column in zip(pairwise(edges), year_columns, strict=True)
        ]
    else:
        return []
    above = list(loose)
    while (
        above
        and above[-1] == blocks[0].header_rows[0] - 1
        and _is_upper_header(sheet, above[-1], row, anchor)
    ):
        upper = above.pop()
        for block in blocks:
            block.header_rows.insert(0, upper)
    # Lines straight under the table before are its notes, where a gap parts them from this one's title.
    gap = max((i for i in range(1, len(above)) if above[i] - above[i - 1] > 1), default=0) if current else 0
    for block in current:
        block.notes = [_line(sheet, line) for line in above[:gap]]
    return [
        replace(block, titles=[_title(block, blocks, line) for line in reversed(above[gap:])])
        for block in blocks
    ]


def _title(block: Block, side_by_side: list[Block], row: int) -> str:
    """Tables side by side share a line, unless each has its own words over its years."""
    cells = block.sheet.rows[row]
    if all(other.year_column is not None and text_of(cells[other.year_column]) for other in side_by_side):
        return _line(block.sheet, row, block.columns)
    return _line(block.sheet, row)


def _is_words(cell: object) -> bool:
    text = text_of(cell)
    return (
        any(map(str.isalpha, text)) and not is_figure(text) and text.lower() not in ("na", "n/a", "nan", "x")
    )


def _is_upper_header(sheet: Sheet, row: int, header_row: int, anchor: int) -> bool:
    cells = [text_of(cell) for cell in sheet.rows[row]]
    below = [text_of(cell) for cell in sheet.rows[header_row][: anchor + 1]]
    # Yearbooks print the table's unit once, above its last column.
    (text, *others) = set(cells) - {""}
    if not others and (own := meaning(text)).unit.tonnes and not own.name and own.measure in ("", "amount"):
        return False
    beside = not any(below) or all(above in ("", text) for above, text in zip(cells, below, strict=False))
    return beside and any(cells[anchor + 1 :])


def _is_row_of_years(sheet: Sheet, row: int, current: list[Block]) -> bool:
    cells = sheet.rows[row]
    if current and current[0].year_column is None:
        # Inside a table most rows are figures, and the first cell under a year shows it.
        header = sheet.rows[current[0].year_row]
        first = next(cell for cell, year in zip(cells, header, strict=True) if when(year))
        if is_figure(first) and not when(first):
            return False
    moments = [when(cell) for cell in cells]
    years = sorted({moment.year for moment in moments if moment})
    if not years or any(is_figure(cell) for cell, moment in zip(cells, moments, strict=True) if not moment):
        return False
    labels = [meaning(text_of(cell)) for cell in cells[: next(i for i, m in enumerate(moments) if m)]]
    names_a_dimension = any(label.dimension for label in labels)
    if current:
        in_a_run = len(years) >= 3 and years[-1] - years[0] == len(years) - 1
        return (names_a_dimension and len(years) >= 2) or (in_a_run and not any(x.name for x in labels))
    return names_a_dimension or (len(years) >= 2 and years[-1] - years[0] <= 5 * len(years))


def _year_columns(sheet: Sheet, row: int, settings: BookSettings, current: list[Block]) -> list[int]:
    cells = sheet.rows[row]
    if any(map(is_figure, cells)):
        return []
    kinds = [described(text_of(cell), column, sheet, settings).dimension for column, cell in enumerate(cells)]
    for kind in ("year", "date"):
        columns = [
            c for c in range(len(cells)) if kinds[c] == kind and any(_years_below(sheet, row, c, 8, True))
        ]
        if columns and _is_banner(sheet, row, columns[0]):
            return []
        if columns:
            # Tables side by side repeat the same header.
            return [c for c in columns if cells[c] == cells[columns[0]] and c - 1 not in columns]
    if sum(map(_is_words, cells)) < 2 and (current or not any(map(_is_words, cells[1:]))):
        return []
    for column, cell in enumerate(cells[:3]):
        years = list(_years_below(sheet, row, column, 4))
        text = text_of(cell)
        is_free = not meaning(text).measure and not is_total(text) and not is_average(text)
        in_a_run = all(years) and all(abs(later - earlier) <= 1 for earlier, later in pairwise(years))
        if is_free and len(years) >= 2 and in_a_run and len(set(map(text_of, cells))) > 1:
            return [column]
    return []


def _is_banner(sheet: Sheet, row: int, column: int) -> bool:
    """The word "Year" written once over a row of years."""
    over = {text_of(cell) for cell in sheet.rows[row][column : column + 2]} - {""}
    under = [when(cell) for cell in sheet.rows[row + 1][column : column + 2]]
    return len(over) == 1 and len({moment.year for moment in under if moment}) == 2


def _years_below(sheet: Sheet, row: int, column: int, count: int, is_headed: bool = False) -> Iterator[int]:
    for cells in sheet.rows[row + 1 : row + 1 + count]:
        if any(map(text_of, cells)):
            moment = when_in_a_year_column(cells[column]) if is_headed else when(cells[column])
            yield moment.year if moment else 0
