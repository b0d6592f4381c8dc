"""Ingest, standardisation and the time-series tests."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from helpers import kilka, noisy_stock, rng
from pytest import approx
from statsmodels.tsa.stattools import coint

from catchbook._models.registry import fit_model
from catchbook._problems import InputError
from catchbook._series.data import StockData, column
from catchbook._series.error_correction import error_correction
from catchbook._series.ingest import ingest
from catchbook._series.standardize import standardize
from catchbook._series.stationarity import assess_stationarity, residual_tests
from catchbook._series.verdicts import verdict_of
from catchbook._settings.stock import StockSettings
from catchbook._simulate.production import gear_records, trip_records


def records(*rows):
    return [
        {"gear": "", "region": ""} | dict(zip(("year", "catch", "effort", "gear"), row, strict=False))
        for row in rows
    ]


def standardized(rows, **settings):
    stock_settings = StockSettings(**settings)
    return standardize(ingest("cod", rows, [], stock_settings), stock_settings)


def test_a_gap_in_the_catch_stops_until_a_setting_says_what_to_assume():
    rows = records((2000, 10.0), (2001, None), (2003, 40.0))
    with pytest.raises(InputError, match=r"2001 to 2002.*assumed_catch.*missing_catch"):
        standardized(rows)
    assert list(standardized(rows, missing_catch="interpolate").data.catch) == [10, 20, 30, 40]
    assert list(standardized(rows, missing_catch="zero", assumed_catch={2002: 7}).data.catch) == [
        10,
        0,
        7,
        40,
    ]


def test_a_gear_with_effort_and_no_catch_is_a_gap_not_a_zero():
    rows = records(*((year, 5.0, 1.0, "a") for year in (1, 2, 3)), (1, 9.0, 1.0, "b"), (2, None, 1.0, "b"))
    with pytest.raises(InputError, match="some gears"):
        standardized(rows)


def test_catch_weighted_index_by_hand():
    rows = records((1, 10.0, 10.0, "a"), (2, 30.0, 10.0, "a"), (1, 30.0, 5.0, "b"), (2, 10.0, 5.0, "b"))
    # Over their means of 2 and 4, gear a is 0.5 and 1.5, and b the reverse: both years come to 1.25.
    done = standardized(rows, reference_gear="a")
    assert done.method == "catch_weighted" and list(done.data.effort) == approx([40 / 2.5] * 2)
    assert list(standardized(rows, reference_gear="b").data.effort) == approx([40 / 5] * 2)


def drift(rows, name, biomass):
    """How far the index's trend strays from the stock's, from the first five years to the last five."""
    ratio = np.log(column(rows, name) / biomass)
    return abs(ratio[-5:].mean() - ratio[:5].mean())


@pytest.mark.parametrize(
    "method, zero_share", [("gamma", 0), ("lognormal", 0), ("gamma", 0.3), ("lognormal", 0.3)]
)
def test_glm_recovers_the_trend_when_the_gear_mix_shifts(method, zero_share):
    stock = noisy_stock()
    done = standardized(
        trip_records(stock, 20_000, 1, zero_share), standardize=method, reference_gear="canoe"
    )
    assert (
        drift(done.cpue, "standardized", stock.biomass)
        < 0.06
        < 0.6
        < drift(done.cpue, "nominal", stock.biomass)
    )
    assert {row["level"]: row["power"] for row in done.effects}["trawler"] == approx(4, rel=0.05)
    level = np.mean(column(done.cpue, "standardized") / stock.biomass)
    assert level == approx(stock.truth.q * 1.15 * (1 - zero_share), rel=0.05)


def test_glm_on_cells_equals_statsmodels_on_every_trip():
    rows = trip_records(noisy_stock(years=6), 600, 2)
    trips = pd.DataFrame(rows).assign(cpue=lambda t: t.catch / t.effort)
    full = smf.glm(
        "cpue ~ C(year) + gear + region", trips, family=sm.families.Gamma(sm.families.links.Log())
    ).fit()
    done = standardized(rows, reference_gear="canoe")
    index = column(done.cpue, "standardized")
    assert np.log(index[1:] / index[0]) == approx(full.params.filter(like="year").to_numpy(), abs=1e-5)
    (trawler,) = (row for row in done.effects if row["level"] == "trawler")
    assert trawler["cv"] == approx(full.bse["gear[T.trawler]"], rel=1e-4)


def test_a_late_gear_and_creep_are_both_removed():
    stock = noisy_stock(creep=3, index_sd=0)
    done = standardized(gear_records(stock, 1), creep=3, reference_gear="canoe")
    assert done.method == "gamma" and drift(done.cpue, "standardized", stock.biomass) < 0.05
    assert drift(done.cpue, "with_region", stock.biomass) > 0.6


def test_engle_granger_equals_statsmodels():
    _, cpue, effort = kilka().cpue()
    assert residual_tests(cpue, effort, "c")[0]["statistic"] == approx(
        coint(cpue, effort, maxlag=0, autolag=None)[0]
    )


def walk(draw, count):
    return 100 + np.cumsum(draw.standard_normal(count))


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("years", [15, 40])
def test_independent_random_walks_are_called_cointegrated_5_percent_of_the_time(years):
    draw = rng(years)
    tests = [residual_tests(walk(draw, years), walk(draw, years), "c")[0] for _ in range(400)]
    assert 0.025 <= np.mean([test["statistic"] < test["critical_5"] for test in tests]) <= 0.08


def line_with_drifting_effort(trend=0.0, years=60):
    draw = rng(3)
    effort = walk(draw, years) * 10
    cpue = 30 - 0.015 * effort + trend * np.arange(1, years + 1) + draw.normal(0, 0.05, years)
    return StockData.from_effort(1950 + np.arange(years), cpue * effort, effort)


def test_the_stationarity_verdict_of_known_series():
    tested = assess_stationarity(line_with_drifting_effort(), StockSettings())
    assert tested.verdicts["schaefer"]["verdict"] == "valid" and tested.orders["effort"] == 1
    draw = rng(5)
    effort, cpue = walk(draw, 40), walk(draw, 40)
    unrelated = StockData.from_effort(np.arange(40), cpue * effort, effort)
    assert assess_stationarity(unrelated, StockSettings()).verdicts["schaefer"]["verdict"] == "spurious"
    short = assess_stationarity(kilka().until(2010), StockSettings())
    assert "needs at least 12 years" in short.verdicts["fox"]["reason"] and not short.tables


@pytest.mark.parametrize(
    "statistics, verdict, wording",
    [
        ((-5, -5), "valid", "valid"),
        ((-5, -2), "valid", "valid, though the two residual tests disagree"),
        ((-2, -5), "spurious", "not shown to be valid, though the two residual tests disagree"),
        ((-2, -2), "spurious", "not shown to be valid"),
    ],
)
def test_engle_granger_decides_and_a_disagreement_is_reported(statistics, verdict, wording):
    decided = verdict_of(1, 1, *({"statistic": value, "critical_5": -3.8} for value in statistics))
    assert (decided["verdict"], decided["wording"]) == (verdict, wording)
    assert ("Phillips-Ouliaris" in decided["reason"]) == ("disagree" in wording)
    assert "spurious" not in decided["reason"]


def test_error_correction_finds_the_speed_of_adjustment():
    draw, gap = rng(), np.zeros(2000)
    for year in range(1, 2000):
        gap[year] = 0.7 * gap[year - 1] + draw.standard_normal()
    effort = walk(draw, 2000) + 200
    model = error_correction(50 - 0.1 * effort + gap, effort, gap)
    assert model.summary["adjustment"] == approx(0.3, abs=0.05)


@pytest.mark.parametrize("year, a", [(None, 30 - 0.05 * 60), (1949, 30)])
def test_fmols_reads_a_trending_msy_at_the_chosen_year(year, a):
    settings = StockSettings(trend="linear", trend_year=year, dummy_years=[1970])
    fit = fit_model("schaefer_fmols", line_with_drifting_effort(trend=-0.05), settings, 1)
    assert fit.estimates()["msy"].value == approx(a**2 / (4 * 0.015), rel=0.01)
    assert f"read at {year or 2009}" in " ".join(fit.notes)
