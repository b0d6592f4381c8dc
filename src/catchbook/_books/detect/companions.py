"""Columns that belong to an index: its CV, standard error, confidence limits, and time of year."""

import re
from dataclasses import replace

from catchbook._books.description import COMPANIONS
from catchbook._books.detect.headings import Label
from catchbook._books.language import vocabulary
from catchbook._books.language.matching import BRACKETS, MEASURES, pattern_of, plain
from catchbook._books.language.meanings import measures_in
from catchbook._books.language.units import PER

_ROLES = {role: pattern_of(words) for role, words in vocabulary.COMPANIONS.items()}
_BESIDE = pattern_of(vocabulary.BESIDE_A_COMPANION)
_TAILS = {"lower": re.compile(r"(?<![\d.])2[.,]5\b"), "upper": re.compile(r"(?<![\d.])97[.,]5\b")}
_LEVEL = re.compile(r"\b(2 5|97 5|5|80|90|95|99)\b")
_OF_OTHER_FIGURES = {"catch", "effort", "price", "value", "cost", "total_cost"}


def role_of(label: Label) -> str:
    if label.measure in COMPANIONS:
        role = label.measure
    else:
        words = plain(label.text)
        role = next((role for role, pattern in _ROLES.items() if pattern.search(words)), "")
        role = role or next((role for role, tail in _TAILS.items() if tail.search(label.text)), "")
        # In "CPUE (t a month)" and "catch per year", the time is part of the unit.
        if role == "timing" and not _ROLES[role].search(plain(PER.split(BRACKETS.sub(" ", label.text))[0])):
            role = ""
    return "" if measures_in(label.text) & _OF_OTHER_FIGURES and ":" not in label.text else role


def _own_words(label: Label, role: str = "") -> frozenset[str]:
    """What is left of a header without the words that any index or companion could have."""
    if exact := re.fullmatch(r"(?:index|cv|timing):(.+)", label.text):
        return frozenset({exact[1]})
    words = plain(BRACKETS.sub(" ", label.text))
    patterns = [_ROLES[role], _LEVEL] if role else []
    for pattern in (*patterns, MEASURES["cpue"], MEASURES["index"], _BESIDE):
        words = pattern.sub(" ", words)
    return frozenset(words.split())


def _owner(position: int, alike: list[int], candidates: list[int]) -> int:
    """Columns of one role go with their indices in order, or else each with the index before it."""
    if len(alike) == len(candidates):
        return candidates[alike.index(position)]
    return max((own for own in candidates if own < position), default=candidates[0])


def find_companions(labels: dict[int, Label], default: str) -> dict[int, tuple[str, int]]:
    """Each companion's role, and the position of its index. `default` is the measure of a bare name."""
    roles = {position: role for position, label in labels.items() if (role := role_of(label))}
    indices = [at for at, label in labels.items() if (label.measure or default) in ("index", "cpue")]
    # "Annual index" and "Upper Bay index" are indices, unless there is another for them to describe.
    indices = [at for at in indices if at not in roles]
    named = {at: _own_words(labels[at]) for at in indices}
    words = {position: _own_words(labels[position], role) for position, role in roles.items()}
    found = {}
    for position, role in roles.items():
        own = words[position]
        headers = [at for at in indices if _headed_alike(labels[position], labels[at], role)]
        candidates = (
            headers
            or [at for at in indices if named[at] == own]
            or [at for at in indices if own <= named[at]]
        )
        if candidates:
            alike = [at for at in roles if (roles[at], words[at]) == (role, own)]
            found[position] = role, _owner(position, alike, candidates)
    return found


def _headed_alike(companion: Label, index: Label, role: str) -> bool:
    """As "Biomass CV" is with "Biomass (t)", where another index is headed "CPUE"."""
    rest = _ROLES[role].sub(" ", plain(BRACKETS.sub(" ", companion.text))).split()
    return bool(rest) and rest == plain(BRACKETS.sub(" ", index.text)).split()


def as_lone_companions(labels: dict[int, Label]) -> dict[int, Label]:
    """A table of nothing but standard errors or limits describes an index in another."""
    roles = {position: role_of(label) for position, label in labels.items()}
    if all(
        role in ("se", "lower", "upper") and not _own_words(labels[at], role) for at, role in roles.items()
    ):
        return {
            at: replace(labels[at], measure=role, name="", stands_alone=False) for at, role in roles.items()
        }
    return labels
