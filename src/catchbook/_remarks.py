"""What a stage has to tell the user. A remark's weight, and never its wording, decides where it is shown."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any, NamedTuple

from catchbook._phrases import joined, say

# A note stays in the report's body. A warning is counted on the first screen. A doubt stops the stock,
# or for money withholds its economics, until it is answered.
NOTE, WARNING, DOUBT = WEIGHTS = ("note", "warning", "doubt")
_SHOWN_IN_FULL, _PLACES_NAMED = 3, 3


@dataclass(frozen=True)
class Remark:
    """One thing to tell the user. `place` is a file, a cell or a setting, or empty for the whole stock."""

    kind: str
    weight: str
    place: str
    text: str
    figures: dict[str, Any] = field(default_factory=dict, compare=False)

    def __str__(self) -> str:
        return self.text


class Kind(NamedTuple):
    """A kind of remark. Call it with a place and figures to make one.

    `wording` is a format string. Its fields are the remark's figures, which must be fit for JSON. A doubt's
    wording gives the reading that was made, the other one, and the cure if that is right.
    """

    name: str
    weight: str
    wording: str
    is_of_money: bool = False

    @property
    def is_translated(self) -> bool:
        """Whether it can reach a first screen. Notes stay English, as one may be made for every cell."""
        return self.weight == WARNING or (self.weight == DOUBT and self.is_of_money)

    def __call__(self, place: str = "", /, **figures: Any) -> Remark:
        if not self.is_translated:
            sentence = self.wording.format(**figures)
            text = f"{place}: {sentence}" if place else sentence
        else:
            text = joined([place, say(self.wording, **figures)], ": ")
        return Remark(self.name, self.weight, place, text, figures)


def as_dicts(remarks: Iterable[Remark]) -> list[dict[str, Any]]:
    return [asdict(remark) for remark in remarks]


def from_dicts(saved: Iterable[dict[str, Any]]) -> list[Remark]:
    return [Remark(**fields) for fields in saved]


def with_weight(remarks: Iterable[Remark], *weights: str) -> list[Remark]:
    return [remark for remark in remarks if remark.weight in weights]


def folded(remarks: Iterable[Remark]) -> list[Remark]:
    """Sort remarks with the heaviest first, and fold many of one kind into one with a count."""
    by_kind: dict[tuple[str, str], list[Remark]] = defaultdict(list)
    for remark in sorted(dict.fromkeys(remarks), key=lambda remark: -WEIGHTS.index(remark.weight)):
        by_kind[remark.kind, remark.weight].append(remark)
    result = []
    for first, *others in by_kind.values():
        if len(others) < _SHOWN_IN_FULL:
            result += [first, *others]
            continue
        places = [
            place
            for place in dict.fromkeys(other.place for other in others)
            if place not in ("", first.place)
        ]
        more = say("There are {count} more like it.", count=len(others))
        if named := joined(places[:_PLACES_NAMED], "; "):
            more = say("There are {count} more like it, as at {places}.", count=len(others), places=named)
        result.append(replace(first, text=joined([first.text, more])))
    return result


def sentences(remarks: Iterable[Remark], *weights: str) -> list[str]:
    """Return the text of the folded remarks: of these weights only, if any are named."""
    return [remark.text for remark in folded(with_weight(remarks, *weights or WEIGHTS))]


def runs_of(numbers: Iterable[int]) -> list[list[int]]:
    """Split numbers into sorted runs of consecutive ones."""
    runs: list[list[int]] = []
    for number in sorted(set(numbers)):
        if runs and number == runs[-1][-1] + 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    return runs


def first_few(things: Sequence[object], most: int, between: str = ", ") -> str:
    """List the first things and count the rest, as in "cod, hake and 3 more"."""
    few = joined(map(str, things[:most]), between)
    return say("{few} and {count} more", few=few, count=len(things) - most) if len(things) > most else few


def year_ranges(years: Iterable[int]) -> str:
    """Years in words, with runs shortened: "1990, 1995 to 1998"."""
    runs = runs_of(years)
    return joined(
        (say("{first} to {last}", first=run[0], last=run[-1]) if run[1:] else str(run[0]) for run in runs),
        ", ",
    )
