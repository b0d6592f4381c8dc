"""The effort path that earns most under a TAC (Ibrahim 2022, eq. 2.3).

    maximise    the integral from 0 to T of exp(-d t) (p q B - c - c2 E/2) E
    subject to  dB/dt = g(B) - q E B,  0 <= E <= E_max,  and a total catch equal to the TAC, or at most that

It is solved by multiple shooting with CasADi and IPOPT: effort is linear between nodes, and each step is one
of fourth-order Runge-Kutta. The shadow prices are the constraints' multipliers. With a flexible price, p is
that at the catch rate of the moment. Time is continuous here, while the fits step by years.

All is relative: b = B/B_MSY, e = E/E_MSY, catch in MSYs, and money in p MSY.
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
_TINY_CATCH = 1e-6
# The corner at which growth starts to slow is rounded over this share of its biomass, as IPOPT needs.
_ROUNDING = 0.01
# A falling price is that of a catch larger by this many MSYs, as its slope at no catch is infinite.
_PRICE_ROUNDING = 1e-4
_CAUGHT_IN_FULL = 1 - 1e-4
# The fields of a `Problem` that the solver takes as parameters, in order. The shortfall's price follows them.
_PARAMETERS = "f_msy shape break_even cost_slope discount years first slowing_below flexibility usual_catch"
# Fishing mortality in one step. Beyond this, Runge-Kutta overstates the catch by more than about 1%.
_MOST_F_PER_STEP = 1.0


class SolverFailed(CannotEstimate):
    """The solver gave no path. This says nothing of whether the TAC can be caught."""


class Uncatchable(CannotEstimate):
    """No path within the limits catches the TAC. `largest` is the most that one does."""

    def __init__(self, largest: float) -> None:
        super().__init__("cannot be caught")
        self.largest = largest


class Problem(NamedTuple):
    """One draw's control problem, in relative units.

    `break_even` and `cost_slope` are c and c2. `first` is b at the start, and `floor` the least b at the end.
    Growth slows under the b `slowing_below`, or never if that is 0. `flexibility` and `usual_catch` are as in
    `Market`.
    """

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
    """A solution, at each node. `caught` is the catch so far.

    The shadow prices of the stock and of the quota are in money of time 0, as fractions of the price.
    Ibrahim's second shadow price is the quota's with its sign changed.
    """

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
    """Return the surplus production in MSYs, for numbers or for CasADi's symbols."""
    growth = stock * (1 - (stock ** (shape - 1) - 1) / (shape - 1))
    if not slows:
        return growth
    short = 1 - stock / slowing_below
    return growth * (1 - (short + (short**2 + (_ROUNDING * (1 - short)) ** 2) ** 0.5) / 2)


@cache
def _solver(steps: int, slows: bool, price_falls: bool) -> tuple[Any, Any]:
    """Build the nonlinear program, and a function that gives a solution's net revenue and catch so far."""
    b, e, shortfall = casadi.SX.sym("b", steps + 1), casadi.SX.sym("e", steps + 1), casadi.SX.sym("shortfall")
    parameters = casadi.SX.sym("parameters", 11)
    f_msy, shape, break_even, cost_slope, discount, years, first = casadi.vertsplit(parameters[:7])
    slowing_below, flexibility, usual_catch, shortfall_price = casadi.vertsplit(parameters[7:])
    step = years / steps

    def rates(stock: Any, effort: Any, time: Any) -> Any:
        stock = casadi.fmax(stock, 1e-9)
        growth = _growth(stock, shape, slowing_below, slows)
        price = ((effort * stock + _PRICE_ROUNDING) / usual_catch) ** -flexibility if price_falls else 1
        earned = (
            casadi.exp(-discount * time) * (price * stock - break_even - cost_slope * effort / 2) * effort
        )
        return casadi.vertcat(f_msy * (growth - effort * stock), effort * stock, earned)

    continuity, caught, revenue = [b[0] - first], [casadi.SX(0)], 0
    for i in range(steps):
        middle = (e[i] + e[i + 1]) / 2
        k1 = rates(b[i], e[i], i * step)
        k2 = rates(b[i] + step / 2 * k1[0], middle, (i + 0.5) * step)
        k3 = rates(b[i] + step / 2 * k2[0], middle, (i + 0.5) * step)
        k4 = rates(b[i] + step * k3[0], e[i + 1], (i + 1) * step)
        change = step / 6 * (k1 + 2 * k2 + 2 * k3 + k4)
        continuity.append(b[i + 1] - b[i] - change[0])
        caught.append(caught[-1] + change[1])
        revenue += change[2]
    variables = casadi.vertcat(b, e, shortfall)
    objective = shortfall_price * shortfall - revenue + _SMOOTHING * steps * casadi.sumsqr(casadi.diff(e))
    program = {
        "x": variables,
        "p": parameters,
        "f": objective,
        "g": casadi.vertcat(*continuity, caught[-1] + shortfall),
    }
    options: Any = {"print_level": 0, "sb": "yes", "tol": 1e-9, "max_iter": 300, "mu_strategy": "adaptive"}
    solver = casadi.nlpsol(
        "tac", "ipopt", program, {"ipopt": options | {"bound_relax_factor": 0}, "print_time": False}
    )
    return solver, casadi.Function("totals", [variables, parameters], [revenue, casadi.vertcat(*caught)])


