"""Checks of the price and the cost together. Those of one side against its other figures are in `rates`."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from catchbook._economics.money import Money
from catchbook._economics.prices_costs import remarks
from catchbook._economics.prices_costs.activity import Activity
from catchbook._economics.prices_costs.calculation import MATERIAL_CHANGE, Calculation
from catchbook._economics.prices_costs.lookup import PricesAndCosts
from catchbook._economics.prices_costs.rates import UNITS, Rate
from catchbook._economics.words import Amount
from catchbook._phrases import joined, say
from catchbook._problems import CannotEstimate
from catchbook._settings.stock import StockSettings

# Outside these multiples of the revenue, a year's cost is more often a slip of units than a fact.
_USUAL_COSTS = (0.04, 4.0)
# A setting with no year may be of any of so many years. Without effort only the catch can show a change, and
# over a longer time it follows the stock more than the fishing.
_YEARS_UNDATED, _YEARS_UNDATED_WITHOUT_EFFORT = 5, 3
# A fleet's accounts and the landings at a mean price seldom agree closely.
_SAME_REVENUE_WITHIN = 1.25


def check_scale(settings: StockSettings, money: Money, activity: Activity, calculation: Calculation) -> None:
    """Doubt a cost that is far from the revenue, as a slip of units would make it.

    One poor year is no such slip, so the cost must be out of scale in each of the last three.
    """
    efforts = {money.anchor_year or 0: 1.0} if money.is_relative else activity.effort
    if not (efforts and money.price and money.cost):
        return
    market, years = money.market(), sorted(efforts)[-3:]
    ratios = [market.cost_of(efforts[year]) / (money.price * activity.landings[year]) for year in years]
    unusual = [not _USUAL_COSTS[0] <= ratio <= _USUAL_COSTS[1] for ratio in ratios]
    if unusual[-1]:
        as_set = settings.cost or settings.total_cost or settings.cost_per_tonne
        at = f"{as_set:.0f}" if as_set else money.anchor_year
        calculation.add_remarks(
            remarks.UNUSUAL_COST(year=years[-1], times=Amount(ratios[-1]), at=at), impact=all(unusual)
        )


def check_fleet_revenue(prices_costs: PricesAndCosts, money: Money, calculation: Calculation) -> None:
    """Doubt that the segments are the fleet that landed this stock, if their revenue differs."""
    revenues, year = [segment.revenue for segment in prices_costs.settings.fleet], money.anchor_year
    if not (revenues and all(revenues) and money.price and money.year and year):
        return
    earned = prices_costs.deflator.convert(
        sum(filter(None, revenues)), year, money.year, "", Calculation("cost")
    )
    times = earned * money.cost_share / (money.price * prices_costs.activity.landings[year])
    if max(times, 1 / times) > _SAME_REVENUE_WITHIN:
        calculation.add_remarks(remarks.FLEET_EARNS_OTHERWISE(year=year, times=Amount(times)))


def check_undated_settings(
    prices_costs: PricesAndCosts, rates: dict[str, Rate], calculation: Calculation
) -> None:
    """Doubt a price or a cost that has no year, if an earlier year would move the figures.

    The books may have grown since the setting was written, so each of the last few years is tried.
    """
    settings, activity, taken = prices_costs.settings, prices_costs.activity, prices_costs.years_taken()
    if not taken or not rates["cost"].amount:
        return
    is_relative = not activity.effort and bool(rates["cost"].measures)

    def compared(by_side: dict[str, Rate]) -> np.ndarray:
        """Return the figures that the year must not move. With relative effort, the catch is among them."""
        price, cost = by_side["price"].amount, by_side["cost"].amount
        catch = activity.landings[by_side["cost"].activity_year] if is_relative else 1
        return np.array([price, cost, cost / price, catch])

    names = list(taken)
    # With no deflator, the books' costs show how money has changed. Their prices follow `cost_year`.
    if not (settings.given_costs() or settings.cost_year or prices_costs.deflator.levels):
        names.append("cost_year")
    span, changes = _YEARS_UNDATED_WITHOUT_EFFORT if is_relative else _YEARS_UNDATED, {}
    for year in range(min(taken.values()) - span + 1, prices_costs.today):
        earlier = replace(prices_costs, settings=settings.model_copy(update=dict.fromkeys(names, year)))
        with suppress(CannotEstimate):
            other, _ = earlier.in_one_money(*map(Calculation, UNITS))
            changes[year] = float(np.abs(compared(other) / compared(rates) - 1).max())
    if changes and changes[year := max(changes, key=changes.__getitem__)] > MATERIAL_CHANGE:
        undated = ["price" if name == "price_year" else settings.given_costs()[0] for name in taken]
        calculation.add_remarks(
            remarks.UNDATED(
                names=joined((f"`{name}`" for name in undated), say(" and ")),
                other=year,
                change=changes[year],
                lines=joined((f"`{name}: {assumed}`" for name, assumed in taken.items()), say(" and ")),
                at=max(taken.values()),
            )
        )
