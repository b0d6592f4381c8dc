"""The taxes under which open access stops at a target, and how they move with price and cost."""

from dataclasses import replace

import numpy as np

from catchbook._economics.equilibria import (
    TARGETS,
    discount_rates,
    equilibrium,
    estimates_of,
    optimal_biomass,
    rent_per_effort,
    target_biomasses,
)
from catchbook._economics.market import Market, with_draws
from catchbook._files import Table, rows_of
from catchbook._models.curve import Curve, Estimate

_CHANGES = np.arange(-10, 11) / 20
COST_FACTORS = 2 ** (np.arange(-72, 73) / 24)


def _taxes_at(curve: Curve, market: Market, b: np.ndarray, target: str) -> dict[str, np.ndarray]:
    """Return the landing tax and the effort tax that leave no rent where the stock is held at b."""
    unit_rent = rent_per_effort(curve, market, b)
    # In a draw where no effort pays, the best effort is none, and no tax is needed to get there.
    unit_rent = unit_rent if target == "msy" else np.maximum(unit_rent, 0)
    return {
        f"landing_tax_{target}": market.landed_price * unit_rent / b,
        f"effort_tax_{target}": market.price * unit_rent * curve.msy / curve.e_msy,
    }


def taxes(curve: Curve, market: Market) -> dict[str, Estimate]:
    """Return the lasting taxes that hold an open-access fleet at MSY, MEY and OSY, and what they raise.

    With the target's landings Y and effort E, and a linear cost (Dutta et al. 2025, eqs. 24 and 25):

        landing tax = p - c E/Y        effort tax = p Y/E - c

    That is the target's rent over its landings, or over its effort, so either tax raises the whole rent. A
    negative tax means that open access already stops short of the target. The tax for the advice year is in
    `_advice.instruments`.
    """
    figures: dict[str, np.ndarray] = {}
    for target, b in target_biomasses(curve, market).items():
        if target in TARGETS:
            figures |= _taxes_at(curve, market, b, target)
            figures[f"tax_raised_{target}"] = equilibrium(curve, market, b)["rent"]
    return estimates_of(curve, figures)


def _mey_and_taxes(curve: Curve, market: Market, count: int) -> dict[str, np.ndarray]:
    """Return MEY and the taxes on the point curve, in a market with `count` prices or costs."""
    point = with_draws(with_draws(curve, 0), count - 1)
    biomasses = {"msy": np.ones(count)}
    for target, discount in discount_rates(point, market).items():
        biomasses[target] = optimal_biomass(point, market, discount)
    best = equilibrium(point, market, biomasses["mey"])
    columns = {"e_mey": best["e"], "mey": best["yield"], "rent_mey": best["rent"]}
    for target, b in biomasses.items():
        columns |= _taxes_at(point, market, b, target)
    return columns


def sensitivity(curve: Curve, market: Market) -> Table:
    """Tabulate MEY and the taxes on the point curve, with the price or the cost moved by up to 50%."""
    point_market, factors = market.of_draw(0), 1 + _CHANGES
    markets = {
        "price": replace(point_market, price=point_market.price * factors),
        "cost": point_market.with_cost_times(factors),
    }
    rows = []
    for varied, moved in markets.items():
        price, cost = np.broadcast_arrays(moved.landed_price, moved.cost)
        table = rows_of(change=_CHANGES, price=price, cost=cost, **_mey_and_taxes(curve, moved, len(factors)))
        rows += [{"varied": varied, **row} for row in table]
    return rows


def taxes_by_cost(curve: Curve, market: Market) -> Table:
    """Tabulate MEY and the taxes on the point curve, from an eighth of the cost to eight times it.

    That serves any price too: twice the price and twice the cost give the same effort, and twice the money.
    """
    moved = market.of_draw(0).with_cost_times(COST_FACTORS)
    return rows_of(cost_factor=COST_FACTORS, **_mey_and_taxes(curve, moved, len(COST_FACTORS)))
