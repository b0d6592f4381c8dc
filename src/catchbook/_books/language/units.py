"""Parse the unit that a header, a title or a note names."""

import re
from functools import lru_cache
from typing import NamedTuple

from catchbook._books.language.matching import (
    DIMENSIONS,
    MEASURES,
    has_only_common_words,
    lists_in,
    normalize_text,
    starts_with,
    word_pattern,
)
from catchbook._books.language.vocabulary import WORDS, section
from catchbook._currencies import CODES_IN_ANY_CASE
from catchbook._settings.book import StatedUnit

CURRENCY = re.compile(
    r"US ?\$|[$€£]|\b(USD|EUR|GBP|OMR|IRR|GHS|LRD|XOF|XAF|FCFA|CFA|MAD|AED|SAR"
    r"|INR|JPY|CNY|NOK|AUD|CAD|PEN|CLP|MXN|IDR|BRL|LKR|ISK|DKK|SEK|NZD|ZAR|KES|KSh|TZS|NGN|PHP|MYR|THB|VND"
    rf"|KRW|BDT|PKR|Rp|Rs|(?i:{CODES_IN_ANY_CASE}|zł"
    r"|kr|kroner|kronor|krónur|(?<!sand )dollars?|euros?|rupiah|rupees|reais))\b"
)
PER = re.compile(r"/|\b(?:per|par|por)\b|لكل", re.IGNORECASE)
_CLAUSE = re.compile(r"[()（）\[\];:：]|,\s|\s(?:in|en)\s", re.IGNORECASE)
_GROUPINGS = [
    *(DIMENSIONS[name] for name in ("year", "month", "stock", "gear", "region", "country")),
    *(MEASURES["catch"], MEASURES["amount"], word_pattern("groups")),
]
_NOT_WEIGHT = word_pattern("not_weights")
# These describe the fishery, not the figures: "vessels over 100 tonnes", "12 miles", "pound nets", "7.g".
_NOT_A_UNIT = re.compile(
    r"(\b(over|under|above|below|than|to|least|within|(plus|moins|m[aá]s|menos) de)\s|[<>≤≥]=?)"
    r"\s*(?!(19|20)\d\d\b)\d[\d,.]*\s*[^\W\d]*|\d[ -]?miles\b|\bpound[ -]?nets?\b|(?<!00)(?<=\d)\.?g\b",
    re.IGNORECASE,
)
_WEIGHT = word_pattern(*lists_in("weights"))
_TONNES_IN = {
    normalize_text(word): StatedUnit.of(weight).tonnes
    for weight in section("weights")
    for word in WORDS[f"weights.{weight}"]
}
_MULTIPLES = {word_pattern(f"multiples.{times}"): float(times) for times in section("multiples")}
_GRAMS = re.compile(rf"((\d+|{MEASURES['catch'].pattern}|{MEASURES['amount'].pattern}) )?g")
_BESIDE_A_WEIGHT = word_pattern("beside_a_weight")
_ZEROS = re.compile(r"\b1?(0{3,9})\b")
# These multiply only where a weight follows, as in "100 kg".
_COUNTS_OF_A_WEIGHT = {"100": 100, "00": 100, "k": 1000}


class Unit(NamedTuple):
    """The unit that a text names.

    `tonnes` is the size of its weight, if it has one, and `times` a multiple such as thousands. `per_tonnes`
    is the size of a weight after "per", as in a price. `not_weight` is set for counts, boxes and the like.
    """

    tonnes: float | None = None
    times: float = 1.0
    per_tonnes: float | None = None
    currency: str = ""
    not_weight: bool = False

    @property
    def to_tonnes(self) -> float:
        """The factor that turns a figure into tonnes. With no weight named, it is taken to be in tonnes."""
        return (self.tonnes or 1.0) * self.times


def ratios_only(text: str) -> str:
    """Rewrite each "per" or slash that divides nothing: "par espèce", "2003/04", "Catch / Captures"."""
    text = re.sub(r"(?<=\d)/(?=\d)", "-", text)
    return PER.sub(lambda per: " by " if starts_with(_GROUPINGS, text[per.end() :]) else per[0], text)


