"""Logbooks with several rows a trip, samples, discards, units that are not known, and seasons."""

import io

import pytest
from helpers import lines, yearly_catches
from pytest import approx

from catchbook._audit.bundle import fishing_books
from catchbook._problems import InputError

YEARS = range(2001, 2007)


def doubts(stock):
    return {remark.kind: remark.text for remark in stock.remarks if remark.weight == "doubt"}


def only(book_set):
    (stock,) = book_set.stocks.values()
    return stock


def pairs(stock, *names, year=2001):
    return [
        tuple(map(row.get, names or ("catch", "effort"))) for row in stock.fishing() if row["year"] == year
    ]


def logbook(header, rows):
    """The same rows in each year."""
    return lines(f"year,{header}", [(year, *row) for year in YEARS for row in rows])


@pytest.mark.parametrize(
    "book",
    [
        logbook("trip,grade,days,catch (t)", [(1, "S", 4, 1), (1, "L", 4, 2), (2, "S", 6, 5)]),
        logbook("trip,grade,days,catch (t)", [(1, "S", 4, 1), (1, "L", None, 2), (2, "S", 6, 5)]),
        logbook("trip,haul,days at sea,catch (t)", [(1, 1, 4, 1), (1, 2, 4, 2), (2, 1, 6, 5)]),
        logbook("haul,trip id,days at sea,catch (t)", [(1, 1, 4, 1), (2, 1, 4, 2), (1, 2, 6, 5)]),
        logbook(
            "marée,navire,calibre,jours,captures (t)",
            [(1, "A", 1, 4, 1), (1, "A", 2, 4, 2), (1, "B", 1, 6, 5)],
        ),
        lines(
            "date,vessel,size,hours,catch (t)",
            [
                (f"{y}-03-09", *row)
                for y in YEARS
                for row in (("A", "S", 4, 1), ("A", "L", 4, 2), ("B", "S", 6, 5))
            ],
        ),
    ],
)
def test_a_trips_effort_counts_once(read, book):
    stock = only(read(book))
    assert pairs(stock) == [(3, 4), (5, 6)] and not doubts(stock)
    assert stock.columns()["", ""]["effort"][2001] == 10


@pytest.mark.parametrize(
    ("header", "efforts"), [("hours", (2, 3, 4)), ("hours", (1, 1, 1)), ("hooks", (900, 900, 700))]
)
def test_hauls_with_their_own_effort_add_up(read, header, efforts):
    rows = [
        (trip, haul, effort, 1)
        for (trip, haul), effort in zip([(1, 1), (1, 2), (2, 1)], efforts, strict=True)
    ]
    assert pairs(only(read(logbook(f"trip,haul,{header},catch (t)", rows)))) == [
        (1, effort) for effort in efforts
    ]


def test_a_trip_in_two_areas_shares_its_effort(read):
    book = logbook("trip,area,days,catch (t)", [(1, "N", 4, 1), (1, "S", 4, 2), (2, "S", 6, 5)])
    assert pairs(only(read(book))) == [(1, 2), (2, 2), (5, 6)]


def test_an_effort_that_may_be_the_trips_or_each_hauls_is_in_doubt(read):
    rows = [(y, t, h, 2 + t, 1) for y in YEARS for t in (1, 2) for h in range(2 if y < 2004 else 4)]
    assert "effort of trip or haul" in doubts(only(read(lines("year,trip,haul,hours,catch (t)", rows))))
    stock = only(read(lines("year,trip,haul,hours per haul,catch (t)", rows)))
    assert pairs(stock) == [(1, 3), (1, 3), (1, 4), (1, 4)] and not doubts(stock)


MIXED = [
    (1, "trawl", "hake", 2, 3),
    (1, "trawl", "cod", 7, 3),
    (2, "trawl", "hake", 1, 5),
    (3, "pot", "crab", 4, 8),
]


