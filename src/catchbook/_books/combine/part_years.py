"""Join a year of which two books each have some months or trips."""

from dataclasses import replace

from catchbook._books import remarks
from catchbook._books.combine.book import AnnualSeries
from catchbook._books.combine.edition_order import Edition
from catchbook._books.combine.lines import Cell
from catchbook._books.combine.records import filled_cells_by_year
from catchbook._books.combine.yearly import rounded
from catchbook._books.data_model import MONEY_MEASURES, SUMMED
from catchbook._books.findings import Findings
from catchbook._books.language.periods import Months, months_of
from catchbook._remarks import year_ranges

# Two different logbooks may have this share of their dates and vessels in common.
_SHARED_BY_CHANCE = 0.05


def join_part_years(
    old: AnnualSeries, new: AnnualSeries, editions: dict[str, Edition], findings: Findings
) -> set[int]:
    """Add the later book's other months or trips to the old series, and take those years out of the new.

    A later book replaces only the months that it has. Return the years in which it has all the old months and
    more: it completes those, and does not revise them.
    """
    source, files = new.sources[0], old.files or {}
    key, file = source.key, source.sheet.file
    has_periods = any(series.periods for series in old.sources + new.sources)
    if key.measure not in (*SUMMED, *MONEY_MEASURES) or not has_periods:
        return set()
    years = {year for year in new.known() if old.values.get(year) is not None}
    earlier, later = _cells_in(years, old), _cells_in(years, new)
    completed, continued = set(), []
    for year in sorted(years & earlier.keys() & later.keys()):
        cells = earlier[year] + later[year]
        old_months = _months(*earlier[year])
        new_months = _months(*later[year])
        kept = earlier[year]
        are_dated_rows = len(cells) > 2 and all("-" in cell.period for cell in cells)
        if are_dated_rows or any(cell.series.is_trips for cell in cells):
            if not _are_other_records(earlier[year], later[year]):
                continue
        elif old_months <= new_months:
            completed |= {year} if old_months < new_months else set()
            continue
        elif old_months & new_months:
            if not editions[file].follows(editions[files[year]]):
                continue
            kept = [cell for cell in kept if not _months(cell) <= new_months]
            if _months(*kept) & new_months:
                # The earlier figure cannot be split.
                new.values[year] = None
                continue
            for series, position in set(earlier[year]) - set(kept):
                series.note_unused(position, "a later edition replaces it")
        # A price is only a first guess here: it is weighted by its catches later.
        divisor = 1 if key.measure in SUMMED else len(kept) + len(later[year])
        old.values[year] = rounded(sum(cell.value or 0 for cell in kept + later[year]) / divisor)
        del new.values[year]
        continued.append(year)
    for year in sorted(completed) if key.measure in SUMMED else ():
        findings.remark_on(source, remarks.COMPLETED(file, what=str(key), year=year))
    if continued:
        old.added |= {(year, file) for year in continued}
        figures = {"what": str(key), "years": year_ranges(continued), "earlier": files[continued[0]]}
        findings.remark_on(source, remarks.CONTINUED(file, **figures))
    return completed


def _cells_in(years: set[int], annual: AnnualSeries) -> dict[int, list[Cell]]:
    sources = [series for series in annual.sources if not years.isdisjoint(series.years)]
    return filled_cells_by_year(replace(annual, sources=sources))


def _months(*cells: Cell) -> set[int]:
    """Return the months that the figures cover. A date counts as a whole year, which it may only name."""
    runs = {("-" not in cell.period and months_of(cell.period)) or Months(1, 12) for cell in cells}
    return {month for run in runs for month in range(run.first, run.first + run.length)}


def _are_other_records(earlier: list[Cell], later: list[Cell]) -> bool:
    """Return whether two books have different trips of a year, as logbooks by season or by port do.

    Catches are compared as well as vessels, since an edition may give its vessels new codes.
    """
    forms = {(cell.series.is_trips, bool(cell.series.vessels), len(cell.period)) for cell in earlier + later}
    if len(forms) > 1 or not earlier[0].period:
        return False
    for mark, most_shared in (("vessel", _SHARED_BY_CHANCE), ("value", 0.5)):
        old, new = ({(cell.period, getattr(cell, mark)) for cell in side} for side in (earlier, later))
        if len(old & new) > most_shared * min(len(old), len(new)):
            return False
    return True
