"""A mixed fishery from its stocks' results: their curves in one unit of effort, and the fleet's one cost."""

from dataclasses import dataclass, field, replace

import numpy as np

from catchbook._currencies import may_be_same_currency
from catchbook._economics import remarks
from catchbook._economics.market import Market, spread, take, with_draws
from catchbook._economics.money import Money
from catchbook._economics.one_effort import Fishery
from catchbook._economics.points import effort_at_msy
from catchbook._economics.prices_costs.deflator import OLD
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
    """`scale` is the stock's own units of effort in one of the fishery's."""

    results: StockResults
    money: Money
    headline: Row
    scale: float = 1.0

    @property
    def efforts(self) -> dict[int, float]:
        return by_year(self.results.data, "effort")


@dataclass
class SharedFleet:
    """`efforts` are the fleet's, by year."""

    fishery: Fishery
    models: dict[str, str]
    efforts: dict[int, float]
    effort_unit: str
    currency: str = ""
    notes: list[Remark] = field(default_factory=list)


def _scale_of(stock: str, member: Member, shared: dict[int, float], notes: list[Remark]) -> float:
    own = member.efforts
    if member.money.is_relative and member.money.anchor_year:
        own = {member.money.anchor_year: 1.0}
    if not own:
        return 1.0
    if not (years := sorted(own.keys() & shared.keys())):
        raise CannotEstimate(f"{stock} has no year of effort in common with the others.")
    pairs = np.array([(own[year], shared[year]) for year in years])
    if len(years) > 2 and np.ptp(pairs, axis=0).all() and np.corrcoef(pairs.T)[0, 1] < _LEAST_CORRELATION:
        raise CannotEstimate(
            f"The effort on {stock} does not move with the others', so it is not one effort."
        )
    scale = own[years[-1]] / shared[years[-1]]
    if abs(scale - 1) > 1e-6 and not member.money.is_relative:
        notes.append(remarks.EFFORT_RESCALED(scale=Amount(scale), stock=stock, year=years[-1]))
    return scale


def _curve_of(stock: str, member: Member, shared: dict[int, float]) -> Curve:
    """The headline's, linked by the last year's effort if it was fitted without any."""
    results, model = member.results, member.headline["model"]
    if not model or (curve := results.fits[model].curve) is None:
        raise CannotEstimate(f"No model gave {stock} a curve.")
    if curve.has_effort and not member.money.is_relative:
        return replace(curve, e_msy=curve.e_msy / member.scale)
    year = max(by_year(results.data, "catch").keys() & shared.keys(), default=None)
    if year and results.data:
        e_msy = effort_at_msy(curve, results.data, results.status_of(model), year, shared[year])
        curve = replace(curve, e_msy=e_msy)
    if not (year and curve.has_effort):
        raise CannotEstimate(f"Nothing links the curve of {stock} to the fleet's effort. Give its effort.")
    return curve


def _shuffled(curve: Curve, seed: int) -> Curve:
    """So that no order in the stocks' draws ties them together."""
    order = np.r_[0, 1 + np.random.default_rng(seed).permutation(_DRAWS)]
    return take(with_draws(curve, _DRAWS), order)


