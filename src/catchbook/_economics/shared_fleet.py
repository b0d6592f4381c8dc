"""A mixed fishery from its stocks' results: their curves in one unit of effort, and the fleet's one cost."""

from dataclasses import dataclass, field, replace

import numpy as np

from catchbook._currencies import may_be_same_currency
from catchbook._economics import remarks
from catchbook._economics.market import Market, lognormal_factors, select_draws, with_draws
from catchbook._economics.money import Money
from catchbook._economics.one_effort import Fishery
from catchbook._economics.points import effort_at_msy
from catchbook._economics.prices_costs.deflator import STALE_MONEY_YEARS
from catchbook._economics.words import Amount, amount
from catchbook._files import Row, derived_seed
from catchbook._models.curve import Curve
from catchbook._problems import CannotEstimate
from catchbook._remarks import Remark
from catchbook._results import StockResults
from catchbook._series.data import by_year

_DRAWS = 400
SAME_COST_WITHIN = 0.02
# Stocks' efforts may differ by creep and standardisation, but not so much from year to year as this.
_LEAST_CORRELATION = 0.8


@dataclass
class Member:
    """A stock of the fishery. `scale` is how many of its units of effort make one of the fishery's."""

    results: StockResults
    money: Money
    headline: Row
    scale: float = 1.0

    @property
    def efforts(self) -> dict[int, float]:
        return by_year(self.results.data, "effort")


@dataclass
class SharedFleet:
    """A mixed fishery, with each stock's headline model, and the fleet's `efforts` by year."""

    fishery: Fishery
    models: dict[str, str]
    efforts: dict[int, float]
    effort_unit: str
    currency: str = ""
    notes: list[Remark] = field(default_factory=list)


def _effort_scale(stock: str, member: Member, fleet_efforts: dict[int, float], notes: list[Remark]) -> float:
    """Return the stock's units of effort in one of the fleet's, as in their last common year."""
    efforts = member.efforts
    if member.money.is_relative and member.money.anchor_year:
        efforts = {member.money.anchor_year: 1.0}
    if not efforts:
        return 1.0
    if not (years := sorted(efforts.keys() & fleet_efforts.keys())):
        raise CannotEstimate(f"{stock} has no year of effort in common with the others.")
    pairs = np.array([(efforts[year], fleet_efforts[year]) for year in years])
    if len(years) > 2 and np.ptp(pairs, axis=0).all() and np.corrcoef(pairs.T)[0, 1] < _LEAST_CORRELATION:
        raise CannotEstimate(
            f"The effort on {stock} does not move with the others', so it is not one effort."
        )
    scale = efforts[years[-1]] / fleet_efforts[years[-1]]
    if abs(scale - 1) > 1e-6 and not member.money.is_relative:
        notes.append(remarks.EFFORT_RESCALED(scale=Amount(scale), stock=stock, year=years[-1]))
    return scale


def _curve_of(stock: str, member: Member, fleet_efforts: dict[int, float]) -> Curve:
    """Return the headline's curve in the fleet's unit of effort, linked by one year if it has none."""
    results, model = member.results, member.headline["model"]
    if not model or (curve := results.fits[model].curve) is None:
        raise CannotEstimate(f"No model gave {stock} a curve.")
    if curve.has_effort and not member.money.is_relative:
        return replace(curve, e_msy=curve.e_msy / member.scale)
    year = max(by_year(results.data, "catch").keys() & fleet_efforts.keys(), default=None)
    if year and results.data:
        e_msy = effort_at_msy(curve, results.data, results.status_of(model), year, fleet_efforts[year])
        curve = replace(curve, e_msy=e_msy)
    if not (year and curve.has_effort):
        raise CannotEstimate(f"Nothing links the curve of {stock} to the fleet's effort. Give its effort.")
    return curve


def _shuffled(curve: Curve, seed: int) -> Curve:
    """Return the curve with its draws in a random order, so that the stocks' draws are independent."""
    order = np.r_[0, 1 + np.random.default_rng(seed).permutation(_DRAWS)]
    return select_draws(with_draws(curve, _DRAWS), order)


