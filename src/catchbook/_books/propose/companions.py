"""Pair each index with its companions: its CV, standard error, confidence limits, and time of year.

A companion goes with the index that its header names, and else with the one before it.
"""

import re

from catchbook._books.data_model import COMPANIONS
from catchbook._books.language.matching import BRACKETS, has_word, normalize_text, word_pattern
from catchbook._books.language.meanings import is_in_per_cent, measures_in
from catchbook._books.language.units import PER
from catchbook._books.language.vocabulary import section
from catchbook._books.propose.items import Item

_TAILS = {"lower": re.compile(r"(?<![\d.])2[.,]5\b"), "upper": re.compile(r"(?<![\d.])97[.,]5\b")}
_LEVEL = re.compile(r"\b(2 5|97 5|5|80|90|95|99)\b")
_OF_OTHER_FIGURES = {"catch", "effort", "price", "value", "cost", "total_cost"}
_ROLES = {role: word_pattern(f"companions.{role}") for role in section("companions")}


def companion_role(item: Item) -> str:
    """Return the kind of companion that an item's header names, such as "cv" or "upper", or "" if none."""
    if item.is_given or (item.stands_alone and len(item.text) == 2):
        return item.measure if item.measure in COMPANIONS else ""
    role = item.measure if item.measure in COMPANIONS else ""
    role = role or next(
        (role for role, pattern in _ROLES.items() if pattern.search(normalize_text(item.text))), ""
    )
    role = role or next((role for role, tail in _TAILS.items() if tail.search(item.text)), "")
    # In "CPUE (t a month)" and "catch per year", the time is part of the unit.
    outside_the_unit = PER.split(BRACKETS.sub(" ", item.text))[0]
    if role == "timing" and item.measure != "timing" and not has_word(outside_the_unit, "companions.timing"):
        return ""
    return "" if role and measures_in(item.text) & _OF_OTHER_FIGURES and ":" not in item.text else role


def _distinct_words(item: Item, role: str = "") -> frozenset[str]:
    """Return the words of a header, without those that any index or companion could have."""
    if exact := re.fullmatch(r"(?:index|cv|timing):(.+)", item.text):
        return frozenset({exact[1]})
    words = normalize_text(BRACKETS.sub(" ", item.text))
    of_any_index = word_pattern("measures.cpue", "measures.index", "beside_a_companion")
    for pattern in (_ROLES[role], _LEVEL, of_any_index) if role else [of_any_index]:
        words = pattern.sub(" ", words)
    return frozenset(words.split())


def _is_headed_alike(companion: Item, index: Item, role: str) -> bool:
    """Whether the headers are the same but for the role and the unit, as "Biomass CV" and "Biomass (t)"."""
    rest = _ROLES[role].sub(" ", normalize_text(BRACKETS.sub(" ", companion.text))).split()
    return bool(rest) and rest == normalize_text(BRACKETS.sub(" ", index.text)).split()


def pair_companions(items: list[Item], default: str) -> None:
    """Give each companion its measure and its `index`. `default` is the measure of a bare name."""
    roles = {item: role for item in items if (role := companion_role(item))}
    # "Annual index" and "Upper Bay index" are indices, unless there is another for them to describe.
    others = [item for item in items if roles and item not in roles]
    indices = {
        item: _distinct_words(item) for item in others if (item.measure or default) in ("index", "cpue")
    }
    words = {item: _distinct_words(item, role) for item, role in roles.items()}
    are_all_spreads = not others and {*roles.values()} <= {"se", "lower", "upper"} and not any(words.values())
    for item, role in roles.items():
        candidates = (
            [index for index in indices if _is_headed_alike(item, index, role)]
            or [index for index in indices if indices[index] == words[item]]
            or [index for index in indices if words[item] <= indices[index] or item.is_given]
        )
        alike = [other for other in roles if (roles[other], words[other]) == (role, words[item])]
        # If their numbers match, they go with the indices in order. Else each takes the index before it.
        if len(alike) == len(candidates):
            item.index = candidates[alike.index(item)]
        elif candidates:
            before = [index for index in candidates if index.places < item.places]
            item.index = before[-1] if before else candidates[0]
        if item.index or are_all_spreads:
            # A standard error in per cent is a CV.
            item.measure = "cv" if role == "se" and is_in_per_cent(item.text) and not item.is_given else role
            item.name, item.reason = "", item.reason if item.is_given else "it stands with an index"
