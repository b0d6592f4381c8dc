"""Find where a table starts: the row that holds or heads its years, and the header's other rows."""

import re
from collections.abc import Iterator
from itertools import islice, pairwise

from catchbook._books.description import Block
from catchbook._books.detect.given import is_among, meanings_of
from catchbook._books.formats.sheet import Sheet, column_letters, text_of
from catchbook._books.language.dates import SPLIT_YEAR, months_follow, when, when_in_a_year_column
from catchbook._books.language.matching import DIMENSIONS
from catchbook._books.language.meanings import dimension_in, has_word, is_average, is_total, meaning
from catchbook._books.language.numbers import is_figure, is_only_a_mark
from catchbook._books.language.units import PER
from catchbook._settings.book import BookSettings

_ATTRIBUTES = ("stock", "name", "gear", "region", "unit", "item")
_MOST_HEADER_ROWS = 12
_GLUED_YEAR = re.compile("(?i)year[a-z]?|[a-z]+year").fullmatch


def is_words(cell: object) -> bool:
    text = text_of(cell)
    is_missing = text.lower() in ("na", "n/a", "nan", "x") or is_only_a_mark(text)
    return any(map(str.isalpha, text)) and not is_figure(text) and not is_missing


def years_in(cells: list[object]) -> dict[int, int]:
    """By column."""
    return {column: moment.year for column, cell in enumerate(cells) if (moment := when(cell))}


def is_row_of_years(sheet: Sheet, row: int, current: Block | None) -> bool:
    cells = sheet.rows[row]
    earlier = sheet.rows[current.year_row] if current and current.year_row is not None else []
    found = years_in(cells)
    years = sorted(set(found.values()))
    if not years or any(is_figure(cell) for column, cell in enumerate(cells) if column not in found):
        return False
    names_a_dimension = any(meaning(text_of(cell)).dimension for cell in cells[: min(found)])
    if not current:
        return names_a_dimension or (len(years) >= 2 and years[-1] - years[0] <= 5 * len(years))
    is_repeated = len(years) >= 2 and found == years_in(earlier)
    in_a_run = len(years) >= 3 and years[-1] - years[0] == len(years) - 1
    return (names_a_dimension and len(years) >= 2) or is_repeated or in_a_run


def year_columns(sheet: Sheet, row: int, settings: BookSettings, is_inside_a_table: bool) -> list[int]:
    """Those that this row heads. There are several where tables stand side by side."""
    cells = sheet.rows[row]
    if is_inside_a_table and any(map(is_figure, cells)):
        return []
    # Ages and areas may head columns.
    figures = [text_of(cell) for cell in cells if is_figure(cell)]
    if not all(text.isdecimal() and len(text) < 3 for text in figures):
        return []
    texts = list(map(text_of, cells))
    kinds = [
        meanings_of([text], settings, column_letters(column + sheet.left))[0].dimension
        for column, text in enumerate(texts)
    ]
    for kind in ("year", "date"):
        columns = [c for c, own in enumerate(kinds) if own == kind and any(_years_below(sheet, row, c, 12))]
        if columns and _is_banner(sheet, row, columns[0]):
            return []
        if len(columns) > 1 and {"month", "date"} & set(kinds):
            # Beside the calendar's years, a season such as 2003/04 keeps its months together.
            columns.sort(key=lambda column: not _has_seasons(sheet, row, column))
        if columns:
            return [
                c
                for c in columns
                if cells[c] == cells[columns[0]] and (c == columns[0] or c - 1 not in columns)
            ]
    if figures or sum(map(is_words, cells)) < 2 and (is_inside_a_table or not any(map(is_words, cells[1:]))):
        return []
    if len(set(texts)) < 2:
        return []
    return _year_named_in_passing(sheet, row, texts, settings) or _unnamed_years(sheet, row, texts)


def _has_seasons(sheet: Sheet, row: int, column: int) -> bool:
    cells = [cells[column] for cells in sheet.rows[row + 1 : row + 50]]
    return not months_follow(cells) and any(
        (own := when(cell)) and own.change == SPLIT_YEAR for cell in cells
    )


def _year_named_in_passing(sheet: Sheet, row: int, texts: list[str], settings: BookSettings) -> list[int]:
    """As in LANDING_YEAR and YearC."""
    for kind in ("year", "date"):
        for column, text in enumerate(texts):
            is_named = has_word(DIMENSIONS[kind], text) or (kind == "year" and _GLUED_YEAR(text))
            if is_named and not is_among([text], settings.ignore) and not PER.search(text):
                years = list(_years_below(sheet, row + len(rows_under_header(sheet, row, column)), column, 8))
                if years and years[0] and 2 * sum(map(bool, years)) > len(years):
                    return [column]
    return []


def _unnamed_years(sheet: Sheet, row: int, texts: list[str]) -> list[int]:
    for column, text in enumerate(texts[:3]):
        below = (cells[column] for cells in sheet.rows[row + 1 : row + 5] if any(map(text_of, cells)))
        years = [moment.year if moment else 0 for moment in map(when, below)]
        steps = [later - earlier for earlier, later in pairwise(years)]
        is_free = not meaning(text).measure and not is_total(text) and not is_average(text)
        in_a_run = all(abs(step) <= 1 for step in steps)
        in_strides = not text and len(steps) > 1 and all(0 < step <= 10 for step in steps)
        if is_free and steps and all(years) and (in_a_run or in_strides):
            return [column]
    return []


