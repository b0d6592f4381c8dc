"""How the setting `settled` answers doubts, and what is said of those that it does not.

An entry is a kind and a place, as in "one huge catch: 2017". A doubt's place is its figure `at`, else its
figure `year`, else its place in the books.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple, Self

from catchbook._phrases import joined, say
from catchbook._remarks import DOUBT, NOTE, Remark, first_few, runs_of, with_weight

_YEARS = re.compile(r"(?:(.*?) )??(\d{4})(?:(?: to |-)(\d{4}))?")
_PLACES_NAMED = 6


def _plain(text: object) -> str:
    """In lower case, and without the marks that YAML, a list in a table or a shell would take as theirs."""
    return " ".join(re.sub(r"[^\w.-]|_", " ", str(text).casefold()).split())


class Entry(NamedTuple):
    """`years` are those with which the place ends, and `name` is the rest of it."""

    kind: str
    name: str = ""
    years: range = range(0)

    @classmethod
    def typed(cls, text: str) -> Self:
        kind, _, place = text.partition(":")
        if found := _YEARS.fullmatch(place := _plain(place)):
            return cls(_plain(kind), found[1] or "", range(int(found[2]), int(found[3] or found[2]) + 1))
        return cls(_plain(kind), place)

    @classmethod
    def of(cls, doubt: Remark) -> Self:
        # The folders of a file's path would differ between Python and a run.
        place = doubt.figures.get("at") or doubt.figures.get("year") or doubt.place.rpartition("/")[2]
        return cls.typed(f"{doubt.kind}: {place}")

    @property
    def place(self) -> str:
        ends = dict.fromkeys(map(str, (*self.years[:1], *self.years[-1:])))
        return f"{self.name} {' to '.join(ends)}".strip()

    def __str__(self) -> str:
        return f"{self.kind}: {self.place}" if self.place else self.kind

    def answers(self, doubt: "Entry", of_its_kind: Sequence["Entry"]) -> bool:
        """A kind alone, or with only a year, serves while it can mean just one doubt."""
        if self.kind != doubt.kind:
            return False
        if not self.place:
            return len(of_its_kind) == 1
        if bool(self.years) != bool(doubt.years) or not all(year in self.years for year in doubt.years):
            return False
        is_alone = sum(other.years == doubt.years for other in of_its_kind) == 1
        return self.name == doubt.name or (not self.name and is_alone)


def as_note(doubt: Remark) -> Remark:
    """What a report says of a doubt that was settled."""
    return replace(doubt, weight=NOTE, text=f"`settled` says that this is right as it is read. {doubt.text}")


def with_settled(remarks: Iterable[Remark], settled: Iterable[str] | None) -> list[Remark]:
    """Each doubt that an entry answers becomes a note."""
    remarks, entries = list(remarks), [Entry.typed(text) for text in settled or ()]
    by_kind: dict[str, list[Entry]] = defaultdict(list)
    for own in dict.fromkeys(map(Entry.of, with_weight(remarks, DOUBT))):
        by_kind[own.kind].append(own)

    def is_answered(doubt: Entry) -> bool:
        return any(entry.answers(doubt, by_kind[doubt.kind]) for entry in entries)

    return [
        as_note(remark) if remark.weight == DOUBT and is_answered(Entry.of(remark)) else remark
        for remark in remarks
    ]


def _in_runs(entries: Iterable[Entry]) -> list[Entry]:
    """Those of one kind and name in consecutive years become one."""
    years: dict[tuple[str, str], list[int]] = defaultdict(list)
    for entry in entries:
        years[entry.kind, entry.name] += entry.years
    return [
        Entry(kind, name, range(run[0], run[-1] + 1) if run else range(0))
        for (kind, name), own in years.items()
        for run in runs_of(own) or [[]]
    ]


def doubt_messages(remarks: Iterable[Remark], settled: Iterable[str] | None) -> list[str]:
    """One message for each kind of open doubt. It ends with the line that settles all of that kind."""
    by_kind: dict[str, list[Remark]] = defaultdict(list)
    for doubt in with_weight(with_settled(remarks, settled), DOUBT):
        by_kind[doubt.kind].append(doubt)
    # An entry that was a kind alone no longer serves, if that kind is in doubt.
    kept = [own for own in map(Entry.typed, settled or ()) if own.place or own.kind not in by_kind]
    messages = []
    for first, *others in by_kind.values():
        own = _in_runs(map(Entry.of, (first, *others)))
        places = [entry.place for entry in _in_runs(map(Entry.of, others)) if entry.place]
        more = say("There are more like it: {places}.", places=first_few(places, _PLACES_NAMED, "; "))
        line = f"`settled: [{', '.join(map(str, (*kept, *own)))}]`"
        answer = say("If it is right as it is read, set {line}.", line=line)
        messages.append(joined([first.text, more if places else "", answer]))
    return messages
