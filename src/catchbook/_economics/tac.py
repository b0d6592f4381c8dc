"""The TAC optimisation on a curve, in tonnes and money: the path, its intervals, and the sweep over TACs."""

from dataclasses import dataclass, field
from statistics import mode

import numpy as np

from catchbook._economics import remarks
from catchbook._economics.control import Path, Problem, SolverFailed, Uncatchable, solve
from catchbook._economics.equilibria import break_even_biomass, relative_cost_slope
from catchbook._economics.market import Market
from catchbook._economics.words import Amount, amount, horizon
from catchbook._files import Row, Table, rows_of
from catchbook._models.curve import Curve, Estimate, depensation_threshold
from catchbook._problems import CannotEstimate
from catchbook._remarks import Remark
from catchbook._settings.stock import TacSettings

# Each draw needs an optimisation, so only the model that the report shows gets many.
_DRAWS, _DRAWS_IF_SHOWN = 40, 120
# The solver keeps a little off its bounds.
_TRACE_OF_EFFORT = 1e-3
# Time steps in a horizon of one year, for the point estimate and for a draw.
_FINE_GRID, _COARSE_GRID = 48, 8


@dataclass
class TacPlan:
    """The best `path` under a TAC with its figures, or the `reason` for none, and the `sweep` over TACs."""

    estimates: dict[str, Estimate] = field(default_factory=dict)
    reason: str = ""
    summary: Row = field(default_factory=dict)
    notes: list[Remark] = field(default_factory=list)
    path: Table = field(default_factory=list)
    sweep: Table = field(default_factory=list)


@dataclass
class TacCase:
    """A stock's TAC problem, in tonnes and money.

    `first` is each draw's B/B_MSY at the start, and `tac` is in tonnes over the whole horizon.
    """

    curve: Curve
    market: Market
    settings: TacSettings
    tac: float
    first: np.ndarray
    max_effort: float

    def problem(self, draw: int, tac: float) -> Problem:
        """Return one draw's problem under this TAC, in relative units."""
        curve, settings = self.curve, self.settings
        return Problem(
            f_msy=curve.f_msy[draw],
            shape=curve.shape[draw],
            break_even=break_even_biomass(curve, self.market)[draw],
            cost_slope=relative_cost_slope(curve, self.market)[draw],
            discount=self.market.discount or 0.0,
            years=settings.tac_years,
            first=self.first[draw],
            tac=tac / curve.msy[draw],
            max_effort=self.max_effort / curve.e_msy[draw],
            floor=(settings.tac_final_biomass or 0) / curve.b_msy[draw],
            must_catch_all=settings.tac_rule == "equal",
            slowing_below=depensation_threshold(curve)[draw],
            flexibility=self.market.flexibility,
            usual_catch=self.market.usual_catch / curve.msy[draw],
        )

    def steps(self, grid: int) -> int:
        """Return the number of time steps over the horizon. A long horizon gets longer steps."""
        return max(grid, min(grid * self.settings.tac_years, 6 * self.settings.tac_years + grid))

    def outcome(self, path: Path, draw: int = 0) -> Row:
        """Return a path's totals in tonnes, money and units of effort."""
        curve, price = self.curve, self.market.of_draw(draw).price
        return {
            "catch": path.catch * curve.msy[draw],
            "net_revenue": path.net_revenue * price * curve.msy[draw],
            "quota_price": round(path.quota_price, 7) * price,
            "stock_price": path.stock_price[0] * price,
            "mean_effort": np.trapezoid(path.effort, path.time) / path.time[-1] * curve.e_msy[draw],
            "peak_effort": path.effort.max() * curve.e_msy[draw],
            "final_biomass": path.biomass[-1] * curve.b_msy[draw],
        }


def tac_case(
    curve: Curve,
    market: Market,
    settings: TacSettings,
    advised: float | None = None,
    b_advice_year: np.ndarray | None = None,
    largest_effort: float = 0.0,
) -> tuple[TacCase, list[Remark]]:
    """Set up the problem, with a note for each assumption that the settings leave open.

    `advised` is the advised catch, and `b_advice_year` each draw's B/B_MSY at the start of the advice year.
    """
    if not curve.has_biomass:
        raise CannotEstimate("A regression of CPUE on effort gives no biomass, and a TAC path needs one.")
    notes, tac = [], settings.tac
    if tac is None:
        yearly = curve.msy[0] if advised is None else advised
        # Advice above MSY draws a large stock down, and cannot be repeated.
        tac = yearly + (settings.tac_years - 1) * min(yearly, curve.msy[0])
        later = ", and the same but at most MSY for each later year" if settings.tac_years > 1 else ""
        notes.append(
            remarks.TAC_ASSUMED(basis="MSY" if advised is None else "the advised catch", later=later)
        )
    if settings.tac_first_biomass:
        first = settings.tac_first_biomass / curve.b_msy
    elif b_advice_year is not None:
        first = b_advice_year
        notes.append(remarks.STARTS_FROM_PROJECTION())
    elif np.isfinite(curve.b_last[0]):
        first = curve.b_last
        notes.append(remarks.STARTS_FROM_LAST_KNOWN())
    else:
        first = np.ones(len(curve.msy))
        notes.append(remarks.STARTS_FROM_B_MSY())
    max_effort = settings.tac_max_effort or max(3 * curve.e_msy[0], largest_effort)
    if not settings.tac_max_effort:
        notes.append(remarks.EFFORT_LIMIT_ASSUMED(limit=Amount(max_effort)))
    return TacCase(curve, market, settings, float(tac), first, max_effort), notes