def _is_banner(sheet: Sheet, row: int, column: int) -> bool:
    """The word "Year" written once over a row of years."""
    over = {text_of(cell) for cell in sheet.rows[row][column : column + 2]} - {""}
    return len(over) == 1 and len(set(years_in(sheet.rows[row + 1][column : column + 2]).values())) == 2


def _years_below(sheet: Sheet, row: int, column: int, count: int) -> Iterator[int]:
    for cells in sheet.rows[row + 1 : row + 1 + count]:
        if any(map(text_of, cells)):
            moment = when_in_a_year_column(cells[column])
            yield moment.year if moment else 0


def numbers_the_columns(cells: list[object]) -> bool:
    """The line 1, 2, 3 that yearbooks print under a header."""
    texts = [text.strip("()[]") for cell in cells if (text := text_of(cell))]
    return len(texts) > 2 and texts == [str(number + 1) for number in range(len(texts))]


def rows_under_years(sheet: Sheet, row: int, first_year: int) -> list[int]:
    """Rows of words, such as measures and units. One after a gap must be of units alone."""
    found = [row]
    for below in range(row + 1, min(row + 6, len(sheet.rows))):
        cells = sheet.rows[below][first_year:]
        texts = set(filter(None, map(text_of, cells)))
        if not any(map(text_of, sheet.rows[below])) or numbers_the_columns(cells) and "(1)" in texts:
            continue
        are_units = all((own := meaning(text)).unit != meaning("").unit and not own.name for text in texts)
        if sum(map(is_words, cells)) < 2 or any(map(is_figure, cells)) or not (below == row + 1 or are_units):
            break
        found.append(below)
    return found[1:]


def rows_under_header(sheet: Sheet, row: int, anchor: int) -> list[int]:
    """Further rows of words, in a table whose years run down the column `anchor`."""
    found = []
    for below in range(row + 1, min(row + 4, len(sheet.rows))):
        cells = sheet.rows[below]
        is_beside = text_of(cells[anchor]) in ("", text_of(sheet.rows[row][anchor]))
        if not is_beside or any(map(is_figure, cells)) or not any(map(is_words, cells[anchor + 1 :])):
            break
        found.append(below)
    return found


def is_upper_header(sheet: Sheet, row: int, header_row: int, anchor: int) -> bool:
    cells = [text_of(cell) for cell in sheet.rows[row]]
    below = [text_of(cell) for cell in sheet.rows[header_row][: anchor + 1]]
    # Yearbooks print the table's unit once, above its last column.
    (text, *others) = set(cells) - {""}
    own = meaning(text)
    is_a_unit = own.unit.tonnes and (not own.name or has_word(DIMENSIONS["unit"], text))
    if not others and is_a_unit and own.measure in ("", "amount"):
        return False
    beside = not any(below) or all(above in ("", text) for above, text in zip(cells, below, strict=False))
    # A pivot table says in its corner what the line names.
    corner = " ".join(filter(None, cells[: anchor + 1]))
    kind = meaning(corner).dimension or (dimension_in(corner) if " " not in corner else "")
    is_pivot = kind in ("stock", "gear", "region") and len(others) > 1
    return (beside or is_pivot) and any(cells[anchor + 1 :])


def is_another_calendar(sheet: Sheet, row: int, year_row: int) -> bool:
    """A row over the years that numbers them in another way, as by a Japanese era."""
    over = [text_of(sheet.rows[row][column]) for column in years_in(sheet.rows[year_row])]
    return len(set(over)) == len(over) > 1 and all(any(map(str.isdigit, text)) for text in over)


def is_an_attribute(sheet: Sheet, row: int, settings: BookSettings) -> bool:
    """A row such as "Assessment year", in the header of a table whose years run down."""
    for below in range(row + 1, min(row + _MOST_HEADER_ROWS, len(sheet.rows))):
        if columns := year_columns(sheet, below, settings, True):
            return row in attribute_rows(sheet, below, columns[0])
    return False


def attribute_rows(sheet: Sheet, row: int, anchor: int) -> dict[int, str]:
    """The rows round a header that each say at their start what they hold: "Stock", "Unit"."""
    headed = [column for column, cell in enumerate(sheet.rows[row]) if column > anchor and text_of(cell)]

    def corner_of(other: int) -> str:
        cells = sheet.rows[other]
        texts = [text for cell in cells[: anchor + 1] if (text := text_of(cell))]
        is_full = len(headed) > 1 and sum(bool(text_of(cells[c])) for c in headed) >= 0.8 * len(headed)
        return texts[0] if is_full and len(texts) == 1 and is_words(texts[0]) and not when(texts[0]) else ""

    found: dict[int, str] = {}
    for side in (range(row - 1, -1, -1), range(row + 1, len(sheet.rows))):
        kinds: dict[int, str] = {}
        for other in islice(side, _MOST_HEADER_ROWS):
            if not (corner := corner_of(other)):
                break
            kind = meaning(corner).dimension
            kinds[other] = (
                kind
                if kind in _ATTRIBUTES and any(map(is_words, sheet.rows[other][anchor + 1 :]))
                else "note"
            )
            if kinds[other] != "note":
                found |= kinds
    # Only the first row of each kind counts, and the header's own row already names the measures.
    seen = {"item"}
    for other in sorted(found):
        kind = found[other].replace("name", "stock")
        found[other] = "note" if kind in seen else kind
        seen.add(kind)
    return found if set(found.values()) - {"note"} else {}
