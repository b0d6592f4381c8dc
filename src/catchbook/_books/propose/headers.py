"""Decide whether a row starts a table, as it holds the years or heads a column of them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise

from catchbook._books.extract.grid import label_of, line_of
from catchbook._books.formats.sheet import Sheet
from catchbook._books.language.dates import SPLIT_YEAR, has_year_months, parse_year, parse_year_or_decimal
from catchbook._books.language.matching import has_word
from catchbook._books.language.meanings import dimension_in, is_average, is_total, meaning_of
from catchbook._books.language.numbers import is_figure, is_words
from catchbook._books.language.units import PER, Unit
from catchbook._settings.book import BookSettings, Matcher

_MOST_HEADER_ROWS = 12
_GLUED_YEAR = re.compile("(?i)year[a-z]?|[a-z]+year").fullmatch
_YEAR_IN_A_HEADER = re.compile(r"[ _.,-]*(?<!\d)(?!1000)(\d{4}(?:[-/_.]\d{1,4})?[*†‡]*)(?!\d)[ _.,-]*")


@dataclass
class Header:
    """A table's header rows, and where its years are. Tables side by side give several `year_columns`."""

    rows: list[int]
    year_row: int | None
    year_columns: list[int]
    first_figure: int = 0


def years_in(cells: list[object]) -> dict[int, int]:
    """Return the years in a row's cells, by column."""
    return {
        column: moment.year
        for column, cell in enumerate(cells)
        if cell != "" and (moment := parse_year(cell))
    }


def words_and_year(text: str) -> tuple[str, str]:
    """Split a header such as `catch_2003` into its words and its year. Any other has "" for a year."""
    before, *rest = _YEAR_IN_A_HEADER.split(text)
    if len(rest) == 2 and parse_year(rest[0]):
        words = re.sub(r"\(\s*\)", "", f"{before} {rest[1]}").strip()
        if meaning_of(words).measure or meaning_of(words).unit.tonnes:
            return words, rest[0]
    return text, ""


def are_dated(cells: list[object]) -> bool:
    """Whether these headers hold several years, as `catch_2003` and `catch_2004` do."""
    return len({words_and_year(label_of(cell))[1] for cell in cells} - {""}) > 1


def is_a_name(text: str) -> bool:
    """Whether a text is only a name, with no measure and no unit."""
    label = meaning_of(text)
    return bool(label.name) and not label.measure and label.unit == Unit()


def numbers_the_columns(cells: Sequence[object]) -> bool:
    """Whether these cells are the line 1, 2, 3 that yearbooks print under a header."""
    texts = [text.strip("()[]") for cell in cells if (text := label_of(cell))]
    return len(texts) > 2 and texts == [str(number + 1) for number in range(len(texts))]


def header_at(
    sheet: Sheet, row: int, given: BookSettings, current: Header | None, loose: list[int]
) -> Header | None:
    """Return the header that this row belongs to, if any. `loose` are the rows above it in no table."""
    if _is_a_row_of_years(sheet, row, current) and not _is_an_attribute(sheet, row, given):
        first = min(years_in(sheet.rows[row]))
        header = Header([row, *rows_of_words(sheet, row, first, [])], row, [], first)
    elif columns := year_columns(sheet, row, given, bool(current)):
        header = Header([row, *rows_of_words(sheet, row, columns[0] + 1, columns)], None, columns)
    else:
        return None
    anchor = header.year_columns[0] if header.year_columns else header.first_figure - 1
    while header.year_row is not None and anchor > 0 and is_total(label_of(sheet.rows[row][anchor])):
        anchor -= 1
    header.rows[:0] = upper_rows(sheet, row, anchor, loose)
    return header


def _is_a_row_of_years(sheet: Sheet, row: int, current: Header | None) -> bool:
    cells = sheet.rows[row]
    by_column = years_in(cells)
    years = sorted(set(by_column.values()))
    if not years or any(is_figure(cell) for column, cell in enumerate(cells) if column not in by_column):
        return False
    names_a_dimension = any(meaning_of(label_of(cell)).dimension for cell in cells[: min(by_column)])
    if not current:
        return names_a_dimension or (len(years) >= 2 and years[-1] - years[0] <= 5 * len(years))
    is_repeated = current.year_row is not None and by_column == years_in(sheet.rows[current.year_row])
    in_a_run = len(years) >= 3 and years[-1] - years[0] == len(years) - 1
    return in_a_run or (len(years) >= 2 and (names_a_dimension or is_repeated))


