"""The interface between a kind of evidence and the filter."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from catchbook._models.ensemble.candidates import Hyperparameters, Parameters
from catchbook._models.ensemble.layout import Link

# The prior variance of a level that only the source's own values can show.
FREE_VARIANCE = 3.0**2


class Observations(NamedTuple):
    """One source's values. Each field is an array, or one figure for all of them.

    `time` is in years from the start of the first year of catch. `variance` is the known part of the noise.
    With an `upper`, the observation is a range from `value` to that. `level_jump` is a variance that is added
    to the source's level first, as when a gear changes.
    """

    time: Any
    value: Any
    variance: Any = 0.0
    upper: Any = np.nan
    level_jump: Any = 0.0


@dataclass(frozen=True)
class Source(ABC):
    """One series of observations. A state is kept for its drift and its level only if it has them."""

    has_drift: ClassVar[bool] = False
    has_uncertain_level: ClassVar[bool] = False

    observations: Observations

    @abstractmethod
    def link(self, hyper: Hyperparameters, drawn: Parameters) -> Link:
        """Return the observation equation, under one explanation's hyperparameters."""
