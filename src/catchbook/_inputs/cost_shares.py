"""Divide a fleet's cost among the stocks that it lands, by their shares of its revenue.

The share goes into each stock's `cost_share`, so that the stock's jobs and its bundle need no other stock.
"""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from math import isclose
from statistics import fmean
from typing import Any

from catchbook._currencies import may_be_same_currency
from catchbook._doubts import doubt_messages
from catchbook._economics.prices_costs import remarks
from catchbook._economics.prices_costs.calculation import MATERIAL_CHANGE, Calculation
from catchbook._economics.prices_costs.deflator import STALE_MONEY_YEARS
from catchbook._economics.prices_costs.figures import figures_from_books
from catchbook._economics.prices_costs.in_force import cost_is_share
from catchbook._economics.prices_costs.lookup import PricesAndCosts
from catchbook._economics.prices_costs.rates import Rate
from catchbook._economics.shared_fleet import SAME_COST_WITHIN
from catchbook._inputs.money_check import money_of, prices_costs_of
from catchbook._inputs.stock_input import StockInput
from catchbook._models.published import fit_published
from catchbook._problems import CannotEstimate
from catchbook._remarks import Remark, first_few

_RECENT_YEARS = 3
# So small a part of the landings cannot earn a tenth of the revenue, even at five times the usual price.
_TOO_FEW_TONNES = 0.02


@dataclass(eq=False)
class _Member:
    """One stock of a fleet, with the price, cost and landings that decide its share."""

    stock: StockInput

    @cached_property
    def prices_costs(self) -> PricesAndCosts | None:
        return None if self.stock.problems else prices_costs_of(self.stock)

    @cached_property
    def given_cost(self) -> list[Any]:
        """The cost as it was written, to tell whether two stocks were given the same."""
        settings = self.stock.settings
        in_settings = [(getattr(settings, name), settings.cost_year) for name in settings.given_costs()]
        return in_settings or figures_from_books(self.stock.books.money(), "cost")

    def _rate(self, calculation: Calculation) -> Rate | None:
        with suppress(CannotEstimate):
            if self.prices_costs:
                rates, year = self.prices_costs.in_one_money(calculation)
                return rates[calculation.side]._replace(money_year=year) if rates else None
        return None

    @cached_property
    def cost(self) -> Rate | None:
        return self._rate(Calculation("cost"))

    @cached_property
    def price(self) -> Rate | None:
        """The price a tonne, or None if it is in doubt."""
        price = self._rate(calculation := Calculation("price"))
        return None if doubt_messages(calculation.remarks, self.stock.settings.settled) else price

    @property
    def catches(self) -> list[dict[int, float | None]]:
        return [series.values for series in self.stock.books.of("catch").values()]

    @property
    def landings(self) -> dict[int, float]:
        return self.prices_costs.activity.landings if self.prices_costs else {}

    @property
    def efforts(self) -> dict[int, float]:
        return self.prices_costs.activity.effort if self.prices_costs else {}

    @property
    def has_whole_cost(self) -> bool:
        return bool(self.cost and not cost_is_share(self.stock.settings, self.cost))

    def has_cost_of(self, other: "_Member", within: float) -> bool:
        if self.given_cost == other.given_cost or not (self.cost and other.cost):
            return self.given_cost == other.given_cost
        year = max(self.efforts.keys() & other.efforts.keys(), default=0)
        effort, other_effort = self.efforts.get(year, 1), other.efforts.get(year, 1)
        return isclose(self.cost.amount * effort, other.cost.amount * other_effort, rel_tol=within)

    def tonnes(self, common_years: list[int]) -> float | None:
        """A recent year's landings. A published curve has only its MSY to show."""
        if self.landings:
            return fmean(self.landings[y] for y in (common_years or sorted(self.landings))[-_RECENT_YEARS:])
        if self.prices_costs and self.prices_costs.activity.data:
            return 0.0
        with suppress(CannotEstimate):
            if self.prices_costs and (curve := fit_published(self.stock.settings).curve):
                return float(curve.msy[0])
        return None

    def set(self, **settings: Any) -> None:
        self.stock.settings = self.stock.settings.model_copy(update=settings)


def _names(members: list[_Member]) -> str:
    return first_few([member.stock.id for member in members], 4)


def _doubts_on_prices(priced: list[_Member]) -> list[Remark]:
    currencies = {currency for member in priced if (currency := member.stock.settings.currency)}
    years = {member.price.money_year for member in priced if member.price} - {0}
    if not all(may_be_same_currency(one, other) for one in currencies for other in currencies):
        moneys = first_few(sorted(currencies), 4)
    elif years and max(years) - min(years) >= STALE_MONEY_YEARS:
        moneys = first_few(sorted(years), 4)
    else:
        return []
    return [remarks.PRICES_OF_OTHER_MONEY(moneys=moneys, at=moneys)]


