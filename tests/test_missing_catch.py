"""A part of a year's catch that is missing is never taken as nil in silence; a fleet that ended is."""

import pytest
from helpers import before_fitting, lines, rng
from pytest import approx

from catchbook._books.book_set import read_books
from catchbook._problems import InputError
from catchbook._settings.book import BookSettings

YEARS = range(2001, 2021)


def two_fleets(absent=(), blank=(), label="gear", main=lambda year: 600 + year % 7):
    rows = [(year, "b", 300 + year % 5) for year in YEARS]
    rows += [(year, "a", "n/a" if year in blank else main(year)) for year in YEARS if year not in absent]
    return lines(f"year,{label},catch", sorted(rows))


@pytest.mark.parametrize("label", ["gear", "region"])
@pytest.mark.parametrize("year", [2001, 2010, 2020])
def test_a_missing_cell_stops_in_any_year(prepare, label, year):
    book = two_fleets(blank=[year], label=label)
    with pytest.raises(InputError, match=rf"'a'\) in {year}.*assumed_catch.*missing_catch"):
        prepare(book)
    position, other = year - 2001, 300 + year % 5
    assert prepare(book, assumed_catch={year: 950}).data.catch[position] == 950
    assert prepare(book, missing_catch="zero").data.catch[position] == other
    assert prepare(book, missing_catch="interpolate").data.catch[position] == approx(other + 603, abs=4)


def test_an_empty_cell_of_a_wide_table_is_missing_too(prepare):
    rows = [(year, None if year == 2020 else 600 + year % 7, 300 + year % 5) for year in YEARS]
    with pytest.raises(InputError, match=r"'Trawl'\) in 2020.*last_year"):
        prepare("Catch|" + lines("Year,Trawl,Line", rows))


@pytest.mark.parametrize("absent", [[2001], [2001, 2002], [2008, 2009, 2010], [2020], [2018, 2019, 2020]])
def test_absent_rows_are_a_doubt_until_a_setting_says_what_they_mean(prepare, absent):
    book = two_fleets(absent)
    prepared = prepare(book)
    assert prepared.kinds("doubt") == {"missing part"} and "`missing_catch" in prepared.text_on(
        "missing part"
    )
    assert prepared.data.catch == approx([903] * 20, abs=8)
    nil = prepare(book, missing_catch="zero")
    assert not nil.kinds("doubt") and nil.data.catch[absent[0] - 2001] < 305
    assert not prepare(book, missing_catch="interpolate").kinds("doubt")
    assert not prepare(book, assumed_catch=dict.fromkeys(absent, 900)).kinds("doubt")


def test_small_regions_that_are_absent_together_matter(prepare):
    rows = [(y, f"port {p}", 100 + y % 3) for y in YEARS for p in range(30) if y < 2020 or p > 5]
    prepared = prepare(lines("year,region,catch", rows))
    assert prepared.kinds("doubt") == {"missing part"} and prepared.data.catch[-1] == approx(3000, rel=0.02)


@pytest.mark.parametrize(
    "book",
    [
        two_fleets(range(2001, 2010), main=lambda year: 20 + year % 2),
        two_fleets(range(2013, 2021), main=lambda year: 20 + year % 2),
        two_fleets(blank=range(2001, 2010), main=lambda year: 20 + year % 2),
        two_fleets([2020], main=lambda year: 600 * 0.5 ** max(year - 2014, 0)),
        two_fleets([2001], main=lambda year: min(600, 10 * 3 ** (year - 2002))),
        two_fleets([2005, 2020], main=lambda year: 2 + year % 2),
        two_fleets(YEARS[1::3], main=lambda year: 30 + year % 2),
        two_fleets([2020]) + "|2020,renamed,610",
    ],
    ids=[
        "small, began",
        "small, ended",
        "small, began in blanks",
        "dwindled",
        "grew",
        "tiny",
        "on and off",
        "renamed",
    ],
)
def test_a_fleet_that_began_or_ended_is_not_missing(prepare, book):
    prepared, written = prepare(book), [line.split(",") for line in book.split("|")[1:]]
    assert not prepared.kinds("doubt")
    assert prepared.data.catch.sum() == approx(sum(float(row[2]) for row in written if row[2] != "n/a"))


