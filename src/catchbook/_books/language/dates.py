"""Read one cell as a year, with the month or date within it."""

import datetime
import re
from functools import cache, lru_cache
from typing import Any, NamedTuple

from babel.localedata import locale_identifiers

from catchbook._books.formats.sheet import text_of
from catchbook._books.language.matching import normalize_text, word_pattern
from catchbook._books.language.numbers import clean_cell_text
from catchbook._books.language.units import unit_of
from catchbook._books.language.vocabulary import LANGUAGES, WORDS, month_names, section

_QUARTER = re.compile(
    r"(?:q|t|tw|qtr|quarter|trimestre|triwulan|kuartal)\.? ?0?([1-4]|i{1,3}|iv)"
    r"|([1-4])(?:st|nd|rd|th|er|e|º)? ?(?:q|t|qtr|quarter|trimestre)"
)
SPLIT_YEAR = "a split year counts as the year in which it starts"
SOLAR_HIJRI_OFFSET, _BUDDHIST_OFFSET = 621, 543
# "2555 (2012)" in Thailand, and "平成24年(2012)" in Japan.
_AFTER_ANOTHER_CALENDAR = re.compile(
    r"(?:(?P<buddhist>\d{4})|\w{0,5}年) ?[(（](?P<year>\d{4})[)）]"
).fullmatch
_BESIDE_A_YEAR = word_pattern("states_of_a_figure", "labels.year", "beside_a_year")
# Malay and Moroccan months are met beside Indonesian and Arabic headers.
_MORE_MONTHS = ("ms", "ar_MA")


class YearPeriod(NamedTuple):
    """A calendar year, and the `period` within it if any (see `periods`).

    `change` is a note for the user on how the year was converted, if it was.
    """

    year: int
    period: str = ""
    change: str = ""


@cache
def _months() -> dict[str, int]:
    extra_names = ((name, int(month)) for month in section("months") for name in WORDS[f"months.{month}"])
    return {
        normalize_text(name): month
        for name, month in (*month_names((*LANGUAGES, *_MORE_MONTHS)), *extra_names)
    }


def month_named(text: str) -> int:
    """Return the month that the text names, from 1 to 12, or 0 if it names none."""
    return _months().get(normalize_text(text), 0)


def months_in_any_language(labels: set[str]) -> dict[str, int]:
    """Return each label's month, if they are the twelve of one language. Slow: it loads every language."""
    for language in (
        (locale for locale in locale_identifiers() if "_" not in locale) if len(labels) == 12 else ()
    ):
        names = {normalize_text(name): month for name, month in month_names([language])}
        if (
            len(
                set((months := {label: names.get(normalize_text(label), 0) for label in labels}).values())
                - {0}
            )
            == 12
        ):
            return months
    return {}


def _calendar_year(year: int, period: str = "", change: str = "") -> YearPeriod | None:
    """Return the Gregorian year for a Gregorian or Solar Hijri one, or None if it is neither."""
    # Years after 1410 are lunar Hijri ones, which do not map to one calendar year each. Earlier lunar years
    # cannot be told from solar ones, so the user gets a note.
    if 1300 <= year <= 1410:
        return YearPeriod(
            year + SOLAR_HIJRI_OFFSET, period, f"Solar Hijri years are read as year + {SOLAR_HIJRI_OFFSET}"
        )
    return YearPeriod(year, period, change) if 1800 <= year <= 2100 else None


def quarter_in(text: str) -> str:
    """Return the period of a quarter such as Q2, T2, 2nd quarter or Q II, or "" for other text."""
    match = _QUARTER.fullmatch(text.strip().lower())
    digit = (match[1] or match[2]) if match else ""
    quarter = int(digit) if digit.isdigit() else ["", "i", "ii", "iii", "iv"].index(digit)
    return f"{3 * quarter - 2:02} to {3 * quarter:02}" if quarter else ""


def fraction_as_period(fraction: float) -> str:
    """Return a fraction of the year as a period, such as ".7500"."""
    return f"{min(fraction, 0.9999):.4f}"[1:]


def _day_period(parts: list[int], words: list[str], is_year_first: bool) -> str:
    """Return a date's period as "MM-DD", or with a slash where only its column can show which is the day."""
    if len(parts) == 2 and not words[1].isdigit():
        parts = parts[::-1]
    is_ambiguous = len(parts) == 2 and all(map(str.isdigit, words)) and not is_year_first
    return ("/" if is_ambiguous else "-").join(f"{part:02}" for part in parts)


