"""One book's figures, brought to one a year."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import NamedTuple

from catchbook._books import remarks
from catchbook._books.check.restated import without_covered_periods, without_restated_months
from catchbook._books.description import ADDITIVE, SUMMED, Key
from catchbook._books.extract.series import Series
from catchbook._books.findings import Findings, Problem
from catchbook._books.language.dates import when
from catchbook._books.language.periods import months_of

_SMALL_PART = 0.05


@dataclass(slots=True)
class Track:
    """One figure a year, and the series from which those figures come."""

    values: dict[int, float | None]
    sources: list[Series]
    # Where editions overlap, the file whose figure stands in each year.
    files: dict[int, str] | None = None
    # The years and files whose months or trips add to those.
    added: frozenset[tuple[int, str]] = frozenset()

    def stands(self, year: int, file: str) -> bool:
        """Whether this file's figure for the year is the one in force."""
        return self.files is None or self.files[year] == file or (year, file) in self.added


class Clash(NamedTuple):
    """A figure that is given twice. It is a problem, unless a later edition has that year."""

    key: Key
    year: int
    problem: Problem


@dataclass
class Book:
    """`edition` orders books: the setting, else a year in the file's name, else the last year of data."""

    name: str
    edition: tuple[float, ...]
    tracks: dict[Key, Track] = field(default_factory=dict)
    clashes: list[Clash] = field(default_factory=list)


def book_of(name: str, everything: list[Series], stated_edition: float | None, findings: Findings) -> Book:
    by_key: dict[Key, list[Series]] = defaultdict(list)
    for series in everything:
        by_key[series.key].append(series)
    book = Book(name, ())
    for key, sources in by_key.items():
        sources = without_covered_periods(sources)
        sources = _without_repeated_effort(without_restated_months(sources, findings), findings)
        book.tracks[key] = Track(_yearly(key, sources, book, findings), sources)
    book.edition = edition_of(name, everything, stated_edition)
    return book


def edition_of(name: str, everything: list[Series], stated: float | None) -> tuple[float, ...]:
    named = [
        moment.year
        for text in re.findall(r"(?<!\d)\d{4}(?!\d)", PurePath(name).stem)
        if (moment := when(text))
    ]
    last_year = max((max(series.years) for series in everything if series.years), default=0)
    return (
        max(named, default=last_year) if stated is None else stated,
        last_year,
        _last_month(everything, last_year),
    )


def _last_month(everything: list[Series], year: int) -> int:
    """Of a book that ends in the course of a year, so that one which completes the year is later."""
    periods: set[str] = set()
    for series in everything:
        if not series.periods and year in series.years:
            return 12
        times = zip(series.years, series.periods or (), series.values, strict=False)
        periods |= {period for own, period, value in times if own == year and value is not None}
    is_only_a_label = len(periods) == 1 and " to " not in min(periods) and len(min(periods)) > 2
    ends = [own.first + own.length - 1 if (own := months_of(period)) else 12 for period in periods]
    return 12 if is_only_a_label else min(max(ends, default=12), 12)


def _without_repeated_effort(sources: list[Series], findings: Findings) -> list[Series]:
    """A fleet's effort, written again beside each size or age of its catch, counts once."""
    first, *others = sources
    if first.key.measure != "effort" or not others or not all(own.part for own in sources):
        return sources
    if any((own.times(), own.values) != (first.times(), first.values) for own in others):
        return sources
    findings.about(first, remarks.EFFORT_REPEATED(first.sheet.title, header=first.label))
    for series in others:
        series.leave_out("it repeats the effort of another part")
    return [first]


class _Cell(NamedTuple):
    series: Series
    position: int

    @property
    def value(self) -> float:
        return self.series.values[self.position] or 0

    @property
    def is_hidden(self) -> bool:
        return self.series.sheet.is_hidden(self.series.rows[self.position])


