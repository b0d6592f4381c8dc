"""A slip of the pen stops its stock. A real collapse, closure or reopening does not."""

import numpy as np
import pandas as pd
import pytest
from helpers import SHARED, data_of, lines, needs_shared, rng

import catchbook as api
from catchbook._series.slips import find_slips
from catchbook._settings.stock import StockSettings
from catchbook._simulate.fishery import follow

YEARS = np.arange(1996, 2021)


def fishery(seed):
    noise = np.exp(rng(seed).normal(0, 0.07, (2, len(YEARS))))
    catch, index = np.linspace(700, 1000, len(YEARS)) * noise[0], np.linspace(5, 3, len(YEARS)) * noise[1]
    return pd.DataFrame({"year": YEARS, "catch": catch, "effort": catch / index, "index": 40 * index})


def book(table, columns):
    chosen = table[["year", *columns.split()]]
    return lines(",".join(chosen), chosen.round(5).itertuples(index=False))


def times(table, columns, factor, first, last=9999):
    table.loc[table.year.between(first, last), columns.split()] *= factor
    return table


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "columns, slipped, factor, years, entry",
    [
        ("catch", "catch", 10, (2020, 2020), "one huge catch: 2020"),
        ("catch effort", "catch", 10, (2007, 2007), "one huge catch: 2007"),
        ("catch index", "catch", 10, (1996, 1996), "one huge catch: 1996"),
        ("catch", "catch", 1000, (2010, 2011), "one huge catch: 2010"),
        ("catch effort", "catch", 0.1, (2020, 2020), "one small catch: 2020"),
        ("catch index", "catch", 10, (2005, 2008), "one huge catch: 2005"),
        ("catch effort", "catch", 0.02, (2020, 2020), "one odd value: cpue 2020"),
        ("catch effort", "catch", 0.08, (2016,), "change of unit: cpue 2016"),
        ("catch", "catch", 10, (2015,), "change of unit: catch 2015"),
        ("catch", "catch", 2204.6, (2001,), "change of unit: catch 2001"),
        ("catch index", "catch", 0.001, (2019,), "change of unit: catch 2019"),
        ("catch effort", "effort", 0.1, (2020, 2020), "one odd value: cpue 2020"),
        ("catch effort", "effort", 10, (2020, 2020), "one odd value: cpue 2020"),
        ("catch effort", "effort", 0.1, (2012,), "change of unit: cpue 2012"),
        ("catch effort", "effort", 24, (2017,), "change of unit: cpue 2017"),
        ("catch index", "index", 10, (2013, 2013), "one odd value: index 2013"),
        ("catch index", "index", 0.1, (2013,), "change of unit: index 2013"),
    ],
)
def test_a_slip_is_asked_about_once_and_can_be_settled(prepare, seed, columns, slipped, factor, years, entry):
    assert not prepare(book(fishery(seed), columns)).asked
    text = book(times(fishery(seed), slipped, factor, *years), columns)
    (asked,) = prepare(text).asked
    assert asked.endswith(f"`settled: [{entry}]`.") and not prepare(text, settled=entry).asked


def test_a_collapse_that_goes_on_is_no_slip_though_the_fleet_stays(prepare):
    table = fishery(1)
    table.loc[table.year > 2017, "catch"] *= [0.1, 0.04, 0.01]
    assert not prepare(book(table, "catch effort")).asked


def test_a_last_catch_far_under_a_quota_that_was_not_cut_is_a_doubt(prepare):
    text = book(times(fishery(1), "catch", 0.01, 2020), "catch index")
    assert prepare(text, last_advice=1000).kinds("doubt") == {"one small catch"}


def test_settling_one_year_leaves_a_later_slip_open(prepare):
    table = times(times(fishery(1), "catch", 10, 2005, 2005), "catch", 10, 2020, 2020)
    for settled in ("one huge catch", "one huge catch: 2005"):
        (asked,) = prepare(book(table, "catch"), settled=settled).asked
        assert asked.endswith("`settled: [one huge catch: 2005, one huge catch: 2020]`.")