@pytest.mark.parametrize("cell", [None, "n/a", "-", 0])
@pytest.mark.parametrize(
    "years, message, cure",
    [
        (range(2013, 2021), "'a' stops after 2012", {"last_year": 2012}),
        (range(2001, 2010), "'a' starts in 2010", {"first_year": 2010}),
    ],
)
def test_a_large_fleet_whose_records_make_a_step_is_a_doubt(prepare, cell, years, message, cure):
    absent = years if cell is None else ()
    book = two_fleets(absent, main=lambda year: cell if year in years else 600 + year % 7)
    (asked,) = prepare(book).asked
    assert message in asked and not prepare(book, **cure).asked
    settled = prepare(book, settled="fleet began or ended")
    assert not settled.asked and settled.data.catch[years[0] - 2001] == 300 + years[0] % 5


def test_small_ports_whose_records_begin_together_are_a_doubt(prepare):
    rows = [(y, f"port {p}", 100 + y % 3) for y in YEARS for p in range(30) if y > 2010 or p > 9]
    assert "and 7 more starts in 2011, at 33%" in prepare(lines("year,region,catch", rows)).asked[0]


@pytest.mark.parametrize("year, kind", [(2020, "fleet began or ended"), (2011, "missing part")])
def test_a_dash_for_a_large_fleet_is_a_doubt(prepare, year, kind):
    assert prepare(two_fleets(main=lambda y: "-" if y == year else 600 + y % 7)).kinds("doubt") == {kind}


@pytest.mark.parametrize("closed", [[2020], [2011], [2018, 2019, 2020]])
def test_a_zero_for_the_whole_fishery_is_a_closure_and_a_dash_is_a_doubt(prepare, closed):
    def book(cell):
        return lines(
            "year,gear,catch", [(y, g, cell if y in closed else 600 + y % 7) for y in YEARS for g in "ab"]
        )

    assert not prepare(book(0)).asked
    assert f"The catch of {closed[0]} is a dash" in prepare(book("-")).asked[0]


def test_a_gap_that_is_settled_is_as_the_books_have_it(prepare):
    book = two_fleets([2008, 2020])
    assert len(prepare(book, settled="missing part").asked) == 1
    assert "2020" in prepare(book, settled="missing part: 2008").asked[0]
    prepared = prepare(book, settled={"missing part": [2008, 2020]})
    assert not prepared.asked and prepared.data.catch[[7, 19]].tolist() == [303, 300]


def test_a_season_over_new_year_is_whole(prepare):
    months = [(year + (month < 4), month, year - 1900) for year in YEARS for month in (10, 11, 12, 1, 2, 3)]
    prepared = prepare(lines("year,month,catch", months))
    assert not prepared.kinds("doubt", "warning") and "October to March" in prepared.text_on(
        "fishing seasons"
    )
    assert prepared.data.years.tolist() == [*YEARS]
    assert prepared.data.catch.tolist() == [6 * (year - 1900) for year in YEARS]
    for cut in (2, 3):
        assert (
            prepare(lines("year,month,catch", months[:-cut])).asked[0].endswith("[incomplete year: 2020]`.")
        )


@pytest.mark.parametrize("cell", ["-", None])
def test_months_that_are_missing_two_years_running_are_two_doubts(prepare, cell):
    rows = [(y, m, 9 + y % 3 if y < 2019 or m < 8 else cell) for y in YEARS for m in range(1, 13)]
    book = lines("year,month,catch", [row for row in rows if row[2]])
    assert prepare(book).asked[0].endswith("[incomplete year: 2019 to 2020]`.")
    assert prepare(book, settled="incomplete year: 2019").asked


def test_blank_landing_tickets_are_a_doubt_unless_they_are_a_habit(prepare):
    def tickets(years):
        return lines(
            "year,vessel,catch",
            [(y, n, None if y in years and n < 5 else 10 + y % 3) for y in YEARS for n in range(10)],
        )

    assert prepare(tickets([2020])).kinds("doubt") == {"missing part"} and not prepare(tickets(YEARS)).kinds(
        "doubt"
    )


def trips(keep, form="{0}-{1:02}-{2:02}", effort=",2"):
    dates = [(y, m, day) for y in YEARS[-8:] for m in range(1, 13) for day in (5, 20) if keep(y, m)]
    return lines(
        "date,vessel,catch" + ",effort" * bool(effort), [(form.format(*d), "A", f"10{effort}") for d in dates]
    )


