"""Parse the unit of an effort or of an index, so that two can be compared, and whether it is in logs."""

import re
from functools import lru_cache
from typing import Any, NamedTuple

from catchbook._books.language.matching import BRACKETS, COMMON, any_of, has, plain
from catchbook._books.language.money_terms import divisor_multiple, effort_unit_in
from catchbook._books.language.units import PER, ratios_only, unit_of

_MINUTE, _HOUR = any_of("minutes"), re.compile(r"\bh\b")
_POWER = any_of("powers_of_a_boat")
_COUNTED = any_of("counted_fish", "fish_counted")
_NO_UNIT = any_of("states_of_a_figure", "no_units", "logarithms", "beside_a_logarithm")

_LOG = re.compile(any_of("logarithms").pattern + r"(?: (?:base )?(10|2|e)\b)?")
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


def own_words(text: str) -> str:
    """Return the words of a text that are not common words, footnote marks or years, without a final s."""
    words = _NO_UNIT.sub(" ", COMMON.sub(" ", plain(text))).split()
    return " ".join(word.removesuffix("s") for word in words if len(word) > 1 and not word.isdigit())


def _effort(text: str, unknown: str) -> tuple[str, float]:
    """Return a kind of effort and how many of it the unit is. If it is not known, the words of `unknown`."""
    words = plain(text)
    if _MINUTE.search(words):
        return "hour", 1 / 60
    kind = effort_unit_in(_HOUR.sub("hour", words))
    return " ".join([*_POWER.findall(words), kind]) if kind else own_words(unknown), 1.0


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
    is_counted = _COUNTED.search(plain(above.rpartition("(")[2])) and "(" in above
    divisor = size * divisor_multiple(rest[-1]) if rest else 1
    numerator = "weight" if unit.tonnes else "number" if is_counted else ""
    return Rate(numerator, kind, unit.to_tonnes / divisor, kind if size == 1 else "minute")


def logarithm_in(text: str) -> dict[str, Any]:
    """Return a label's `log` and `log_plus` settings, if the text is of a logarithm. `log` is natural."""
    words = plain(_GLUED_LOG.sub(r"\1 ", text))
    if text.startswith("index:") or has(words, "not_in_logs") or not (match := _LOG.search(words)):
        return {}
    base, added = match[2] or "".join(re.findall(r"\bbase (10|2)\b", words)[:1]), _ADDED.search(text)
    return {"log": int(base) if base.isdigit() else "e"} | ({"log_plus": float(added[1])} if added else {})


def without_log(text: str) -> str:
    """Return a header without its words for a logarithm: "CPUE" for "ln(CPUE + 1)"."""
    words = re.split(r"([\s_()]+)", _ADDED.sub(")", _GLUED_LOG.sub(r"\1 ", text)))
    beside = any_of("beside_a_logarithm")
    kept = "".join(word for word in words if not (_LOG.match(plain(word)) or beside.fullmatch(plain(word))))
    return re.sub(r"^\((.*?)\)|\(\W*\)", r"\1", kept.strip(" _")).strip(" _")
