"""The taxes under which open access stops at a target."""

import numpy as np

from catchbook._economics.equilibria import (
    TARGETS,
    Market,
    break_even,
    equilibrium,
    estimates_of,
    target_biomasses,
)
from catchbook._models.curve import Curve, Estimate


def taxes(curve: Curve, market: Market) -> dict[str, Estimate]:
    """On landings p - cE/Y, on effort pY/E - c. Either raises the whole rent at its target.

    A negative tax means that open access already stops short of the target.
    """
    figures = {}
    for target, b in target_biomasses(curve, market).items():
        if target in TARGETS:
            margin = b - break_even(curve, market)
            # In a draw where no effort pays, the best effort is none, and no tax is needed to get there.
            margin = margin if target == "msy" else np.maximum(margin, 0)
            figures[f"landing_tax_{target}"] = market.price * margin / b
            figures[f"effort_tax_{target}"] = market.price * margin * curve.msy / curve.e_msy
            figures[f"tax_raised_{target}"] = equilibrium(curve, market, b)["rent"]
    return estimates_of(curve, figures)
