"""Books in the forms that statistics offices use, and those that must be refused."""

import datetime
import io
import zipfile

import pytest
import xlsxwriter
from helpers import SHARED, catchbook, needs_shared, rows_in

from catchbook._books.combine.ids import is_safe, stock_ids
from catchbook._books.formats import files
from catchbook._problems import InputError


def figures(book_set):
    return {
        " ".join(filter(None, (name, key.measure, *key[2:]))): dict(sorted(series.values.items()))
        for name, stock in book_set.stocks.items()
        for key, series in stock.annual_series.items()
    }


def two(first, second):
    return {2003: first, 2004: second}


ONE = {"stock catch": two(10, 20), "stock effort": two(1, 2)}
COD_AND_HAKE = {"Cod catch": two(10, 20), "Hake catch": two(3, 4)}
WITH_EFFORT = COD_AND_HAKE | {"Cod effort": two(1, 2), "Hake effort": two(5, 6)}
GEARS = {"stock catch Trawl": two(10, 20), "stock catch Gillnet": two(3, 4)}
CVS_OF_LIMITS = pytest.approx(two(1 / 1.96 / 5, 1 / 1.96 / 7), rel=1e-4)
FORMS = {
    "spanish": ("AÑO;Capturas (toneladas);Esfuerzo|2004;20,0;2|2003;10,0;1", ONE),
    "arabic": ("السنة,المصيد (طن),الجهد|٢٠٠٣,١٠,١|٢٠٠٤,٢٠,٢", ONE),
    "arabic code page": ("السنة,المصيد,عدد القوارب\n2003,10,1\n2004,20,2\n".encode("cp1256"), ONE),
    "solar hijri": ("سال,میزان صید (تن),تلاش صیادی|۱۳۸۲,۱۰,۱|۱۳۸۳,۲۰,۲", ONE),
    "utf-16 with tabs": ("year\tcatch\teffort\r\n2003\t10\t1\r\n2004\t20\t2\r\n".encode("utf-16"), ONE),
    "spaces": ("year catch effort|2003 10 1|2004 20 2", ONE),
    "dates": (
        {"a": [["Date", "Catch", "Effort"], [datetime.date(2003, 12, 31), 10, 1], ["31/12/2004", "20", 2]]},
        ONE,
    ),
    "footnotes": ("year,catch,effort|2003 (a),10*,1¹|2004p,20 [2],2 E|(a) revised", ONE),
    "unit in the title": ("Landings, thousand tonnes|year,catch,effort|2003,0.01,1|2004,0.02,2", ONE),
    "unit after a grouping": (
        "Captures par espèce (en milliers de tonnes)|Espèce;2003;2004|Cod;0,01;0,02|Hake;0,003;0,004",
        COD_AND_HAKE,
    ),
    "unit after seasons": (
        "Landings, 2003/04 to 2004/05 (kg)|year,catch,effort|2003,10000,1|2004,20000,2",
        ONE,
    ),
    "two languages": ("year,Catch / Captures (kg),effort|2003,10000,1|2004,20000,2", ONE),
    "catch per year": ("year,Catch per year (100 kg),effort|2003,100,1|2004,200,2", ONE),
    "a power of ten": ("year,Catch (10^6 kg),effort|2003,0.01,1|2004,0.02,2", ONE),
    "unit over the last column": (
        ",,(Tonnes x 1000)|Year,Cod,Hake|2003,0.01,0.003|2004,0.02,0.004",
        COD_AND_HAKE,
    ),
    "numbered stocks": (
        "Landings|Year,z000,z001|2003,10,3|2004,20,4",
        {"z000 catch": two(10, 20), "z001 catch": two(3, 4)},
    ),
    "money in the unit column": (
        "Species,Unit,2003,2004|Cod,t,10,20|Cod,1000 USD,3,4",
        {"Cod catch": two(10, 20), "Cod value": two(3000, 4000)},
    ),
    "persian slash": ("سال,صید|۱۳۸۲,۱۲/۵|۱۳۸۳,۱٬۳۰۰/۲۵", {"stock catch": two(12.5, 1300.25)}),
    "money in parts": (
        "year,catch,Value (R.O. 000),Price (cents/kg)|2003,10,2,50|2004,20,3,25",
        {"stock catch": two(10, 20), "stock value": two(2000, 3000), "stock price": two(500, 250)},
    ),
    "a word over one year": ("Landings|,,Provisional|Species,2003,2004|Cod,10,20|Hake,3,4", COD_AND_HAKE),
    "measure and year in one header": (
        "species,catch_2003,catch_2004,effort_2003,effort_2004|Cod,10,20,1,2|Hake,3,4,5,6",
        WITH_EFFORT,
    ),
    "measure, season and unit in one header": (
        "Species,Catch 2003/04 (kg),Catch 2004/05* (kg)|Cod,10000,20000|Hake,3000,4000",
        COD_AND_HAKE,
    ),
    "a short line over the years": ("Species,Year|,2003,2004|Cod,10,20|Hake,3,4", COD_AND_HAKE),
    "a gap in aligned text": (
        "year  catch  effort|2003     10       1|2004              2",
        ONE | {"stock catch": two(10, None)},
    ),
    "a gap in aligned text, years across": (
        "Landings (t)|Species  2003  2004|Cod        10    20|Hake              4|Sole        5",
        {
            "Cod catch": two(10, 20),
            "Hake catch": two(None, 4),
            "Sole catch": two(5, None),
        },
    ),
    "a remark past the last column": ("year,catch,effort|2003,10,1|2004,20,2,provisional", ONE),
    "commas in the title": ("Landings, 2004|Species,2003,2004|Cod,10,20|Hake,3,4", COD_AND_HAKE),
    "an analyst's columns": (
        "year,catch,effort,ln(CPUE),Predicted catch,Effort squared|2003,10,1,2.3,11,1|2004,20,2,2.3,19,4",
        ONE,
    ),
    "other indices and prices": (
        "year,catch,effort,Production index,1/CPUE,Fuel price|2003,10,1,100,0.1,3|2004,20,2,200,0.1,4",
        ONE,
    ),
    "numbered columns": ("Landings|Species,2003,2004|1,2,3|Cod,10,20|Hake,3,4", COD_AND_HAKE),
    "numbered columns, years down": ("year,catch,effort|(1),(2),(3)|2003,10,1|2004,20,2", ONE),
    "named tables side by side": (
        "Cod,,,,Hake,,|Year,Catch,Effort,,Year,Catch,Effort|2003,10,1,,2003,3,5|2004,20,2,,2004,4,6",
        WITH_EFFORT,
    ),
    "lines of percentages": (
        "Landings|Species,2003,2004|Cod,10,20|Hake,3,4|Growth rate,5,85|% of national,40,45",
        COD_AND_HAKE,
    ),
    "a table of shares": (
        "Landings|Species,2003,2004|Cod,10,20|Hake,3,4||Share of landings (%)|Species,2003,2004|Cod,77,83",
        COD_AND_HAKE,
    ),
    "a rounded subtotal with no word for it": (
        "Landings|Species,2003,2004,2005|Pelagics,131,150,79|Sardine,50,60,70|Mackerel,80,90,10",
        {"Sardine catch": two(50, 60) | {2005: 70}, "Mackerel catch": two(80, 90) | {2005: 10}},
    ),
    "percent signs that make no share": (
        "Landings, with the change (%)|Species,2003,2004|100% Cod,10,20",
        {"100% Cod catch": two(10, 20)},
    ),
    "a unit beside each name": ("Landings|Species,2003,2004|Cod (kg),10000,20000|Hake (t),3,4", COD_AND_HAKE),
    "a total that heads a group": (
        "Region,Species,2003,2004|North,Cod,10,20|,Hake,3,4|All regions,Cod,10,20|,Hake,3,4",
        {"Cod catch North": two(10, 20), "Hake catch North": two(3, 4)},
    ),
    "a count among weights": (
        "Landings (t)|Species,2003,2004|Cod,10,20|Hake,3,4|Whales (number),70,80",
        COD_AND_HAKE,
    ),
    "tables of trade and farming": (
        "Landings|Year,Catch,Effort|2003,10,1|2004,20,2||Fish exports|Year,Quantity,Value|2003,1,2|2004,3,4||"
        "Aquaculture production (t)|Species,2003,2004|Cod,5,6",
        ONE,
    ),
    "limits of an index": (
        "year,catch,Index,Index lower,Index (upper limit)|2003,10,5,4,6|2004,20,7,6,8",
        {"stock catch": two(10, 20), "stock index": two(5, 7), "stock cv": CVS_OF_LIMITS},
    ),
    "limits under an index": (
        ",,Index,,|year,catch,Survey,Lower,Upper|2003,10,5,4,6|2004,20,7,6,8",
        {"stock catch": two(10, 20), "stock index": two(5, 7), "stock cv": CVS_OF_LIMITS},
    ),
    "a column of changes": (
        "Landings|Species,2003,2004,Change on 2003|Cod,10,20,10|Hake,3,4,1",
        COD_AND_HAKE,
    ),
    "a unit beside one year": ("Landings|Species,2003 (kg),2004|Cod,10000,20|Hake,3000,4", COD_AND_HAKE),
    "a second page": (
        "Landings (kg)|Year,Catch,Effort|2003,10000,1||(continued)|Year,Catch,Effort|2004,20000,2",
        ONE,
    ),
    "right to left": ("2004,2003,Species|20,10,Cod|4,3,Hake", COD_AND_HAKE),
    "a footnote on a name": (
        "Species,2003,2004,Average 2003-2004|Cod 1/,10,20,15|Hake*,3,4,3.5|1/ Revised|* Gutted",
        COD_AND_HAKE,
    ),
    "of which": ("Species,2003,2004|Cod,10,20|of which trawl,6,7|Hake,3,4|Total,13,24", COD_AND_HAKE),
    "a rate in kilos": (
        "year,catch,Catch/day (kg)|2003,10,7|2004,20,5",
        {"stock catch": two(10, 20), "stock index": two(0.007, 0.005)},
    ),
    "price a quintal": (
        "year,catch,Price per 100 kg (thousand IRR)|2003,10,2|2004,20,3",
        {"stock catch": two(10, 20), "stock price": two(20_000, 30_000)},
    ),
    "unit on its own line": ("year,catch,effort|,(kg),(days)|2003,10000,1|2004,20000,2", ONE),
    "unit in a note": ("year,catch,effort|2003,10000,1|2004,20000,2||Unit: kg", ONE),
    "unit column": ("year,catch,unit,effort|2003,10,t,1|2004,20000,kg,2", ONE),
    "total catch alone": ("year,Total catch,Total effort|2003,10,1|2004,20,2|Mean,15,1.5", ONE),
    "items down": ("year,variable,value|2003,catch,10|2003,effort,1|2004,catch,20|2004,effort,2", ONE),
    "two sheets": (
        {
            "Catch": [["Year", "t"], [2003, 10], [2004, 20]],
            "Effort": [["Year", "Days"], [2003, 1], [2004, 2]],
        },
        ONE,
    ),
    "transposed": ("Year,2003,2004|Catch (kg),10000,20000|Effort,1,2", ONE),
    "stacked": ("year,catch|2003,10|2004,20||year,effort|2003,1|2004,2", ONE),
    "side by side": ("year,catch,,year,effort|2003,10,,2004,2|2004,20,,2003,1", ONE),
    "species as columns": (
        "Landings (t)|Year,Cod,Hake,Total|2003,10,3,13|2004,20,4,24|Total,30,7,37",
        COD_AND_HAKE,
    ),
    "species as rows": (
        "Catches|Species,2003,2004,Total|Cod,10,20,30|Hake,3,4,7|TOTAL,13,24,37",
        COD_AND_HAKE,
    ),
    "species as sheets": (
        {
            "Cod": [["year", "catch"], [2003, 10], [2004, 20]],
            "Hake": [["year", "catch"], [2003, 3], [2004, 4]],
        },
        COD_AND_HAKE,
    ),
    "label written once": ("species,year,catch|Cod,2003,10|,2004,20|Hake,2003,3|,2004,4", COD_AND_HAKE),
    "year written once": (
        "year,species,catch|2003,Cod,10|,Hake,3|,Total,13|2004,Cod,20|,Hake,4|,Total,24",
        COD_AND_HAKE,
    ),
    "two header rows": (
        ",Cod,,Hake,|Year,Catch,Effort,Catch,Effort|2003,10,1,3,5|2004,20,2,4,6",
        WITH_EFFORT,
    ),
    "measure above": ("Year,Catch (t),,Effort,|,Cod,Hake,Cod,Hake|2003,10,3,1,5|2004,20,4,2,6", WITH_EFFORT),
    "names in headers": (
        "year,Cod catch,Cod effort,Hake catch,Hake effort|2003,10,1,3,5|2004,20,2,4,6",
        WITH_EFFORT,
    ),
    "merged": (
        {
            "a": [
                {"A1:E1": "Table 1"},
                {"A2:A3": "Year", "B2:C2": "Cod", "D2:E2": "Hake"},
                ["Year", *["Catch", "Effort"] * 2],
                [2003, 10, 1, 3, 5],
                [2004, 20, 2, 4, 6],
            ]
        },
        WITH_EFFORT,
    ),
    "measures under years": (
        "Species,2003,,2004,|,Catch,Effort,Catch,Effort|Cod,10,1,20,2|Hake,3,5,4,6",
        WITH_EFFORT,
    ),
    "measures over years": (
        "Species,Catch (kg),,Effort,|,2003,2004,2003,2004|Cod,10000,20000,1,2|Hake,3000,4000,5,6",
        WITH_EFFORT,
    ),
    "year over years": ("Catch|Species,Year,|,2003,2004|Cod,10,20|Hake,3,4", COD_AND_HAKE),
    "long and transposed": (
        "year,2003,2004,2003,2004|stock,Cod,Cod,Hake,Hake|catch,10,20,3,4|effort,1,2,5,6",
        WITH_EFFORT,
    ),
    "species and item": (
        "Species,Item,2003,2004|Cod,Catch,10,20|,Effort,1,2|Hake,Catch,3,4|,Effort,5,6",
        WITH_EFFORT,
    ),
    "headings": ("Item,2003,2004|Cod,,|Catch,10,20|Effort,1,2|Hake,,|Catch,3,4|Effort,5,6", WITH_EFFORT),
    "gears as columns": ("Catch by gear|Year,Trawl,Gillnet,All gears|2003,10,3,13|2004,20,4,24", GEARS),
    "gears as sheets": (
        {
            "Trawl": [["year", "catch"], [2003, 10], [2004, 20]],
            "Gillnet": [["year", "catch"], [2003, 3], [2004, 4]],
        },
        GEARS,
    ),
    "regions as rows": (
        "Landings|Region,2003,2004|Dhofar,10,20|Musandam,3,4",
        {"stock catch Dhofar": two(10, 20), "stock catch Musandam": two(3, 4)},
    ),
    "one fleet": (
        "year,Cod (t),Hake (t),Boats|2003,10,3,1|2004,20,4,2",
        WITH_EFFORT | {"Hake effort": two(1, 2)},
    ),
    "missing and nil": (
        "year,catch,effort|2003,...,n/a|2004,-,nil",
        {"stock catch": two(None, 0), "stock effort": two(None, 0)},
    ),
    "pounds": ("year,catch (lb)|2003,1000|2004,0", {"stock catch": two(0.45359237, 0)}),
    "marks that settle it": ("year;catch|2003;1,234|2004;20,5", {"stock catch": two(1.234, 20.5)}),
    "price a kilo": (
        "year,catch,price (USD/kg)|2003,10,2|2004,20,3",
        {"stock catch": two(10, 20), "stock price": two(2000, 3000)},
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_reads_as_the_figures_beside_it(read, form):
    content, expected = FORMS[form]
    book_set = read(content)
    assert figures(book_set) == expected
    assert not any("add up" in remark for remark in book_set.all_remarks())


@pytest.mark.parametrize(
    "title, header, note, tonnes",
    [
        ("Landings by vessels over 100 tonnes", "Catch", "", 1),
        ("Landings of fish under 2 kg (tonnes)", "Catch", "", 1),
        ("Table 3g. Landings in Division 7g", "Catch", "", 1),
        ("Area G landings", "Catch", "", 1),
        ("Landings from pound nets", "Catch", "", 1),
        ("Landings from depths to 1000 m (tonnes)", "Catch", "", 1),
        ("Landings (tonnes) value (thousand USD)", "Catch", "", 1),
        ("Table number 4: landings", "Catch", "", 1),
        ("Catch in kg", "Catch (t)", "", 1),
        ("", "Catch 7.g (t)", "", 1),
        ("", "Catch (g)", "", 1e-6),
        ("", "Catch (10⁴ t)", "", 1e4),
        ("", "Catch (000t)", "", 1e3),
        ("", "Catch (1 000 000 kg)", "", 1e3),
        ("", "Catch (t) (thousands)", "", 1e3),
        ("", "Catch (ths. t)", "", 1e3),
        ("", "Catch", "Source: the ministry. Catches are expressed in kilograms.", 1e-3),
        ("", "Catch", "Cifras en miles de toneladas", 1e3),
        ("", "Catch", "واحد: هزار تن", 1e3),
        ("", "Catch", "* Vessels over 10 tonnes only", 1),
    ],
)
def test_a_unit_is_told_from_other_words(read, title, header, note, tonnes):
    book_set = read(f"{title}|Year,{header}|2003,1|2004,2|{note}")
    assert figures(book_set) == {"stock catch": two(tonnes, 2 * tonnes)}


@pytest.mark.parametrize("label, remark", [("(Jan-Jun)", "6 of 12 months"), ("(forecast)", "(forecast)")])
def test_a_year_that_is_not_whole_is_remarked_on(read, label, remark):
    book_set = read(f"Year,Catch|2003,1|2004 {label},2")
    assert figures(book_set) == {"stock catch": two(1, 2)}
    assert any(remark in made.text for made in book_set.stocks["stock"].remarks)


def test_figures_before_the_first_year_are_remarked_on(read):
    assert "not used: Earlier" in " ".join(read("Landings|Species,Earlier,2003,2004|Cod,7,1,2").all_remarks())


def test_a_row_for_several_years_is_remarked_on(read):
    assert "not used: 1990-94" in " ".join(read("year,catch|1990-94,7|2003,1|2004,2").all_remarks())


def test_an_edition_that_changes_most_figures_is_remarked_on(read):
    old = "species,year,catch|Cod,2003,10|Cod,2004,20"
    for figures, is_remarked in (((1, 2), True), ((11, 50), False)):
        new = "species,year,catch|Cod,2003,{}|Cod,2004,{}|Cod,2005,3".format(*figures)
        assert ("in most years" in " ".join(read(a=old, b=new).all_remarks())) == is_remarked


def test_a_row_without_figures_is_remarked_on(read):
    book_set = read("Landings|Species,2003,2004|Cod,10,20|Sole,no data,..|Hake,3,4")
    assert figures(book_set) == COD_AND_HAKE
    assert any("Sole (it has no figure)" in remark.text for remark in book_set.remarks)


def test_a_note_that_may_name_the_unit_is_remarked_on(read):
    book_set = read("Year,Catch|2003,1|2004,2|Early logbooks were kept in pounds")
    assert figures(book_set) == {"stock catch": two(1, 2)}
    assert any("may name the unit" in remark.text for remark in book_set.stocks["stock"].remarks)


REFUSALS = {
    'year,catch|2003,"1,234"|2004,900': r"B2.*1234 or 1\.234.*decimal",
    "year;catch;effort|2003;1,234;5|2004;2,345;6|2005;3,456;7": r"1234 or 1\.234",
    "year,catch,landings|2003,1,2": r"'catch' and 'landings'.*columns",
    "year,reported catch,estimated catch|2003,1,2": "could be the catch",
    "year,catch,boats,trips|2003,1,2,3": "could be the effort",
    "year,catch|2003,5|2003,6": "2003 is given twice",
    "year,catch|2003,-5|2004,lots": r"(?s)row 2.*-5.*row 3.*'lots'",
    "year,catch|2003,5|20O4,6": "'20O4' is not a year",
    "Landings|Species,200I,2002,2003|Cod,1,2,3": "B2: '200I' is not a year",
    "species,catch_2003,catch_2004|Cod,1,lots": "row 2, cell C2.*'lots'",
    "year,catch,effort|2003,15,497,13,405|2004,19,610,12,992": "row 2: it has 5 cells.*quotes",
    "year,catch,effort|2003,15,5,405|2004,19,992": "row 2: it has 4 cells",
    "year,catch,effort,stock|2003,10,1,Cod|2004,1,200,5,Cod": "row 3: it has 5 cells",
    "year catch effort|2003 10 1|2004 2|2005 30 3": "row 3: it has 2 cells.*which is empty",
    "year  catch  effort|2003  10  1|2004      20000": "row 3: it has 2 cells.*which is empty",
    "Kilka, Caspian, Iran, all gears|year,catch,effort|2003,15,497,405": "row 3: it has 4 cells",
    "year,cumulative catch,effort|2003,5,1|2004,11,2": "no catch column",
    "year,catch,effort|2003,5,1||2004,1,200,2": "row 4: it has 4 cells",
    "year,catch|1440,5|1441,6": "year",
    "year,effort,depth|2003,5,1": "no catch column.*year, effort, depth",
    "Exports (t)|Species,2003,2004|Cod,1,2": "no header or title says.*measure",
    "Landings (number of fish)|Species,2003,2004|Cod,1,2": "not a weight",
    "catch,effort|5,1": "no year column",
    "year,catch|98,5|99,6": r"\(year, catch\).*2003",
    "year,catch (numbers)|2003,5": "not a weight",
    "year,catch,effort|2003,900,5|2004,1,200,6": "row 3.*quotes",
    "stock,year,catch|a,2003,1|a,2004,2|,2005,3": "name the stock",
    b"year,catch,effort\n2003,1,2\n2004,3,4\n2005,5": "truncated",
    b"%PDF-1.7 x": "PDF",
    b"\x89PNG\r\n": "image",
    b"": "empty",
    b"PK\x03\x04 cut": "truncated",
    b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"): "password",
}


@pytest.mark.parametrize("content", REFUSALS)
def test_refusals_name_the_cause(read, content):
    with pytest.raises(InputError, match=REFUSALS[content]):
        read(content)


def test_a_description_overrides_detection(read):
    book = {
        "notes": [["x"]],
        "data": [["junk", 2001, 2002], [], ["", "When", "Catch", "Kept"], ["", 2003, 1, "1,234"]],
    }
    described = {
        "sheet": "data",
        "range": "B3:D",
        "columns": {"year": "B", "catch": "Kept"},
        "unit": "kg",
        "decimal": ".",
    }
    book_set = read(book, described=described | {"stock": "cod"})
    assert figures(book_set) == {"cod catch": {2003: 1.234}}
    (entry,) = book_set.stocks["cod"].ledger()
    assert (entry["sheet"], entry["cell"], entry["raw"]) == ("data", "D4", "1,234")
    assert entry["done"] == "read as 1234; multiplied by 0.001 for its unit"


def test_subtotals_are_checks_and_a_wrong_one_is_reported(read):
    rows = "Cod,10,20,5|Hake,3,4,6|Subtotal,13,24,11|"
    rows += "Sprat,100,200,7|Kilka,50,60,9|Subtotal,150,290,16|Total,163,284,27"
    book_set = read(f"Species,2003,2004,2005|{rows}|Source: office")
    assert list(book_set.stocks) == ["Cod", "Hake", "Sprat", "Kilka"]
    (remark,) = (remark for remark in book_set.remarks if "add up" in remark.text)
    assert "C7" in remark.text and "290" in remark.text
    assert list(read("Species,2003,2004,2005|Demersals,13,24,11|Cod,10,20,5|Hake,3,4,6").stocks) == [
        "Cod",
        "Hake",
    ]


@pytest.mark.parametrize("layout", ["column", "dates", "across"])
def test_months_are_summed_and_a_short_year_is_remarked_on(read, layout):
    months = [(2003, month) for month in range(1, 13)] + [(2004, month) for month in range(1, 8)]
    books = {
        "column": (
            "year,month,catch|" + "|".join(f"{year},{month},2" for year, month in months) + "|2004,Total,14"
        ),
        "dates": "date,catch|" + "|".join(f"{year}-{month:02},2" for year, month in months),
        "across": (
            "Catch|Year,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec,Total|2003"
            + ",2" * 12
            + ",24|2004"
            + ",2" * 7
            + ",,,,,,14"
        ),
    }
    book_set = read(books[layout])
    assert figures(book_set) == {"stock catch": two(24, 14)}
    no_unit, short_year = map(str, book_set.stocks["stock"].remarks)
    assert "names no unit" in no_unit
    assert short_year == "book: 2004 is incomplete: its catch covers 7 of 12 months."


def test_editions_and_aliases(read):
    book_set = read(
        b_old="stock,year,catch|Clupea,2002,5|Clupea,2003,9",
        a_new="stock,year,catch|Kilka,2003,10|Kilka,2004,20",
        aliases={"Clupea": "Kilka"},
    )
    assert figures(book_set) == {"Kilka catch": {2002: 5} | two(10, 20)}
    assert [(row["year"], row["old"], row["new"]) for row in book_set.stocks["Kilka"].revisions] == [
        (2003, 9, 10)
    ]
    with pytest.raises(InputError, match="edition"):
        read(one="year,catch|2003,1", other="year,catch|2003,2")


def test_a_fleets_effort_stays_with_the_stocks_of_its_table(read):
    book_set = read(mixed="year,Cod (t),Hake (t),effort|2003,10,3,1", alone="stock,year,catch|Sprat,2003,5")
    assert [name for name, stock in book_set.stocks.items() if stock.of("effort")] == ["Cod", "Hake"]


def test_a_likely_slip_in_a_name_is_remarked_on(read):
    assert "'Cod' and 'cod.'" in read("stock,year,catch|Cod,2003,12|cod.,2004,12").all_remarks()[0]


def test_limits_refuse_before_loading(read, monkeypatch):
    far = io.BytesIO()
    with xlsxwriter.Workbook(far) as workbook:
        sheet = workbook.add_worksheet()
        for number in range(5000):
            sheet.write(number, number, 1)
    with pytest.raises(InputError, match="20,000,000 cells"):
        read(far.getvalue())
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(3_000_000))
    monkeypatch.setattr("catchbook._books.formats.workbook.reader.MAX_UNPACKED_BYTES", 2_000_000)
    with pytest.raises(InputError, match="unpacks to 3 MB"):
        read(packed.getvalue())
    monkeypatch.setattr(files, "MAX_BYTES", 10)
    with pytest.raises(InputError, match="the limit"):
        read("year,catch|2003,1")


def test_ids_are_safe_distinct_and_stable():
    names = [
        "../../etc",
        "a/b",
        "a b",
        "=1+1",
        "<b>x</b>",
        "کیلکا",
        "هامور",
        "Cod",
        "cod",
        "CON",
        "..",
        "x" * 300,
    ]
    ids = stock_ids(names)
    assert all(map(is_safe, ids.values())) and len({stock_id.lower() for stock_id in ids.values()}) == len(
        names
    )
    assert stock_ids(["کیلکا"])["کیلکا"] == ids["کیلکا"]
    next_year = stock_ids(["cod", "Cod"], earlier=stock_ids(["Cod"]))
    assert next_year["Cod"] == "Cod" and next_year["cod"].lower() != "cod"


def test_fishstat_rows_are_picked_by_country_species_and_area(read):
    rows = [
        f"{country},{fish},Area {area},Tonnes - live weight,5,,0,..."
        for country in ("Oman", "Ghana")
        for fish in ("Cod", "Hake")
        for area in (1, 2)
    ]
    book = (
        "Country (Name),ASFIS species (Name),FAO major fishing area (Name),Unit (Name),[2003],S,[2004],S|"
        + "|".join(rows)
    )
    assert len(read(book).stocks) == 8
    chosen = read(book, described={"country": "oman", "species": "Hake", "area": "Area 2"})
    assert figures(chosen) == {"Hake, Oman, Area 2 catch": two(5, None)}


BOOKS = SHARED / "books"


@needs_shared
def test_the_sample_books():
    clean = catchbook("read", BOOKS / "same/clean.csv", spawn=True).stdout
    assert [line.removeprefix("stock,") for line in clean.split()] == (
        BOOKS / "same/clean.csv"
    ).read_text().split()
    for path in (BOOKS / "same").iterdir():
        assert catchbook("read", path).stdout == clean, path
    editions = catchbook("read", *sorted((BOOKS / "other/editions").iterdir(), reverse=True))
    assert editions.stdout == clean and all(word in editions.stderr for word in ("2016", "21000", "22428"))
    fleet = rows_in(catchbook("read", BOOKS / "other/species-and-fleet.xlsx").stdout)
    assert [(row["stock"], row["effort"]) for row in fleet if row["year"] == "2003"] == [
        ("Kilka", "13405"),
        ("Mullet", "13405"),
    ]
    export = rows_in(catchbook("read", BOOKS / "other/fishstat-export.csv").stdout)
    assert len(export) == 15 and [(row["catch"], row["flag"]) for row in export[2:4]] == [
        ("", ""),
        ("22303", "estimate"),
    ]


@needs_shared
@pytest.mark.parametrize(
    "name, words",
    [
        ("year-twice", ["2010"]),
        ("negative-catch", ["-16743", "2008"]),
        ("letter-in-number", ["2O717", "2011"]),
        ("no-catch-column", ["no catch", "year, effort"]),
    ],
)
def test_the_sample_refusals(name, words):
    refused = catchbook("read", BOOKS / f"refuse/{name}.csv", ok=False, spawn=True)
    assert all(word in refused.stderr for word in words) and not refused.stdout
