"""A user's ranges for K and for B/K. They are of what is reported, after the error that remains."""

from dataclasses import dataclass

import numpy as np

from catchbook._models.ensemble.candidates import Numbers, Parameters
from catchbook._models.ensemble.evidence.source import Observations, Source
from catchbook._models.ensemble.layout import Link
from catchbook._models.priors import Range, user_range
from catchbook._series.data import StockData
from catchbook._settings.stock import PriorSettings

# The edges of a range for B/K are as soft as BSM's.
_EDGE_SD = 0.1


@dataclass(frozen=True)
class DepletionRange(Source):
    def link(self, numbers: Numbers, drawn: Parameters) -> Link:
        return Link(level=drawn.b_error + drawn.log_peak, by_b=1)


@dataclass(frozen=True)
class CapacityRange(Source):
    def link(self, numbers: Numbers, drawn: Parameters) -> Link:
        return Link(level=-np.log(drawn.f_msy) - drawn.b_error - drawn.log_peak, by_msy=1)


def depletion_ranges(data: StockData, settings: PriorSettings) -> dict[str, tuple[int, Range]]:
    """The user's ranges of B/K that lie within the series, each with its step."""
    steps = {"first": 0, "middle": (settings.middle_year or 0) - data.years[0], "last": len(data.years) - 1}
    return {
        name: (int(step), given)
        for name, step in steps.items()
        if (given := user_range(settings, name)) and 0 <= step < len(data.years)
    }


def range_sources(data: StockData, settings: PriorSettings, catch_unit: float) -> list[Source]:
    sources: list[Source] = [
        DepletionRange(Observations(step, np.log(given.low), _EDGE_SD**2, upper=np.log(given.high)))
        for step, given in depletion_ranges(data, settings).values()
    ]
    if k := user_range(settings, "k"):
        sources.append(CapacityRange(Observations(0, k.log_mean - np.log(catch_unit), k.log_sd**2)))
    return sources
