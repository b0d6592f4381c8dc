"""What a header or a note says in words is worked out, or stops the figure that it bears on."""

import pytest
from helpers import lines
from pytest import approx

from catchbook._economics.prices_costs.activity import Activity
from catchbook._economics.prices_costs.in_force import money_in_force
from catchbook._inputs.money_check import money_in

YEARS = range(2005, 2021)


def book(header, *more, note=""):
    rows = [(y, 900 + y % 7 * 9, 300 + y % 5 * 4, *(column(y) for column in more)) for y in YEARS]
    return lines(f"year,landings (t),{header}", rows) + (f"||{note}" if note else "")


@pytest.mark.parametrize(
    "header, note, is_doubt",
    [
        ("effort", "Effort is in days up to 2012 and in trips from 2013.", True),
        ("survey index", "Note: new research vessel from 2016; not calibrated.", True),
        ("survey index", "Nouveau navire depuis 2016.", True),
        ("effort", "Landings are in thousand lb from 2018.", True),
        ("survey index", "New vessel from 2016; the index is calibrated for it.", False),
        ("effort", "Source: annual report 2021. Effort is in days.", False),
        ("effort", "A new vessel joined the fleet in 2016.", False),
        ("effort", "A trip limit of 500 kg has applied since 2015.", False),
    ],
)
def test_a_change_that_a_note_tells_of_is_a_doubt(prepare, header, note, is_doubt):
    assert ("change in a note" in prepare(book(header, note=note)).kinds("doubt")) == is_doubt


def test_a_change_in_a_column_of_notes_is_a_doubt(prepare):
    text = book("survey index,notes", lambda year: "new trawl" if year == 2014 else "")
    assert prepare(text).kinds("doubt") == {"change in a note"}


@pytest.mark.parametrize("header", ["Dead releases (t)", "Dumped (t)", "Slipped (t)"])
def test_other_words_for_dead_discards(prepare, header):
    assert prepare(book(f"effort,{header}", lambda year: 200)).data.catch[0] == 900 + 2005 % 7 * 9 + 200


def test_discarded_bycatch_may_be_this_stocks(prepare):
    text = book("effort,Bycatch discarded (t)", lambda year: 200)
    assert prepare(text).kinds("doubt") == {"discards of no stock"}
    assert not prepare(text, described={"ignore": "Bycatch discarded (t)"}).asked


def test_metric_tonnes_with_points(prepare):
    prepared = prepare(book("effort").replace("(t)", "(m.t.)"))
    assert not prepared.kinds("doubt", "warning") and prepared.data.catch[0] == 927


def test_a_large_stratum_at_zero_is_a_doubt(prepare):
    rows = [
        (y, name, size * (y != 2019 or name != "North") * (9 + y % 3))
        for y in YEARS
        for name, size in (("North", 400), ("South", 600))
    ]
    prepared = prepare(book("effort"), lines("year,stratum,survey biomass (t)", rows))
    assert prepared.asked[0].endswith("[stratum at zero: 2019]`.") and "40%" in prepared.asked[0]


@pytest.fixture
def money(read, prepare):
    def money_of(text):
        (stock,), prepared = read(text).stocks.values(), prepare(text)
        activity = Activity(prepared.data, stock.fishing(), "", 0)
        return money_in_force(prepared.settings, money_in(stock, prepared.settings), activity)[0]

    return money_of


@pytest.mark.parametrize("price, cost, side", [(10_000, 900, "price"), (1000, 90, "cost")])
def test_an_extra_zero_in_the_last_money_withholds_the_economics(money, price, cost, side):
    text = book(
        "effort,price,cost", lambda y: price if y == 2020 else 1000, lambda y: cost if y == 2020 else 900
    )
    assert f"[odd money: {side} 2020]" in money(text).refusal


@pytest.mark.parametrize("header", ["Total cost of sampled boats", '"Total cost, trawlers"'])
def test_a_total_cost_of_part_of_the_fleet_withholds_the_economics(money, header):
    assert (
        "a part of the fleet" in money(book(f"effort,price,{header}", lambda y: 1000, lambda y: 2e5)).refusal
    )


def test_a_deflator_on_the_year_before_is_chained(money):
    columns = lambda y: 1000, lambda y: 800 if y == 2015 else "", lambda y: 110
    assert money(book("effort,price,cost,CPI (previous year = 100)", *columns)).cost == approx(800 * 1.1**5)
