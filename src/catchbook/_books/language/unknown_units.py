"""Words that stand where a catch's unit does, and are no weight that is known."""

import re
from functools import lru_cache

from catchbook._books.language.dates import month_named
from catchbook._books.language.matching import BRACKETS, COMMON, MEASURES, any_of, plain
from catchbook._books.language.meanings import is_a_country, names_a_gear_or_region, names_animals

_LOCAL = any_of("local_units")
_NO_UNIT = any_of(
    *(
        "no_units",
        "states_of_a_figure",
        "versions",
        "groups_of_stocks",
        "groups_of_fish",
        "beside_a_weight",
        "continued",
    ),
    *("landed", "dead", "parts", "parts_of_a_sea", "fleets", "areas"),
)
_REMARK = any_of("including", "excluding", "remarks")
_AFTER_IN = re.compile(
    r"(?:\b(?:in|en|em|dalam)|(?i:\b(?:unit[se]?|unidad|satuan) ?:))[ _]([^()\[\],;:.]+)[\d\s,.–-]*$"
)
_LAST_WORD = re.compile(r"_([^\W\d_]+)$")
# An article, or the ending of a word such as "rounded" or "seasonal".
_DESCRIBES = re.compile(r"^(the|la|le|l|el) |\w{3}(ed|ing|ly|ary|nal|ial)\b")


@lru_cache(maxsize=10_000)
def local_unit_in(text: str) -> str:
    """Such as maunds or litres, with any multiple that shares its bracket."""
    clauses = (own.strip() for own in re.split(r"[()\[\];:]", text))
    return next((own for own in clauses if _LOCAL.search(plain(own))), "")


def _is_in_small_letters(text: str) -> bool:
    """The first of two words may have a capital, unless they could be a Latin name."""
    rest = text[1:] if " " in text and not text.isascii() else text
    return rest == rest.lower()


def may_be_a_unit(text: str) -> bool:
    """A state of the figures, a name that is known, a footnote mark or a year is not."""
    words = plain(text)
    own = [word for word in _NO_UNIT.sub(" ", COMMON.sub(" ", words)).split() if not word.isdigit()]
    # Two words may be a multiple and a weight.
    is_short = len(own) == 1 or (len(own) == 2 == len(words.split()) and _is_in_small_letters(text))
    if (
        not is_short
        or (own[0].isascii() and len(own[0]) < 2)
        or _REMARK.search(words)
        or _DESCRIBES.search(words)
    ):
        return False
    return not (
        names_animals([text]) or names_a_gear_or_region(text) or is_a_country(own[0]) or month_named(own[0])
    )


@lru_cache(maxsize=10_000)
def unknown_unit_in(text: str, is_a_title: bool = False) -> str:
    """In a bracket, after "in", or after an underscore. A word with a capital is more often a name."""
    text = text.lower() if text.isupper() and not is_a_title else text
    names_catch = any(MEASURES[own].search(plain(text)) for own in ("catch", "discards", "amount"))
    brackets = [own[1:-1] for own in BRACKETS.findall(text)]
    is_bare = names_catch and not COMMON.sub("", plain(BRACKETS.sub(" ", text))).strip()
    found = [
        own
        for own in brackets
        if _is_in_small_letters(own) or (is_bare and " " not in own and not own.isupper())
    ]
    found = found if names_catch or is_a_title else []
    after = [*_AFTER_IN.findall(text), *(_LAST_WORD.findall(text) if names_catch and not is_a_title else ())]
    return next(filter(may_be_a_unit, (*found, *filter(str.islower, after))), "").strip()