def _fleet_cost(members: dict[str, Member], notes: list[Remark]) -> Market:
    given = {stock: m for stock, m in members.items() if m.money.cost is not None}
    costs = {
        s: np.array([m.money.cost, m.money.cost_slope * m.scale]) * m.scale / m.money.cost_share
        for s, m in given.items()
    }
    shares = [member.money.cost_is_share for member in given.values()]
    listed = ", ".join(f"{stock} {amount(own[0], 4)}" for stock, own in costs.items())
    if not given:
        raise CannotEstimate("No stock has a cost of effort.")
    cost = np.mean(list(costs.values()), axis=0)
    if all(shares) and len(given) == len(members):
        cost = cost * len(given)
        notes.append(remarks.COST_SHARES_ADDED(costs=listed))
    elif not any(shares) and np.allclose(list(costs.values()), cost, rtol=SAME_COST_WITHIN / 2, atol=0):
        rising = f", plus {amount(cost[1])} E²/2" if cost[1] else ""
        notes.append(remarks.COST_CHARGED_ONCE(cost=Amount(cost[0]), rising=rising))
    elif all(shares):
        lacking = ", ".join(stock for stock in members if stock not in given)
        raise CannotEstimate(
            f"The costs are each stock's share of the fleet's, and there is none for {lacking}."
        )
    else:
        raise CannotEstimate(
            f"The stocks do not give one cost for their one effort ({listed}). Give each the whole fleet's"
            " cost; or give each its share, and set `cost_is_share: true`."
        )
    factor = spread(max(member.money.cost_cv for member in given.values()), _DRAWS + 1, seed=0)
    return Market(None, cost[0] * factor, cost_slope=cost[1] * factor)


def _add_money(fleet: SharedFleet, members: dict[str, Member]) -> None:
    moneys = {stock: member.money for stock, member in members.items()}
    if unpriced := [stock for stock, money in moneys.items() if not money.price]:
        raise CannotEstimate(f"There is no usable price for {', '.join(unpriced)}.")
    currencies = sorted({money.currency for money in moneys.values()}, key=len)
    if not all(may_be_same_currency(one, other) for one in currencies for other in currencies):
        raise CannotEstimate(f"The stocks' money is in {' and '.join(currencies)}. Use one currency.")
    if len(years := sorted({money.year for money in moneys.values() if money.year})) > 1:
        differ = remarks.MONEY_OF_DIFFERENT_YEARS(first=years[0], last=years[-1])
        if years[-1] - years[0] >= OLD:
            raise CannotEstimate(differ.text)
        fleet.notes.append(differ)
    fleet.fishery.fleet, fleet.currency = _fleet_cost(members, fleet.notes), currencies[0]
    fleet.fishery.markets = {}
    for stock, money in moneys.items():
        market = money.market(fleet.fishery.curves[stock])
        prices = market.price * spread(money.price_cv, _DRAWS + 1, derived_seed(stock))
        fleet.fishery.markets[stock] = replace(market, price=prices)


def shared_fleet(stocks: dict[str, StockResults], seed: int) -> SharedFleet:
    members = {
        s: Member(
            own, Money(**own.findings("reference_points")["money"]), own.findings("diagnostics")["headline"]
        )
        for s, own in stocks.items()
    }
    lead = max(members.values(), key=lambda member: (len(member.efforts), member.money.is_relative))
    shared, unit = lead.efforts, lead.money.effort_unit
    notes: list[Remark] = []
    if not shared and (years := [set(stock.data.years.tolist()) for stock in stocks.values() if stock.data]):
        year = lead.money.anchor_year or max(set.intersection(*years), default=0)
        if all(stock.data for stock in stocks.values()):
            shared, unit = {year: 1.0}, f"times the effort of {year}"
    curves = {}
    for stock, member in members.items():
        member.scale = _scale_of(stock, member, shared, notes)
        curves[stock] = _shuffled(_curve_of(stock, member, shared), derived_seed(seed, stock))
    fleet = SharedFleet(
        Fishery(curves), {s: m.headline["model"] for s, m in members.items()}, shared, unit, notes=notes
    )
    try:
        if shared and not lead.efforts and not lead.money.is_relative:
            raise CannotEstimate("With no effort figures, the cost must be a `total_cost`.")
        _add_money(fleet, members)
    except CannotEstimate as reason:
        fleet.notes.append(remarks.NO_LARGEST_RENT(reason=str(reason)))
    if doubted := [s for s, member in members.items() if not member.headline["accepted"]]:
        fleet.notes.append(remarks.STOCKS_NOT_ACCEPTED(stocks=", ".join(doubted)))
    return fleet
