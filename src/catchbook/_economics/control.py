"""The effort path that earns most under a TAC (Ibrahim 2022), by multiple shooting with CasADi and IPOPT.

All is relative: b and e as in the curve, catch in MSYs, money in p MSY. Effort is linear between nodes.
"""

from functools import cache
from typing import Any, NamedTuple

import casadi
import numpy as np

from catchbook._problems import CannotEstimate

# What a tonne of uncaught TAC costs, in prices. So high that it is seldom left if it can be caught.
_SHORTFALL_PRICE = 1e3
# With no rising cost, effort can chatter between nodes at no loss; this picks the smooth path.
_SMOOTHING = 1e-8
# A catch of about this size is the solver's noise.
_SLIVER = 1e-6
# The corner at which growth starts to slow is rounded over this share of its biomass, as IPOPT needs.
_ROUNDING = 0.01
# A falling price is that of a catch larger by this many MSYs, as its slope at no catch is infinite.
_PRICE_ROUNDING = 1e-4
_CAUGHT_IN_FULL = 1 - 1e-4
# Fishing mortality in one step. Beyond this, Runge-Kutta overstates the catch by more than about 1%.
_FASTEST_FISHING = 1.0


class SolverFailed(CannotEstimate):
    """This says nothing of whether the TAC can be caught."""


class Uncatchable(CannotEstimate):
    """No path within the limits catches the TAC. `largest` is the most that one does."""

    def __init__(self, largest: float) -> None:
        super().__init__("cannot be caught")
        self.largest = largest


class Problem(NamedTuple):
    f_msy: float
    shape: float
    break_even: float
    cost_slope: float
    discount: float
    years: float
    first: float
    tac: float
    max_effort: float
    floor: float = 0.0
    must_catch_all: bool = True
    slowing_below: float = 0.0
    flexibility: float = 0.0
    usual_catch: float = 1.0


class Path(NamedTuple):
    """Shadow prices are in money of time 0, as shares of the price. `caught` is the catch so far."""

    time: np.ndarray
    effort: np.ndarray
    biomass: np.ndarray
    stock_price: np.ndarray
    quota_price: float
    net_revenue: float
    caught: np.ndarray

    @property
    def catch(self) -> float:
        return float(self.caught[-1])


def _growth(stock: Any, shape: Any, slowing_below: Any, slows: bool) -> Any:
    """Of numbers or of CasADi's symbols."""
    growth = stock * (1 - (stock ** (shape - 1) - 1) / (shape - 1))
    if not slows:
        return growth
    short = 1 - stock / slowing_below
    return growth * (1 - (short + (short**2 + (_ROUNDING * (1 - short)) ** 2) ** 0.5) / 2)


@cache
def _solver(steps: int, slows: bool, price_falls: bool) -> tuple[Any, Any]:
    b, e, shortfall = casadi.SX.sym("b", steps + 1), casadi.SX.sym("e", steps + 1), casadi.SX.sym("shortfall")
    known = casadi.SX.sym("known", 11)
    f_msy, shape, break_even, cost_slope, discount, years, first = casadi.vertsplit(known[:7])
    shortfall_price, slowing_below, flexibility, usual_catch = casadi.vertsplit(known[7:])
    step = years / steps

    def rates(stock: Any, effort: Any, time: Any) -> Any:
        stock = casadi.fmax(stock, 1e-9)
        growth = _growth(stock, shape, slowing_below, slows)
        price = ((effort * stock + _PRICE_ROUNDING) / usual_catch) ** -flexibility if price_falls else 1
        earned = (
            casadi.exp(-discount * time) * (price * stock - break_even - cost_slope * effort / 2) * effort
        )
        return casadi.vertcat(f_msy * (growth - effort * stock), effort * stock, earned)

    links, caught, revenue = [b[0] - first], [casadi.SX(0)], 0
    for i in range(steps):
        middle = (e[i] + e[i + 1]) / 2
        k1 = rates(b[i], e[i], i * step)
        k2 = rates(b[i] + step / 2 * k1[0], middle, (i + 0.5) * step)
        k3 = rates(b[i] + step / 2 * k2[0], middle, (i + 0.5) * step)
        k4 = rates(b[i] + step * k3[0], e[i + 1], (i + 1) * step)
        change = step / 6 * (k1 + 2 * k2 + 2 * k3 + k4)
        links.append(b[i + 1] - b[i] - change[0])
        caught.append(caught[-1] + change[1])
        revenue += change[2]
    free = casadi.vertcat(b, e, shortfall)
    loss = shortfall_price * shortfall - revenue + _SMOOTHING * steps * casadi.sumsqr(casadi.diff(e))
    program = {"x": free, "p": known, "f": loss, "g": casadi.vertcat(*links, caught[-1] + shortfall)}
    options: Any = {"print_level": 0, "sb": "yes", "tol": 1e-9, "max_iter": 300, "mu_strategy": "adaptive"}
    solver = casadi.nlpsol(
        "tac", "ipopt", program, {"ipopt": options | {"bound_relax_factor": 0}, "print_time": False}
    )
    return solver, casadi.Function("totals", [free, known], [revenue, casadi.vertcat(*caught)])


