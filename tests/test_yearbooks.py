"""PDF yearbooks of our own, and the real offices' books beside the checkout."""

import csv
import io
import shutil
import subprocess
import sys
from collections import Counter

import pytest
from helpers import SHARED, make_folder, needs_shared, rows_in, yearly_catches
from pdfs import Span, Table, pdf_of
from readings import assert_accounted_for

from catchbook._books.book_set import read_books
from catchbook._inputs.folder import read_folder
from catchbook._problems import InputError
from catchbook._settings.book import BookSettings

LB = 0.00045359237
BOOKS = SHARED / "books"


@pytest.fixture(autouse=True, scope="module")
def separate_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("CATCHBOOK_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


def table(title, text, **style):
    return Table([row.split(";") for row in text.split("|")], titles=(title,), new_page=True, **style)


CATCH = table(
    "Table 4.5: Catch by group (Mt)", "Group;2003;2004|1. Seer;1,200;950|2. Scad;300;2,050|Total;1,500;3,000"
)
DISTRICTS = table("Table 4.4: Catch by district (Mt)", "District;2003;2004|Ayr;700;900|Bute;800;900")
BOATS = table(
    "Table 3.1: Operating boats by type", "Year;Inboard;Outboard;Total;Inland|2003;10;20;30;5|2004;11;21;32;6"
)
OTHERS = (
    table("Table 2.2: Production of ice plants (Mt)", "District;2003;2004|Ayr;70;90|Bute;80;95"),
    table("Table 6.2: Export quantity (Mt)", "Item;2003;2004|Seer;70;90|Scad;80;95"),
    table("Table 8.6: Household spending on fish", "Species;2003;2004|Seer;70;90|Scad;80;95"),
    table("Table 1.9: Community societies", "District;2003;2004|Ayr;70;90|Bute;80;95"),
)
GROUPS = {"Seer": {2003: 1200, 2004: 950}, "Scad": {2003: 300, 2004: 2050}}


def test_the_one_table_of_catch_is_found_among_others(read):
    book_set = read(pdf_of("A page of prose comes first.", *OTHERS, CATCH))
    assert yearly_catches(book_set) == GROUPS
    (first, *_) = book_set.stocks["Seer"].ledger()
    assert (first["sheet"], first["cell"], first["raw"]) == ("page 6", "row 3, column B", "1,200")


@pytest.mark.parametrize("other", range(len(OTHERS)))
def test_no_other_table_is_taken_for_catch_even_if_chosen(read, other):
    with pytest.raises(InputError, match="no header or title says"):
        read(pdf_of(*OTHERS, CATCH), described={"page": other + 1})


@pytest.mark.parametrize(
    "title",
    [
        "Production of frozen fish (t)",
        "Production of fishmeal and fish oil (t)",
        "Fish sold at wholesale markets (t)",
        "Catch limits by species (t)",
        "Cuotas de captura por especie (toneladas)",
        "Producción de conservas (toneladas)",
        "Annual catch forecast (t)",
    ],
)
def test_a_title_alone_shows_that_a_table_of_species_is_no_catch(read, title):
    book = pdf_of(table(f"Table 9: {title}", "Species;2003;2004|Seer;70;90|Scad;80;95"), CATCH)
    assert yearly_catches(read(book)) == GROUPS
    with pytest.raises(InputError, match="no header or title says.*choose another table"):
        read(book, described={"table": "Table 9"})


def test_a_table_of_weights_that_does_not_say_catch_is_read_only_if_chosen_and_with_a_warning(read):
    book = pdf_of(OTHERS[1], table("Table 9: Fish at auction (t)", "Species;2003;2004|Seer;70;90|Scad;80;95"))
    with pytest.raises(InputError, match="none says that it is of catch"):
        read(book)
    book_set = read(book, described={"table": "Table 9"})
    assert "not said to be catch" in {remark.kind for remark in book_set.stocks["Seer"].remarks}


@pytest.mark.parametrize(
    "between", [(), ("Exports rose in both years. Most of them went to two markets, and by air.",)]
)
def test_captions_under_their_tables(read, between):
    catch, exports = (Table(printed.rows, notes=printed.titles) for printed in (CATCH, OTHERS[1]))
    assert yearly_catches(read(pdf_of(catch, *between, exports))) == GROUPS


def test_a_continued_page_may_have_its_own_unit(read):
    first = Table(
        [["Species", "2003", "2004"], ["Seer", "12", "9"]], titles=("Table 3. Landings", "(tonnes)")
    )
    rows = [["Species", "2003", "2004"], ["Crab", "500", "250"]]
    second = Table(rows, titles=("Table 3 (continued)", "(kg)"), new_page=True)
    expected = {"Seer": {2003: 12, 2004: 9}, "Crab": {2003: 0.5, 2004: 0.25}}
    assert yearly_catches(read(pdf_of(first, second))) == expected


def test_a_unit_between_dashes_holds_for_all_years(read):
    years = range(2001, 2009)
    rows = [["", *map(str, years)], ["Species", Span("- - - Kilograms - - -", 8)]]
    rows += [[name, *["500"] * 8] for name in ("Seer", "Scad")]
    book_set = read(pdf_of(Table(rows, titles=("Table 1. Landings",), header_rows=2)))
    assert yearly_catches(book_set)["Seer"] == dict.fromkeys(years, 0.5)


@pytest.mark.parametrize("last", ["Five-year\naverage", "Average (1999-\n2003)"])
def test_a_ruled_header_with_a_taller_last_cell(read, last):
    rows = [
        ["Species", Span("2003", 2), Span("2004", 2), last],
        ["", *["Metric\ntons", "Thousand\ndollars"] * 2, "Metric tons"],
        ["Seer", "1200", "7", "950", "8", "1100"],
        ["Scad", "300", "5", "2050", "6", "900"],
    ]
    book = pdf_of(Table(rows, titles=("Table 1. Landings",), header_rows=2, ruled=True, valign="middle"))
    assert yearly_catches(read(book)) == GROUPS


def test_an_unclear_choice_lists_the_candidates(read):
    book = pdf_of(*OTHERS, DISTRICTS, CATCH)
    with pytest.raises(InputError) as refusal:
        read(book)
    lines = str(refusal.value).splitlines()
    assert lines[1:3] == [
        "  page 5: Table 4.4: Catch by district (Mt)",
        "  page 6: Table 4.5: Catch by group (Mt)",
    ]
    assert len(lines) == 4 and '--book "table=Table 4.5"' in lines[3]
    for described in ({"table": "Table 4.5"}, {"table": "by group"}, {"page": 6}):
        assert yearly_catches(read(book, described=described)) == GROUPS
    with pytest.raises(InputError, match="no table with years has 'Table 4'.*Table 4.5"):
        read(book, described={"table": "Table 4"})


def test_editions_in_a_folder_with_one_description_are_parsed_once(tmp_path):
    described = [{"table": "Table 4.5"}, {"table": "Table 3.1", "columns": {"effort": "Total"}}]
    folder = make_folder(tmp_path, [], books={"book-*.pdf": described})
    (folder / "resources/book.csv").unlink()
    later = table(
        "Table 4.5: Catch by group (Mt)",
        "Group;2004;2005|1. Seer;960;800|2. Scad;2,050;700|Total;3,010;1,500",
    )
    (folder / "resources/book-2004.pdf").write_bytes(pdf_of(BOATS, DISTRICTS, CATCH))
    (folder / "resources/book-2005.pdf").write_bytes(pdf_of(BOATS, later))
    seer = read_folder(folder).stocks["Seer"]
    assert [(row["catch"], row.get("effort")) for row in seer.fishing] == [(1200, 30), (960, 32), (800, None)]
    assert [(row["year"], row["old"], row["new"]) for row in seer.books.revisions] == [(2004, 950, 960)]
    program = "import pathlib, sys\nfrom catchbook._inputs.folder import read_folder\n"
    program += "assert len(read_folder(pathlib.Path(sys.argv[1])).stocks) == 2\nprint(*sys.modules)"
    again = subprocess.run(
        [sys.executable, "-c", program, folder], capture_output=True, text=True, check=True
    )
    assert not {"pdfplumber", "pdfminer"} & set(again.stdout.split())


def book_set_of(*names, **described):
    return read_books(
        {name: BOOKS / name for name in names}, {"*": [BookSettings(**described)]}, needs_catch=False
    )


def sums(rows):
    totals = Counter()
    for row in rows:
        for column in (
            header for header in row if header in ("catch", "value") or header.startswith("index")
        ):
            if row[column]:
                totals[row.get("name") or row["stock"], row["year"], column] += float(row[column])
    return dict(totals)


# Nothing in these two says which of their columns are the catch.
CURES = {"ages_as_columns": {"measure": "catch"}, "description_column": {"columns": {"catch": "BOARD"}}}


@needs_shared
def test_the_shapes_of_real_books():
    expected = sorted((BOOKS / "shapes").glob("*.expected.csv"))
    assert len(expected) > 20
    for path in expected:
        name = path.name.partition(".")[0]
        (book,) = (file for file in path.parent.glob(f"{name}.*") if file != path)
        book_set_of(f"shapes/{book.name}", **CURES.get(name, {})).write_csv(printed := io.StringIO())
        assert sums(rows_in(printed.getvalue())) == pytest.approx(
            sums(rows_in(path.read_text())), rel=1e-6
        ), name


# Each figure is in the data's README, or is copied from the book's own cell or total. None sums all stocks.
OFFICES = [
    ("offices/adfg_harvest.xls", {}, None, 1996, 2_145_482),
    ("offices/akfin_crab.csv", {}, "ALEUTIAN ISLANDS GOLDEN KING CRAB", 2020, 2592.52),
    ("offices/cdfw_fb181_t4.xlsx", {"sheet": "Clean", "missing": "11 236 15"}, "Cabezon", 1987, 8832 * LB),
    ("offices/pacfin_cps001.xlsx", {}, "MARKET SQUID", 2020, 6089.8 + 12936.6 + 5352.1 + 734.1),
    ("offices/pacfin_hms004.xls", {}, "HMS", 1981, 150_720.9),
    ("offices/noaa_stocksmart.xlsx", {}, "Snow crab - Bering Sea", 2020, 26_280),
    ("offices/iotc_yft.xlsx", {"columns": {"catch": "IOTC"}}, "YFT", 2012, 70 + 1 + 7741 + 10_503 + 2486),
    ("offices/vietnam.xls", {}, None, 1995, 389_069),
    ("offices/lk_dec2025.xlsx", {}, None, 2019, 505_830),
    ("offices/lk_dec2025.xlsx", {}, None, 2012, 486_170),
    ("offices/CatchSWO_SA.csv offices/cpueSWO_SA.csv offices/seSWO_SA.csv", {}, None, 2015, 10_256.955),
    ("pdf/oregon-2019.pdf", {}, "Cabezon", 2010, 51_761 * LB),
    ("pdf/oregon-2019.pdf", {}, None, 2010, 216_775_043 * LB),
    ("pdf/california-bulletin-181.pdf", {}, None, 1972, 845_699_000 * LB),
    ("pdf/sri-lanka-2022.pdf", {"table": "Table 4.5"}, "Thora (Seer)", 1983, 3510),
    ("pdf/sri-lanka-2022.pdf", {"table": "Table 4.5"}, "Paraw (Travelly)", 2015, 34_050),
    ("pdf/sri-lanka-2022.pdf", {"table": "Table 4.5"}, "Balaya (Skipjack tuna)", 2021, 48_770),
]


@pytest.mark.slow
@needs_shared
@pytest.mark.parametrize("names, described, stock, year, catch", OFFICES)
def test_the_offices_books(names, described, stock, year, catch):
    catches = yearly_catches(book_set_of(*names.split(), **described))
    chosen = [catches[stock]] if stock else catches.values()
    assert sum(by_year.get(year) or 0 for by_year in chosen) == pytest.approx(catch, rel=2e-5)


@pytest.mark.slow
@needs_shared
@pytest.mark.parametrize("kind", ["shapes", "offices", "pdf"])
def test_every_number_in_the_shared_books_is_accounted_for(kind):
    count = 0
    for path in sorted((BOOKS / kind).iterdir()):
        settings = BookSettings(table="Table 4.5" if path.name.startswith("sri-lanka") else None)
        try:
            book_set = read_books({path.name: path}, {path.name: [settings]}, needs_catch=False)
        except InputError:
            continue
        assert_accounted_for(book_set, path.name)
        count += 1
    assert count > 4


@needs_shared
def test_long_exports_come_to_the_sum_of_their_column():
    recfin = csv.DictReader((BOOKS / "offices/recfin_2001.csv").read_text().splitlines())
    kept = sum(float(row["OREGON_RETAINED_MT"] or 0) for row in recfin)
    catches = yearly_catches(book_set_of("offices/recfin_2001.csv"))
    assert sum(by_year[2001] or 0 for by_year in catches.values()) == pytest.approx(kept)
    foss = csv.DictReader((BOOKS / "offices/foss_states.csv").read_text().splitlines()[1:])
    pounds = sum(max(0, float(row["Pounds"].replace(",", "") or 0)) for row in foss)
    catches = yearly_catches(book_set_of("offices/foss_states.csv"))
    assert sum(by_year[2022] or 0 for by_year in catches.values()) == pytest.approx(pounds * LB, rel=2e-5)


@pytest.mark.slow
@needs_shared
def test_four_sri_lankan_yearbooks_make_one_series_for_each_group(tmp_path):
    described = [{"table": "Table 4.5"}, {"table": "Table 3.1", "columns": {"effort": "Total"}}]
    folder = make_folder(tmp_path, [], first_year=2008, books={"sri-lanka-*.pdf": described})
    (folder / "resources/book.csv").unlink()
    for path in BOOKS.glob("pdf/sri-lanka-*.pdf"):
        shutil.copy(path, folder / "resources")
    inputs = read_folder(folder)
    assert len(inputs.stocks) == 13
    totals = Counter()
    for stock in inputs.stocks.values():
        assert "whole fleet as effort" in stock.doubts
        totals.update({row["year"]: row.get("catch") or 0 for row in stock.fishing})
        assert {row["year"]: row.get("effort") for row in stock.fishing}[2008] == 39_717
        assert (2005, 29_312, 29_901) in [
            (row["year"], row["old"], row["new"]) for row in stock.books.revisions
        ]
    # The totals that the yearbooks print in Table 4.5.
    assert [totals[year] for year in (1983, 2008, 2017, 2021)] == [184_740, 274_630, 449_440, 331_675]


def test_rows_of_pounds_and_of_value_under_each_species(read):
    book = table(
        "Landings",
        "Species;;2003;2004|Seer;Pounds;100;200|;Value;$7;$8|Scad;Pounds;300;400|;Value;$9;$6",
        labels=2,
    )
    assert yearly_catches(read(pdf_of(book)))["Seer"] == pytest.approx({2003: 100 * LB, 2004: 200 * LB})
