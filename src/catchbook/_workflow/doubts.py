"""The kinds of doubt, and how a stock's settings bear on those of its books."""

from dataclasses import replace

from catchbook._books import remarks as of_books
from catchbook._remarks import DOUBT, NOTE, Kind, Remark
from catchbook._series import remarks as of_series
from catchbook._settings.errors import nearest
from catchbook._settings.stock import StockSettings

OWN_DOUBT = Kind(
    "doubt in the settings", DOUBT, "{text} (This is the setting `doubt`. Take it out once it is settled.)"
)
_KINDS = [
    kind for module in (of_books, of_series) for kind in vars(module).values() if isinstance(kind, Kind)
]
DOUBTS = list(dict.fromkeys(kind.name for kind in _KINDS if kind.weight == DOUBT))


def unknown_doubts(settings: StockSettings) -> list[str]:
    return [
        f"`settled` has {name!r}, which is no kind of doubt.{nearest(name, DOUBTS)} The kinds are:"
        f" {'; '.join(DOUBTS)}."
        for name in settings.settled or ()
        if name not in DOUBTS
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