def _unfished_end(problem: Problem) -> float:
    """b at the horizon with no fishing, by the midpoint rule."""
    b, shape, steps = problem.first, problem.shape, 400
    step = problem.f_msy * problem.years / steps
    for _ in range(steps):
        middle = b + step / 2 * _growth(b, shape, problem.slowing_below, problem.slowing_below > 0)
        b += step * _growth(middle, shape, problem.slowing_below, problem.slowing_below > 0)
    return b


def _optimum(problem: Problem, steps: int) -> Path:
    """It may leave some of the TAC, at the price of a shortfall."""
    solver, totals = _solver(steps, bool(problem.slowing_below), bool(problem.flexibility))
    nodes = steps + 1
    known = [*problem[:7], _SHORTFALL_PRICE * problem.must_catch_all]
    known += [problem.slowing_below, problem.flexibility, problem.usual_catch]
    # At a TAC of exactly zero any quota price fits; a sliver gives that of the first tonne.
    limits = np.r_[np.zeros(nodes), max(problem.tac, _SLIVER)]
    effort = min(problem.tac / problem.years / max(problem.first, _SLIVER), problem.max_effort / 2)
    found = solver(
        x0=np.r_[np.full(nodes, problem.first), np.full(nodes, effort), 0],
        p=known,
        lbx=np.r_[np.zeros(steps), problem.floor, np.zeros(nodes + 1)],
        ubx=np.r_[np.full(nodes, np.inf), np.full(nodes, problem.max_effort), np.inf],
        lbg=limits,
        ubg=limits,
    )
    if not solver.stats()["success"]:
        raise SolverFailed(
            f"The solver, IPOPT, failed with the status {solver.stats()['return_status']}. That does not show"
            " whether this TAC can be caught."
        )
    free, multipliers = found["x"].full().ravel(), found["lam_g"].full().ravel()
    earned, so_far = totals(free, known)
    revenue, caught = float(earned), so_far.full().ravel()
    efforts = free[nodes:-1]
    if problem.f_msy * problem.years / steps * (efforts[1:] + efforts[:-1]).max() / 2 > _FASTEST_FISHING:
        raise SolverFailed(
            "The solver's path fishes the stock down faster than its time steps can follow, so its figures"
            " would be wrong. Set a lower `tac_max_effort`."
        )
    time = np.linspace(0, problem.years, nodes)
    stock_price = multipliers[:nodes] * problem.f_msy
    return Path(time, efforts, free[:nodes], stock_price, float(multipliers[-1]), revenue, caught)


def solve(problem: Problem, steps: int) -> Path:
    """The best path. `Uncatchable` is raised only once a search for the largest catch has fallen short."""
    # CasADi raises on a bound that is not a number.
    if not np.isfinite(problem).all():
        raise SolverFailed("The solver cannot start, as a figure of the curve or the market is not finite.")
    if abs(problem.shape - 1) <= 1e-5:
        problem = problem._replace(shape=1 + 1e-5)
    if problem.floor and problem.floor > _unfished_end(problem):
        raise CannotEstimate("The floor on final biomass cannot be reached, even with no fishing.")
    path, in_full = _optimum(problem, steps), problem.tac * _CAUGHT_IN_FULL
    if problem.must_catch_all and path.catch < in_full:
        # A tonne is also left where it costs more than a shortfall, so look again with no costs.
        largest = _optimum(problem._replace(break_even=0.0, cost_slope=0.0, discount=0.0), steps).catch
        if largest < in_full:
            raise Uncatchable(largest if largest >= 10 * _SLIVER else 0.0)
        raise SolverFailed(
            "This TAC can be caught, but the solver found no best path for it. Its last tonnes may cost over"
            f" {_SHORTFALL_PRICE:,.0f} times their price: check the units of price and cost."
        )
    if path.catch < 10 * _SLIVER:
        return path._replace(net_revenue=0.0, caught=np.zeros(steps + 1))
    return path
