"""The rules and the objectives, on curves whose advice can be worked out by hand."""

import re
from dataclasses import replace

import numpy as np
import pytest
from helpers import rng
from pytest import approx

from catchbook._advice.advice import Adviser, advise_stock
from catchbook._advice.harvest_rules import ices_multiplier, index_trend, trend_rule
from catchbook._advice.objectives import FIRST_PERIOD, TARGET_PERIOD
from catchbook._advice.options import ADVICE, RENEWED
from catchbook._advice.paths import fixed_catches, path_under, rule_policy
from catchbook._economics.market import Market
from catchbook._models.curve import Curve
from catchbook._problems import InputError
from catchbook._series.data import StockData
from catchbook._series.index import Index
from catchbook._settings.stock import StockSettings

YEARS = np.arange(2009, 2021)
# Fishing breaks even at half of B_MSY, so MEY has 1.25 B_MSY, 0.75 E_MSY and a catch of 93.75.
MARKET = Market(price=10, cost=2.5, discount=0.1)


def index_of(values, years=YEARS):
    return Index("survey", years, np.broadcast_to(values, len(years)) * 1.0, np.full(len(years), np.nan))


def series(catch=50.0, *indices):
    return StockData(YEARS, np.broadcast_to(catch, len(YEARS)) * 1.0, np.full(len(YEARS), np.nan), indices)


STEADY, AT_MSY, CATCH_ALONE = series(50, index_of(1)), series(100, index_of(1)), series(50)


def stock_at(b, spread=0.0, msy_spread=0.0):
    """r 0.4, K 1000 and q 0.001, so MSY is 100 and E_MSY 200."""
    size, scale = np.exp(np.c_[[0, 0], rng().normal(size=(2, 4000))] * [[spread], [msy_spread]])
    return Curve.from_parameters(0.4, 1000 * scale, 0.001, b_next=b * size, process_sd=spread / 4)


def adviser(curve, data=STEADY, market=None, **settings):
    return Adviser(curve, data, StockSettings(**{"advice_year": 2021} | settings), 1, market, "No price.")


def advised(*arguments, **settings):
    advised_catch = adviser(*arguments, **settings).advised_catch
    return advised_catch.catch.value, advised_catch.decision.limit


@pytest.mark.parametrize(
    "b, quota, catch, limit",
    [
        (1.0, 100, 100, ""),
        (1.1, 100, 105, ""),
        (1.8, 100, 110, "rise"),
        (1.0, 140, 120, ""),
        (1.5, 600, 375, ""),
        # Half way to 70 is 75, of which 0.7 of B_MSY allows four fifths.
        (0.7, 80, 60, ""),
        (0.4, 80, 24, ""),
        (0.4, 4, 8.8, ""),
        (0.09, 80, 0, ""),
        (0.09, 0, 0, ""),
        (1.6, 0, 50, "rise"),
    ],
)
def test_the_stepped_rule(b, quota, catch, limit):
    filled = series(max(quota, 50), index_of(1))
    assert advised(stock_at(b), filled, last_advice=quota) == (approx(catch), limit)
    findings = adviser(stock_at(b), filled, last_advice=quota).findings()
    assert (
        bool(findings["limit_in_words"]) == bool(limit)
        and findings["limit_in_words"] in findings["explanation"]
    )


def test_without_a_quota_the_change_is_from_recent_catches():
    rising = series([*[10] * 9, 40, 50, 60], index_of(1))
    assert advised(stock_at(1.5), rising) == (approx(55), "rise")
    interim = {"advice_year": 2022, "interim_catch": {2021: 70}}
    assert advised(stock_at(1.5), rising, **interim) == (approx(66), "rise")
    # Their mean is 200, and half the way from that would double the last catch.
    assert advised(stock_at(0.9), series([*[10] * 9, 330, 200, 70], index_of(1))) == (
        approx(90),
        "last catch",
    )


def test_a_small_fishery_comes_back_fast_only_after_a_quota_and_to_what_it_lately_caught():
    lately, long_ago = (series([*[25] * years, *[2] * (12 - years)], index_of(1)) for years in (3, 2))
    assert advised(stock_at(1), lately, last_advice=2) == (approx(25), "rise")
    assert advised(stock_at(1), long_ago, last_advice=2) == (approx(10), "rise")
    assert advised(stock_at(1), lately) == (approx(2.2), "rise")
    assert "set `last_advice`" in adviser(stock_at(1), lately).findings()["explanation"]
    assert advised(stock_at(1), series([*[25] * 9, 0, 0, 0], index_of(1))) == (approx(25), "rise")


