"""Try the settings that may mend a book's problems, and offer only those that do.

Such settings are a cure. The book is read again with each, and a cure works if it leaves no problem.
"""

import re
import shlex
import sys
from collections.abc import Iterator
from itertools import islice
from typing import Any

from pydantic import ValidationError

from catchbook._books.combine.book import book_of
from catchbook._books.description_yaml import book_lines, lines_of, short_form
from catchbook._books.findings import Cure, Problem
from catchbook._books.propose.proposal import merged
from catchbook._books.reading import Reading, read_book
from catchbook._settings.book import BookSettings
from catchbook._settings.folder import yaml_line

# A try reads the book again, so a large book gets few.
_MOST_TRIES, _MOST_CELLS_TRIED = 16, 2_000_000
# One cure mends at most so many kinds of problem, with so many values in each of its lists.
_MOST_STEPS, _MOST_VALUES = 4, 12
# A message shows at most so many cures, and so many lines of a description.
_MOST_OFFERED, _MOST_LINES = 3, 25


def with_cures(problems: list[Problem], readings: dict[str, Reading]) -> list[Problem]:
    """Return the problems, with what each offers to the user filled in.

    In each book, the first problem that has cures offers those that work. The first problem that leaves a
    blank shows the description to fill in.
    """
    cured, tried, shown = [], set(), set()
    for problem in problems:
        if problem.file in readings and problem.file not in tried and problem.cures:
            tried.add(problem.file)
            of_file = [other for other in problems if other.file == problem.file]
            if cures := _Trials(readings[problem.file]).cures_that_work(of_file):
                problem = problem._replace(offer=_offer(cures, len({other.kind for other in of_file}) > 1))
        if problem.table is not None and (problem.file, problem.stock) not in shown:
            shown.add((problem.file, problem.stock))
            description = _description_to_fill_in(readings[problem.file], problem.table)
            problem = problem._replace(offer=problem.offer + description)
        cured.append(problem)
    return cured


def _description_to_fill_in(reading: Reading, number: int) -> str:
    """Return the book's description with its blanks, or only the blanks if it is long."""
    tables = [
        table
        for table in reading.tables
        if table.number == number or (not table.passed_over and table.measures)
    ]
    if len(lines := book_lines(reading, [*tables, *reading.lengths])) > _MOST_LINES:
        blanks = lines_of(reading.tables[number].blanks, {})[:_MOST_LINES]
        lines = [lines[0], *(f"    {line}" for line in blanks)]
    start = "\nFill in each ? of this description, and put it under `books:` in config/config.yaml:"
    return "\n".join([start, *lines, "`catchbook read FILE --page page.html` lets you do so by pointing."])


def _offer(cures: list[Cure], mends_several: bool) -> str:
    """Word the cures as settings, and the first of them as options of the command."""
    cures = [
        {name: value if name == "totals" else short_form(value) for name, value in cure.items()}
        for cure in cures
    ]
    settings = " or ".join(
        " with ".join(f"`{name}: {yaml_line(value)}`" for name, value in cure.items()) for cure in cures
    )
    options = " ".join(f"--book {_quoted(f'{name}={_as_option(value)}')}" for name, value in cures[0].items())
    start = "To read the book in spite of all these" if mends_several else "To read it"
    return f"{start}, set {settings} for this book under `books:` in config/config.yaml, or give {options}"


def _quoted(word: str) -> str:
    """Quote a word for a shell.

    Double quotes read better round single ones, and are all that Windows' cmd knows.
    """
    if shlex.quote(word) == word or (sys.platform != "win32" and re.search(r'["$`!%\\]', word)):
        return shlex.quote(word)
    return '"' + word.replace('"', r"\"") + '"'


def _as_option(value: Any) -> str:
    return value if isinstance(value, str) else yaml_line(value)


class _Trials:
    """A search for the cures of one book, within a limited number of readings."""

    def __init__(self, reading: Reading) -> None:
        self.reading = reading
        self.tries_left = min(_MOST_TRIES, max(2, _MOST_CELLS_TRIED // (reading.source.cell_count() or 1)))

    def cures_that_work(self, problems: list[Problem]) -> list[Cure]:
        """Return a few cures, each of which alone leaves the book with no problem."""
        working = list(self._extend({}, problems, _MOST_STEPS))
        sheets = dict.fromkeys(table.sheet.name for table in self.reading.tables)
        if not working and 1 < len(sheets) < 5:
            for sheet in sheets:
                working += self._try({"sheet": sheet}, _MOST_STEPS)
        return [self._with_given(cure) for cure in working[:_MOST_OFFERED]]

    def _extend(self, cure: Cure, problems: list[Problem], steps: int) -> Iterator[Cure]:
        """Yield the cures that work and add to `cure` a way of mending the first kind of problem."""
        alike = [problem for problem in problems if problem.kind == problems[0].kind]
        if not steps or not all(problem.cures for problem in problems):
            return
        for choice, option in enumerate(problems[0].cures):
            for other in (problem.cures[choice] for problem in alike if len(problem.cures) > choice):
                is_a_list = all(isinstance(value, list) for value in other.values())
                option = merged(option, other) if is_a_list else option
            if all(len(value) <= _MOST_VALUES for value in option.values() if isinstance(value, list)):
                yield from self._try(merged(cure, option), steps - 1)

    def _try(self, cure: Cure, steps: int) -> list[Cure]:
        """Read the book with a cure. Return it if it works, and else its extensions that do."""
        if self.tries_left <= 0:
            return []
        self.tries_left -= 1
        problems = self._problems_with(cure)
        return list(islice(self._extend(cure, problems, steps), _MOST_OFFERED)) if problems else [cure]

    def _with_given(self, cure: Cure) -> Cure:
        """Add to a cure's lists and mappings what the book's settings have there, as it replaces them."""
        given = self.reading.settings[min(self.reading.at_fault, default=0)].model_dump(exclude_defaults=True)
        return merged({name: value for name, value in given.items() if name in cure}, cure)

    def _problems_with(self, cure: Cure) -> list[Problem]:
        reading = self.reading
        try:
            settings = [
                BookSettings(**merged(given.model_dump(exclude_defaults=True), cure))
                if position in reading.at_fault or not reading.at_fault
                else given
                for position, given in enumerate(reading.settings)
            ]
        except ValidationError:
            return [Problem("no setting", "", "the book's words make no valid setting.")]
        tried = read_book(reading.source, settings, {})
        catches = [series for series in tried.series if series.key.measure == "catch"]
        if catches and not any(any(series.values) for series in catches):
            return [Problem("no figures", "", "the cure leaves no catch.")]
        book = book_of(reading.source.name, tried.series, None, tried.findings)
        return [*tried.findings.problems, *(clash.problem for clash in book.clashes)]
