"""A year of which two books each have some months or trips."""

from dataclasses import replace

from catchbook._books import remarks
from catchbook._books.combine.book import AnnualSeries
from catchbook._books.combine.edition_order import Edition
from catchbook._books.combine.lines import Cell
from catchbook._books.combine.records import standing_by_year
from catchbook._books.combine.yearly import rounded
from catchbook._books.description import AMOUNTS, SUMMED
from catchbook._books.findings import Findings
from catchbook._books.language.periods import Months, months_of
from catchbook._remarks import year_ranges

_SHARED_BY_CHANCE = 0.05


def join_part_years(
    old: AnnualSeries, new: AnnualSeries, editions: dict[str, Edition], findings: Findings
) -> set[int]:
    """Move the later book's other months or trips onto the old track. Returns the years that it completes."""
    source, files = new.sources[0], old.files or {}
    key, file = source.key, source.sheet.file
    if key.measure not in (*SUMMED, *AMOUNTS) or not any(own.periods for own in old.sources + new.sources):
        return set()
    years = {year for year in new.known() if old.values.get(year) is not None}
    earlier, later = _cells_in(years, old), _cells_in(years, new)
    completed, continued = set(), []
    for year in sorted(years & earlier.keys() & later.keys()):
        cells, were, are = earlier[year] + later[year], _months(*earlier[year]), _months(*later[year])
        kept = earlier[year]
        if any(cell.series.is_trips for cell in cells) or (cells[2:] and all("-" in c.period for c in cells)):
            if not _are_other_records(earlier[year], later[year]):
                continue
        elif were <= are:
            completed |= {year} if were < are else set()
            continue
        elif were & are:
            if not editions[file].follows(editions[files[year]]):
                continue
            kept = [cell for cell in kept if not _months(cell) <= are]
            if _months(*kept) & are:
                # The earlier figure cannot be split.
                new.values[year] = None
                continue
            for series, position in set(earlier[year]) - set(kept):
                series.note_unused(position, "a later edition replaces it")
        # A price is only a first guess here: it is weighted by its catches later.
        share = 1 if key.measure in SUMMED else len(kept) + len(later[year])
        old.values[year] = rounded(sum(cell.value or 0 for cell in kept + later[year]) / share)
        del new.values[year]
        continued.append(year)
    for year in sorted(completed) if key.measure in SUMMED else ():
        findings.about(source, remarks.COMPLETED(file, what=str(key), year=year))
    if continued:
        old.added |= {(year, file) for year in continued}
        figures = {"what": str(key), "years": year_ranges(continued), "earlier": files[continued[0]]}
        findings.about(source, remarks.CONTINUED(file, **figures))
    return completed


def _cells_in(years: set[int], track: AnnualSeries) -> dict[int, list[Cell]]:
    sources = [series for series in track.sources if not years.isdisjoint(series.years)]
    return standing_by_year(replace(track, sources=sources))


def _months(*cells: Cell) -> set[int]:
    """Those that the figures cover. A date may only name its year."""
    runs = {("-" not in cell.period and months_of(cell.period)) or Months(1, 12) for cell in cells}
    return {month for run in runs for month in range(run.first, run.first + run.length)}


def _are_other_records(earlier: list[Cell], later: list[Cell]) -> bool:
    """As in logbooks kept by fishing year or by port. An edition may give its vessels new codes."""
    forms = {(own.series.is_trips, bool(own.series.vessels), len(own.period)) for own in earlier + later}
    if len(forms) > 1 or not earlier[0].period:
        return False
    for mark, most_shared in (("vessel", _SHARED_BY_CHANCE), ("value", 0.5)):
        old, new = ({(cell.period, getattr(cell, mark)) for cell in side} for side in (earlier, later))
        if len(old & new) > most_shared * min(len(old), len(new)):
            return False
    return True
