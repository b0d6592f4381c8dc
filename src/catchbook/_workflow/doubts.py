"""The kinds of doubt, and how a stock's settings bear on those of its books."""

from dataclasses import replace

from catchbook._books import remarks as of_books
from catchbook._books import series_remarks as of_columns
from catchbook._books.formats import remarks as of_files
from catchbook._doubts import Entry
from catchbook._economics.footing import remarks as of_money
from catchbook._remarks import DOUBT, NOTE, Kind, Remark
from catchbook._series import remarks as of_series
from catchbook._settings.errors import nearest
from catchbook._settings.stock import StockSettings

_MODULES = (of_series, of_books, of_columns, of_files, of_money)
_KINDS = [kind for module in _MODULES for kind in vars(module).values() if isinstance(kind, Kind)]
DOUBTS = list(dict.fromkeys(Entry.typed(kind.name).kind for kind in _KINDS if kind.weight == DOUBT))


def unknown_doubts(settings: StockSettings) -> list[str]:
    return [
        f"`settled` has {text!r}, which is no kind of doubt.{nearest(kind, DOUBTS)} `catchbook check` gives"
        " the line that settles each of the stock's doubts."
        for text in settings.settled or ()
        if (kind := Entry.typed(text).kind) not in DOUBTS
    ]


def within_years(remarks: list[Remark], settings: StockSettings) -> list[Remark]:
    """A doubt about a year that the settings cut away, or give a catch for, is only a note."""
    years = settings.years_kept()

    def is_moot(year: int | None) -> bool:
        return year is not None and (year not in years or year in settings.assumed_catch)

    return [
        replace(remark, weight=NOTE)
        if remark.weight == DOUBT and is_moot(remark.figures.get("year"))
        else remark
        for remark in remarks
    ]
