"""Who gets what. The advice is given, so nothing is fitted, and expected values are worked by hand."""

import pytest
from helpers import lines, rng

from catchbook._advice.allocation import allocation_of
from catchbook._inputs.money_check import money_of, prices_costs_of
from catchbook._inputs.stock_input import StockInput
from catchbook._models.curve import Estimate
from catchbook._problems import InputError
from catchbook._settings.stock import StockSettings

YEARS = range(2016, 2021)
# A canoe lands 0.1 t a day and a trawler 3 t. In 2020 they land 100 t and 300 t.
GEARS = [
    (year, gear, tonnes, tonnes / rate)
    for year in YEARS
    for gear, tonnes, rate in (("canoe", 100, 0.1), ("trawl", 300, 3))
]
TWO_GEARS = lines("year,gear,catch (t),effort", GEARS)
THREE = lines(
    "year,gear,catch (t)", [(y, g, t) for y in YEARS for g, t in (("a", 500), ("b", 300), ("c", 200))]
)
UNDIVIDED = lines("year,catch (t),effort", [(year, 400, 40) for year in YEARS])
DATED = {"price": 1000, "price_year": 2020, "cost_year": 2020}
SEGMENTS = [
    {"name": "north", "vessels": 10, "revenue": 300_000, "costs": {"fuel": 100_000}},
    {"name": "south", "vessels": 30, "revenue": 100_000, "costs": {"fuel": 90_000}},
]


@pytest.fixture
def divide(read):
    """By part, the rows for an advice that is caught at today's catch rate, price and cost."""

    def dividing(book, advice=200, **settings):
        (books,) = read(book, described={"totals": False}).stocks.values()
        stock = StockInput("stock", books, StockSettings(**settings), has={"catch"})
        stock.take_records()
        money, data = money_of(stock)[0], stock.standard.data
        assert not money.refusal
        market, whole = None if money.obstacle else money.market(), {"advice_catch": advice}
        if data.effort[-1] > 0:
            effort = whole["effort_advice"] = data.effort[-1] * advice / data.catch[-1]
            whole |= {"rent_advice": market.rent(advice, effort)} if market else {}
            whole |= {"jobs_advice": money.jobs_per_effort * effort} if money.jobs_per_effort else {}
        estimates = {name: Estimate(value) for name, value in whole.items()}
        return {
            row["part"]: row for row in allocation_of(prices_costs_of(stock), money, market, estimates).rows
        }

    return dividing


def of(rows, column):
    return pytest.approx({part: row[column] for part, row in rows.items()})


def test_shares_are_those_of_the_last_three_years_and_today_is_the_last(divide):
    catches = {"a": (900, 900, 100, 200, 300), "b": (50, 50, 200, 100, 100), "gone": (70, 70, 0, 0, 0)}
    rows = divide(
        lines("year,gear,catch", [(y, g, by_year[y - 2016]) for y in YEARS for g, by_year in catches.items()])
    )
    assert list(rows["a"]) == ["part", "share", "catch", "catch_now"]
    assert of(rows, "share") == {"a": 0.6, "b": 0.4} and of(rows, "catch") == {"a": 120, "b": 80}
    assert of(rows, "catch_now") == {"a": 300, "b": 100}


def test_each_gear_has_its_own_effort_and_costs(divide):
    rows = divide(TWO_GEARS, **DATED, cost_by_gear={"canoe": 90, "trawl": 1500})
    assert of(rows, "effort_now") == {"canoe": 1000, "trawl": 100}
    assert of(rows, "effort") == {"canoe": 500, "trawl": 50}
    assert of(rows, "rent_now") == {"canoe": 100_000 - 90_000, "trawl": 300_000 - 150_000}
    assert of(rows, "rent") == {"canoe": 5000, "trawl": 75_000}
    assert rows["canoe"]["effort_unit"] != rows["trawl"]["effort_unit"]


def test_shares_that_change_the_whole_rent_are_not_forced_into_it(divide):
    rows = divide(TWO_GEARS, **DATED, cost_by_gear={"canoe": 90, "trawl": 1500}, shares={"canoe": 0.9})
    # A tonne leaves a canoe 100, and a trawler 500.
    assert (
        of(rows, "rent_at_shares") == {"canoe": 180 * 100, "trawl": 20 * 500} and "rent" not in rows["canoe"]
    )
    assert of(rows, "effort") == {"canoe": 1800, "trawl": 20 / 3}


