"""Where a word is not known, a table is read rightly or stops."""

import pytest
from helpers import catchbook, rows_in, yearly_catches

from catchbook._problems import InputError


def in_two_years(book_set):
    return {name: [by_year[2003], by_year[2004]] for name, by_year in yearly_catches(book_set).items()}


def test_a_gear_that_lands_as_much_as_two_others_is_counted(read):
    book = "Catch (t)|Gear,2003,2004,2005,2006|Trawl,5,10,31,17|Seine,2,4,11,9|Longline,3,6,20,8"
    assert yearly_catches(read(book)) == {"stock": {2003: 10, 2004: 20, 2005: 62, 2006: 34}}


@pytest.mark.parametrize("gap", ["", "...", "n/a"])
def test_a_row_without_figures_keeps_its_labels_for_the_rows_below(read, gap):
    book = f"Catch (t)|Species,Gear,2003,2004|Cod,Trawl,10,20|Hake,Trawl,{gap},{gap}|,Seine,3,4"
    assert in_two_years(read(book)) == {"Cod": [10, 20], "Hake": [3, 4]}


def test_an_exact_sum_of_all_other_lines_is_asked_about_though_it_has_two_years(read):
    with pytest.raises(InputError, match="'Gevada' is as much as Trawl, Seine"):
        read("Catch (t)|Gear,2003,2004|Gevada,11984,300|Trawl,8564,120|Seine,3420,180")


# Each table, what its stop says, and the answer after which Cod has 10 t and 20 t.
ASKED = {
    "a value beside a weight": (
        "Landings (t)|Year,Species,Gorba,Velmu|2003,Cod,10,4200|2004,Cod,20,5100",
        "Gorba, Velmu would be added up",
        {"labels": {"Gorba": "catch", "Velmu": "value"}},
    ),
    "many measures under a title with no weight": (
        "Landings|Year,Species,Gorba,Velmu,Tarn,Oski|2003,Cod,10,4200,420,7|2004,Cod,20,5100,255,9",
        "Gorba, Velmu, Tarn, Oski would be added up",
        {"labels": {"Gorba": "catch", "Velmu": "value", "Tarn": "nothing", "Oski": "effort"}},
    ),
    "a column with no weight beside weighed stocks": (
        "Year,Cod (t),Hake (t),Gorba|2003,10,42,7|2004,20,51,9",
        "Gorba names no weight",
        {"labels": {"Gorba": "effort"}},
    ),
    "a stock with no weight beside one in kilos": (
        "Year,Hake (kg),Cod|2003,42000,10000|2004,51000,20000",
        "Cod names no weight",
        {"labels": {"Cod": {"unit": "kg"}}},
    ),
    "a value under a weight": (
        "Landings|Species,Miaru,2003,2004|Cod,Gorba,10,20|Cod,Velmu,2500,2100",
        "may be different measures",
        {"columns": {"item": "Miaru"}, "labels": {"Gorba": "catch", "Velmu": "value"}},
    ),
    "a biomass in a column of items": (
        "Species,Item,Year,Amount|Cod,TC-MT,2003,10|Cod,XB-MT,2003,400|Cod,TC-MT,2004,20|Cod,XB-MT,2004,450",
        "TC-MT, XB-MT would be added up",
        {"labels": {"TC-MT": "catch", "XB-MT": "nothing"}},
    ),
    "the areas before the species": (
        "Catch (t)|Odrum,Lajin,2003,2004|Vesk,Kod,4,5|Vesk,Zil,31,38|Torm,Kod,6,15|Torm,Zil,1,2",
        "whether 'Odrum' or 'Lajin' names the stocks",
        {"columns": {"stock": "Lajin", "region": "Odrum"}, "labels": {"Kod": {"stock": "Cod"}}},
    ),
    "a country over some of its parts": (
        "Catch (t)|Species,Region,2003,2004|Cod,UK,10,20|Cod,England,3,5|Cod,Scotland,2,9",
        "'UK' is more than England, Scotland",
        {"totals": ["UK"]},
    ),
    "all of a place": (
        "Catch (t)|Species,District,2003,2004|Cod,All Orkney,10,20|Cod,Hoy,3,5",
        "'All Orkney' is more than Hoy",
        {"totals": ["All Orkney"]},
    ),
    "a shortened multiple": (
        "Species,Year,Catch tūkst. t|Cod,2003,0.01|Cod,2004,0.02",
        "'tukst'",
        {"unit": "1000 t"},
    ),
    "a multiple on its own line": (
        "Catch|Ezer ton|Species,2003,2004|Cod,0.01,0.02",
        "'ezer'",
        {"unit": "1000 t"},
    ),
    "a unit of two words": (
        "Species,Year,Catch (nghìn tấn)|Cod,2003,0.01|Cod,2004,0.02",
        "'nghìn tấn'",
        {"unit": "1000 t"},
    ),
    "a unit in a row": ("Species,2003,2004|,Catch,Catch|,dt,dt|Cod,100,200", "'dt'", {"unit": "100 kg"}),
    "a year with a word": (
        "Species,Year,Catch (t)|Cod,2003,10|Cod,Zorbo 2004,20",
        "give its `year` under `labels`",
        {"labels": {"Zorbo 2004": {"year": 2004}}},
    ),
}


