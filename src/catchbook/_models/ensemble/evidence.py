"""A stock's series and its user's ranges, as the filter observes them."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from catchbook._models.ensemble.layout import CAPACITY, CATCH, DEPLETION_RANGE, INDEX, Observations
from catchbook._models.priors import Range, smooth, user_q, user_range
from catchbook._series.data import CPUE, SURVEY_YEARS_BEYOND, Index, StockData
from catchbook._settings.stock import PriorSettings

# A nil catch has no log. Below this share of the mean, the size of a catch says nothing more.
_LEAST_CATCH = 0.01
# A closed year counts as a jump of this square. That frees its F, so its catch says nothing of the stock.
_CLOSED_JUMP = 100
# An index's scatter is taken to be this, with the weight of so many values, before it is seen.
_USUAL_SCATTER, _USUAL_WEIGHT = 0.25, 2
# A zero says only that the index was low, so its stand-in may be off by a factor of about two.
_STAND_IN_SD = 0.35


class History(NamedTuple):
    """What the priors take from the data.

    Of the catches: the logs of their mean and their start over their peak, and their scatter. Of the
    indices: their `signal`, from 0 with none to 1 for one that is long, clean and contrasting.
    """

    mean: Any
    start: Any
    scatter: Any
    signal: Any


class Series(NamedTuple):
    """What the priors take from an index. `known_q` is in the filter's units, or NaN."""

    scatter: Any
    unexplained: Any
    known_q: Any = np.nan
    known_q_sd: Any = np.nan


@dataclass(frozen=True)
class Evidence:
    """The filter counts catch in `catch_unit`, the smoothed peak, and each index in its geometric mean."""

    data: StockData
    indices: list[Index]
    catch_unit: float
    index_units: list[float]
    history: History
    series: list[Series]
    seen: Observations
    jumps: np.ndarray

    @property
    def last(self) -> int:
        return len(self.data.years) - 1


def times_of(index: Index) -> np.ndarray:
    """CPUE is taken all through the year, so it shows the stock of its middle."""
    return index.times(0.5 if index.name == CPUE else 0.0)


def steps_of(index: Index, data: StockData) -> np.ndarray:
    """Each value's time, in years from the start of the first year of catch."""
    return index.years - data.years[0] + times_of(index)


def _scatter(index: Index) -> float:
    """The sd of each log value around the line through its neighbours, which a trend does not raise."""
    measured = index.only(~index.stand_ins())
    logs, years = np.log(measured.values), measured.years
    share = (years[1:-1] - years[:-2]) / (years[2:] - years[:-2])
    gaps = logs[1:-1] - (1 - share) * logs[:-2] - share * logs[2:]
    squares = gaps**2 / (1 + share**2 + (1 - share) ** 2)
    return float(np.sqrt((squares.sum() + _USUAL_WEIGHT * _USUAL_SCATTER**2) / (len(gaps) + _USUAL_WEIGHT)))


def _signal(data: StockData, indices: list[Index]) -> float:
    """A year counts by how far the changes of its best index stand out from that index's scatter."""
    by_year = np.zeros(len(data.years))
    for index in indices:
        variance = np.log(index.values).var()
        clarity = variance / (variance + 2 * _scatter(index) ** 2)
        by_year = np.maximum(by_year, clarity * np.isin(data.years, index.years))
    return float(by_year.mean())


def _known_variance(index: Index) -> np.ndarray:
    """From the CVs. A year without one takes the mean of the others."""
    variance = np.log1p(index.cv**2)
    given = ~np.isnan(variance)
    return np.where(given, variance, variance[given].mean() if given.any() else 0)


def _series(index: Index, q: Range | None, unit_ratio: float) -> Series:
    scatter = _scatter(index)
    unexplained = np.sqrt(max(scatter**2 - _known_variance(index).mean(), scatter**2 / 10))
    if q is None:
        return Series(scatter, unexplained)
    return Series(scatter, unexplained, q.log_mean + np.log(unit_ratio), q.log_sd)


def depletion_ranges(data: StockData, settings: PriorSettings) -> dict[str, tuple[int, Range]]:
    """The user's ranges of B/K that lie within the series, each with its step."""
    steps = {"first": 0, "middle": (settings.middle_year or 0) - data.years[0], "last": len(data.years) - 1}
    return {
        name: (int(step), given)
        for name, step in steps.items()
        if (given := user_range(settings, name)) and 0 <= step < len(data.years)
    }


def _touches_closure(data: StockData) -> np.ndarray:
    """For each step between years. A year is closed if it has no catch and no effort, after fishing began."""
    with_cpue = [year for index in data.indices if index.name == CPUE for year in index.years]
    is_fished = (data.effort > 0) | np.isin(data.years, with_cpue)
    is_closed = (data.catch == 0) & ~is_fished & (data.catch.cumsum() > 0)
    return is_closed[:-1] | is_closed[1:]


def evidence_of(data: StockData, settings: PriorSettings) -> Evidence:
    indices, smoothed = data.usable_indices(SURVEY_YEARS_BEYOND), smooth(data.catch)
    unit, least = float(smoothed.max()), _LEAST_CATCH * data.catch.mean()
    log_catch = np.log(np.hypot(data.catch, least) / unit)
    changes = np.diff(log_catch)
    units = [float(np.exp(np.log(index.values).mean())) for index in indices]
    known_q = user_q(data, settings, SURVEY_YEARS_BEYOND)
    series = [_series(i, known_q.get(i.name), unit / own) for i, own in zip(indices, units, strict=True)]
    history = History(
        np.log(data.catch.mean() / unit),
        np.log(max(smoothed[0] / unit, 0.05)),
        max(1.25 * np.abs(changes[-30:]).clip(max=1).mean(), 0.03),
        _signal(data, indices),
    )

    rows: list[tuple[float, ...]] = []
    if k := user_range(settings, "k"):
        rows.append((0, CAPACITY, 0, k.log_mean - np.log(unit), 0, k.log_sd**2, 0, 0))
    rows += [(step, CATCH, 0, value, 0, 0, 0, 0) for step, value in enumerate(log_catch)]
    for number, index in enumerate(indices):
        logs = np.log(index.values / units[number])
        variances = _known_variance(index) + _STAND_IN_SD**2 * index.stand_ins()
        rows += [
            (np.ceil(time), INDEX, number, value, 0, variance, index.name in known_q, np.ceil(time) - time)
            for time, value, variance in zip(steps_of(index, data), logs, variances, strict=True)
        ]
    for step, given in depletion_ranges(data, settings).values():
        rows.append((step, DEPLETION_RANGE, 0, np.log(given.low), np.log(given.high), 0, 0, 0))
    columns = np.array(sorted(rows, key=lambda row: row[0])).T
    seen = Observations(*columns[:3].astype(np.int64, order="C"), *columns[3:].astype(np.float32, order="C"))
    # The filter goes one year past the catches, where the advice starts, and on to the last survey.
    beyond = max(2, int(seen.step.max()) - len(changes) + 1)
    jumps = np.pad(np.where(_touches_closure(data), _CLOSED_JUMP, changes**2), (0, beyond)).astype(np.float32)
    return Evidence(data, indices, unit, units, history, series, seen, jumps)
