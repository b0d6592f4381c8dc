"""Yield, revenue, cost and rent against effort, as tables to draw from."""

import numpy as np

from catchbook._economics.market import Market
from catchbook._files import Table, rows_of
from catchbook._models.curve import (
    Curve,
    Estimate,
    depensation_threshold,
    equilibrium_biomass,
    equilibrium_effort,
)

_POINTS = 81


def _unstable_biomass(curve: Curve, e: np.ndarray) -> np.ndarray:
    """Return the b of the unstable equilibrium that each effort has where growth slows."""
    b = np.linspace(1e-9, min(depensation_threshold(curve)[0], 1), 200)
    return np.interp(e, equilibrium_effort(curve, b[:, None])[:, 0], b, right=np.nan)


def curve_table(curve: Curve, market: Market | None, largest_effort: float) -> Table:
    """Tabulate the equilibrium yield against effort and, with a market, revenue, cost and rent.

    For a curve with no effort, F/F_MSY takes its place. Columns that end in `_when_low` are the unstable
    equilibria.
    """
    e_msy = curve.e_msy if curve.has_effort else np.ones(len(curve.msy))
    widest_e = 1.03 * curve.shape[0] / (curve.shape[0] - 1) if curve.shape[0] > 1.5 else 3
    effort = np.linspace(0, max(widest_e * e_msy[0], 1.05 * largest_effort), _POINTS)
    if curve.slows_when_low[0]:
        collapse = e_msy[0] * equilibrium_effort(curve, depensation_threshold(curve))[0]
        effort = np.sort(np.r_[effort, collapse * (1 - 1e-6), collapse * (1 + 1e-6)])
    e = effort[:, None] / e_msy
    yields = curve.msy * e * equilibrium_biomass(curve, e)
    columns = {"effort": effort, "yield": yields[:, 0]}
    if len(curve.msy) > 1:
        columns["yield_lower"], columns["yield_upper"] = np.nanquantile(yields[:, 1:], [0.025, 0.975], axis=1)
    if curve.slows_when_low[0]:
        columns["yield_when_low"] = curve.msy[0] * e[:, 0] * _unstable_biomass(curve, e[:, 0])
    if market:
        point_market = market.of_draw(0)
        revenue, cost = point_market.revenue(yields[:, 0]), point_market.cost_of(effort)
        columns |= {"revenue": revenue, "cost": cost, "rent": revenue - cost}
        if "yield_when_low" in columns:
            columns["revenue_when_low"] = point_market.revenue(columns["yield_when_low"])
            columns["rent_when_low"] = columns["revenue_when_low"] - cost
    return rows_of(**columns)


def taxed_curves(curve: Table, taxes: dict[str, Estimate], landed_share: float = 1.0) -> Table:
    """Tabulate revenue after each landing tax, and cost after each effort tax (Dutta, figures 5 to 8)."""
    rows = []
    for point in curve:
        row = {name: point[name] for name in ("effort", "revenue", "cost")}
        for name, tax in taxes.items():
            if name.startswith("landing_tax"):
                row[f"revenue_after_{name}"] = point["revenue"] - tax.value * point["yield"] * landed_share
            elif name.startswith("effort_tax"):
                row[f"cost_after_{name}"] = point["cost"] + tax.value * point["effort"]
        rows.append(row)
    return rows
