"""Collect what the reader has to say: problems, which stop it, and remarks, which do not."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from catchbook._books.data_model import Line
from catchbook._remarks import Remark

_MOST_OF_A_KIND, _MOST_CAUSES, _PLACES_NAMED = 50, 20, 3

Cure = dict[str, Any]


class Problem(NamedTuple):
    """Something that stops the reading: of one `stock` if it names one, and else of all the books.

    Problems of one `kind` are folded into one message. `cures` are settings of the book that may mend it.
    List none that could give wrong figures: a cure is only tested for leaving no problem.
    """

    kind: str
    place: str
    sentence: str
    stock: str = ""
    file: str = ""
    cures: Sequence[Cure] = ()
    # The cures that were tried and work, in words.
    offer: str = ""
    # The table whose description has a blank for it, by its number in the book.
    table: int | None = None

    def __str__(self) -> str:
        return f"{self.place}: {self.sentence}" if self.place else self.sentence


def _group_of(problem: Problem) -> tuple[str, str, str]:
    return problem.kind, problem.file, problem.stock


@dataclass
class Findings:
    """The problems and remarks found so far. Each remark is kept with its stock and its file.

    A remark with a file and no stock holds for every stock in that file. With neither, it is about the books
    as a whole, and stays out of the stocks' folders.
    """

    problems: list[Problem] = field(default_factory=list)
    remarks: dict[tuple[Remark, str, str], None] = field(default_factory=dict)
    # By kind, file and stock. Beyond the first few, problems are only counted.
    counts: Counter[tuple[str, str, str]] = field(default_factory=Counter)
    _sentences: set[str] = field(default_factory=set)

    def remark(self, remark: Remark, stock: str = "", file: str = "") -> None:
        self.remarks[remark, stock, file] = None

    def remark_on(self, line: Line, remark: Remark) -> None:
        """Add a remark on the stock and the file of this line."""
        self.remark(remark, line.key.stock, line.sheet.file)

    def add(self, problem: Problem) -> None:
        """Add a problem, unless the same sentence is there already."""
        alike = _group_of(problem)
        if str(problem) not in self._sentences:
            self.counts[alike] += 1
            if self.counts[alike] <= _MOST_OF_A_KIND:
                self._sentences.add(str(problem))
                self.problems.append(problem)

    def add_at_cell(
        self, line: Line, position: int, kind: str, sentence: str, cures: Sequence[Cure] = ()
    ) -> None:
        """Add a problem with one cell of a line. It stops that line's stock."""
        self.add(Problem(kind, line.place(position), sentence, line.key.stock, line.sheet.file, cures))

    def forget(self, kind: str, file: str) -> None:
        """Drop the remarks of this kind on a file, where a later step has shown that they do not apply."""
        self.remarks = {
            (remark, stock, its_file): None
            for remark, stock, its_file in self.remarks
            if (remark.kind, its_file) != (kind, file)
        }

    def rename(self, file: str, names: dict[str, str]) -> None:
        """Move the findings on this file's stocks to their new names."""
        self.remarks = {
            (remark, names.get(stock, stock) if its_file == file else stock, its_file): None
            for remark, stock, its_file in self.remarks
        }
        for i, problem in enumerate(self.problems):
            if problem.file == file and problem.stock in names:
                self.problems[i] = problem._replace(stock=names[problem.stock])
                self.counts[problem.kind, file, names[problem.stock]] += self.counts.pop(
                    _group_of(problem), 0
                )

    def merge(self, other: "Findings") -> None:
        """Add all of another's findings to these."""
        self.problems += other.problems
        self.remarks |= other.remarks
        self.counts += other.counts
        self._sentences |= other._sentences

    def folded(self, problems: Iterable[Problem]) -> list[str]:
        """Return one message for each kind of problem and file, or for each kind if those are many."""
        groups: dict[tuple[str, str], list[Problem]] = defaultdict(list)
        problems = list(problems)
        is_by_file = len({(problem.kind, problem.file) for problem in problems}) <= _MOST_CAUSES
        for problem in problems:
            groups[problem.kind, problem.file if is_by_file else ""].append(problem)
        return [self._as_one(group) for group in groups.values()]

    def _as_one(self, group: list[Problem]) -> str:
        first, *others = group
        count = sum(self.counts[alike] for alike in set(map(_group_of, group))) - 1
        if not others:
            return f"{first} {first.offer}".rstrip()
        places = [
            other.place.removeprefix(f"{first.file}, ") for other in others if other.place != first.place
        ]
        where = f", as at {'; '.join(list(dict.fromkeys(places))[:_PLACES_NAMED])}" if places else ""
        more = "is 1" if count == 1 else f"are {count:,}"
        return f"{first} There {more} more like it{where}. {first.offer}".rstrip()