def _best_without_quota(case: TacCase) -> Row:
    """Return the catch that earns most when no TAC binds, with its revenue and final biomass."""
    beyond_reach = (
        1.5 * case.curve.k[0] * max(case.first[0], 1) + 2 * case.curve.msy[0] * case.settings.tac_years
    )
    try:
        outcome = case.outcome(
            solve(case.problem(0, beyond_reach)._replace(must_catch_all=False), case.steps(_FINE_GRID))
        )
    except CannotEstimate:
        return {}
    return {f"best_{name}": outcome[name] for name in ("catch", "net_revenue", "final_biomass")}


def _uncatchable_reason(case: TacCase, largest: float) -> str:
    limits = "the limit on effort" + " and the floor on final biomass" * bool(case.settings.tac_final_biomass)
    return (
        f"A TAC of {amount(case.tac)} t {horizon(case.settings.tac_years)} cannot be caught within"
        f" {limits}. The largest that can be is {amount(largest)} t."
    )


def plan_tac(case: TacCase, with_sweep: bool) -> TacPlan:
    """Solve the problem for the point estimate, and for some draws to get intervals.

    `with_sweep` adds the outcomes of other TACs, and takes more draws.
    """
    plan = TacPlan(summary={"tac": case.tac, "years": case.settings.tac_years})
    if with_sweep:
        plan.summary |= _best_without_quota(case)
        plan.sweep = _sweep(case, plan.notes)
    try:
        path = solve(case.problem(0, case.tac), case.steps(_FINE_GRID))
    except Uncatchable as short:
        plan.summary["largest_tac"] = largest = short.largest * case.curve.msy[0]
        plan.reason = _uncatchable_reason(case, largest)
        return plan
    plan.summary = case.outcome(path) | plan.summary
    plan.path = _path_table(case, path)
    plan.estimates = {"tac": Estimate(case.tac)} | _with_intervals(
        case, plan, _DRAWS_IF_SHOWN if with_sweep else _DRAWS
    )
    if plan.summary["quota_price"] < 0 < case.tac:
        plan.notes.append(remarks.NEGATIVE_QUOTA_PRICE())
    if not (case.market.of_draw(0).cost_slope or case.market.flexibility) and np.ptp(path.effort) > 0.1:
        plan.notes.append(remarks.EFFORT_JUMPS())
    if not case.settings.tac_final_biomass:
        plan.notes.append(remarks.STOCK_LEFT_NOT_VALUED())
    return plan


def _with_intervals(case: TacCase, plan: TacPlan, draws: int) -> dict[str, Estimate]:
    """Return the plan's main figures with 95% intervals, and note the draws that gave no path."""
    count = len(case.curve.msy) - 1
    outcomes, failures, uncaught = [], [], 0
    for draw in (drawn := np.linspace(1, count, min(count, draws)).astype(int)):
        try:
            outcomes.append(case.outcome(solve(case.problem(draw, case.tac), case.steps(_COARSE_GRID)), draw))
        except SolverFailed as reason:
            failures.append(str(reason))
        except CannotEstimate:
            uncaught += 1
    if uncaught:
        plan.notes.append(remarks.UNCAUGHT_IN_DRAWS(count=uncaught, draws=len(drawn)))
    if failures:
        plan.notes.append(
            remarks.UNSOLVED_IN_DRAWS(count=len(failures), draws=len(drawn), reason=mode(failures))
        )
    estimates = {}
    for name, key in {
        "tac_npv": "net_revenue",
        "quota_price": "quota_price",
        "tac_final_biomass": "final_biomass",
    }.items():
        value, values = plan.summary[key], [outcome[key] for outcome in outcomes]
        limits = np.quantile(values, [0.025, 0.975]).tolist() if len(values) >= 10 else []
        estimates[name] = (
            Estimate(value, min(limits[0], value), max(limits[1], value)) if limits else Estimate(value)
        )
    return estimates


def _path_table(case: TacCase, path: Path) -> Table:
    """Tabulate the path. Prices are in the money of their time, so the quota's grows at the discount rate."""
    problem, curve, price = case.problem(0, case.tac), case.curve, case.market.of_draw(0).price
    growth = np.exp(problem.discount * path.time)
    earned = path.biomass * case.market.marginal_factor(path.effort * path.biomass * curve.msy[0])
    margin = earned - problem.break_even - problem.cost_slope * path.effort
    effort = np.where(path.effort < _TRACE_OF_EFFORT, 0, path.effort.round(5))
    return rows_of(
        time=path.time,
        effort=effort * curve.e_msy[0],
        catch_rate=effort * path.biomass * curve.msy[0],
        cumulative_catch=path.caught.round(5) * curve.msy[0],
        biomass=path.biomass * curve.b_msy[0],
        stock_price=path.stock_price.round(7) * growth * price,
        quota_price=round(path.quota_price, 7) * growth * price,
        marginal_net_revenue=margin / path.biomass * price,
    )


def _sweep(case: TacCase, notes: list[Remark]) -> Table:
    """Tabulate the outcomes of TACs from 0 to twice MSY a year."""
    rows, failed = [], 0
    for tac in np.linspace(0, 2 * case.curve.msy[0] * case.settings.tac_years, 21):
        try:
            rows.append({"tac": tac} | case.outcome(solve(case.problem(0, tac), case.steps(_FINE_GRID))))
        except CannotEstimate as reason:
            rows.append({"tac": tac, "note": str(reason)})
            failed += isinstance(reason, SolverFailed)
    if failed:
        notes.append(remarks.UNSOLVED_IN_SWEEP(count=failed, tried=len(rows)))
    return rows
