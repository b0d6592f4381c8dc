"""What a header, a row label or a title says."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from catchbook._books import vocabulary

_SAME_LETTERS = str.maketrans("يىكةۀ\u200c", "ییکهه ", "ـ")
_CURRENCY = re.compile(
    r"US ?\$|[$€£]|\b(USD|EUR|GBP|OMR|IRR|GHS|LRD|XOF|XAF|FCFA|MAD|AED|SAR"
    r"|INR|JPY|CNY|NOK|AUD|CAD|PEN|CLP|MXN)\b"
)
_WORD = re.compile(r"[^\W\d_]+|\d+")


def _word(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold().translate(_SAME_LETTERS))
    word = "".join(letter for letter in letters if not unicodedata.combining(letter)).translate(_SAME_LETTERS)
    return re.sub("^ب?ال(?=..)", "", word)


def plain(text: str) -> str:
    """Lower-case words without accents or the Arabic article, for comparing."""
    text = re.sub(r"\b1?(?:[ ,.']?000){2}\b|10\^6|10⁶", " million ", text)
    text = re.sub(r"\b1[ ,.]000\b|10\^3|10³", " 1000 ", text.replace("\u200c", " "))
    text = re.sub("[\u064b-\u0652]", "", re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text))
    return " ".join(_word(word) for word in _WORD.findall(unicodedata.normalize("NFKC", text)))


def _pattern(words: str) -> re.Pattern[str]:
    phrases = sorted((plain(word) for word in words.split()), key=len, reverse=True)
    return re.compile(rf"\b({'|'.join(phrases)})\b")


_MEASURES = {name: _pattern(words) for name, words in vocabulary.MEASURES.items()}
_DIMENSIONS = {name: _pattern(words) for name, words in vocabulary.DIMENSIONS.items()}
_WEIGHTS = {_pattern(words): tonnes for words, tonnes in vocabulary.TONNES_IN.items()}
_MULTIPLES = {_pattern(words): times for words, times in vocabulary.MULTIPLES.items()}
_MONTHS = {plain(word): number for number, words in enumerate(vocabulary.MONTHS, 1) for word in words.split()}
_TOTAL, _AVERAGE, _FILLER = map(_pattern, (vocabulary.TOTALS, vocabulary.AVERAGES, vocabulary.FILLER))
_NOT_WEIGHT = _pattern(vocabulary.NOT_WEIGHTS)
_KINDS = {
    "stock": _pattern(vocabulary.FISH),
    "gear": _pattern(vocabulary.GEARS),
    "region": _pattern(f"{vocabulary.REGIONS} {vocabulary.DIMENSIONS['region']}"),
}
_COMMON = re.compile(
    "|".join(p.pattern for p in [*_MEASURES.values(), *_DIMENSIONS.values(), *_WEIGHTS, *_MULTIPLES])
    + f"|{_FILLER.pattern}|{_TOTAL.pattern}|{_AVERAGE.pattern}"
)
_BRACKETS = re.compile(r"\([^)]*\)|\[[^\]]*\]")
_PER = re.compile(r"/|\b(?:per|par|por)\b|لكل", re.IGNORECASE)
_CLAUSE = re.compile(r"[()\[\];:]|,\s|\s(?:in|en)\s", re.IGNORECASE)
# As in "100 kg".
_COUNTS_OF_A_WEIGHT = {"100": 100, "00": 100}
_PART = _pattern(vocabulary.PARTS)
_GROUPINGS = [
    *(_DIMENSIONS[name] for name in ("year", "month", "stock", "gear", "region", "country")),
    *(_MEASURES["catch"], _MEASURES["amount"], _pattern(vocabulary.GROUPS)),
]
_DIVISORS = [
    _MEASURES["effort"],
    _MEASURES["count"],
    _DIMENSIONS["trip"],
    _pattern(vocabulary.UNITS_OF_EFFORT),
]


class Unit(NamedTuple):
    """`tonnes` in the weight that is named, if any, and a multiple such as thousands."""

    tonnes: float | None = None
    times: float = 1.0
    per_tonnes: float | None = None
    currency: str = ""
    not_weight: bool = False


class Meaning(NamedTuple):
    """`name` is what is left of the text without the common words: a species, a gear or a region."""

    text: str = ""
    measure: str = ""
    dimension: str = ""
    unit: Unit = Unit()
    name: str = ""
    month: int = 0


def is_known(word: str) -> bool:
    words = plain(word)
    return len(words) > 2 and " " not in words and bool(_COMMON.search(words) or kind_of_name(word))


@lru_cache(maxsize=100_000)
def is_total(text: str) -> bool:
    return bool(_TOTAL.search(plain(_BRACKETS.sub(" ", text)))) or plain(text) in ("all", "tous", "todos")


@lru_cache(maxsize=100_000)
def is_part(text: str) -> bool:
    """A line such as "of which trawl", whose figures the line before it already holds."""
    return bool(_PART.match(plain(text)))


@lru_cache(maxsize=100_000)
def is_average(text: str) -> bool:
    return bool(_AVERAGE.search(words := plain(text))) and not _COMMON.sub("", words).strip(" 0123456789")


@lru_cache(maxsize=100_000)
def kind_of_name(name: str) -> str:
    """Stock, gear or region, where the name itself shows which."""
    return next((kind for kind, pattern in _KINDS.items() if pattern.search(plain(name))), "")


def dimension_after_by(title: str) -> str:
    """The dimension in a title such as "Landings by gear"."""
    after = re.split(r"\b(?:by|per|par|por|حسب|تفکیک)\b", plain(title), maxsplit=1)[1:]
    return next((d for d in ("stock", "gear", "region") if after and _DIMENSIONS[d].search(after[0])), "")


def _starts_with(patterns: list[re.Pattern[str]], text: str) -> bool:
    words = _FILLER.sub(" ", plain(text)).strip()
    return any(pattern.match(words) for pattern in patterns)


def _ratios_only(text: str) -> str:
    """Rewrite each "per" or slash that divides nothing: "par espèce", "2003/04", "Catch / Captures"."""
    text = re.sub(r"(?<=\d)/(?=\d)", "-", text)
    return _PER.sub(lambda per: " by " if _starts_with(_GROUPINGS, text[per.end() :]) else per[0], text)


def measures_in(text: str) -> set[str]:
    """Every measure that a title names, each phrase counted once."""
    words, found = plain(_ratios_only(text)), set()
    for name, pattern in _MEASURES.items():
        words, count = pattern.subn(" ", words)
        found |= {name} if count else set()
    return found


def _weight(words: str) -> float | None:
    for pattern, tonnes in _WEIGHTS.items():
        if found := pattern.search(words):
            count = words[: found.start()].split()[-1:]
            return tonnes * _COUNTS_OF_A_WEIGHT.get("".join(count), 1)
    return None


def _multiple(words: str) -> float:
    return next((times for pattern, times in _MULTIPLES.items() if pattern.search(words)), 1.0)


def unit_of(text: str) -> Unit:
    # A "per" reaches to the end of its clause: in "catch per boat (kg)" the catch is in kilos.
    clauses = [_PER.split(clause, maxsplit=1) for clause in _CLAUSE.split(_ratios_only(text))]
    before = plain(" ".join(clause[0] for clause in clauses))
    after = plain(" ".join(word for clause in clauses for word in clause[1:]))
    per_tonnes = _weight(after)
    currency = _CURRENCY.search(text)
    return Unit(
        _weight(before),
        _multiple(before),
        per_tonnes and per_tonnes * _multiple(after),
        currency[0] if currency else "",
        bool(_NOT_WEIGHT.search(before)),
    )


def _name_in(text: str) -> str:
    outside = _CURRENCY.sub(" ", _BRACKETS.sub(" ", text))
    words = [word.strip(",:;.*-–") for word in re.split(r"[\s_]+", outside)]
    own = [i for i, word in enumerate(words) if _COMMON.sub("", plain(word)).strip(" 0123456789")]
    return " ".join(words[own[0] : own[-1] + 1]) if own else ""


def _measure_in(text: str, unit: Unit) -> str:
    text = _ratios_only(text)
    outside = plain(_BRACKETS.sub(" ", text))
    found = next((m for words in (outside, plain(text)) for m, p in _MEASURES.items() if p.search(words)), "")
    if "%" in text and found != "cv":
        return "other"
    above, *below = _PER.split(text, maxsplit=1)
    # "Catch trawl/seine (t)" is a weight, and "Catch/day (t)" is not.
    is_rate = below and (
        _weight(plain(above))
        or (found == "catch" and not unit.tonnes)
        or (_MEASURES["catch"].search(plain(above)) and _starts_with(_DIVISORS, below[0]))
    )
    if is_rate and unit.per_tonnes is None:
        return "cpue" if found in ("catch", "effort", "count", "") else found
    if unit.currency and found in ("", "catch", "amount", "value"):
        return "price" if unit.per_tonnes else "value"
    # Arabic and Persian use one word for both "catch" and "fishing", as in "fishing boats".
    if found == "catch" and not unit.tonnes and not text.isascii() and _MEASURES["count"].search(outside):
        return "count"
    return found


@lru_cache(maxsize=100_000)
def meaning(text: str) -> Meaning:
    if exact := re.fullmatch(r"(index|cv):(.+)", text):
        return Meaning(text, exact[1], name=exact[2])
    unit, words = unit_of(text), plain(_BRACKETS.sub(" ", text))
    bare = " ".join(_FILLER.sub(" ", words).split()) or words
    for attempt in (bare, _DIMENSIONS["name"].sub("", bare).strip(), bare.removesuffix(" s")):
        for dimension, pattern in _DIMENSIONS.items():
            if attempt and not pattern.sub("", attempt).strip():
                return Meaning(text, _measure_in(text, unit), dimension, unit)
    return Meaning(text, _measure_in(text, unit), "", unit, _name_in(text), _MONTHS.get(words, 0))
