"""A weight of 0 beside a count of fish: they were not weighed."""

from statistics import median

from catchbook._books import series_remarks
from catchbook._books.description import Line
from catchbook._books.extract.series import Series
from catchbook._books.findings import Findings
from catchbook._books.language.numbers import rough_number
from catchbook._remarks import year_ranges


def _counted(catch: Series, counts: Line) -> list[float | None]:
    """The count beside each weight: in its row or its column, or else the only one of its year."""
    numbers = list(map(rough_number, counts.cells()))
    if catch.rows == counts.rows or catch.years == counts.years:
        return numbers
    by_year = dict(zip(counts.years, numbers, strict=True))
    return [by_year.get(year) if len(by_year) == len(numbers) else None for year in catch.years]


def empty_false_zeros(catch: Series, findings: Findings) -> None:
    """A few fish that weigh less than the book's last digit are nil after all."""
    if not catch.counts or 0 not in catch.values:
        return
    pairs = list(zip(catch.values, _counted(catch, catch.counts), strict=True))
    weighed = [(weight / catch.factor, count) for weight, count in pairs if weight and count and count > 0]
    decimals = max((len(f"{weight:.6f}".rstrip("0").partition(".")[2]) for weight, _ in weighed), default=0)
    fewest = 10**-decimals / median(weight / count for weight, count in weighed) if weighed else 0
    false = [at for at, (weight, count) in enumerate(pairs) if weight == 0 and count and count > fewest]
    for position in false:
        catch.values[position] = None
    if false:
        figures = {"header": catch.counts.label, "years": year_ranges(catch.years[at] for at in false)}
        findings.about(catch, series_remarks.FALSE_ZERO(catch.place(false[0]), **figures))