@pytest.mark.parametrize("form", ["{0}-{1:02}-{2:02}", "{2}/{1}/{0}", "{1}/{2}/{0}"])
@pytest.mark.parametrize(
    "keep, months",
    [
        (lambda y, m: y < 2020 or m < 5, "May to December"),
        (lambda y, m: y < 2020 or m < 11, "November to December"),
        (lambda y, m: y > 2013 or m > 8, "January to August"),
        (lambda y, m: y != 2016 or m < 4, "April to December"),
    ],
)
def test_trips_that_stop_early_or_start_late_are_a_doubt(prepare, keep, months, form):
    for effort in (",2", ""):
        prepared = prepare(trips(keep, form, effort))
        assert prepared.kinds("doubt") == {"incomplete year"} and months in prepared.text_on(
            "incomplete year"
        )
        assert prepared.data.catch == approx([240] * 8)


def test_a_closed_season_and_chance_are_no_gaps(prepare):
    assert not prepare(trips(lambda y, m: 3 < m < 9)).kinds("doubt")
    for seed in range(10):
        rows = [(year, month, "A", 10, 2) for year in YEARS for month in rng(seed + year).integers(1, 13, 30)]
        assert not prepare(lines("year,month,vessel,catch,effort", rows)).kinds("doubt"), seed


@pytest.mark.parametrize(
    "book, whole",
    [
        (
            lines("year,month,catch", [(y, m, m) for y in YEARS for m in range(1, 13) if (y, m) < (2020, 7)]),
            78,
        ),
        (
            lines(
                "year,quarter,catch", [(y, q, 5) for y in YEARS for q in range(1, 5) if (y, q) < (2020, 4)]
            ),
            20,
        ),
        (
            lines("year,catch", [(f"{y} Q{q}", 5) for y in YEARS for q in range(1, 5) if (y, q) < (2020, 2)]),
            20,
        ),
        (lines("year,catch", [*((y, 80 + y % 2) for y in YEARS[:-1]), ("2020 (Jan-Jun)", 40)]), 80),
    ],
    ids=["months", "quarters", "quarters in the year's cell", "half a year"],
)
def test_a_last_year_of_some_months_is_a_doubt(prepare, book, whole):
    prepared = prepare(book)
    assert prepared.kinds("doubt") == {"incomplete year"} and prepared.data.catch[-1] == approx(whole)
    assert not prepare(book, last_year=2019).kinds("doubt")


def test_one_gear_whose_months_stop_early_is_a_doubt(prepare):
    rows = [
        (y, m, g, 10) for y in YEARS for m in range(1, 13) for g in "ab" if (y, m) < (2020, 5) or g == "b"
    ]
    assert "May to December of 'a'" in prepare(lines("year,month,gear,catch", rows)).text_on(
        "incomplete year"
    )


def test_a_year_whose_catch_or_effort_is_partial_has_no_cpue(prepare):
    effort = lines("year,effort", [(year, 90 + year % 4) for year in YEARS])
    assert 2010 not in prepare(two_fleets([2010]), effort).data.indices[0].years
    by_month = lines(
        "year,month,effort", [(y, m, 8) for y in YEARS for m in range(1, 13) if (y, m) < (2020, 5)]
    )
    prepared = prepare(lines("year,catch", [(year, 900 + year % 4) for year in YEARS]), by_month)
    assert prepared.data.indices[0].years[-1] == 2019 and "incomplete effort" in prepared.kinds("note")


def regions(header, total):
    rows = [(y, 500 + y % 7, 100 + y % 3, 300 + y % 5) for y in YEARS]
    return "Catch|" + lines(header, [(*row, *total(*row)) for row in rows]), [row[1] + row[3] for row in rows]


def test_a_part_inside_another_counts_once(prepare):
    book, catch = regions("Year,North,Gulf,South,Total", lambda y, north, gulf, south: [north + south])
    prepared = prepare(book)
    assert list(prepared.data.catch) == catch and "part inside another" in prepared.kinds("note")
    assert not prepared.asked and not prepare(book, settled="part inside another").asked
    assert not prepare(book, described={"ignore": "Gulf"}).kinds("doubt")
    named = prepare(regions("Year,North (including the Gulf),Gulf,South", lambda *row: [])[0])
    assert list(named.data.catch) == catch and "part named inside another" in named.kinds("note")