@pytest.mark.parametrize(
    "book",
    [
        logbook("trip,gear,species,catch (t),days", MIXED),
        logbook("trip,gear,species,catch (t),days", [MIXED[0], (1, "trawl", "cod", 7, None), *MIXED[2:]]),
        logbook(
            "trip,gear,species,catch (t),days", [*MIXED[:2], *[(2, "trawl", "hake", 0.5, 5)] * 2, MIXED[3]]
        ),
        lines(
            "date,vessel,gear,species,catch (t),days", [(f"{y}-05-02", *row) for y in YEARS for row in MIXED]
        ),
        logbook("trip,days,hake (t),cod (t)", [(1, 3, 2, 7), (2, 5, 1, None)]),
    ],
)
def test_a_trip_that_landed_other_species_is_a_zero(read, book):
    stocks = read(book).stocks
    assert pairs(stocks["cod"]) == [(7, 3), (0, 5)] and pairs(stocks["hake"]) == [(2, 3), (1, 5)]
    assert all(entry["raw"] != "1" for entry in stocks["cod"].ledger()), "It holds no catch of another stock."


def test_stocks_that_number_their_own_trips_get_no_zeros(read):
    book = logbook("trip,species,catch (t),days", [(1, "cod", 7, 3), (1, "hake", 2, 4), (2, "hake", 1, 5)])
    assert pairs(read(book).stocks["cod"]) == [(7, 3)]


def test_a_falling_share_of_rows_that_name_no_trip_is_in_doubt(read):
    rows = [(y, "trawl", name, 1, 2) for y in YEARS for name in ["hake"] * 9 + ["cod"] * (2010 - y)]
    assert "trips not told apart" in doubts(
        read(lines("year,gear,species,catch (t),days", rows)).stocks["cod"]
    )


@pytest.mark.parametrize(
    "book",
    [
        "year,catch (t),catch (numbers)|2001,9,4000|2002,0,5000|2003,0,0|2004,0,2",
        "year,catch (t),number of fish|2001,9,4000|2002,0,5000|2003,0,0|2004,0,2",
        "year,catch_t,catch_n|2001,9,4000|2002,0,5000|2003,0,0|2004,0,2",
        "year,Cod (t),Cod (number)|2001,9,4000|2002,0,5000|2003,0,0|2004,0,2",
        "année,poids (t),nombre de poissons|2001,9,4000|2002,0,5000|2003,0,0|2004,0,2",
        "year,weight (t),count|2001,9,4000|2002,-,5000|2003,0,0|2004,0,2",
        "año,captura (t),número|2001,9,4000|2002,0,5000|2003,0,0|2004,0,2",
        "item,2001,2002,2003,2004|Catch (t),9,0,0,0|Catch (numbers),4000,5000,0,2",
        "species,year,catch (t),individuals|cod,2001,9,4000|cod,2002,0,5000|cod,2003,0,0|cod,2004,0,2",
    ],
)
def test_a_weight_of_zero_beside_many_fish_is_missing(read, book):
    assert list(yearly_catches(read(book)).values()) == [{2001: 9, 2002: None, 2003: 0, 2004: 0}]


def test_an_unweighed_trip_is_missing(read):
    book = logbook("trip,days,catch (t),number of fish", [(1, 2, 1.5, 700), (2, 3, 0, 800), (3, 1, 0, 0)])
    assert pairs(only(read(book))) == [(1.5, 2), (None, 3), (0, 1)]
    named = read(
        book.replace("number of fish", "catch number"), described={"columns": {"catch": "catch (t)"}}
    )
    assert pairs(only(named)) == [(1.5, 2), (None, 3), (0, 1)]


def trips(header="trip,vessel,days,catch (t)", step=1, more=()):
    return logbook(header, [(1 + n * step, f"V{n % 3}", 2 + n % 4, 3, *more) for n in range(12)])


@pytest.mark.parametrize(
    "books",
    [
        ["Sampled trips|" + trips()],
        ["Encuesta de desembarques|" + trips()],
        [trips("trip,vessel,days,observed catch (t)")],
        [trips("trip,vessel,days,catch (t),raising factor", more=[12])],
        [trips("trip,vessel,days,catch (t),interviewer", more=["Ana"])],
        [trips(step=7)],
        [trips(), lines("year,days", [(year, 900) for year in YEARS])],
        [trips(), lines("year,boats", [(year, 40) for year in YEARS])],
        [trips(), lines("year,landed value (USD),price (USD/t)", [(year, 90000, 100) for year in YEARS])],
        [trips(), lines("year,catch (t)", [(year, 700) for year in range(1995, 2001)])],
    ],
)
def test_a_sample_that_is_taken_for_the_whole_catch_is_in_doubt(read, books):
    named = dict(zip("ab", books, strict=False))
    assert "`sample: false`" in doubts(only(read(**named)))["sample or whole catch"]
    if len(books) == 1:
        assert not doubts(only(read(**named, described={"sample": False})))
        assert not doubts(only(read(**named, whole=lines("year,catch (t)", [(year, 700) for year in YEARS]))))


