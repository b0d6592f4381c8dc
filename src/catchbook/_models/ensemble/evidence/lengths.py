"""Lengths as evidence, through Beverton and Holt's (1956) estimate of total mortality over growth.

Heavy fishing leaves few large fish. With the mean length of the fish longer than Lc, the length at first
capture, each year's sample gives z = ln Z/K. With b = ln B/B_MSY and f = ln F/F_MSY:

    z = ln((L∞ - mean length) / (mean length - Lc))

    z of the last five years = z at MSY - slope (B/B_MSY - 1) + slope f + missed fish + error
    z of each year           = level - slope (b two years before) + drift + noise

The first equation, `LengthLevel`, compares the stock with real ones, and one year's sample is enough for it.
The second, `LengthTrend`, needs three sampled years. It uses only the changes in z, in which a stock's offset
cancels. Neither needs natural mortality or a growth rate.

What can mislead, and how it is allowed for:

- A wrong `linf`: it is taken to have an error of 10%.
- A gear that misses large fish, or males that stay small: "missed fish" is an error with a long upper tail.
- Another gear or mesh: a new period starts, with a new Lc and a new level. See `_periods`.
- A strong year class: Lc is that of the period's median year, and smaller fish are left out. The drift and
  the five-year mean take up the rest.
- A small sample: its noise is larger. Shares with no sample size count as 100 fish.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from catchbook._files import Table, rows_of, with_limit_columns
from catchbook._models import remarks
from catchbook._models.ensemble.candidates import TYPICAL_SCATTER, Hyperparameters, Parameters, long_tail
from catchbook._models.ensemble.evidence.index import scatter_of, sd_beyond_known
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
# A smaller mesh must last for so many samples.
_NEW_MESH, _NEW_GEAR, _LASTING = 0.06, 0.3, 4
_ASSUMED_SAMPLE_SIZE, _FEW_FISH = 100, 30
# Of a sample that is yet to be taken.
_NEW_SAMPLE_LC, _NEW_SAMPLE_VARIANCE = 0.55, 0.01
# So few fish cannot show Lc either, and say next to nothing.
_A_HANDFUL = 7
# A year class moves the mean length of a few years together, so the level is taken over this many years.
_LEVEL_YEARS, _YEARLY_SD = 5, 0.25
# Young fish count in the biomass before they are large, so lengths show the stock of some years before.
_YEARS_BEFORE = 2


class Samples(NamedTuple):
    """The mean length above Lc in each sampled year. Lengths are shares of L∞.

    `variance` is that of z from sampling. A `period` has one gear and mesh.
    """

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
    """Return the mean length that gives `z`. It inverts `Samples.z`: gap (gap - 1 + mean) = least gap²."""
    ratio, room = np.exp(z), 1 - lc
    return lc + (room + np.sqrt(room**2 + 4 * _LEAST_GAP**2 * (1 + 1 / ratio))) / (2 * (1 + ratio))


def _periods(by_year: list[Lengths], linf: float) -> np.ndarray:
    """Number the periods with one gear and mesh.

    A larger mesh counts at once, unless the next two samples undo it, as it would pass for a recovery. Small
    fish may be a strong year class, and the old Lc leaves them out. So a smaller mesh counts only once it has
    lasted.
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
    """Return the mean length above `lc` and the variance of its z, or NaN if no fish is that long."""
    lower, upper = np.maximum(sample.length / linf, lc), (sample.length + sample.width) / linf
    shares = sample.share * ((upper - lower) * linf / sample.width).clip(min=0)
    if shares.sum() < 1e-6:
        return np.nan, np.nan
    shares, middles = shares / shares.sum(), (lower + upper) / 2
    mean, sizes = shares @ middles, np.nan_to_num(sample.sample_size, nan=_ASSUMED_SAMPLE_SIZE)
    # Lengths above Lc spread about as far as their mean lies above it, which a few fish cannot show.
    slope = 1 + (mean - lc) / np.hypot(1 - mean, 2 * _LEAST_GAP)
    gears = [sample.gear == gear for gear in np.unique(sample.gear[shares > 0])]
    inverse_size = sum(
        shares[gear].sum() ** 2 / max(sizes[gear][0] * sample.share_above(lc * linf), 1) for gear in gears
    )
    return mean, (0.7 * slope) ** 2 * inverse_size * (1 + (_A_HANDFUL * inverse_size) ** 2)