def _yearly(key: Key, sources: list[Series], book: Book, findings: Findings) -> dict[int, float | None]:
    first = sources[0]
    if len(sources) == 1 and not first.periods:
        values = dict(zip(first.years, first.values, strict=True))
        if len(values) == len(first.years):
            return values
    by_year: dict[int, list[float]] = {year: [] for series in sources for year in series.years}
    cells: dict[tuple[int, str, str], list[_Cell]] = defaultdict(list)
    for series in (own for own in sources if not own.is_trips):
        for entry in series.entries():
            cells[entry.year, entry.period, series.part].append(_Cell(series, entry.position))
    figures = {
        where: _one_figure(key, where[0], where[1], own, book, findings) for where, own in cells.items()
    }
    unknown = {where[0] for where, figure in figures.items() if figure is None}
    for (year, _, _), figure in figures.items():
        by_year[year] += [] if year in unknown or figure is None else [figure]
    # Trips do not add to a year that another table gives whole.
    whole = {year for year, own in by_year.items() if any(own)}
    for series in (own for own in sources if own.is_trips):
        for year, value in zip(series.years, series.values, strict=True):
            if value is not None and year not in whole:
                by_year[year].append(value)
    if not first.is_trips:
        _check_periods(key, {where[:2] for where in cells if where[0] not in unknown}, first, findings)
        _doubt_empty_parts(sources, by_year, findings)
    share = (lambda figures: 1) if key.measure in SUMMED else len
    return {year: float(f"{sum(own) / share(own):.14g}") if own else None for year, own in by_year.items()}


def _one_figure(
    key: Key, year: int, period: str, cells: list[_Cell], book: Book, findings: Findings
) -> float | None:
    """Two tables may give the same figure. Any other that is given twice is a clash, and is not known."""
    if len(cells) == 1:
        return cells[0].value
    shown = [cell for cell in cells if not cell.is_hidden]
    first, *others = shown or cells
    differing = [
        own
        for own in others
        if own.value != first.value or (shown and own.series.table == first.series.table)
    ]
    if differing and not shown:
        findings.about(
            first.series,
            remarks.HIDDEN_TWICE(first.series.place(first.position), what=str(key), year=year),
        )
    elif differing:
        second = differing[0]
        sentence = (
            f"the {key} in {year}{f' ({period})' if period else ''} is given twice: {second.value:.12g} here,"
            f" and {first.value:.12g} at {first.series.place(first.position)}. Keep one, or add a stock,"
            " gear, region, month or trip column that tells them apart."
        )
        sheets = dict.fromkeys(own.series.sheet.name for own in (first, second))
        cures = [{"sheet": name} for name in sheets] if len(sheets) > 1 else []
        place = second.series.place(second.position)
        book.clashes.append(
            Clash(key, year, Problem("given twice", place, sentence, key.stock, book.name, cures))
        )
    for cell in (own for own in cells if differing or own is not first):
        cell.series.note_unused(cell.position, "it is given twice")
    return None if differing else first.value


def _check_periods(key: Key, times: set[tuple[int, str]], source: Series, findings: Findings) -> None:
    counts = Counter(year for year, _ in sorted(times))
    usual = sorted(counts.values())[len(counts) // 2] if counts else 1
    most = max(counts.values(), default=1)
    are_months = most <= 12 and all(" to " not in period for _, period in times)
    for year, count in counts.items():
        # A survey may run twice in a year.
        is_odd = usual == 1 and most < 4 and key.measure not in ("index", "cv")
        if count > 1 and ((year, "") in times or is_odd):
            sentence = f"the {key} in {year} is given twice. Keep one figure, or all months."
            findings.add(Problem("given twice", source.sheet.title, sentence, file=source.sheet.file))
        elif key.measure in ADDITIVE and (year, "") not in times and most > 1:
            # A season is whole with the months that most years have.
            is_seasonal = len(counts) > 2 and usual > 1
            whole = usual if is_seasonal else most if most in (2, 4) or most > 12 else 12
            figures = {"count": count, "whole": whole, "periods": "months" if are_months else "periods"}
            if count < whole:
                findings.about(
                    source, remarks.SOME_MONTHS(source.sheet.title, year=year, what=str(key), **figures)
                )


def _doubt_empty_parts(sources: list[Series], by_year: dict[int, list[float]], findings: Findings) -> None:
    """The sum of the other parts would pass for the year's catch."""
    if sources[0].key.measure != "catch" or not any(series.part for series in sources):
        return
    whole = sum(map(sum, by_year.values()))
    for series in sources:
        is_large = sum(filter(None, series.values)) > _SMALL_PART * whole
        for position, (year, value) in enumerate(zip(series.years, series.values, strict=True)):
            if is_large and value is None and by_year[year]:
                findings.about(
                    series, remarks.EMPTY_PART(series.place(position), name=series.part, year=year)
                )
