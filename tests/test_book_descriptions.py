"""Settings that describe a book; the description that is guessed; and the cures that messages offer."""

import re
import shlex

import pytest
from helpers import catchbook, make_folder, pasted, rows_in, yearly_catches
from readings import everything_in
from test_office_forms import two

from catchbook._books.book_set import read_books
from catchbook._files import write_table
from catchbook._inputs.folder import read_folder
from catchbook._problems import InputError
from catchbook._settings.book import BookSettings

TWO_TABLES = "Table 4.1 Landings|Year,Catch|2003,10|2004,20||Table 4.10 Landings|Year,Catch|2003,1|2004,2"


@pytest.mark.parametrize(
    "content, described, expected",
    [
        (TWO_TABLES, {"table": "table 4.1"}, {"stock": two(10, 20)}),
        (TWO_TABLES, {"table": "Table 4.10"}, {"stock": two(1, 2)}),
        ("Species,Catch|Cod,10", {"year": 2003}, {"Cod": {2003: 10}}),
        ("year,catch|2003,999|2004,w/h", {"missing": ["999", "W/H"]}, {"stock": two(None, None)}),
        ("year,source,catch|2003,A,1|2003,B,2", {"only": {"Source": "b"}}, {"stock": {2003: 2}}),
        ("Species,2003,2004|Cod,10,20|Mixed,3,4", {"ignore": "mixed"}, {"Cod": two(10, 20)}),
        ("Catch|Year,1,2,3+|2003,1,4,5|2004,2,8,10", {}, {"stock": two(10, 20)}),
        ("Catch|Year,Small,Large|2003,1,9|2004,2,18", {"names_are": "part"}, {"stock": two(10, 20)}),
        # A setting beats each guess that would stand in its way.
        (
            "Year,A,B,Description|2003,9,10,A<B|2004,21,20,A>B",
            {"columns": {"catch": "B"}},
            {"stock": two(10, 20)},
        ),
        ("Year,Price,Exports|2003,10,1|2004,20,2", {"columns": {"catch": "Price"}}, {"stock": two(10, 20)}),
        ("Exports|Year,Tonnes|2003,10|2004,20", {"measure": "catch"}, {"stock": two(10, 20)}),
        (",Catch,|Year,Own,Other|2003,10,1|2004,20,2", {"columns": {"catch": "Own"}}, {"stock": two(10, 20)}),
        ("Year,Catch (zillion lb)|2003,10|2004,20", {"unit": "t"}, {"stock": two(10, 20)}),
    ],
)
def test_a_setting_of_a_book_gives_the_figures_beside_it(read, content, described, expected):
    book_set = read(content, described=described)
    assert yearly_catches(book_set) == expected
    assert not [
        remark for stock in book_set.stocks.values() for remark in stock.remarks if remark.weight == "doubt"
    ]


@pytest.mark.parametrize("typed, pages", [(7, [7]), ("3-5, 9", [3, 4, 5, 9]), ([2, "4-5"], [2, 4, 5])])
def test_pages_may_be_a_number_a_range_or_a_list(typed, pages):
    assert BookSettings(page=typed).page == pages


def test_a_pattern_describes_next_years_edition_too(tmp_path):
    books = {"*.csv": {"unit": "lb"}, "Book-*.csv": {"unit": "kg"}, "book-2005.csv": {"unit": "t"}}
    folder = make_folder(tmp_path, [{"year": 2002, "catch": 0}], books=books)
    for year, catch in ((2003, 10_000), (2004, 20_000), (2005, 30)):
        (folder / f"resources/book-{year}.csv").write_text(f"year,catch\n{year},{catch}\n")
    assert [row["catch"] for row in read_folder(folder).stocks["stock"].fishing] == [0, 10, 20, 30]
    make_folder(folder, [{"year": 2002, "catch": 0}], books={"*.pdf": {"unit": "kg"}})
    with pytest.raises(InputError, match=r"\*\.pdf.*not in resources"):
        read_folder(folder)