def _fleet_cost(members: dict[str, Member], notes: list[Remark]) -> Market:
    """Return the fleet's one cost: the sum of the stocks' shares, or the cost on which all agree."""
    with_cost = {stock: member for stock, member in members.items() if member.money.cost is not None}
    if not with_cost:
        raise CannotEstimate("No stock has a cost of effort.")
    # Each stock's c and c2, in the fleet's unit of effort, before any share was taken.
    costs = {}
    for stock, member in with_cost.items():
        money, scale = member.money, member.scale
        costs[stock] = np.array([money.cost, money.cost_slope * scale]) * scale / money.cost_share
    are_shares = [member.money.cost_is_share for member in with_cost.values()]
    listed = ", ".join(f"{stock} {amount(linear, 4)}" for stock, (linear, _) in costs.items())
    cost = np.mean(list(costs.values()), axis=0)
    if all(are_shares) and len(with_cost) == len(members):
        cost = cost * len(with_cost)
        notes.append(remarks.COST_SHARES_ADDED(costs=listed))
    elif not any(are_shares) and np.allclose(list(costs.values()), cost, rtol=SAME_COST_WITHIN / 2, atol=0):
        rising = f", plus {amount(cost[1])} E²/2" if cost[1] else ""
        notes.append(remarks.COST_CHARGED_ONCE(cost=Amount(cost[0]), rising=rising))
    elif all(are_shares):
        lacking = ", ".join(stock for stock in members if stock not in with_cost)
        raise CannotEstimate(
            f"The costs are each stock's share of the fleet's, and there is none for {lacking}."
        )
    else:
        raise CannotEstimate(
            f"The stocks do not give one cost for their one effort ({listed}). Give each the whole fleet's"
            " cost; or give each its share, and set `cost_is_share: true`."
        )
    factor = lognormal_factors(max(member.money.cost_cv for member in with_cost.values()), _DRAWS + 1, seed=0)
    return Market(None, cost[0] * factor, cost_slope=cost[1] * factor)


def _add_money(fleet: SharedFleet, members: dict[str, Member]) -> None:
    """Give the fishery its cost and each stock's market, or raise `CannotEstimate`."""
    moneys = {stock: member.money for stock, member in members.items()}
    if unpriced := [stock for stock, money in moneys.items() if not money.price]:
        raise CannotEstimate(f"There is no usable price for {', '.join(unpriced)}.")
    currencies = sorted({money.currency for money in moneys.values()}, key=len)
    if not all(may_be_same_currency(one, other) for one in currencies for other in currencies):
        raise CannotEstimate(f"The stocks' money is in {' and '.join(currencies)}. Use one currency.")
    if len(years := sorted({money.year for money in moneys.values() if money.year})) > 1:
        differ = remarks.MONEY_OF_DIFFERENT_YEARS(first=years[0], last=years[-1])
        if years[-1] - years[0] >= STALE_MONEY_YEARS:
            raise CannotEstimate(differ.text)
        fleet.notes.append(differ)
    fleet.fishery.fleet, fleet.currency = _fleet_cost(members, fleet.notes), currencies[0]
    fleet.fishery.markets = {}
    for stock, money in moneys.items():
        market = money.market(fleet.fishery.curves[stock])
        prices = market.price * lognormal_factors(money.price_cv, _DRAWS + 1, derived_seed(stock))
        fleet.fishery.markets[stock] = replace(market, price=prices)


def shared_fleet(stocks: dict[str, StockResults], seed: int) -> SharedFleet:
    """Join the stocks' headline curves into one fishery, or raise `CannotEstimate`.

    The unit of effort is that of the stock with the most years of it. Where the money cannot be joined, a
    note says why.
    """
    members = {}
    for stock, results in stocks.items():
        money = Money(**results.findings("reference_points")["money"])
        members[stock] = Member(results, money, results.findings("diagnostics")["headline"])
    lead = max(members.values(), key=lambda member: (len(member.efforts), member.money.is_relative))
    fleet_efforts, unit = lead.efforts, lead.money.effort_unit
    notes: list[Remark] = []
    if not fleet_efforts and (
        years := [set(stock.data.years.tolist()) for stock in stocks.values() if stock.data]
    ):
        year = lead.money.anchor_year or max(set.intersection(*years), default=0)
        if all(stock.data for stock in stocks.values()):
            fleet_efforts, unit = {year: 1.0}, f"times the effort of {year}"
    curves = {}
    for stock, member in members.items():
        member.scale = _effort_scale(stock, member, fleet_efforts, notes)
        curves[stock] = _shuffled(_curve_of(stock, member, fleet_efforts), derived_seed(seed, stock))
    models = {stock: member.headline["model"] for stock, member in members.items()}
    fleet = SharedFleet(Fishery(curves), models, fleet_efforts, unit, notes=notes)
    try:
        if fleet_efforts and not lead.efforts and not lead.money.is_relative:
            raise CannotEstimate("With no effort figures, the cost must be a `total_cost`.")
        _add_money(fleet, members)
    except CannotEstimate as reason:
        fleet.notes.append(remarks.NO_LARGEST_RENT(reason=str(reason)))
    if not_accepted := [stock for stock, member in members.items() if not member.headline["accepted"]]:
        fleet.notes.append(remarks.STOCKS_NOT_ACCEPTED(stocks=", ".join(not_accepted)))
    return fleet
