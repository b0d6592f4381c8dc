"""One book's figures, brought to one a year."""

from collections import Counter
from dataclasses import dataclass, field
from statistics import median_high
from typing import NamedTuple

from catchbook._books import remarks
from catchbook._books.check.restated import without_covered_periods, without_restated_months
from catchbook._books.combine.edition_order import Edition, edition_of
from catchbook._books.combine.lines import Cell, cells_of, grouped, tell
from catchbook._books.combine.yearly import rounded
from catchbook._books.description import ADDITIVE, SUMMED, Key
from catchbook._books.extract.series import Series
from catchbook._books.findings import Findings, Problem
from catchbook._files import Row

_SMALL_PART = 0.05


@dataclass(slots=True)
class AnnualSeries:
    """One figure a year, and the series from which those figures come."""

    values: dict[int, float | None]
    sources: list[Series]
    # Where editions overlap, the file whose figure stands in each year.
    files: dict[int, str] | None = None
    # The years and files whose months or trips add to those.
    added: frozenset[tuple[int, str]] = frozenset()
    revisions: tuple[Row, ...] = ()

    def stands(self, year: int, file: str) -> bool:
        """Whether this file's figure for the year is the one in force."""
        return self.files is None or self.files[year] == file or (year, file) in self.added

    def known(self) -> dict[int, float]:
        return {year: value for year, value in self.values.items() if value is not None}


class Clash(NamedTuple):
    """A figure that is given twice. It is a problem, unless a later edition has that year."""

    key: Key
    year: int
    problem: Problem


@dataclass
class Book:
    edition: Edition
    tracks: dict[Key, AnnualSeries] = field(default_factory=dict)
    clashes: list[Clash] = field(default_factory=list)


def book_of(name: str, everything: list[Series], stated_edition: float | None, findings: Findings) -> Book:
    book = Book(edition_of(name, everything, stated_edition))
    for key, sources in grouped(everything, lambda series: series.key).items():
        sources = without_restated_months(without_covered_periods(sources), findings)
        sources = _without_repeated_effort(sources, findings)
        book.tracks[key] = AnnualSeries(_yearly(sources, book.clashes, findings), sources)
    return book


def _without_repeated_effort(sources: list[Series], findings: Findings) -> list[Series]:
    """A fleet's effort, written again beside each size or age of its catch, counts once."""
    first, *others = sources
    if first.key.measure != "effort" or not others or not all(source.part for source in sources):
        return sources
    if any((own.times(), own.values) != (first.times(), first.values) for own in others):
        return sources
    tell(findings, first, remarks.EFFORT_REPEATED, header=first.label)
    for series in others:
        series.leave_out("it repeats the effort of another part")
    return [first]


def _yearly(sources: list[Series], clashes: list[Clash], findings: Findings) -> dict[int, float | None]:
    first = sources[0]
    if len(sources) == 1 and not first.periods:
        values = dict(zip(first.years, first.values, strict=True))
        if len(values) == len(first.years):
            return values
    filled = [
        cell
        for cell in cells_of(source for source in sources if not source.is_trips)
        if cell.value is not None
    ]
    alike = grouped(filled, lambda cell: (cell.year, cell.period, cell.series.part))
    chosen = {where: _one_cell(cells, clashes, findings) for where, cells in alike.items()}
    unknown = {year for (year, _, _), cell in chosen.items() if cell is None}
    counted = [cell for cell in chosen.values() if cell and cell.year not in unknown]
    by_year: dict[int, list[float]] = {year: [] for series in sources for year in series.years}
    for cell in counted:
        by_year[cell.year].append(cell.value or 0)
    # Trips do not add to a year that another table gives whole.
    whole = {year for year, own in by_year.items() if any(own)}
    for series in (source for source in sources if source.is_trips):
        for year, value in zip(series.years, series.values, strict=True):
            if value is not None and year not in whole:
                by_year[year].append(value)
    if counted and not first.is_trips:
        _check_periods(counted, clashes, findings)
        _doubt_empty_parts(sources, by_year, findings)
    share = (lambda figures: 1) if first.key.measure in SUMMED else len
    return {year: rounded(sum(own) / share(own)) if own else None for year, own in by_year.items()}


