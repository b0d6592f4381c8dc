"""Read the fate of a catch from a header or a label: landed, discarded dead, or released alive."""

import re
from collections.abc import Collection
from functools import lru_cache

from catchbook._books.language.matching import MEASURES, normalize_text, word_pattern
from catchbook._books.language.units import PER, ratios_only, unit_of
from catchbook._books.language.vocabulary import WORDS

_DEAD, _ALIVE = word_pattern("dead"), word_pattern("alive")
_LANDED, _REMOVALS = word_pattern("landed"), word_pattern("removals")
_WITH = word_pattern("and", "including")
_WITHOUT, _RELEASED = word_pattern("excluding"), word_pattern("released")
_WEIGHED_AS = word_pattern("live_weight", "landed_weight")
_RATE = word_pattern("rates", "ratios")
_SURVIVAL = word_pattern("survival")
_OTHER_MEASURES = [
    pattern for name, pattern in MEASURES.items() if name not in ("discards", "catch", "amount", "other")
]
_JOINED = re.compile(r"\s*[+&]\s*")


def spell_out_fate_codes(labels: Collection[str]) -> dict[str, str]:
    """Map each label to itself, but ICES's codes L and D to words, if a column has both and little else."""
    lists = {"landed_codes": "Landings", "discarded_codes": "Discards", "repeated_codes": "Released alive"}
    words = {code: word for name, word in lists.items() for code in WORDS[name]}
    spelled = {label: words[label.lower()] for label in labels if label.lower() in words}
    are_fates = {"Landings", "Discards"} <= set(spelled.values()) and len(labels) <= len(spelled) + 1
    return {label: spelled.get(label, label) if are_fates else label for label in labels}


@lru_cache(maxsize=100_000)
def fate_in(text: str) -> str:
    """Return the fate that text names: landings, removals, discards, alive, rate (of discards), or "".

    Discards count as dead unless they are said to be alive or released.
    """
    words = normalize_text(_JOINED.sub(" and ", text))
    discard_word = MEASURES["discards"].search(words)
    if not discard_word and not _RELEASED.search(words):
        return "removals" if _REMOVALS.search(words) else "landings" if _LANDED.search(words) else ""
    before = words[: discard_word.start()] if discard_word else ""
    if _WITHOUT.search(before):
        return "landings"
    if _WITH.search(before) and (MEASURES["catch"].search(before) or before.startswith("total")):
        return "removals"
    if not _DEAD.search(words) and (not discard_word or _ALIVE.search(_WEIGHED_AS.sub(" ", words))):
        return "alive"
    if (_SURVIVAL.search(words) and not (_DEAD.search(words) and unit_of(text).tonnes)) or any(
        measure.search(words) for measure in _OTHER_MEASURES
    ):
        return ""
    if "%" in text or _RATE.search(words):
        return "rate"
    return "" if PER.search(ratios_only(text)) else "discards"
