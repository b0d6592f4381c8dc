"""What the report would say of a stock's money, found without fitting."""

from catchbook._books.combine.money_doubts import doubts_on_money
from catchbook._books.combine.stocks import Stock
from catchbook._economics.footing.activity import Activity
from catchbook._economics.footing.foot import Books, foot
from catchbook._economics.money import Money
from catchbook._settings.stock import StockSettings
from catchbook._workflow.stock_input import StockInput


def money_in(books: Stock, settings: StockSettings) -> Books:
    return Books(books.money(), "".join(books.currencies()), doubts_on_money(books, settings.effort_unit))


def footed(stock: StockInput) -> tuple[Money, Activity]:
    books, settings, activity = stock.books, stock.settings, Activity()
    if "catch" in stock.has:
        ingested, standard = stock.ingested, stock.standard
        activity = Activity(standard.data, ingested.fishing, standard.reference_gear, settings.creep)
    return foot(settings, money_in(books, settings), activity)[0], activity


def money_warnings(stock: StockInput) -> list[str]:
    if "money" not in stock.has and not doubts_on_money(stock.books, stock.settings.effort_unit):
        return []
    money, _ = footed(stock)
    return [f"There will be no economics. {money.refusal}"] if money.refusal else money.warnings
