"""Decide which of two books is the later edition, and whether that is sure."""

import re
from collections.abc import Mapping
from pathlib import PurePath
from typing import NamedTuple

from catchbook._books.data_model import Key
from catchbook._books.extract.series import Series
from catchbook._books.findings import Problem
from catchbook._books.language.dates import parse_year
from catchbook._books.language.periods import months_of
from catchbook._settings.folder import yaml_line

# An `edition` above this is a year, and so can be compared with the rank of a book that has none.
_A_YEAR = 1000


class Edition(NamedTuple):
    """A book's place among the editions.

    Books sort by `rank`: the setting `edition`, else a year in the file's name, else the last year of data.
    """

    rank: float
    # The last year and month of data.
    end: tuple[int, int]
    file: str
    first_year: int
    is_stated: bool
    # The words and numbers of the file's name, with "year" for each year.
    words: tuple[str, ...]

    @property
    def recency(self) -> tuple[float, tuple[int, int]]:
        return self.rank, self.end

    def ties_with(self, other: "Edition") -> bool:
        """Return whether the two have the same rank, and their data end in the same month."""
        return self.recency == other.recency

    def follows(self, other: "Edition") -> bool:
        """Return whether this edition is surely later than the other.

        It is so by the setting, if the names differ only in their dates, or if its data end later. A name
        that is the other's with a date added may be a backup, so that date proves nothing.
        """
        if self < other or self.ties_with(other):
            return False
        if (self.is_stated or other.is_stated) and not 1 < other.rank < _A_YEAR:
            return True
        if self.is_stated or (self._pattern() == other._pattern() and "year" in self.words):
            return True
        is_a_copy = self.is_named_after(other) and set(self.words) - set(other.words) != {"year"}
        return self.end > other.end and not is_a_copy

    def is_named_after(self, other: "Edition") -> bool:
        """Return whether it may be a copy: it starts in the same year, and has the other's name and more."""
        return self.first_year == other.first_year and set(self.words) > set(other.words)

    def _pattern(self) -> list[str]:
        return ["number" if word.isdigit() else word for word in self.words]


def edition_of(file: str, lines: list[Series], stated: float | None) -> Edition:
    """Return the edition of a file from its series. `stated` is its setting `edition`."""
    years = set().union(*(series.years for series in lines))
    last_year = max(years, default=0)
    return edition_from(file, min(years, default=0), (last_year, _last_month(lines, last_year)), stated)


def edition_from(file: str, first_year: int, end: tuple[int, int], stated: float | None) -> Edition:
    """Return the edition of a file whose data run from `first_year` to the year and month `end`."""
    words = re.findall(r"\d+|[^\W\d_]+", PurePath(file).stem.casefold())
    named = {
        word: moment.year for word in words if re.fullmatch(r"\d{4}", word) and (moment := parse_year(word))
    }
    return Edition(
        max(named.values(), default=end[0]) if stated is None else stated,
        end,
        file,
        first_year,
        stated is not None,
        tuple("year" if word in named else word for word in words),
    )


def _last_month(lines: list[Series], year: int) -> int:
    """Return the last month of data in this year, so that a book which completes the year is later."""
    if any(not series.periods and year in series.years for series in lines):
        return 12
    dated = (series for series in lines if series.periods)
    periods = {entry.period for series in dated for entry in series.entries() if entry.year == year}
    is_only_a_label = len(periods) == 1 and " to " not in min(periods) and len(min(periods)) > 2
    ends = [months.first + months.length - 1 if (months := months_of(period)) else 12 for period in periods]
    return 12 if is_only_a_label else min(max(ends, default=12), 12)


def which_is_later(key: Key, year: int, figures: Mapping[str, float | None]) -> Problem:
    """Return the problem of two books that disagree and cannot be ordered. `figures` are by file."""
    first, second = figures
    later, earlier = sorted((second, first), key=len)
    both = " and ".join("none" if figure is None else f"{figure:.12g}" for figure in figures.values())
    setting = yaml_line({later: {"edition": 2}, earlier: {"edition": 1}})
    sentence = (
        f"{first} and {second} give different figures for the {key}: in {year}, {both}. Which is the later"
        f" edition? If it is {later}, write `books: {setting}` in config/config.yaml; if not, swap the"
        " numbers. If one is only a backup, move it out of the folder. If they are different stocks, add a"
        " stock column or set `stock`. If they add up, give each its own `gear` or `region`."
    )
    return Problem("editions differ", "", sentence, file=second)
