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


def test_the_tables_equal_statsmodels():
    _, cpue, effort = kilka().cpue()
    reference = sm.OLS(cpue, sm.add_constant(effort)).fit()
    statistics, coefficients, anova = kilka_line()
    assert column(coefficients, "lower") == approx(reference.conf_int()[:, 0])
    assert column(coefficients, "upper") == approx(reference.conf_int()[:, 1])
    assert column(anova, "mean_square")[:2] == approx([reference.mse_model, reference.mse_resid])
    assert column(anova, "sum_of_squares") == approx([reference.ess, reference.ssr, reference.centered_tss])
    assert statistics["multiple_r"] == approx(reference.rsquared**0.5)
    assert statistics["adjusted_r_squared"] == approx(reference.rsquared_adj)
    assert statistics["regression_standard_error"] == approx(reference.scale**0.5)


def test_the_tables_give_table_3_of_the_kilka_paper():
    """Its CPUE is in kg, and its regression is up to 0.4% from the one that its own Table 2 gives."""
    statistics, (constant, slope), anova = kilka_line()
    shares = [round(statistics[name], 2) for name in ("multiple_r", "r_squared", "adjusted_r_squared")]
    assert shares == [0.85, 0.72, 0.70] and statistics["observations"] == 15
    assert 1e3 * statistics["regression_standard_error"] == approx(398.47, rel=0.004)
    assert list(column(anova, "df")) == [1, 13, 14] and anova[0]["f"] == approx(33.47, rel=0.004)
    assert 1e6 * column(anova, "mean_square")[:2] == approx([5314161.82, 158780.90], rel=0.004)
    figures = [1e3 * constant[name] for name in ("estimate", "standard_error", "lower", "upper")]
    assert figures == approx([4811.71, 427.62, 3887.89, 5735.53], rel=0.004)
    # The printed upper limit, -0.21, is a misprint: -0.2533 + 2.160 * 0.2533 / 5.79 is -0.16.
    figures = [round(1e3 * slope[name], 2) for name in ("estimate", "standard_error", "lower", "upper")]
    assert figures == [-0.25, 0.04, -0.35, -0.16]