def samples_of(lengths: Lengths, linf: float) -> Samples:
    """Sum up each year's lengths. A year with no fish above Lc is left out."""
    years = lengths.years
    by_year = [lengths.only(lengths.year == year) for year in years]
    periods = _periods(by_year, linf)
    quantiles = np.array([sample.quantile(_LC_QUANTILE) for sample in by_year]) / linf
    medians = [np.median(quantiles[periods == period]) for period in range(periods[-1] + 1)]
    lc = np.minimum(medians, _LARGEST_LC)[periods]
    moments = [_mean_above(sample, year_lc, linf) for sample, year_lc in zip(by_year, lc, strict=True)]
    means, variances = np.array(moments).T
    return Samples._make(values[np.isfinite(means)] for values in (years, periods, lc, means, variances))


@dataclass(frozen=True)
class LengthLevel(Source):
    """The z of the last years, as one observation of the status that is reported, with a large error."""

    samples: Samples

    def link(self, hyper: Hyperparameters, drawn: Parameters) -> Link:
        """Follow B/B_MSY and not its log, as lengths hardly tell a low stock from a collapsed one."""
        slope, by_f = hyper["z_by_size"], hyper["z_by_f"]
        # A gear that misses large fish makes z too high, and none makes it too low.
        missed = hyper["z_missed"] * long_tail(drawn.z.large_fish_missed)
        level = hyper["z"] + missed + slope - by_f * (drawn.b_error + drawn.msy_error)
        return Link(
            level, by_size=-slope * np.exp(drawn.b_error), by_f=by_f, noise_variance=hyper["z_error"] ** 2
        )


@dataclass(frozen=True)
class LengthTrend(Source):
    """The z of each year, as an index of the stock. Its drift stands for strong and weak year classes."""

    has_drift = has_uncertain_level = True

    scatter: float
    extra_sd: float

    def link(self, hyper: Hyperparameters, drawn: Parameters) -> Link:
        return Link(
            by_b=-hyper["z_trend_by_b"],
            noise_variance=self.extra_sd**2,
            drift_variance=(hyper["z_drift"] * self.scatter / TYPICAL_SCATTER) ** 2,
            drift_rho=hyper["drift_rho"],
            level_variance=FREE_VARIANCE,
            likelihood_power=hyper["index_likelihood_power"],
        )


def _steps(samples: Samples, data: StockData) -> np.ndarray:
    return np.maximum(samples.year - data.years[0] - _YEARS_BEFORE, 0)


def _sd_from_linf(mean: float) -> float:
    """Return the sd that a wrong L∞ gives z."""
    return _LINF_CV * (1 + mean / np.hypot(1 - mean, 2 * _LEAST_GAP))


def _level(samples: Samples, data: StockData) -> LengthLevel:
    weights = (samples.year > samples.year[-1] - _LEVEL_YEARS) / (samples.variance + _YEARLY_SD**2)
    year, mean, z = np.average(
        [samples.year, samples.mean, samples.z.clip(max=_LARGEST_Z)], axis=1, weights=weights
    )
    return LengthLevel(
        Observations(round(year - data.years[0]), z, 1 / weights.sum() + _sd_from_linf(mean) ** 2), samples
    )


def _trend(samples: Samples, data: StockData) -> LengthTrend:
    """Make the yearly source. A new gear or mesh frees the level, so its step says nothing of the stock."""
    z, scatter = samples.z, scatter_of(samples.year, samples.z)
    jumps = FREE_VARIANCE * (np.diff(samples.period, prepend=samples.period[0]) > 0)
    observations = Observations(_steps(samples, data), z - z.mean(), samples.variance, level_jump=jumps)
    return LengthTrend(observations, scatter, sd_beyond_known(scatter, samples.variance))