@pytest.mark.parametrize(
    "columns, changed, factor, years, settings",
    [
        ("catch effort", "catch effort", 0.1, (2020,), {}),
        ("catch index", "catch index", 0.1, (2020,), {}),
        ("catch index", "catch index", 0.05, (2016,), {}),
        ("catch effort", "catch", 0.08, (2018,), {"catch_fell_because": "fewer fish"}),
        ("catch", "catch", 0.02, (2020,), {}),
        ("catch", "catch", 0.1, (2020,), {"last_advice": 100}),
        ("catch", "catch", 0.1, (2020,), {"catch_fell_because": "rules"}),
        ("catch", "catch", 0.005, (2015,), {}),
        ("catch effort", "catch effort", 0, (2019,), {"last_advice": 0}),
        ("catch index", "catch", 0.005, (2014, 2019), {}),
        ("catch effort", "catch effort", 0.005, (1996, 1998), {}),
    ],
)
def test_a_collapse_a_closure_or_a_beginning_is_no_slip(prepare, columns, changed, factor, years, settings):
    assert not prepare(book(times(fishery(4), changed, factor, *years), columns), **settings).asked


@pytest.mark.parametrize(
    "slipped, factor, message", [("catch", 10, "catch of 'line'"), ("effort", 0.1, "of 'line'")]
)
def test_a_slip_in_one_small_fleet_shows(prepare, slipped, factor, message):
    line = times(times(fishery(1), "catch effort", 0.3, 0), slipped, factor, 2019, 2019).assign(gear="line")
    (asked,) = prepare(book(pd.concat([line, fishery(2).assign(gear="net")]), "gear catch effort")).asked
    assert f"{message} in 2019" in asked


def test_two_surveys_bear_each_other_out_but_not_a_change_to_kilos(prepare):
    for factor, is_asked in ((9, False), (1000, True)):
        table = times(fishery(1).assign(b=fishery(2)["index"]), "index b", factor, 2015)
        table = table.rename(columns={"index": "index:a", "b": "index:b"})
        assert bool(prepare(book(table, "catch index:a index:b")).asked) == is_asked


def test_an_index_that_is_carried_forward_is_a_doubt_and_a_level_catch_is_not(prepare):
    table = fishery(1)
    table.loc[table.year > 2015, ["catch", "index"]] = 950, 131.7
    assert prepare(book(table, "catch index")).kinds("doubt") == {"repeated figure"}
    assert not prepare(book(table, "catch")).asked


@pytest.mark.parametrize(
    "settings", [{"last_advice": 950_000}, {"last_advice": 0.95}, {"interim_catch": {2021: 9500}}]
)
def test_a_quota_out_of_all_scale_is_a_doubt(settings):
    with pytest.raises(api.InputError, match="settled: .odd quota"):
        api.advise(fishery(1), **settings)


def test_no_year_of_a_fishery_that_is_closed_and_reopened_is_stopped(prepare):
    def adviser(stock, quota):
        if stock.year % 4 == 0:
            text = book(table := pd.DataFrame(stock.book()), " ".join(table.columns[1:])).replace("nan", "")
            assert not prepare(text, last_advice=quota).asked
        size = stock.b_bmsy[-1]
        return 0 if size < 0.4 else min(1.5 * size * stock.msy, 2 * max(stock.catch))

    assert min(follow(seed, adviser).b_bmsy for seed in range(12)) < 0.6


@needs_shared
@pytest.mark.parametrize("name", ["albacore", "hake", "lobster", "yellowfin", "java-trawl"])
def test_the_classic_series_have_no_slip(name):
    assert not find_slips(data_of(SHARED / f"classic/{name}.csv"), [], StockSettings())


@pytest.mark.parametrize("seed", range(60))
def test_any_records_end_in_a_series_or_a_message(prepare, seed):
    """The planner looks at every stock in one process, so a fault here would stop them all."""
    random = rng(seed)
    cells = [[10, 12, 15], [0, 10, 12, 900], [0, "-", 1e-3, 10, 1e6], [None, 0, 5, 5, 5, 5, 80]][seed % 4]
    months = [[None], [1, 2, 11, 12], [3, 6]][seed % 3]
    rows = [
        (year, month, gear, *(cells[random.integers(len(cells))] for _ in range(2)))
        for year in range(2000, 2000 + random.integers(1, 14))
        for month in months
        for gear in "abc"[: 1 + seed % 5 % 3]
        if random.random() < 0.9
    ]
    survey = [(year, random.choice([0, 1, 1.2, 50])) for year in range(1998, 2016) if random.random() < 0.7]
    books = lines("year,month,gear,catch,effort", rows), lines("year,index", survey)
    try:
        prepared = prepare(
            *books, missing_catch=str(random.choice(["stop", "zero", "interpolate"])), last_advice=9
        )
    except api.InputError as error:
        assert error.problems
    else:
        assert np.isfinite(prepared.data.catch).all() and all(
            "`settled: [" in message for message in prepared.asked
        )
