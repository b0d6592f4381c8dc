"""The parts of the harvest control rules, which turn a stock's size into a catch.

The stepped rule is catchbook's, and the default. From a baseline, which is the quota in force or the recent
catch:

    aim    = a cautious estimate of the catch at the target's F
    step   = min(baseline + (aim - baseline)/2, the limit on rises)
    advice = step × size_multiplier × trend_multiplier

None of these jumps, so that nearly the same books give nearly the same advice. Nothing limits a cut. The rule
of the International Council for the Exploration of the Sea (ICES) is an option, and the trend rule needs no
model.

Sizes are B/B_MSY. The stepped rule's figures may be arrays, so that a projection can follow every draw.
"""

from typing import Any, NamedTuple

import numpy as np

from catchbook._problems import CannotEstimate
from catchbook._series.data import SURVEY_YEARS_BEYOND, StockData

RECENT_YEARS, PEAK_YEARS = 3, 10
# The stepped rule's constants were chosen in closed loop: after a change, run benchmarks/closed_loop.py.
STEP_FRACTION = 0.5
CLOSED_BELOW, FULL_FROM = 0.1, 0.85  # of B_MSY
FALL_IGNORED = 0.1  # of the index
# The limit on rises allows at least this fraction of MSY, or a closed fishery could never open again.
_MIN_REOPENING = 0.1
# One percentile moves too much with the random numbers, so the draws this far to each side of it count too.
_PERCENTILE_BAND = 20
_INDEX_RECENT_YEARS, _INDEX_EARLIER_YEARS, _FEWEST_EARLIER_VALUES = 2, 5, 3
# An index that ended longer ago than this no longer shows what the advice does to the stock.
_STALE_AFTER = 5
# An advice is never so far from the catches that it would be taken for a slip when it comes back as
# `last_advice`. The first is a fraction of the recent catch, and the second a multiple of the record.
MIN_ADVICE, MAX_ADVICE = 0.01, 4.5
# Catches are measured with error, so a filled quota may seem this much above the limit on rises.
_LEEWAY = 1.25
# The latest catch may be that of one poor year, so the recent mean stands in up to this many times it.
_POOR_YEAR = 1.2
# A quota counts for nothing from this many times the largest that could have been filled.
_UNFILLED_FROM = 4 / 3
# A closed fishery still has some bycatch: up to this fraction of the largest catch.
_ALL_BUT_CLOSED = 0.05


class Tuning(NamedTuple):
    """The stepped rule's parameters for the kinds of data that a stock has.

    `percentile` of the draws gives the aim and the size. `max_rise` is a fraction of the baseline, and
    `max_reopening` of MSY. With no index the aim is at most the target's lasting catch, at the
    `lasting_percentile`.
    """

    percentile: float
    max_rise: float
    max_reopening: float
    lasting_percentile: float | None = None

    def rise_limit(self, baseline: Any, msy: Any, recent_peak: float, quota_weight: float = 1.0) -> Any:
        """Return the largest step allowed. A fishery that a quota cut may return toward `recent_peak`."""
        reopening = np.clip(recent_peak, _MIN_REOPENING * msy, self.max_reopening * msy)
        return np.maximum((1 + self.max_rise) * baseline, quota_weight * reopening)


WITH_INDEX = Tuning(percentile=45, max_rise=0.1, max_reopening=0.5)
# Lengths recover sooner than a collapsed stock does, and then flatter it. So the percentile is lower.
WITH_INDEX_AND_LENGTHS = WITH_INDEX._replace(percentile=35)
CATCH_ALONE = Tuning(percentile=50, max_rise=0.0, max_reopening=0.2, lasting_percentile=19)
WITH_LENGTHS = CATCH_ALONE._replace(percentile=60, lasting_percentile=25)


def smoothed_percentile(values: np.ndarray, percentile: float) -> float:
    """Return the mean of the draws around a percentile, without the point estimate."""
    band = min(_PERCENTILE_BAND, percentile / 2)
    return float(np.percentile(values[1:], np.linspace(percentile - band, percentile + band, 21)).mean())


def step_toward(aim: Any, baseline: Any) -> Any:
    return baseline + STEP_FRACTION * (aim - baseline)


def size_multiplier(size: Any, target_size: Any) -> Any:
    """Return the fraction of the step that a stock of this size is allowed.

    It rises in a line from 0 at `CLOSED_BELOW` to 1 at `FULL_FROM`, or at the target's size if that is
    smaller.
    """
    return np.clip((size - CLOSED_BELOW) / (np.minimum(FULL_FROM, target_size) - CLOSED_BELOW), 0, 1)


def trend_multiplier(trend: float) -> float:
    """Return the fraction that is allowed after this `index_trend`: a fall of 25% takes off 15%."""
    return min(trend + FALL_IGNORED, 1.0)


def weight_of_quota(quota: float, latest: float, mean: float, data: StockData, msy: float) -> float:
    """Return how far the baseline follows the quota, and not the catches.

    It is 1 for a quota that the latest catch can have filled, and falls in a line to 0 for one far above it.
    The quota is newer than that catch, so it may have risen since, or have opened a closed fishery.
    """
    record = float(data.catch.max())
    caught = np.clip(mean, latest, _POOR_YEAR * latest)
    risen = WITH_INDEX.rise_limit(caught, msy, data.catch[-PEAK_YEARS:].max())
    reopened = min(msy, record) * (1 - latest / (_ALL_BUT_CLOSED * record))
    filled = _LEEWAY * max(risen, reopened)
    return float(np.interp(quota, [filled, _UNFILLED_FROM * filled], [1, 0]))


def ices_multiplier(size: Any) -> Any:
    """Return the ICES rule's multiplier on the target's F: 0 below b = 0.3, else min(1, b/0.5)."""
    return np.where(size < 0.3, 0.0, np.minimum(1.0, size / 0.5))


def has_current_index(data: StockData) -> bool:
    """Return whether any index has a value in the last five years."""
    return any(i.years[-1] > data.years[-1] - _STALE_AFTER for i in data.usable_indices(SURVEY_YEARS_BEYOND))


def index_trend(data: StockData) -> float:
    """Return the index of the last two years over that of the five before; 1 if no index shows it.

    All means are geometric, over years and over indices.
    """
    changes = []
    for index in data.usable_indices(SURVEY_YEARS_BEYOND):
        end = index.years[-1] - _INDEX_RECENT_YEARS
        now = index.within(end + 1, index.years[-1])
        before = index.within(end - _INDEX_EARLIER_YEARS + 1, end)
        is_recent = index.years[-1] > data.years[-1] - _INDEX_RECENT_YEARS
        if is_recent and len(before.years) >= _FEWEST_EARLIER_VALUES:
            changes.append(np.log(now.values).mean() - np.log(before.values).mean())
    return float(np.exp(np.mean(changes))) if changes else 1.0


def trend_rule(data: StockData) -> float:
    """Return the catch by the trend rule, from the first index that has each of the last five years.

        mean catch of the last 3 years × mean index of the last 2 / mean index of the 3 before

    The ratio is held between 0.8 and 1.2.
    """
    for index in data.indices:
        end = min(index.years[-1], data.years[-1] + 1)
        recent, before = index.within(end - 1, end).values, index.within(end - 4, end - 2).values
        if end >= data.years[-1] and len(recent) == 2 and len(before) == 3 and len(data.years) >= 3:
            return float(data.catch[-3:].mean() * np.clip(recent.mean() / before.mean(), 0.8, 1.2))
    raise CannotEstimate("The trend rule needs an index in each of the last five years.")