def _copy_cost(giver: _Member, taker: _Member) -> None:
    """Give a stock that has no cost the fleet's, if that is in no doubt."""
    money, _ = money_of(giver.stock)
    if money.obstacle or not (giver.prices_costs and taker.prices_costs):
        return
    deflator, year = giver.prices_costs.deflator, money.anchor_year
    slope = giver.stock.settings.tac_cost_slope
    if year and money.anchor_effort and taker.landings:
        total = money.market().cost_of(money.anchor_effort) / money.cost_share
        with suppress(CannotEstimate):
            total = deflator.convert(total, money.year or year, year, "", Calculation("cost"))
        slope *= (money.anchor_effort / taker.efforts.get(year, 1)) ** 2
        taker.set(total_cost=float(f"{total:.10g}") or None, cost_year=year)
    elif not money.is_relative:
        taker.set(cost=(money.cost or 0) / money.cost_share, cost_year=money.year)
    if taker.stock.settings.given_costs():
        taker.set(tac_cost_slope=slope, cost_cv=money.cost_cv or None)
        if not taker.prices_costs.deflator.levels:
            taker.set(deflator=deflator.levels or None)
        taker.stock.fleet_remarks.append(remarks.COST_OF_ANOTHER_STOCK(stock=giver.stock.id))
        taker.stock.has.add("money")


def _divide(fleet: list[_Member]) -> None:
    """Set each stock's `cost_share`. Shares that the user set stay, and the others divide the rest."""
    left = 1 - sum(member.stock.settings.cost_share or 0 for member in fleet)
    members = [member for member in fleet if not member.stock.settings.cost_share]
    payers = [member for member in members if member.has_whole_cost or not member.given_cost]
    if left < 1e-6:
        for member in payers:
            member.stock.problems.append(
                f"config/, stock {member.stock.id}: the `cost_share` of the other stocks of its fleet add up"
                " to 1 or more. Give this stock one too, or lower theirs."
            )
        return
    with_landings = [set(member.landings) for member in members if member.landings]
    common_years = sorted(set.intersection(*with_landings)) if with_landings else []
    tonnes = {member: member.tonnes(common_years) for member in members}
    revenues = {
        member: member.price.amount * landed for member, landed in tonnes.items() if member.price and landed
    }
    doubts = _doubts_on_prices(list(revenues))
    unknown = [member for member in members if member not in revenues and tonnes[member] != 0]
    few = _TOO_FEW_TONNES * sum(filter(None, tonnes.values()))
    if unknown and sum(tonnes[member] or float("inf") for member in unknown) > few:
        doubts.append(remarks.REVENUE_NOT_KNOWN(stocks=_names(unknown), at=_names(unknown)))
    whole = sum(revenues.values())
    for member in (member for member in payers if member in revenues):
        member.set(cost_share=float(f"{left * revenues[member] / whole:.6g}"))
        member.stock.fleet_remarks += doubts
    giver = next((member for member in fleet if member.has_whole_cost and member.price), None)
    for member in fleet:
        if giver and member.price and not member.given_cost:
            _copy_cost(giver, member)


def share_cost(stocks: list[StockInput], is_stated: bool) -> None:
    """Divide the cost of each fleet among these stocks.

    `is_stated` is false where only their equal effort shows that one fleet fishes them.
    """
    members = [_Member(stock) for stock in stocks if stock.settings.cost_share != 1]
    whole = [member for member in members if member.has_whole_cost]
    if is_stated:
        if not all(member.has_cost_of(whole[0], MATERIAL_CHANGE) for member in whole):
            for member in whole:
                member.stock.fleet_remarks.append(remarks.FLEET_COSTS_DIFFER(stocks=_names(whole)))
        fleets = [members] if whole else []
    else:
        # Stocks with costs of their own are not of one fleet.
        fleets, rest = [], [member for member in members if member in whole or not member.cost]
        for first in whole:
            if first in rest:
                fleets.append([member for member in rest if member.has_cost_of(first, SAME_COST_WITHIN)])
                rest = [member for member in rest if member not in fleets[-1]]
        if len(fleets) == 1:
            fleets[0] += [member for member in rest if not member.given_cost]
        # Nor are copies of one stock.
        fleets = [fleet for fleet in fleets if any(member.catches != fleet[0].catches for member in fleet)]
    for fleet in (group for group in fleets if len(group) > 1):
        _divide(fleet)