def test_segments_without_catches_are_divided_by_revenue_and_their_jobs_by_vessels(divide):
    rows = divide(UNDIVIDED, **DATED, fleet=SEGMENTS, jobs=200)
    assert of(rows, "catch_now") == {"north": 300, "south": 100}
    assert of(rows, "rent_now") == {"north": 200_000, "south": 10_000}
    assert of(rows, "rent") == {"north": 100_000, "south": 5000}
    assert of(rows, "jobs_now") == {"north": 50, "south": 150} and of(rows, "jobs") == {
        "north": 25,
        "south": 75,
    }


def test_segments_that_are_gears_give_them_their_jobs(divide):
    fleet = [
        {"name": "Canoes", "jobs": 900, "costs": {"all": 80_000}},
        {"name": "trawl", "jobs": 60, "costs": {"all": 210_000}},
    ]
    rows = divide(TWO_GEARS, **DATED, fleet=fleet)
    assert of(rows, "jobs") == {"canoe": 450, "trawl": 30}
    assert of(rows, "rent_now") == {"canoe": 20_000, "trawl": 90_000}


def test_totals_of_a_whole_fishery_are_not_divided_among_gears(divide):
    rows = divide(TWO_GEARS, **DATED, total_cost=290_000, jobs=960)
    assert not {"rent", "rent_now", "jobs", "jobs_now"} & rows["canoe"].keys()
    without_revenue = [segment | {"revenue": None} for segment in SEGMENTS]
    assert not divide(UNDIVIDED, **DATED, fleet=without_revenue)
    rows = divide(UNDIVIDED, **DATED, fleet=without_revenue, shares={"north": 50, "south": 50})
    assert rows["north"]["catch_now"] is None and "rent" not in rows["north"]


def test_countries_pay_and_employ_by_their_effort(divide):
    fished = [("cod", name, y, 200, days) for y in YEARS for name, days in (("Norway", 100), ("Russia", 300))]
    rows = divide(lines("stock,country,year,catch (t),effort", fished), **DATED, total_cost=200_000, jobs=80)
    assert of(rows, "rent_now") == {"Norway": 150_000, "Russia": 50_000}
    assert of(rows, "jobs") == {"Norway": 10, "Russia": 30} and of(rows, "effort") == {
        "Norway": 50,
        "Russia": 150,
    }


def test_countries_come_before_gears_and_areas_unless_the_shares_name_those(divide):
    cells = [
        ("Norway", "north", "line", 100),
        ("Norway", "south", "trawl", 200),
        ("Spain", "south", "trawl", 100),
    ]
    book = lines("stock,year,country,area,gear,catch", [("cod", y, *cell) for y in YEARS for cell in cells])
    assert of(divide(book), "catch") == {"Norway": 150, "Spain": 50}
    assert of(divide(book, shares={"line": 0.5}), "catch_now") == {"line": 100, "trawl": 300}
    assert of(divide(book, shares={"north": 0.1}), "catch") == {"north": 20, "south": 180}
    with pytest.raises(InputError, match="two kinds"):
        divide(book, shares={"line": 0.5, "Spain": 0.5})


