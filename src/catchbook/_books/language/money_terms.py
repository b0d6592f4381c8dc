"""Read the header of a price or a cost: its unit, the year of its money, and whether it is the whole cost."""

import re

from catchbook._books.language.matching import (
    BRACKETS,
    COMMON,
    MEASURES,
    YEAR_IN_TEXT,
    normalize_text,
    word_pattern,
)
from catchbook._books.language.meanings import kind_of_name, measures_in
from catchbook._books.language.units import PER, Unit, multiple_in, unit_of
from catchbook._books.language.vocabulary import section
from catchbook._currencies import currency_in, with_currencies_as
from catchbook._phrases import say

# The prefix of a series' name, where the series is one item of a cost, such as fuel.
COST_ITEM_PREFIX = "item: "
_EFFORT_UNITS = {name: word_pattern(f"effort_units.{name}") for name in section("effort_units")}
_CONSTANT = word_pattern("constant_money")
_COST_ITEM = word_pattern("cost_items")
_COST_CLASS, _ABOUT_MONEY = map(word_pattern, ("cost_classes", "about_money"))
# Only beside a currency do these multiply.
_SHORT_MULTIPLES = {
    re.compile(rf"\b({words})\.? *(of +)?¤|¤ *({words})\b", re.IGNORECASE): times
    for words, times in (("k|th", 1e3), ("m|mm|mn|mill", 1e6), ("bn|bln", 1e9), ("trillions?", 1e12))
}


def effort_unit_in(text: str) -> str:
    """Return the unit of effort that a phrase names, or "". "Boat days" and "per boat per day" are days."""
    words = normalize_text(text)
    units = [name for name, pattern in _EFFORT_UNITS.items() if pattern.search(words)]
    # "Effort by month" counts no months, but "boat months" does.
    return "" if units == ["month"] else next(iter(units), "")


def _divisor(text: str) -> str:
    return "".join(PER.split(text.replace("_", " "), maxsplit=1)[1:])


def effort_divisor(texts: list[str]) -> str:
    """Return the words after "per" in the first text that divides by effort."""
    divisors = map(_divisor, texts)
    return next(
        (
            divisor
            for divisor in divisors
            if effort_unit_in(divisor) or MEASURES["effort"].search(normalize_text(divisor))
        ),
        "",
    )


def _count_in(divisor: str) -> float | None:
    match = re.match(r"[1-9]\d*\b", normalize_text(divisor))
    return float(match[0]) if match else None


def divisor_multiple(divisor: str) -> float:
    """Return the multiple in a divisor: 1,000 for "1000 hooks".

    One in a bracket after it is the currency's.
    """
    words = re.split(r"[()\[\],]\s*(?!000)", divisor)[0]
    return _count_in(words) or multiple_in(normalize_text(words))


def count_of_weights(header: str) -> float:
    """Return the 50 of "per 50 kg box", or 1. Powers of ten from 100 on are part of the unit already."""
    count = _count_in(divisor := _divisor(header))
    is_whole = not re.match(r"\s*\d+[.,]\d{1,2}(?!\d)", divisor)
    return count if count and is_whole and not re.fullmatch("100+", f"{count:.0f}") else 1.0


def measure_by_divisor(measure: str, unit: Unit, divisor: str) -> str:
    """Return the measure that a cost or a value really is, from what it is divided by: effort or weight."""
    is_per_weight = bool(unit.per_tonnes or unit.tonnes)
    if measure in ("cost", "total_cost"):
        return "cost" if divisor else "cost_per_tonne" if is_per_weight else measure
    if measure == "value":
        return "other" if divisor else "price" if unit.per_tonnes else measure
    return measure


def _with_currency_marks(text: str) -> str:
    return with_currencies_as(" ¤ ", text.replace("_", " "))


def short_multiple(text: str) -> float:
    """Return the multiple that is abbreviated beside a currency: a million in "USD mn" and in "M€"."""
    numerator = _with_currency_marks(PER.split(text)[0])
    return next((times for pattern, times in _SHORT_MULTIPLES.items() if pattern.search(numerator)), 1.0)