def usable_samples(data: StockData, linf: float | None) -> Samples | None:
    """Return the samples of the years of catch, or None without lengths or without `linf`."""
    lengths = data.lengths and data.lengths.within(data.years[0], data.years[-1])
    return samples_of(lengths, linf) if lengths and linf else None


def length_sources(samples: Samples | None, data: StockData) -> list[Source]:
    """Return the source of the level of z and, with enough years, that of its trend."""
    if samples is None:
        return []
    return [_level(samples, data), *([_trend(samples, data)] if len(samples.year) >= FEWEST_VALUES else [])]


def sample_size_remarks(lengths: Lengths) -> list[Remark]:
    """Warn if few fish were measured in the last five years of samples."""
    recent = lengths.only(lengths.year > lengths.years[-1] - _LEVEL_YEARS)
    sizes = dict(zip(zip(recent.year, recent.gear, strict=True), recent.sample_size, strict=True))
    return [remarks.FEW_FISH(count=count)] if (count := sum(sizes.values())) < _FEW_FISH else []


def simulated_z(
    samples: Samples | None, last_year: int, b: Any, f: Any, hyper: Hyperparameters, rng: np.random.Generator
) -> np.ndarray:
    """Simulate the z of a new sample for each draw of B/B_MSY and F/F_MSY.

    It shares the lasting errors of any recent samples.
    """
    yearly, lasting, missed = rng.standard_normal((3, len(b)))
    if samples and (recent := samples.year > last_year - _LEVEL_YEARS).any():
        return samples.z[recent].mean() + _YEARLY_SD * yearly
    z = hyper["z"] - hyper["z_by_size"] * (b - 1) + hyper["z_by_f"] * np.log(f)
    lasting *= np.hypot(hyper["z_error"], _sd_from_linf(mean_of(hyper["z"], _NEW_SAMPLE_LC)))
    return z + hyper["z_missed"] * long_tail(missed) + lasting + _YEARLY_SD * yearly


def with_sample(samples: Samples | None, last_year: int, z: float) -> Samples:
    """Add a sample of some hundreds of fish, from the same gear, in the last year or else in the next."""
    if samples is None:
        new = (last_year, 0, _NEW_SAMPLE_LC, mean_of(z, _NEW_SAMPLE_LC), _NEW_SAMPLE_VARIANCE)
        return Samples._make(np.array([value]) for value in new)
    year, period, lc, *_ = (values[-1] for values in samples)
    new = (max(last_year, year + 1), period, lc, mean_of(z, lc), _NEW_SAMPLE_VARIANCE)
    return Samples._make(map(np.append, samples, new))


def mean_length_table(
    samples: Samples, data: StockData, b: np.ndarray, hyper: Hyperparameters, linf: float
) -> Table:
    """Tabulate the mean lengths beside those that the draws of B/B_MSY give, with a level for each period.

    The interval is that of one year's sample.
    """
    expected = -hyper["z_trend_by_b"] * np.log(b[_steps(samples, data)])
    variance = samples.variance + scatter_of(samples.year, samples.z) ** 2
    for period in np.unique(samples.period):
        rows = samples.period == period
        gaps = samples.z[rows, None] - expected[rows]
        expected[rows] += np.average(gaps, axis=0, weights=1 / variance[rows])
    z, margin = np.median(expected, axis=1), 1.96 * np.sqrt(expected.var(axis=1) + variance)
    means = mean_of(np.array([z, z + margin, z - margin]), samples.lc).clip(max=max(1, *samples.mean))
    fitted = dict(zip(with_limit_columns("fitted"), linf * means, strict=True))
    return rows_of(year=samples.year, lc=linf * samples.lc, mean_length=linf * samples.mean, **fitted)
