"""Replace the zeros in an index. A zero is a value below what it can detect, and the fits work in logs."""

from dataclasses import replace

import numpy as np

from catchbook._remarks import Remark, year_ranges
from catchbook._series import remarks
from catchbook._series.index import CPUE, Index

# A zero becomes half of the smallest value, which bounds the limit of detection. Where the stock was never
# low that is far above the limit, so it becomes a tenth of the mean at most.
_OF_THE_SMALLEST, _OF_THE_MEAN = 0.5, 0.1
# A catch or an index above this share of its median is as usual.
_AS_USUAL = 0.5
_YEARS_TO_RECOVER = 2


def _are_fish_there(index: Index, year: int, catch: dict[int, float]) -> bool:
    """Return whether the catch in this year and the next, or the index in nearby years, is as usual."""
    is_positive = index.values > 0
    usual_index = np.median(index.values[is_positive])
    usual_catch = np.median([catch[y] for y in index.years[is_positive] if y in catch] or [np.inf])

    def is_usual_in(first: int, last: int) -> bool:
        return bool(np.any(index.within(first, last).values > _AS_USUAL * usual_index))

    # A whole fleet does not go from its usual catch rate to nothing in a year.
    if index.name == CPUE and year == index.years[-1] and is_usual_in(year - 1, year - 1):
        return True
    caught = [catch[y] for y in (year, year + 1) if y in catch]
    is_back = is_usual_in(year + 1, year + _YEARS_TO_RECOVER)
    return is_back or (bool(caught) and min(caught) > _AS_USUAL * usual_catch)


def without_zeros(
    index: Index, catch: dict[int, float], choice: str | float | None
) -> tuple[Index, list[Remark]]:
    """Return the index with its zeros replaced or left out, and remarks on them.

    `choice` is the setting `index_zeros` for this index. Books also write 0 for "no survey", so without that
    setting a zero is a doubt where the fish seem to have been there.
    """
    is_zero = index.values <= 0
    if not is_zero.any():
        return index, []
    named = remarks.naming(index.name) | {"years": year_ranges(index.years[is_zero].tolist())}
    if choice == "missing" or is_zero.all():
        kind = remarks.ZERO_AS_MISSING if choice == "missing" else remarks.ONLY_ZEROS
        return index.only(~is_zero), [kind(**named, at=index.name)]
    positive = index.values[~is_zero]
    value = (
        choice
        if isinstance(choice, float)
        else min(_OF_THE_SMALLEST * positive.min(), _OF_THE_MEAN * positive.mean())
    )
    in_doubt = [year for year in index.years[is_zero].tolist() if _are_fish_there(index, year, catch)]
    changed = replace(
        index,
        values=np.where(is_zero, value, index.values),
        cv=np.where(is_zero, np.nan, index.cv),
        was_zero=is_zero,
    )
    figures = named | {"value": float(value), "mean": float(positive.mean())}
    if choice is not None or not in_doubt:
        return changed, [remarks.ZERO_AS_LOW(**figures)]
    return changed, [
        remarks.ZERO_AMONG_FISH(**figures | {"years": year}, at=f"{index.name} {year}") for year in in_doubt
    ]