@pytest.mark.parametrize(
    ("typed", "shares"),
    [
        ({"a": 0.2, "b": 0.3, "c": 0.5}, (0.2, 0.3, 0.5)),
        ({"A": 20, " b ": 30, "C": 50}, (0.2, 0.3, 0.5)),
        ({"a": 33, "b": 33, "c": 33}, (1 / 3, 1 / 3, 1 / 3)),
        ({"a": 2, "b": 1, "c": 1}, (0.5, 0.25, 0.25)),
        ({"a": 1, "b": 1, "c": 1}, (1 / 3, 1 / 3, 1 / 3)),
        ({"a": 4000, "b": 500.0, "c": 500}, (0.8, 0.1, 0.1)),
        ({"a": 75}, (0.75, 0.15, 0.1)),
        ({"a": 0}, (0, 0.6, 0.4)),
        ({"a": 0.7, "b": 0.3}, (0.7, 0.3, 0)),
    ],
)
def test_shares_as_people_give_them(divide, typed, shares):
    rows = divide(THREE, shares=typed)
    assert of(rows, "share") == dict(zip("abc", shares, strict=True))
    assert of(rows, "catch_now") == {"a": 500, "b": 300, "c": 200}


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ({"a": 60, "b": 20, "c": 10}, "add up to 90"),
        ({"a": 0.6, "b": 0.5}, "add up to 1.1"),
        ({"a": 0.6, "b": 20, "c": 20}, "add up to 40.6"),
        ({"a": 0, "b": 0, "c": 0}, "add up to 0"),
        ({"a": 3, "b": 1}, "leave out 'c'"),
        ({"a": 3000, "b": 1000}, "leave out 'c'"),
        ({"a": 0.5, "A": 0.5}, "twice"),
        ({"a": 0.5, "d": 0.5}, "'d', which is no part.*'a', 'b', 'c'"),
    ],
)
def test_shares_that_may_be_slips_are_refused(divide, typed, message):
    with pytest.raises(InputError, match=message):
        divide(THREE, shares=typed)


def test_undivided_books_take_the_parts_that_the_shares_name(divide):
    assert not divide(UNDIVIDED)
    rows = divide(UNDIVIDED, **DATED, cost=2000, shares={"Iran": 75, "Russia": 25})
    assert of(rows, "catch") == {"Iran": 150, "Russia": 50} and rows["Iran"]["catch_now"] is None
    assert of(rows, "rent") == {"Iran": 150 * 800, "Russia": 50 * 800}


def test_a_closure_a_newcomer_and_a_lone_gear(divide):
    rows = divide(TWO_GEARS, advice=0, **DATED, cost_by_gear={"canoe": 90, "trawl": 1500})
    assert all(of(rows, name) == {"canoe": 0, "trawl": 0} for name in ("catch", "effort", "rent"))
    rows = divide(f"{THREE}|2020,new,0", shares={"new": 0.5})
    assert (rows["new"]["catch"], rows["new"]["catch_now"], rows["a"]["catch"]) == (100, 0, 50)
    assert of(divide(lines("year,gear,catch", [(y, "pot", 9) for y in YEARS])), "catch") == {"pot": 200}


def test_a_year_that_the_books_do_not_divide_gives_no_shares(divide):
    rows = divide(THREE, assumed_catch={2021: 800})
    assert of(rows, "share") == {"a": 0.5, "b": 0.3, "c": 0.2} and rows["a"]["catch_now"] is None


def test_discards_count_in_a_share_and_earn_nothing(divide):
    cells = [("line", 200, 0, 100), ("trawl", 100, 100, 10)]
    book = lines("year,gear,landings (t),discards (t),effort", [(y, *cell) for y in YEARS for cell in cells])
    rows = divide(book, **DATED, cost_by_gear={"line": 500, "trawl": 5000})
    assert of(rows, "catch") == {"line": 100, "trawl": 100}
    assert of(rows, "landings") == {"line": 100, "trawl": 50}
    assert of(rows, "rent") == {"line": 75_000, "trawl": 25_000}


@pytest.mark.parametrize("seed", range(5))
def test_the_parts_add_up_to_the_whole(divide, seed):
    random = rng(seed)
    gears = [f"gear {letter}" for letter in "abcdef"[: random.integers(2, 7)]]
    fished = [(y, g, *random.integers(90, 110, 2)) for y in YEARS for g in gears]
    costs = {gear: float(random.integers(400, 600)) for gear in gears}
    rows = divide(lines("year,gear,catch (t),effort", fished), advice=123, **DATED, cost_by_gear=costs)
    last = [row for row in fished if row[0] == 2020]
    catch, rent = sum(row[2] for row in last), sum(1000 * t - costs[gear] * days for _, gear, t, days in last)
    sums = {name: sum(row[name] for row in rows.values()) for name in ("share", "catch", "rent", "rent_now")}
    assert sums == pytest.approx({"share": 1, "catch": 123, "rent": rent * 123 / catch, "rent_now": rent})
