"""Find what a header, a row label or a title means: its measure, its kind of label, its unit and its name."""

import re
from collections.abc import Iterable
from functools import cache, lru_cache
from typing import NamedTuple

from catchbook._books.language.fates import fate_in
from catchbook._books.language.matching import (
    AVERAGE,
    BRACKETS,
    COMMON,
    DIMENSIONS,
    FILLER,
    MEASURES,
    TOTAL,
    has_only_common_words,
    has_word,
    lists_in,
    normalize_text,
    starts_with,
    word_pattern,
)
from catchbook._books.language.units import CURRENCY, PER, Unit, ratios_only, unit_of
from catchbook._books.language.vocabulary import country_names
from catchbook._settings.groups import group_of

_KINDS = {
    "stock": word_pattern("fish"),
    "gear": word_pattern("gears", "kinds_of_gear"),
    "region": word_pattern("regions", "labels.region"),
}
_RATIO, _BIOMASS = word_pattern("ratios"), word_pattern("biomass")
_PART, _DERIVED, _BOUND = map(word_pattern, ("parts", "derived", "bounds"))
_ALL, _GROUP_OF_STOCKS = word_pattern("all"), word_pattern("groups_of_stocks", "groups_of_fish")
_WHOLE = word_pattern("wholes")
_PART_OF_A_CATCH, _FLEET = word_pattern("parts_of_a_catch"), word_pattern("fleets")
_WORDS_AFTER_ALL = [MEASURES["count"], _FLEET, *(DIMENSIONS[kind] for kind in ("gear", "region", "vessel"))]
_DIMENSION_WORDS = [
    *((kind, DIMENSIONS[kind]) for kind in ("stock", "gear", "region", "month", "country")),
    ("fleet", _FLEET),
    ("region", word_pattern("areas")),
    ("stock", word_pattern("stocks")),
]
_DIVISORS = [
    MEASURES["effort"],
    MEASURES["count"],
    DIMENSIONS["trip"],
    DIMENSIONS["vessel"],
    word_pattern("units_of_effort"),
]
_NO_COUNTS = ("no", "n", "species number", "species no")
_MEASURE_OF_FATE = {"discards": "discards", "landings": "catch", "removals": "catch"}


class Meaning(NamedTuple):
    """What a text says.

    `measure` is a key of [measures] in `words/`, and `dimension` one of [labels]; either may be "". `name` is
    what is left of the text without the common words: a species, a gear or a region.
    """

    text: str = ""
    measure: str = ""
    dimension: str = ""
    unit: Unit = Unit()
    name: str = ""


def names_biomass(text: str) -> bool:
    """Return whether the text has a word for biomass."""
    return bool(_BIOMASS.search(normalize_text(text)))


def is_in_per_cent(text: str) -> bool:
    """Return whether the text has a per cent sign, or a word for a percentage."""
    return "%" in text or bool(
        _RATIO.search(normalize_text(text)) or re.search(r"\b(pct|pse)\b", normalize_text(text))
    )


@lru_cache(maxsize=100_000)
def is_total(text: str) -> bool:
    """Return whether a label has a word for a total, or is one such as "All boats"."""
    words = normalize_text(BRACKETS.sub(" ", text))
    return bool(TOTAL.search(words)) or normalize_text(text) in ("all", "tous", "todos") or _says_all(text)


def _says_all(text: str) -> bool:
    """Return whether a label covers everything, as "All boats" does, and "All other boats" does not."""
    match = _ALL.match(words := normalize_text(BRACKETS.sub(" ", text)))
    if _WHOLE.fullmatch(words.lstrip("0 ")):
        return True
    rest = words[match.end() :].strip() if match else ""
    return any(
        pattern.fullmatch(rest) or pattern.fullmatch(rest.removesuffix("s")) for pattern in _WORDS_AFTER_ALL
    )


def may_name_a_whole(text: str) -> bool:
    """Return whether a label may be the total of places beside it, as "All Greenland" and "Norway" may."""
    is_all = _ALL.match(normalize_text(text)) and not has_word(text, "others")
    return bool(is_all) or _says_all(text) or is_a_country(text)


