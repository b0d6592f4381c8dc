"""A prior on the last B/B_MSY, near that of a typical assessed stock, for a stock with catch alone.

A fall in the catch is as often due to a rule or a market as to a lack of fish, so catch alone would say too
much. With this prior the structural error is half as large again, and the result is as good as a guess, and
no better. `catch_fell_because: fewer fish` turns both off.
"""

from dataclasses import dataclass

import numpy as np

from catchbook._models.ensemble.candidates import Hyperparameters, Parameters
from catchbook._models.ensemble.evidence.source import Source
from catchbook._models.ensemble.layout import Link


@dataclass(frozen=True)
class StatusPrior(Source):
    """The prior, as one observation of 0 = ln B/B_MSY - ln prior_b + noise.

    The structural error comes on top, so a collapse stays possible.
    """

    def link(self, hyper: Hyperparameters, drawn: Parameters) -> Link:
        return Link(level=-np.log(hyper["prior_b"]), by_b=1, noise_variance=hyper["prior_b_sd"] ** 2)
