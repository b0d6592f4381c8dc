"""The status that assessed stocks usually have. It counts only for a stock with nothing but its catch.

A fall in the catch is as often a rule or a market as a lack of fish, so catch alone would say too much.
"""

from dataclasses import dataclass

import numpy as np

from catchbook._models.ensemble.candidates import Numbers, Parameters
from catchbook._models.ensemble.evidence.source import Source
from catchbook._models.ensemble.layout import Link


@dataclass(frozen=True)
class UsualStatus(Source):
    """Its one observation is 0. The error that remains comes on top, so a collapse stays possible."""

    def link(self, numbers: Numbers, drawn: Parameters) -> Link:
        return Link(level=-np.log(numbers["usual_b"]), by_b=1, noise_variance=numbers["usual_b_sd"] ** 2)