@pytest.mark.parametrize("case", ASKED)
def test_a_table_with_an_unknown_word_stops_and_reads_after_the_answer(read, case):
    book, cause, answer = ASKED[case]
    with pytest.raises(InputError, match=cause):
        read(book)
    assert in_two_years(read(book, described=answer))["Cod"] == pytest.approx([10, 20])


def test_an_unknown_column_beside_kilos_has_a_blank_for_its_unit_too(read):
    with pytest.raises(InputError, match=r"Gorba: \{measure: '\?', unit: '\?'\}"):
        read("Year,Cod (kg),Hake (kg),Gorba|2003,10,5,7|2004,20,6,9")


def test_no_cure_adds_up_a_few_unknown_columns_of_unlike_sizes(read):
    with pytest.raises(InputError, match="no header or title says") as stop:
        read("Year,Species,Gorba,Velmu,Tarn,Oski|2003,Cod,10,4200,420,7|2004,Cod,20,5100,255,9")
    assert "To read it" not in str(stop.value)


def test_a_line_that_is_nearly_the_sum_of_the_others_is_asked_about(read):
    book = "Catch (t)|Species,Port,2003,2004,2005|Cod,Vesk,100,200,300|Cod,Ayr,60,90,170|Cod,Hoy,32,101,110"
    with pytest.raises(InputError, match="'Vesk' is more than Ayr, Hoy"):
        read(book)


@pytest.mark.parametrize(
    "book",
    [
        "art;fylke;Rundvekt (tonn) 2003;Rundvekt (tonn) 2004|Cod;0 Hele landet;10;20"
        "|Cod;18 Nord;3;4|Cod;54 Troms;:;:",
        "Ticket,Year,Species,Weight (kg)|T1,2003,Cod,10000|T2,2004,Cod,20000",
        "Year,Species,Sex,Weight (kg)|2003,Cod,T,10000|2004,Cod,T,20000",
        "Year,Species,Licence,Catch (t)|2003,Cod,LB12,10|2004,Cod,LB14,20",
        "Year,Species,Vessel,Catch (t)|2003,Cod,Ann,3|2003,Cod,May,7|2003,Cod,Total,10|2004,Cod,Ann,20",
        "Catch (t)|Species,Vessel type,2003,2004|Cod,Total,10,20|Cod,Dinghy,3,5|Cod,Trawler,7,15",
        "Year,Species,Gear,Catch,Unit|2003,Cod,LL,10,MT|2003,Cod,PS,5000,NO|2004,Cod,LL,20,MT",
        "Year,Species,Bait (kg),Weight (kg)|2003,Cod,300,10000|2004,Cod,320,20000",
        "Année;Carburant (l);Cod (kg);Hake (kg)|2003;300;10000;5|2004;320;20000;6",
        "Mises à terre (tonnes)|Année;Cod;V.C.E. (x 1000 F CFA)|2003;10;9000|2004;20;7000",
        "Species,Year,CatchTypeCode,Qty_t|Cod,2003,L,10|Cod,2003,DL,50|Cod,2004,L,20|Cod,2004,DL,4",
        "stock,year,catch|,,-|Cod,2003,10|Cod,2004,20",
        "Species,Year,Catch (t)|Cod [note 1],2003,10|Cod,2004,20",
        "Catch (t)|Species,2003,2004,النوع|Cod,10,20,قد الأطلسي",
        "Catch (t)|Year,Odrum,Cod,Hake|2003,Vesk,4,1|2003,Torm,6,50|2004,Vesk,5,3|2004,Torm,15,70",
    ],
)
def test_an_unknown_word_that_changes_no_figure_stops_nothing(read, book):
    assert {name: catches for name, catches in in_two_years(read(book)).items() if name != "Hake"} == {
        "Cod": [10, 20]
    }


def test_read_takes_the_description_that_the_books_folder_has(tmp_path):
    for name, text in {
        "resources/lake-1.csv": "Aasta,Saak\n2003,10000\n2004,20000\n",
        "config/config.yaml": "books:\n  lake-*.csv: {columns: {year: Aasta, catch: Saak}, unit: kg}\n",
    }.items():
        (tmp_path / name).parent.mkdir()
        (tmp_path / name).write_text(text)
    rows = rows_in(catchbook("read", tmp_path / "resources/lake-1.csv").stdout)
    assert [row["catch"] for row in rows] == ["10", "20"]


def test_a_unit_under_the_table_shows_many_columns_to_be_parts_of_one_catch(read):
    book = (
        "Landings|Year,Species,Gorba,Velmu,Tarn,Oski|2003,Cod,10,42,420,7|2004,Cod,20,51,255,9|Unit: tonnes"
    )
    assert in_two_years(read(book)) == {"Cod": [479, 335]}