def _is_an_attribute(sheet: Sheet, row: int, given: BookSettings) -> bool:
    """Whether a row of years, such as "Assessment year", is in the header of a table whose years run down."""
    for below in range(row + 1, min(row + _MOST_HEADER_ROWS, len(sheet.rows))):
        if columns := year_columns(sheet, below, given, True):
            return all(_has_a_corner_label(sheet, above, below, columns[0]) for above in range(row, below))
    return False


def year_columns(sheet: Sheet, row: int, given: BookSettings, is_inside_a_table: bool) -> list[int]:
    """Return the columns of years that this row heads."""
    texts = list(map(label_of, sheet.rows[row]))
    figures = list(filter(is_figure, texts))
    # Ages and areas may head columns.
    if figures and (is_inside_a_table or not all(text.isdecimal() and len(text) < 3 for text in figures)):
        return []
    named, ignored = Matcher(given.columns.get("year", ())), Matcher(given.ignore)
    kinds = [
        "" if text in ignored else "given" if text in named else meaning_of(text).dimension for text in texts
    ]
    if named and "given" not in kinds and sum(map(is_words, texts)) > 1:
        kinds = ["given" if sheet.letters_of(column) in named else kind for column, kind in enumerate(kinds)]
    for kind in ("given", "year", "date"):
        columns = [
            i for i, other in enumerate(kinds) if other == kind and any(_years_below(sheet, row, i, 12))
        ]
        if columns and _is_a_banner(sheet, row, columns[0]):
            return []
        if {"month", "date"} & set(kinds):
            # Beside the calendar's years, a season such as 2003/04 keeps its months together.
            columns.sort(key=lambda column: not _has_seasons(sheet, row, column))
        if columns:
            alike = [column for column in columns if texts[column] == texts[columns[0]]]
            return [column for column in alike if column == columns[0] or column - 1 not in columns]
    is_wordy = sum(map(is_words, texts)) > 1 or (not is_inside_a_table and any(map(is_words, texts[1:])))
    if figures or not is_wordy or len(set(texts)) < 2:
        return []
    free = [column for column, text in enumerate(texts) if text not in ignored]
    tests = _is_named_in_passing, _has_a_run_of_years
    return list(islice((column for test in tests for column in free if test(sheet, row, column)), 1))


def _has_seasons(sheet: Sheet, row: int, column: int) -> bool:
    cells = [cells[column] for cells in sheet.rows[row + 1 : row + 50]]
    moments = filter(None, map(parse_year, cells))
    return not has_year_months(cells) and any(moment.change == SPLIT_YEAR for moment in moments)


def _is_named_in_passing(sheet: Sheet, row: int, column: int) -> bool:
    """Whether a column holds years, under a header such as LANDING_YEAR or YearC."""
    text = label_of(sheet.rows[row][column])
    if not (has_word(text, "labels.year", "labels.date") or _GLUED_YEAR(text)) or PER.search(text):
        return False
    years = list(_years_below(sheet, max([row, *rows_of_words(sheet, row, column + 1, [column])]), column, 8))
    return bool(years and years[0]) and 2 * sum(map(bool, years)) > len(years)


def _has_a_run_of_years(sheet: Sheet, row: int, column: int) -> bool:
    """Whether a column holds a run of years, under a word that is not known or none.

    Far to the right, where figures may look like years, the run must be longer.
    """
    below = (cells[column] for cells in sheet.rows[row + 1 : row + 5] if any(cell != "" for cell in cells))
    years = [moment.year if moment else 0 for moment in map(parse_year, below)]
    steps, text = [later - earlier for earlier, later in pairwise(years)], label_of(sheet.rows[row][column])
    measure = meaning_of(text).measure
    is_of_figures = measure and (measure != "count" or steps != [1, 1, 1])
    if not steps or not all(years) or is_of_figures or is_total(text) or is_average(text):
        return False
    are_consecutive = max(map(abs, steps)) <= 1
    if column > 2:
        many = list(_years_below(sheet, row, column, 30))
        return are_consecutive and all(many) and len(many) > 3
    return are_consecutive or (not text and len(steps) > 1 and all(0 < step <= 10 for step in steps))