def _without_words_beside_a_year(text: str) -> str:
    """Reduce text such as "Prel. 2011" or "Tahun 2011" to its year. Other text stays."""
    match = re.fullmatch(r"(\D*)(\d{4})(\D*)", text)
    words = normalize_text(f"{match[1]} {match[3]}") if match else ""
    return match[2] if match and words and not _BESIDE_A_YEAR.sub("", words).strip() else text


@lru_cache(maxsize=50_000)
def parse_year(cell: Any, by_month: bool = False) -> YearPeriod | None:
    """Parse a cell as a year, a season, a month, a quarter or a date. Return None if it is none of them.

    `by_month` says that 2003-04 is April 2003, and not the season that starts in 2003.
    """
    if isinstance(cell, datetime.date):
        return _calendar_year(cell.year, cell.isoformat()[5:10])
    if match := _AFTER_ANOTHER_CALENDAR(text_of(cell)):
        year = int(match["year"])
        if not match["buddhist"] or int(match["buddhist"]) == year + _BUDDHIST_OFFSET:
            return _calendar_year(year)
    text = re.sub(r"^(FY ?|[XY]|\[)|(\]|[.,]0+|[T ]\d\d?:\d\d.*)$", "", clean_cell_text(cell))
    text = _without_words_beside_a_year(text)
    # A year alone, perhaps printed as 2,003.
    if match := re.fullmatch(r"(\d)[, ]?(\d{3})", text):
        mark = re.search(r"\(([^\W\d]{4,})\.?\)", text_of(cell))
        year = int(match[1] + match[2])
        is_marked = mark and not unit_of(mark[1]).tonnes
        return _calendar_year(
            year, change=f"{text_of(cell)!r} is used as any other year" if is_marked else ""
        )
    # A season such as 2003/04, or a month such as 2003M05.
    if match := re.fullmatch(r"(\d{4}) ?[-/–_.M] ?(\d{4}|\d\d?)", text):
        year, second = int(match[1]), int(match[2])
        if second in (year + 1, (year + 1) % 100) and not (by_month and second <= 12):
            return _calendar_year(year, change=SPLIT_YEAR)
        return _calendar_year(year, f"{second:02}") if 1 <= second <= 12 else None
    if (match := re.search(r"(?<!\d)\d{4}(?!\d)", text)) and (
        quarter := quarter_in(text.replace(match[0], "").strip(" -/_"))
    ):
        return _calendar_year(int(match[0]), quarter)
    # What is left is a year with a run of months, a month or a day.
    if len(years := re.findall(r"\b\d{4}\b", text)) != 1:
        return None
    rest = re.findall(r"\w+", re.sub(r"\b\d{4}\b", "", text))
    parts = [int(p) if p.isascii() and p.isdigit() else month_named(p) for p in rest]
    if len(parts) == 2 and all(parts) and not any(map(str.isdigit, rest)):
        months = (parts[1] - parts[0]) % 12 + 1
        short = f"{text!r} is {months} of 12 months: alone, it leaves the year incomplete" * (months < 12)
        return _calendar_year(int(years[0]), f"{parts[0]:02} to {parts[1]:02}" if short else "", short)
    if 0 < len(parts) <= 2 and 1 <= min(parts) <= 12 and max(parts) <= 31:
        return _calendar_year(int(years[0]), _day_period(parts, rest, text.startswith(years[0])))
    return None


def parse_year_or_decimal(cell: Any, by_month: bool = False) -> YearPeriod | None:
    """Parse a cell of a column of years, where 2015.75 is a time too. Elsewhere it is as likely a catch."""
    if moment := parse_year(cell, by_month):
        return moment
    match = re.fullmatch(r"(\d{4})[.,](\d+)", text_of(cell))
    return _calendar_year(int(match[1]), fraction_as_period(float(f".{match[2]}"))) if match else None


def is_span_of_years(cell: Any) -> bool:
    """Return whether a cell covers several years, as 2001-2005 does and the season 2003/04 does not."""
    return (
        bool(re.fullmatch(r"\d{4} ?[-–/] ?(\d\d){1,2}", clean_cell_text(cell))) and parse_year(cell) is None
    )


def has_year_months(cells: list[Any]) -> bool:
    """Return whether any cell is surely a year's month, as 2003-05 is. Then 2003-04 beside it is one too."""
    return any((moment := parse_year(cell)) and len(moment.period) == 2 for cell in set(cells))
