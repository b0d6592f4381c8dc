"""A yearbook gives one catch in several tables. It must be counted once."""

import pytest
from helpers import series_of

from catchbook._problems import InputError

WHOLE = "Landings (t)|Year,Catch|2001,40|2002,60"
BY_GEAR = "Landings by gear (t)|Gear,2001,2002|Trawl,10,20|Gillnet,30,40"
BY_REGION = "Landings by region (t)|Region,2001,2002|North,25,25|South,15,35"


@pytest.mark.parametrize("tables", [(WHOLE, BY_GEAR), (BY_GEAR, BY_REGION), (BY_REGION, WHOLE, BY_GEAR)])
@pytest.mark.parametrize("in_one_file", [True, False])
def test_a_whole_and_its_breakdowns_count_once(read, tables, in_one_file):
    book_set = read(book="||".join(tables)) if in_one_file else read(**dict(zip("abc", tables, strict=False)))
    stock = book_set.stocks["stock"]
    assert series_of(stock).catch.tolist() == [40, 60]
    assert sum(row["value"] for row in stock.ledger()) == 100
    assert "counted once" in " ".join(map(str, stock.remarks))


def test_the_table_that_has_the_effort_is_kept(read):
    stock = read(a="Year,Catch,Effort|2000,30,3|2001,40,4|2002,60,5", b=BY_GEAR).stocks["stock"]
    assert series_of(stock).catch.tolist() == [30, 40, 60]
    assert series_of(stock).effort.tolist() == pytest.approx([3, 4, 5])


def test_a_later_whole_revises_earlier_parts(read):
    stock = read(y2002=BY_GEAR, y2003="Year,Catch|2001,40|2002,63|2003,70").stocks["stock"]
    assert series_of(stock).catch.tolist() == [40, 63, 70]
    assert [(row["year"], row["old"], row["new"]) for row in stock.revisions] == [(2002, 60, 63)]


def test_tables_that_may_be_parts_stop_until_an_edition_is_stated(read):
    books = {"a": "Year,Catch|2001,400|2002,600", "b": BY_GEAR}
    with pytest.raises(InputError, match=r"as a whole at a.*by gear at b.*400 and 40\..*edition"):
        read(**books)
    assert series_of(read(editions={"a": 2, "b": 1}, **books).stocks["stock"]).catch.tolist() == [400, 600]


def test_gears_in_separate_files_and_a_gear_left_blank_add_up(read):
    traps = "Year,Gear,Catch|2001,Trap,38|2002,Trap,62|2003,Trap,5"
    assert series_of(read(a=BY_GEAR, b=traps).stocks["stock"], missing_catch="zero").catch.tolist() == [
        78,
        122,
        5,
    ]
    blank = "Year,Gear,Catch|2001,,7|2002,,9|2001,Trawl,7|2002,Trawl,9"
    assert series_of(read(c=blank).stocks["stock"]).catch.tolist() == [14, 18]


@pytest.mark.parametrize(("aliases", "gears"), [(None, 3), ({"Gillnet": "Set net"}, 2)])
def test_a_renamed_gear_counts_once(read, aliases, gears):
    later = "Landings by gear (t)|Gear,2002,2003|Trawl,20,21|Set net,40,41"
    stock = read(aliases=aliases, y2002=BY_GEAR, y2003=later).stocks["stock"]
    assert series_of(stock).catch.tolist() == [40, 60, 62]
    assert len(stock.annual_series) == gears


def test_a_table_for_all_species_is_no_stock(read):
    by_species = "Landings by species (t)|Species,2001,2002|Cod,11,22|Hake,29,38"
    assert list(read(book=f"{by_species}||{BY_REGION}").stocks) == ["Cod", "Hake"]
    assert list(read(a=by_species, b="Year,Catch|2001,7|2002,9").stocks) == ["Cod", "Hake", "stock"]


@pytest.mark.parametrize(
    ("groups", "catch"),
    [("Artisanal,30,40|Industrial,10,20", [40, 60]), ("Artisanal,40,60|Industrial,5,7", [45, 67])],
)
def test_sectors_are_not_counted_beside_their_gears(read, groups, catch):
    gears = "Landings by gear (t)|Gear,2001,2002|Trawl,10,20|Gillnet,12,15|Handline,18,25"
    stock = read(book=f"Landings (t)|Sector,2001,2002|{groups}||{gears}").stocks["stock"]
    assert series_of(stock).catch.tolist() == catch
    assert "Handline" in {key.gear for key in stock.annual_series}


def test_equal_regions_are_both_counted(read):
    rows = "Year,Region,Gear,Catch|2001,{0},Trawl,1|2001,{0},Line,2|2002,{0},Trawl,3|2002,{0},Line,4"
    stock = read(a=rows.format("North"), b=rows.format("South")).stocks["stock"]
    assert series_of(stock).catch.tolist() == [6, 14]


def test_months_check_a_year_that_has_its_own_figure(read):
    stock = read(book=f"{WHOLE}||Landings (t)|Year,Jan,Feb,Mar|2002,5,5,5").stocks["stock"]
    assert series_of(stock).catch.tolist() == [40, 60]
    assert "3 months add up to 15" in " ".join(map(str, stock.remarks))


@pytest.mark.parametrize("gear", ["", "Trawl"])
def test_a_sample_of_trips_does_not_replace_the_catch(read, gear):
    trips = "Year,Vessel,Gear,Catch,Effort|" + "|".join(f"{y},A,{gear},1,2" for y in (2001, 2002, 2003))
    data = series_of(read(a=WHOLE, b=trips).stocks["stock"])
    assert data.catch.tolist() == [40, 60] and data.indices[0].values == pytest.approx([0.5] * 3)
    with pytest.raises(InputError, match="both as trips and as yearly figures"):
        read(a=WHOLE, b=trips.replace(",1,2", ",100,2"))
    stock = read(a=WHOLE, b="series,year,index,cv|cpue,2001,1.5,0.1|cpue,2002,1.2,0.1").stocks["stock"]
    assert series_of(stock).indices[0].values.tolist() == [1.5, 1.2]


def test_the_fleets_effort_serves_years_whose_catch_is_split(read):
    later = "Landings (t)|Year,North,South|2002,50,10|2003,55,15||Effort|Year,Effort|2002,5|2003,7"
    stock = read(y2001="Year,Catch,Effort|2000,30,3|2001,40,4", y2003=later).stocks["stock"]
    assert series_of(stock).catch.tolist() == [30, 40, 60, 70]
    assert series_of(stock).effort.tolist() == pytest.approx([3, 4, 5, 7])


def test_tables_that_differ_only_where_one_is_nil_stop_with_that_year(read):
    by_gear = "Landings (t)|Gear,2001,2002,2003|Trawl,10,20,20|Gillnet,30,40,40"
    with pytest.raises(InputError, match="In 2001 they come to 0 and 40"):
        read(a="Year,Catch|2001,0|2002,0|2003,60", b=by_gear)


def test_a_nameless_line_that_equals_the_stocks_of_its_own_table_is_kept(read):
    rows = "species,year,catch|Cod,2001,1|Cod,2002,2|Hake,2001,4|Hake,2002,5|-,2001,5|-,2002,7"
    assert len(read(rows, described={"totals": False}, aliases={"-": ""}).stocks) == 3