@pytest.mark.parametrize(
    "gap, kinds", [(-90, {"parts over the total"}), (200, {"parts under the total"}), (-9, set())]
)
def test_parts_that_miss_their_total_are_a_doubt(prepare, gap, kinds):
    book, _ = regions("Year,North,Gulf,South,Total", lambda y, *parts: [sum(parts) + gap * (y == 2004)])
    assert prepare(book).kinds("doubt") == kinds
    assert not prepare(book, first_year=2005).kinds("doubt")


def test_only_a_kind_of_doubt_can_be_settled(prepare):
    with pytest.raises(InputError, match="no kind of doubt. Did you mean `missing part`"):
        prepare(two_fleets(), settled="missing parts")


def test_an_assumed_catch_is_of_the_whole_year(prepare):
    with pytest.raises(InputError, match="already hold 300 t"):
        prepare(two_fleets([2020]), assumed_catch={2020: 250})


def test_a_closure_that_lasts_is_no_gap_and_zeros_at_the_end_are_a_doubt(prepare):
    closed = [(y, m, 10 + y % 3) for y in YEARS for m in range(1, 13) if y < 2012 or m not in (6, 7)]
    assert not prepare(lines("year,month,catch", closed)).kinds("doubt", "warning")
    zeros = [(y, m, (10 + y % 3) * ((y, m) < (2020, 7))) for y in YEARS for m in range(1, 13)]
    assert "in July to December" in prepare(lines("year,month,catch", zeros)).asked[0]


@pytest.mark.parametrize("note", ["* January to June only", "* Provisional, to June"])
def test_a_footnote_can_say_that_a_year_is_not_whole(prepare, note):
    for book in ("Year,Catch|2018,80|2019,82|2020*,40", "Catch|Species,2018,2019,2020*|Cod,80,82,40"):
        prepared = prepare(f"{book}|{note}")
        assert prepared.kinds("doubt") == {"incomplete year"} and prepared.data.catch[-1] == 80


def logbook(dates, vessel="A", catch=lambda *date: 100):
    return lines(
        "Landing date,vessel,catch", [(f"{y}-{m:02}-{d:02}", vessel, catch(y, m, d)) for y, m, d in dates]
    )


def test_logbooks_by_fishing_year_or_by_port_add_up_and_editions_do_not(prepare):
    seasons = [[(y, 8, 1), (y, 11, 1), (y + 1, 2, 1), (y + 1, 5, 1)] for y in (2019, 2020, 2021)]
    by_season = prepare(*map(logbook, seasons), first_year=2020, last_year=2021)
    assert by_season.data.catch.tolist() == [400, 400]
    dates = [(year, month, 1) for year in (2019, 2020) for month in (2, 8)]
    assert prepare(logbook(dates), logbook(dates, "B", lambda *date: 50)).data.catch.tolist() == [300, 300]
    assert prepare(logbook(dates), logbook(dates, "recoded")).data.catch.tolist() == [200, 200]
    assert (
        prepare(logbook(dates[:3]), logbook([*dates, (2021, 2, 1), (2021, 8, 1)])).data.catch.tolist()
        == [200] * 3
    )


def test_books_that_may_be_two_fleets_are_a_doubt_until_each_is_named(read, tmp_path):
    books = {
        name: lines("stock,year,catch", [("cod", year, size + year % 3) for year in years])
        for name, size, years in (("a", 400, YEARS[:-1]), ("b", 600, YEARS))
    }
    assert before_fitting(read(**books).stocks["cod"]).kinds("doubt") == {"edition or other fleet"}
    assert not before_fitting(read(editions={"a": 1, "b": 2}, **books).stocks["cod"]).kinds("doubt")
    book_set = read_books(
        {name: tmp_path / name for name in books}, {name: [BookSettings(gear=name)] for name in books}
    )
    assert before_fitting(book_set.stocks["cod"], last_year=2019).data.catch[0] == 1000


def test_one_trip_in_kilos_and_a_year_pasted_twice_are_doubts(prepare):
    dates = [(year, month, day) for year in YEARS[-6:] for month in range(1, 13) for day in (3, 17)]
    in_kilos = prepare(
        logbook(dates, catch=lambda *date: 2000 if date == (2015, 1, 17) else 2 + date[1] / 10)
    )
    assert "cell C3: this trip" in in_kilos.text_on("one huge trip")
    assert prepare(logbook(dates + dates[-24:])).kinds("doubt") == {"trips given twice"}