def test_a_plain_logbook_is_the_whole_catch(read):
    assert not doubts(only(read(trips())))
    assert not doubts(only(read(a=trips(), b=lines("year,catch (t)", [(1999, 30), (2000, 45)]))))


LANDED, DISCARDED = [80, 60, 40], [20, 30, 10]


def wide(header, *more):
    return lines(header, zip(YEARS, LANDED, DISCARDED, *more, strict=False))


def long(header, landed, discarded, *more):
    parts = [(landed, LANDED), (discarded, DISCARDED), *more]
    return lines(
        header, [(y, name, v) for name, values in parts for y, v in zip(YEARS, values, strict=False)]
    )


def removals(stock):
    totals = {}
    for row in stock.fishing():
        catch, discards = totals.get(row["year"], (0, 0))
        totals[row["year"]] = catch + row["catch"], discards + row.get("discards", 0)
    return list(totals.values())


WHOLE = [100, 90, 50]
REMOVALS = list(zip(WHOLE, DISCARDED, strict=True))


@pytest.mark.parametrize(
    "books",
    [
        [wide("year,landings (t),discards (t)")],
        [wide("year,landings,dead discards,live discards", [5, 5, 5])],
        [wide("year,retained (t),released dead (t),released alive (t)", [5, 5, 5])],
        [wide("year,landed catch (t),discarded catch (t)")],
        [wide("year,landings (t),discards (t),total (t)", WHOLE)],
        [wide("year,landings (t),discards (t),catch (t)", WHOLE)],
        [wide("year,landings (t),discards (t),total catch (t)", WHOLE)],
        [wide("year,landings (t),discards (t),discard rate (%)", [20, 33, 20])],
        [wide("year,catch excl. discards (t),discards (t)")],
        [wide("year,cod landings (t),cod dead discards (t)")],
        [wide("année,débarquements (t),rejets (t)")],
        [wide("año,desembarques (t),descartes (t)")],
        [wide("tahun,pendaratan (ton),buangan (ton)")],
        ["year,landings (kg),discards|2001,80000,20000|2002,60000,30000|2003,40000,10000"],
        ["year,removals (t),discards (t)|2001,100,20|2002,90,30|2003,50,10"],
        ["year,catch incl. discards (t),discards (t)|2001,100,20|2002,90,30|2003,50,10"],
        ["year,catch (t),of which discards|2001,100,20|2002,90,30|2003,50,10"],
        [
            "Catch by gear"
            " (t)|year,Trawl,Seine,Discards,Total|2001,50,30,20,100|2002,45,15,30,90|2003,9,31,10,50"
        ],
        [long("year,category,weight (t)", "Landings", "Discards")],
        [long("year,category,catch (t)", "Landings", "Discards", ("Total", WHOLE))],
        [long("year,CatchCategory,Caton (t)", "L", "D")],
        [long("year,CatchCategory,Caton (t)", "L", "D", ("R", [1, 1, 1]), ("B", [0, 0, 0]))],
        [long("year,category,catch (t)", "Landings", "Discards", ("BMS landing", [0, 0, 0]))],
        [wide("year,Official landings,Discards,ICES catch", WHOLE)],
        [wide("year,landings (t),discard mortality (t)")],
        [long("year,CatchCategory,catch (t)", "Landings", "Discards")],
        [long("year,fate,catch (t)", "Kept", "Discarded dead", ("Released alive", [5, 5, 5]))],
        ["Cod (t),2001,2002,2003|Landings,80,60,40|Discards,20,30,10|Total,100,90,50"],
        ["species,item,2001,2002,2003|cod,Landings (t),80,60,40|cod,Discards (t),20,30,10"],
        ["year,landings (t)|2001,80|2002,60|2003,40", "year,discards (t)|2001,20|2002,30|2003,10"],
        ["Landings (t)|year,Cod|2001,80|2002,60|2003,40", "Discards (t)|year,Cod|2001,20|2002,30|2003,10"],
        [
            {
                "Landings": [["year", "Cod (t)"], *zip(YEARS, LANDED, strict=False)],
                "Discards": [["year", "Cod (t)"], *zip(YEARS, DISCARDED, strict=False)],
            }
        ],
    ],
)
def test_dead_discards_are_catch(read, books):
    book_set = read(**dict(zip("ab", books, strict=False)))
    assert removals(only(book_set)) == REMOVALS and not doubts(only(book_set))
    book_set.write_csv(printed := io.StringIO())
    again = only(read(printed.getvalue()))
    assert removals(again) == REMOVALS and not doubts(again)