@pytest.mark.parametrize(
    "content",
    [
        "Year,Port,Millions of Pounds,Millions of Dollars|2003,Ayr,1,7|2004,Ayr,2,8",
        "Year,Greyfin,Redgill|2003,10,3|2004,20,4",
        "Year,NOR_LL,SOU_LL|2003,4.1,0.8|2004,3.9,1.5",
        "Species,2003,2004|Cod,10,20",
        "Year,Species,Office,Board|2003,Cod,10,11",
    ],
)
def test_a_files_name_never_changes_the_reading(read, content):
    def outcome(name):
        try:
            return everything_in(read(**{name: content}))
        except InputError as error:
            return str(error).replace(name, "")

    first, *others = map(outcome, ("a.csv", "landings_by_port.csv", "effort.csv", "prices.csv", "index.csv"))
    assert others == [first] * 4


def test_a_bare_table_beside_a_catch_stops_unless_earlier_results_say_what_it_holds(tmp_path):
    folder = make_folder(tmp_path, [{"year": year, "catch": 500} for year in (2003, 2004)])
    (folder / "resources/effort.csv").write_text("Year,Nominal\n2003,7\n2004,8\n")
    with pytest.raises(InputError, match="effort.csv: no header or title says.*measure"):
        read_folder(folder)
    write_table(
        folder / "results/stocks/stock/ledger/ledger.csv", [{"measure": "effort", "file": "effort.csv"}]
    )
    stock = read_folder(folder).stocks["stock"]
    assert [row["effort"] for row in stock.fishing] == [7, 8]
    assert "measure as before" in {remark.kind for remark in stock.remarks}


def test_bare_columns_beside_another_books_catch_are_no_stocks(read):
    with pytest.raises(InputError, match="b: no header or title says"):
        read(a="Year,Catch|2003,10|2004,20", b="Year,Salinity,Rain|2003,35,7|2004,34,9")


def test_tables_lists_a_book_and_prints_its_description(tmp_path):
    book = tmp_path / "book.csv"
    book.write_text(
        "Table 1 Landings (kg)\nSpecies,2003,2004\nCod,1,2\n\nTable 2 Exports"
        " (t)\nSpecies,2003,2004\nCod,5,6\n"
    )
    assert catchbook("tables", book).stdout.splitlines() == [
        "rows 2 to 3: Table 1 Landings (kg)",
        "    2003 to 2004: catch in kg; 1 stock (Cod)",
        "rows 6 to 7: Table 2 Exports (t)",
        "    it is not about fishing",
    ]
    (description,) = pasted(catchbook("tables", book, "--yaml").stdout)["book.csv"]
    assert (description.table, description.columns, description.unit) == (
        "Table 1",
        {"stock": ["Species"]},
        "kg",
    )


CURED = {
    "Year,1,2,3|2003,1,4,5|2004,2,8,10": {"stock": 30},
    "Year,Species,Office,Price|2003,Cod,10,7|2004,Cod,20,7": {"Cod": 30},
    'Species,2003,2004|"Hake, all areas",10,20|Sole,1,2': {"Hake, all areas": 30, "Sole": 3},
    "year,source,catch|2003,FAO,10|2003,ICES,11|2004,FAO,20": {"stock": 30},
    "year;catch|2003;10,250|2004;19,750": {"stock": 30},
    "year\tcatch|2003\t10,000|2004\t20,000": {"stock": 30_000},
    "stock,year,catch|Cod,2003,10|Cod,2004,-1|Cod,2005,2O|,2005,3|Cod,2006,20": {"Cod": 30, "unnamed": 3},
    "year,catch|2003,10|Plan,99|2004,20": {"stock": 30},
    "year,catch|2003,10|2004,it's $5|2005,20": {"stock": 30},
}


