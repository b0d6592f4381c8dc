"""The rules that turn a stock's size into a catch. docs/advice.md describes them, and how they were tested.

Sizes are B/B_MSY. The stepped rule's figures may be arrays, so that a projection can follow every draw.
"""

from typing import Any, NamedTuple

import numpy as np

from catchbook._problems import CannotEstimate
from catchbook._series.data import SURVEY_YEARS_BEYOND, StockData

ICES_PERCENTILE = 35
RECENT_YEARS, EARLIER_YEARS = 3, 10
_INDEX_NOW, _INDEX_BEFORE, _LEAST_BEFORE = 2, 8, 3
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


class Steps(NamedTuple):
    """The stepped rule's constants, which were chosen in closed loop."""

    catch_percentile: float
    size_percentile: float
    full_from: float
    closed_below: float
    low_below: float
    share_of_way: float
    most_rise: float
    most_cut: float
    # Of the median catch at F_MSY. No limit on change holds the advice above it.
    ceiling: float
    # Shares of MSY that the limit on rises allows all the same, as any share of nothing is nothing.
    least_opening: float
    most_opening: float

    def share_allowed(self, size: Any, target_size: Any) -> Any:
        full_from = np.minimum(self.full_from, target_size)
        return np.clip((size - self.closed_below) / (full_from - self.closed_below), 0, 1)

    def step(self, start: Any, aim: Any) -> Any:
        return start + self.share_of_way * (aim - start)

    def highest(self, start: Any, msy: Any, earlier_catch: float) -> Any:
        """The limit on rises. A fishery that a quota cut may come back toward its `earlier_catch`."""
        opening = np.clip(earlier_catch, self.least_opening * msy, self.most_opening * msy)
        return np.maximum((1 + self.most_rise) * start, opening)

    def limited(self, start: Any, aim: Any, highest: Any, at_f_msy: Any) -> Any:
        within = np.clip(self.step(start, aim), (1 - self.most_cut) * start, highest)
        return np.minimum(within, np.maximum(self.ceiling * at_f_msy, aim))


WITH_INDEX = Steps(
    catch_percentile=43,
    size_percentile=43,
    full_from=1.0,
    closed_below=0.2,
    low_below=0.5,
    share_of_way=0.5,
    most_rise=0.2,
    most_cut=0.3,
    ceiling=2.0,
    least_opening=0.1,
    most_opening=0.3,
)
# From catch alone the ensemble reads a cut in the catch as fewer fish. A rule that heeded every fall in its
# estimate would cut without end, so this one heeds only a stock that seems clearly low.
CATCH_ALONE = WITH_INDEX._replace(
    catch_percentile=19, size_percentile=50, full_from=0.6, most_rise=0.0, most_opening=0.2
)
# Lengths recover sooner than a collapsed stock does, and then flatter it. So the rule takes less on trust.
WITH_INDEX_AND_LENGTHS = WITH_INDEX._replace(catch_percentile=35, size_percentile=35)
WITH_LENGTHS = CATCH_ALONE._replace(most_rise=0.1)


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
    """The last two years over the eight before, as a geometric mean of the indices; 1 if none shows it."""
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
