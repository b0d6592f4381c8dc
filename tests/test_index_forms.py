"""Indices and efforts that change their unit or ship, or are logarithms, of recruits, or by stratum."""

import io
import math

import pytest
from helpers import lines
from pytest import approx

CATCH = lines("year,catch (t)", [(2001 + n, 100) for n in range(6)])
YEARS = range(2001, 2007)


def by_name(stock, column="index"):
    series = {}
    for row in stock.indices():
        series.setdefault(row["series"], {})[row["year"]] = row[column]
    return series


def doubts(stock):
    return {remark.kind: remark.text for remark in stock.remarks if remark.weight == "doubt"}


@pytest.fixture
def stock_of(read):
    def reading(*books, catch=CATCH, **options):
        named = dict(zip("abc", books, strict=False)) | ({"catch": catch} if catch else {})
        (stock,) = read(**named, **options).stocks.values()
        return stock

    return reading


def two_periods(header, early, late):
    return lines(header, [(year, *(early if year < 2004 else late)) for year in YEARS])


def two_books(first, early, second, late):
    return lines(first, [(y, *early) for y in YEARS[:3]]), lines(second, [(y, *late) for y in YEARS[3:]])


def efforts(stock):
    return [row.get("effort") for row in stock.fishing()]


@pytest.mark.parametrize(
    "books",
    [
        [two_periods("year,catch (t),effort,effort unit", (100, 400, "hours"), (100, 50, "days"))],
        [two_periods("year,catch (t),effort,effort_type", (100, 400, "hours"), (100, 50, "days"))],
        [two_periods("year,catch (t),effort,unit", (100, 400, "h"), (100, 50, "boat days"))],
        [two_periods("année,captures (t),effort,unité d'effort", (100, 400, "heures"), (100, 50, "jours"))],
        [two_periods("año,captura (t),esfuerzo,unidad de esfuerzo", (100, 400, "horas"), (100, 50, "días"))],
        [two_periods("year,catch (t),effort (hours),effort (days)", (100, 400, None), (100, None, 50))],
        [two_periods("year,catch (t),hours fished,days fished", (100, 400, None), (100, None, 50))],
        two_books("year,catch (t),effort (hours)", (100, 400), "year,catch (t),effort (days)", (100, 50)),
        [CATCH, two_periods("year,item,value", ("Effort (hours)", 400), ("Effort (days)", 50))],
        [CATCH, *two_books("year,hours", (400,), "year,days at sea", (50,))],
        [CATCH, *two_books("Effort (hours)|year,effort", (400,), "Effort (days)|year,effort", (50,))],
        [
            "item,2001,2002,2003,2004,2005,2006|Catch (t),100,100,100,100,100,100"
            "|Effort (hours),400,400,400,,,|Effort (days),,,,50,50,50"
        ],
    ],
)
def test_catch_over_an_earlier_unit_of_effort_is_an_index(stock_of, books):
    stock = stock_of(*books, catch=None)
    assert efforts(stock) == [None] * 3 + [50] * 3 and not doubts(stock)
    assert by_name(stock) == {"catch per hour": dict.fromkeys(YEARS[:3], 0.25)}


@pytest.mark.parametrize(
    ("early", "late", "times"),
    [("minutes", "hours", 1 / 60), ("hooks", "1000 hooks", 0.001), ("thousand hooks", "hooks", 1000)],
)
def test_an_effort_is_converted_where_that_is_exact(stock_of, early, late, times):
    book = two_periods("year,catch (t),effort,effort unit", (100, 600, early), (100, 7, late))
    stock = stock_of(book, catch=None)
    assert efforts(stock) == approx([600 * times] * 3 + [7] * 3) and not stock.indices()


def test_an_edition_that_gives_all_years_in_a_new_unit_replaces_the_old(stock_of):
    old = lines("year,effort (hours),CPUE (kg/hour)", [(year, 400, 3) for year in YEARS[:3]])
    new = lines("year,effort (days),CPUE (kg/day)", [(year, 50, 24) for year in YEARS])
    stock = stock_of(old, new)
    assert efforts(stock) == [50] * 6 and by_name(stock) == {"index": dict.fromkeys(YEARS, 0.024)}


def test_several_gears_whose_unit_changes_are_in_doubt(stock_of):
    rows = [(y, gear, 50, 9, "hours" if y < 2004 else "days") for y in YEARS for gear in ("trawl", "seine")]
    stock = stock_of(lines("year,gear,catch (t),effort,effort unit", rows), catch=None)
    assert "'hours'" in doubts(stock)["effort in two units"] and efforts(stock) == [None] * 6 + [9] * 6


