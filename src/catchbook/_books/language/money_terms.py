"""What the words round a price or a cost say of it: its unit, its year, and whether it is the whole cost."""

import re

from catchbook._books.language.matching import BRACKETS, COMMON, MEASURES, YEAR_IN_TEXT, any_of, plain
from catchbook._books.language.meanings import kind_of_name, measures_in
from catchbook._books.language.units import PER, Unit, multiple_in, unit_of
from catchbook._books.language.vocabulary import section
from catchbook._currencies import currency_in, with_currencies_as
from catchbook._phrases import say

# The series of a cost that is one of several items starts with this.
ITEM = "item: "
_EFFORT_UNITS = {name: any_of(f"effort_units.{name}") for name in section("effort_units")}
_CONSTANT = any_of("constant_money")
_COST_ITEM = any_of("cost_items")
_COST_CLASS, _ABOUT_MONEY = map(any_of, ("cost_classes", "about_money"))
# Only beside a currency do these multiply.
_SHORT_MULTIPLES = {
    re.compile(rf"\b({words})\.? *(of +)?¤|¤ *({words})\b", re.IGNORECASE): times
    for words, times in (("k|th", 1e3), ("m|mm|mn|mill", 1e6), ("bn|bln", 1e9), ("trillions?", 1e12))
}


def effort_unit_in(text: str) -> str:
    """The unit that a phrase comes down to: "boat days" and "per boat per day" are both days."""
    words = plain(text)
    found = [name for name, pattern in _EFFORT_UNITS.items() if pattern.search(words)]
    # "Effort by month" counts no months, but "boat months" does.
    return "" if found == ["month"] else next(iter(found), "")


def _divisor(text: str) -> str:
    return "".join(PER.split(text.replace("_", " "), maxsplit=1)[1:])


def effort_divisor(texts: list[str]) -> str:
    """The words after "per" in the first text that divides by effort."""
    divisors = map(_divisor, texts)
    return next((own for own in divisors if effort_unit_in(own) or MEASURES["effort"].search(plain(own))), "")


def _count_in(divisor: str) -> float | None:
    found = re.match(r"[1-9]\d*\b", plain(divisor))
    return float(found[0]) if found else None


def divisor_multiple(divisor: str) -> float:
    """1,000 in "per 1000 hooks"; a multiple of the currency, in a bracket after it, is none."""
    words = re.split(r"[()\[\],]\s*(?!000)", divisor)[0]
    return _count_in(words) or multiple_in(plain(words))


def count_of_weights(header: str) -> float:
    """50 in "per 50 kg box". Powers of ten from 100 on are part of the unit already."""
    count = _count_in(divisor := _divisor(header))
    is_whole = not re.match(r"\s*\d+[.,]\d{1,2}(?!\d)", divisor)
    return count if count and is_whole and not re.fullmatch("100+", f"{count:.0f}") else 1.0


def measure_by_divisor(measure: str, unit: Unit, divisor: str) -> str:
    """A cost can be of a unit of effort, of a tonne or of the fleet, whatever it is called."""
    is_per_weight = bool(unit.per_tonnes or unit.tonnes)
    if measure in ("cost", "total_cost"):
        return "cost" if divisor else "cost_per_tonne" if is_per_weight else measure
    if measure == "value":
        return "other" if divisor else "price" if unit.per_tonnes else measure
    return measure


def _marked(text: str) -> str:
    return with_currencies_as(" ¤ ", text.replace("_", " "))


def short_multiple(text: str) -> float:
    """A million in "USD mn" and in "M€"."""
    above = _marked(PER.split(text)[0])
    return next((times for pattern, times in _SHORT_MULTIPLES.items() if pattern.search(above)), 1.0)


def money_titles(titles: list[str]) -> list[str]:
    """Those that speak of money and name its currency."""
    about_money = {"price", "value", "cost", "total_cost"}
    return [title for title in titles if measures_in(title) & about_money and currency_in(title)]


def multiple_of_money_in(title: str) -> float:
    """That of the clause with the currency: "Catch (thousand t) and value (USD)" has none."""
    clause = next(own for own in re.split(r"[();]|\s(?:and|et|y)\s", title) if currency_in(own))
    return unit_of(YEAR_IN_TEXT.sub(" ", clause)).times * short_multiple(clause)


def _unknown_unit_words(header: str) -> str:
    """What a bracket holds that may be a currency or a multiple, and is none that we know."""
    inside = _marked(" ".join(BRACKETS.findall(header)))
    for pattern in _SHORT_MULTIPLES:
        inside = pattern.sub("¤", inside)
    words = plain(inside)
    for pattern in (COMMON, _CONSTANT, _ABOUT_MONEY, *_EFFORT_UNITS.values()):
        words = pattern.sub(" ", words)
    left = [word for word in words.split() if word.isalpha() and not kind_of_name(word)]
    # Beside a known currency, only a short word can be a multiple.
    return " ".join(word for word in left if "¤" not in inside or len(word) <= 4)


def names_a_cost_item(header: str) -> bool:
    words = plain(header)
    is_item = _COST_ITEM.search(words) or words.startswith("variable")
    return bool(is_item) and not MEASURES["price"].search(words)


def leaves_out_fixed_costs(header: str) -> bool:
    return bool(_COST_CLASS.search(plain(header)))


def is_only_a_cost_item(header: str) -> bool:
    """As "Fuel cost per day" is, and "Trawl fuel cost" is not."""
    subject = plain(_marked(BRACKETS.sub(" ", PER.split(header.replace("_", " "))[0])))
    rest = _COST_CLASS.sub(" ", _COST_ITEM.sub(" ", subject.replace("other", "fuel")))
    return rest != subject and not COMMON.sub("", rest).strip()


def add_up_to_one_cost(headers: list[str]) -> bool:
    """Items in one unit, of which none holds another."""
    classes = sum(map(leaves_out_fixed_costs, headers))
    others = [header for header in headers if not leaves_out_fixed_costs(header)]
    are_apart = not classes or (classes == 1 and all("fixed" in plain(header) for header in others))
    is_one_unit = len({plain(_divisor(header)) for header in headers}) == 1
    return len(headers) > 1 and all(map(is_only_a_cost_item, headers)) and are_apart and is_one_unit


def _constant_money_year(header: str, captions: list[str]) -> int | None:
    """The year whose money the figures are all in; 0 where they are in constant money of no named year."""
    for text in (header, *captions):
        if found := _CONSTANT.search(words := plain(text)):
            year = YEAR_IN_TEXT.search(words, found.start()) or (
                text == header and YEAR_IN_TEXT.search(words)
            )
            return int(year[0]) if year else 0
    for year in YEAR_IN_TEXT.finditer(header):
        after = header[year.end() :]
        if currency_in(after) or MEASURES["price"].match(plain(after)):
            return int(year[0])
    return None


def date_and_doubt(
    label: str, last_year: int, header: str, captions: list[str]
) -> tuple[int | None, tuple[str, ...]]:
    """The year of constant money, if it is that, and what is not sure of the header."""
    year, doubts = _constant_money_year(header, captions), []
    if year == 0:
        year = last_year
        doubts.append(
            say(
                "{header!r} is in constant money of no named year, which is taken to be {year}. Name it in"
                " the header, as in `constant 2015 USD`.",
                header=label,
                year=year,
            )
        )
    if words := _unknown_unit_words(header):
        doubts.append(
            say(
                "{words!r} in {header!r} is not understood. If it is a currency or a multiple, write it as in"
                " `million USD`.",
                words=words,
                header=label,
            )
        )
    return year, tuple(doubts)
