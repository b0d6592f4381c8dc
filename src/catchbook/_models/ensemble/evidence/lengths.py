"""Lengths, through Beverton and Holt's (1956) estimate of total mortality over growth.

z = ln Z/K = ln (L∞ - mean length) / (mean length - Lc), where the mean is of the fish longer than Lc.
Its level is one observation, with a large error. In its changes, a stock's own offset cancels.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from catchbook._files import Table, rows_of, with_limit_columns
from catchbook._models import remarks
from catchbook._models.ensemble.candidates import USUAL_SCATTER, Numbers, Parameters, long_tail
from catchbook._models.ensemble.evidence.index import scatter_of, unexplained_sd
from catchbook._models.ensemble.evidence.source import FREE_VARIANCE, Observations, Source
from catchbook._models.ensemble.layout import Link
from catchbook._remarks import Remark
from catchbook._series.data import FEWEST_VALUES, StockData
from catchbook._series.lengths import Lengths

# Lc is the median year's quantile of the lengths, and at most this share of L∞.
_LC_QUANTILE, _LARGEST_LC = 0.35, 0.7
# Some fish outgrow L∞, so the gap to it is rounded off near this share of it.
_LEAST_GAP = 0.1
_LINF_CV = 0.1
# No stock dies faster than this. Fish that are all of one size tell of the gear.
_LARGEST_Z = 3.0
# The mesh sets this quantile, and fishing hardly moves it.
_SMALL_FISH = 0.1
# A step in it of this share of L∞ is another mesh, and this share of the fish from other gears another gear.
_NEW_MESH, _NEW_GEAR, _LASTING = 0.06, 0.3, 4
_USUAL_SAMPLE_SIZE, _FEW_FISH = 100, 30
# Of a sample that is yet to be taken.
_USUAL_LC, _USUAL_VARIANCE = 0.55, 0.01
# So few fish cannot show Lc either, and say next to nothing.
_A_HANDFUL = 7
# A year class moves the mean length of a few years together, so the level is taken over this many years.
_LEVEL_YEARS, _YEARLY_SD = 5, 0.25
# Young fish count in the biomass before they are large, so lengths show the stock of some years before.
_YEARS_BEFORE = 2


class Samples(NamedTuple):
    """By year, in shares of L∞. `variance` is that of z from sampling. A `period` has one gear and mesh."""

    year: np.ndarray
    period: np.ndarray
    lc: np.ndarray
    mean: np.ndarray
    variance: np.ndarray

    @property
    def z(self) -> np.ndarray:
        gap = (1 - self.mean + np.hypot(1 - self.mean, 2 * _LEAST_GAP)) / 2
        return np.log(gap / (self.mean - self.lc))


def mean_of(z: Any, lc: Any) -> Any:
    """The mean length that gives `z`: the root of gap (gap - 1 + mean) = least gap²."""
    ratio, room = np.exp(z), 1 - lc
    return lc + (room + np.sqrt(room**2 + 4 * _LEAST_GAP**2 * (1 + 1 / ratio))) / (2 * (1 + ratio))


def _periods(by_year: list[Lengths], linf: float) -> np.ndarray:
    """Number the spells with one gear and mesh.

    A larger mesh counts at once, as it would pass for a recovery. Small fish may be a strong year class, and
    the old Lc leaves them out. So a smaller mesh counts only once it has lasted.
    """
    gears = np.unique(np.concatenate([sample.gear for sample in by_year]))
    mixes = np.array([[sample.share[sample.gear == gear].sum() for gear in gears] for sample in by_year])
    small = np.array([sample.quantile(_SMALL_FISH) for sample in by_year]) / linf
    periods, start = np.zeros(len(small), int), 0
    for i in range(1, len(small)):
        steps = small[i : i + _LASTING] - np.median(small[start:i])
        is_new_mesh = steps[:3].min() > _NEW_MESH or (steps < -_NEW_MESH).sum() == _LASTING
        if is_new_mesh or np.abs(mixes[i] - mixes[start]).sum() / 2 > _NEW_GEAR:
            periods[i:], start = periods[i] + 1, i
    return periods


def _mean_above(sample: Lengths, lc: float, linf: float) -> tuple[float, float]:
    """The mean length and the variance of its z, or NaN if no fish is longer than `lc`."""
    lower, upper = np.maximum(sample.length / linf, lc), (sample.length + sample.width) / linf
    shares = sample.share * ((upper - lower) * linf / sample.width).clip(min=0)
    if shares.sum() < 1e-6:
        return np.nan, np.nan
    shares, middles = shares / shares.sum(), (lower + upper) / 2
    mean, sizes = shares @ middles, np.nan_to_num(sample.sample_size, nan=_USUAL_SAMPLE_SIZE)
    # Lengths above Lc spread about as far as their mean lies above it, which a few fish cannot show.
    slope = 1 + (mean - lc) / np.hypot(1 - mean, 2 * _LEAST_GAP)
    gears = [sample.gear == gear for gear in np.unique(sample.gear[shares > 0])]
    inverse_size = sum(
        shares[gear].sum() ** 2 / max(sizes[gear][0] * sample.share_above(lc * linf), 1) for gear in gears
    )
    return mean, (0.7 * slope) ** 2 * inverse_size * (1 + (_A_HANDFUL * inverse_size) ** 2)


def samples_of(lengths: Lengths, linf: float) -> Samples:
    years = lengths.years
    by_year = [lengths.only(lengths.year == year) for year in years]
    periods = _periods(by_year, linf)
    quantiles = np.array([sample.quantile(_LC_QUANTILE) for sample in by_year]) / linf
    lc = np.array([min(np.median(quantiles[periods == own]), _LARGEST_LC) for own in range(periods[-1] + 1)])[
        periods
    ]
    means, variances = np.array([_mean_above(*own, linf) for own in zip(by_year, lc, strict=True)]).T
    return Samples._make(values[np.isfinite(means)] for values in (years, periods, lc, means, variances))


@dataclass(frozen=True)
class LengthLevel(Source):
    """The z of the last years, against the reference points that are reported."""

    samples: Samples

    def link(self, numbers: Numbers, drawn: Parameters) -> Link:
        """z has a limit as the stock goes to nothing, so it follows B/B_MSY and not its log."""
        slope, by_f = numbers["z_by_size"], numbers["z_by_f"]
        # A gear that misses large fish makes z too high, and none makes it too low.
        missed = numbers["z_missed"] * long_tail(drawn.z.large_fish_missed)
        level = numbers["z"] + missed + slope - by_f * (drawn.b_error + drawn.msy_error)
        return Link(
            level, by_size=-slope * np.exp(drawn.b_error), by_f=by_f, noise_variance=numbers["z_error"] ** 2
        )


@dataclass(frozen=True)
class LengthTrend(Source):
    """The z of each year, as an index of the stock. Its drift stands for strong and weak year classes."""

    has_drift = has_uncertain_level = True

    scatter: float
    unexplained: float

    def link(self, numbers: Numbers, drawn: Parameters) -> Link:
        return Link(
            by_b=-numbers["z_trend_by_b"],
            noise_variance=self.unexplained**2,
            drift_variance=(numbers["z_drift"] * self.scatter / USUAL_SCATTER) ** 2,
            drift_memory=numbers["drift_memory"],
            level_variance=FREE_VARIANCE,
            trust=numbers["index_trust"],
        )


def _steps(samples: Samples, data: StockData) -> np.ndarray:
    return np.maximum(samples.year - data.years[0] - _YEARS_BEFORE, 0)


def _from_linf(mean: float) -> float:
    """The sd that a wrong L∞ gives z."""
    return _LINF_CV * (1 + mean / np.hypot(1 - mean, 2 * _LEAST_GAP))


def _level(samples: Samples, data: StockData) -> LengthLevel:
    weights = (samples.year > samples.year[-1] - _LEVEL_YEARS) / (samples.variance + _YEARLY_SD**2)
    year, mean, z = np.average(
        [samples.year, samples.mean, samples.z.clip(max=_LARGEST_Z)], axis=1, weights=weights
    )
    return LengthLevel(
        Observations(round(year - data.years[0]), z, 1 / weights.sum() + _from_linf(mean) ** 2), samples
    )


def _trend(samples: Samples, data: StockData) -> LengthTrend:
    """A new gear or mesh frees the level, so the step that it makes says nothing of the stock."""
    z, scatter = samples.z, scatter_of(samples.year, samples.z)
    jumps = FREE_VARIANCE * (np.diff(samples.period, prepend=samples.period[0]) > 0)
    observations = Observations(_steps(samples, data), z - z.mean(), samples.variance, level_jump=jumps)
    return LengthTrend(observations, scatter, unexplained_sd(scatter, samples.variance))


def usable_samples(data: StockData, linf: float | None) -> Samples | None:
    lengths = data.lengths and data.lengths.within(data.years[0], data.years[-1])
    return samples_of(lengths, linf) if lengths and linf else None


def length_sources(samples: Samples | None, data: StockData) -> list[Source]:
    if samples is None:
        return []
    return [_level(samples, data), *([_trend(samples, data)] if len(samples.year) >= FEWEST_VALUES else [])]


def sample_size_remarks(lengths: Lengths) -> list[Remark]:
    recent = lengths.only(lengths.year > lengths.years[-1] - _LEVEL_YEARS)
    sizes = dict(zip(zip(recent.year, recent.gear, strict=True), recent.sample_size, strict=True))
    return [remarks.FEW_FISH(count=count)] if (count := sum(sizes.values())) < _FEW_FISH else []


def simulated_z(
    samples: Samples | None, last_year: int, b: Any, f: Any, numbers: Numbers, rng: np.random.Generator
) -> np.ndarray:
    """The z of a new sample, for each draw of B/B_MSY and F/F_MSY. It shares the errors of recent samples."""
    yearly, lasting, missed = rng.standard_normal((3, len(b)))
    if samples and (recent := samples.year > last_year - _LEVEL_YEARS).any():
        return samples.z[recent].mean() + _YEARLY_SD * yearly
    z = numbers["z"] - numbers["z_by_size"] * (b - 1) + numbers["z_by_f"] * np.log(f)
    lasting *= np.hypot(numbers["z_error"], _from_linf(mean_of(numbers["z"], _USUAL_LC)))
    return z + numbers["z_missed"] * long_tail(missed) + lasting + _YEARLY_SD * yearly


def with_sample(samples: Samples | None, last_year: int, z: float) -> Samples:
    """Add a sample of some hundreds of fish, from the same gear, in the last year or else in the next."""
    if samples is None:
        new = (last_year, 0, _USUAL_LC, mean_of(z, _USUAL_LC), _USUAL_VARIANCE)
        return Samples._make(np.array([value]) for value in new)
    year, period, lc, *_ = (values[-1] for values in samples)
    new = (max(last_year, year + 1), period, lc, mean_of(z, lc), _USUAL_VARIANCE)
    return Samples._make(map(np.append, samples, new))


def mean_length_table(
    samples: Samples, data: StockData, b: np.ndarray, numbers: Numbers, linf: float
) -> Table:
    """The mean lengths beside those that the draws of B/B_MSY give, with a level for each gear and mesh.

    The interval is that of one year's sample.
    """
    expected = -numbers["z_trend_by_b"] * np.log(b[_steps(samples, data)])
    variance = samples.variance + scatter_of(samples.year, samples.z) ** 2
    for own in (samples.period == period for period in np.unique(samples.period)):
        expected[own] += np.average(samples.z[own, None] - expected[own], axis=0, weights=1 / variance[own])
    z, margin = np.median(expected, axis=1), 1.96 * np.sqrt(expected.var(axis=1) + variance)
    means = mean_of(np.array([z, z + margin, z - margin]), samples.lc).clip(max=max(1, *samples.mean))
    fitted = dict(zip(with_limit_columns("fitted"), linf * means, strict=True))
    return rows_of(year=samples.year, lc=linf * samples.lc, mean_length=linf * samples.mean, **fitted)
