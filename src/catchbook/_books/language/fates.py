"""What a header or a label says became of a catch: landed, discarded dead, or released alive."""

import re
from functools import lru_cache

from catchbook._books.language import vocabulary
from catchbook._books.language.matching import MEASURES, pattern_of, plain
from catchbook._books.language.units import PER, ratios_only, unit_of

DEAD, _ALIVE = pattern_of(vocabulary.DEAD), pattern_of(vocabulary.ALIVE)
_LANDED, _REMOVALS = pattern_of(vocabulary.LANDED), pattern_of(vocabulary.REMOVALS)
_WITH = pattern_of(f"{vocabulary.AND} {vocabulary.INCLUDING}")
_WITHOUT, _RELEASED = pattern_of(vocabulary.EXCLUDING), pattern_of(vocabulary.RELEASED)
_WEIGHED_AS = pattern_of(f"{vocabulary.LIVE_WEIGHT} {vocabulary.LANDED_WEIGHT}")
_RATE = pattern_of(f"{vocabulary.RATES} {vocabulary.RATIOS}")
SURVIVAL = pattern_of(vocabulary.SURVIVAL)
_OTHER_MEASURES = [
    own for name, own in MEASURES.items() if name not in ("discards", "catch", "amount", "other")
]
_JOINED = re.compile(r"\s*[+&]\s*")


@lru_cache(maxsize=100_000)
def fate_in(text: str) -> str:
    """One of landings, removals, discards (dead, or not said to live), alive and rate; or none."""
    words = plain(_JOINED.sub(" and ", text))
    found = MEASURES["discards"].search(words)
    if not found and not _RELEASED.search(words):
        return "removals" if _REMOVALS.search(words) else "landings" if _LANDED.search(words) else ""
    before = words[: found.start()] if found else ""
    if _WITHOUT.search(before):
        return "landings"
    if _WITH.search(before) and (MEASURES["catch"].search(before) or before.startswith("total")):
        return "removals"
    if not DEAD.search(words) and (not found or _ALIVE.search(_WEIGHED_AS.sub(" ", words))):
        return "alive"
    if (SURVIVAL.search(words) and not (DEAD.search(words) and unit_of(text).tonnes)) or any(
        own.search(words) for own in _OTHER_MEASURES
    ):
        return ""
    if "%" in text or _RATE.search(words):
        return "rate"
    return "" if PER.search(ratios_only(text)) else "discards"