@pytest.mark.parametrize("quota", [2, 0])
def test_the_reason_says_why_a_small_fishery_may_grow_by_more_than_a_tenth(quota):
    lately = series([*[25] * 9, *[quota] * 3], index_of(1))
    reason = adviser(stock_at(1), lately, last_advice=quota).findings()["explanation"]
    assert "To let a closed or small fishery grow, the limit on rises is 25 t here" in reason
    usual = adviser(stock_at(1.8), AT_MSY, last_advice=100).findings()["explanation"]
    assert "10% above the quota in force" in usual and "small fishery" not in usual


@pytest.mark.parametrize("latest, catch", [(2, 100), (0.9, 100), (0.8, 90), (0.3, 40)])
def test_a_fall_in_the_index_beyond_a_tenth_cuts_the_advice_by_as_much(latest, catch):
    data = series(100, index_of([*[1] * 10, latest, latest]))
    assert advised(stock_at(1), data, last_advice=100)[0] == approx(catch)
    assert ("lower in its last two years" in adviser(stock_at(1), data).findings()["explanation"]) == (
        catch < 100
    )


def test_the_trend_is_of_the_indices_that_reach_today():
    fallen, old = index_of([*[1] * 10, 0.25, 0.25]), index_of([1, 1, 1, 9, 9], YEARS[:5])
    assert index_trend(series(50, fallen, index_of(7), old)) == approx(0.5)
    assert index_trend(series(50, index_of([2, 2, 2, 2, 1], YEARS[2::2]))) == approx(0.5)
    assert index_trend(series(50, old)) == 1


def test_less_is_advised_when_less_is_known():
    for b in (0.7, 1, 1.6):
        aims = [adviser(stock_at(b, sd, sd / 2)).advised_catch.decision.aim for sd in (0, 0.3, 0.6, 1)]
        assert aims == sorted(aims, reverse=True)
        # The mean of a log-normal with an sd of 1.118, between its percentiles 25 and 65.
        assert aims[-1] == approx(0.905 * 100 * b, rel=0.04)
        assert adviser(stock_at(b, 0.3, 0.3), CATCH_ALONE).advised_catch.decision.aim < 100


def test_catch_alone_aims_at_a_low_msy_never_rises_and_reopens():
    # The mean of a log-normal between its percentiles 9.5 and 28.5.
    curve, low_msy = stock_at(1, msy_spread=0.5), 64.1
    assert advised(curve, series(90), last_advice=90)[0] == approx((90 + low_msy) / 2, rel=0.02)
    assert advised(curve, CATCH_ALONE) == (approx(50), "rise")
    assert advised(curve, CATCH_ALONE, last_advice=0) == (approx(20), "rise")
    assert advised(curve, series(50, index_of(1, YEARS[:6]))) == (approx(50), "rise")


@pytest.mark.parametrize("b", [0.2, 0.4, 0.7, 1, 1.5])
def test_ending_a_survey_never_raises_the_advice(b):
    assert advised(stock_at(b), CATCH_ALONE)[0] <= advised(stock_at(b))[0]


@pytest.mark.parametrize("seed", range(6))
def test_the_advice_has_no_cliff_in_the_stock_the_index_or_the_quota(seed):
    random = rng(seed)
    catches = random.uniform(30, 150) * np.exp(random.normal(0, 0.3, 12))
    start, recent = {"b": random.uniform(0.3, 1.5), "latest": random.uniform(0.5, 1.2)}, catches[-3:].mean()
    settings = {"advice_year": 2022} | ({"last_advice": recent} if seed % 2 else {})

    def advice(b, latest, **changes):
        indices = [index_of([*[1] * 10, latest, latest])] if seed % 3 else []
        return advised(stock_at(b, 0.3, 0.2), series(catches, *indices), **settings | changes)[0]

    for name in ("b", "latest", "last_advice"):
        values = np.arange(0.06, 2, 0.02) * (recent if name == "last_advice" else 1)
        advised_catches = np.array([advice(**start | {name: value}) for value in values])
        assert np.abs(np.diff(advised_catches)).max() < 0.1 * max(recent, advised_catches.max())
        assert name == "last_advice" or np.diff(advised_catches).min() > -1e-9


