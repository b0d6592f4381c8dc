"""The tables of a least-squares line."""

import statsmodels.api as sm
from helpers import kilka
from pytest import approx

from catchbook._models.registry import fit_model
from catchbook._series.data import column
from catchbook._settings.stock import StockSettings


def kilka_line():
    fit = fit_model("schaefer_eq", kilka(), StockSettings(), 1)
    return fit.statistics, fit.tables["coefficients"], fit.tables["anova"]


def test_they_equal_statsmodels():
    _, cpue, effort = kilka().cpue()
    theirs = sm.OLS(cpue, sm.add_constant(effort)).fit()
    statistics, coefficients, anova = kilka_line()
    assert column(coefficients, "lower") == approx(theirs.conf_int()[:, 0])
    assert column(coefficients, "upper") == approx(theirs.conf_int()[:, 1])
    assert column(anova, "mean_square")[:2] == approx([theirs.mse_model, theirs.mse_resid])
    assert column(anova, "sum_of_squares") == approx([theirs.ess, theirs.ssr, theirs.centered_tss])
    assert statistics["multiple_r"] == approx(theirs.rsquared**0.5)
    assert statistics["adjusted_r_squared"] == approx(theirs.rsquared_adj)
    assert statistics["regression_standard_error"] == approx(theirs.scale**0.5)


def test_they_give_table_3_of_the_kilka_paper():
    """Its CPUE is in kg, and its regression is up to 0.4% from the one that its own Table 2 gives."""
    statistics, (constant, slope), anova = kilka_line()
    shares = [round(statistics[name], 2) for name in ("multiple_r", "r_squared", "adjusted_r_squared")]
    assert shares == [0.85, 0.72, 0.70] and statistics["observations"] == 15
    assert 1e3 * statistics["regression_standard_error"] == approx(398.47, rel=0.004)
    assert list(column(anova, "df")) == [1, 13, 14] and anova[0]["f"] == approx(33.47, rel=0.004)
    assert 1e6 * column(anova, "mean_square")[:2] == approx([5314161.82, 158780.90], rel=0.004)
    found = [1e3 * constant[name] for name in ("estimate", "standard_error", "lower", "upper")]
    assert found == approx([4811.71, 427.62, 3887.89, 5735.53], rel=0.004)
    # The printed upper limit, -0.21, is a misprint: -0.2533 + 2.160 * 0.2533 / 5.79 is -0.16.
    found = [round(1e3 * slope[name], 2) for name in ("estimate", "standard_error", "lower", "upper")]
    assert found == [-0.25, 0.04, -0.35, -0.16]
