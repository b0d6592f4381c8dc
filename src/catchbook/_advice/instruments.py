"""The taxes that steer an open-access fleet to the objective's effort, in place of the quota.

They suppose that effort grows with the fleet's profit after tax, and shrinks with its loss (Smith 1969).
docs/advice.md says when to use them, and how they did in simulation.
"""

import numpy as np

from catchbook._advice.advised_catch import AdvisedCatch
from catchbook._advice.targets import target_of
from catchbook._economics.equilibria import effort_at, estimates_of
from catchbook._economics.market import Market
from catchbook._economics.taxes import COST_FACTORS
from catchbook._files import Table, rows_of
from catchbook._models.curve import Curve, Estimate, with_median_first

# The wanted effort counts as at most this many times the last effort, and at least that effort over this.
_MAX_EFFORT_RATIO = 3
_TRACE_OF_FISHING = 1e-6


def _steering_taxes(curve: Curve, market: Market, b: np.ndarray, target: np.ndarray) -> dict[str, np.ndarray]:
    """Return each draw's landing tax and effort tax, from B/B_MSY in the advice year and at the target.

        wanted effort = the target's effort × min(1, b / min(1, target))
        tax raised    = revenue - cost × wanted effort / last effort

    Revenue and cost are those of the last data year's effort, in the advice year. So a fleet that is too
    large makes a loss, and one that is too small a profit. Later years' effort then puts a wrong cost right,
    as it never does under the target's lasting tax. At the target, this is the lasting tax.
    """
    wanted = effort_at(curve, target) * np.minimum(b / np.minimum(target, 1), 1)
    f = np.maximum(curve.f_last, np.maximum(wanted / _MAX_EFFORT_RATIO, _TRACE_OF_FISHING))
    catch, effort = f * curve.msy * b, f * curve.e_msy
    raised = market.revenue(catch) - market.cost_of(effort) * np.maximum(wanted / f, 1 / _MAX_EFFORT_RATIO)
    return {
        "landing_tax_advice": (raised / (catch * market.landed_share))[1:],
        "effort_tax_advice": (raised / effort)[1:],
    }


def advised_taxes(curve: Curve, market: Market, advised_catch: AdvisedCatch) -> dict[str, Estimate]:
    """Return the taxes for the advice year: the median of the draws' taxes. No subsidy is advised."""
    taxes = _steering_taxes(curve, market, advised_catch.outlook.b, advised_catch.target.b)
    return estimates_of(curve, {name: np.maximum(with_median_first(tax), 0) for name, tax in taxes.items()})


def advised_taxes_by_cost(curve: Curve, market: Market, advised_catch: AdvisedCatch) -> Table:
    """Tabulate the advised taxes at the cost factors of taxes/by_cost.csv.

    Each factor takes a search on all draws, so most are interpolated.
    """
    factors, objective, rows = COST_FACTORS[::6], advised_catch.target.objective, []
    for factor in factors:
        moved = market.with_cost_times(factor)
        target = target_of(curve, moved, objective).b
        rows.append(_steering_taxes(curve, moved, advised_catch.outlook.b, target))
    medians = {name: [np.median(row[name]) for row in rows] for name in rows[0]}
    columns = {name: np.maximum(np.interp(COST_FACTORS, factors, tax), 0) for name, tax in medians.items()}
    return rows_of(cost_factor=COST_FACTORS, **columns)
