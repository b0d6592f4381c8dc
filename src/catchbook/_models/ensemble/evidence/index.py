"""An index of abundance as evidence: ln index = ln q + power b + creep year + drift + noise.

b is ln B/B_MSY at the index's time of year, between that of two New Years. The noise comes from the index's
CVs and its scatter, and the drift of q grows with that scatter.

CPUE, which is catch over effort or the index of `index_is_cpue`, may have one of two biases. With creep, q
rises by 1 to 4% a year; that is left out if the user sets `creep`. With hyperstability, the power is 0.5 to
0.9. Each has a prior chance of 15%.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.special import ndtr

from catchbook._models.ensemble.candidates import TYPICAL_SCATTER, Hyperparameters, Parameters, Scores
from catchbook._models.ensemble.evidence.source import FREE_VARIANCE, Observations, Source
from catchbook._models.ensemble.layout import Link
from catchbook._models.priors import Range
from catchbook._series.data import StockData
from catchbook._series.index import Index, Unit

NO_BIAS, CREEP, HYPERSTABLE = range(3)
# These are stated, as too few of the real stocks have a CPUE to learn them from.
_BIAS_CHANCE = 0.15
_CREEP = Range(0.01, 0.04)
_HYPERSTABLE_POWER = Range(0.5, 0.9)
# Before an index is seen, the typical scatter has the weight of so many values.
_TYPICAL_WEIGHT = 2
# A zero says only that the index was low, so the value that replaces it may be off about twofold.
_REPLACED_ZERO_SD = 0.35


def _with_timing(index: Index) -> Index:
    """Fill in a timing that is not known. CPUE is taken all through the year, so it shows the middle."""
    return replace(index, timing=index.times(0.5 if index.unit is Unit.TONNES_PER_EFFORT else 0.0))


def scatter_of(years: np.ndarray, logs: np.ndarray) -> float:
    """Return the sd of each value around the line through its neighbours, which a trend does not raise."""
    share = (years[1:-1] - years[:-2]) / (years[2:] - years[:-2])
    gaps = logs[1:-1] - (1 - share) * logs[:-2] - share * logs[2:]
    squares = gaps**2 / (1 + share**2 + (1 - share) ** 2)
    return float(
        np.sqrt((squares.sum() + _TYPICAL_WEIGHT * TYPICAL_SCATTER**2) / (len(gaps) + _TYPICAL_WEIGHT))
    )


def sd_beyond_known(scatter: float, known_variance: np.ndarray) -> float:
    """Return the sd of the noise beyond the known variances. It has a tenth of the variance at least."""
    return float(np.sqrt(max(scatter**2 - known_variance.mean(), scatter**2 / 10)))


def _known_variance(index: Index) -> np.ndarray:
    """Return the variance of each log value, from its CV. A year without one takes the mean of the others."""
    variance = np.log1p(index.cv**2)
    has_cv = ~np.isnan(variance)
    return np.where(has_cv, variance, variance[has_cv].mean() if has_cv.any() else 0)


@dataclass(frozen=True)
class RelativeIndex(Source):
    """An index whose q is not known. The filter counts it in `scale`, its geometric mean.

    `extra_sd` is the part of its `scatter` that its CVs do not explain.
    """

    has_drift = has_uncertain_level = True

    index: Index
    scale: float
    scatter: float
    extra_sd: float
    may_creep: bool = False
    may_be_hyperstable: bool = False

    @classmethod
    def of(cls, index: Index, data: StockData) -> Self:
        index = _with_timing(index)
        measured, known = index.only(~index.replaced_zeros()), _known_variance(index)
        scatter, logs = scatter_of(measured.years, np.log(measured.values)), np.log(index.values)
        variance = known + _REPLACED_ZERO_SD**2 * index.replaced_zeros()
        observations = Observations(index.years_since(data.years[0]), logs - logs.mean(), variance)
        return cls(observations, index, float(np.exp(logs.mean())), scatter, sd_beyond_known(scatter, known))

    def biases(self, z: Scores) -> np.ndarray:
        """Return each candidate's bias: NO_BIAS, CREEP or HYPERSTABLE."""
        chance = ndtr(z.cpue_bias)
        creeps, is_hyperstable = chance < _BIAS_CHANCE, chance > 1 - _BIAS_CHANCE
        return CREEP * (creeps & self.may_creep) + HYPERSTABLE * (is_hyperstable & self.may_be_hyperstable)

    def link(self, hyper: Hyperparameters, drawn: Parameters) -> Link:
        z = drawn.z
        drift = hyper["drift"] * self.scatter / TYPICAL_SCATTER * np.exp(hyper["drift_sd"] * z.drift)
        unbiased = Link(
            by_b=hyper["index_power"],
            noise_variance=(self.extra_sd * np.exp(0.15 * z.noise)) ** 2,
            drift_variance=drift**2,
            drift_rho=hyper["drift_rho"],
            level_variance=FREE_VARIANCE,
            likelihood_power=hyper["index_likelihood_power"],
        )
        if not self.may_be_hyperstable:
            return unbiased
        cpue_bias = self.biases(z)
        return unbiased._replace(
            trend=np.where(cpue_bias == CREEP, _CREEP.at(z.cpue_bias_size), 0),
            by_b=np.where(cpue_bias == HYPERSTABLE, _HYPERSTABLE_POWER.at(z.cpue_bias_size), unbiased.by_b),
        )


def signal_of(data: StockData, indices: list[RelativeIndex]) -> float:
    """Return how much the indices can show, from 0 to 1: the mean over the years of catch of their clarity.

    An index's clarity is variance / (variance + 2 scatter²), of its logs. A year counts with its best index.
    """
    by_year = np.zeros(len(data.years))
    for source in indices:
        variance = source.observations.value.var()
        clarity = variance / (variance + 2 * source.scatter**2)
        by_year = np.maximum(by_year, clarity * np.isin(data.years, source.index.years))
    return float(by_year.mean())
