"""MSY, MEY, OSY and open access on a production curve, for all its draws at once.

Effort E costs T(E) = c E + c2 E²/2, and the rent is p Y - T(E), where Y is the equilibrium yield. The maximum
economic yield (MEY) has the largest rent, and open access has none. The optimum sustainable yield (OSY) has
the largest present value. Dutta et al. (2025, eqs. 7 to 23) give these for Schaefer's curve with c2 = 0.

With b = B/B_MSY and e = E/E_MSY, CPUE is proportional to b. In units of p MSY the rent is then

    e (b - break_even_biomass - relative_cost_slope e/2)

Where the price falls as landings rise, the first b is multiplied by the market's factor on the price.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from catchbook._economics.market import Market
from catchbook._models.curve import (
    Curve,
    Estimate,
    depensation_threshold,
    equilibrium_biomass,
    equilibrium_effort,
    peak_depletion,
    sustained_effort,
)

TARGETS = ("msy", "mey", "osy")
YIELD_NAMES = {"msy": "msy", "mey": "mey", "osy": "osy", "oa": "yield_oa"}
_NEARLY_EMPTY = 1e-12
_TRACE_OF_EFFORT = 1e-14


def break_even_biomass(curve: Curve, market: Market) -> np.ndarray:
    """Return the b at which the first unit of effort just pays: B = c/(pq).

    With a linear cost this is the open-access biomass. Dutta's Table 2 prints it multiplied by c/(pqK).
    """
    return market.cost * curve.e_msy / (market.price * curve.msy)


def relative_cost_slope(curve: Curve, market: Market) -> np.ndarray:
    """Return c2, the slope of the marginal cost, in relative units."""
    return market.cost_slope * curve.e_msy**2 / (market.price * curve.msy)


def some_effort_pays(curve: Curve, market: Market) -> np.ndarray:
    """Return, for each draw, whether the first unit of effort pays on an unfished stock."""
    return break_even_biomass(curve, market) < market.marginal_factor(0.0) / peak_depletion(curve.shape)


def break_even_price(curve: Curve, market: Market) -> np.ndarray:
    """Return c/(qK): the price of a tonne landed below which no effort pays on an unfished stock."""
    return market.cost * curve.e_msy / (curve.msy * market.landed_share) * peak_depletion(curve.shape)


def effort_at(curve: Curve, b: np.ndarray) -> np.ndarray:
    """Return the relative effort that holds the stock at b. At K it is exactly 0, despite rounding."""
    effort = equilibrium_effort(curve, b)
    return np.where(effort < _TRACE_OF_EFFORT, 0, effort)


def rent_per_effort(curve: Curve, market: Market, b: np.ndarray) -> np.ndarray:
    """Return the rent of a unit of relative effort, in p MSY, where the stock is held at b."""
    e = effort_at(curve, b)
    earned = b * market.price_factor(curve.msy * b * e)
    return earned - break_even_biomass(curve, market) - relative_cost_slope(curve, market) * e / 2


def _paying_range(curve: Curve, market: Market) -> tuple[np.ndarray, np.ndarray]:
    """Return the lowest and the highest b at which effort can pay."""
    unfished = 1 / peak_depletion(curve.shape)
    if not market.flexibility:
        return np.clip(break_even_biomass(curve, market), _NEARLY_EMPTY, unfished), unfished
    # Scarce fish are dear, so a tiny stock can pay again. A fleet stops at the first loss on the way down.
    b = unfished * np.r_[np.geomspace(_NEARLY_EMPTY, 0.02, 20), np.linspace(0.04, 1, 49)][:, None]
    last_loss = np.argmax((rent_per_effort(curve, market, b) < 0) * np.arange(len(b))[:, None], axis=0)
    return b[last_loss, np.arange(b.shape[1])], unfished


def _bisect(is_below: Callable[[np.ndarray], np.ndarray], low: Any, high: Any) -> np.ndarray:
    """Find where `is_below` turns false, by bisection in logs on all draws at once."""
    low, high = np.log(low), np.log(high)
    for _ in range(56):
        middle = (low + high) / 2
        below = is_below(np.exp(middle))
        low, high = np.where(below, middle, low), np.where(below, high, middle)
    return np.exp(high)


def _bracket_best_root(curve: Curve, market: Market, relative_discount: Any) -> tuple[np.ndarray, np.ndarray]:
    """Bracket the root of the golden rule that is worth most.

    With slowed growth or a falling price there can be several. The best has the largest rent for ever, less
    what the stock would earn if it were caught now.
    """
    b = np.geomspace(*_paying_range(curve, market), 60)
    e = effort_at(curve, b)
    earned = b * market.marginal_factor(curve.msy * b * e)
    last_unit = earned - break_even_biomass(curve, market) - relative_cost_slope(curve, market) * e
    steps = (last_unit[1:] + last_unit[:-1]) / 2 * np.diff(np.log(b), axis=0)
    forgone = np.vstack([np.zeros(b.shape[1]), np.cumsum(steps, axis=0)])
    best = np.argmax(e * rent_per_effort(curve, market, b) - relative_discount * forgone, axis=0)
    draws = np.arange(b.shape[1])
    return b[np.maximum(best - 1, 0), draws], b[np.minimum(best + 1, len(b) - 1), draws]


def optimal_biomass(curve: Curve, market: Market, discount: float) -> np.ndarray:
    """Return the b of OSY at this discount rate d. At d = 0 that is MEY's.

    It solves the golden rule, in which T' = c + c2 E is the marginal cost:

        g'(B) + T' g(B) / (B (pqB - T')) = d

    With a flexible price, the marginal revenue takes the place of p. Dutta et al. (2025, eq. 20) give the
    root for Schaefer's curve with a linear cost.
    """
    break_even, slope = break_even_biomass(curve, market), relative_cost_slope(curve, market)
    threshold = depensation_threshold(curve)
    relative_discount = discount / curve.f_msy if discount else 0.0
    slows = bool(threshold.any())

    def more_fish_would_gain(b: np.ndarray) -> np.ndarray:
        e, e_slope = sustained_effort(b, curve.shape), -(b ** (curve.shape - 2))
        if slows:
            top = np.maximum(b, threshold)
            e, e_slope = e * b / top, (e_slope * b + e * (b < threshold)) / top
        marginal_price = market.marginal_factor(curve.msy * b * e)
        return (
            marginal_price * e
            + (marginal_price * b - break_even - slope * e) * (e_slope - relative_discount / b)
            > 0
        )

    has_one_root = not (slows or market.flexibility)
    bracket = (
        _paying_range(curve, market) if has_one_root else _bracket_best_root(curve, market, relative_discount)
    )
    return _bisect(more_fish_would_gain, *bracket)


def open_access_biomass(curve: Curve, market: Market) -> np.ndarray:
    """Return the b at which the rent is zero (Dutta et al. 2025, eqs. 10 and 11)."""
    lowest, unfished = _paying_range(curve, market)
    if not (np.any(market.cost_slope) or market.flexibility):
        return lowest
    return _bisect(lambda b: rent_per_effort(curve, market, b) < 0, lowest, unfished)


def discount_rates(curve: Curve, market: Market) -> dict[str, float]:
    """Return the discount rates of MEY and OSY. OSY needs a growth rate, which a regression lacks."""
    if curve.has_biomass and market.discount is not None:
        return {"mey": 0.0, "osy": market.discount}
    return {"mey": 0.0}


def target_biomasses(curve: Curve, market: Market) -> dict[str, np.ndarray]:
    """Return b at each reference point that exists: `msy`, `mey`, `osy`, and `oa` for open access."""
    biomasses = {"msy": np.ones(len(curve.msy))}
    if some_effort_pays(curve, market)[0]:
        for target, discount in discount_rates(curve, market).items():
            biomasses[target] = optimal_biomass(curve, market, discount)
        # With no cost, a curve of Fox's kind or flatter draws in effort without end.
        if market.of_draw(0).cost_of(1) or curve.shape[0] > 1:
            biomasses["oa"] = open_access_biomass(curve, market)
    return biomasses


def equilibrium(curve: Curve, market: Market, b: np.ndarray) -> dict[str, np.ndarray]:
    """Return the yield, effort (`e`), biomass (`b`), revenue, cost and rent of a stock held at b.

    They are in tonnes, units of effort and money, and are not relative.
    """
    e = effort_at(curve, b)
    caught, effort = curve.msy * b * e, curve.e_msy * e
    rent = market.price * curve.msy * e * rent_per_effort(curve, market, b)
    money = {"revenue": market.revenue(caught), "cost": market.cost_of(effort), "rent": rent}
    return {"yield": caught, "e": effort, "b": b * curve.b_msy} | money


def latest_biomass(curve: Curve) -> np.ndarray:
    """Return b after the last catch, or else the last that is known."""
    return curve.b_next if np.isfinite(curve.b_next[0]) else curve.b_last


def equilibrium_under_effort(curve: Curve, market: Market, effort: float) -> dict[str, np.ndarray]:
    """Return the yield, biomass, revenue, cost and rent that a steady effort leads to."""
    e, now = effort / curve.e_msy, np.maximum(latest_biomass(curve), _NEARLY_EMPTY)
    # A stock that is already where growth slows can be too small to bear an effort that a larger one could.
    is_trapped = (now < depensation_threshold(curve)) & (equilibrium_effort(curve, now) < e)
    b = np.where(is_trapped, 0, equilibrium_biomass(curve, e))
    caught, cost = curve.msy * b * effort / curve.e_msy, market.cost_of(np.full(len(b), effort))
    money = {"revenue": market.revenue(caught), "cost": cost, "rent": market.revenue(caught) - cost}
    return {"yield": caught, "b": b * curve.b_msy} | money


def estimates_of(curve: Curve, figures: dict[str, np.ndarray]) -> dict[str, Estimate]:
    """Summarise each figure's draws as a value and an interval. A figure with no value is left out."""
    return {name: estimate for name, values in figures.items() if (estimate := curve.estimate(values))}


def reference_points(curve: Curve, market: Market) -> dict[str, Estimate]:
    """Return the figures of each reference point that exists, by their names in estimates.csv."""
    figures = {}
    for point, b in target_biomasses(curve, market).items():
        for name, values in equilibrium(curve, market, b).items():
            figures[YIELD_NAMES[point] if name == "yield" else f"{name}_{point}"] = values
    if "rent_oa" in figures:
        figures["rent_oa"] = np.zeros(len(curve.msy))
    return estimates_of(curve, figures | {"break_even_price": break_even_price(curve, market)})


def status_quo_estimates(curve: Curve, market: Market, effort: float) -> dict[str, Estimate]:
    """Return the equilibrium under this effort, and `rent_lost`: MEY's rent less the rent there."""
    outcome = equilibrium_under_effort(curve, market, effort)
    rent_at_mey = equilibrium(curve, market, optimal_biomass(curve, market, 0.0))["rent"]
    figures = {f"{name}_settled": values for name, values in outcome.items()}
    return estimates_of(curve, figures | {"rent_lost": np.maximum(rent_at_mey - outcome["rent"], 0)})
