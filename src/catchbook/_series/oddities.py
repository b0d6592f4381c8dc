"""Check the models' series for repeated figures, and for indices that are short, old or late."""

from collections.abc import Iterator

import numpy as np

from catchbook._remarks import Remark, year_ranges
from catchbook._series import remarks
from catchbook._series.data import FEWEST_VALUES, SURVEY_YEARS_BEYOND, StockData
from catchbook._series.index import CPUE, Index

_REPEATS = 5
# The shares of its biomass that a fishery can usually take in a year.
_USUAL_HARVEST_RATES = (0.003, 3.0)


def check_repeats(what: str, years: np.ndarray, values: np.ndarray) -> Iterator[Remark]:
    """Yield a remark on each run of five or more equal figures, which may have been carried forward.

    A quota can hold a catch level, and so can rounding an index, so those are warnings. An index of three
    digits or more that changes in other years is a doubt.
    """
    changes = np.flatnonzero(~np.isclose(values[1:], values[:-1], rtol=1e-6, atol=0)) + 1
    for run, (value, *_) in zip(np.split(years, changes), np.split(values, changes), strict=True):
        if len(run) >= _REPEATS and value:
            is_measured = what != "catch" and len(changes) >= _REPEATS and float(f"{value:.2g}") != value
            kind = remarks.CARRIED_FORWARD if is_measured else remarks.REPEATED
            yield kind(what=what, years=year_ranges(run.tolist()), at=f"{what} {year_ranges(run.tolist())}")


def _is_old(index: Index, last_catch: int) -> bool:
    """Return whether an index ended two years more than its usual spacing before the last catch.

    The spacing counts up to three years, as a survey may run every third year.
    """
    spacing = np.median(np.diff(index.years)) if len(index.years) >= FEWEST_VALUES else 3
    return bool(last_catch - index.years[-1] >= min(spacing, 3) + 2)


def _check_index_years(index: Index, first: int, last: int) -> Iterator[Remark]:
    """Yield remarks on an index that is too short, or has values outside the years of catch."""
    kinds = {
        remarks.INDEX_TOO_EARLY: index.years < first,
        remarks.INDEX_TOO_LATE: index.years > last + SURVEY_YEARS_BEYOND,
    }
    used = index.within(first, last + SURVEY_YEARS_BEYOND)
    if 0 < len(used.years) < FEWEST_VALUES:
        kind = remarks.SHORT_BIOMASS if index.is_biomass else remarks.INDEX_TOO_SHORT
        yield kind(**remarks.naming(index.name), count=len(used.years))
    if len(used.years) >= FEWEST_VALUES or index.is_biomass:
        kinds[remarks.LATER_SURVEY] = (index.years > last) & ~kinds[remarks.INDEX_TOO_LATE]
    for kind, chosen in kinds.items():
        if chosen.any():
            yield kind(**remarks.naming(index.name), years=year_ranges(index.years[chosen].tolist()))


def check_indices(data: StockData) -> Iterator[Remark]:
    """Yield remarks on each index's years and timing, a biomass out of scale, and indices that ended."""
    first, last = int(data.years[0]), int(data.years[-1])
    for index in data.indices:
        for remark in _check_index_years(index, first, last):
            if index.name != CPUE or remark.kind != remarks.INDEX_TOO_SHORT.name:
                yield remark
        if index.timing is not None:
            yield remarks.TIMED(**remarks.naming(index.name), share=float(index.timing.mean()))
        fished = index.within(first, last + SURVEY_YEARS_BEYOND)
        catch = data.catch[np.minimum(fished.years, last) - first]
        if index.is_biomass and catch.any():
            ratio = float(np.median((catch / fished.values)[catch > 0]))
            if not _USUAL_HARVEST_RATES[0] < ratio < _USUAL_HARVEST_RATES[1]:
                yield remarks.BIOMASS_OUT_OF_SCALE(**remarks.naming(index.name), ratio=ratio, at=index.name)
    usable = data.usable_indices(SURVEY_YEARS_BEYOND)
    old = [index for index in usable if _is_old(index, last)]
    if old and len(old) == len(usable):
        latest = max(int(index.years[-1]) for index in old)
        yield remarks.INDEX_ENDED(last=latest, age=last - latest)
    else:
        yield from (
            remarks.ONE_INDEX_ENDED(**remarks.naming(index.name), last=int(index.years[-1])) for index in old
        )