def name_beside_total(text: str) -> str:
    """Return the name in a label such as "Cod total" or "Hake, all areas", or "" if it is only a total."""
    words = _GROUP_OF_STOCKS.sub(" ", COMMON.sub(" ", normalize_text(BRACKETS.sub(" ", text))))
    # Databases sort a total to the end with a code such as ZZZZ.
    name_words = [word for word in words.split() if word.isalpha() and len(set(word)) > 1]
    return "" if _says_all(text) else " ".join(name_words)


def dimension_in(header: str) -> str:
    """Return the kind of label that a longer header, such as MGT_AREA, names. A sector is a "fleet"."""
    words = normalize_text(BRACKETS.sub(" ", header))
    matches = [(match.end(), kind) for kind, pattern in _DIMENSION_WORDS for match in pattern.finditer(words)]
    if matches:
        return max(matches)[1]
    return "part" if _PART_OF_A_CATCH.search(words) else "name" if DIMENSIONS["name"].search(words) else ""


@lru_cache(maxsize=100_000)
def is_part(text: str) -> bool:
    """Return whether a label starts as "of which trawl" does, so that the line before holds its figures."""
    return bool(_PART.match(normalize_text(text)))


@lru_cache(maxsize=100_000)
def is_ratio(text: str) -> bool:
    """Return whether a line or a table has only percentages. "Landings and change (%)" has weights too."""
    subject = re.split(r"\s(?:and|with|et|avec|y|con|و)\s", text, flags=re.IGNORECASE)[0]
    is_named = re.search(r"(?<![^\s(])%(?![^\s)])", subject) or _RATIO.search(normalize_text(subject))
    return bool(is_named) and not unit_of(text).tonnes


@lru_cache(maxsize=100_000)
def is_derived(text: str, measure: str) -> bool:
    """Return whether a header is of figures worked out from a measure, such as "Cumulative catch".

    Bounds count only for an index: "Catch, upper" may be a stretch of a river.
    """
    name_words = [word for word in normalize_text(text).split() if not has_only_common_words(word)]
    kinds = (_DERIVED, _BOUND) if measure in ("index", "cpue") else (_DERIVED,)
    if not name_words:
        return text.replace(" ", "").lower() == "1/cpue"
    return all(any(kind.fullmatch(word) for kind in kinds) for word in name_words)


@lru_cache(maxsize=100_000)
def is_average(text: str) -> bool:
    """Return whether a label is a mean, a minimum or the like, and names nothing else."""
    return bool(AVERAGE.search(words := normalize_text(text))) and has_only_common_words(words)


@lru_cache(maxsize=100_000)
def kind_of_name(name: str) -> str:
    """Return "stock", "gear" or "region" where the name itself shows which it is, and otherwise ""."""
    return next((kind for kind, pattern in _KINDS.items() if pattern.search(normalize_text(name))), "")


def names_animals(names: Iterable[str]) -> bool:
    """Return whether half of the names or more are known kinds of fish or shellfish."""
    known = [kind_of_name(name) == "stock" or bool(group_of(name)) for name in names]
    return 2 * sum(known) >= len(known) > 0


def names_a_gear_or_region(name: str) -> bool:
    """Return whether a name has a gear or a region, even beside an animal as in "Shrimp trawl"."""
    return any(_KINDS[kind].search(normalize_text(name)) for kind in ("gear", "region"))


@cache
def _countries() -> set[str]:
    return set(map(normalize_text, country_names()))


def is_a_country(name: str) -> bool:
    """Return whether the name, apart from any brackets, is a country's in a language of `words/`."""
    return normalize_text(BRACKETS.sub(" ", name)) in _countries()


@lru_cache(maxsize=10_000)
def counts_fish(text: str) -> bool:
    """Return whether a header counts fish, as "Catch (numbers)" does, and "Trip number" and "No." do not."""
    words = normalize_text(text)
    if not has_word(text, "counted_fish") or PER.search(text) or words in _NO_COUNTS:
        return False
    beside = word_pattern(
        "counted_fish", "fish_counted", "measures.catch", "labels.stock", "filler", *lists_in("multiples")
    )
    return all(word.isdigit() or kind_of_name(word) == "stock" for word in beside.sub(" ", words).split())


