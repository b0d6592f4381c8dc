"""A known biomass: an index whose q is known, and which so shows how large the stock is."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from catchbook._models.ensemble.candidates import Hyperparameters, Parameters
from catchbook._models.ensemble.evidence.index import RelativeIndex
from catchbook._models.ensemble.layout import Link
from catchbook._models.priors import Range
from catchbook._series.data import StockData
from catchbook._series.index import Index


@dataclass(frozen=True)
class KnownBiomass(RelativeIndex):
    """An index with a log-normal prior on q: ln index = ln q + b + ln MSY - ln F_MSY + drift + noise.

    `log_q` is in the filter's units.
    """

    log_q: float = 0.0
    log_q_sd: float = 0.0

    @classmethod
    def with_q(cls, index: Index, data: StockData, q: Range, catch_unit: float) -> Self:
        """Make the source of an index whose q lies in the range `q`."""
        source = cls.of(index, data)
        return replace(source, log_q=q.log_mean + np.log(catch_unit / source.scale), log_q_sd=q.log_sd)

    def link(self, hyper: Hyperparameters, drawn: Parameters) -> Link:
        """Return the index's equation, in which the biomass is B/B_MSY times MSY over F_MSY."""
        level = self.log_q - np.log(drawn.f_msy)
        relative = super().link(hyper, drawn)
        return relative._replace(level=level, level_variance=self.log_q_sd**2, by_b=1, by_msy=1)
