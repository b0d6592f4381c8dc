"""Books with all their right figures beside them, and what must hold for every book that is read."""

import csv
import re

import pytest
import test_books
import test_office_forms
import test_sources
from helpers import SHARED, needs_shared, pasted, rows_in
from readings import assert_accounted_for, everything_in, printed
from savings import SAVINGS

from catchbook._books.book_set import read_books
from catchbook._books.contents import description_of
from catchbook._books.reading import BookFile
from catchbook._problems import InputError
from catchbook._settings.book import BookSettings

# Each book, and the whole table that `catchbook read` must print for it. Lines are parted by |.
BOOKS = {
    "kilos by species and gear, with totals": (
        "Table 2. Landings (kg)"
        "|Species,Gear,2003,2004"
        "|Cod,Trawl,12000,15500"
        "|,Line,3000,n.a."
        "|Hake,Trawl,800,950"
        "|Total,,15800,16450",
        "stock,year,catch,effort,gear"
        "|Cod,2003,3,,Line"
        "|Cod,2004,,,Line"
        "|Cod,2003,12,,Trawl"
        "|Cod,2004,15.5,,Trawl"
        "|Hake,2003,0.8,,Trawl"
        "|Hake,2004,0.95,,Trawl",
    ),
    "two stocks of one fleet": (
        "Year,Cod (t),Hake (t),Total (t),Effort (days)|2003,120,30,150,400|2004,135,28,163,420",
        "stock,year,catch,effort|Cod,2003,120,400|Cod,2004,135,420|Hake,2003,30,400|Hake,2004,28,420",
    ),
    "a survey whose standard error is a tenth and a quarter of it": (
        "year,catch (t),index,index se|2003,120,50,5|2004,135,40,10",
        "stock,year,catch,effort,index,cv|stock,2003,120,,50,0.1|stock,2004,135,,40,0.25",
    ),
    "money in thousands and by the kilo": (
        "year,catch (t),effort,price (USD/kg),total cost (thousand USD)"
        "|2003,120,400,2.5,180"
        "|2004,135,420,2.75,195",
        "stock,year,catch,effort,price,total_cost"
        "|stock,2003,120,400,2500,180000"
        "|stock,2004,135,420,2750,195000",
    ),
    "dead discards, which are part of the catch": (
        "year,landings (t),dead discards (t)|2003,100,20|2004,110,15|2005,90,10",
        "stock,year,catch,effort,of_which_discards|stock,2003,120,,20|stock,2004,125,,15|stock,2005,100,,10",
    ),
    "a logbook, in which the effort of a trip with two hauls counts once": (
        "trip,year,haul,days at sea,catch (kg)"
        "|A,2003,1,3,400"
        "|A,2003,2,3,600"
        "|B,2003,1,2,500"
        "|C,2004,1,4,1250"
        "|C,2004,2,4,750",
        "stock,year,catch,effort|stock,2003,1.5,5|stock,2004,2,4",
    ),
}


@pytest.mark.parametrize("name", BOOKS)
def test_a_book_reads_as_the_table_beside_it(read, name):
    book, table = BOOKS[name]
    reading = everything_in(read(book))
    assert reading["printed"].splitlines() == table.split("|") and not reading["doubts"]


# The books of text whose right figures are known, from this file and three others.
KNOWN = {
    name: book
    for forms in (BOOKS, test_books.FORMS, test_office_forms.FORMS, test_sources.SOURCES)
    for name, (book, _) in forms.items()
    if isinstance(book, str)
}
WITH_COMMAS = [name for name, book in KNOWN.items() if "," in book and not re.search("[;\t]|   ", book)]


@pytest.mark.parametrize("name", WITH_COMMAS)
def test_every_ordinary_saving_of_a_book_reads_as_the_plain_file_does(read, name):
    plain, rows = everything_in(read(KNOWN[name])), list(csv.reader(KNOWN[name].split("|")))
    for saving in SAVINGS:
        saved = everything_in(read(SAVINGS[saving](rows)))
        if saving == "capitals":
            # A header in capitals gives a name in capitals, and so another id.
            assert str(saved["records"]).lower() == str(plain["records"]).lower()
            assert saved["doubts"] == plain["doubts"]
        else:
            assert saved == plain, saving


@pytest.mark.parametrize("case", [str.upper, str.lower])
def test_a_book_in_another_letter_case_gives_the_same_figures_or_rarely_stops(read, case):
    def figures(book):
        series = (series for stock in read(book).stocks.values() for series in stock.annual_series.values())
        return sorted(pair for one in series for pair in one.known().items())

    stopped = []
    for name in WITH_COMMAS:
        try:
            assert figures(case(KNOWN[name])) == figures(KNOWN[name]), name
        except InputError:
            stopped.append(name)
    # A letter's case may be all that tells the area 2A from something else.
    assert len(stopped) <= 2, stopped


def test_the_description_that_is_proposed_reads_each_book_as_no_description_does(read, tmp_path):
    with_columns = 0
    for book in KNOWN.values():
        before = everything_in(read(book))
        text = description_of(BookFile("book", tmp_path / "book"), BookSettings())
        after = everything_in(read_books({"book": tmp_path / "book"}, pasted(text)))
        assert (after["printed"], after["records"]) == (before["printed"], before["records"]), text
        with_columns += "columns:" in text
    assert with_columns > len(KNOWN) / 2


def figures_in(text):
    """The catches, efforts and indices of a plain table, by stock and year."""
    return {
        (row.get("name") or row["stock"], row["year"], column): float(row[column])
        for row in rows_in(text)
        for column in ("catch", "effort", "index")
        if row.get(column)
    }


@needs_shared
@pytest.mark.parametrize(
    "name",
    ["ram/book", *(f"classic/{name}" for name in ("albacore", "hake", "lobster", "yellowfin", "java-trawl"))],
)
def test_a_plain_sample_reads_as_pythons_csv_module_reads_it(name):
    path = SHARED / f"{name}.csv"
    assert figures_in(printed(read_books({path.name: path}))) == figures_in(path.read_text(encoding="utf-8"))


@needs_shared
@pytest.mark.parametrize("folder", ["books/same", "books/other", "pitfalls", "money/resources", "classic"])
def test_every_number_in_the_small_samples_is_accounted_for(folder):
    paths = [path for path in (SHARED / folder).rglob("*") if path.suffix in (".csv", ".xlsx")]
    for path in paths:
        # A table of money is read with its stock's catch.
        books = (path, path.with_name(path.name.replace("-money", "")))
        assert_accounted_for(read_books({book.name: book for book in books}, needs_catch=False), path)
    assert len(paths) > 3