@pytest.mark.parametrize("content", CURED)
def test_a_cure_can_be_pasted_in_either_form_and_works(tmp_path, content):
    (book := tmp_path / "book.csv").write_text(content.replace("|", "\n") + "\n")
    message = catchbook("read", book, ok=False).stderr
    assert "Price" not in message.partition("To read")[2].splitlines()[0]
    rows = rows_in(catchbook("read", book, *shlex.split(re.search("or give (.*)", message)[1])).stdout)
    sums = dict.fromkeys(CURED[content], 0)
    for row in rows:
        sums[row.get("name") or row["stock"]] += float(row["catch"] or 0)
    assert sums == CURED[content]
    first = re.search(r"To read .*?, set (.*?) for this book", message)[1].split("` or `")[0]
    lines = "".join(f"    {setting.strip('`')}\n" for setting in first.split("` with `"))
    book_set = read_books({"book.csv": book}, pasted(f"  book.csv:\n{lines}"))
    assert {
        name: sum(filter(None, by_year.values())) for name, by_year in yearly_catches(book_set).items()
    } == sums


def test_a_cure_that_is_no_valid_setting_is_not_offered(read):
    with pytest.raises(InputError, match="two versions") as refusal:
        read(
            "Species,2003,2004,2005|Cod,1,2,3||Revised|Species,2003,2004,2005|Cod,1,2,4||Final"
            "|Species,2003,2004,2005|Cod,1,2,5"
        )
    assert "table: ''" not in str(refusal.value)


def test_one_of_several_numbered_columns_is_never_offered_as_the_catch(read):
    book = "year,Catch 1 (t),Catch 2 (t),Catch 3 (t)|2003,56,20,11|2004,50,21,9"
    with pytest.raises(InputError, match="set `names_are`") as refusal:
        read(book)
    assert "To read it" not in str(refusal.value)
    assert yearly_catches(read(book, described={"names_are": "gear"})) == {"stock": {2003: 87, 2004: 80}}


def test_a_blank_that_is_left_in_counts_as_not_given(read):
    described = {"measure": "catch", "names_are": "gear", "labels": {"Grelk": "?", "Plon": {"measure": "?"}}}
    book_set = read("Year,Grelk,Plon|2003,4,6|2004,5,15", described=described)
    assert yearly_catches(book_set) == {"stock": {2003: 10, 2004: 20}}


def test_one_stocks_own_unit_leaves_the_other_stocks_in(read):
    described = {"labels": {"Hake": {"measure": "catch", "unit": "kg", "stock": "Hake"}}}
    book_set = read("Catch (t)|year,Cod,Hake|2003,56,2000|2004,50,3000", described=described)
    assert yearly_catches(book_set) == {"Cod": {2003: 56, 2004: 50}, "Hake": {2003: 2, 2004: 3}}


def test_a_price_is_never_offered_as_the_catch(read):
    with pytest.raises(InputError, match="no catch column") as refusal:
        read("Year,Price (USD/kg),Value (USD),Boats|2003,2,7,1|2004,3,8,2")
    assert "To read it" not in str(refusal.value)


def test_messages_fit_a_screen_and_give_each_cause_once(tmp_path):
    rows = [f"S{n},{year},{'x1' if n % 2 else -n - 0.5},1" for n in range(200) for year in (2003, 2004)]
    (bad := tmp_path / "bad.csv").write_text("\n".join(["stock,year,catch,effort", *rows, ""]))
    lines = catchbook("read", bad, ok=False).stderr.splitlines()
    assert len(lines) == 2 and all("There are 199 more like it" in line for line in lines)
    for year, catch in ((2004, 100), (2005, 101)):
        rows = [f"S{n},{y},{catch + n},-" for n in range(200) for y in (2003, year)]
        (tmp_path / f"book-{year}.csv").write_text("\n".join(["stock,year,catch,effort", *rows, ""]))
    lines = catchbook("read", *tmp_path.glob("book-*")).stderr.splitlines()
    assert len(lines) == 40 and re.match(r"There are \d+ more remarks and revisions", lines[-1])