def test_each_gear_may_have_its_own_unit(stock_of):
    rows = [(y, gear, 50, 9, unit) for y in YEARS for gear, unit in (("trawl", "hours"), ("seine", "sets"))]
    stock = stock_of(lines("year,gear,catch (t),effort,effort unit", rows), catch=None)
    assert efforts(stock) == [9] * 12 and not doubts(stock)


@pytest.mark.parametrize(
    "books",
    [
        [two_periods("year,vessel,survey index", ("Tern", 4), ("Skua", 9))],
        [two_periods("year,ship,index", ("Tern", 4), ("Skua", 9))],
        [two_periods("year,research vessel,biomass (t)", ("RV Tern", 4), ("RV Skua", 9))],
        [two_periods("year,survey vessel,index", ("Tern", 4), ("Skua", 9))],
        [two_periods("year,survey method,index", ("trawl", 4), ("acoustic", 9))],
        [two_periods("year,ship,index", (11, 4), (12, 9))],
        [two_periods("year,cpue,effort unit", (4, "hours"), (9, "days"))],
        [two_periods("year,cpue,unit", (4, "hours"), (9, "days"))],
        [two_periods("year,method,index", ("trawl", 4), ("acoustic", 9))],
        [two_periods("year,survey gear,index", ("GOV", 4), ("Campelen", 9))],
        [two_periods("année,navire,indice d'abondance", ("Tern", 4), ("Skua", 9))],
        [two_periods("tahun,kapal,indeks", ("Tern", 4), ("Skua", 9))],
        [two_periods("year,cpue,unit", (4, "t/hour"), (9, "t/day"))],
        [two_periods("year,cpue,cpue unit", (4, "t per hour"), (9, "t per day"))],
        [two_periods("year,index,index units", (4, "number/tow"), (9, "t/tow"))],
        ["year,ship,index|2001,Tern,4|2002,,4|2003,,4|2004,Skua,9|2005,,9|2006,,9"],
        ["Survey index|ship,2001,2002,2003,2004,2005,2006|Tern,4,4,4,,,|Skua,,,,9,9,9"],
        ["Survey index|vessel,2001,2002,2003,2004,2005,2006|Tern,4,4,4,,,|Skua,,,,9,9,9"],
        two_books("year,CPUE (t/hour)", (4,), "year,CPUE (t/day)", (9,)),
        two_books("year,index (RV Tern)", (4,), "year,index (RV Skua)", (9,)),
        two_books("year,ship,index", ("Tern", 4), "year,ship,index", ("Skua", 9)),
    ],
)
def test_an_index_that_changes_its_ship_or_unit_is_two(stock_of, books):
    stock = stock_of(*books)
    series = sorted(by_name(stock).values(), key=min)
    assert series == [dict.fromkeys(YEARS[:3], 4), dict.fromkeys(YEARS[3:], 9)] and not doubts(stock)
    assert "index split" in {remark.kind for remark in stock.remarks}


@pytest.mark.parametrize(
    "books",
    [
        [two_periods("year,cpue,cpue unit", (4000, "kg/hour"), (9, "t/hour"))],
        [two_periods("year,cpue,unit", (4000, "kg/h"), (9, "t/hour"))],
        two_books("year,CPUE (fish per 100 hooks)", (0.4,), "year,CPUE (fish per 1000 hooks)", (9,)),
        two_books("year,CPUE (t/minute)", (4 / 60,), "year,CPUE (t/hour)", (9,)),
        [two_periods("year,ship,index", ("RV Tern", 4), ("TERN", 9))],
    ],
)
def test_an_index_is_converted_where_that_is_exact(stock_of, books):
    assert list(by_name(stock_of(*books))["index"].values()) == approx([4] * 3 + [9] * 3)


def test_each_ship_keeps_its_cv_in_a_year_that_both_sailed(stock_of):
    rows = [(y, "Tern", 4, 0.4) for y in YEARS[:4]] + [(y, "Skua", 10, 3) for y in YEARS[3:]]
    cvs = by_name(stock_of(lines("year,ship,index,se", rows)), "cv")
    assert cvs == {"tern": dict.fromkeys(YEARS[:4], 0.1), "skua": dict.fromkeys(YEARS[3:], 0.3)}


def test_many_vessels_are_no_change_of_ship_and_a_new_one_each_year_is_in_doubt(stock_of):
    fleet = stock_of(lines("year,vessel,cpue", [(y, f"V{y + n}", n + 1) for y in YEARS for n in range(3)]))
    assert by_name(fleet) == {"index": dict.fromkeys(YEARS, 2)} and not doubts(fleet)
    assert "many ships or methods" in doubts(
        stock_of(lines("year,ship,index", [(y, f"S{y}", 2) for y in YEARS]))
    )