def money_titles(titles: list[str]) -> list[str]:
    """Return the titles that speak of money and name its currency."""
    about_money = {"price", "value", "cost", "total_cost"}
    return [title for title in titles if measures_in(title) & about_money and currency_in(title)]


def multiple_of_money_in(title: str) -> float:
    """Return the multiple in the clause with the currency: 1 for "Catch (thousand t) and value (USD)"."""
    clause = next(part for part in re.split(r"[();]|\s(?:and|et|y)\s", title) if currency_in(part))
    return unit_of(YEAR_IN_TEXT.sub(" ", clause)).times * short_multiple(clause)


def _unknown_unit_words(header: str) -> str:
    """Return the unknown words in a header's brackets that may be a currency or a multiple."""
    inside = _with_currency_marks(" ".join(BRACKETS.findall(header)))
    for pattern in _SHORT_MULTIPLES:
        inside = pattern.sub("¤", inside)
    words = normalize_text(inside)
    for pattern in (COMMON, _CONSTANT, _ABOUT_MONEY, *_EFFORT_UNITS.values()):
        words = pattern.sub(" ", words)
    left = [word for word in words.split() if word.isalpha() and not kind_of_name(word)]
    # Beside a known currency, only a short word can be a multiple.
    return " ".join(word for word in left if "¤" not in inside or len(word) <= 4)


def names_a_cost_item(header: str) -> bool:
    """Return whether a header names an item of cost, such as fuel or crew, and not its price."""
    words = normalize_text(header)
    is_item = _COST_ITEM.search(words) or words.startswith("variable")
    return bool(is_item) and not MEASURES["price"].search(words)


def leaves_out_fixed_costs(header: str) -> bool:
    """Return whether a header is of variable or operating costs."""
    return bool(_COST_CLASS.search(normalize_text(header)))


def is_only_a_cost_item(header: str) -> bool:
    """Return whether a header names a cost item and nothing else: "Fuel cost", but not "Trawl fuel cost"."""
    subject = normalize_text(_with_currency_marks(BRACKETS.sub(" ", PER.split(header.replace("_", " "))[0])))
    rest = _COST_CLASS.sub(" ", _COST_ITEM.sub(" ", subject.replace("other", "fuel")))
    return rest != subject and not COMMON.sub("", rest).strip()


def add_up_to_one_cost(headers: list[str]) -> bool:
    """Return whether the headers are items of cost in one unit, of which none includes another."""
    classes = sum(map(leaves_out_fixed_costs, headers))
    others = [header for header in headers if not leaves_out_fixed_costs(header)]
    are_apart = not classes or (classes == 1 and all("fixed" in normalize_text(header) for header in others))
    is_one_unit = len({normalize_text(_divisor(header)) for header in headers}) == 1
    return len(headers) > 1 and all(map(is_only_a_cost_item, headers)) and are_apart and is_one_unit


def _constant_money_year(header: str, captions: list[str]) -> int | None:
    """Return the base year of constant money, 0 if that is not named, or None for current money."""
    for text in (header, *captions):
        if match := _CONSTANT.search(words := normalize_text(text)):
            year = YEAR_IN_TEXT.search(words, match.start()) or (
                text == header and YEAR_IN_TEXT.search(words)
            )
            return int(year[0]) if year else 0
    for year in YEAR_IN_TEXT.finditer(header):
        after = header[year.end() :]
        if currency_in(after) or MEASURES["price"].match(normalize_text(after)):
            return int(year[0])
    return None


def base_year_and_doubts(
    header: str, last_year: int, captions: list[str]
) -> tuple[int | None, tuple[str, ...]]:
    """Return the base year of constant money, if it is that, and a sentence for each doubt."""
    year, doubts = _constant_money_year(header, captions), []
    if year == 0:
        year = last_year
        doubts.append(
            say(
                "{header!r} is in constant money of no named year, which is taken to be {year}. Name it in"
                " the header, as in `constant 2015 USD`.",
                header=header,
                year=year,
            )
        )
    if words := _unknown_unit_words(header):
        doubts.append(
            say(
                "{words!r} in {header!r} is not understood. If it is a currency or a multiple, write it as in"
                " `million USD`.",
                words=words,
                header=header,
            )
        )
    return year, tuple(doubts)
