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
COST_FACTORS = 2 ** (np.arange(-72, 73) / 24)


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


def _moved(curve: Curve, market: Market, count: int) -> dict[str, np.ndarray]:
    """MEY and the taxes on the point curve, in a market whose price or cost is an array of this length."""
    point = with_draws(with_draws(curve, 0), count - 1)
    biomasses = {"msy": np.ones(count), "mey": optimal_biomass(point, market, 0.0)}
    if point.has_biomass and market.discount is not None:
        biomasses["osy"] = optimal_biomass(point, market, market.discount)
    best = equilibrium(point, market, biomasses["mey"])
    columns = {"e_mey": best["e"], "mey": best["yield"], "rent_mey": best["rent"]}
    for target, b in biomasses.items():
        columns |= _taxes_at(point, market, b, target)
    return columns


def sensitivity(curve: Curve, market: Market) -> Table:
    """MEY and the taxes on the point curve, with the price or the cost from half to one and a half times."""
    given, factors = market.of_draw(0), 1 + _CHANGES
    markets = {"price": replace(given, price=given.price * factors), "cost": given.with_cost_times(factors)}
    rows = []
    for varied, moved in markets.items():
        price, cost = np.broadcast_arrays(moved.landed_price, moved.cost)
        own = rows_of(change=_CHANGES, price=price, cost=cost, **_moved(curve, moved, len(factors)))
        rows += [{"varied": varied, **row} for row in own]
    return rows


def by_cost(curve: Curve, market: Market) -> Table:
    """The same from an eighth of the cost to eight times it.

    That serves any price too: twice the price and twice the cost give the same effort, and twice the money.
    """
    moved = market.of_draw(0).with_cost_times(COST_FACTORS)
    return rows_of(cost_factor=COST_FACTORS, **_moved(curve, moved, len(COST_FACTORS)))
