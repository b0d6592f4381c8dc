"""Bring text to plain words, and look for the vocabulary's phrases in them."""

import re
import unicodedata
from functools import cache, lru_cache

from catchbook._books.language.vocabulary import WORDS, section

_SAME_LETTERS = str.maketrans("يىكةۀ\u200c", "ییکهه ", "ـ")
_WORD = re.compile(r"[^\W\d_]+|\d+")
_POWER_OF_TEN = re.compile(r"(?<!\d)10(?:\^|\*\*|(?=[²³⁴-⁹]))([2-9²³⁴-⁹])(?!\d)")
_GROUPED_ZEROS = re.compile(r"(?<!\d)(?:10{0,2}|000)(?:[ ,.']000)+(?!\d)")

# Databases glue a unit to its header: SOLDLB, CATCHMT. Only "lb" and "kg" end hardly any word.
_WEIGHED = "|".join(filter(str.isascii, WORDS["measures.catch"] + WORDS["measures.amount"]))
_GLUED_UNIT = re.compile(rf"\b(?:({_WEIGHED})(mt|mtons?|tons|tonnes)|(?!bulb)([a-z]{{2,}})(lbs?|kgs?))\b")

# Chinese and Japanese put no spaces between words.
_UNSPACED = re.compile(
    "|".join(sorted((w for word in WORDS.values() for w in word if w >= "\u3040"), key=len, reverse=True))
)


@lru_cache(maxsize=100_000)
def _word(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold().translate(_SAME_LETTERS))
    word = "".join(letter for letter in letters if not unicodedata.combining(letter)).translate(_SAME_LETTERS)
    return re.sub("^ب?ال(?=..)", "", word)


@lru_cache(maxsize=100_000)
def plain(text: str) -> str:
    """Lower-case words without accents or the Arabic article, for comparing. 10³ and 1,000 become 1000."""
    text = _POWER_OF_TEN.sub(lambda power: f" {10 ** unicodedata.digit(power[1])} ", text)
    text = _GROUPED_ZEROS.sub(lambda zeros: re.sub(r"\D", "", zeros[0]), text.replace("\u200c", " "))
    text = re.sub("[\u064b-\u0652]", "", re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text))
    text = text if text.isascii() else _UNSPACED.sub(r" \g<0> ", unicodedata.normalize("NFKC", text))
    words = " ".join(map(_word, _WORD.findall(text)))
    return _GLUED_UNIT.sub(lambda glued: " ".join(filter(None, glued.groups())), words)


@cache
def any_of(*lists: str) -> re.Pattern[str]:
    """Finds, in plain words, a phrase of one of these lists."""
    phrases = {plain(phrase) for name in lists for phrase in WORDS[name]}
    return re.compile(rf"\b({'|'.join(sorted(phrases, key=lambda own: (-len(own), own)))})\b")


def has(text: str, *lists: str) -> bool:
    return bool(any_of(*lists).search(plain(text)))


def lists_in(*sections: str) -> list[str]:
    return [f"{name}.{key}" for name in sections for key in section(name)]


MEASURES = {name: any_of(f"measures.{name}") for name in section("measures")}
DIMENSIONS = {name: any_of(f"labels.{name}") for name in section("labels")}
TOTAL, AVERAGE, FILLER = map(any_of, ("totals", "averages", "filler"))
# Every word that is no name of a species, a gear or a region.
COMMON = any_of(*lists_in("measures", "labels", "weights", "multiples"), "filler", "totals", "averages")
YEAR_IN_TEXT = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")
BRACKETS = re.compile(r"[(（][^)）]*[)）]|\[[^\]]*\]")


@lru_cache(maxsize=100_000)
def is_common(words: str) -> bool:
    return not COMMON.sub("", words).strip(" 0123456789")


def starts_with(patterns: list[re.Pattern[str]], text: str) -> bool:
    words = FILLER.sub(" ", plain(text)).strip()
    return any(pattern.match(words) or pattern.match(plain(text)) for pattern in patterns)
