"""The rules that turn a stock's size into a catch. docs/advice.md describes them, and how they were tested.

Sizes are B/B_MSY. The stepped rule's figures may be arrays, so that a projection can follow every draw.
"""

from typing import Any, NamedTuple

import numpy as np

from catchbook._problems import CannotEstimate
from catchbook._series.data import SURVEY_YEARS_BEYOND, StockData

ICES_PERCENTILE = 35
RECENT_YEARS, EARLIER_YEARS = 3, 10
# The stepped rule's constants were chosen in closed loop. None of its steps may jump.
SHARE_OF_WAY = 0.5
CLOSED_BELOW, FULL_FROM = 0.1, 0.85
FALL_IGNORED = 0.1
# Of MSY. The limit on rises allows this much all the same, as any share of nothing is nothing.
_LEAST_OPENING = 0.1
# One percentile moves too much with the random numbers, so the draws this far to each side of it count too.
_BAND = 20
_INDEX_NOW, _INDEX_BEFORE, _LEAST_BEFORE = 2, 5, 3
# An index that ended longer ago than this no longer shows what the advice does to the stock.
_STALE_AFTER = 5
# An advice is never so far from the catches that it would be taken for a slip when it comes back as
# `last_advice`. The first is a share of the recent catch, and the second of the largest on record.
LEAST_ADVICE, MOST_ADVICE = 0.01, 4.5
# Catches are measured with error, so a filled quota may seem this much above the limit on rises.
_LEEWAY = 1.25
# The latest catch may be that of one poor year, so the recent mean stands in up to this many times it.
_POOR_YEAR = 1.2
# A quota counts for nothing from this many times the largest that could have been filled.
_UNFILLED_FROM = 4 / 3
# Of the largest catch. A closed fishery still has some bycatch.
_ALL_BUT_CLOSED = 0.05


class Caution(NamedTuple):
    """What the stepped rule allows for the data that a stock has.

    With no index the aim is at most the target's lasting catch, at the `lasting_percentile`.
    """

    percentile: float
    most_rise: float
    most_opening: float
    lasting_percentile: float | None = None

    def highest(self, start: Any, msy: Any, earlier_catch: float, quota_weight: float = 1.0) -> Any:
        """The limit on rises. A fishery that a quota cut may come back toward its `earlier_catch`."""
        opening = np.clip(earlier_catch, _LEAST_OPENING * msy, self.most_opening * msy)
        return np.maximum((1 + self.most_rise) * start, quota_weight * opening)


WITH_INDEX = Caution(percentile=45, most_rise=0.1, most_opening=0.5)
# Lengths recover sooner than a collapsed stock does, and then flatter it. So the rule takes less on trust.
WITH_INDEX_AND_LENGTHS = WITH_INDEX._replace(percentile=35)
CATCH_ALONE = Caution(percentile=50, most_rise=0.0, most_opening=0.2, lasting_percentile=19)
WITH_LENGTHS = CATCH_ALONE._replace(percentile=60, lasting_percentile=25)


def cautious(values: np.ndarray, percentile: float) -> float:
    """The mean of the draws around a percentile. The point estimate, which comes first, is left out."""
    band = min(_BAND, percentile / 2)
    return float(np.percentile(values[1:], np.linspace(percentile - band, percentile + band, 21)).mean())


def step_toward(aim: Any, start: Any) -> Any:
    return start + SHARE_OF_WAY * (aim - start)


def share_for_size(size: Any, target_size: Any) -> Any:
    """The share of the catch that a stock of this size is allowed."""
    return np.clip((size - CLOSED_BELOW) / (np.minimum(FULL_FROM, target_size) - CLOSED_BELOW), 0, 1)


def share_for_trend(trend: float) -> float:
    """The share of the catch that is allowed after this change in the index."""
    return min(trend + FALL_IGNORED, 1.0)


def weight_of_quota(quota: float, latest: float, mean: float, data: StockData, msy: float) -> float:
    """From 1 for a quota that the latest catch can have filled, evenly down to 0 for one far above it.

    The quota is newer than that catch, so it may have risen since, or have opened a closed fishery.
    """
    record = float(data.catch.max())
    caught = np.clip(mean, latest, _POOR_YEAR * latest)
    risen = WITH_INDEX.highest(caught, msy, data.catch[-EARLIER_YEARS:].max())
    reopened = min(msy, record) * (1 - latest / (_ALL_BUT_CLOSED * record))
    filled = _LEEWAY * max(risen, reopened)
    return float(np.interp(quota, [filled, _UNFILLED_FROM * filled], [1, 0]))


def ices_share_of_rate(size: Any) -> Any:
    return np.where(size < 0.3, 0.0, np.minimum(1.0, size / 0.5))


def has_current_index(data: StockData) -> bool:
    return any(i.years[-1] > data.years[-1] - _STALE_AFTER for i in data.usable_indices(SURVEY_YEARS_BEYOND))


def index_trend(data: StockData) -> float:
    """The last two years over the five before, as a geometric mean of the indices; 1 if none shows it."""
    changes = []
    for index in data.usable_indices(SURVEY_YEARS_BEYOND):
        end = index.years[-1] - _INDEX_NOW
        now, before = index.within(end + 1, index.years[-1]), index.within(end - _INDEX_BEFORE + 1, end)
        if index.years[-1] > data.years[-1] - _INDEX_NOW and len(before.years) >= _LEAST_BEFORE:
            changes.append(np.log(now.values).mean() - np.log(before.values).mean())
    return float(np.exp(np.mean(changes))) if changes else 1.0


def trend_rule(data: StockData) -> float:
    """The last three years' mean catch, times the index of the last two over the three before, within 20%."""
    for index in data.indices:
        end = min(index.years[-1], data.years[-1] + 1)
        recent, before = index.within(end - 1, end).values, index.within(end - 4, end - 2).values
        if end >= data.years[-1] and len(recent) == 2 and len(before) == 3 and len(data.years) >= 3:
            return float(data.catch[-3:].mean() * np.clip(recent.mean() / before.mean(), 0.8, 1.2))
    raise CannotEstimate("The trend rule needs an index in each of the last five years.")
