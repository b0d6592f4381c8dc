"""What the report would say of a stock's money, found without fitting."""

from catchbook._books.combine.money_doubts import doubts_on_money
from catchbook._books.combine.stocks import Stock
from catchbook._economics.money import Money
from catchbook._economics.prices_costs.activity import Activity
from catchbook._economics.prices_costs.in_force import money_in_force
from catchbook._economics.prices_costs.lookup import BookMoney, PricesAndCosts
from catchbook._inputs.stock_input import StockInput
from catchbook._settings.stock import StockSettings


def money_in(books: Stock, settings: StockSettings) -> BookMoney:
    """Return the prices and costs in a stock's books, with the reader's doubts on them."""
    return BookMoney(books.money(), "".join(books.currencies()), doubts_on_money(books, settings.effort_unit))


def prices_costs_of(stock: StockInput) -> PricesAndCosts:
    """Gather a stock's prices and costs, from its books and settings."""
    books, activity = money_in(stock.books, stock.settings), Activity()
    books.of_fleet = stock.fleet_remarks
    if "catch" in stock.has:
        ingested, standard = stock.ingested, stock.standard
        activity = Activity(standard.data, ingested.fishing, standard.reference_gear, stock.settings.creep)
    return PricesAndCosts(stock.settings, books, activity)


def money_of(stock: StockInput) -> tuple[Money, Activity]:
    """Return the price and cost in force, and the catch and effort that they rest on."""
    given = prices_costs_of(stock)
    return money_in_force(given.settings, given.books, given.activity)[0], given.activity


def money_warnings(stock: StockInput) -> list[str]:
    """Return what `catchbook check` says of a stock's money."""
    money, _ = money_of(stock)
    return [f"There will be no economics. {money.refusal}"] if money.refusal else money.warnings
