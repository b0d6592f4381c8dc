"""Read a weight of 0 beside a count of fish as missing: the fish were caught, but not weighed."""

from statistics import median

from catchbook._books import series_remarks
from catchbook._books.data_model import Line
from catchbook._books.extract.series import Series
from catchbook._books.findings import Findings
from catchbook._books.language.numbers import rough_number
from catchbook._remarks import year_ranges


def _counts_beside(catch: Series, counts: Line) -> list[float | None]:
    """Return the count beside each weight: in its row or its column, or else the only one of its year."""
    numbers = list(map(rough_number, counts.cells()))
    if catch.rows == counts.rows or catch.years == counts.years:
        return numbers
    by_year = dict(zip(counts.years, numbers, strict=True))
    return [by_year.get(year) if len(by_year) == len(numbers) else None for year in catch.years]


def empty_false_zeros(catch: Series, findings: Findings) -> None:
    """Set each weight of 0 that stands beside a count of fish to None.

    It stays 0 if so few fish would weigh less than the book's last digit.
    """
    if not catch.counts or 0 not in catch.values:
        return
    pairs = list(zip(catch.values, _counts_beside(catch, catch.counts), strict=True))
    weighed = [(weight / catch.factor, count) for weight, count in pairs if weight and count and count > 0]
    decimals = max((len(f"{weight:.6f}".rstrip("0").partition(".")[2]) for weight, _ in weighed), default=0)
    fish_in_last_digit = 10**-decimals / median(weight / count for weight, count in weighed) if weighed else 0
    unweighed = [
        at for at, (weight, count) in enumerate(pairs) if weight == 0 and count and count > fish_in_last_digit
    ]
    for position in unweighed:
        catch.values[position] = None
    if unweighed:
        figures = {"header": catch.counts.label, "years": year_ranges(catch.years[at] for at in unweighed)}
        findings.remark_on(catch, series_remarks.FALSE_ZERO(catch.place(unweighed[0]), **figures))
