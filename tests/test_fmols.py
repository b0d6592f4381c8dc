"""Fully modified least squares, with and without year dummies."""

import numpy as np
import pandas as pd
import pytest
from arch.unitroot.cointegration import FullyModifiedOLS
from helpers import kilka, rng
from pytest import approx
from statsmodels.api import OLS
from statsmodels.tsa.tsatools import add_trend

from catchbook._models.registry import fit_model
from catchbook._problems import CannotEstimate
from catchbook._series.cointegration import ARCH_TRENDS, calibrated_fmols, fmols
from catchbook._settings.stock import StockSettings

SLOPE = -2.5e-4


def cointegrated(draw, count=25):
    """Year, CPUE and effort, where effort is a random walk and 2008 was an unusually good year."""
    years = 2000 + np.arange(count)
    effort = 1e4 + 500 * np.cumsum(draw.standard_normal(count))
    return years, 5 + SLOPE * effort + draw.normal(0, 0.2, count) + (years == 2008), effort


@pytest.mark.parametrize("trend", ARCH_TRENDS)
@pytest.mark.parametrize("series", [kilka().cpue(), cointegrated(rng(), 40)], ids=["kilka", "simulated"])
def test_without_dummies_fmols_equals_arch(series, trend):
    """In units that give the residuals and the steps in effort one size, as arch's bandwidth needs."""
    years, cpue, effort = series
    residuals = OLS(cpue, add_trend(effort, ARCH_TRENDS[trend])).fit().resid[1:]
    steps = np.diff(OLS(effort, add_trend(effort, ARCH_TRENDS[trend])[:, 1:]).fit().resid)
    cpue, effort = cpue / np.mean(residuals**2) ** 0.5, effort / np.mean(steps**2) ** 0.5
    reference = FullyModifiedOLS(pd.Series(cpue), pd.DataFrame({"effort": effort}), ARCH_TRENDS[trend]).fit(
        df_adjust=True
    )
    ours = fmols(years, cpue, effort, StockSettings(trend=trend))
    order = ["const", *ours.terms[1:]]
    assert ours.coefficients == approx(reference.params[order].to_numpy())
    assert ours.covariance == approx(reference.cov.loc[order, order].to_numpy())
    assert ours.r_squared == approx(reference.rsquared)


@pytest.mark.parametrize("dummy_years", [[], [2008]])
@pytest.mark.parametrize("cpue_unit, effort_unit", [(1e3, 1), (1e-3, 1), (1, 1e6), (1e-6, 1e-4)])
def test_units_do_not_matter(cpue_unit, effort_unit, dummy_years):
    years, cpue, effort = kilka().cpue()
    settings = StockSettings(trend="linear", dummy_years=dummy_years)
    plain = fmols(years, cpue, effort, settings)
    scaled = fmols(years, cpue * cpue_unit, effort * effort_unit, settings)
    assert scaled.residuals / cpue_unit == approx(plain.residuals)
    assert scaled.coefficient_table()[1]["t"] == approx(plain.coefficient_table()[1]["t"])


def test_a_dummy_takes_up_whatever_happened_in_its_year():
    years, cpue, effort = kilka().cpue()
    settings = StockSettings(trend="linear", dummy_years=[2008])
    plain, shocked = (fmols(years, cpue + size * (years == 2008), effort, settings) for size in (0, 7))
    assert shocked.coefficients - plain.coefficients == approx([0, 0, 0, 7], abs=1e-9)


def test_kilka_with_a_trend_and_a_dummy_stays_near_the_papers_msy():
    """Taghavimotlagh et al. (2022) print 22,850 t for the plain line."""
    fit = fit_model("schaefer_fmols", kilka(), StockSettings(trend="linear", dummy_years=[2008]), 1)
    assert fit.estimates()["msy"].value == approx(22_850, rel=0.01)


@pytest.mark.parametrize("trend, count", [("none", 20), ("linear", 35)])
def test_the_slopes_interval_holds_in_the_table_and_in_the_draws(trend, count):
    draw, settings = rng(), StockSettings(trend=trend, dummy_years=[2008])
    lines = [calibrated_fmols(*cointegrated(draw, count), settings) for _ in range(300)]
    slopes = [line.coefficient_table()[1] for line in lines]
    assert 0.92 < np.mean([slope["lower"] < SLOPE < slope["upper"] for slope in slopes]) < 0.995
    limits = np.quantile(lines[0].draws(2000, draw)[1:, 1], [0.025, 0.975])
    assert limits == approx([slopes[0]["lower"], slopes[0]["upper"]], rel=0.01)


@pytest.mark.parametrize(
    "dummy_years, reason", [([2003], "loses the first year"), (list(range(2004, 2016)), "cannot separate")]
)
def test_dummies_that_leave_nothing_to_estimate_are_refused(dummy_years, reason):
    with pytest.raises(CannotEstimate, match=reason):
        fmols(*kilka().cpue(), StockSettings(dummy_years=dummy_years))