def _final_b_without_fishing(problem: Problem) -> float:
    """Return b at the horizon with no fishing, by the midpoint rule."""
    b, shape, steps = problem.first, problem.shape, 400
    step = problem.f_msy * problem.years / steps
    for _ in range(steps):
        middle = b + step / 2 * _growth(b, shape, problem.slowing_below, problem.slowing_below > 0)
        b += step * _growth(middle, shape, problem.slowing_below, problem.slowing_below > 0)
    return b


def _optimum(problem: Problem, steps: int) -> Path:
    """Solve the program once. The path may leave some of the TAC, at the price of a shortfall."""
    solver, totals = _solver(steps, bool(problem.slowing_below), bool(problem.flexibility))
    nodes = steps + 1
    parameters = [getattr(problem, name) for name in _PARAMETERS.split()]
    parameters.append(_SHORTFALL_PRICE * problem.must_catch_all)
    # At a TAC of exactly zero any quota price fits; a tiny one gives that of the first tonne.
    limits = np.r_[np.zeros(nodes), max(problem.tac, _TINY_CATCH)]
    effort = min(problem.tac / problem.years / max(problem.first, _TINY_CATCH), problem.max_effort / 2)
    solution = solver(
        x0=np.r_[np.full(nodes, problem.first), np.full(nodes, effort), 0],
        p=parameters,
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
    variables, multipliers = solution["x"].full().ravel(), solution["lam_g"].full().ravel()
    earned, so_far = totals(variables, parameters)
    revenue, caught = float(earned), so_far.full().ravel()
    efforts = variables[nodes:-1]
    if problem.f_msy * problem.years / steps * (efforts[1:] + efforts[:-1]).max() / 2 > _MOST_F_PER_STEP:
        raise SolverFailed(
            "The solver's path fishes the stock down faster than its time steps can follow, so its figures"
            " would be wrong. Set a lower `tac_max_effort`."
        )
    time = np.linspace(0, problem.years, nodes)
    stock_price = multipliers[:nodes] * problem.f_msy
    return Path(time, efforts, variables[:nodes], stock_price, float(multipliers[-1]), revenue, caught)


def solve(problem: Problem, steps: int) -> Path:
    """Return the best path, on a grid of so many steps.

    Raises `Uncatchable` only once a search for the largest catch has fallen short, and `SolverFailed` if the
    solver gives no path that can be trusted.
    """
    # CasADi raises on a bound that is not a number.
    if not np.isfinite(problem).all():
        raise SolverFailed("The solver cannot start, as a figure of the curve or the market is not finite.")
    if abs(problem.shape - 1) <= 1e-5:
        problem = problem._replace(shape=1 + 1e-5)
    if problem.floor and problem.floor > _final_b_without_fishing(problem):
        raise CannotEstimate("The floor on final biomass cannot be reached, even with no fishing.")
    path, in_full = _optimum(problem, steps), problem.tac * _CAUGHT_IN_FULL
    if problem.must_catch_all and path.catch < in_full:
        # A tonne is also left where it costs more than a shortfall, so look again with no costs.
        largest = _optimum(problem._replace(break_even=0.0, cost_slope=0.0, discount=0.0), steps).catch
        if largest < in_full:
            raise Uncatchable(largest if largest >= 10 * _TINY_CATCH else 0.0)
        raise SolverFailed(
            "This TAC can be caught, but the solver found no best path for it. Its last tonnes may cost over"
            f" {_SHORTFALL_PRICE:,.0f} times their price: check the units of price and cost."
        )
    if path.catch < 10 * _TINY_CATCH:
        return path._replace(net_revenue=0.0, caught=np.zeros(steps + 1))
    return path
