"""What is read from books, in a form that tests compare, and the rule that no number is lost."""

import io

from catchbook._books.account.all_books import account_of_books
from catchbook._books.account.one_stock import StockAccounts


def printed(book_set):
    """Return the table that `catchbook read` prints."""
    book_set.write_csv(text := io.StringIO())
    return text.getvalue()


def everything_in(book_set):
    """Return the printed table, the records that the models get, and the kinds of the doubts."""
    stocks = book_set.stocks.values()
    records = [
        [
            stock.fishing(),
            stock.samples(),
            stock.indices(),
            stock.money(),
            stock.currencies(),
            stock.revisions,
        ]
        for stock in stocks
    ]
    doubts = {remark.kind for stock in stocks for remark in stock.remarks if remark.weight == "doubt"}
    return {"printed": printed(book_set), "records": records, "doubts": sorted(doubts)}


def assert_accounted_for(book_set, name=""):
    """Assert that each number has a role, and that a stock's page counts just the figures of its ledger."""
    assert account_of_books(book_set)["counts"]["unaccounted"] == 0, name
    accounts = StockAccounts(book_set)
    # A ledger has no lengths.
    for stock in (stock for stock in book_set.stocks.values() if not stock.length_samples):
        figures = sum(row["value"] is not None and row["raw"] != "" for row in stock.ledger())
        assert accounts.of(stock)["counts"]["used"] == figures, (name, stock.name)
