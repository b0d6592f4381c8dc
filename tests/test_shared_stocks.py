"""A stock that countries share, and the ids of stocks."""

import pytest
from helpers import lines, rng

from catchbook._books.combine.ids import ids_in_settings, is_safe, stock_ids
from catchbook._changes.diff import changes_between
from catchbook._files import write_json, write_table
from catchbook._problems import InputError

CATCHES = {"Norway": {2001: 10, 2002: 20, 2003: 40}, "Russia": {2001: 5, 2002: 7, 2003: 8}}
ROWS = [
    ("cod", country, year, by_year[year])
    for year in (2001, 2002, 2003)
    for country, by_year in CATCHES.items()
]
SURVEY = {2001: 1300, 2002: 900, 2003: 1700}


def catches_of(stock):
    return {key.region: series.values for key, series in stock.of("catch").items()}


@pytest.mark.parametrize(
    "book",
    [
        *(
            lines(header, ROWS)
            for header in (
                "stock,country,year,catch",
                "Stock code,Flag,Year,Catch (t)",
                "FishStock,CPC,Year,Catch (t)",
                "Nom du stock,Pays,Année,Captures (t)",
                "Población,País,Año,Captura (t)",
                "Bestand,Land,Jahr,Fang (t)",
                "ذخیره,کشور,سال,صید (تن)",
                "المخزون,الدولة,السنة,المصيد (طن)",
            )
        ),
        lines("species,stock code,country,year,catch", [("Gadus morhua", *row) for row in ROWS]),
        "Catch (t)|Stock,Country,2001,2002,2003|cod,Norway,10,20,40|,Russia,5,7,8|,Total,15,27,48",
        "Catch (t)|Stock,cod,cod|Country,Norway,Russia|2001,10,5|2002,20,7|2003,40,8",
    ],
)
def test_a_stock_beside_countries_is_one_stock(read, book):
    stocks = read(book).stocks
    assert list(stocks) == ["cod"] and catches_of(stocks["cod"]) == CATCHES


def test_a_stock_that_the_description_names_is_one_stock(read):
    stocks = read(lines("country,year,catch", [row[1:] for row in ROWS]), described={"stock": "cod"}).stocks
    assert catches_of(stocks["cod"]) == CATCHES


@pytest.mark.parametrize(
    ("header", "described"), [("species", {}), ("stock", {"columns": {"country": "country"}})]
)
def test_a_species_or_a_stated_role_gives_a_stock_for_each_country(read, header, described):
    stocks = read(lines(f"{header},country,year,catch", ROWS), described=described).stocks
    assert {name: catches_of(stock)[""] for name, stock in stocks.items()} == {
        f"cod, {country}": by_year for country, by_year in CATCHES.items()
    }


def test_a_survey_in_each_countrys_rows_counts_once_and_their_efforts_stay_apart(read):
    rows = [(*row, 2 * row[3] + 1, SURVEY[row[2]], 0.2) for row in ROWS]
    (stock,) = read(lines("stock,country,year,catch,effort,survey biomass (t),cv", rows)).stocks.values()
    assert [(row["year"], row["index"], row["cv"]) for row in stock.indices()] == [
        (year, value, 0.2) for year, value in SURVEY.items()
    ]
    assert {key.region: series.values[2003] for key, series in stock.of("effort").items()} == {
        "Norway": 81,
        "Russia": 17,
    }


def test_strata_in_each_countrys_rows_are_summed_once(read):
    rows = [
        (*row, area, times * SURVEY[row[2]]) for row in ROWS for area, times in (("north", 1), ("south", 2))
    ]
    (stock,) = read(lines("stock,country,year,catch,area,survey biomass (t)", rows)).stocks.values()
    assert [row["index"] for row in stock.indices()] == [3 * value for value in SURVEY.values()]


def test_a_slip_in_one_copy_of_an_index_is_found(read):
    rows = [(*row, SURVEY[row[2]] + (row[1:3] == ("Russia", 2002))) for row in ROWS]
    with pytest.raises(InputError, match="2002 is given twice: 901 here, and 900"):
        read(lines("stock,country,year,catch,index", rows))


def test_each_countrys_own_index_stays_its_own(read):
    (stock,) = read(
        lines("stock,country,year,catch,cpue", [(*row, row[3] / 8) for row in ROWS])
    ).stocks.values()
    assert list(stock.indices_by_name()) == ["Norway", "Russia"]


def test_a_plain_name_gives_a_plain_id():
    plain = {
        "Rock lobster": "rock-lobster",
        "Cod_27.1": "Cod_27.1",
        "Rødspætte (Kattegat)": "rodspaette-kattegat",
    }
    plain |= {"Thon à l'œil": "thon-a-loeil", "cod, Norway": "cod-norway"}
    assert stock_ids(plain) == plain
    others = ["کیلکا 2", "Cod >50", "Cod <50", "Con!", "very long name " * 5]
    assert all(len(stock_id.rpartition("-")[2]) == 8 for stock_id in stock_ids(others).values())


def test_stored_ids_stay_and_a_bundle_may_call_a_stock_by_its_id():
    stored = {"Rock lobster": "rock-lobster-cb806509"}
    assert stock_ids(["Rock lobster"], stored) == stored
    assert ids_in_settings(["Rock lobster", "Sea bass"], ["Sea bass", "rock-lobster-cb806509"]) == stored
    assert stock_ids(["rock-lobster"], {"Rock lobster": "rock-lobster"}) == {"rock-lobster": "rock-lobster"}


@pytest.mark.parametrize("seed", range(20))
def test_no_id_changes_or_is_shared_as_stocks_join(seed):
    names = [
        "Rock lobster",
        "rock-lobster",
        "Rock Lobster",
        "ROCK-LOBSTER",
        "Róck lobster",
        "cod",
        "Cod",
        "cod.",
    ]
    random, known = rng(seed), {}
    order = random.permutation(names).tolist()
    for count in sorted(random.integers(1, len(names) + 1, 4)):
        ids = stock_ids(order[:count], known)
        assert ids.items() >= known.items() and ids == stock_ids(order[:count][::-1], known)
        assert (
            all(map(is_safe, ids.values())) and len({stock_id.lower() for stock_id in ids.values()}) == count
        )
        known = ids


def test_diff_pairs_a_stock_whose_id_had_a_hash(tmp_path):
    for name, stock in (("old", "rock-lobster-cb806509"), ("new", "rock-lobster")):
        row = {"stock": stock, "name": "Lobster, south", "state": "not run", "note": ""}
        write_table(tmp_path / name / "results/summary.csv", [row])
        write_json(tmp_path / name / ".catchbook/ids.json", {"ids": {"Rock lobster": stock}})
    (change,) = changes_between(tmp_path / "old", tmp_path / "new", with_bridge=False)
    assert change.stock == "rock-lobster" and "not run in the old" in change.causes[0]
