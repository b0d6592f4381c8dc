"""The part of a year that a figure is for.

A period is text: a month "04", a run of months "04 to 06", a day "04-22", or a share of the year ".75".
"""

import re
from functools import lru_cache
from typing import Any, NamedTuple

from catchbook._books.formats.sheet import text_of
from catchbook._books.language.dates import When, month_named, quarter_in, share_as_period, when
from catchbook._books.language.matching import BRACKETS, has
from catchbook._books.language.numbers import Unclear, number


class Months(NamedTuple):
    first: int
    length: int = 1


@lru_cache(maxsize=10_000)
def time_of(period: str) -> float | None:
    """The middle of the period, as a share of the year."""
    if re.fullmatch(r"\.\d+", period):
        return float(period)
    if not (months := months_of(period)):
        return None
    if day := re.fullmatch(r"\d\d-(\d\d)", period):
        return (months.first - 1 + (min(int(day[1]), 30) - 0.5) / 30) / 12
    return min((months.first - 1 + months.length / 2) / 12, 1.0)


@lru_cache(maxsize=10_000)
def months_of(period: str) -> Months | None:
    if re.fullmatch(r"\.\d+", period):
        return Months(int(float(period) * 12 + 0.05) % 12 + 1)
    found = re.fullmatch(r"(0[1-9]|1[0-2])(?:-\d\d| to (0[1-9]|1[0-2]))?", period)
    return Months(int(found[1]), (int(found[2] or found[1]) - int(found[1])) % 12 + 1) if found else None


def lies_within(period: str, run: str) -> bool:
    """As "05" does in "04 to 06". Neither does in a run that goes on into the next year."""
    inner, outer = months_of(period), months_of(run)
    if not inner or not outer or period == run:
        return False
    return outer.first <= inner.first and inner.first + inner.length <= outer.first + outer.length <= 13


@lru_cache(maxsize=50_000)
def period_in(cell: Any, header: str = "") -> str:
    """Of a cell in a column of months, quarters or dates. Text that names none is kept as it is."""
    text = text_of(cell)
    is_quarter = has(header, "quarters")
    if quarter := quarter_in(f"Q{text}" if is_quarter and len(text) < 4 else text) or quarter_in(text):
        return quarter
    if (moment := when(cell, True)) and moment.period:
        return moment.period
    if re.fullmatch(r"0?[.,]\d+|0", text):
        return share_as_period(float(text.replace(",", ".")))
    named = [month_named(word) for word in re.findall(r"\w+", text)]
    if len(named) == 2 and all(named):
        return f"{named[0]:02} to {named[1]:02}"
    return f"{month_named(text) or text:0>2}" if text else ""


@lru_cache(maxsize=100_000)
def period_named(header: str) -> str:
    """That of a column headed "Mar", "Q1" or "First Quarter (January - March)"."""
    if month := month_named(BRACKETS.sub(" ", header)):
        return f"{month:02}"
    outside = BRACKETS.sub(" ", header).strip().lower()
    for ordinal, word in enumerate(("first", "second", "third", "fourth"), start=1):
        outside = outside.replace(word, str(ordinal))
    months = [month_named(word) for word in re.findall(r"\w+", header)]
    is_a_run = len(months) == 2 and all(months)
    return quarter_in(outside) or (f"{months[0]:02} to {months[1]:02}" if is_a_run else "")


def with_footnote(moment: When, cell: Any, notes: list[str]) -> When:
    """The year "2023*", under the note "* January to June only", is of those months."""
    if moment.period or not notes or not (mark := re.search(r"[*†‡]+$|\(\w\)$|[¹²³⁴-⁹]$", text_of(cell))):
        return moment
    for note in (note for note in notes if note.startswith(mark[0])):
        words = re.findall(r"[^\W\d]{3,}", note)
        months = [month for word in words if (month := month_named(word))]
        first = 1 if len(months) == 1 and has(note, "until") else months[0] if len(months) == 2 else 0
        if first and (months[-1] - first) % 12 < 11:
            return moment._replace(period=f"{first:02} to {months[-1]:02}")
    return moment


def with_months_first(periods: list[str]) -> list[str]:
    """A date such as 03/04/2020 has the day first, unless the others in its column show that it has not."""
    pairs = {own: own.split("/") for own in set(periods) if re.fullmatch(r"\d\d/\d\d", own)}
    if not pairs:
        return periods
    firsts, seconds = (set(side) for side in zip(*pairs.values(), strict=True))
    is_month_first = max(seconds) > "12" or (seconds == {"01"} and max(firsts) <= "12" and len(firsts) > 1)
    ordered = {own: "-".join(pair if is_month_first else pair[::-1]) for own, pair in pairs.items()}
    return [ordered.get(own, own) for own in periods]


def as_decimal_years(cells: list[Any]) -> dict[Any, str]:
    """The period of each cell, where a column counts time as 2015.75 does. Else 2015.5 is May."""
    found = {cell: re.fullmatch(r"\d{4}(?:[.,](\d+))?", text_of(cell)) for cell in set(cells)}
    digits = {cell: match[1] or "0" for cell, match in found.items() if match}
    shares = {own.rstrip("0") for own in digits.values()} - {""}
    if not shares or all(len(own) == 2 and own[0] == "0" for own in shares):
        return {}
    # 2003.04, 2004.05 and so on are fishing years.
    if all(len(own) == 2 and int(own) == (int(text_of(c)[:4]) + 1) % 100 for c, own in digits.items()):
        return {}
    is_decimal = any(int(own) > 12 for own in shares) or all(len(own) == 1 for own in digits.values())
    return {cell: share_as_period(float(f".{own}")) for cell, own in digits.items()} if is_decimal else {}


def year_and_period(cell: Any) -> tuple[int | None, str]:
    """Of a cell that says when a survey ran. Raises Unclear."""
    if decimal := as_decimal_years([cell]):
        return int(text_of(cell)[:4]), decimal[cell]
    if moment := when(cell, True):
        return moment.year, moment.period
    if time_of(period := period_in(cell)) is not None:
        return None, period
    if number(cell, dash=None) is None:
        return None, ""
    raise Unclear
