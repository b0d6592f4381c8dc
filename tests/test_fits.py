"""The regressions and the observation-error dynamics."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import kilka, noisy_stock, rng
from pytest import approx
from scipy.optimize import minimize

from catchbook._models.fit import Fit
from catchbook._models.registry import fit_model
from catchbook._series.data import StockData
from catchbook._series.index import Index
from catchbook._settings.stock import StockSettings
from catchbook._simulate.production import Truth, simulate


def fitted(model, data, **settings):
    return fit_model(model, data, StockSettings(bootstraps=50, **settings), 1)


@pytest.mark.parametrize("errors", ["lognormal", "normal", "gamma"])
@pytest.mark.parametrize("depletion", [1.0, 0.55])
@pytest.mark.parametrize("model, shape", [("schaefer", 2), ("fox", 1), ("pella_tomlinson", 3)])
def test_each_model_recovers_a_curve_of_its_form_as_noise_goes_to_zero(model, shape, depletion, errors):
    for noise, tolerance in ((0.01, 0.15), (1e-5, 1e-3)):
        stock = simulate(Truth(shape=shape, depletion=depletion, peak_effort=1.4, index_sd=noise), 1)
        fit = fitted(model, stock.data, errors=errors)
        figures = [fit.estimates()[name].value for name in ("msy", "k", "r", "q", "b_bmsy")]
        truth = stock.truth
        assert figures == approx([truth.msy, truth.k, truth.r, truth.q, stock.b_last], rel=tolerance)
        assert fit.converged


def test_bootstrap_intervals_hold_the_truth():
    stocks = [noisy_stock(seed, process_sd=0, index_sd=0.15) for seed in range(40)]
    figures = [
        fit_model("schaefer", s.data, StockSettings(bootstraps=200), 1).estimates()["msy"] for s in stocks
    ]
    assert np.mean([e.lower < stocks[0].truth.msy < e.upper for e in figures]) >= 0.85


@pytest.mark.parametrize("errors", ["lognormal", "normal", "gamma"])
def test_the_compiled_fit_is_the_best_that_scipy_finds(errors):
    data = noisy_stock(index_sd=0.15, depletion=0.7).data
    index = data.indices[0].values

    def deviance(logs):
        r, k, first, q = np.exp(logs)
        biomass = [first * k]
        for caught in data.catch[:-1]:
            biomass.append(max(biomass[-1] * (1 + r * (1 - biomass[-1] / k)) - caught, 1))
        ratio = index / (q * np.array(biomass))
        terms = {
            "lognormal": np.log(ratio) ** 2,
            "normal": (index - index / ratio) ** 2,
            "gamma": ratio - 1 - np.log(ratio),
        }
        return terms[errors].sum()

    start = np.log([0.5, 1.2e5, 0.7, 1e-4])
    best = minimize(deviance, start, method="Nelder-Mead", options={"xatol": 1e-6, "maxiter": 5000})
    estimates = fitted("schaefer", data, errors=errors).estimates()
    assert [estimates[name].value for name in "rkq"] == approx(np.exp(best.x[[0, 1, 3]]), rel=1e-3)


def test_the_three_ways_to_set_first_depletion():
    data = noisy_stock(depletion=0.6, history="falling", process_sd=0, index_sd=0.01).data
    first = {
        way: fitted("schaefer", data, initial_depletion=way).statistics["first_depletion"]
        for way in ("estimate", 0.7, "catch_ratio")
    }
    assert first == approx(
        {"estimate": 0.6, 0.7: 0.7, "catch_ratio": data.catch[0] / data.catch.max()}, rel=0.05
    )


@pytest.mark.parametrize("k", [30, 3e7])
def test_awkward_indices_are_joined_on_year(k):
    stock = simulate(Truth(k=k), 1)
    years, biomass = stock.data.years, stock.biomass
    early = Index(
        "early",
        np.r_[years[0] - 9, years[0] - 1, years[:20:2]],
        np.r_[1e9, 1e-9, 3 * biomass[:20:2]],
        np.full(12, 0.2),
    )
    late = Index("late", np.r_[years[15:], years[-1] + 4], np.r_[biomass[15:] / 50, 7], np.full(16, np.nan))
    data = replace(stock.data.until(years[-2]), indices=(early, late))
    fit = fitted("schaefer", data)
    assert fit.estimates()["msy"].value == approx(stock.truth.msy, rel=1e-3)
    assert fit.statistics["q"] == approx({"early": 3, "late": 0.02}, rel=1e-3)
    assert fit.curve.b_next[0] == approx(stock.b_last, rel=1e-3)


def test_a_point_with_a_large_cv_counts_for_little():
    stock = simulate(Truth(index_sd=0.01), 1)
    index = stock.data.indices[0]
    values, cv = index.values.copy(), np.full(30, 0.05)
    values[-1], cv[-1] = 3 * values[-1], 3
    fits = [
        fitted("schaefer", replace(stock.data, indices=(replace(index, values=values, cv=c),)))
        for c in (cv, index.cv)
    ]
    weighted, unweighted = (abs(fit.estimates()["b_bmsy"].value / stock.b_last - 1) for fit in fits)
    assert weighted < 0.01 < 0.05 < unweighted


def test_noisy_data_cannot_fix_the_shape():
    fit = fitted("pella_tomlinson", noisy_stock(index_sd=0.4, process_sd=0, years=20).data)
    assert any("cannot fix the shape" in check.detail and not check.passed for check in fit.checks)


@pytest.mark.parametrize(
    "model", ["schaefer_eq", "fox_eq", "difference", "schaefer_fmols", "schaefer", "cmsy"]
)
def test_too_few_years_is_a_result(model):
    fit = fitted(model, kilka().until(2005))
    assert fit.curve is None and "needs at least" in fit.reason


def test_no_contrast_and_a_rising_line_are_results():
    years, noise = np.arange(2000, 2015), rng().uniform(0.9, 1.1, 15)
    assert (
        "no contrast"
        in fitted("schaefer_eq", StockData.from_effort(years, 50 * noise, np.full(15, 10.0))).reason
    )
    effort = np.linspace(10, 30, 15)
    assert "not negative" in fitted("fox_eq", StockData.from_effort(years, effort**2 * noise, effort)).reason


def test_draws_with_no_maximum_are_kept_and_reported():
    effort = np.linspace(10, 14, 12)
    cpue = 5 - 0.05 * effort + 0.25 * np.array([1, -1, -1, 1] * 3)
    fit = fitted("schaefer_eq", StockData.from_effort(np.arange(12), cpue * effort, effort))
    assert fit.statistics["share_not_falling"] == approx(fit.tables["coefficients"][1]["p"] / 2, abs=0.03)
    assert fit.estimates()["msy"].upper == np.inf


def test_a_fit_comes_back_from_its_files(tmp_path):
    fit = fitted("schaefer", kilka())
    fit.save(tmp_path)
    assert Fit.load(tmp_path).estimates() == fit.estimates()


def hindcast_of(fit):
    return next(check for check in fit.checks if check.name == "hindcast")


@pytest.mark.parametrize("model", ["schaefer_eq", "schaefer_fmols"])
def test_a_lines_hindcast_sees_no_later_year(model):
    years, effort = np.arange(2000, 2020), rng().uniform(100, 900, 20)
    cpue = 10 - effort / 100
    assert hindcast_of(fitted(model, StockData.from_effort(years, cpue * effort, effort))).passed
    changed = cpue * np.where(years == 2019, 3, 1)
    table = fitted(model, StockData.from_effort(years, changed * effort, effort)).tables["hindcast"]
    assert [row["predicted"] for row in table] == approx(cpue[-5:])
    assert [row["naive"] for row in table] == approx(cpue[-6:-1])


def test_a_line_fails_the_hindcast_of_a_rebuilding_stock_where_the_difference_regression_is_exact():
    data = simulate(Truth(r=0.3), 1).data
    assert hindcast_of(fitted("schaefer_eq", data)).passed is False
    table = fitted("difference", data).tables["hindcast"]
    assert [row["predicted"] for row in table] == approx(data.cpue()[1][-5:])
