"""The fast engine behind BSM's refits, held to the sampled PyMC model with the same priors."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from helpers import ROOT, kilka, noisy_stock
from pytest import approx

from catchbook._models.registry import fit_model
from catchbook._series.data import Index, StockData
from catchbook._settings.stock import StockSettings

NOISE = {"years": 25, "index_sd": 0.2, "process_sd": 0.07, "catch_sd": 0.1}


def rebuilt():
    return noisy_stock(**NOISE).data, {}


def depleted():
    stock = noisy_stock(2, history="rising", peak_effort=2.6, **NOISE)
    assert stock.b_last < 0.4
    return stock.data, {}


def depleted_from_the_start():
    stock = noisy_stock(3, history="falling", depletion=0.2, peak_effort=2.4, r=0.3, **NOISE)
    assert stock.biomass.max() < 0.7 * stock.truth.b_msy
    return stock.data, {"first_low": 0.1, "first_high": 0.3, "last_low": 0.05, "last_high": 0.3}


def with_two_short_indices():
    stock = noisy_stock(4, **NOISE)
    years = stock.data.years
    survey = Index("survey", years[14::2] + 1, stock.biomass[14::2] / 7, np.full(6, 0.25), np.full(6, 0.4))
    return replace(stock.data, indices=(stock.data.indices[0].within(years[5], years[18]), survey)), {}


@pytest.mark.parametrize("model", ["bsm", "bsm_index"])
@pytest.mark.parametrize("stock", [rebuilt, depleted, depleted_from_the_start, with_two_short_indices])
def test_a_refit_has_the_sampled_posterior(stock, model):
    data, ranges = stock()
    settings = StockSettings(resilience="medium", **ranges)
    sampled = fit_model(model, data, settings, 1)
    # Several refits together have little enough noise for a bias to show.
    refits = [fit_model(model, data, settings, seed, refit=True) for seed in range(5)]
    assert sampled.converged and all(fit.converged for fit in refits)
    for name in ("msy", "b_msy", "b_last", "f_last", "b_next", "process_sd"):
        exact = np.log(getattr(sampled.curve, name)[1:])
        fast = np.log(np.concatenate([getattr(fit.curve, name)[1:] for fit in refits]))
        assert np.median(fast) == approx(np.median(exact), abs=0.2 * exact.std()), name
        assert fast.std() == approx(exact.std(), rel=0.15), name


@pytest.mark.parametrize("model", ["bsm", "bsm_index"])
@pytest.mark.parametrize("timing", [0.5, 0.95])
def test_an_index_is_compared_with_the_stock_at_its_time_of_year(model, timing):
    # Catches that come in pulses make the stock differ much between one New Year and the next.
    years, catch, stock = np.arange(1995, 2021), np.resize([20.0, 20, 290], 26), [800.0]
    for taken in catch:
        stock.append(stock[-1] + 0.5 * stock[-1] * (1 - stock[-1] / 1000) - taken)
    seen = np.array(stock[:-1]) ** (1 - timing) * np.array(stock[1:]) ** timing

    def fitted(times):
        survey = Index("survey", years, seen / 10, np.full(26, 0.02), times)
        data = StockData(years, catch, np.full(26, np.nan), (survey,))
        return fit_model(model, data, StockSettings(last_low=0.3, last_high=0.95), 1, refit=True)

    fit = fitted(np.full(26, timing))
    b = np.log([row["b_bmsy"] for row in fit.tables["status"]])
    expected = np.log([row["fitted"] for row in fit.tables["fitted"]])[:-1]
    assert np.std(expected - (1 - timing) * b[:-1] - timing * b[1:]) < 0.01
    if model == "bsm_index":
        untimed = np.log([row["b_bmsy"] for row in fitted(None).tables["status"]])
        assert np.std(b - np.log(stock[:-1])) < 0.6 * np.std(untimed - np.log(stock[:-1]))


@pytest.mark.parametrize("refit", [True, False])
@pytest.mark.parametrize("ranges", [{"k_low": 100, "k_high": 200}, {"r_low": 0.015, "r_high": 0.016}])
def test_ranges_that_the_catches_contradict_still_give_a_result(monkeypatch, ranges, refit):
    monkeypatch.setattr("catchbook._models.bayes.sampler.BUDGET", 20_000)
    fit = fit_model("bsm", kilka(), StockSettings(**ranges), 1, refit=refit)
    assert np.isfinite(fit.curve.msy).all()


def test_a_fit_imports_none_of_the_heavy_libraries(tmp_path):
    # Compiling does import them, so the cache is filled first.
    fit_model("bsm", kilka(), StockSettings(), 1)
    program = f"""
import pathlib, sys
from catchbook._models.registry import fit_model
from catchbook._settings.stock import StockSettings
from catchbook._simulate.production import random_stock
for refit in (True, False):
    fit_model("bsm", random_stock(1).data, StockSettings(), 1, refit).save(pathlib.Path({str(tmp_path)!r}))
print(*sys.modules)
"""
    done = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, cwd=ROOT, check=True
    )
    assert "numba" in done.stdout.split()
    assert not {"nutpie", "arviz", "pymc", "pytensor", "xarray", "pandas"} & set(done.stdout.split())
