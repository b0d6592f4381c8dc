"""Read the year and the period of each row of figures, or of each column."""

from collections.abc import Iterator

from catchbook._books.data_model import WHOLE_YEAR
from catchbook._books.extract.layout import Axis, Layout
from catchbook._books.language.dates import YearPeriod, has_year_months, parse_year, parse_year_or_decimal
from catchbook._books.language.periods import (
    as_decimal_years,
    months_of,
    period_in,
    period_named,
    with_footnote,
)
from catchbook._settings.book import BookSettings, Label


def years_along(
    axis: Axis, layout: Layout, description: BookSettings, labels: dict[str, Label], is_total: list[bool]
) -> Iterator[YearPeriod | None]:
    """Yield the time of each label: year 0 for a total over the years, and None if it is no year.

    A row with no year has that of the row above. So has a month, unless the description says `months_first`.
    """
    distinct = list(set(axis.texts))
    by_month, decimal = has_year_months(distinct), as_decimal_years(distinct)
    moments: dict[str, YearPeriod | None] = {}
    for text in distinct:
        label, moment = labels.get(text.casefold()), parse_year_or_decimal(text, by_month)
        if label and label.year:
            moments[text] = YearPeriod(label.year, period_in(label.month or ""))
        elif moment and text in decimal:
            moments[text] = YearPeriod(moment.year, decimal[text])
        elif moment:
            moments[text] = with_footnote(moment, text, layout.notes)
        elif text and text in layout.totals:
            year = parse_year("".join(filter(str.isdigit, text)))
            moments[text] = YearPeriod(year.year, WHOLE_YEAR) if year else YearPeriod(0)
        else:
            moments[text] = None
    step = -1 if description.months_first else 1
    last_years = _last_named_years(axis.texts[::step], moments)[::step]
    may_go_on, last = axis in layout.down and len(layout.down) > 1, None
    for text, last_year, total in zip(axis.texts, last_years, is_total, strict=True):
        if moment := moments[text] or (last if may_go_on and not text else None):
            last = moment
        elif total:
            moment = YearPeriod(0)
        elif last_year and (period := _period(text.rstrip("*†‡ "), labels)):
            moment = YearPeriod(last_year, period)
        yield moment


def _period(text: str, labels: dict[str, Label]) -> str:
    label = labels.get(text.casefold())
    return period_in(label.month) if label and label.month else period_named(text)


def _last_named_years(texts: list[str], moments: dict[str, YearPeriod | None]) -> list[int]:
    """Return, for each label, the last year that was named at it or before it."""
    years, year = [], 0
    for text in texts:
        year = moment.year if (moment := moments[text]) and moment.year else year
        years.append(year)
    return years


def periods_along(axis: Axis, layout: Layout, labels: dict[str, Label]) -> list[str]:
    """Return the period of each label in a column, or a header row, of months."""

    def period(text: str) -> str:
        if text and text in layout.totals:
            return WHOLE_YEAR
        label = labels.get(text.casefold())
        written = period_in(label.month) if label and label.month else period_in(text, axis.header)
        return written if months_of(written) else period_named(text) or written

    periods = {text: period(text) for text in set(axis.texts)}
    return [periods[text] for text in axis.texts]
