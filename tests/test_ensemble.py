"""The ensemble as its users meet it: against known truths, and with what they know."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import SHARED, needs_shared, noisy_stock, rng
from pytest import approx

import catchbook
from catchbook._models.curve import Curve, peak_depletion
from catchbook._models.ensemble.learned import UNKNOWN, load_learned
from catchbook._models.registry import fit_model
from catchbook._series.data import StockData
from catchbook._series.index import Index
from catchbook._settings.groups import GROUPS
from catchbook._settings.stock import StockSettings
from catchbook._simulate.production import random_stock

STOCK = noisy_stock(3, years=40, index_sd=0.1)
CATCH_ALONE = StockData(STOCK.data.years, STOCK.data.catch, np.full(40, np.nan))


def fitted(data, seed=1, **settings):
    return fit_model("ensemble", data, StockSettings(**settings), seed)


def width(fit, name):
    return fit.estimates()[name].upper / fit.estimates()[name].lower


def with_survey(years, sd=0.1, unit=1.0, stock=STOCK):
    data, biomass = stock.data, stock.biomass[-years:]
    values = unit * biomass * np.exp(sd * rng().standard_normal(len(biomass)))
    survey = Index("survey", data.years[-years:], values, np.full(len(biomass), np.nan))
    return StockData(data.years, data.catch, np.full(len(data.years), np.nan), (survey,))


def fallen_catch():
    catch = np.interp(range(40), [0, 12, 18, 26, 39], [200, 1000, 900, 120, 100])
    return replace(CATCH_ALONE, catch=catch * np.exp(0.1 * rng().standard_normal(40)))


def test_the_ensemble_finds_a_simulated_stocks_figures():
    errors, held = [], []
    for stock in map(random_stock, range(30)):
        estimates = fitted(stock.data, resilience=stock.truth.resilience).estimates()
        truths = {"b_bmsy": stock.b_last, "msy": stock.truth.msy, "f_fmsy": stock.f_last}
        truths["e_msy"] = stock.truth.f_msy / stock.truth.q
        errors.append([abs(estimates[name].value / truth - 1) for name, truth in truths.items()])
        held.append(
            [estimates[name].lower <= truth <= estimates[name].upper for name, truth in truths.items()]
        )
    assert np.median(errors, axis=0).max() < 0.2 and np.mean(held, axis=0).min() >= 0.9


@pytest.mark.parametrize("seed", range(4))
def test_each_draw_is_one_stock(seed):
    data = random_stock(seed).data
    fit = fitted(data)
    curve = fit.curve
    assert (curve.f_last * curve.b_last * curve.msy)[1:] == approx(data.catch[-1])
    assert np.median(data.effort[-1] / curve.e_msy / curve.f_last) == approx(1, rel=0.4)
    assert fit.converged and all(e.lower < e.value < e.upper for e in fit.estimates().values())
    assert sum(row["weight"] for row in fit.tables["explanations"]) == approx(1)
    assert sum(row["prior_weight"] for row in fit.tables["explanations"]) == approx(1)


def test_units_do_not_matter_and_seeds_hardly():
    data = STOCK.data
    base, again = fitted(data).estimates(), fitted(data, seed=2).estimates()
    scaled = fitted(StockData.from_effort(data.years, data.catch * 1e4, data.effort / 7)).estimates()
    for name, factor in {"msy": 1e4, "b_bmsy": 1, "f_fmsy": 1, "e_msy": 1 / 7}.items():
        assert scaled[name].value == approx(base[name].value * factor, rel=0.03)
        assert again[name].value == approx(base[name].value, rel=0.05)


def test_a_long_clean_and_contrasting_index_narrows_the_intervals():
    figures = []
    for seed in range(9):
        stock = random_stock(seed)
        alone = StockData(stock.data.years, stock.data.catch, np.full(len(stock.biomass), np.nan))
        surveys = [with_survey(years, sd, stock=stock) for years, sd in ((8, 0.1), (99, 0.6), (99, 0.1))]
        figures.append([[width(fit, n) for n in ("b_bmsy", "msy")] for fit in map(fitted, (alone, *surveys))])
    none, short, noisy, long = np.median(figures, axis=0)
    assert long[0] < 0.6 * min(none[0], short[0], noisy[0]) and long[1] < 0.8 * none[1]


def test_a_biomass_survey_gives_the_size_of_the_stock():
    relative, absolute = fitted(with_survey(15)), fitted(with_survey(15), index_is_biomass=True)
    assert np.median(absolute.curve.b_last * absolute.curve.b_msy) == approx(STOCK.biomass[-1], rel=0.15)
    assert width(absolute, "k") < 0.5 * width(relative, "k") and width(absolute, "r") < width(relative, "r")
    in_other_units = fitted(with_survey(15, unit=0.01), q_low=0.009, q_high=0.011)
    assert in_other_units.estimates()["k"].value == approx(absolute.estimates()["k"].value, rel=0.06)


@pytest.mark.parametrize(
    ("name", "low", "high"),
    [("last", 0.1, 0.2), ("last", 0.6, 0.8), ("first", 0.2, 0.3), ("middle", 0.1, 0.2)],
)
def test_a_range_for_depletion_holds(name, low, high):
    ranges = {f"{name}_low": low, f"{name}_high": high} | ({"middle_year": 2005} if name == "middle" else {})
    fit, free = fitted(CATCH_ALONE, shape=2, **ranges), fitted(CATCH_ALONE, shape=2)
    row = {"first": 0, "middle": 20, "last": -1}[name]
    after, before = fit.tables["status"][row], free.tables["status"][row]
    assert (
        low < after["b_bmsy"] / 2 < high and after["b_bmsy_upper"] / after["b_bmsy_lower"] < 1.7 * high / low
    )
    assert (
        after["b_bmsy_upper"] / after["b_bmsy_lower"] < 0.6 * before["b_bmsy_upper"] / before["b_bmsy_lower"]
    )


def test_ranges_for_r_and_k_hold_and_win_over_the_group():
    free = fitted(CATCH_ALONE, group="sebastids", shape=2)
    fit = fitted(CATCH_ALONE, group="sebastids", shape=2, r_low=0.45, r_high=0.55, k_low=9e4, k_high=11e4)
    assert fit.estimates()["r"] == approx((0.5, 0.45, 0.55), rel=0.05)
    assert fit.estimates()["k"] == approx((1e5, 9e4, 11e4), rel=0.05)
    assert width(fit, "msy") < 1.5 < width(free, "msy") and width(fit, "b_bmsy") < width(free, "b_bmsy")
    assert (
        0.6 < fitted(CATCH_ALONE, group="sebastids", shape=2, resilience="high").estimates()["r"].value < 1.5
    )


@pytest.mark.parametrize(
    ("unit", "ranges", "conflict"),
    [
        (1, {"k_low": 8e4, "k_high": 12e4, "last_low": 0.5, "last_high": 0.8, "index_is_biomass": True}, ""),
        (1, {"k_low": 80, "k_high": 120}, "`k_low`"),
        (1e-3, {"index_is_biomass": True}, "`index_is_biomass`"),
        (1, {"last_low": 0.02, "last_high": 0.04}, "`last_low`"),
    ],
)
def test_a_range_that_the_series_speak_against_fails_a_check(unit, ranges, conflict):
    (check,) = [
        check for check in fitted(with_survey(40, unit=unit), **ranges).checks if check.name == "ranges"
    ]
    assert check.passed is (not conflict) and conflict in check.detail


def test_a_steady_decline_under_rising_effort_is_not_flattered():
    ratios, held = [], []
    for seed in range(12):
        random, biomass = rng(seed), [0.9]
        r, f = random.uniform(0.25, 0.7), np.linspace(0.2, random.uniform(1.7, 2.5), 32)
        for fishing in f[:-1]:
            biomass.append(
                biomass[-1] * (1 + r * (1 - biomass[-1] - fishing / 2)) * random.lognormal(0, 0.05)
            )
        years, none = np.arange(1990, 2022), np.full(32, np.nan)
        survey = Index("survey", years, biomass * random.lognormal(0, 0.15, 32), none)
        data = StockData(years, 1e5 * r / 2 * f * biomass, none, (survey,))
        estimate = fitted(data, resilience="medium").estimates()["b_bmsy"]
        ratios.append(estimate.value / (2 * biomass[-1]))
        held.append(estimate.lower < 2 * biomass[-1] < estimate.upper)
    assert np.median(ratios) < 1.4 and np.mean(held) > 0.9


def test_the_group_gives_the_prior_on_productivity():
    assert set(load_learned().groups) == {*GROUPS, UNKNOWN}
    slow, quick = (fitted(CATCH_ALONE, group=group) for group in ("sebastids", "cod"))
    assert quick.tables["priors"][0]["high"] > 1.5 * slow.tables["priors"][0]["high"]
    assert quick.curve.f_msy[0] > 1.2 * slow.curve.f_msy[0] and not quick.warnings
    named = fitted(CATCH_ALONE, name="North Sea cod")
    assert named.estimates() == quick.estimates() and 'gadids, from "cod"' in named.notes[0]
    assert "Set `group`" in fitted(CATCH_ALONE, name="Area 7").warnings[0]


def test_why_the_catches_fell_moves_the_status_as_its_table_foretells():
    unset = fitted(fallen_catch())
    foretold = {row["answer"]: row for row in unset.tables["answers"]}
    fits = {answer: fitted(fallen_catch(), catch_fell_because=answer) for answer in foretold}
    sizes = {answer: fit.estimates()["b_bmsy"].value for answer, fit in fits.items()}
    assert sizes["fewer fish"] < unset.estimates()["b_bmsy"].value < sizes["rules"] < sizes["market"]
    below = {answer: np.mean(fit.curve.b_last < 1) for answer, fit in fits.items()}
    assert below["fewer fish"] > 0.75 and below["market"] < 0.25
    assert sizes == approx({answer: row["b_bmsy"] for answer, row in foretold.items()}, rel=0.12)
    assert sum(row["weight"] for row in foretold.values()) == approx(1)
    assert width(fits["market"], "b_bmsy") < 0.5 * width(unset, "b_bmsy")


@pytest.mark.parametrize("last, note", [(200, "no fall to explain"), (60, "fell because of: rules")])
def test_an_answer_is_used_as_soon_as_the_last_catch_has_fallen(last, note):
    data = replace(CATCH_ALONE, catch=np.r_[np.linspace(100, 200, 39), last])
    assert note in " ".join(fitted(data, catch_fell_because="rules").notes)


def test_an_answer_that_cannot_be_believed_is_warned_of():
    rising = Index("survey", CATCH_ALONE.years, np.linspace(1, 3, 40), np.full(40, np.nan))
    fit = fitted(replace(fallen_catch(), indices=(rising,)), catch_fell_because="fewer fish")
    assert "The data speak against" in fit.warnings[-1]
    assert [check.name for check in fit.checks if not check.passed] == ["answer"]


def test_only_cpue_can_creep_or_be_hyperstable():
    def faults(data, **settings):
        rows = {row["explanation"]: row for row in fitted(data, **settings).tables["explanations"]}
        return {name: rows[name] for name in ("creep", "hyperstable") if name in rows}

    assert not faults(with_survey(40)) and list(faults(STOCK.data, creep=1)) == ["hyperstable"]
    assert faults(STOCK.data)["creep"]["b_bmsy"] < fitted(STOCK.data).estimates()["b_bmsy"].value


@pytest.mark.parametrize("seed", range(12))
def test_odd_series_give_finite_figures(seed):
    random = rng(seed)
    count = int(random.choice([5, 6, 12, 150]))
    catch = np.exp(random.choice([0, 0.1, 3]) * random.standard_normal(count)) * (
        random.random(count) > seed % 3 * 0.3
    )
    catch[1], years = 1, np.arange(count) + 1870
    indices = tuple(
        Index(
            name,
            years[kept],
            np.exp(random.choice([0, 2]) * random.standard_normal(kept.sum())),
            np.full(kept.sum(), cv),
        )
        for name, cv in (("a", np.nan), ("b", 0.01), ("c", 1.5))[: seed % 4]
        if (kept := random.random(count) < 0.8).any()
    )
    estimates = fitted(StockData(years, catch, np.full(count, np.nan), indices)).estimates()
    assert {"msy", "b_bmsy", "f_fmsy", "k"} <= estimates.keys() and np.isfinite(
        list(estimates.values())
    ).all()


def test_too_few_years_give_a_reason():
    assert "at least 5 years" in fitted(CATCH_ALONE.until(1988)).reason


def test_an_interval_is_the_quantiles_of_the_draws():
    curve = Curve.of(np.array([5000.0, *range(1, 1001)]))
    assert curve.estimate(curve.msy) == (5000, 25, 975)


def test_fit_takes_the_group_and_keeps_a_given_shape():
    result = catchbook.fit(pd.DataFrame(STOCK.rows("stock")), "ensemble", group="tuna", shape=1)
    msy = result.estimates.loc["msy"]
    assert result.converged and msy["lower"] < STOCK.truth.msy < msy["upper"] < 4 * msy["lower"]
    assert result.curve.b_msy / result.curve.k == approx(peak_depletion(1.0))


@needs_shared
def test_a_collapsed_real_stock_is_not_given_the_all_clear():
    book = pd.read_csv(SHARED / "ram/book.csv")
    result = catchbook.fit(book[book["stock"] == "codviiek"], "ensemble", group="gadids")
    assert np.mean(result.curve.b_last < 1) > 0.9
