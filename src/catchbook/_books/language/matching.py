"""Bring text to plain words, and look for the vocabulary's phrases in them."""

import re
import unicodedata
from functools import lru_cache

from catchbook._books.language import vocabulary

_SAME_LETTERS = str.maketrans("يىكةۀ\u200c", "ییکهه ", "ـ")
_WORD = re.compile(r"[^\W\d_]+|\d+")
_POWER_OF_TEN = re.compile(r"(?<!\d)10(?:\^|\*\*|(?=[²³⁴-⁹]))([2-9²³⁴-⁹])(?!\d)")
_GROUPED_ZEROS = re.compile(r"(?<!\d)(?:10{0,2}|000)(?:[ ,.']000)+(?!\d)")

# Databases glue a unit to its header: SOLDLB, CATCHMT. Only "lb" and "kg" end hardly any word.
_WEIGHED = "|".join(
    word for measure in ("catch", "amount") for word in vocabulary.MEASURES[measure].split() if word.isascii()
)
_GLUED_UNIT = re.compile(rf"\b(?:({_WEIGHED})(mt|mtons?|tons|tonnes)|(?!bulb)([a-z]{{2,}})(lbs?|kgs?))\b")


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
    words = " ".join(_word(word) for word in _WORD.findall(unicodedata.normalize("NFKC", text)))
    return _GLUED_UNIT.sub(lambda glued: " ".join(filter(None, glued.groups())), words)


def pattern_of(words: str) -> re.Pattern[str]:
    phrases = sorted((plain(word) for word in words.split()), key=len, reverse=True)
    return re.compile(rf"\b({'|'.join(phrases)})\b")


MEASURES = {name: pattern_of(words) for name, words in vocabulary.MEASURES.items()}
DIMENSIONS = {name: pattern_of(words) for name, words in vocabulary.DIMENSIONS.items()}
WEIGHTS = {pattern_of(words): tonnes for words, tonnes in vocabulary.TONNES_IN.items()}
MULTIPLES = {pattern_of(words): times for words, times in vocabulary.MULTIPLES.items()}
TOTAL, AVERAGE, FILLER = map(pattern_of, (vocabulary.TOTALS, vocabulary.AVERAGES, vocabulary.FILLER))
# Every word that is no name of a species, a gear or a region.
COMMON = re.compile(
    "|".join(
        p.pattern
        for p in [*MEASURES.values(), *DIMENSIONS.values(), *WEIGHTS, *MULTIPLES, FILLER, TOTAL, AVERAGE]
    )
)
YEAR_IN_TEXT = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")
BRACKETS = re.compile(r"\([^)]*\)|\[[^\]]*\]")


@lru_cache(maxsize=100_000)
def is_common(words: str) -> bool:
    return not COMMON.sub("", words).strip(" 0123456789")


def starts_with(patterns: list[re.Pattern[str]], text: str) -> bool:
    words = FILLER.sub(" ", plain(text)).strip()
    return any(pattern.match(words) or pattern.match(plain(text)) for pattern in patterns)
