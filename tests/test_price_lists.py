"""Tables of prices by stock, as offices keep them, and the empty folder that waits for one."""

from types import SimpleNamespace

import pytest
from click.testing import CliRunner
from conftest import write_workbook
from helpers import ROOT

from catchbook._changes.causes import data_causes
from catchbook._cli import main
from catchbook._folders.create import folder_from_books
from catchbook._inputs.folder import read_folder
from catchbook._inputs.money_check import money_of
from catchbook._problems import InputError

HEADER = ["stock", "year", "catch (t)", "effort"]
CATCHES = [
    [name, 2010 + n, size * (10 + n % 3), effort + 9 * n]
    for name, size, effort in (("Hake", 100, 500), ("Rock lobster", 10, 900))
    for n in range(10)
]
BOOK = "\n".join(",".join(map(str, row)) for row in [HEADER, *CATCHES]) + "\n"
MONEY = {"Hake": (2000, 2500, 2019), "Rock lobster": (9000, 600, 2019)}


def command(*words):
    return CliRunner().invoke(main, list(map(str, words)))


def money_in(folder):
    by_stock = {stock.books.name: money_of(stock)[0] for stock in read_folder(folder).stocks.values()}
    return {name: (money.price, money.cost, money.year) for name, money in by_stock.items()}


@pytest.fixture
def empty(tmp_path):
    assert "catchbook check" in command("init", tmp_path / "new", "--empty").output
    return tmp_path / "new"


def with_books(folder, **books):
    for name, text in ({"catch": BOOK} | books).items():
        (folder / f"resources/{name}.csv").write_text(text.replace("|", "\n"), encoding="utf-8")
    return folder


@pytest.mark.parametrize(
    "prices",
    [
        "stock,price,cost|hake,2000,2500|ROCK LOBSTER,9000,600",
        "stock,year,price,cost|HAKE,2019,2000,2500|rock-lobster,2019,9000,600",
        "Species;Price (USD/kg);Cost (USD)|Hake;2,0;2500|Cod;3,5;700|Rock lobster;9,0;600",
    ],
)
def test_a_table_of_prices_among_the_books(empty, prices):
    assert money_in(with_books(empty, prices=prices)) == MONEY
    printed = command("check", empty).output
    assert ("names no year" in printed, "Cod" in printed) == ("year" not in prices, "Cod" in prices)


def test_prices_typed_into_the_folders_table(empty):
    with (with_books(empty) / "config/stocks.csv").open("a") as table:
        table.write("hake,,2000,2500\nrock lobster,,9000,600\n")
    assert money_in(empty) == MONEY


@pytest.mark.parametrize(
    "prices, words",
    [
        ("stock,price|Hake,2000|Rock lobstr,9000", "'Rock lobstr' has price but no catch"),
        ("stock,price,total cost|Hake,2000,900000", "no year column"),
        ("stock,price|Hake,2000|HAKE,2100", "given twice"),
        ("stock,price|hake,-2000", "negative"),
    ],
)
def test_what_would_be_a_guess_is_refused(empty, prices, words):
    refused = command("check", with_books(empty, prices=prices))
    assert refused.exit_code == 1 and words in refused.output and "prices.csv" in refused.output


def test_a_sheet_of_prices_serves_its_workbook_and_never_stops_it(empty):
    for name, expected in (("rock lobster", MONEY), ("Langosta", dict.fromkeys(MONEY, (None, None, None)))):
        prices = [["Stock", "Price", "Cost"], ["hake", 2000, 2500], [name, 9000, 600]]
        write_workbook(empty / "resources/book.xlsx", {"Catch": [HEADER, *CATCHES], "Prices": prices})
        assert money_in(empty) == expected


def test_assess_keeps_the_books_options_from_the_prices(empty, tmp_path):
    (book := tmp_path / "catch.csv").write_text(BOOK)
    (notes := tmp_path / "survey.csv").write_text("stock,year,index\nHake,2018,4\nHake,2019,5\n")
    write_workbook(
        prices := tmp_path / "prices.xlsx",
        {"A": [["stock", "price", "cost"], ["HAKE", 2000, 2500], ["rock lobster", 9000, 600]]},
    )
    with pytest.raises(InputError, match="no price or cost is read"):
        folder_from_books(empty, [book], {}, {}, notes)
    folder_from_books(empty, [book, prices], {}, {"columns": {"effort": ["effort"]}}, prices)
    assert sorted(money_in(empty).values()) == sorted(MONEY.values())
    assert "Keep one" in command("assess", book, "--prices", prices, "--price", 3, "-o", empty).output


def test_an_empty_folder_says_what_it_lacks(empty):
    (empty / "config/stocks.csv").write_text("stock,price\nHake,2000\n")
    for word in ("check", "run"):
        refused = command(word, empty)
        assert refused.exit_code == 1 and refused.output.count("Error") == 1
        assert "resources/ has no book of catches" in refused.output
    (empty / "resources/prices.csv").write_text("stock,price\nHake,2000\n")
    assert "there is no catch column" in command("check", empty).output
    assert "already exists" in command("init", empty, "--empty").output


def test_no_example_has_a_remark_on_its_books():
    book_set = read_folder(ROOT).book_set
    assert len(book_set.readings) == 8 and book_set.all_remarks() == []


def test_a_price_that_only_moves_with_the_last_catch_is_no_revision():
    def with_price(year, price):
        tables = {"ledger/money": [{"year": year, "price": price}]}
        tables["ingest/fishing"] = [{"year": catch_year, "catch": 5} for catch_year in range(2020, year + 1)]
        return SimpleNamespace(table=lambda name: tables.get(name, []))

    lines = list(data_causes(with_price(2024, 2100), with_price(2025, 2400)))
    assert lines == ["New years of data: 2025.", "The latest price: 2400 in 2025, after 2100 in 2024."]
