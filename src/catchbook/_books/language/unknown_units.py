"""Find words that stand where the unit of a catch does, and are no known weight."""

import re
from functools import lru_cache

from catchbook._books.language.dates import month_named
from catchbook._books.language.matching import BRACKETS, COMMON, MEASURES, normalize_text, word_pattern
from catchbook._books.language.meanings import is_a_country, names_a_gear_or_region, names_animals

_LOCAL = word_pattern("local_units")
_NO_UNIT = word_pattern(
    *("no_units", "states_of_a_figure", "versions", "groups_of_stocks", "groups_of_fish", "beside_a_weight"),
    *("continued", "landed", "dead", "parts", "parts_of_a_sea", "fleets", "areas"),
)
_REMARK = word_pattern("including", "excluding", "remarks")
_AFTER_IN = re.compile(
    r"(?:\b(?:in|en|em|dalam)|(?i:\b(?:unit[se]?|unidad|satuan) ?:))[ _]([^()\[\],;:.]+)[\d\s,.–-]*$"
)
_LAST_WORD = re.compile(r"_([^\W\d_]+)$")
# An article, or the ending of a word such as "rounded" or "seasonal".
_DESCRIBES = re.compile(r"^(the|la|le|l|el) |\w{3}(ed|ing|ly|ary|nal|ial)\b")


@lru_cache(maxsize=10_000)
def local_unit_in(text: str) -> str:
    """Return the clause that has a unit of no fixed weight, such as maunds or litres, or ""."""
    clauses = (clause.strip() for clause in re.split(r"[()\[\];:]", text))
    return next((clause for clause in clauses if _LOCAL.search(normalize_text(clause))), "")


def _is_lower_case(text: str) -> bool:
    """Return whether text is in lower case. Several words that are not ASCII may start with a capital."""
    rest = text[1:] if " " in text and not text.isascii() else text
    return rest == rest.lower()


def may_be_a_unit(text: str) -> bool:
    """Return whether text may be a unit: one or two unknown words, and no name, status, mark or year."""
    words = normalize_text(text)
    unknown = [word for word in _NO_UNIT.sub(" ", COMMON.sub(" ", words)).split() if not word.isdigit()]
    # Two words may be a multiple and a weight.
    is_short = len(unknown) == 1 or (len(unknown) == 2 == len(words.split()) and _is_lower_case(text))
    if (
        not is_short
        or (unknown[0].isascii() and len(unknown[0]) < 2)
        or _REMARK.search(words)
        or _DESCRIBES.search(words)
    ):
        return False
    return not (
        names_animals([text])
        or names_a_gear_or_region(text)
        or is_a_country(unknown[0])
        or month_named(unknown[0])
    )


@lru_cache(maxsize=10_000)
def unknown_unit_in(text: str, is_a_title: bool = False) -> str:
    """Return a possible unknown unit in a bracket, after "in" or after an underscore, or "".

    A word with a capital is more often a name, so it counts only where the rest of the text names nothing.
    """
    text = text.lower() if text.isupper() and not is_a_title else text
    names_catch = any(
        MEASURES[measure].search(normalize_text(text)) for measure in ("catch", "discards", "amount")
    )
    brackets = [bracket[1:-1] for bracket in BRACKETS.findall(text)]
    names_only_catch = names_catch and not COMMON.sub("", normalize_text(BRACKETS.sub(" ", text))).strip()
    candidates = [
        bracket
        for bracket in brackets
        if _is_lower_case(bracket) or (names_only_catch and " " not in bracket and not bracket.isupper())
    ]
    candidates = candidates if names_catch or is_a_title else []
    after = [*_AFTER_IN.findall(text), *(_LAST_WORD.findall(text) if names_catch and not is_a_title else ())]
    return next(filter(may_be_a_unit, (*candidates, *filter(str.islower, after))), "").strip()