def test_the_effort_in_the_rows_of_discards_is_no_weight(read):
    rows = [
        (2001, "Landings", 80, 7),
        (2001, "Discards", 20, 7),
        (2002, "Landings", 60, 9),
        (2002, "Discards", 5, 9),
    ]
    assert pairs(only(read(lines("year,category,weight (t),effort", rows)))) == [(100, 7)]


def test_a_plain_catch_beside_discards_is_in_doubt_if_it_matters(read):
    book = wide("year,catch (t),discards (t)")
    assert "`landings`" in doubts(only(read(book)))["discards in the catch"]
    assert not doubts(only(read("year,catch,discards|2001,100,2|2002,90,3")))
    for role, catches in (("landings", WHOLE), ("catch", LANDED)):
        stock = only(read(book, described={"columns": {role: "catch (t)"}}))
        assert removals(stock) == list(zip(catches, DISCARDED, strict=True)) and not doubts(stock)


def test_a_total_that_the_user_names_is_the_catch(read):
    stock = only(read(wide("year,Landings,Discards,Total", WHOLE), described={"columns": {"catch": "Total"}}))
    assert removals(stock) == REMOVALS and not doubts(stock)


def test_years_without_discards_are_raised(read):
    rows = [(2001, 200, None), (2002, 100, 25), (2003, 80, 20), (2004, 40, 10), (2005, 60, None)]
    stock = only(read(lines("year,landings (t),discards (t)", rows)))
    assert removals(stock) == [(250, 50), (125, 25), (100, 20), (50, 10), (75, 15)] and not doubts(stock)


@pytest.mark.parametrize(
    ("book", "kind"),
    [
        ("year,landings (t),discards (t)|2001,90,|2002,90,|2003,90,40", "discards estimated"),
        ("year,landings (t),discards (t)|2001,90,-|2002,90,0|2003,90,40", "step in discards"),
        (wide("year,landings (t),discard rate (%)"), "discards not weighed"),
        (wide("year,landings (t),discards (t),survival (%)", [50, 50, 50]), "discards that survive"),
        (wide("year,landings (t),discards (numbers)"), "discards not weighed"),
        (
            wide("year,landings (t),discards (t),catch (t)", [100, 190, 50]),
            "landings and discards differ from total",
        ),
    ],
)
def test_discards_that_cannot_be_worked_out_are_in_doubt(read, book, kind):
    assert list(doubts(only(read(book)))) == [kind]


def test_a_samples_discards_are_raised_to_the_whole_catch(read):
    sample = trips("trip,vessel,days,landings (t),discards (t)", more=[1])
    assert (
        removals(only(read(a=sample, b=lines("year,landings (t)", [(y, 600) for y in YEARS]))))
        == [(800, 200)] * 6
    )


def test_a_bundles_books_give_the_same_removals(read):
    landings = logbook(
        "month,gear,landings (t),days", [(1, "trawl", 10, 3), (2, "trawl", 20, 4), (1, "pot", 7, 2)]
    )
    stock = only(read(a=landings, b=logbook("gear,discards (t)", [("trawl", 7), ("shrimp net", 3)])))
    assert removals(stock) == [(approx(47), approx(10))] * 6
    again = only(read(**fishing_books(stock.fishing()), described={"decimal": ".", "totals": False}))
    names = ("gear", "month", "catch", "discards", "effort")
    assert pairs(again, *names) == pairs(stock, *names)


@pytest.mark.parametrize(
    ("header", "labels", "described"),
    [
        ("gear", ["Trawl", "Discards", "Released alive"], {}),
        ("disposition", ["kept", "discarded", "released alive"], {"columns": {"part": "disposition"}}),
        ("category", ["L", "D", "R"], {"columns": {"part": "category"}}),
    ],
)
def test_a_column_of_gears_or_parts_may_tell_what_became_of_the_catch(read, header, labels, described):
    rows = [
        f"{year},{label},{catch}"
        for year in (2003, 2004)
        for label, catch in zip(labels, (10, 5, 2), strict=True)
    ]
    records = only(read("|".join([f"year,{header},catch", *rows]), described=described)).fishing()
    assert sum(row["catch"] for row in records if row["year"] == 2003) == 15


