"""The page that shows the books as they were read."""

import html
import json
import re
import subprocess
import sys

import pytest
from helpers import catchbook, lines
from released import SECOND, unpacked

from catchbook._books.account.all_books import account_of_books
from catchbook._books.account.one_stock import StockAccounts
from catchbook._report.book import book_page

LANDINGS = (
    "Table 3: Landings (kg)|Species,2003,2004,Average|Cod,1000,2000,1500|Hake,3000,n.a.,3000|"
    "Ling,5000,7000,6000|Total,9000,9100,9050|Source: the ministry"
)


def roles_in(account):
    """By each shown cell's text."""
    rows = [row for table in account["tables"] for row in table["grid"]["rows"]]
    return {cell["text"]: cell["role"] for row in rows for cell in row.get("cells", [])}


def words_of(page):
    return " ".join(html.unescape(re.sub("<[^>]+>", "", page.partition("<body>")[2])).split())


def test_each_cell_has_its_role(read):
    account = account_of_books(read(LANDINGS))
    expected = {"Species": "header", "2003": "year", "Cod": "label", "1000": "used", "n.a.": "missing"}
    expected |= {"9000": "agrees", "9100": "differs", "1500": "out"}
    assert expected.items() <= roles_in(account).items()
    assert account["counts"]["left_out"] == {"it is an average": 4}
    words = words_of(book_page(account))
    for expected_words in (
        "5 figures are used",
        "1 of 2 totals and other checks agrees with the reading; 1 differs",
        "catch: kg",
        "catch, Cod",
        "2000 → 2 t",
        "'Table 3: Landings (kg)' says so",
        "Source: the ministry",
        "its parts add up to 9",
    ):
        assert expected_words in words


def test_a_number_without_a_role_is_loud(read):
    book_set = read(LANDINGS)
    book_set.readings["book"].tables[0].extraction.left_out.clear()
    account = account_of_books(book_set)
    assert roles_in(account)["1500"] == "unaccounted"
    assert "4 numbers are not accounted for" in words_of(book_page(account))


def test_a_replaced_figure_says_so_and_the_revision_is_listed(read):
    book_set = read(old="year,catch|2001,11|2002,12", new="year,catch|2002,13|2003,14")
    account = account_of_books(book_set)
    assert [roles_in(account)[text] for text in ("11", "12", "13")] == ["used", "out", "used"]
    words = words_of(book_page(account))
    assert "a later edition" in words and "1 revision" in words
    assert roles_in(StockAccounts(book_set).of(book_set.stocks["stock"]))["12"] == "out"


@pytest.mark.parametrize("headers, cells", [("index se", "6"), ("index lower,index upper", "41,62")])
def test_the_cells_behind_a_cv_are_used(read, headers, cells):
    book_set = read(f"year,catch,index,{headers}|2001,11,50,{cells}|2002,12,51,{cells}")
    roles = roles_in(account_of_books(book_set))
    assert {roles[text] for text in cells.split(",")} == {"used"}


def test_a_long_table_shows_its_ends_and_where_a_total_differs(read):
    rows = [(year, 100, 200, 310 if year == 1950 else 300) for year in range(1900, 2021)]
    account = account_of_books(read(lines("year,Cod (t),Hake (t),Total (t)", rows)))
    shown = account["tables"][0]["grid"]["rows"]
    assert {"year", "1900", "1950", "2020"} <= roles_in(account).keys() and len(shown) < 40
    assert sum(row.get("gap", 1) for row in shown) == 1 + len(rows)
    assert [account["counts"][name] for name in ("used", "agreeing", "differing")] == [242, 120, 1]


def test_hundreds_of_books_make_a_small_page(read):
    books = {
        f"b{number}": lines("stock,year,catch", [(f"s{number}", year, 5) for year in range(1970, 2020)])
        for number in range(300)
    }
    page = book_page(account_of_books(read(**books)))
    assert len(page) < 300_000 and "15,000 figures are used" in page and "b299" in page


def test_a_stocks_account_is_bounded(read):
    book_set = read(lines("trip,year,catch", [(trip, 2000 + trip % 20, 5) for trip in range(5000)]))
    account = StockAccounts(book_set).of(book_set.stocks["stock"])
    assert account["counts"]["used"] == 5000 and len(json.dumps(account)) < 10_000


def test_users_text_stays_text(read):
    name = "<img src=x onerror=alert(1)>'`"
    book_set = read(f"<script>x</script>|stock,year,catch|{name},2001,5|کیلکا,2001,۶|<script>y</script>")
    pages = [book_page(StockAccounts(book_set).of(stock), stock.name) for stock in book_set.stocks.values()]
    whole = book_page(account_of_books(book_set))
    assert not any(re.search("<img|https?:", page) for page in (whole, *pages))
    assert whole.count("<script") == whole.count("</script") == 1 and "<script" not in "".join(pages)
    assert name in words_of(whole) and "<bdi>کیلکا</bdi>" in whole


def test_read_writes_the_page_and_replaces_only_such_a_page(tmp_path):
    book, page, other = (tmp_path / name for name in ("book.csv", "page.html", "report.html"))
    book.write_text(LANDINGS.replace("|", "\n"))
    other.write_text('<meta name="generator" content="catchbook">')
    printed = catchbook("read", book).stdout
    for _ in range(2):
        assert catchbook("read", book, "--page", page).stdout == printed
    assert "The book as it was read" in page.read_text(encoding="utf-8")
    before = book.read_bytes(), other.read_bytes()
    assert "one of the books" in catchbook("read", book, "--page", book, ok=False).stderr
    for path in (other, tmp_path):
        assert "it exists" in catchbook("read", book, "--page", path, ok=False).stderr
    assert (book.read_bytes(), other.read_bytes()) == before


@pytest.mark.parametrize(
    "content, reason, shown",
    [
        (b"Anu,Grelk,Plon\n2001,51,7\n2002,62,9\n", "no header or title says", "Grelk"),
        (b"Sorta,Kvanto\nGrelk,51\nPlon,7\n", "there is no year column", "Kvanto"),
        (b"year,catch\n2001,5\n2002,6o\n", "not a number", "6o"),
        (b"", "is empty", None),
    ],
)
def test_a_refused_book_has_a_page_and_the_same_error(tmp_path, content, reason, shown):
    (book := tmp_path / "book.csv").write_bytes(content)
    without = catchbook("read", book, ok=False)
    with_page = catchbook("read", book, "--page", tmp_path / "page.html", ok=False)
    assert (with_page.returncode, with_page.stdout) == (without.returncode, "") and with_page.stderr.endswith(
        without.stderr
    )
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert reason in words_of(page)[:400]
    assert f">{shown}</td>" in page if shown else "<table" not in page


def test_the_accounts_in_a_released_folder_make_pages(tmp_path):
    kept = unpacked(SECOND, tmp_path) / ".catchbook"
    for path, stock in ((kept / "books.json", ""), (kept / "stocks/cod/book.json", "cod")):
        account = json.loads(path.read_text(encoding="utf-8"))
        assert f"{account['counts']['used']} figures are used" in words_of(book_page(account, stock))


def test_read_without_a_page_imports_nothing_for_it(tmp_path):
    (book := tmp_path / "book.csv").write_text("year,catch\n2001,5\n")
    command = [sys.executable, "-X", "importtime", "-m", "catchbook", "read", book]
    imported = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert not re.search(r"jinja2|_books\.account|_report", imported)
