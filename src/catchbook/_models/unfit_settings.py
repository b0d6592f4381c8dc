"""Find settings of the models that a stock's series cannot use, or that seem to be in another unit."""

from collections.abc import Iterator

import numpy as np

from catchbook._models import remarks
from catchbook._models.priors import USER, user_q
from catchbook._remarks import Remark
from catchbook._series.data import SURVEY_YEARS_BEYOND, StockData
from catchbook._settings.stock import StockSettings

# K, as multiples of the largest catch, and the share of the stock that a fishery usually takes in a year.
_LEAST_K, _MOST_K = 1, 500
_LEAST_HARVEST, _MOST_HARVEST = 0.001, 3


def unused_settings(data: StockData, settings: StockSettings) -> Iterator[str]:
    """Yield a message for each setting that could have no effect."""
    if settings.q_low and not data.indices:
        yield "`q_low` and `q_high` need an index or effort, and the stock has neither. Take them out."
    if settings.trend_year and settings.trend == "none":
        yield "`trend_year` needs a `trend`. Set that, or take `trend_year` out."


def scale_doubts(data: StockData, settings: StockSettings) -> Iterator[Remark]:
    """Yield a doubt for a range of K or q that is far out of scale with the catches."""
    largest, k = float(data.catch.max()), settings.given("k")
    if k and largest and (k[1] < _LEAST_K * largest or k[0] > _MOST_K * largest):
        yield remarks.K_OUT_OF_SCALE(low=k[0], high=k[1], catch=largest, at="k")
    ranges = user_q(data, settings, SURVEY_YEARS_BEYOND)
    for index in (index.within(data.years[0], data.years[-1]) for index in data.indices):
        catch, q = data.catch[index.years - data.years[0]], ranges.get(index.name)
        if q and q.source == USER and catch.any():
            per_q = float(np.median((catch / index.values)[catch > 0]))
            if per_q * q.low > _MOST_HARVEST or per_q * q.high < _LEAST_HARVEST:
                yield remarks.Q_OUT_OF_SCALE(ratio=per_q * np.exp(q.log_mean), at=index.name)
