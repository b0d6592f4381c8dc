"""MSY, MEY, OSY and open access on a production curve, for all its draws at once.

With b = B/B_MSY, CPUE is proportional to b, so a fishery breaks even at b = c E_MSY / (p MSY).
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from catchbook._files import Table, rows_of
from catchbook._models.curve import Curve, Estimate, peak_depletion, sustained_biomass, sustained_effort

TARGETS = ("msy", "mey", "osy")
YIELD_NAMES = {"msy": "msy", "mey": "mey", "osy": "osy", "oa": "yield_oa"}
_NEARLY_EMPTY = 1e-12


@dataclass(frozen=True)
class Market:
    """Price a tonne, cost a unit of effort, and the discount rate as a fraction a year."""

    price: float
    cost: float
    discount: float | None = None


def break_even(curve: Curve, market: Market) -> np.ndarray:
    return market.cost * curve.e_msy / (market.price * curve.msy)


def some_effort_pays(curve: Curve, market: Market) -> np.ndarray:
    return break_even(curve, market) < 1 / peak_depletion(curve.shape)


def optimal_biomass(curve: Curve, market: Market, discount: Any) -> np.ndarray:
    """The b that solves g'(B) + c g(B) / (B (pqB - c)) = d, by bisection. d = 0 gives MEY."""
    even, unfished = break_even(curve, market), 1 / peak_depletion(curve.shape)
    impatience = discount / curve.f_msy if np.any(discount) else np.zeros_like(discount)
    low = np.log(np.clip(even, _NEARLY_EMPTY, unfished)) + np.zeros_like(impatience)
    high = np.log(unfished) + np.zeros_like(low)
    for _ in range(52):
        b = np.exp(middle := (low + high) / 2)
        gain = sustained_effort(b, curve.shape) - (b - even) * (b ** (curve.shape - 2) + impatience / b)
        low, high = np.where(gain > 0, middle, low), np.where(gain > 0, high, middle)
    return np.exp(high)


def _effort_at(curve: Curve, b: np.ndarray) -> np.ndarray:
    """Relative effort. At K, rounding would leave a trace of it."""
    effort = sustained_effort(b, curve.shape)
    return np.where(effort < _NEARLY_EMPTY, 0, effort)


def target_biomasses(curve: Curve, market: Market) -> dict[str, np.ndarray]:
    """b at each reference point that exists. OSY needs a growth rate, which a regression does not have."""
    found = {"msy": np.ones(len(curve.msy))}
    if some_effort_pays(curve, market)[0]:
        found["mey"] = optimal_biomass(curve, market, 0.0)
        if curve.has_biomass and market.discount is not None:
            found["osy"] = optimal_biomass(curve, market, market.discount)
        # With no cost, a curve of Fox's kind or flatter draws in effort without end.
        if market.cost or curve.shape[0] > 1:
            found["oa"] = np.clip(break_even(curve, market), _NEARLY_EMPTY, 1 / peak_depletion(curve.shape))
    return found


def target_efforts(curve: Curve, market: Market) -> dict[str, np.ndarray]:
    """F/F_MSY at MEY and at OSY."""
    biomasses = target_biomasses(curve, market)
    return {p.upper(): _effort_at(curve, b) for p, b in biomasses.items() if p in TARGETS[1:]}


def equilibrium(curve: Curve, market: Market, b: np.ndarray) -> dict[str, np.ndarray]:
    e = _effort_at(curve, b)
    caught, effort = curve.msy * b * e, curve.e_msy * e
    rent = market.price * curve.msy * e * (b - break_even(curve, market))
    money = {"revenue": market.price * caught, "cost": market.cost * effort, "rent": rent}
    return {"yield": caught, "e": effort, "b": b * curve.b_msy} | money


def estimates_of(curve: Curve, figures: dict[str, np.ndarray]) -> dict[str, Estimate]:
    return {name: estimate for name, values in figures.items() if (estimate := curve.estimate(values))}


def reference_points(curve: Curve, market: Market) -> dict[str, Estimate]:
    figures = {}
    for point, b in target_biomasses(curve, market).items():
        for name, values in equilibrium(curve, market, b).items():
            figures[YIELD_NAMES[point] if name == "yield" else f"{name}_{point}"] = values
    if "rent_oa" in figures:
        figures["rent_oa"] = np.zeros(len(curve.msy))
    return estimates_of(curve, figures)


def rent_lost(curve: Curve, market: Market, effort: float) -> Estimate | None:
    """The rent at MEY, less the rent that this effort earns once the stock has settled under it."""
    settled = (
        market.price * effort / curve.e_msy * curve.msy * sustained_biomass(effort / curve.e_msy, curve.shape)
    )
    best = equilibrium(curve, market, optimal_biomass(curve, market, 0.0))["rent"]
    return curve.estimate(np.maximum(best - (settled - market.cost * effort), 0))


def with_relative_effort(curve: Curve) -> Curve:
    """For a stock with no effort figures: count effort in multiples of the last year's."""
    return replace(curve, e_msy=1 / np.where(curve.f_last > 0, curve.f_last, np.nan))


def curve_table(curve: Curve, market: Market | None, largest_effort: float) -> Table:
    """Sustained yield, revenue and cost against effort; against F/F_MSY where there is no effort."""
    e_msy = curve.e_msy if curve.has_effort else np.ones(len(curve.msy))
    reach = 1.03 * curve.shape[0] / (curve.shape[0] - 1) if curve.shape[0] > 1.5 else 3
    effort = np.linspace(0, max(reach * e_msy[0], 1.05 * largest_effort), 81)
    e = effort[:, None] / e_msy
    yields = curve.msy * e * sustained_biomass(e, curve.shape)
    columns = {"effort": effort, "yield": yields[:, 0]}
    if len(curve.msy) > 1:
        columns["yield_lower"], columns["yield_upper"] = np.nanquantile(yields[:, 1:], [0.025, 0.975], axis=1)
    if market:
        columns |= {"revenue": market.price * yields[:, 0], "cost": market.cost * effort}
    return rows_of(**columns)
