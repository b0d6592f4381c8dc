"""The taxes that could stand in for the advised quota."""

import numpy as np

from catchbook._advice.paths import effort_for
from catchbook._advice.ruling import Ruling
from catchbook._economics.equilibria import estimates_of
from catchbook._economics.market import Market
from catchbook._models.curve import Curve, Estimate, with_median_first


def advised_taxes(curve: Curve, market: Market, ruling: Ruling) -> dict[str, Estimate]:
    """The taxes leave the advised effort no rent, so none enters."""
    if not (catch := ruling.catch.value):
        return {}
    effort = effort_for(curve, ruling.outlook.b, catch)
    rent = market.rent(catch, effort)
    taxes: dict[str, np.ndarray] = {
        "landing_tax_advice": rent / (catch * market.landed_share),
        "effort_tax_advice": rent / effort,
    }
    return estimates_of(curve, {name: with_median_first(values[1:]) for name, values in taxes.items()})
