"""What reading has to say: problems, which stop it, and remarks."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from catchbook._books.description import Line
from catchbook._remarks import Remark

_MOST_OF_A_KIND, _MOST_CAUSES, _PLACES_NAMED = 50, 20, 3

Cure = dict[str, Any]


class Problem(NamedTuple):
    """With a `stock`, it stops that one alone. Each of `cures` is a book's settings that may mend it."""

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


def _alike(problem: Problem) -> tuple[str, str, str]:
    return problem.kind, problem.file, problem.stock


@dataclass
class Findings:
    """A remark with a `file` and no stock holds for every stock in that file.

    With neither, it is about the books as a whole, and stays out of the stocks' own folders.
    """

    problems: list[Problem] = field(default_factory=list)
    remarks: dict[tuple[Remark, str, str], None] = field(default_factory=dict)
    # By kind, file and stock. Beyond the first few, problems are only counted.
    counts: Counter[tuple[str, str, str]] = field(default_factory=Counter)
    _said: set[str] = field(default_factory=set)

    def remark(self, remark: Remark, stock: str = "", file: str = "") -> None:
        self.remarks[remark, stock, file] = None

    def about(self, line: Line, remark: Remark) -> None:
        self.remark(remark, line.key.stock, line.sheet.file)

    def add(self, problem: Problem) -> None:
        alike = _alike(problem)
        if str(problem) not in self._said:
            self.counts[alike] += 1
            if self.counts[alike] <= _MOST_OF_A_KIND:
                self._said.add(str(problem))
                self.problems.append(problem)

    def at(self, line: Line, position: int, kind: str, sentence: str, cures: Sequence[Cure] = ()) -> None:
        """A problem with one cell, which stops its stock."""
        self.add(Problem(kind, line.place(position), sentence, line.key.stock, line.sheet.file, cures))

    def forget(self, kind: str, file: str) -> None:
        """The remarks of this kind on a file, which a later step has shown to be beside the point."""
        self.remarks = {
            remark: None for remark in self.remarks if (remark[0].kind, remark[2]) != (kind, file)
        }

    def rename(self, file: str, names: dict[str, str]) -> None:
        """Keep what was said of this file's stocks with them, under their new names."""
        self.remarks = {
            (remark, names.get(stock, stock) if own == file else stock, own): None
            for remark, stock, own in self.remarks
        }
        for at, problem in enumerate(self.problems):
            if problem.file == file and problem.stock in names:
                self.problems[at] = problem._replace(stock=names[problem.stock])
                self.counts[problem.kind, file, names[problem.stock]] += self.counts.pop(_alike(problem), 0)

    def take(self, other: "Findings") -> None:
        self.problems += other.problems
        self.remarks |= other.remarks
        self.counts += other.counts
        self._said |= other._said

    def folded(self, problems: Iterable[Problem]) -> list[str]:
        """Each cause once for each file, or once in all if the files are many."""
        groups: dict[tuple[str, str], list[Problem]] = defaultdict(list)
        problems = list(problems)
        is_by_file = len({(problem.kind, problem.file) for problem in problems}) <= _MOST_CAUSES
        for problem in problems:
            groups[problem.kind, problem.file if is_by_file else ""].append(problem)
        return [self._as_one(group) for group in groups.values()]

    def _as_one(self, group: list[Problem]) -> str:
        first, *others = group
        count = sum(self.counts[alike] for alike in set(map(_alike, group))) - 1
        if not others:
            return f"{first} {first.offer}".rstrip()
        places = [own.place.removeprefix(f"{first.file}, ") for own in others if own.place != first.place]
        where = f", as at {'; '.join(list(dict.fromkeys(places))[:_PLACES_NAMED])}" if places else ""
        more = "is 1" if count == 1 else f"are {count:,}"
        return f"{first} There {more} more like it{where}. {first.offer}".rstrip()