def dimension_after_by(title: str) -> str:
    """Return the kind of label that a title such as "Landings by gear" names after "by"."""
    after = word_pattern("by").split(normalize_text(title), maxsplit=1)[2:]
    if after and _PART_OF_A_CATCH.search(after[0]) and measures_in(title) == {"count"}:
        return "gear"
    words = after[0] + " " + re.sub(r"s\b", "", after[0].replace("ries", "ry")) if after else ""
    return next((kind for kind in ("stock", "gear", "region") if DIMENSIONS[kind].search(words)), "")


def measures_in(text: str) -> set[str]:
    """Return every measure that a title names. Each phrase counts for only one."""
    words, measures = normalize_text(ratios_only(text)), set()
    for name, pattern in MEASURES.items():
        words, count = pattern.subn(" ", words)
        measures |= {name} if count else set()
    return measures


def _name_in(text: str) -> str:
    outside = CURRENCY.sub(" ", BRACKETS.sub(" ", text))
    words = [word.strip(",:;.*-–") for word in re.split(r"[\s_]+", outside)]
    name_positions = [i for i, word in enumerate(words) if not has_only_common_words(normalize_text(word))]
    return " ".join(words[name_positions[0] : name_positions[-1] + 1]) if name_positions else ""


def _measure_in(text: str, unit: Unit) -> str:
    text = ratios_only(text)
    outside = normalize_text(BRACKETS.sub(" ", text))
    # Words outside brackets count first.
    named = (
        name
        for words in (outside, normalize_text(text))
        for name, pattern in MEASURES.items()
        if pattern.search(words)
    )
    measure = next(named, "")
    if measure == "discards" or (measure == "other" and "releas" in outside):
        measure = _MEASURE_OF_FATE.get(fate_in(text), "other")
    # "Fleet 2" is a name, and "A,COD,27,SE" a row of codes.
    if re.fullmatch(r"fleet \d+", outside) or re.fullmatch(r"\w+(,\w+){3,}", text):
        measure = ""
    if ("%" in text and measure != "cv") or (not measure and has_word(outside, "recruits")):
        return "other"
    numerator, *denominators = PER.split(text, maxsplit=1)
    # "Catch trawl/seine (t)" is a weight, and "Catch/day (t)" is not.
    is_rate = denominators and (
        unit_of(numerator).tonnes
        or (measure == "catch" and not unit.tonnes)
        or (MEASURES["catch"].search(normalize_text(numerator)) and starts_with(_DIVISORS, denominators[0]))
    )
    if is_rate and unit.per_tonnes is None:
        return "cpue" if measure in ("catch", "effort", "count", "") else measure
    if unit.currency and measure in ("", "catch", "amount", "value"):
        return "price" if unit.per_tonnes else "value"
    # Arabic and Persian use one word for both "catch" and "fishing", as in "fishing boats".
    if measure == "catch" and not unit.tonnes and not text.isascii() and MEASURES["count"].search(outside):
        return "count"
    return measure


@lru_cache(maxsize=100_000)
def meaning_of(text: str) -> Meaning:
    """Return the measure, the kind of label, the unit and the name that a text gives."""
    if exact := re.fullmatch(r"(index|cv|timing):(.+)", text):
        return Meaning(text, exact[1], name=exact[2])
    unit, words = unit_of(text), normalize_text(BRACKETS.sub(" ", text))
    key_words = " ".join(FILLER.sub(" ", words).split()) or words
    for attempt in (key_words, DIMENSIONS["name"].sub("", key_words).strip(), key_words.removesuffix(" s")):
        for dimension, pattern in DIMENSIONS.items():
            if attempt and not pattern.sub("", attempt).strip():
                return Meaning(text, _measure_in(text, unit), dimension, unit)
    if (measure := _measure_in(text, unit)) and is_derived(text, measure):
        measure = "other"
    subject = PER.split(text)[0] if measure == "cost" and "(" not in PER.split(text)[0] else text
    return Meaning(text, measure, "", unit, _name_in(subject))
