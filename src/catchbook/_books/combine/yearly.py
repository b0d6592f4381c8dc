"""Arithmetic on figures by year."""

from collections import defaultdict
from collections.abc import Iterable
from statistics import median

from catchbook._books.extract.series import first_and_last

Yearly = dict[int, float]
# The share by which two sums may differ and still be one figure, rounded.
ROUNDING = 0.005


def rounded(value: float, digits: int = 14) -> float:
    """Round to significant digits, which removes the noise of floating-point sums."""
    return float(f"{value:.{digits}g}")


def summed(figures: Iterable[tuple[int, float | None]]) -> Yearly:
    """Return the sum of each year that has a figure."""
    sums: Yearly = defaultdict(float)
    for year, value in figures:
        if value is not None:
            sums[year] += value
    return dict(sums)


def differ(first: float, second: float, share: float) -> bool:
    """Return whether two figures differ by more than this share of the larger."""
    return abs(first - second) > share * max(first, second)


def ratios(above: Yearly, below: Yearly) -> list[float]:
    """Return the ratio in each year that both have, unless its divisor is 0."""
    return [above[year] / below[year] for year in above.keys() & below.keys() if below[year]]


def usual_ratio(above: Yearly, below: Yearly) -> float:
    """Return the median of the yearly ratios, or 0 if there is no year in common."""
    return median(ratios(above, below) or [0])


def changes_by(figures: Yearly, times: float) -> bool:
    """Return whether the first years and the last are more than so many times apart."""
    return max(ends := first_and_last(figures)) > times * min(ends)


def nearest_first(years: Iterable[int], year: int) -> list[int]:
    """Sort years by their distance from this one, the earlier first in a tie."""
    return sorted(years, key=lambda other: (abs(other - year), other))