@pytest.mark.parametrize("seed", range(30))
def test_a_rise_is_within_its_limit_in_any_unit(seed):
    random = rng(seed)
    curve = stock_at(np.exp(random.uniform(-2, 0.7)), *random.uniform(0, 0.8, 2))
    index, quota = index_of(np.exp(random.normal(0, 0.3, 12))), np.exp(random.uniform(1, 6))
    data = series(max(quota, 80), index)
    catch, limit = advised(curve, data, last_advice=quota, advice_year=2022)
    assert 0 <= catch <= max(1.1 * quota, 50) * (1 + 1e-9)
    in_kg = (
        replace(curve, msy=1000 * curve.msy, b_msy=1000 * curve.b_msy),
        replace(data, catch=1000 * data.catch),
    )
    assert advised(*in_kg, last_advice=1000 * quota, advice_year=2022) == (approx(1000 * catch), limit)


def test_the_ices_rule():
    assert ices_multiplier(np.array([0.29, 0.3, 0.4, 0.5, 1.7])) == approx([0, 0.6, 0.8, 1, 1])
    catch, limit = advised(stock_at(1, 0.3), advice_rule="ICES", last_advice=5)
    assert catch == approx(100 * np.exp(-0.385 * 0.3), rel=0.03) and not limit


def test_the_catch_of_the_year_between():
    def advised_catch(**settings):
        return adviser(stock_at(1), advice_rule="ices", advice_year=None, **settings).advised_catch

    usual, with_interim = advised_catch(), advised_catch(interim_catch={2021: 250})
    assert (usual.outlook.year, usual.outlook.interim_catch) == (2022, {2021: 50})
    assert (usual.catch.value, with_interim.catch.value) == approx(
        (0.2 * (500 + 100 - 50), 0.2 * (500 + 100 - 250))
    )
    assert advised_catch(interim_catch={2022: 9}).outlook.year == 2023
    assert [advised_catch(last_advice=quota).outlook.interim_catch[2021] for quota in (20, 900)] == [20, 50]


@pytest.mark.parametrize("rule", ["stepped", "ices"])
@pytest.mark.parametrize("data", [series(150, index_of(1)), series(150)])
def test_an_interim_catch_that_the_stock_cannot_give_leads_to_a_deep_cut_and_no_refusal(data, rule):
    def advice(catch):
        advice = adviser(
            stock_at(0.3, 0.3), data, advice_year=2022, interim_catch={2021: catch}, advice_rule=rule
        )
        assert np.isfinite([row["b_bmsy"] for row in advice.tables()["projections"]]).all()
        return advise_stock({"model": advice}, "model")

    # The whole stock is about 150 t.
    assert advice(200).estimates["model"]["advice_catch"].value < 0.03 * 150
    assert "cannot give the 200 t of 2021" in advice(200).findings["remarks"][0]["text"]
    assert advice(20).estimates["model"]["advice_catch"].value > 0.06 * 150
    assert not advice(20).advised_catches["model"].outlook.warnings


@pytest.mark.parametrize("b, data", [(0.8, STEADY), (1.6, STEADY), (1.2, CATCH_ALONE)])
def test_an_unfilled_quota_gives_way_to_the_catches_with_no_cliff(b, data):
    quotas = np.r_[50:101, 150, 250]
    catches = np.array([advised(stock_at(b), data, last_advice=quota)[0] for quota in quotas])
    assert catches[quotas >= 100] == approx(advised(stock_at(b), data)[0])
    assert np.abs(np.diff(catches)).max() < 2.5
    for quota, is_unfilled in ((68, False), (90, True), (200, True)):
        findings = adviser(stock_at(b), data, last_advice=quota).findings()
        for text in (findings["explanation"], findings["in_brief"]):
            assert (f"{quota} t, is well above the latest catch, 50 t" in text) == is_unfilled


