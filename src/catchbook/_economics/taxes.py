"""The taxes under which open access stops at a target, and how they move with price and cost."""

from dataclasses import replace

import numpy as np

from catchbook._economics.equilibria import (
    TARGETS,
    equilibrium,
    estimates_of,
    margin,
    optimal_biomass,
    target_biomasses,
)
from catchbook._economics.market import Market, with_draws
from catchbook._files import Table, rows_of
from catchbook._models.curve import Curve, Estimate

_CHANGES = np.arange(-10, 11) / 20


def _taxes_at(curve: Curve, market: Market, b: np.ndarray, target: str) -> dict[str, np.ndarray]:
    own = margin(curve, market, b)
    # In a draw where no effort pays, the best effort is none, and no tax is needed to get there.
    own = own if target == "msy" else np.maximum(own, 0)
    return {
        f"landing_tax_{target}": market.landed_price * own / b,
        f"effort_tax_{target}": market.price * own * curve.msy / curve.e_msy,
    }


def taxes(curve: Curve, market: Market) -> dict[str, Estimate]:
    """The target's rent over its landings, or over its effort. Either raises that whole rent.

    A negative tax means that open access already stops short of the target.
    """
    figures: dict[str, np.ndarray] = {}
    for target, b in target_biomasses(curve, market).items():
        if target in TARGETS:
            figures |= _taxes_at(curve, market, b, target)
            figures[f"tax_raised_{target}"] = equilibrium(curve, market, b)["rent"]
    return estimates_of(curve, figures)


def sensitivity(curve: Curve, market: Market) -> Table:
    """MEY and the taxes on the point curve, with the price or the cost from half to one and a half times."""
    given, factors = market.of_draw(0), 1 + _CHANGES
    point = with_draws(with_draws(curve, 0), len(factors) - 1)
    markets = {
        "price": replace(given, price=given.price * factors),
        "cost": replace(given, cost=given.cost * factors, cost_slope=given.cost_slope * factors),
    }
    rows = []
    for varied, moved in markets.items():
        biomasses = {"msy": np.ones(len(factors)), "mey": optimal_biomass(point, moved, 0.0)}
        if point.has_biomass and given.discount is not None:
            biomasses["osy"] = optimal_biomass(point, moved, given.discount)
        best = equilibrium(point, moved, biomasses["mey"])
        columns = {"change": _CHANGES, "price": moved.landed_price, "cost": moved.cost}
        columns |= {"e_mey": best["e"], "mey": best["yield"], "rent_mey": best["rent"]}
        for target, b in biomasses.items():
            columns |= _taxes_at(point, moved, b, target)
        even = {name: np.broadcast_to(values, len(factors)) for name, values in columns.items()}
        rows += [{"varied": varied, **row} for row in rows_of(**even)]
    return rows
