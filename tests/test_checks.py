"""The checks of a fit: residuals, peels, hindcasts and verdicts."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from helpers import kilka, noisy_stock
from pytest import approx
from scipy.stats import jarque_bera
from statsmodels.sandbox.stats.runs import TotalRunsProb

from catchbook._diagnostics import retrospective as peeling
from catchbook._diagnostics.acceptance import checks_of, is_accepted
from catchbook._diagnostics.across_stocks import mixed_fishery
from catchbook._diagnostics.checks import residual_table, runs_test
from catchbook._models.hindcast import mase
from catchbook._models.registry import fit_model
from catchbook._series.data import StockData
from catchbook._series.index import Index
from catchbook._settings.stock import StockSettings
from catchbook._simulate.production import Truth, simulate


def test_runs_test_equals_a_count_of_all_orders():
    def runs(signs):
        return 1 + np.sum(signs[1:] != signs[:-1])

    seen = np.array([1, 1, 1, -1, -1, -1, -1, 1, 1, -1, -1])
    orders = [np.where(np.isin(range(11), plus), 1, -1) for plus in combinations(range(11), 5)]
    assert runs_test(seen) == approx(np.mean([runs(order) <= runs(seen) for order in orders]))


@pytest.mark.parametrize("seed", range(5))
def test_the_residual_tests_equal_the_libraries(seed):
    residuals = np.random.default_rng(seed).standard_t(4, 25)
    (row,) = residual_table([{"series": "a", "log_residual": value} for value in residuals])
    above = residuals > 0
    exact = TotalRunsProb(above.sum(), (~above).sum()).cdf(1 + np.sum(above[1:] != above[:-1]))
    assert (row["runs_p"], row["normality_p"]) == approx((exact, jarque_bera(residuals).pvalue))


def test_mohns_rho_compares_each_peels_last_year_with_that_same_year():
    full = [{"year": year, "b": b} for year, b in ((1, 1.0), (2, 2.0), (3, 4.0))]
    peels = [{"last_year": cut, "year": y, "b": b} for cut, y, b in ((2, 1, 9.0), (2, 2, 2.2), (1, 1, 1.3))]
    assert peeling.mohns_rho(full, peels, "b") == approx(0.2)


def test_a_true_model_has_no_retrospective_pattern_even_with_an_index_older_than_the_catch(monkeypatch):
    data = simulate(Truth(), 1).data
    index = data.indices[0]
    older = Index(
        "cpue", np.r_[1950:1995, index.years], np.r_[np.ones(45), index.values], np.full(75, np.nan)
    )
    data, settings = (
        replace(data, indices=(older,)),
        StockSettings(bootstraps=50, last_low=0.1, last_high=0.2),
    )
    fit, seen = fit_model("schaefer", data, settings, 1), []

    def spy(model, cut, cut_settings, *rest, **named):
        seen.append((cut.years[-1], cut.indices[0].years[-1], cut_settings.last_low))
        return fit_model(model, cut, cut_settings, *rest, **named)

    monkeypatch.setattr(peeling, "fit_model", spy)
    done = peeling.retrospective(fit, data, settings, 1)
    assert seen == [(year, year, None) for year in range(2023, 2018, -1)]
    assert peeling.mohns_rho(fit.tables["status"], done.peels, "b_bmsy") == approx(0, abs=1e-4)
    assert mase(done.hindcast) < 0.01 and is_accepted(done.checks)


def test_a_hidden_rise_in_catchability_is_rejected():
    data = noisy_stock(index_sd=0.02).data
    data = StockData.from_effort(data.years, data.catch, data.effort / np.where(data.years > 2019, 2.5, 1))
    fit = fit_model("schaefer", data, StockSettings(bootstraps=50), 1)
    assert not is_accepted(checks_of(fit, data, {}))
    assert not is_accepted(peeling.retrospective(fit, data, StockSettings(), 1).checks)


@pytest.mark.parametrize("verdict", ["valid", "spurious", "untestable"])
def test_the_verdict_decides_whether_a_line_is_accepted(verdict):
    checks = checks_of(
        fit_model("schaefer_eq", kilka(), StockSettings(), 1),
        kilka(),
        {"schaefer": {"verdict": verdict, "clause": ""}},
    )
    assert is_accepted(checks) == (verdict == "valid")


def test_a_mixed_fishery_yields_less_than_the_sum_of_its_parts():
    effort, years = np.linspace(10, 60, 12), np.arange(12)
    lines = {"a": (10, -0.1), "b": (4, -0.02)}
    members = {
        name: StockData.from_effort(years, effort * (a + b * effort), effort)
        for name, (a, b) in lines.items()
    }
    (row,) = mixed_fishery("both", members, {"a": {"schaefer_eq": 250}, "b": {"schaefer_eq": 200}}, 1)
    assert (row["msy"], row["sum_of_parts"]) == approx((14**2 / 0.48, 450))
