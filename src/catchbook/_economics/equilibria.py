"""MSY, MEY, OSY and open access on a production curve, for all its draws at once.

With b = B/B_MSY and e = E/E_MSY, CPUE is proportional to b. In units of p MSY the rent is then
e (b - break_even - crowding e/2). Where the price falls as landings rise, the first b is multiplied by the
market's factor on the price.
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


def break_even(curve: Curve, market: Market) -> np.ndarray:
    """The b at which the first unit of effort just pays."""
    return market.cost * curve.e_msy / (market.price * curve.msy)


def crowding(curve: Curve, market: Market) -> np.ndarray:
    """The slope of the marginal cost, in relative units."""
    return market.cost_slope * curve.e_msy**2 / (market.price * curve.msy)


def some_effort_pays(curve: Curve, market: Market) -> np.ndarray:
    return break_even(curve, market) < market.marginal_factor(0.0) / peak_depletion(curve.shape)


def break_even_price(curve: Curve, market: Market) -> np.ndarray:
    """Below this price for a tonne landed no effort pays, even on an unfished stock."""
    return market.cost * curve.e_msy / (curve.msy * market.landed_share) * peak_depletion(curve.shape)


def effort_at(curve: Curve, b: np.ndarray) -> np.ndarray:
    """Relative effort. At K, rounding would leave a trace of it."""
    effort = equilibrium_effort(curve, b)
    return np.where(effort < _TRACE_OF_EFFORT, 0, effort)


def margin(curve: Curve, market: Market, b: np.ndarray) -> np.ndarray:
    """The rent of a unit of relative effort, where the stock is held at b."""
    e = effort_at(curve, b)
    earned = b * market.price_factor(curve.msy * b * e)
    return earned - break_even(curve, market) - crowding(curve, market) * e / 2


def _paying_range(curve: Curve, market: Market) -> tuple[np.ndarray, np.ndarray]:
    """No effort pays at a b outside this range."""
    unfished = 1 / peak_depletion(curve.shape)
    if not market.flexibility:
        return np.clip(break_even(curve, market), _NEARLY_EMPTY, unfished), unfished
    # Scarce fish are dear, so a tiny stock can pay again. A fleet stops at the first loss on the way down.
    b = unfished * np.r_[np.geomspace(_NEARLY_EMPTY, 0.02, 20), np.linspace(0.04, 1, 49)][:, None]
    last_loss = np.argmax((margin(curve, market, b) < 0) * np.arange(len(b))[:, None], axis=0)
    return b[last_loss, np.arange(b.shape[1])], unfished


def _turning_point(is_below: Callable[[np.ndarray], np.ndarray], low: Any, high: Any) -> np.ndarray:
    """Bisection in logs, on all draws at once."""
    low, high = np.log(low), np.log(high)
    for _ in range(56):
        middle = (low + high) / 2
        below = is_below(np.exp(middle))
        low, high = np.where(below, middle, low), np.where(below, high, middle)
    return np.exp(high)


def _round_the_best(curve: Curve, market: Market, impatience: Any) -> tuple[np.ndarray, np.ndarray]:
    """With slowed growth or a falling price, the golden rule can have several roots. This brackets the one
    at which the rent for ever, less what the stock would earn if it were caught now, is largest.
    """
    b = np.geomspace(*_paying_range(curve, market), 60)
    e = effort_at(curve, b)
    earned = b * market.marginal_factor(curve.msy * b * e)
    last_unit = earned - break_even(curve, market) - crowding(curve, market) * e
    steps = (last_unit[1:] + last_unit[:-1]) / 2 * np.diff(np.log(b), axis=0)
    forgone = np.vstack([np.zeros(b.shape[1]), np.cumsum(steps, axis=0)])
    best = np.argmax(e * margin(curve, market, b) - impatience * forgone, axis=0)
    draws = np.arange(b.shape[1])
    return b[np.maximum(best - 1, 0), draws], b[np.minimum(best + 1, len(b) - 1), draws]


def optimal_biomass(curve: Curve, market: Market, discount: float) -> np.ndarray:
    """The b that meets the golden rule; with linear cost, g'(B) + c g(B) / (B (pqB - c)) = d. MEY at 0."""
    even, slope, kink = break_even(curve, market), crowding(curve, market), depensation_threshold(curve)
    impatience = discount / curve.f_msy if discount else 0.0
    slows = bool(kink.any())

    def more_fish_would_gain(b: np.ndarray) -> np.ndarray:
        e, e_slope = sustained_effort(b, curve.shape), -(b ** (curve.shape - 2))
        if slows:
            top = np.maximum(b, kink)
            e, e_slope = e * b / top, (e_slope * b + e * (b < kink)) / top
        earns = market.marginal_factor(curve.msy * b * e)
        return earns * e + (earns * b - even - slope * e) * (e_slope - impatience / b) > 0

    has_one_root = not (slows or market.flexibility)
    bracket = _paying_range(curve, market) if has_one_root else _round_the_best(curve, market, impatience)
    return _turning_point(more_fish_would_gain, *bracket)


