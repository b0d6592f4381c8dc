"""The user's ranges for K and for B/K as evidence. The ensemble derives no such range from the catches.

They apply to the figures that are reported, which include the structural error.
"""

from dataclasses import dataclass

import numpy as np

from catchbook._models.ensemble.candidates import Hyperparameters, Parameters
from catchbook._models.ensemble.evidence.source import Observations, Source
from catchbook._models.ensemble.layout import Link
from catchbook._models.priors import Range, user_range
from catchbook._series.data import StockData
from catchbook._settings.stock import PriorSettings

# The edges of a range for B/K are as soft as BSM's.
_EDGE_SD = 0.1


@dataclass(frozen=True)
class DepletionRange(Source):
    """A range for B/K in one year: ln B/K = ln B/B_MSY + ln B_MSY/K."""

    def link(self, hyper: Hyperparameters, drawn: Parameters) -> Link:
        return Link(level=drawn.b_error + drawn.log_peak, by_b=1)


@dataclass(frozen=True)
class CapacityRange(Source):
    """A log-normal prior on K: ln K = ln MSY - ln F_MSY - ln B_MSY/K."""

    def link(self, hyper: Hyperparameters, drawn: Parameters) -> Link:
        return Link(level=-np.log(drawn.f_msy) - drawn.b_error - drawn.log_peak, by_msy=1)


def depletion_ranges(data: StockData, settings: PriorSettings) -> dict[str, tuple[int, Range]]:
    """Return the user's ranges of B/K that lie within the series, each with its step."""
    steps = {"first": 0, "middle": (settings.middle_year or 0) - data.years[0], "last": len(data.years) - 1}
    return {
        name: (int(step), limits)
        for name, step in steps.items()
        if (limits := user_range(settings, name)) and 0 <= step < len(data.years)
    }


def range_sources(data: StockData, settings: PriorSettings, catch_unit: float) -> list[Source]:
    """Return a source for each range of B/K or K that the user gave."""
    sources: list[Source] = [
        DepletionRange(Observations(step, np.log(limits.low), _EDGE_SD**2, upper=np.log(limits.high)))
        for step, limits in depletion_ranges(data, settings).values()
    ]
    if k := user_range(settings, "k"):
        sources.append(CapacityRange(Observations(0, k.log_mean - np.log(catch_unit), k.log_sd**2)))
    return sources
