"""Normalize text, and search it for the words and phrases of the vocabulary."""

import re
import unicodedata
from functools import cache, lru_cache

from catchbook._books.language.vocabulary import WORDS, section

# Arabic and Persian write some letters differently, and books mix the two.
_SAME_LETTERS = str.maketrans("يىكةۀ\u200c", "ییکهه ", "ـ")
_WORD = re.compile(r"[^\W\d_]+|\d+")
_POWER_OF_TEN = re.compile(r"(?<!\d)10(?:\^|\*\*|(?=[²³⁴-⁹]))([2-9²³⁴-⁹])(?!\d)")
_GROUPED_ZEROS = re.compile(r"(?<!\d)(?:10{0,2}|000)(?:[ ,.']000)+(?!\d)")

# Databases glue a unit to its header: SOLDLB, CATCHMT. Few words end in "lb", "kg" or "unit", so those
# are split off any word; other units only off a word for catch.
_WEIGHED = "|".join(filter(str.isascii, WORDS["measures.catch"] + WORDS["measures.amount"]))
_GLUED_UNIT = re.compile(
    rf"\b(?:({_WEIGHED})(mt|mtons?|tons|tonnes)|(?!bulb|subunit)([a-z]{{2,}})(lbs?|kgs?|units?))\b"
)

# Chinese and Japanese put no spaces between words.
_UNSPACED = re.compile(
    "|".join(
        sorted(
            (word for words in WORDS.values() for word in words if word >= "\u3040"), key=len, reverse=True
        )
    )
)


@lru_cache(maxsize=100_000)
def _normalize_word(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold().translate(_SAME_LETTERS))
    word = "".join(letter for letter in letters if not unicodedata.combining(letter)).translate(_SAME_LETTERS)
    return re.sub("^ب?ال(?=..)", "", word)


@lru_cache(maxsize=100_000)
def normalize_text(text: str) -> str:
    """Return lower-case words without accents, punctuation or the Arabic article, for comparing.

    10³ and 1,000 both become 1000. "CatchKg" becomes "catch kg".
    """
    text = _POWER_OF_TEN.sub(lambda power: f" {10 ** unicodedata.digit(power[1])} ", text)
    text = _GROUPED_ZEROS.sub(lambda zeros: re.sub(r"\D", "", zeros[0]), text.replace("\u200c", " "))
    text = re.sub("[\u064b-\u0652]", "", re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text))
    text = text if text.isascii() else _UNSPACED.sub(r" \g<0> ", unicodedata.normalize("NFKC", text))
    words = " ".join(map(_normalize_word, _WORD.findall(text)))
    return _GLUED_UNIT.sub(lambda glued: " ".join(filter(None, glued.groups())), words)


@cache
def word_pattern(*lists: str) -> re.Pattern[str]:
    """Return a pattern that finds, in normalized text, any phrase of these lists in `words/`."""
    phrases = {normalize_text(phrase) for name in lists for phrase in WORDS[name]}
    return re.compile(rf"\b({'|'.join(sorted(phrases, key=lambda phrase: (-len(phrase), phrase)))})\b")


def has_word(text: str, *lists: str) -> bool:
    """Return whether the text holds a word or phrase of any of these lists in `words/`."""
    return bool(word_pattern(*lists).search(normalize_text(text)))


def lists_in(*sections: str) -> list[str]:
    """Return the full names of all the lists in these sections, such as "measures.catch"."""
    return [f"{name}.{key}" for name in sections for key in section(name)]


MEASURES = {name: word_pattern(f"measures.{name}") for name in section("measures")}
DIMENSIONS = {name: word_pattern(f"labels.{name}") for name in section("labels")}
TOTAL, AVERAGE, FILLER = map(word_pattern, ("totals", "averages", "filler"))
# Every word that is no name of a species, a gear or a region.
COMMON = word_pattern(*lists_in("measures", "labels", "weights", "multiples"), "filler", "totals", "averages")
YEAR_IN_TEXT = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")
BRACKETS = re.compile(r"[(（][^)）]*[)）]|\[[^\]]*\]")


@lru_cache(maxsize=100_000)
def has_only_common_words(words: str) -> bool:
    """Return whether normalized text has only numbers and words of `COMMON`, and so names nothing."""
    return not COMMON.sub("", words).strip(" 0123456789")


def starts_with(patterns: list[re.Pattern[str]], text: str) -> bool:
    """Return whether one of the patterns matches the start of the text, with or without filler words."""
    words = FILLER.sub(" ", normalize_text(text)).strip()
    return any(pattern.match(words) or pattern.match(normalize_text(text)) for pattern in patterns)
