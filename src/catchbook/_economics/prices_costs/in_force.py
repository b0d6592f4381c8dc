"""The one step from books and settings to the price and the cost in force."""

from dataclasses import replace

from catchbook._doubts import doubt_messages, with_settled
from catchbook._economics.money import DEFAULT_DISCOUNT, Money
from catchbook._economics.prices_costs import remarks
from catchbook._economics.prices_costs.activity import Activity
from catchbook._economics.prices_costs.calculation import Calculation
from catchbook._economics.prices_costs.deflator import STALE_MONEY_YEARS
from catchbook._economics.prices_costs.doubts import check_fleet_revenue, check_scale, check_undated_settings
from catchbook._economics.prices_costs.lookup import NO_CURRENCY, BookMoney, PricesAndCosts
from catchbook._economics.prices_costs.rates import UNITS, Rate, landed_at
from catchbook._economics.words import amount
from catchbook._files import Table
from catchbook._phrases import joined, say
from catchbook._problems import CannotEstimate
from catchbook._remarks import DOUBT, with_weight
from catchbook._settings.stock import StockSettings


def _take_cost(prices_costs: PricesAndCosts, money: Money, cost: Rate, calculation: Calculation) -> None:
    """Put the cost into `money`, with its jobs, and cut it to this stock's share of the fleet's."""
    settings, activity = prices_costs.settings, prices_costs.activity
    _set_anchor(money, cost, activity)
    money.cost, money.jobs_per_effort = cost.amount, _jobs_per_effort(settings, money, activity)
    money.cost_is_share = cost_is_share(settings, cost)
    calculation.add_remarks(*prices_costs.books.of_fleet)
    if (share := settings.cost_share or 1.0) < 1:
        sum_, unit = f"{amount(cost.amount)} × {amount(share)}", calculation.steps[-1]["unit"]
        money.cost = calculation.step(
            "This stock's share of the fleet's cost", sum_, cost.amount * share, unit
        )
        money.cost_share, money.cost_slope = share, money.cost_slope * share
        calculation.add_remarks(remarks.PAYS_A_SHARE(share=share))


def cost_is_share(settings: StockSettings, cost: Rate) -> bool:
    """Return whether the cost as given is this stock's alone, as a cost a tonne is."""
    return cost.measures == {"cost_per_tonne"} if settings.cost_is_share is None else settings.cost_is_share


def money_in_force(settings: StockSettings, books: BookMoney, activity: Activity) -> tuple[Money, Table]:
    """Return the price and the cost in force, and the steps that led to them.

    If they cannot be worked out, or are in doubt, both are None and the money has a `refusal`.
    """
    prices_costs, gear = PricesAndCosts(settings, books, activity), activity.reference_gear
    money = Money(
        price=None,
        cost=None,
        discount=DEFAULT_DISCOUNT if settings.discount is None else settings.discount,
        currency=settings.currency or books.currency or NO_CURRENCY,
        effort_unit=settings.effort_unit
        or (say("{gear} units", gear=gear) if gear else say("units of effort")),
        cost_slope=settings.tac_cost_slope,
        flexibility=settings.price_flexibility,
        landed_share=activity.data.landed_share if activity.data else 1.0,
    )
    of_price, of_cost = map(Calculation, UNITS)
    try:
        money.currency = prices_costs.currency(money)
        withheld = replace(money)
        rates, year = prices_costs.in_one_money(of_price, of_cost)
        if "price" in rates and money.landed_share <= 0:
            raise CannotEstimate(say("All the recent catch was discarded, so it earns nothing."))
    except CannotEstimate as reason:
        return replace(money, refusal=str(reason)), []
    money.year, money.price = year or None, rates["price"].amount if "price" in rates else None
    if "price" in rates and activity.landings:
        money.usual_catch = landed_at(rates["price"], activity.landings) / money.landed_share
    if "cost" in rates:
        _take_cost(prices_costs, money, rates["cost"], of_cost)
    if not money.obstacle:
        check_undated_settings(prices_costs, rates, of_cost)
        # Another doubt may be why the figures do not match.
        if not doubt_messages(of_price.remarks + of_cost.remarks, settings.settled):
            check_scale(settings, money, activity, of_cost)
            check_fleet_revenue(prices_costs, money, of_cost)
    all_remarks = list(dict.fromkeys(of_price.remarks + of_cost.remarks))
    if open_doubts := doubt_messages(all_remarks, settings.settled):
        doubts = with_weight(with_settled(all_remarks, settings.settled), DOUBT)
        return replace(withheld, refusal=joined(open_doubts), remarks=doubts), []
    if not money.obstacle:
        money.price_cv, money.cost_cv = prices_costs.cv("price", money), prices_costs.cv("cost", money)
        money.remarks += with_settled(all_remarks, settings.settled)
        if money.landed_share < 1:
            money.remarks.append(remarks.ONLY_LANDINGS_EARN(share=money.landed_share))
        if year and year + STALE_MONEY_YEARS <= max(activity.landings, default=0):
            money.remarks.append(remarks.OLD_MONEY(year=year))
        money.assumed_discount = settings.discount is None
    return money, of_price.steps + of_cost.steps


def _jobs_per_effort(settings: StockSettings, money: Money, activity: Activity) -> float | None:
    """Return the jobs for each unit of effort: that of the cost's year, or else of the last year."""
    by_segment = [segment.jobs for segment in settings.fleet if segment.jobs is not None]
    jobs = settings.jobs or (sum(by_segment) if len(by_segment) == len(settings.fleet) else None)
    effort = money.anchor_effort or activity.effort.get(max(activity.effort, default=0))
    return jobs / effort if jobs and effort else None


def _set_anchor(money: Money, cost: Rate, activity: Activity) -> None:
    """Set the year whose catch and effort can link a curve that was fitted without effort."""
    year = cost.activity_year
    if year in activity.effort:
        money.anchor_year, money.anchor_effort = year, activity.effort[year]
    elif cost.measures and not activity.effort:
        money.anchor_year, money.anchor_effort, money.is_relative = year, 1.0, True
        money.effort_unit = say("times the effort of {year}", year=year)
        money.remarks.append(remarks.RELATIVE_EFFORT(year=year))
