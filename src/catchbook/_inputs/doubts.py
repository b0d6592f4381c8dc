"""The kinds of doubt, and how a stock's catches and settings bear on those of its books."""

from collections.abc import Iterator
from dataclasses import replace

from catchbook._books import remarks as of_books
from catchbook._books import series_remarks as of_columns
from catchbook._books.combine.records import cells_in_force
from catchbook._books.combine.stocks import Stock
from catchbook._books.formats import remarks as of_files
from catchbook._books.language.numbers import is_dash
from catchbook._doubts import Entry
from catchbook._economics.prices_costs import remarks as of_money
from catchbook._files import Table
from catchbook._models import remarks as of_models
from catchbook._remarks import DOUBT, NOTE, Kind, Remark, runs_of
from catchbook._series import remarks as of_series
from catchbook._series.ingest import yearly_totals
from catchbook._settings.errors import nearest
from catchbook._settings.stock import StockSettings

_MODULES = (of_series, of_books, of_columns, of_files, of_money, of_models)
_KINDS = [kind for module in _MODULES for kind in vars(module).values() if isinstance(kind, Kind)]
# One kind may be a doubt or a note, by what is at stake.
_NAMES = list(dict.fromkeys(Entry.typed(kind.name).kind for kind in _KINDS))
_MATERIAL_FRACTION = 0.08
# The last years' catches count in full. Before them, one that is small beside the record counts for little.
_RECENT_YEARS, _FRACTION_OF_PEAK = 5, 0.3


def unknown_doubts(settings: StockSettings) -> list[str]:
    """Return a problem for each entry of `settled` that names no kind of doubt."""
    return [
        f"`settled` has {text!r}, which is no kind of doubt.{nearest(kind, _NAMES)} `catchbook check` gives"
        " the line that settles each of the stock's doubts."
        for text in settings.settled or ()
        if (kind := Entry.typed(text).kind) not in _NAMES
    ]


def with_harmless_doubts_as_notes(
    remarks: list[Remark], books: Stock, fishing: Table, settings: StockSettings
) -> list[Remark]:
    """Turn each doubt on the books that cannot move a result by about a tenth into a note.

    A doubt's figure `tonnes` is the catch at stake in its `year`, or in any year if it names none.
    """
    years = settings.years_kept()
    catch = {year: total for year, total in yearly_totals(fishing).items() if year in years}
    record, last = max(catch.values(), default=0), max(catch, default=0)
    recent = max((catch.get(year, 0) for year in range(last - _RECENT_YEARS + 1, last + 1)), default=0)

    def is_harmless(doubt: Remark) -> bool:
        year, tonnes = doubt.figures.get("year"), doubt.figures.get("tonnes")
        if doubt.kind == of_books.PLUS_GROUP.name:
            return not settings.linf or year not in range(min(catch, default=0), last + 1)
        if year is not None and (year not in years or year in settings.assumed_catch):
            return True
        if doubt.kind == of_books.INDEX_WITHOUT_UNIT.name:
            return not settings.index_is_biomass
        if doubt.kind in (of_files.MERGED_FIGURE.name, of_files.UNCALCULATED.name):
            sources = (series for annual in books.annual_series.values() for series in annual.sources)
            lines = [source for source in sources if doubt.place.startswith(source.sheet.title)]
            # Formulas other than sums may be a whole gear or year, and leave no gap in what is read.
            return not any(None in line.values or not doubt.figures.get("are_sums", True) for line in lines)
        if year is None:
            scale = recent
        else:
            scale = max(catch.get(year, 0), 0 if year > last - _RECENT_YEARS else _FRACTION_OF_PEAK * record)
        return tonnes is not None and tonnes < _MATERIAL_FRACTION * scale

    return [
        replace(remark, weight=NOTE) if remark.weight == DOUBT and is_harmless(remark) else remark
        for remark in remarks
    ]


def dashed_years(books: Stock, fishing: Table) -> Iterator[Remark]:
    """Doubt a dash for a whole year's catch beside a large catch.

    It may be a figure that never came in. A 0 is taken as a closure.
    """
    catch = yearly_totals(fishing)
    record, nil = max(catch.values(), default=0), {year for year, total in catch.items() if not total}
    for run in runs_of(nil):
        before, after = catch.get(run[0] - 1, 0), catch.get(run[-1] + 1, record)
        if not before or min(before, after) < _FRACTION_OF_PEAK * record:
            continue
        cells = (cell for annual in books.of("catch").values() for cell in cells_in_force(annual))
        if dashes := [
            line.place(i) for line, i in cells if line.years[i] == run[0] and is_dash(line.cell(i))
        ]:
            yield of_series.DASHED_YEAR(dashes[0], year=run[0], other_year=run[0] - 1, other=before)
