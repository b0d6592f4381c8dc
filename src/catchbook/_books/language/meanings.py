"""What a header, a row label or a title says."""

import re
from functools import lru_cache
from typing import NamedTuple

from catchbook._books.language import vocabulary
from catchbook._books.language.matching import (
    AVERAGE,
    BRACKETS,
    COMMON,
    DIMENSIONS,
    FILLER,
    MEASURES,
    TOTAL,
    is_common,
    pattern_of,
    plain,
    starts_with,
)
from catchbook._books.language.units import CURRENCY, PER, Unit, ratios_only, unit_of

_MONTHS = {plain(word): number for number, words in enumerate(vocabulary.MONTHS, 1) for word in words.split()}
_KINDS = {
    "stock": pattern_of(vocabulary.FISH),
    "gear": pattern_of(vocabulary.GEARS),
    "region": pattern_of(f"{vocabulary.REGIONS} {vocabulary.DIMENSIONS['region']}"),
}
_RATIO, _BIOMASS = pattern_of(vocabulary.RATIOS), pattern_of(vocabulary.BIOMASS)
_PART, _DERIVED, _BOUND = map(pattern_of, (vocabulary.PARTS, vocabulary.DERIVED, vocabulary.BOUNDS))
_DIVISORS = [
    MEASURES["effort"],
    MEASURES["count"],
    DIMENSIONS["trip"],
    DIMENSIONS["vessel"],
    pattern_of(vocabulary.UNITS_OF_EFFORT),
]


class Meaning(NamedTuple):
    """`name` is what is left of the text without the common words: a species, a gear or a region."""

    text: str = ""
    measure: str = ""
    dimension: str = ""
    unit: Unit = Unit()
    name: str = ""
    month: int = 0


def names_biomass(text: str) -> bool:
    return bool(_BIOMASS.search(plain(text)))


def is_in_per_cent(text: str) -> bool:
    return "%" in text or bool(_RATIO.search(plain(text)) or re.search(r"\b(pct|pse)\b", plain(text)))


def is_known(word: str) -> bool:
    words = plain(word)
    return len(words) > 2 and " " not in words and bool(COMMON.search(words) or kind_of_name(word))


@lru_cache(maxsize=100_000)
def is_total(text: str) -> bool:
    return bool(TOTAL.search(plain(BRACKETS.sub(" ", text)))) or plain(text) in ("all", "tous", "todos")


@lru_cache(maxsize=100_000)
def is_part(text: str) -> bool:
    """A line such as "of which trawl", whose figures the line before it already holds."""
    return bool(_PART.match(plain(text)))


@lru_cache(maxsize=100_000)
def is_ratio(text: str) -> bool:
    """A line or a table of percentages. "Landings and change (%)" has weights too."""
    subject = re.split(r"\s(?:and|with|et|avec|y|con|و)\s", text)[0]
    is_named = re.search(r"(?<![^\s(])%(?![^\s)])", subject) or _RATIO.search(plain(subject))
    return bool(is_named) and not unit_of(text).tonnes


def is_derived(text: str, measure: str) -> bool:
    """A header such as "ln CPUE" or "Index, upper limit". "Catch, upper" may be a stretch of a river."""
    own = [word for word in plain(text).split() if not is_common(word)]
    kinds = (_DERIVED, _BOUND) if measure in ("index", "cpue") else (_DERIVED,)
    if not own:
        return text.replace(" ", "").lower() == "1/cpue"
    return all(any(kind.fullmatch(word) for kind in kinds) for word in own)


@lru_cache(maxsize=100_000)
def is_average(text: str) -> bool:
    return bool(AVERAGE.search(words := plain(text))) and is_common(words)


@lru_cache(maxsize=100_000)
def kind_of_name(name: str) -> str:
    """Stock, gear or region, where the name itself shows which."""
    return next((kind for kind, pattern in _KINDS.items() if pattern.search(plain(name))), "")


def name_and_unit(label: str) -> tuple[str, str]:
    """The two parts of a label such as "Cod (kg)". One letter other than t is a footnote."""
    found = re.fullmatch(r"(.+?) ?\((t|[^()]{2,})\)", label) if label.endswith(")") else None
    if found:
        unit, words = unit_of(found[2]), plain(found[2])
        if (unit.tonnes and is_common(words)) or (unit.not_weight and words.isalpha()):
            return found[1], found[2]
    return label, ""


def dimension_after_by(title: str) -> str:
    """The dimension in a title such as "Landings by gear"."""
    after = re.split(r"\b(?:by|per|par|por|حسب|تفکیک)\b", plain(title), maxsplit=1)[1:]
    return next((d for d in ("stock", "gear", "region") if after and DIMENSIONS[d].search(after[0])), "")


def measures_in(text: str) -> set[str]:
    """Every measure that a title names, each phrase counted once."""
    words, found = plain(ratios_only(text)), set()
    for name, pattern in MEASURES.items():
        words, count = pattern.subn(" ", words)
        found |= {name} if count else set()
    return found


def _name_in(text: str) -> str:
    outside = CURRENCY.sub(" ", BRACKETS.sub(" ", text))
    words = [word.strip(",:;.*-–") for word in re.split(r"[\s_]+", outside)]
    own = [i for i, word in enumerate(words) if not is_common(plain(word))]
    return " ".join(words[own[0] : own[-1] + 1]) if own else ""


def _measure_in(text: str, unit: Unit) -> str:
    text = ratios_only(text)
    outside = plain(BRACKETS.sub(" ", text))
    found = next((m for words in (outside, plain(text)) for m, p in MEASURES.items() if p.search(words)), "")
    if "%" in text and found != "cv":
        return "other"
    above, *below = PER.split(text, maxsplit=1)
    # "Catch trawl/seine (t)" is a weight, and "Catch/day (t)" is not.
    is_rate = below and (
        unit_of(above).tonnes
        or (found == "catch" and not unit.tonnes)
        or (MEASURES["catch"].search(plain(above)) and starts_with(_DIVISORS, below[0]))
    )
    if is_rate and unit.per_tonnes is None:
        return "cpue" if found in ("catch", "effort", "count", "") else found
    if unit.currency and found in ("", "catch", "amount", "value"):
        return "price" if unit.per_tonnes else "value"
    # Arabic and Persian use one word for both "catch" and "fishing", as in "fishing boats".
    if found == "catch" and not unit.tonnes and not text.isascii() and MEASURES["count"].search(outside):
        return "count"
    return found


@lru_cache(maxsize=100_000)
def meaning(text: str) -> Meaning:
    if exact := re.fullmatch(r"(index|cv|timing):(.+)", text):
        return Meaning(text, exact[1], name=exact[2])
    unit, words = unit_of(text), plain(BRACKETS.sub(" ", text))
    bare = " ".join(FILLER.sub(" ", words).split()) or words
    for attempt in (bare, DIMENSIONS["name"].sub("", bare).strip(), bare.removesuffix(" s")):
        for dimension, pattern in DIMENSIONS.items():
            if attempt and not pattern.sub("", attempt).strip():
                return Meaning(text, _measure_in(text, unit), dimension, unit)
    if (measure := _measure_in(text, unit)) and is_derived(text, measure):
        measure = "other"
    subject = PER.split(text)[0] if measure == "cost" and "(" not in PER.split(text)[0] else text
    return Meaning(text, measure, "", unit, _name_in(subject), _MONTHS.get(words, 0))
