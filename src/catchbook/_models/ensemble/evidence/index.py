"""An index of abundance: q times a power of the biomass, where q drifts."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import ndtr

from catchbook._models.ensemble.candidates import USUAL_SCATTER, Numbers, Parameters, Scores
from catchbook._models.ensemble.evidence.source import FREE_VARIANCE, Observations, Source
from catchbook._models.ensemble.layout import Link
from catchbook._models.priors import Range
from catchbook._series.data import StockData
from catchbook._series.index import CPUE, Index

SOUND, CREEP, HYPERSTABLE = range(3)
# These are stated, as too few of the real stocks have a CPUE to learn them from.
_FAULT_CHANCE = 0.15
_CREEP = Range(0.01, 0.04)
_HYPERSTABLE_POWER = Range(0.5, 0.9)
# Before an index is seen, the usual scatter has the weight of so many values.
_USUAL_WEIGHT = 2
# A zero says only that the index was low, so its stand-in may be off by a factor of about two.
_STAND_IN_SD = 0.35


def times_of(index: Index) -> np.ndarray:
    """CPUE is taken all through the year, so it shows the stock of its middle."""
    return index.times(0.5 if index.name == CPUE else 0.0)


def scatter_of(years: np.ndarray, logs: np.ndarray) -> float:
    """The sd of each value around the line through its neighbours, which a trend does not raise."""
    share = (years[1:-1] - years[:-2]) / (years[2:] - years[:-2])
    gaps = logs[1:-1] - (1 - share) * logs[:-2] - share * logs[2:]
    squares = gaps**2 / (1 + share**2 + (1 - share) ** 2)
    return float(np.sqrt((squares.sum() + _USUAL_WEIGHT * USUAL_SCATTER**2) / (len(gaps) + _USUAL_WEIGHT)))


def unexplained_sd(scatter: float, known_variance: np.ndarray) -> float:
    return float(np.sqrt(max(scatter**2 - known_variance.mean(), scatter**2 / 10)))


def _known_variance(index: Index) -> np.ndarray:
    """From the CVs. A year without one takes the mean of the others."""
    variance = np.log1p(index.cv**2)
    given = ~np.isnan(variance)
    return np.where(given, variance, variance[given].mean() if given.any() else 0)


@dataclass(frozen=True)
class RelativeIndex(Source):
    """The filter counts the index in `unit`, its geometric mean. Only CPUE may creep or be hyperstable."""

    has_drift = has_uncertain_level = True

    index: Index
    unit: float
    scatter: float
    unexplained: float
    may_creep: bool = False
    may_be_hyperstable: bool = False

    @classmethod
    def of(cls, index: Index, data: StockData) -> Self:
        measured, known = index.only(~index.replaced_zeros()), _known_variance(index)
        scatter, logs = scatter_of(measured.years, np.log(measured.values)), np.log(index.values)
        time = index.years - data.years[0] + times_of(index)
        observations = Observations(
            time, logs - logs.mean(), known + _STAND_IN_SD**2 * index.replaced_zeros()
        )
        return cls(observations, index, float(np.exp(logs.mean())), scatter, unexplained_sd(scatter, known))

    def faults(self, z: Scores) -> np.ndarray:
        chance = ndtr(z.fault)
        creeps, is_hyperstable = chance < _FAULT_CHANCE, chance > 1 - _FAULT_CHANCE
        return CREEP * (creeps & self.may_creep) + HYPERSTABLE * (is_hyperstable & self.may_be_hyperstable)

    def link(self, numbers: Numbers, drawn: Parameters) -> Link:
        z = drawn.z
        drift = numbers["drift"] * self.scatter / USUAL_SCATTER * np.exp(numbers["drift_sd"] * z.drift)
        sound = Link(
            by_b=numbers["power"],
            noise_variance=(self.unexplained * np.exp(0.15 * z.noise)) ** 2,
            drift_variance=drift**2,
            drift_memory=numbers["drift_memory"],
            level_variance=FREE_VARIANCE,
            trust=numbers["index_trust"],
        )
        if not self.may_be_hyperstable:
            return sound
        fault = self.faults(z)
        return sound._replace(
            trend=np.where(fault == CREEP, _CREEP.at(z.fault_size), 0),
            by_b=np.where(fault == HYPERSTABLE, _HYPERSTABLE_POWER.at(z.fault_size), sound.by_b),
        )


def signal_of(data: StockData, indices: list[RelativeIndex]) -> float:
    """A year counts by how far the changes of its best index stand out from that index's scatter."""
    by_year = np.zeros(len(data.years))
    for source in indices:
        variance = source.observations.value.var()
        clarity = variance / (variance + 2 * source.scatter**2)
        by_year = np.maximum(by_year, clarity * np.isin(data.years, source.index.years))
    return float(by_year.mean())
