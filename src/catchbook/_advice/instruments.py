"""The taxes that steer an open fleet to the objective's effort, in place of the quota.

docs/instruments.md describes them, and how they did when followed.
"""

import numpy as np

from catchbook._advice.advised_catch import AdvisedCatch
from catchbook._advice.targets import LEAST_TARGET
from catchbook._economics.equilibria import effort_at, estimates_of, optimal_biomass
from catchbook._economics.market import Market
from catchbook._economics.taxes import COST_FACTORS
from catchbook._files import Table, rows_of
from catchbook._models.curve import Curve, Estimate, with_median_first

# The tax leaves the fleet at most this many times its cost, and at least the cost over this.
_MOST_PULL = 3
_TRACE_OF_FISHING = 1e-6


def _steering_taxes(curve: Curve, market: Market, b: np.ndarray, target: np.ndarray) -> dict[str, np.ndarray]:
    """For each draw, from B/B_MSY in the advice year and at the target.

    After tax, the last year's effort earns its cost times the wanted effort over that effort. So a fleet that
    is too large makes a loss, and one that is too small a profit. Later years' effort then puts a wrong cost
    right, as it never does under the target's lasting tax.
    """
    wanted = effort_at(curve, target) * np.minimum(b / np.minimum(target, 1), 1)
    f = np.maximum(curve.f_last, np.maximum(wanted / _MOST_PULL, _TRACE_OF_FISHING))
    catch, effort = f * curve.msy * b, f * curve.e_msy
    raised = market.revenue(catch) - market.cost_of(effort) * np.maximum(wanted / f, 1 / _MOST_PULL)
    return {
        "landing_tax_advice": (raised / (catch * market.landed_share))[1:],
        "effort_tax_advice": (raised / effort)[1:],
    }


def advised_taxes(curve: Curve, market: Market, advised_catch: AdvisedCatch) -> dict[str, Estimate]:
    """For the advice year: the median of the draws' taxes. No subsidy is advised."""
    taxes = _steering_taxes(curve, market, advised_catch.outlook.b, advised_catch.target.b)
    return estimates_of(curve, {name: np.maximum(with_median_first(own), 0) for name, own in taxes.items()})


def advised_taxes_by_cost(curve: Curve, market: Market, advised_catch: AdvisedCatch) -> Table:
    """At the factors of taxes/by_cost.csv. Each takes a search on all draws, so most are interpolated."""
    factors, objective, rows = COST_FACTORS[::6], advised_catch.target.objective, []
    for factor in factors:
        moved, target = market.with_cost_times(factor), advised_catch.target.b
        if objective != "msy":
            best = optimal_biomass(curve, moved, (market.discount or 0) * (objective == "osy"))
            target = np.maximum(best, LEAST_TARGET)
        rows.append(_steering_taxes(curve, moved, advised_catch.outlook.b, target))
    medians = {name: [np.median(row[name]) for row in rows] for name in rows[0]}
    columns = {name: np.maximum(np.interp(COST_FACTORS, factors, own), 0) for name, own in medians.items()}
    return rows_of(cost_factor=COST_FACTORS, **columns)
