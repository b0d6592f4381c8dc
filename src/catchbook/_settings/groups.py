"""The kind of animal, from a user's word for it or from a stock's name."""

import re
import unicodedata
from functools import cache

from catchbook._settings.animals import MISLEADING, NAMES

GROUPS = tuple(NAMES)

Phrase = tuple[str, ...]


def _words(text: str) -> Phrase:
    letters = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return tuple(re.findall(r"[^\W\d_]+", "".join(letters).casefold()))


def _forms(entry: str) -> list[Phrase]:
    *first, last = _words(entry)
    if last.endswith(("s", "sh", "ch", "x")):
        plural = f"{last}es"
    else:
        plural = re.sub(r"(?<=[^aeiou])y$", "ie", last) + "s"
    return [(*first, last), (*first, plural)]


@cache
def _phrases() -> dict[Phrase, str | None]:
    phrases: dict[Phrase, str | None] = {form: None for entry in MISLEADING.split() for form in _forms(entry)}
    for group, entries in NAMES.items():
        for entry in (group, group.removesuffix("s"), *entries.split()):
            phrases |= dict.fromkeys(_forms(entry), group)
    return phrases


def group_in_name(name: str) -> tuple[str, str] | None:
    """The group and the words that decided it, in lower case. None for no known animal, or two groups."""
    words, phrases = _words(name), _phrases()
    taken: set[int] = set()
    found: dict[str, str] = {}
    for length in range(max(map(len, phrases)), 0, -1):
        for start in range(len(words) - length + 1):
            phrase, places = words[start : start + length], range(start, start + length)
            if phrase in phrases and taken.isdisjoint(places):
                taken.update(places)
                if group := phrases[phrase]:
                    found.setdefault(group, " ".join(phrase))
    return next(iter(found.items())) if len(found) == 1 else None


def group_of(words: str) -> str | None:
    """Return the group for its name, or an animal's: plain or Latin, as in cod, Atlantic cod and Gadus."""
    found = group_in_name(words)
    return found[0] if found else None
