"""The catch as evidence: ln catch = ln MSY + ln B/B_MSY + ln F/F_MSY + catch error + noise."""

from dataclasses import dataclass

import numpy as np

from catchbook._models.ensemble.candidates import Hyperparameters, Parameters
from catchbook._models.ensemble.evidence.source import Observations, Source
from catchbook._models.ensemble.layout import Link
from catchbook._series.data import StockData
from catchbook._series.index import Unit

# A nil catch has no log. Below this share of the mean, the size of a catch says nothing more.
_LEAST_CATCH = 0.01
# A closed year counts as a jump of this square. That frees its F, so its catch says nothing of the stock.
_CLOSED_JUMP = 100


@dataclass(frozen=True)
class Catch(Source):
    """The log catch of each year. Its drift is the catch error, by which it misses the model for years."""

    has_drift = True

    def link(self, hyper: Hyperparameters, drawn: Parameters) -> Link:
        return Link(
            by_b=1,
            by_f=1,
            by_msy=1,
            noise_variance=(hyper["catch_noise"] * drawn.catch_scatter) ** 2,
            drift_variance=hyper["catch_error"] ** 2,
            drift_rho=hyper["catch_error_rho"],
            likelihood_power=hyper["catch_likelihood_power"],
        )


def catch_source(data: StockData, unit: float) -> Catch:
    """Make the source of the catch, counted in `unit`."""
    logs = np.log(np.hypot(data.catch, _LEAST_CATCH * data.catch.mean()) / unit)
    return Catch(Observations(np.arange(len(logs)), logs))


def squared_jumps(data: StockData, catch: Catch) -> np.ndarray:
    """Return the squared change in log catch between years, which lets F jump with it.

    A year is closed if it has no catch and no effort, after fishing began.
    """
    cpues = [index for index in data.indices if index.unit is Unit.TONNES_PER_EFFORT]
    with_cpue = [year for index in cpues for year in index.years]
    is_fished = (data.effort > 0) | np.isin(data.years, with_cpue)
    is_closed = (data.catch == 0) & ~is_fished & (data.catch.cumsum() > 0)
    return np.where(is_closed[:-1] | is_closed[1:], _CLOSED_JUMP, np.diff(catch.observations.value) ** 2)
