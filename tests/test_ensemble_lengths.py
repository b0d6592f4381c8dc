"""Lengths as evidence. The samples are those of Beverton and Holt's steady state, with a known Z/K."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import noisy_stock, rng, steady_lengths
from pytest import approx

from catchbook._advice.advice import adviser_of
from catchbook._advice.advised_catch import FROM_CATCH, FROM_LENGTHS
from catchbook._diagnostics.acceptance import checks_of
from catchbook._diagnostics.headline import headline_fit
from catchbook._inputs.money_check import money_of
from catchbook._inputs.table_input import stock_of
from catchbook._models.ensemble.evidence.lengths import mean_of, samples_of
from catchbook._models.registry import fit_model, rests_on_catch_alone
from catchbook._series.data import StockData
from catchbook._series.lengths import Lengths
from catchbook._settings.stock import StockSettings

STOCK = noisy_stock(3, years=30, index_sd=0.3)
YEARS = STOCK.data.years
CATCH_ALONE = StockData(YEARS, STOCK.data.catch, np.full(30, np.nan))


def sampled(z_over_k, lc=20, gear=""):
    """The last years' samples, one for each Z/K."""
    pairs = np.broadcast(np.atleast_1d(z_over_k), lc)
    return steady_lengths(dict(zip(YEARS[-pairs.size :], pairs, strict=True)), gear=gear)


def fitted(lengths, data=CATCH_ALONE, linf=60, for_report=False):
    settings = StockSettings(linf=linf, resilience="medium")
    return fit_model("ensemble", replace(data, lengths=lengths), settings, 1, not for_report, for_report)


def size(fit):
    return fit.estimates()["b_bmsy"].value


@pytest.mark.parametrize("seed", range(8))
def test_the_mean_length_is_beverton_and_holts(seed):
    z_over_k, lc = rng(seed).uniform(2, 8), rng(seed + 50).integers(8, 25)
    samples = samples_of(sampled(z_over_k, lc), 60)
    assert samples.mean == approx((1 + z_over_k * samples.lc) / (1 + z_over_k), rel=0.002)
    # The gap to L∞ is rounded off, which adds under a tenth here.
    assert np.exp(samples.z) == approx(z_over_k, rel=0.1) and mean_of(samples.z, samples.lc) == approx(
        samples.mean
    )


@pytest.mark.parametrize("data", [CATCH_ALONE, STOCK.data])
@pytest.mark.parametrize("years", [1, 6])
def test_smaller_fish_mean_a_smaller_stock_and_harder_fishing(data, years):
    light, usual, heavy = (fitted(sampled([z_over_k] * years), data).estimates() for z_over_k in (1, 3, 9))
    assert light["b_bmsy"].value > usual["b_bmsy"].value > heavy["b_bmsy"].value
    assert light["f_fmsy"].value < usual["f_fmsy"].value < heavy["f_fmsy"].value


def test_without_linf_the_lengths_change_nothing():
    assert fitted(sampled([9] * 5), linf=None).estimates() == fitted(None).estimates()


def test_a_decline_in_length_counts_beyond_its_last_level():
    falling, steady = (fitted(sampled([first] * 10 + [4] * 5)) for first in (1.5, 4))
    change = [
        fit.tables["status"][-1]["b_bmsy"] / fit.tables["status"][-12]["b_bmsy"] for fit in (falling, steady)
    ]
    assert change[0] < 0.9 * change[1]


@pytest.mark.parametrize("lc", [[14] * 9 + [28], [14] * 5 + [28] * 5, [28] * 5 + [14] * 5])
def test_another_mesh_is_no_change_in_the_stock(lc):
    assert samples_of(sampled([4] * 10, lc), 60).period.tolist() == [int(length != lc[0]) for length in lc]
    assert size(fitted(sampled([4] * 10, lc))) == approx(size(fitted(sampled([4] * 10))), rel=0.12)


def test_another_gear_is_no_trend():
    nets, lines = sampled([1.5] * 10, gear="net").within(0, YEARS[-6]), sampled([5] * 5, gear="line")
    both = Lengths.of(nets.rows() + lines.rows())
    assert size(fitted(both)) == approx(size(fitted(lines)), rel=0.12)


