"""The year and the period of each row of figures, or of each column."""

from collections.abc import Iterator

from catchbook._books.description import WHOLE_YEAR
from catchbook._books.extract.layout import Axis, Layout
from catchbook._books.language.dates import When, months_follow, when, when_in_a_year_column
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
) -> Iterator[When | None]:
    """Year 0 for a total over the years, and None for a label that is no year.

    A row with no year has that of the row above. So has a month, unless `months_first`.
    """
    distinct = list(set(axis.texts))
    by_month, decimal = months_follow(distinct), as_decimal_years(distinct)
    known: dict[str, When | None] = {}
    for text in distinct:
        label, moment = labels.get(text.casefold()), when_in_a_year_column(text, by_month)
        if label and label.year:
            known[text] = When(label.year, period_in(label.month or ""))
        elif moment and text in decimal:
            known[text] = When(moment.year, decimal[text])
        elif moment:
            known[text] = with_footnote(moment, text, layout.notes)
        elif text and text in layout.totals:
            year = when("".join(filter(str.isdigit, text)))
            known[text] = When(year.year, WHOLE_YEAR) if year else When(0)
        else:
            known[text] = None
    step = -1 if description.months_first else 1
    owners = _nearest(axis.texts[::step], known)[::step]
    may_go_on, last = axis in layout.down and len(layout.down) > 1, None
    for text, owner, total in zip(axis.texts, owners, is_total, strict=True):
        if moment := known[text] or (last if may_go_on and not text else None):
            last = moment
        elif total:
            moment = When(0)
        elif owner and (period := _period(text.rstrip("*†‡ "), labels)):
            moment = When(owner, period)
        yield moment


def _period(text: str, labels: dict[str, Label]) -> str:
    label = labels.get(text.casefold())
    return period_in(label.month) if label and label.month else period_named(text)


def _nearest(texts: list[str], known: dict[str, When | None]) -> list[int]:
    """For each label, the last year that was named."""
    found, year = [], 0
    for text in texts:
        year = moment.year if (moment := known[text]) and moment.year else year
        found.append(year)
    return found


def periods_along(axis: Axis, layout: Layout, labels: dict[str, Label]) -> list[str]:
    def period(text: str) -> str:
        if text and text in layout.totals:
            return WHOLE_YEAR
        label = labels.get(text.casefold())
        found = period_in(label.month) if label and label.month else period_in(text, axis.header)
        return found if months_of(found) else period_named(text) or found

    known = {text: period(text) for text in set(axis.texts)}
    return [known[text] for text in axis.texts]
