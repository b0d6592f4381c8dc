"""Parse the period of a figure: the part of a year that it is for.

A period is text: a month "04", a run of months "04 to 06", a day "04-22", or a fraction of the year ".75".
"""

import re
from functools import lru_cache
from typing import Any, NamedTuple

from catchbook._books.formats.sheet import text_of
from catchbook._books.language.dates import (
    YearPeriod,
    fraction_as_period,
    month_named,
    parse_year,
    quarter_in,
)
from catchbook._books.language.matching import BRACKETS, has_word
from catchbook._books.language.numbers import UnclearNumber, parse_number


class Months(NamedTuple):
    """A run of `length` months that starts in month `first`, counted from 1."""

    first: int
    length: int = 1


@lru_cache(maxsize=10_000)
def time_of(period: str) -> float | None:
    """Return the middle of a period as a fraction of the year, or None if the text is no period."""
    if re.fullmatch(r"\.\d+", period):
        return float(period)
    if not (months := months_of(period)):
        return None
    if day := re.fullmatch(r"\d\d-(\d\d)", period):
        return (months.first - 1 + (min(int(day[1]), 30) - 0.5) / 30) / 12
    return min((months.first - 1 + months.length / 2) / 12, 1.0)


@lru_cache(maxsize=10_000)
def months_of(period: str) -> Months | None:
    """Return the months in which a period lies, or None if the text is no period."""
    if re.fullmatch(r"\.\d+", period):
        return Months(int(float(period) * 12 + 0.05) % 12 + 1)
    match = re.fullmatch(r"(0[1-9]|1[0-2])(?:-\d\d| to (0[1-9]|1[0-2]))?", period)
    return Months(int(match[1]), (int(match[2] or match[1]) - int(match[1])) % 12 + 1) if match else None


def lies_within(period: str, run: str) -> bool:
    """Return whether a period is part of a longer run, as "05" is of "04 to 06", within one calendar year."""
    inner, outer = months_of(period), months_of(run)
    if not inner or not outer or period == run:
        return False
    return outer.first <= inner.first and inner.first + inner.length <= outer.first + outer.length <= 13


@lru_cache(maxsize=50_000)
def period_in(cell: Any, header: str = "") -> str:
    """Return the period of a cell in a column of months, quarters or dates. Other text is kept as it is."""
    text = text_of(cell)
    is_quarter = has_word(header, "quarters")
    if quarter := quarter_in(f"Q{text}" if is_quarter and len(text) < 4 else text) or quarter_in(text):
        return quarter
    if (moment := parse_year(cell, True)) and moment.period:
        return moment.period
    if re.fullmatch(r"0?[.,]\d+|0", text):
        return fraction_as_period(float(text.replace(",", ".")))
    named = [month_named(word) for word in re.findall(r"\w+", text)]
    if len(named) == 2 and all(named):
        return f"{named[0]:02} to {named[1]:02}"
    return f"{month_named(text) or text:0>2}" if text else ""


@lru_cache(maxsize=100_000)
def period_named(header: str) -> str:
    """Return the period of a header such as "Mar", "Q1" or "First Quarter (January - March)", or ""."""
    if month := month_named(BRACKETS.sub(" ", header)):
        return f"{month:02}"
    outside = BRACKETS.sub(" ", header).strip().lower()
    for ordinal, word in enumerate(("first", "second", "third", "fourth"), start=1):
        outside = outside.replace(word, str(ordinal))
    months = [month_named(word) for word in re.findall(r"\w+", header)]
    is_a_run = len(months) == 2 and all(months)
    return quarter_in(outside) or (f"{months[0]:02} to {months[1]:02}" if is_a_run else "")


def with_footnote(moment: YearPeriod, cell: Any, notes: list[str]) -> YearPeriod:
    """Narrow a year such as "2023*" to the months in its footnote, such as "* January to June only"."""
    if moment.period or not notes or not (mark := re.search(r"[*†‡]+$|\(\w\)$|[¹²³⁴-⁹]$", text_of(cell))):
        return moment
    for note in (note for note in notes if note.startswith(mark[0])):
        words = re.findall(r"[^\W\d]{3,}", note)
        months = [month for word in words if (month := month_named(word))]
        first = 1 if len(months) == 1 and has_word(note, "until") else months[0] if len(months) == 2 else 0
        if first and (months[-1] - first) % 12 < 11:
            return moment._replace(period=f"{first:02} to {months[-1]:02}")
    return moment


def with_months_first(periods: list[str]) -> list[str]:
    """Rewrite periods such as "03/04" as month-day.

    The day is first, unless the others show that it is not.
    """
    pairs = {period: period.split("/") for period in set(periods) if re.fullmatch(r"\d\d/\d\d", period)}
    if not pairs:
        return periods
    firsts, seconds = (set(side) for side in zip(*pairs.values(), strict=True))
    is_month_first = max(seconds) > "12" or (seconds == {"01"} and max(firsts) <= "12" and len(firsts) > 1)
    ordered = {period: "-".join(pair if is_month_first else pair[::-1]) for period, pair in pairs.items()}
    return [ordered.get(period, period) for period in periods]


def as_decimal_years(cells: list[Any]) -> dict[Any, str]:
    """Return each cell's period if the column counts time as 2015.75 does. If not, 2015.5 may be May."""
    matches = {cell: re.fullmatch(r"\d{4}(?:[.,](\d+))?", text_of(cell)) for cell in set(cells)}
    digits = {cell: match[1] or "0" for cell, match in matches.items() if match}
    fractions = {fraction.rstrip("0") for fraction in digits.values()} - {""}
    if not fractions or all(len(fraction) == 2 and fraction[0] == "0" for fraction in fractions):
        return {}
    # 2003.04, 2004.05 and so on are fishing years.
    if all(
        len(fraction) == 2 and int(fraction) == (int(text_of(cell)[:4]) + 1) % 100
        for cell, fraction in digits.items()
    ):
        return {}
    is_decimal = any(int(fraction) > 12 for fraction in fractions) or all(
        len(fraction) == 1 for fraction in digits.values()
    )
    return (
        {cell: fraction_as_period(float(f".{fraction}")) for cell, fraction in digits.items()}
        if is_decimal
        else {}
    )


def year_and_period(cell: Any) -> tuple[int | None, str]:
    """Return the year, if any, and the period of a cell that says when a survey ran.

    Raise if it is unclear.
    """
    if decimal := as_decimal_years([cell]):
        return int(text_of(cell)[:4]), decimal[cell]
    if moment := parse_year(cell, True):
        return moment.year, moment.period
    if time_of(period := period_in(cell)) is not None:
        return None, period
    if parse_number(cell, dash=None) is None:
        return None, ""
    raise UnclearNumber
