"""What the words round a price or a cost say of it: what it is counted per, and in which year's money."""

import re

from catchbook._books import vocabulary
from catchbook._books.phrases import MEASURES, pattern_of, plain
from catchbook._books.units import PER, Unit, multiple_in
from catchbook._currencies import currency_in

_EFFORT_UNITS = {name: pattern_of(words) for name, words in vocabulary.EFFORT_UNITS.items()}
_CONSTANT = pattern_of(vocabulary.CONSTANT_MONEY)
_COST_ITEM = pattern_of(vocabulary.COST_ITEMS)
_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")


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


def divisor_multiple(divisor: str) -> float:
    """1,000 in "per 1000 hooks"; a multiple of the currency, in a bracket after it, is none."""
    return multiple_in(plain(re.split(r"[()\[\],]\s*(?!000)", divisor)[0]))


def measure_by_divisor(measure: str, unit: Unit, divisor: str) -> str:
    """A cost can be of a unit of effort, of a tonne or of the fleet, whatever it is called."""
    is_per_weight = bool(unit.per_tonnes or unit.tonnes)
    if measure in ("cost", "total_cost"):
        return "cost" if divisor else "cost_per_tonne" if is_per_weight else measure
    if measure == "value":
        return "other" if divisor else "price" if unit.per_tonnes else measure
    return measure


def names_a_cost_item(header: str) -> bool:
    return bool(_COST_ITEM.search(plain(header)))


def constant_money_year(header: str, captions: list[str], last_year: int) -> int | None:
    """The year whose money the figures are all in, if the words say that they are in constant money."""
    for text in (header, *captions):
        if found := _CONSTANT.search(words := plain(text)):
            year = _YEAR.search(words, found.start()) or (text == header and _YEAR.search(words))
            return int(year[0]) if year else last_year
    for year in _YEAR.finditer(header):
        after = header[year.end() :]
        if currency_in(after) or MEASURES["price"].match(plain(after)):
            return int(year[0])
    return None
