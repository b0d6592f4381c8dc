"""The catch: MSY times B/B_MSY times F/F_MSY, with a lasting misfit."""

from dataclasses import dataclass

import numpy as np

from catchbook._models.ensemble.candidates import Numbers, Parameters
from catchbook._models.ensemble.evidence.source import Observations, Source
from catchbook._models.ensemble.layout import Link
from catchbook._series.data import StockData
from catchbook._series.index import CPUE

# A nil catch has no log. Below this share of the mean, the size of a catch says nothing more.
_LEAST_CATCH = 0.01
# A closed year counts as a jump of this square. That frees its F, so its catch says nothing of the stock.
_CLOSED_JUMP = 100


@dataclass(frozen=True)
class Catch(Source):
    has_drift = True

    def link(self, numbers: Numbers, drawn: Parameters) -> Link:
        return Link(
            by_b=1,
            by_f=1,
            by_msy=1,
            noise_variance=(numbers["catch_noise"] * drawn.catch_scatter) ** 2,
            drift_variance=numbers["misfit"] ** 2,
            drift_memory=numbers["misfit_memory"],
            trust=numbers["catch_trust"],
        )


def catch_source(data: StockData, unit: float) -> Catch:
    logs = np.log(np.hypot(data.catch, _LEAST_CATCH * data.catch.mean()) / unit)
    return Catch(Observations(np.arange(len(logs)), logs))


def squared_jumps(data: StockData, catch: Catch) -> np.ndarray:
    """Of log catch, between years. A year is closed if it has no catch and no effort, after fishing began."""
    with_cpue = [year for index in data.indices if index.name == CPUE for year in index.years]
    is_fished = (data.effort > 0) | np.isin(data.years, with_cpue)
    is_closed = (data.catch == 0) & ~is_fished & (data.catch.cumsum() > 0)
    return np.where(is_closed[:-1] | is_closed[1:], _CLOSED_JUMP, np.diff(catch.observations.value) ** 2)