@pytest.mark.parametrize(
    ("header", "log"),
    [
        ("year,index (log scale)", math.log),
        ("year,log CPUE", math.log),
        ("year,ln index", math.log),
        ("year,logCPUE", math.log),
        ("year,log_index", math.log),
        ("year,ln(CPUE)", math.log),
        ("year,log(CPUE+1)", math.log1p),
        ("year,log10 biomass", math.log10),
        ("year,Survey index (log2)", math.log2),
        ("year,log-transformed index", math.log),
        ("année,indice (échelle logarithmique)", math.log),
        ("año,logaritmo de la CPUE", math.log),
        ("سال,لگاریتم شاخص", math.log),
        ("Survey index (log scale)|year,index", math.log),
    ],
)
def test_an_index_is_taken_out_of_logs(stock_of, header, log):
    values = [0.25, 1, 8, 40, 3, 0.5]
    stock = stock_of(lines(header, [(y, f"{log(v):.8f}") for y, v in zip(YEARS, values, strict=True)]))
    assert list(by_name(stock)["index"].values()) == approx(values)


def test_logs_in_rows_and_in_a_column_of_labels(stock_of):
    across = stock_of("item,2001,2002,2003|Catch (t),5,5,5|log10 CPUE (kg/day),-1,0,2", catch=None)
    assert by_name(across) == {"index": {2001: approx(1e-4), 2002: 0.001, 2003: 0.1}}
    long = stock_of("year,series,index|2001,log10 spring,2|2001,autumn,2|2002,log10 spring,-1|2002,autumn,3")
    assert by_name(long) == {"log10 spring": {2001: 100, 2002: 0.1}, "autumn": {2001: 2, 2002: 3}}


def test_the_error_and_limits_of_a_log_are_taken_out_of_logs_too(stock_of):
    cv = approx(math.sqrt(math.expm1((0.1 * math.log(10)) ** 2)), rel=1e-3)
    for book in ("se|2001,-1,0.1|2002,2,0.1", "lower,upper|2001,-1,-1.1960,-0.8040|2002,2,1.8040,2.1960"):
        assert by_name(stock_of(f"year,log10 index,{book}"), "cv") == {"index": {2001: cv, 2002: cv}}


@pytest.mark.parametrize("header", ["index,log index", "index,index (log scale)", "CPUE,ln(CPUE)"])
def test_a_log_beside_its_index_is_left_out(stock_of, header):
    assert by_name(stock_of(f"year,{header}|2001,10,2.3|2002,20,3")) == {"index": {2001: 10, 2002: 20}}


@pytest.mark.parametrize("header", ["CPUE (delta log-normal)", "logbook CPUE", "log book index"])
def test_a_model_or_a_logbook_is_no_logarithm(stock_of, header):
    assert by_name(stock_of(f"year,{header}|2001,10|2002,20")) == {"index": {2001: 10, 2002: 20}}


@pytest.mark.parametrize(
    "name",
    [
        "recruitment index",
        "age-0 index",
        "Age 1 abundance",
        "index_age1",
        "0-group index",
        "juvenile CPUE",
        "YOY index",
        "young-of-the-year survey",
        "larval index",
        "indice de recrutement",
        "índice de reclutamiento",
        "indeks rekrutmen",
        "مؤشر اليرقات",
    ],
)
def test_an_index_of_recruits_is_left_out(stock_of, name):
    for books in (
        [f"year,biomass index,{name}|2001,10,3|2002,20,4"],
        [f"year,series,index|2001,main,10|2001,{name},3|2002,main,20|2002,{name},4"],
        [f"item,2001,2002|biomass index,10,20|{name},3,4"],
        ["year,index|2001,10|2002,20", f"{name}|year,index,cv|2001,3,0.2|2002,4,0.2"],
    ):
        stock = stock_of(*books)
        assert list(by_name(stock).values()) == [{2001: 10, 2002: 20}]
        assert "index of recruits" in {remark.kind for remark in stock.remarks}


@pytest.mark.parametrize("name", ["age 1+ biomass", "index ages 1-5", "recruited biomass", "Survey 1"])
def test_an_index_of_older_fish_is_kept(stock_of, name):
    assert len(by_name(stock_of(f"year,CPUE,{name}|2001,10,3|2002,20,4"))) == 2


def test_an_index_of_recruits_that_the_user_names_is_used_and_printed_so(read):
    book_set = read(
        "year,catch,Recruit index|2001,5,3|2002,5,4", described={"columns": {"index": "Recruit index"}}
    )
    book_set.write_csv(printed := io.StringIO())
    assert by_name(read(printed.getvalue()).stocks["stock"]) == {"index": {2001: 3, 2002: 4}}


