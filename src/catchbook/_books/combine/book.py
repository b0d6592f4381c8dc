"""Bring one book's figures to one a year for each key."""

from collections import Counter
from dataclasses import dataclass, field
from statistics import median_high
from typing import NamedTuple

from catchbook._books import remarks
from catchbook._books.check.restated import without_covered_periods, without_restated_months
from catchbook._books.combine.edition_order import Edition, edition_of
from catchbook._books.combine.lines import Cell, cells_of, grouped, remark_on_table
from catchbook._books.combine.yearly import rounded
from catchbook._books.data_model import ADDITIVE, SUMMED, Key
from catchbook._books.extract.series import Series
from catchbook._books.findings import Findings, Problem
from catchbook._files import Row

# An empty cell is no doubt in a size, an age or other part with at most this share of the catch.
_SMALL_PART = 0.05


@dataclass(slots=True)
class AnnualSeries:
    """One figure a year, and the series of cells from which those figures come."""

    values: dict[int, float | None]
    sources: list[Series]
    # Where editions overlap, the file whose figure is used in each year.
    files: dict[int, str] | None = None
    # The years and files whose months or trips add to those.
    added: frozenset[tuple[int, str]] = frozenset()
    revisions: tuple[Row, ...] = ()

    def is_in_force(self, year: int, file: str) -> bool:
        """Return whether this file's figure for the year is used, and not replaced by another edition's."""
        return self.files is None or self.files[year] == file or (year, file) in self.added

    def known(self) -> dict[int, float]:
        """Return the figures by year, without the missing ones."""
        return {year: value for year, value in self.values.items() if value is not None}


class Clash(NamedTuple):
    """A figure that is given twice. It is a problem, unless a later edition has that year."""

    key: Key
    year: int
    problem: Problem


@dataclass
class Book:
    """One file's annual series, its place among the editions, and the figures that it gives twice."""

    edition: Edition
    annual_series: dict[Key, AnnualSeries] = field(default_factory=dict)
    clashes: list[Clash] = field(default_factory=list)


def book_of(name: str, lines: list[Series], stated_edition: float | None, findings: Findings) -> Book:
    """Return the book that one file's series make."""
    book = Book(edition_of(name, lines, stated_edition))
    for key, sources in grouped(lines, lambda series: series.key).items():
        sources = without_restated_months(without_covered_periods(sources), findings)
        sources = _without_repeated_effort(sources, findings)
        book.annual_series[key] = AnnualSeries(_yearly(sources, book.clashes, findings), sources)
    return book


def _without_repeated_effort(sources: list[Series], findings: Findings) -> list[Series]:
    """Keep one copy of an effort that is written again beside each size or age of its catch."""
    first, *others = sources
    if first.key.measure != "effort" or not others or not all(source.part for source in sources):
        return sources
    if any((series.times(), series.values) != (first.times(), first.values) for series in others):
        return sources
    remark_on_table(findings, first, remarks.EFFORT_REPEATED, header=first.label)
    for series in others:
        series.leave_out("it repeats the effort of another part")
    return [first]


def _yearly(sources: list[Series], clashes: list[Clash], findings: Findings) -> dict[int, float | None]:
    """Return one figure a year: the sum of its months, parts or trips, or for a rate their mean."""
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
    by_time_and_part = grouped(filled, lambda cell: (cell.year, cell.period, cell.series.part))
    chosen = {where: _one_cell(cells, clashes, findings) for where, cells in by_time_and_part.items()}
    unknown = {year for (year, _, _), cell in chosen.items() if cell is None}
    counted = [cell for cell in chosen.values() if cell and cell.year not in unknown]
    by_year: dict[int, list[float]] = {year: [] for series in sources for year in series.years}
    for cell in counted:
        by_year[cell.year].append(cell.value or 0)
    # Trips do not add to a year that another table gives whole.
    whole = {year for year, figures in by_year.items() if any(figures)}
    for series in (source for source in sources if source.is_trips):
        for year, value in zip(series.years, series.values, strict=True):
            if value is not None and year not in whole:
                by_year[year].append(value)
    if counted and not first.is_trips:
        _check_periods(counted, clashes, findings)
        _doubt_empty_parts(sources, by_year, findings)
    is_summed = first.key.measure in SUMMED
    return {
        year: rounded(sum(figures) / (1 if is_summed else len(figures))) if figures else None
        for year, figures in by_year.items()
    }


def _one_cell(cells: list[Cell], clashes: list[Clash], findings: Findings) -> Cell | None:
    """Return the one cell that counts among those of one time and part, or None if they clash.

    Two tables may give the same figure. Any other figure that is given twice is not known.
    """
    if len(cells) == 1:
        return cells[0]
    shown = [cell for cell in cells if not cell.series.sheet.is_hidden(cell.row)]
    first, *others = shown or cells
    series = first.series
    rivals = [
        cell for cell in others if cell.value != first.value or (shown and cell.series.table == series.table)
    ]
    if rivals and shown:
        clashes.append(_clash(first, rivals[0]))
    elif rivals:
        place = series.place(first.position)
        findings.remark_on(series, remarks.HIDDEN_TWICE(place, what=str(series.key), year=first.year))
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
    sheets = dict.fromkeys(cell.series.sheet.name for cell in (first, second))
    cures = [{"sheet": name} for name in sheets] if len(sheets) > 1 else []
    place, file = second.series.place(second.position), second.series.sheet.file
    return Clash(key, first.year, Problem("given twice", place, sentence, key.stock, file, cures))


def _check_periods(cells: list[Cell], clashes: list[Clash], findings: Findings) -> None:
    """Add a clash for each year that is given both whole and in part, and note years that lack months."""
    by_time = {(cell.year, cell.period): cell for cell in cells}
    years = grouped((by_time[time] for time in sorted(by_time)), lambda cell: cell.year)
    source, counts = cells[0].series, [len(year_cells) for year_cells in years.values()]
    usual, most = median_high(counts), max(counts)
    lone = Counter(year_cells[0].period for year_cells in years.values() if len(year_cells) == 1)
    # A date such as 31 December may only name its year. A survey may run twice in one.
    are_labels = usual == 1 and most < 4 and source.key.measure not in ("index", "cv")
    are_labels &= all(
        "-" in period or not period or (len(lone) == 1 and period in ("01", "12")) for period in lone
    )
    # A season is whole with the months that most years have.
    if len(years) > 2 and usual > 1:
        whole = usual
    elif most in (2, 4) or most > 12:
        whole = most
    else:
        whole = 12
    periods = "months" if most <= 12 and all(" to " not in period for _, period in by_time) else "periods"
    for year, (first, *others) in years.items():
        if others and (are_labels or not first.period):
            clashes.append(_clash(first, others[0]))
        elif source.key.measure in ADDITIVE and first.period and most > 1 and len(years[year]) < whole:
            figures = {"count": len(years[year]), "whole": whole, "periods": periods}
            remark_on_table(findings, source, remarks.SOME_MONTHS, year=year, what=str(source.key), **figures)


def _doubt_empty_parts(sources: list[Series], by_year: dict[int, list[float]], findings: Findings) -> None:
    """Doubt an empty cell of a large part, as the sum of the others would pass for the year's catch."""
    if sources[0].key.measure != "catch" or not any(series.part for series in sources):
        return
    least = _SMALL_PART * sum(map(sum, by_year.values()))
    for cell in cells_of(series for series in sources if sum(filter(None, series.values)) > least):
        if cell.value is None and by_year[cell.year]:
            place = cell.series.place(cell.position)
            findings.remark_on(cell.series, remarks.EMPTY_PART(place, name=cell.series.part, year=cell.year))
