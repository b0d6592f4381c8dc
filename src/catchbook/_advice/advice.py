"""The advised catch, by the ICES rule for production models, and the trend rule."""

from dataclasses import dataclass

import numpy as np

from catchbook._advice.projection import catchable, next_year
from catchbook._models.curve import Curve, Estimate, with_median_first
from catchbook._problems import CannotEstimate
from catchbook._series.data import StockData
from catchbook._settings.stock import AdviceSettings

_PERCENTILE = 35


@dataclass
class Advice:
    """`b` is each draw's B/B_MSY at the start of the advice year; `f` is the rule's F/F_MSY."""

    year: int
    interim_catch: dict[int, float]
    b: np.ndarray
    f: float
    catch: Estimate


def rule(b: float) -> float:
    """F/F_MSY for the median B/B_MSY."""
    return 0.0 if b < 0.3 else min(1.0, b / 0.5)


def catch_by_rule(curve: Curve, b: np.ndarray) -> tuple[float, np.ndarray, float]:
    """The rule's F/F_MSY, each draw's catch at that F, and the advised percentile of those."""
    f = rule(float(np.median(b[1:])))
    catches = catchable(curve, b, f * curve.msy * b)
    return f, catches, float(np.percentile(catches[1:], _PERCENTILE))


def advise(curve: Curve, data: StockData | None, settings: AdviceSettings, seed: int) -> Advice:
    if data is None or len(curve.msy) < 2:
        raise CannotEstimate("Catch advice needs a fit to a series of catches, with its uncertainty.")
    if not np.isfinite(curve.b_next[0]):
        raise CannotEstimate(
            "This model does not say how large the stock is now, and catch advice needs that."
        )
    last = int(data.years[-1])
    year = settings.advice_year or max([last + 1, *settings.interim_catch]) + 1
    rng, b, catch, interim = np.random.default_rng(seed), curve.b_next, float(data.catch[-1]), {}
    for between in range(last + 1, year):
        catch = interim[between] = settings.interim_catch.get(between, catch)
        b = next_year(curve, b, catch, rng)
    f, catches, advised = catch_by_rule(curve, b)
    lower, upper = np.quantile(catches[1:], [0.025, 0.975])
    return Advice(year, interim, with_median_first(b[1:]), f, Estimate(advised, float(lower), float(upper)))


def trend_rule(data: StockData) -> float:
    """The last three years' mean catch, times the index of the last two over the three before, within 20%."""
    for index in data.indices:
        end = min(index.years[-1], data.years[-1] + 1)
        recent, before = index.within(end - 1, end).values, index.within(end - 4, end - 2).values
        if end >= data.years[-1] and len(recent) == 2 and len(before) == 3 and len(data.years) >= 3:
            return float(data.catch[-3:].mean() * np.clip(recent.mean() / before.mean(), 0.8, 1.2))
    raise CannotEstimate("The trend rule needs an index in each of the last five years.")
