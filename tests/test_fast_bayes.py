"""The two engines of `bsm` and `bsm_index`: the fast one, and nutpie on the PyMC model."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, SHARED, kilka, needs_shared, noisy_stock
from pytest import approx

from catchbook._models.bayes import fast, nuts
from catchbook._models.bayes.importance import Run
from catchbook._models.bayes.libraries import arviz
from catchbook._models.registry import fit_model
from catchbook._series.data import StockData
from catchbook._series.index import Index
from catchbook._settings.stock import StockSettings

NOISE = {"years": 25, "index_sd": 0.2, "process_sd": 0.07, "catch_sd": 0.1}


def with_survey(stock):
    """Stocks with as many years and indices share one compiled PyMC model."""
    years = stock.data.years
    survey = Index("survey", years[14::2], stock.biomass[14::2] / 7, np.full(6, 0.25), np.full(6, 0.4))
    return replace(stock.data, indices=(stock.data.indices[0].within(years[3], years[21]), survey))


def rebuilt():
    return with_survey(noisy_stock(**NOISE)), {}


def depleted():
    stock = noisy_stock(2, history="rising", peak_effort=2.6, **NOISE)
    assert stock.b_last < 0.4
    return with_survey(stock), {}


def depleted_from_the_start():
    stock = noisy_stock(3, history="falling", depletion=0.2, peak_effort=2.4, r=0.3, **NOISE)
    assert stock.biomass.max() < 0.7 * stock.truth.b_msy
    return with_survey(stock), {"first_low": 0.1, "first_high": 0.3, "last_low": 0.05, "last_high": 0.3}


@pytest.mark.slow
@pytest.mark.parametrize(
    "stock, model",
    [(rebuilt, "bsm"), (depleted, "bsm_index"), (depleted_from_the_start, "bsm")],
)
def test_the_engines_and_the_refits_have_one_posterior(stock, model):
    data, ranges = stock()
    auto, by_nuts = (StockSettings(resilience="medium", sampler=s, **ranges) for s in ("auto", "nuts"))
    sampled, weighted = fit_model(model, data, by_nuts, 1), fit_model(model, data, auto, 1)
    # Several refits together have little enough noise for a bias to show.
    refits = [fit_model(model, data, by_nuts, seed, refit=True) for seed in range(5)]
    fits = [sampled, weighted, *refits]
    assert [(fit.statistics["engine"], fit.converged) for fit in fits] == [("nutpie", True)] + 6 * [
        ("fast", True)
    ]
    for name in ("msy", "b_msy", "b_last", "f_last", "b_next", "process_sd"):
        exact = np.log(getattr(sampled.curve, name)[1:])
        for pooled in ([weighted], refits):
            draws = np.log(np.concatenate([getattr(fit.curve, name)[1:] for fit in pooled]))
            assert np.median(draws) == approx(np.median(exact), abs=0.2 * exact.std()), name
            assert draws.std() == approx(exact.std(), rel=0.15), name


@needs_shared
@pytest.mark.parametrize("refit", [True, False])
def test_the_higher_of_two_peaks_is_found(refit):
    # A smoother that starts from this squid's index finds an MSY of 204,000 t. The figures are nutpie's.
    rows = pd.read_csv(SHARED / "ram/book.csv").query("stock == 'jcsquidjpnwr'")
    seen = rows.dropna(subset="index")
    index = Index("index", seen["year"].to_numpy(), seen["index"].to_numpy(), np.full(len(seen), np.nan))
    data = StockData(
        rows["year"].to_numpy(), rows["catch"].to_numpy(float), np.full(len(rows), np.nan), (index,)
    )
    fit = fit_model("bsm", data, StockSettings(resilience="high"), 1, refit)
    assert fit.statistics["engine"] == "fast"
    assert (fit.curve.msy[0], fit.curve.b_last[0]) == approx((244_000, 1.21), rel=0.03)


def runs_that_disagree(monkeypatch):
    """Each has well-spread weights, but one takes the catches for a tenth larger."""
    factors = iter([1, 1.1] * 2)
    monkeypatch.setattr(
        fast, "Run", lambda problem, rng: Run(problem._replace(catch=problem.catch * next(factors)), rng)
    )
    monkeypatch.setattr(fast, "BUDGET", 1500)


def too_few_draws(monkeypatch):
    monkeypatch.setattr("catchbook._models.bayes.importance._MOST_ROUNDS", 1)
    monkeypatch.setattr(fast, "BUDGET", 150)
    monkeypatch.setattr(fast, "MOST_GAP", 1)


@pytest.mark.slow
@pytest.mark.parametrize("fault", [runs_that_disagree, too_few_draws])
def test_a_failed_check_goes_to_nutpie_whose_own_failure_is_reported(monkeypatch, tmp_path, fault):
    fault(monkeypatch)
    monkeypatch.setattr(nuts, "ATTEMPTS", [{"tune": 60, "draws": 50, "target_accept": 0.3, "maxdepth": 6}])
    files = [tmp_path / name / "posterior.nc" for name in ("first", "again")]
    for file in files:
        fit = fit_model("bsm", rebuilt()[0], StockSettings(), 1)
        fit.save(file.parent)
    assert (
        fit.statistics["engine"] == "nutpie" and not fit.converged and "longest run" in fit.checks[0].detail
    )
    assert files[0].read_bytes() == files[1].read_bytes()
    diverging = arviz.from_netcdf(files[0]).sample_stats["diverging"]
    assert diverging.shape == (4, 50) and float(diverging.mean()) == fit.statistics["divergent"] > 0


def test_arviz_reads_the_fast_engines_draws_for_what_they_are_worth(tmp_path):
    fit = fit_model("bsm", kilka(), StockSettings(), 1)
    fit.save(tmp_path)
    saved = arviz.from_netcdf(tmp_path / "posterior.nc")
    diverging = saved.sample_stats["diverging"]
    assert saved.posterior.attrs["engine"] == "fast" and diverging.dtype == bool and not diverging.any()
    assert 400 < float(arviz.ess(saved.posterior["msy"].values)) < 1.2 * fit.statistics["effective_sample"]
    assert float(arviz.rhat(saved.posterior["msy"].values)) < 1.01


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


@pytest.mark.parametrize("ranges", [{"k_low": 100, "k_high": 200}, {"r_low": 0.015, "r_high": 0.016}])
def test_ranges_that_the_catches_contradict_still_give_a_result(ranges):
    fit = fit_model("bsm", kilka(), StockSettings(**ranges), 1, refit=True)
    assert np.isfinite(fit.curve.msy).all()


def test_a_fit_imports_none_of_the_heavy_libraries(tmp_path):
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
