"""A run's pages of the books, and what a stock's page must not give away."""

import io
import json
import re
import zipfile

import pytest
from helpers import catchbook, lines, make_folder

from catchbook._books.account.one_stock import StockAccounts
from catchbook._remarks import as_dicts

YEARS = range(2001, 2016)
COD = {year: 1000 + 37 * (year % 7) for year in YEARS}
HAKE = {year: 7_654_321 + 1013 * (year % 100) for year in YEARS}
EFFORT = {year: 400 + 9 * (year % 100) for year in YEARS}
# One of them is a little off, so that a remark quotes it.
TOTALS = {year: COD[year] + HAKE[year] + 20_000 * (year == 2005) for year in YEARS}
IN_TITLE, IN_NOTE = 8_765_432, 9_876_543
NOT_CODS = {*HAKE.values(), *TOTALS.values(), COD[2005] + HAKE[2005], IN_TITLE, IN_NOTE}
TITLE, NOTE = f"Table 2: Landings of 2015 were {IN_TITLE} with hake", f"Note: hake discards were {IN_NOTE}"
DOWN = lines(
    f"{TITLE}|year,Cod (t),Hake (t),Total (t),Effort (days)",
    [*((year, COD[year], HAKE[year], TOTALS[year], EFFORT[year]) for year in YEARS), [NOTE]],
)
ACROSS = lines(
    f"{TITLE}|Species (t),{','.join(map(str, YEARS))}",
    [("Hake", *HAKE.values()), ("Cod", *COD.values()), ("Total", *TOTALS.values()), [NOTE]],
)
LONG = lines(
    "stock,year,catch,remark",
    [
        (name, year, catches[year], f"hake {HAKE[year]}")
        for year in YEARS
        for name, catches in (("Cod", COD), ("Hake", HAKE))
    ],
)


def given_away(text):
    """Whole numbers, with or without commas between their thousands."""
    numbers = re.findall(r"(?<![\w.])(?:\d{1,3}(?:,\d{3})+|\d+)(?!\w)", text) + re.findall(
        r"(?<![\w.])\d+\b", text
    )
    return NOT_CODS & {int(number.replace(",", "")) for number in numbers}


def texts_in(archive):
    with zipfile.ZipFile(archive) as opened:
        for name in opened.namelist():
            if name.endswith(".xlsx"):
                yield from texts_in(io.BytesIO(opened.read(name)))
            else:
                yield name, re.sub(r'"data:[^"]*"', "", opened.read(name).decode(errors="replace"))


@pytest.mark.parametrize("book", [DOWN, ACROSS, LONG], ids=["down", "across", "long"])
def test_a_stocks_account_holds_no_other_figure(read, book):
    book_set = read(book)
    text = json.dumps(StockAccounts(book_set).of(book_set.stocks["Cod"]))
    assert "hake" not in text.lower()
    assert not given_away(text) and all(f'"{catch}"' in text for catch in COD.values())


@pytest.mark.slow
def test_the_pages_of_a_run(tmp_path):
    make_folder(tmp_path, [], models=["difference"], robustness=False)
    book, results = tmp_path / "resources/book.csv", tmp_path / "results"
    book.write_text(DOWN.replace("|", "\n"))
    catchbook("run", tmp_path, "--stock", "Cod")
    catchbook("verify", tmp_path)
    assert 'href="books.html"' in (results / "index.html").read_text(encoding="utf-8")
    assert given_away((results / "books.html").read_text(encoding="utf-8")) == NOT_CODS

    texts = dict(texts_in(results / "stocks/Cod/bundle.zip"))
    assert {name: numbers for name, text in texts.items() if (numbers := given_away(text))} == {}
    assert 'href="report/book.html"' in texts["results/stocks/Cod/report.html"]
    page = texts["results/stocks/Cod/report/book.html"]
    assert "14 of 15 totals" in page and "Landings of 2015" not in page
    assert f">{COD[2001]}<" in page and f">{EFFORT[2001]}<" in page

    book.write_text("\n" + book.read_text())
    printed = catchbook("run", tmp_path, "--stock", "Cod", "--dry-run").stdout
    moved = set(re.findall(r"^(?:local)?rule (\w+):", printed, re.M))
    assert "report" in moved and not moved & {"ingest", "standardize", "regressions", "diagnostics"}


def test_a_doubt_on_a_total_over_stocks_quotes_no_figure(read):
    book_set = read("Landings (t)|Species,2003,2004|Cod,7001,7002|Hake,9003,9004|Total,16004,9005")
    (doubt,) = (remark for remark in book_set.stocks["Hake"].remarks if remark.weight == "doubt")
    assert not re.search("9005|16006", json.dumps(as_dicts([doubt])))
    assert "16006" in " ".join(map(str, book_set.remarks))