def open_access_biomass(curve: Curve, market: Market) -> np.ndarray:
    lowest, unfished = _paying_range(curve, market)
    if not (np.any(market.cost_slope) or market.flexibility):
        return lowest
    return _turning_point(lambda b: margin(curve, market, b) < 0, lowest, unfished)


def target_biomasses(curve: Curve, market: Market) -> dict[str, np.ndarray]:
    """b at each reference point that exists. OSY needs a growth rate, which a regression does not have."""
    found = {"msy": np.ones(len(curve.msy))}
    if some_effort_pays(curve, market)[0]:
        found["mey"] = optimal_biomass(curve, market, 0.0)
        if curve.has_biomass and market.discount is not None:
            found["osy"] = optimal_biomass(curve, market, market.discount)
        # With no cost, a curve of Fox's kind or flatter draws in effort without end.
        if market.of_draw(0).cost_of(1) or curve.shape[0] > 1:
            found["oa"] = open_access_biomass(curve, market)
    return found


def equilibrium(curve: Curve, market: Market, b: np.ndarray) -> dict[str, np.ndarray]:
    e = effort_at(curve, b)
    caught, effort = curve.msy * b * e, curve.e_msy * e
    rent = market.price * curve.msy * e * margin(curve, market, b)
    money = {"revenue": market.revenue(caught), "cost": market.cost_of(effort), "rent": rent}
    return {"yield": caught, "e": effort, "b": b * curve.b_msy} | money


def latest_biomass(curve: Curve) -> np.ndarray:
    """b after the last catch, or else the last that is known."""
    return curve.b_next if np.isfinite(curve.b_next[0]) else curve.b_last


def settled_under(curve: Curve, market: Market, effort: float) -> dict[str, np.ndarray]:
    """The same figures once the stock has settled under a steady effort."""
    e, now = effort / curve.e_msy, np.maximum(latest_biomass(curve), _NEARLY_EMPTY)
    # A stock that is already where growth slows can be too small to bear an effort that a larger one could.
    is_trapped = (now < depensation_threshold(curve)) & (equilibrium_effort(curve, now) < e)
    b = np.where(is_trapped, 0, equilibrium_biomass(curve, e))
    caught, cost = curve.msy * b * effort / curve.e_msy, market.cost_of(np.full(len(b), effort))
    money = {"revenue": market.revenue(caught), "cost": cost, "rent": market.revenue(caught) - cost}
    return {"yield": caught, "b": b * curve.b_msy} | money


def estimates_of(curve: Curve, figures: dict[str, np.ndarray]) -> dict[str, Estimate]:
    return {name: estimate for name, values in figures.items() if (estimate := curve.estimate(values))}


def reference_points(curve: Curve, market: Market) -> dict[str, Estimate]:
    figures = {}
    for point, b in target_biomasses(curve, market).items():
        for name, values in equilibrium(curve, market, b).items():
            figures[YIELD_NAMES[point] if name == "yield" else f"{name}_{point}"] = values
    if "rent_oa" in figures:
        figures["rent_oa"] = np.zeros(len(curve.msy))
    return estimates_of(curve, figures | {"break_even_price": break_even_price(curve, market)})


def if_effort_stays(curve: Curve, market: Market, effort: float) -> dict[str, Estimate]:
    """Where this effort leads, and the rent that it then loses against MEY."""
    settled = settled_under(curve, market, effort)
    best = equilibrium(curve, market, optimal_biomass(curve, market, 0.0))["rent"]
    figures = {f"{name}_settled": values for name, values in settled.items()}
    return estimates_of(curve, figures | {"rent_lost": np.maximum(best - settled["rent"], 0)})
