"""Headers that hold a measure and its year, such as `catch_2003`, as statistics programs write them."""

import re
from dataclasses import replace

from catchbook._books.formats.sheet import Sheet, text_of
from catchbook._books.language.dates import when
from catchbook._books.language.meanings import meaning
from catchbook._books.language.numbers import is_figure

_YEAR = re.compile(r"[ _.,-]*(?<!\d)(\d{4}(?:[-/_.]\d{1,4})?[*†‡]*)(?!\d)[ _.,-]*")


def _measure_and_year(text: str) -> tuple[str, str]:
    """The measure is empty where the header is not of this kind."""
    before, *rest = _YEAR.split(text)
    if len(rest) == 2 and when(rest[0]):
        words = re.sub(r"\(\s*\)", "", f"{before} {rest[1]}").strip()
        if meaning(words).measure:
            return words, rest[0]
    return "", text


def with_years_on_their_own_row(sheet: Sheet) -> Sheet:
    """The first such header, parted into two rows. The years and all below them keep their addresses."""
    for row, cells in enumerate(sheet.rows[:50]):
        parted = [_measure_and_year(text_of(cell)) for cell in cells]
        if len({year for words, year in parted if words}) >= 2 and not any(map(is_figure, cells)):
            two_rows = [list(line) for line in zip(*parted, strict=True)]
            return replace(
                sheet, rows=[*sheet.rows[:row], *two_rows, *sheet.rows[row + 1 :]], top=sheet.top - 1
            )
    return sheet
