"""What a reviewer would ask about the series that the models are given."""

from collections.abc import Iterator

import numpy as np

from catchbook._remarks import Remark, spans
from catchbook._series import remarks
from catchbook._series.data import CPUE, FEWEST_VALUES, SURVEY_YEARS_BEYOND, Index, StockData

_LONE_PEAK, _LONE_VALUE, _LARGE_STEP, _STEP = 10, 20, 10, 100
_STEADY, _REPEATS = 5, 5
# The shares of its biomass that a fishery can usually take in a year.
_HARVEST = (0.003, 3.0)


def _lone_values(what: str, years: np.ndarray, values: np.ndarray) -> Iterator[Remark]:
    """The first and last values have one neighbour, and a fishery may begin or close there."""
    for i in range(len(values)):
        beside = values[[j for j in (i - 1, i + 1) if 0 <= j < len(values)]]
        above, below = values[i] / beside.max(), beside.min() / values[i]
        if above >= _LONE_VALUE or (below >= _LONE_VALUE and (len(beside) == 2 or what != "catch")):
            kind = remarks.LONE_HIGH if above > 1 else remarks.LONE_LOW
            yield kind(what=what, year=int(years[i]), times=float(max(above, below)))


def _step(what: str, years: np.ndarray, values: np.ndarray) -> Iterator[Remark]:
    for i in range(FEWEST_VALUES, len(values)):
        before, after = values[i - FEWEST_VALUES : i], values[i : i + FEWEST_VALUES]
        rise, fall = after.min() / before.max(), before.min() / after.max()
        is_steady = all(side.max() < _STEADY * side.min() for side in (before, after))
        # A catch falls as far when its fishery is closed, and may take a year to settle.
        is_closure = what == "catch" and (fall < 3 * _STEP or len(after) < FEWEST_VALUES)
        times = float(max(rise, fall))
        # Days for hours, or the like, show in CPUE. A catch can grow as fast when its fishery begins.
        if (
            is_steady
            and times >= (_STEP if what == "catch" else _LARGE_STEP)
            and not (is_closure and fall > 1)
        ):
            if times >= _STEP:
                kind = remarks.STEP_UP if rise > 1 else remarks.STEP_DOWN
            else:
                kind = remarks.LARGE_STEP_UP if rise > 1 else remarks.LARGE_STEP_DOWN
            yield kind(what=what, year=int(years[i]), times=times)


def _repeats(what: str, years: np.ndarray, values: np.ndarray) -> Iterator[Remark]:
    changes = np.flatnonzero(~np.isclose(values[1:], values[:-1], rtol=1e-6, atol=0)) + 1
    if repeated := [
        year for run in np.split(years, changes) if len(run) >= _REPEATS for year in run.tolist()
    ]:
        yield remarks.REPEATED(what=what, years=spans(repeated))


def on_figures(what: str, years: np.ndarray, values: np.ndarray) -> Iterator[Remark]:
    years, values = years[values > 0], values[values > 0]
    if len(values) < _REPEATS:
        return
    second, largest = np.sort(values)[-2:]
    if what == "catch" and largest >= _LONE_PEAK * second:
        yield remarks.LONE_PEAK(year=int(years[values.argmax()]), times=float(largest / second))
    else:
        yield from _lone_values(what, years, values)
        yield from _step(what, years, values)
    yield from _repeats(what, years, values)


def _is_old(index: Index, last_catch: int) -> bool:
    """Two years more than its usual spacing, as a survey may run every third year."""
    spacing = np.median(np.diff(index.years)) if len(index.years) >= FEWEST_VALUES else 3
    return bool(last_catch - index.years[-1] >= min(spacing, 3) + 2)


def _on_years(index: Index, first: int, last: int) -> Iterator[Remark]:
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
            yield kind(**remarks.naming(index.name), years=spans(index.years[chosen].tolist()))


def on_indices(data: StockData) -> Iterator[Remark]:
    first, last = int(data.years[0]), int(data.years[-1])
    for index in data.indices:
        yield from (
            own
            for own in _on_years(index, first, last)
            if index.name != CPUE or own.kind != remarks.INDEX_TOO_SHORT.name
        )
        if index.timing is not None:
            yield remarks.TIMED(**remarks.naming(index.name), share=float(index.timing.mean()))
        fished = index.within(first, last + SURVEY_YEARS_BEYOND)
        catch = data.catch[np.minimum(fished.years, last) - first]
        if index.is_biomass and catch.any():
            ratio = float(np.median((catch / fished.values)[catch > 0]))
            if not _HARVEST[0] < ratio < _HARVEST[1]:
                yield remarks.BIOMASS_OUT_OF_SCALE(**remarks.naming(index.name), ratio=ratio)
    usable = data.usable_indices(SURVEY_YEARS_BEYOND)
    old = [index for index in usable if _is_old(index, last)]
    if old and len(old) == len(usable):
        latest = max(int(index.years[-1]) for index in old)
        yield remarks.INDEX_ENDED(last=latest, age=last - latest)
    else:
        yield from (
            remarks.ONE_INDEX_ENDED(**remarks.naming(index.name), last=int(index.years[-1])) for index in old
        )