def _is_a_banner(sheet: Sheet, row: int, column: int) -> bool:
    """Whether this is the word "Year" written once over a row of years."""
    over = set(map(label_of, sheet.rows[row][column : column + 2])) - {""}
    return len(over) == 1 and len(set(years_in(sheet.rows[row + 1][column : column + 2]).values())) == 2


def _years_below(sheet: Sheet, row: int, column: int, count: int) -> Iterator[int]:
    for cells in sheet.rows[row + 1 : row + 1 + count]:
        if any(cell != "" for cell in cells):
            moment = parse_year_or_decimal(cells[column])
            yield moment.year if moment else 0


def rows_of_words(sheet: Sheet, row: int, first: int, year_columns: list[int]) -> list[int]:
    """Return the header rows under this one: those with words over the figures, or that number columns."""
    rows, is_after_a_gap = [], False
    for below in range(row + 1, min(row + _MOST_HEADER_ROWS, len(sheet.rows))):
        cells = sheet.rows[below]
        words = [label_of(cell) for cell in cells[first:] if is_words(cell)]
        if not line_of(cells):
            is_after_a_gap = True
            continue
        is_full = sum(cell != "" for cell in cells) >= sum(cell != "" for cell in sheet.rows[row])
        is_numbering = is_full and numbers_the_columns(cells)
        is_numbering |= "(1)" in cells and (numbers_the_columns(cells) or numbers_the_columns(cells[first:]))
        has_a_year = any(parse_year_or_decimal(cells[column]) for column in year_columns)
        # One word over all the figures is a heading, unless it is their unit.
        is_one_name = len(set(words)) == 1 and bool(meaning_of(words[0]).name)
        is_placed = is_after_a_gap or (not year_columns and (len(words) == 1 or cells[0] in words))
        is_a_heading = is_one_name and is_placed
        is_body = has_a_year or not words or is_a_heading or any(map(is_figure, cells[first:]))
        if is_body and not is_numbering:
            break
        rows.append(below)
    return rows


def upper_rows(sheet: Sheet, row: int, anchor: int, loose: list[int]) -> list[int]:
    """Return the header rows over this one. `anchor` is the last column of labels, or that of the years."""
    rows, top = list[int](), row
    for above in reversed(loose):
        tests = _is_over_figures, _has_a_corner_label
        if above != top - 1 or not any(test(sheet, above, row, anchor) for test in tests):
            break
        top = above
        rows.insert(0, top)
    return rows


def _is_over_figures(sheet: Sheet, row: int, header_row: int, anchor: int) -> bool:
    """Whether a row has words over the figures, and nothing new over the labels."""
    cells, below = list(map(label_of, sheet.rows[row])), map(label_of, sheet.rows[header_row][: anchor + 1])
    (text, *others), labels = set(cells) - {""}, list(below)
    # Yearbooks print the table's unit once, above its last column.
    cell = meaning_of(text)
    is_a_weight = cell.unit.tonnes and cell.measure in ("", "amount")
    is_a_unit = is_a_weight and (not cell.name or has_word(text, "labels.unit"))
    if is_a_unit and not others:
        return False
    is_beside = not any(labels) or all(
        above in ("", label) for above, label in zip(cells, labels, strict=False)
    )
    return is_beside and any(cells[anchor + 1 :])


def _has_a_corner_label(sheet: Sheet, row: int, header_row: int, anchor: int) -> bool:
    """Whether a row starts by saying what it holds, such as "Stock", and then labels most columns."""
    cells = sheet.rows[row]
    corners = [text for cell in cells[: anchor + 1] if (text := label_of(cell))]
    headed = [column for column, cell in enumerate(sheet.rows[header_row]) if column > anchor and cell != ""]
    labels = [label_of(cells[column]) for column in headed if cells[column] != ""]
    if len(corners) != 1 or len(labels) < 2:
        return False
    corner, kind = corners[0], dimension_in(corners[0])
    if not is_words(corner) or corner in labels or len(corner) > 40:
        return False
    is_a_pivot = " " not in corner and kind in ("stock", "gear", "region")
    is_full = len(labels) >= 0.8 * len(headed) and not years_in(sheet.rows[header_row])
    return is_a_pivot or (is_full and bool(len(labels) > 2 or kind or meaning_of(corner).dimension))
