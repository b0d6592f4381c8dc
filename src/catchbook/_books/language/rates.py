"""Parse the unit of an effort or of an index, so that two can be compared, and whether it is in logs."""

import re
from functools import lru_cache
from typing import Any, NamedTuple

from catchbook._books.language.matching import BRACKETS, COMMON, has_word, normalize_text, word_pattern
from catchbook._books.language.money_terms import divisor_multiple, effort_unit_in
from catchbook._books.language.units import PER, ratios_only, unit_of

_MINUTE, _HOUR = word_pattern("minutes"), re.compile(r"\bh\b")
_POWER = word_pattern("powers_of_a_boat")
_COUNTED = word_pattern("counted_fish", "fish_counted")
_NO_UNIT = word_pattern("states_of_a_figure", "no_units", "logarithms", "beside_a_logarithm")

_LOG = re.compile(word_pattern("logarithms").pattern + r"(?: (?:base )?(10|2|e)\b)?")
_GLUED_LOG = re.compile(r"(?i)\b(log10|log2|log|ln)(?=cpue|lpue|index|biomass)")
_ADDED = re.compile(r"\+ ?(\d+(?:\.\d+)?) ?\)")


class Rate(NamedTuple):
    """A unit as a fraction: `size` times the numerator `above`, over the denominator `below`.

    `above` is "weight" (in tonnes), "number" or "". `below` is a unit of effort, or "". An effort has only
    `below`.
    """

    above: str
    below: str
    size: float
    # The word for `below` as the book counts it: a minute, where `below` is the hour.
    name: str = ""


def distinctive_words(text: str) -> str:
    """Return the words of a text that are not common words, footnote marks or years, without a final s."""
    words = _NO_UNIT.sub(" ", COMMON.sub(" ", normalize_text(text))).split()
    return " ".join(word.removesuffix("s") for word in words if len(word) > 1 and not word.isdigit())


def _effort(text: str, unknown: str) -> tuple[str, float]:
    """Return a kind of effort and how many of it the unit is. If it is not known, the words of `unknown`."""
    words = normalize_text(text)
    if _MINUTE.search(words):
        return "hour", 1 / 60
    kind = effort_unit_in(_HOUR.sub("hour", words))
    return " ".join([*_POWER.findall(words), kind]) if kind else distinctive_words(unknown), 1.0


@lru_cache(maxsize=10_000)
def effort_unit(text: str) -> Rate:
    """Return the unit in the header of an effort."""
    kind, size = _effort(text, " ".join(BRACKETS.findall(text)))
    return Rate("", kind, size * unit_of(text).times, kind if size == 1 else "minute")


@lru_cache(maxsize=10_000)
def index_unit(text: str) -> Rate:
    """Return the unit in the header of an index, such as kg per 1000 hooks."""
    above, *rest = PER.split(ratios_only(text))
    below, unit = " ".join(rest), unit_of(text)
    kind, size = _effort(below, re.split(r"[()]", below)[0])
    is_counted = _COUNTED.search(normalize_text(above.rpartition("(")[2])) and "(" in above
    divisor = size * divisor_multiple(rest[-1]) if rest else 1
    numerator = "weight" if unit.tonnes else "number" if is_counted else ""
    return Rate(numerator, kind, unit.to_tonnes / divisor, kind if size == 1 else "minute")


def logarithm_in(text: str) -> dict[str, Any]:
    """Return a label's `log` and `log_plus` settings, if the text is of a logarithm. `log` is natural."""
    words = normalize_text(_GLUED_LOG.sub(r"\1 ", text))
    if text.startswith("index:") or has_word(words, "not_in_logs") or not (match := _LOG.search(words)):
        return {}
    base, added = match[2] or "".join(re.findall(r"\bbase (10|2)\b", words)[:1]), _ADDED.search(text)
    return {"log": int(base) if base.isdigit() else "e"} | ({"log_plus": float(added[1])} if added else {})


def without_log(text: str) -> str:
    """Return a header without its words for a logarithm: "CPUE" for "ln(CPUE + 1)"."""
    words = re.split(r"([\s_()]+)", _ADDED.sub(")", _GLUED_LOG.sub(r"\1 ", text)))
    beside = word_pattern("beside_a_logarithm")
    kept = "".join(
        word
        for word in words
        if not (_LOG.match(normalize_text(word)) or beside.fullmatch(normalize_text(word)))
    )
    return re.sub(r"^\((.*?)\)|\(\W*\)", r"\1", kept.strip(" _")).strip(" _")
