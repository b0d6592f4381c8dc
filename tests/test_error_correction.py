"""The error-correction model, and the lags of the unit-root tests."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from helpers import kilka, rng
from pytest import approx
from statsmodels.stats.diagnostic import acorr_breusch_godfrey
from statsmodels.tsa.stattools import adfuller

from catchbook._series.data import StockData, column
from catchbook._series.error_correction import error_correction
from catchbook._series.stationarity import assess_stationarity, unit_root_tests
from catchbook._settings.stock import StockSettings

# statsmodels announces a new form for the results of its tests.
pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning")


def adjusting(years, memory, seed=1):
    """CPUE, effort and the gap, where 40% of a gap closes in a year and `memory` of a change is repeated."""
    draw = rng(seed)
    effort = 500 + np.cumsum(draw.standard_normal(years))
    line = 100 - 0.1 * effort
    cpue = line.copy()
    for t in range(2, years):
        change = memory * (cpue[t - 1] - cpue[t - 2]) - 0.4 * (cpue[t - 1] - line[t - 1])
        cpue[t] = cpue[t - 1] + change - 0.05 * (effort[t] - effort[t - 1]) + draw.normal(0, 0.1)
    return cpue, effort, cpue - line


@pytest.mark.parametrize("memory, lags", [(0, 0), (0.6, 1)])
def test_error_correction_finds_the_lags_and_equals_statsmodels(memory, lags):
    cpue, effort, gap = adjusting(300, memory)
    summary, terms = error_correction(cpue, effort, gap)
    assert summary["lags"] == lags
    assert column(terms, "estimate") == approx([0, -0.4, -0.05, 0, memory][: len(terms)], abs=0.08)

    change, steps = pd.Series(cpue).diff(), pd.Series(effort).diff()
    columns = [pd.Series(gap).shift(), steps, *[steps.shift(), change.shift()] * lags]
    reference = sm.OLS(change, sm.add_constant(np.column_stack(columns)), missing="drop").fit()
    for name, values in {
        "estimate": reference.params,
        "standard_error": reference.bse,
        "t": reference.tvalues,
    }.items():
        assert column(terms, name) == approx(values.to_numpy())
    assert column(terms, "p") == approx(reference.pvalues.to_numpy())
    expected = {
        "observations": reference.nobs,
        "r_squared": reference.rsquared,
        "adjusted_r_squared": reference.rsquared_adj,
        "sse": reference.ssr,
        "log_likelihood": reference.llf,
        "f": reference.fvalue,
        "aic": reference.aic,
        "bic": reference.bic,
        "breusch_godfrey_p": acorr_breusch_godfrey(reference, nlags=2)[3],
    }
    assert {name: summary[name] for name in expected} == approx(expected)


@pytest.mark.parametrize("years, most", [(14, 0), (17, 1)])
def test_a_short_series_is_not_spent_on_lags(years, most):
    assert max(error_correction(*adjusting(years, 0.8, seed)).summary["lags"] for seed in range(40)) == most


def test_effort_that_rises_evenly_has_no_short_run_effect():
    effort, gap = np.linspace(100, 200, 30), rng().normal(0, 0.1, 30)
    assert error_correction(30 - 0.1 * effort + gap, effort, gap).summary["short_run_effect"] is None


def test_a_dummy_years_shock_does_not_reach_the_model():
    data, settings = kilka(), StockSettings(dummy_years=[2008])
    shocked = StockData.from_effort(data.years, data.catch * np.where(data.years == 2008, 3, 1), data.effort)
    plain, after = (
        assess_stationarity(d, settings).tables["error_correction_terms"] for d in (data, shocked)
    )
    assert column(after, "t") == approx(column(plain, "t"))


def test_unit_root_tests_give_their_lags():
    cpue, *_ = adjusting(100, 0.6)
    adf, phillips_perron, *_ = unit_root_tests("CPUE", cpue)
    statistic, _, lags, *_ = adfuller(cpue, maxlag=3, autolag="BIC")
    assert lags > 0 and (adf["statistic"], adf["lags"]) == approx((statistic, lags))
    assert phillips_perron["lags"] == 4