def test_a_strong_year_class_is_not_taken_for_fishing():
    steady = sampled([3] * 10, 25)
    young = [row | {"length": 15.0, "share": 1.0} for row in steady.rows() if row["length"] == 25][-2:]
    rows = [row | {"share": row["share"] / (1 + (row["year"] > YEARS[-3]))} for row in steady.rows() + young]
    samples = samples_of(Lengths.of(rows), 60)
    assert samples.z == approx(samples_of(steady, 60).z) and not samples.period.any()


def test_a_few_fish_say_less_than_many():
    many = sampled(12)
    few = replace(many, sample_size=np.full(len(many.year), 3.0))
    assert size(fitted(many, STOCK.data)) < size(fitted(few, STOCK.data)) < size(fitted(None, STOCK.data))


@pytest.mark.parametrize("count", [1, 3])
def test_a_handful_of_fish_of_one_size_move_nothing(count):
    row = {"year": YEARS[-1], "length": 29, "width": 1, "share": 1, "sample_size": count}
    fit = fitted(Lengths.of([row]), STOCK.data)
    assert size(fit) == approx(size(fitted(None, STOCK.data)), rel=0.12)
    assert f"sample size of the latest lengths is only {count}" in fit.warnings[-1]


def test_old_lengths_do_not_give_the_status():
    old = sampled([3] * 10).within(0, YEARS[-6])
    assert rests_on_catch_alone(fitted(old)) and not rests_on_catch_alone(fitted(sampled(3)))


def test_a_short_index_does_not_count_against_a_stock_with_lengths():
    data = replace(STOCK.data, indices=(STOCK.data.indices[0].within(YEARS[-4], 9999),))
    checks = [checks_of(fitted(lengths, data), data, {}) for lengths in (None, sampled(3))]
    assert [check.passed for checks in checks for check in checks if check.name == "length"] == [False, True]


def test_the_report_gets_the_fit_and_the_status_without_lengths():
    fit = fitted(sampled([1, 1.2, 0.9, 1.1]), STOCK.data, for_report=True)
    with_them, without = fit.tables["evidence"]
    assert with_them["b_bmsy"] == approx(size(fit), rel=1e-3)
    assert without["b_bmsy"] == approx(size(fitted(None, STOCK.data)), rel=0.06)
    assert all(
        row["fitted_lower"] < row["mean_length"] < row["fitted_upper"] for row in fit.tables["lengths"]
    )


@pytest.mark.parametrize("seed", range(8))
def test_odd_samples_give_finite_figures(seed):
    random = rng(seed)
    years = random.choice(YEARS, random.choice([1, 2, 3, 30]), replace=False)
    rows = [
        {"year": year, "length": random.uniform(5, 90), "width": random.choice([0.01, 10]), "share": 1}
        | {"sample_size": random.choice([1, 1e9, np.nan]), "gear": random.choice(["a", "b"])}
        for year in years
    ]
    assert np.isfinite(list(fitted(Lengths.of(rows)).estimates()["b_bmsy"])).all()


def test_only_lengths_that_were_fitted_choose_the_rule_for_lengths():
    table = pd.DataFrame({"year": YEARS, "catch": np.r_[np.linspace(500, 1000, 20), np.full(10, 200)]})
    lengths = pd.DataFrame(sampled([1.2] * 5).rows()).rename(columns={"share": "count"})

    def rule(**settings):
        stock = stock_of(table, settings, "the test", lengths)
        data, in_force = stock.standard.data, stock.settings
        fit = headline_fit(data, stock.has, in_force, 1)
        advised_catch = adviser_of(fit, fit, data, money_of(stock)[0], in_force, 1).advised_catch
        assert advised_catch.catch.value <= 200
        return advised_catch.rule.name

    assert (rule(linf=60), rule(), rule(linf=60, headline="cmsy")) == (FROM_LENGTHS, FROM_CATCH, FROM_CATCH)
