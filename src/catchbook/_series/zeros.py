"""A zero in an index is a value below what it can detect. The fits work in logs, so a small one stands in."""

from dataclasses import replace

import numpy as np

from catchbook._remarks import Remark, year_ranges
from catchbook._series import remarks
from catchbook._series.index import CPUE, Index

# The smallest value seen bounds the limit of detection, but where the stock was never low it is far above it.
_OF_THE_SMALLEST, _OF_THE_MEAN = 0.5, 0.1
_AS_USUAL, _SOON = 0.5, 2


def _are_fish_there(index: Index, year: int, catch: dict[int, float]) -> bool:
    """Whether the catch in the year and the next, or the index soon after or just before, is as usual."""
    found = index.values > 0
    usual_catch = np.median([catch[y] for y in index.years[found] if y in catch] or [np.inf])
    soon = index.within(year + 1, year + _SOON).values
    is_back = bool(np.any(soon > _AS_USUAL * np.median(index.values[found])))
    caught = [catch[y] for y in (year, year + 1) if y in catch]
    # A whole fleet does not go from its usual catch rate to nothing in a year.
    before = index.within(year - 1, year - 1).values
    if (
        index.name == CPUE
        and year == index.years[-1]
        and np.any(before > _AS_USUAL * np.median(index.values[found]))
    ):
        return True
    return is_back or (bool(caught) and min(caught) > _AS_USUAL * usual_catch)


def without_zeros(
    index: Index, catch: dict[int, float], choice: str | float | None
) -> tuple[Index, list[Remark]]:
    """`choice` is the setting `index_zeros`, for this index."""
    is_zero = index.values <= 0
    if not is_zero.any():
        return index, []
    named = remarks.naming(index.name) | {"years": year_ranges(index.years[is_zero].tolist())}
    if choice == "missing" or is_zero.all():
        kind = remarks.ZERO_AS_MISSING if choice == "missing" else remarks.ONLY_ZEROS
        return index.only(~is_zero), [kind(**named, at=index.name)]
    found = index.values[~is_zero]
    value = (
        choice
        if isinstance(choice, float)
        else min(_OF_THE_SMALLEST * found.min(), _OF_THE_MEAN * found.mean())
    )
    in_doubt = [year for year in index.years[is_zero].tolist() if _are_fish_there(index, year, catch)]
    changed = replace(
        index,
        values=np.where(is_zero, value, index.values),
        cv=np.where(is_zero, np.nan, index.cv),
        was_zero=is_zero,
    )
    figures = named | {"value": float(value), "mean": float(found.mean())}
    if choice is not None or not in_doubt:
        return changed, [remarks.ZERO_AS_LOW(**figures)]
    return changed, [
        remarks.ZERO_AMONG_FISH(**figures | {"years": year}, at=f"{index.name} {year}") for year in in_doubt
    ]