def _weight_in_tonnes(words: str) -> float | None:
    # A g among other words is the letter of an area or a table.
    matches = [match for match in _WEIGHT.finditer(words) if match[0] != "g" or _GRAMS.fullmatch(words)]
    if not matches:
        return None
    # Beside another weight, a t is more often an initial.
    weight = min(matches, key=lambda match: _TONNES_IN[match[0]] == 1)
    count = "".join(words[: weight.start()].split()[-1:])
    return _TONNES_IN[weight[0]] * _COUNTS_OF_A_WEIGHT.get(count, 1)


def multiple_in(words: str) -> float:
    """Return the multiple in normalized text, in words or as zeros: 1,000 for "thousand" or "000". Else 1."""
    in_figures = _ZEROS.search(words)
    in_words = next((times for pattern, times in _MULTIPLES.items() if pattern.search(words)), 1.0)
    return in_words * 10.0 ** len(in_figures[1]) if in_figures else in_words


def _without_serial_number(words: str) -> str:
    """Drop a number that ends a name, as in "stock 000", where the zeros are no multiple."""
    name, _, last = words.rpartition(" ")
    before = name.rpartition(" ")[2]
    is_a_unit = before in ("", "x") or _weight_in_tonnes(before) or CURRENCY.fullmatch(before.upper())
    is_a_unit = is_a_unit or any(measure.fullmatch(before) for measure in MEASURES.values())
    return name if last.isdigit() and not is_a_unit else words


def _is_only_a_multiple(words: str) -> bool:
    return has_only_common_words(words.removeprefix("x ")) and not any(
        measure.search(words) for measure in MEASURES.values()
    )


@lru_cache(maxsize=100_000)
def unit_of(text: str) -> Unit:
    """Return the weight, the multiple, the divisor and the currency that a text names."""
    # A "per" reaches to the end of its clause: in "catch per boat (kg)" the catch is in kilos.
    clauses = [PER.split(part, maxsplit=1) for part in _CLAUSE.split(_NOT_A_UNIT.sub(" ", ratios_only(text)))]
    numerators = [normalize_text(clause[0]) for clause in clauses]
    if not re.search("['’]000", text):
        numerators[0] = _without_serial_number(numerators[0])
    denominator = normalize_text(" ".join(words for clause in clauses for words in clause[1:]))
    # A clause that is nothing but a unit wins over a weight that stands among other words.
    weighed = sorted(
        filter(_weight_in_tonnes, numerators), key=lambda words: not has_only_common_words(words)
    )[:1]
    scaling = [*weighed, *filter(_is_only_a_multiple, numerators)] if weighed else numerators
    per_tonnes, currency = _weight_in_tonnes(denominator), CURRENCY.search(text)
    return Unit(
        _weight_in_tonnes(weighed[0]) if weighed else None,
        next((times for times in map(multiple_in, scaling) if times != 1), 1.0),
        per_tonnes and per_tonnes * multiple_in(denominator),
        currency[0] if currency else "",
        any(map(_NOT_WEIGHT.search, numerators)) or "(no.)" in text.lower(),
    )


def lone_multiple(text: str) -> float:
    """Return the multiple of a clause that holds nothing else, as in "Landings (in thousands)". Else 1."""
    clauses = [normalize_text(clause) for clause in _CLAUSE.split(text) if not CURRENCY.search(clause)]
    return next(
        (times for times in map(multiple_in, filter(_is_only_a_multiple, clauses)) if times != 1), 1.0
    )


def unknown_word_before_weight(text: str) -> str:
    """Return an unknown word that may multiply a weight, as in "in tens of tonnes", or ""."""
    text = re.sub(r"(?i)\bm\. ?t\b", "mt", text)
    _, *clauses = _CLAUSE.split(_NOT_A_UNIT.sub(" ", ratios_only(text)))
    for words in (normalize_text(PER.split(clause)[0]) for clause in clauses):
        weight = _WEIGHT.search(words)
        before = re.sub(r"\b(of|de|metric)\b", "", words[: weight.start()]).split() if weight else []
        if (
            len(before) != 1
            or not weight
            or words[weight.end() :].strip()
            or re.fullmatch(r"\d{4}", before[0])
        ):
            continue
        (word,) = before
        is_known = word in _COUNTS_OF_A_WEIGHT or word == "1" or multiple_in(word) != 1
        if not is_known and (
            word.isdigit() or not (has_only_common_words(word) or _BESIDE_A_WEIGHT.fullmatch(word))
        ):
            return word
    return ""