BIG, SMALL = [900, 800, 700, 600, 500, 400], [90, 80, 70, 60, 50, 40]
SUMS = {"index": {year: approx(1.1 * big) for year, big in zip(YEARS, BIG, strict=True)}}


def long(header, names, gap=None, beside=((), ())):
    parts = zip(names, (BIG, SMALL), beside, strict=True)
    rows = [(y, name, v, *more) for name, values, more in parts for y, v in zip(YEARS, values, strict=True)]
    return lines(header, [row for row in rows if row[:2] != gap])


def wide(header):
    return lines(header, zip(YEARS, BIG, SMALL, strict=True))


@pytest.mark.parametrize(
    "book",
    [
        long("year,stratum,survey biomass (t)", ("A", "B")),
        long("year,stratum,biomass", (11, 12)),
        long("year,subarea,biomass (t),hauls", ("4a", "4b"), beside=((7,), (9,))),
        long("year,area,biomass (t)", ("Bank", "Bay")),
        long("year,depth,biomass (t)", ("0-50", "50-100")),
        long("year,depth zone,biomass (t)", ("shallow", "deep")),
        long("année,strate,biomasse (t)", ("A", "B")),
        long("año,estrato,biomasa (t)", ("A", "B")),
        long("year,stratum,biomass (t)", ("A", "B"), gap=(2003, "B")),
        wide("year,North biomass (t),South biomass (t)"),
        wide("year,biomass stratum 1 (t),biomass stratum 2 (t)"),
        wide("year,biomass 0-50 m (t),biomass 50-100 m (t)"),
        wide("Survey biomass by stratum (t)|year,A,B"),
        wide("Survey biomass (t)|year,North,South"),
        lines("Survey biomass (t)|stratum," + ",".join(map(str, YEARS)), [("A", *BIG), ("B", *SMALL)]),
        lines(
            "Survey biomass (t)|year,North,South,Total",
            [
                (y, a, *((None, a) if y == 2003 else (b, a + b)))
                for y, a, b in zip(YEARS, BIG, SMALL, strict=True)
            ],
        ),
    ],
)
def test_the_strata_of_a_biomass_are_summed(stock_of, book):
    assert by_name(stock_of(book)) == SUMS


def test_the_variances_of_strata_add_and_a_year_without_the_main_one_is_missing(stock_of):
    stock = stock_of(long("year,stratum,biomass (t),cv", "AB", (2003, "A"), ((0.3,), (4 / 10,))))
    cv = approx(math.sqrt(3**2 + 0.4**2) / 11, rel=1e-4)
    assert by_name(stock, "cv") == {"index": {year: cv for year in YEARS if year != 2003}}


def test_densities_are_weighted_by_area_or_in_doubt(stock_of):
    stock = stock_of(long("year,stratum,density (t/km2) index,area (km2)", "AB", beside=((100,), (300,))))
    assert list(by_name(stock)["index"].values()) == approx([big * (1 + 0.3) / 4 for big in BIG])
    assert not doubts(stock_of(long("year,stratum,CPUE (kg/tow)", "AB")))
    rows = [(y, name, v) for y, big in zip(YEARS, BIG, strict=True) for name, v in (("A", big), ("B", 5))]
    assert "strata without areas" in doubts(stock_of(lines("year,stratum,CPUE (kg/tow)", rows)))


def test_different_surveys_stay_apart(stock_of):
    for book in (
        wide("year,spring biomass (t),autumn biomass (t)"),
        wide("year,North Sea IBTS biomass (t),Western Channel biomass (t)"),
        long("year,survey,biomass (t)", ("North", "South")),
    ):
        assert [list(by_year.values()) for by_year in by_name(stock_of(book)).values()] == [BIG, SMALL]
    rows = [(y, s, name, v) for y in YEARS for s, v in (("spring", 1), ("autumn", 5)) for name in "AB"]
    series = by_name(stock_of(lines("year,survey,stratum,biomass (t)", rows)))
    assert series == {"spring": dict.fromkeys(YEARS, 2), "autumn": dict.fromkeys(YEARS, 10)}


def test_strata_are_summed_for_each_ship(stock_of):
    rows = [(y, "Tern" if y < 2004 else "Skua", name, 3) for y in YEARS for name in "AB"]
    series = by_name(stock_of(lines("year,ship,stratum,biomass (t)", rows)))
    assert series == {"tern": dict.fromkeys(YEARS[:3], 6), "skua": dict.fromkeys(YEARS[3:], 6)}