def _one_cell(cells: list[Cell], clashes: list[Clash], findings: Findings) -> Cell | None:
    """Two tables may give the same figure. Any other that is given twice is a clash, and is not known."""
    if len(cells) == 1:
        return cells[0]
    shown = [cell for cell in cells if not cell.series.sheet.is_hidden(cell.row)]
    first, *others = shown or cells
    series = first.series
    rivals = [
        own for own in others if own.value != first.value or (shown and own.series.table == series.table)
    ]
    if rivals and shown:
        clashes.append(_clash(first, rivals[0]))
    elif rivals:
        place = series.place(first.position)
        findings.about(series, remarks.HIDDEN_TWICE(place, what=str(series.key), year=first.year))
    for cell in (cell for cell in cells if rivals or cell is not first):
        cell.series.note_unused(cell.position, "it is given twice")
    return None if rivals else first


def _clash(first: Cell, second: Cell) -> Clash:
    key, period = first.series.key, f" ({first.period})" if first.period == second.period != "" else ""
    sentence = (
        f"the {key} in {first.year}{period} is given twice: {second.value:.12g} here, and {first.value:.12g}"
        f" at {first.series.place(first.position)}. Keep one, or add a stock, gear, region, month or trip"
        " column that tells them apart."
    )
    sheets = dict.fromkeys(own.series.sheet.name for own in (first, second))
    cures = [{"sheet": name} for name in sheets] if len(sheets) > 1 else []
    place, file = second.series.place(second.position), second.series.sheet.file
    return Clash(key, first.year, Problem("given twice", place, sentence, key.stock, file, cures))


def _check_periods(cells: list[Cell], clashes: list[Clash], findings: Findings) -> None:
    """Find the years that have a figure beside their own, and those that lack some months."""
    by_time = {(cell.year, cell.period): cell for cell in cells}
    years = grouped((by_time[time] for time in sorted(by_time)), lambda cell: cell.year)
    source, counts = cells[0].series, [len(own) for own in years.values()]
    usual, most = median_high(counts), max(counts)
    lone = Counter(own[0].period for own in years.values() if len(own) == 1)
    # A date such as 31 December may only name its year. A survey may run twice in one.
    are_labels = usual == 1 and most < 4 and source.key.measure not in ("index", "cv")
    are_labels &= all("-" in own or not own or (len(lone) == 1 and own in ("01", "12")) for own in lone)
    # A season is whole with the months that most years have.
    whole = usual if len(years) > 2 and usual > 1 else most if most in (2, 4) or most > 12 else 12
    periods = "months" if most <= 12 and all(" to " not in period for _, period in by_time) else "periods"
    for year, (first, *others) in years.items():
        if others and (are_labels or not first.period):
            clashes.append(_clash(first, others[0]))
        elif source.key.measure in ADDITIVE and first.period and most > 1 and len(years[year]) < whole:
            figures = {"count": len(years[year]), "whole": whole, "periods": periods}
            tell(findings, source, remarks.SOME_MONTHS, year=year, what=str(source.key), **figures)


def _doubt_empty_parts(sources: list[Series], by_year: dict[int, list[float]], findings: Findings) -> None:
    """The sum of the other parts would pass for the year's catch."""
    if sources[0].key.measure != "catch" or not any(series.part for series in sources):
        return
    least = _SMALL_PART * sum(map(sum, by_year.values()))
    for cell in cells_of(series for series in sources if sum(filter(None, series.values)) > least):
        if cell.value is None and by_year[cell.year]:
            place = cell.series.place(cell.position)
            findings.about(cell.series, remarks.EMPTY_PART(place, name=cell.series.part, year=cell.year))