@pytest.mark.parametrize(
    "catches, quota",
    [
        ([50] * 12, 68),
        ([60] * 11 + [42], 68),
        ([90] * 9 + [0] * 3, 50),
        ([90] * 11 + [1], 80),
        ([90] * 10 + [0, 10], 50),
    ],
)
def test_a_quota_that_has_risen_or_reopened_since_the_last_catch_still_counts(catches, quota):
    assert advised(stock_at(1.5), series(catches, index_of(1)), last_advice=quota) == (
        approx(1.1 * quota),
        "rise",
    )


def test_an_interim_catch_shows_whether_the_quota_is_filled():
    def start(caught):
        return adviser(
            stock_at(1), last_advice=140, interim_catch={2021: caught}, advice_year=2022
        ).advised_catch.baseline.tonnes

    assert (start(130), start(35)) == approx((140, 45))


@pytest.mark.parametrize("seed", range(40))
def test_no_advice_is_out_of_scale_with_the_catches(seed):
    random = rng(seed)
    catches = np.exp(random.uniform(-2, 6) + random.normal(0, 1, 12)) * (random.random(12) < 0.8)
    curve = stock_at(random.choice([0.102, 0.11, 0.31, 1, 2]))
    for settings in ({}, {"last_advice": catches[-1]}, {"advice_rule": "ices"}):
        catch, _ = advised(curve, series(catches, index_of(1)), **settings)
        assert catch == 0 or 0.003 * catches[-3:].max() < catch < 5 * catches.max()


def test_a_token_advice_is_a_closure_and_one_far_beyond_the_record_is_held():
    # Half way from 50 to 11 is 30.5, and 0.11 of B_MSY allows a 75th of it.
    assert advised(stock_at(0.11), last_advice=50) == (0, "closure")
    assert advised(stock_at(0.115), last_advice=50) == (approx(0.615), "")
    assert advised(stock_at(2), series(2, index_of(1)), advice_rule="ices") == (9, "record")


def test_with_dead_discards_the_advice_is_given_as_removals_and_as_landings():
    data = replace(AT_MSY, discards=np.array([0.0] * 9 + [20, 30, 40]))
    advice = adviser(stock_at(1.2), data, last_advice=100)
    assert (advice.estimates()["advice_catch"].value, advice.estimates()["advice_landings"].value) == approx(
        (110, 77)
    )
    assert (
        "removals, 110 t" in advice.findings()["explanation"]
        and "are 77 t" in advice.findings()["explanation"]
    )
    assert "advice_landings" not in adviser(stock_at(1.2)).estimates()


@pytest.mark.parametrize("rule", ["stepped", "ices"])
@pytest.mark.parametrize("b", [0.1, 0.3, 0.55, 1.5])
def test_the_reason_names_no_status_from_catch_alone(b, rule):
    findings = replace(adviser(stock_at(b), CATCH_ALONE, advice_rule=rule), from_catch_alone=True).findings()
    assert not re.search(
        r"judges|stock (is|to be|low)|below .*B_MSY", findings["explanation"] + findings["in_brief"]
    )
    assert "B_MSY" not in findings["explanation"] or "cannot confirm" in findings["explanation"]


def osy_size(market):
    """Dutta's eq. 20, as B/B_MSY."""
    even, impatience = market.cost / (market.price * 0.001 * 1000), market.discount / 0.4
    term = even + 1 - impatience
    return (term + np.sqrt(term**2 + 8 * even * impatience)) / 2


@pytest.mark.parametrize("b", [0.15, 0.6, 1.9])
@pytest.mark.parametrize("objective, size", [("msy", 1), ("mey", 1.25), ("osy", osy_size(MARKET))])
def test_following_the_advice_leads_to_the_objective_in_the_years_that_it_says(b, objective, size):
    advice = adviser(stock_at(b), market=MARKET, objective=objective)
    path = path_under(
        advice.curve,
        advice.advised_catch.outlook.b,
        rule_policy(advice.curve, advice.advised_catch),
        np.zeros(150),
    )
    lasting = 100 * size * (2 - size)
    assert (path.start[-1, 1], path.catch[-1, 1]) == approx((size, lasting), rel=1e-3)
    is_near = (abs(path.start[:, 1] / size - 1) <= 0.1) & (abs(path.catch[:, 1] / lasting - 1) <= 0.1)
    years = int(advice.estimates()["years_to_target"].value)
    assert is_near[years:].all() and not is_near[years - 1]