@pytest.mark.parametrize(
    ("book", "unit"),
    [
        *(
            (f"year,{header}|2001,200|2002,300", unit)
            for header, unit in [
                ("catch (maunds)", "maunds"),
                ("Catch (QQ)", "QQ"),
                ("landings (litres)", "litres"),
                ("catch in maunds", "maunds"),
                ("catch_qq", "qq"),
                ("captura (fanegas)", "fanegas"),
                ("catch in lasts", "lasts"),
                ("catch_koku", "koku"),
                ("Catch [Koku]", "Koku"),
                ("Cod (maunds)", "maunds"),
            ]
        ),
        ("year,catch,unit|2001,200,koku|2002,300,koku", "koku"),
        ("year,catch,catch unit|2001,200,koku|2002,300,koku", "koku"),
        ("Landings of cod (koku)|year,catch|2001,200|2002,300", "koku"),
        ("Landings in maunds, 2001-2002|species,2001,2002|cod,200,300", "maunds"),
        ("Landings (Koku)|species,2001,2002|cod,200,300", "Koku"),
        ("Landings|year,koku|2001,200|2002,300", "koku"),
        ("Unit: koku|year,catch|2001,200|2002,300", "koku"),
    ],
)
def test_a_unit_that_is_not_known_stops_until_its_weight_is_given(read, book, unit):
    with pytest.raises(InputError, match=f"(?s){unit}.*', which is no weight that is known.*unit: '\\?'"):
        read(book)
    stock = only(read(book, described={"unit": "37.32 kg"}))
    assert [row["catch"] for row in stock.fishing()] == [7.464, 11.196] and not doubts(stock)


@pytest.mark.parametrize(
    "header",
    [
        "catch",
        "catch (provisional)",
        "catch (a)",
        "catch (1)",
        "Catch (FAO)",
        "catch (all gears)",
        "catch (trawl)",
        "Catch (Gadus morhua)",
        "catch (excl. tuna)",
        "Catch in Oman",
        "catch_total",
        "catch_cod",
        "captura (estimado)",
    ],
)
def test_a_bracket_that_is_no_unit_leaves_the_catch_in_tonnes(read, header):
    stock = only(read(f"year,{header}|2001,200|2002,300"))
    assert pairs(stock) == [(200, None)] and not doubts(stock)


def test_the_weight_of_a_local_unit_leaves_the_rows_in_tonnes_alone(read):
    stock = only(read("year,catch,unit|2001,200,maunds|2002,9,t", described={"unit": "40 kg"}))
    assert [row["catch"] for row in stock.fishing()] == [8, 9]


SEASON = ("Oct", "Nov", "Dec", "Jan", "Feb", "Mar")
SEASONS = [f"{year}/{year % 100 + 1:02}" for year in range(2008, 2014)]


@pytest.mark.parametrize(
    "book",
    [
        lines(
            "season,month,catch (t)", [(season, m, n + 3) for n, season in enumerate(SEASONS) for m in SEASON]
        ),
        lines(
            "Catch (t)|season," + ",".join(SEASON),
            [(season.replace("/", "-"), *[n + 3] * 6) for n, season in enumerate(SEASONS)],
        ),
        lines("Catch (t)|month," + ",".join(SEASONS), [(month, *range(3, 9)) for month in SEASON]),
        lines(
            "season,year,month,catch (t)",
            [
                (season, 2008 + n + (at > 2), m, n + 3)
                for n, season in enumerate(SEASONS)
                for at, m in enumerate(SEASON)
            ],
        ),
        lines(
            "year,month,season,catch (t)",
            [
                (2008 + n + (at > 2), m, season, n + 3)
                for n, season in enumerate(SEASONS)
                for at, m in enumerate(SEASON)
            ],
        ),
        lines(
            "date,season,catch (t)",
            [
                (f"{m} {2008 + n + (at > 2)}", season, n + 3)
                for n, season in enumerate(SEASONS)
                for at, m in enumerate(SEASON)
            ],
        ),
    ],
)
def test_a_season_from_october_to_march_is_whole(read, book):
    book_set = read(book)
    assert list(yearly_catches(book_set).values()) == [{2008 + n: 6 * (n + 3) for n in range(6)}]
    assert "some months" not in {remark.kind for remark in only(book_set).remarks}
