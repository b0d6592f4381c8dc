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
    """Put text in lower case, without the marks that YAML, a list in a table or a shell would interpret."""
    return " ".join(re.sub(r"[^\w.-]|_", " ", str(text).casefold()).split())


class Entry(NamedTuple):
    """An entry of `settled`: a kind of doubt and its place.

    `years` are those with which the place ends, and `name` is the rest of it.
    """

    kind: str
    name: str = ""
    years: range = range(0)

    @classmethod
    def typed(cls, text: str) -> Self:
        """Parse an entry as the user typed it."""
        kind, _, place = text.partition(":")
        if found := _YEARS.fullmatch(place := _plain(place)):
            return cls(_plain(kind), found[1] or "", range(int(found[2]), int(found[3] or found[2]) + 1))
        return cls(_plain(kind), place)

    @classmethod
    def of(cls, doubt: Remark) -> Self:
        """Return the entry that would settle this doubt."""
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
        """Whether this entry settles `doubt`. A kind alone, or with only a year, must fit just one doubt."""
        if self.kind != doubt.kind:
            return False
        if not self.place:
            return len(of_its_kind) == 1
        if bool(self.years) != bool(doubt.years) or not all(year in self.years for year in doubt.years):
            return False
        is_alone = sum(other.years == doubt.years for other in of_its_kind) == 1
        return self.name == doubt.name or (not self.name and is_alone)


def as_note(doubt: Remark) -> Remark:
    """Turn a settled doubt into the note that the report shows."""
    return replace(doubt, weight=NOTE, text=f"`settled` says that this is right as it is read. {doubt.text}")


def with_settled(remarks: Iterable[Remark], settled: Iterable[str] | None) -> list[Remark]:
    """Turn each doubt that an entry of `settled` answers into a note."""
    remarks, entries = list(remarks), [Entry.typed(text) for text in settled or ()]
    by_kind: dict[str, list[Entry]] = defaultdict(list)
    for entry in dict.fromkeys(map(Entry.of, with_weight(remarks, DOUBT))):
        by_kind[entry.kind].append(entry)

    def is_answered(doubt: Entry) -> bool:
        return any(entry.answers(doubt, by_kind[doubt.kind]) for entry in entries)

    return [
        as_note(remark) if remark.weight == DOUBT and is_answered(Entry.of(remark)) else remark
        for remark in remarks
    ]


def _in_runs(entries: Iterable[Entry]) -> list[Entry]:
    """Join entries of one kind and name in consecutive years."""
    years: dict[tuple[str, str], list[int]] = defaultdict(list)
    for entry in entries:
        years[entry.kind, entry.name] += entry.years
    return [
        Entry(kind, name, range(run[0], run[-1] + 1) if run else range(0))
        for (kind, name), entry_years in years.items()
        for run in runs_of(entry_years) or [[]]
    ]


def doubt_messages(remarks: Iterable[Remark], settled: Iterable[str] | None) -> list[str]:
    """One message for each kind of open doubt. It ends with the line that settles all of that kind."""
    by_kind: dict[str, list[Remark]] = defaultdict(list)
    for doubt in with_weight(with_settled(remarks, settled), DOUBT):
        by_kind[doubt.kind].append(doubt)
    # An entry that was a kind alone no longer serves, if that kind is in doubt.
    kept = [entry for entry in map(Entry.typed, settled or ()) if entry.place or entry.kind not in by_kind]
    messages = []
    for first, *others in by_kind.values():
        new_entries = _in_runs(map(Entry.of, (first, *others)))
        places = [entry.place for entry in _in_runs(map(Entry.of, others)) if entry.place]
        more = say("There are more like it: {places}.", places=first_few(places, _PLACES_NAMED, "; "))
        line = f"`settled: [{', '.join(map(str, (*kept, *new_entries)))}]`"
        answer = say("If it is right as it is read, set {line}.", line=line)
        messages.append(joined([first.text, more if places else "", answer]))
    return messages
