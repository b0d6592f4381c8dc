"""Try the settings that may mend a book's problems, and offer only those that do."""

import re
import shlex
import sys
from collections.abc import Iterator
from itertools import islice
from typing import Any

from pydantic import ValidationError

from catchbook._books.combine.book import book_of
from catchbook._books.described import book_lines, lines_of, shortest
from catchbook._books.findings import Cure, Problem
from catchbook._books.propose.proposal import merged
from catchbook._books.reading import Reading, read_book
from catchbook._settings.book import BookSettings
from catchbook._settings.folder import yaml_line

# A try reads the book again, so a large one gets few.
_MOST_TRIES, _MOST_CELLS_TRIED, _MOST_STEPS, _MOST_OFFERED, _MOST_VALUES = 16, 2_000_000, 4, 3, 12
_MOST_LINES = 25


def with_cures(problems: list[Problem], readings: dict[str, Reading]) -> list[Problem]:
    """Of each book, the first problem that settings can mend says which. The first with a blank shows it."""
    cured, tried, shown = [], set(), set()
    for problem in problems:
        if problem.file in readings and problem.file not in tried and problem.cures:
            tried.add(problem.file)
            own = [other for other in problems if other.file == problem.file]
            if cures := _Trials(readings[problem.file]).that_work(own):
                problem = problem._replace(offer=_offer(cures, len({other.kind for other in own}) > 1))
        if problem.table is not None and (problem.file, problem.stock) not in shown:
            shown.add((problem.file, problem.stock))
            description = _with_blanks(readings[problem.file], problem.table)
            problem = problem._replace(offer=problem.offer + description)
        cured.append(problem)
    return cured


def _with_blanks(reading: Reading, number: int) -> str:
    tables = [
        table
        for table in reading.tables
        if table.number == number or (not table.passed_over and table.measures)
    ]
    if len(lines := book_lines(reading, [*tables, *reading.lengths])) > _MOST_LINES:
        blanks = lines_of(reading.tables[number].blanks, {})[:_MOST_LINES]
        lines = [lines[0], *(f"    {own}" for own in blanks)]
    start = "\nFill in each ? of this description, and put it under `books:` in config/config.yaml:"
    return "\n".join([start, *lines, "`catchbook read FILE --page page.html` lets you do so by pointing."])


def _offer(cures: list[Cure], mends_several: bool) -> str:
    cures = [
        {name: value if name == "totals" else shortest(value) for name, value in cure.items()}
        for cure in cures
    ]
    settings = " or ".join(
        " with ".join(f"`{name}: {yaml_line(value)}`" for name, value in cure.items()) for cure in cures
    )
    options = " ".join(f"--book {_quoted(f'{name}={_as_option(value)}')}" for name, value in cures[0].items())
    start = "To read the book in spite of all these" if mends_several else "To read it"
    return f"{start}, set {settings} for this book under `books:` in config/config.yaml, or give {options}"


def _quoted(word: str) -> str:
    """For a shell. Double quotes read better round single ones, and are all that Windows' cmd knows."""
    if shlex.quote(word) == word or (sys.platform != "win32" and re.search(r'["$`!%\\]', word)):
        return shlex.quote(word)
    return '"' + word.replace('"', r"\"") + '"'


def _as_option(value: Any) -> str:
    return value if isinstance(value, str) else yaml_line(value)


class _Trials:
    def __init__(self, reading: Reading) -> None:
        self.reading = reading
        self.left = min(_MOST_TRIES, max(2, _MOST_CELLS_TRIED // (reading.source.cell_count() or 1)))

    def that_work(self, problems: list[Problem]) -> list[Cure]:
        """Each is whole: with it, the book has no problem left."""
        names = [table.sheet.name for table in self.reading.tables]
        sheets: list[Cure] = (
            [{"sheet": name} for name in dict.fromkeys(names)] if 1 < len(set(names)) < 5 else []
        )
        found = list(self._mend({}, problems, _MOST_STEPS))
        for sheet in sheets if not found else ():
            found += self._follow(sheet, _MOST_STEPS)
        return [self._with_given(cure) for cure in found[:_MOST_OFFERED]]

    def _mend(self, cure: Cure, problems: list[Problem], steps: int) -> Iterator[Cure]:
        """Each way of mending the first kind of problem, followed by those for the rest."""
        alike = [problem for problem in problems if problem.kind == problems[0].kind]
        if not steps or not all(problem.cures for problem in problems):
            return
        for choice, option in enumerate(problems[0].cures):
            for other in (own.cures[choice] for own in alike if len(own.cures) > choice):
                is_a_list = all(isinstance(value, list) for value in other.values())
                option = merged(option, other) if is_a_list else option
            if all(len(value) <= _MOST_VALUES for value in option.values() if isinstance(value, list)):
                yield from self._follow(merged(cure, option), steps - 1)

    def _follow(self, cure: Cure, steps: int) -> list[Cure]:
        if self.left <= 0:
            return []
        self.left -= 1
        problems = self._problems_with(cure)
        return list(islice(self._mend(cure, problems, steps), _MOST_OFFERED)) if problems else [cure]

    def _with_given(self, cure: Cure) -> Cure:
        """A list or a mapping takes the place of the one that the book has, so it must hold that too."""
        given = self.reading.settings[min(self.reading.at_fault, default=0)].model_dump(exclude_defaults=True)
        return merged({name: own for name, own in given.items() if name in cure}, cure)

    def _problems_with(self, cure: Cure) -> list[Problem]:
        reading = self.reading
        try:
            settings = [
                BookSettings(**merged(own.model_dump(exclude_defaults=True), cure))
                if position in reading.at_fault or not reading.at_fault
                else own
                for position, own in enumerate(reading.settings)
            ]
        except ValidationError:
            return [Problem("no setting", "", "the book's words make no valid setting.")]
        tried = read_book(reading.source, settings, {})
        catches = [series for series in tried.series if series.key.measure == "catch"]
        if catches and not any(any(series.values) for series in catches):
            return [Problem("no figures", "", "the cure leaves no catch.")]
        book = book_of(reading.source.name, tried.series, None, tried.findings)
        return [*tried.findings.problems, *(clash.problem for clash in book.clashes)]