def test_the_effort_takes_the_catch():
    by_objective = {
        name: e.value
        for name, e in adviser(stock_at(1.2), AT_MSY, MARKET, last_advice=100).estimates().items()
    }
    effort = 110 / (0.001 * 600)
    assert (by_objective["advice_catch"], by_objective["effort_advice"]) == approx((110, effort))


def test_what_mey_costs_and_gains_against_msy():
    advice = replace(adviser(stock_at(1), AT_MSY, MARKET, last_advice=100), jobs_per_effort=3)
    table = advice.tables()["objectives"]
    rows = {(row["objective"], row["period"]): row for row in table}
    biomass, quota, catches, efforts = 500, 100, [], []
    for _ in range(5):
        quota = (quota + 0.15 * biomass) / 2
        catches.append(quota)
        efforts.append(quota / (0.001 * biomass))
        biomass += 0.4 * biomass * (1 - biomass / 1000) - quota
    first, later = rows["mey", FIRST_PERIOD], rows["mey", TARGET_PERIOD]
    assert (first["catch_gain"], first["jobs_gain"]) == approx(
        (np.mean(catches) - 100, 3 * np.mean(efforts) - 600)
    )
    assert first["rent_gain"] == approx(10 * np.mean(catches) - 2.5 * np.mean(efforts) - 500)
    assert (later["catch_gain"], later["jobs_gain"], later["rent_gain"]) == approx((-6.25, -150, 62.5))
    assert table[0]["objective"] == "msy" and table[0]["rent_gain"] == 0


def test_objectives_that_cannot_be_steered_to():
    with pytest.raises(InputError, match="`objective` is mey, which needs a price and a cost. No price."):
        advised(stock_at(1), objective="mey")
    dear = adviser(stock_at(1), market=Market(10, 99, 0.1), objective="mey")
    assert "No effort pays" in advise_stock({"model": dear}, "model").findings["reason"]
    hasty = adviser(stock_at(1), market=Market(10, 0.01, 0.9), objective="osy")
    assert hasty.advised_catch.target.b[0] == 0.5 and "steers to that size" in hasty.findings()["explanation"]


@pytest.mark.parametrize("rule", ["stepped", "ices"])
@pytest.mark.parametrize("b", [0.15, 0.35, 0.6])
def test_projections_start_with_the_advice_and_rebuild_a_depleted_stock(b, rule):
    advice = adviser(stock_at(b, 0.3), series(90, index_of(1)), advice_rule=rule)
    tables = advice.tables()
    rows = [row for row in tables["projections"] if row["option"] == RENEWED]
    assert rows[0]["catch"] == approx(advice.advised_catch.catch.value) and rows[-1]["year"] == 2030
    # The stepped rule may take some years to come down to F_MSY.
    settled = rows if rule == "ices" else rows[3:]
    assert rows[-1]["b_bmsy"] > b and all(row["f_fmsy"] <= 1 + 1e-9 for row in settled)
    risk = {row["option"]: row["risk_in_10_years"] for row in tables["options"]}
    assert risk["no catch"] <= min(risk[ADVICE], risk[RENEWED])
    assert max(risk[ADVICE], risk[RENEWED]) < risk["current catch"]


def test_a_projection_follows_schaefers_equation_with_its_rent_and_jobs():
    advice = replace(adviser(stock_at(0.6), market=MARKET), jobs_per_effort=3)
    biomass, catches = 300, [90, 80, 70, 0]
    for year, (row, catch) in enumerate(
        zip(advice.projector.project(fixed_catches(catches), 4), catches, strict=True)
    ):
        effort = catch / (0.001 * biomass)
        biomass += 0.4 * biomass * (1 - biomass / 1000) - catch
        figures = [row[name] for name in ("year", "catch", "b_bmsy", "risk", "rent", "jobs")]
        assert figures == approx(
            [2021 + year, catch, biomass / 500, 0, 10 * catch - 2.5 * effort, 3 * effort]
        )
    assert [row["risk"] for row in advice.projector.project_catch(110)[:3]] == [0, 1, 1]


@pytest.mark.parametrize("recent, expected", [(1.1, 55), (3, 60), (0.1, 40)])
def test_trend_rule(recent, expected):
    assert trend_rule(series(50, index_of([*[1] * 10, recent, recent]))) == approx(expected)
