"""Test whether an equilibrium regression of CPUE on effort may be believed.

Two series that drift can seem related by chance. The steps are those of Yousuf and Bose (2019): unit-root
tests of each series, an FMOLS line, unit-root tests of its residuals, and an error-correction model.

Critical values are those that the arch package fits to its simulations for each length of series. They are
not MacKinnon's published ones, and those of Phillips-Ouliaris are extrapolated below 25 years.
"""

import warnings
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from arch.unitroot import ADF, PhillipsPerron
from arch.unitroot.cointegration import engle_granger, phillips_ouliaris

from catchbook._files import Row, Table
from catchbook._problems import CannotEstimate
from catchbook._series.cointegration import ARCH_TRENDS, dummies, fmols, unbroken_cpue
from catchbook._series.data import StockData
from catchbook._series.error_correction import error_correction
from catchbook._series.refusals import refused_as
from catchbook._series.regression import Regression
from catchbook._series.verdicts import untestable, verdict_of
from catchbook._settings.stock import RegressionSettings

_TERMS: dict[Any, str] = {"c": "constant", "ct": "constant and trend"}
_TOO_EVEN = "CPUE or effort changes too evenly, or in too few years."
# A statistic beyond this has been divided by rounding error.
_LARGEST_STATISTIC = 1e6


@dataclass
class Stationarity:
    """The results of the time-series tests.

    `verdicts` has, for each line (schaefer, fox), its verdict, the wording for readers, and the reason.
    `orders` has each series' order of integration.
    """

    verdicts: dict[str, dict[str, str]]
    orders: dict[str, int | None] = field(default_factory=dict)
    tables: dict[str, Table] = field(default_factory=dict)


def _most_lags(count: int) -> int:
    """Return the most lags to try. The usual rule would spend half of a fishery's short series on them."""
    return min(count // 15, 3)


def _checked_figures(figures: Row) -> Row:
    """Return a test's figures, or raise `CannotEstimate` if they are only rounding error.

    arch does not refuse every such series, and before version 9 it can return NaN or infinity.
    """
    if not np.isfinite(list(figures.values())).all() or abs(figures["statistic"]) > _LARGEST_STATISTIC:
        raise CannotEstimate(_TOO_EVEN)
    return figures


def _unit_root_test(test: str, series: np.ndarray, trend: Any) -> Row:
    scaled, count = series / (np.abs(series).max() or 1), len(series)
    if np.ptp(np.diff(scaled)) <= 1e-9:
        raise CannotEstimate(_TOO_EVEN)
    most_lags, lags = _most_lags(count), int(4 * (count / 100) ** 0.25)
    with refused_as(_TOO_EVEN):
        if test == "ADF":
            result: Any = ADF(scaled, trend=trend, max_lags=most_lags, method="bic")
        else:
            result = PhillipsPerron(scaled, trend=trend, lags=lags)
        statistic = result.stat
    return _checked_figures(
        {
            "statistic": statistic,
            "critical_5": result.critical_values["5%"],
            "p": result.pvalue,
            "lags": result.lags,
        }
    )


def unit_root_tests(name: str, values: np.ndarray) -> Table:
    """Run the augmented Dickey-Fuller (ADF) and Phillips-Perron tests on levels and first differences.

    The null hypothesis is a unit root, g = 0, against g < 0, in

        Δy(t) = constant [+ trend t] + g y(t-1) + Σ_i d_i Δy(t-i) + error

    ADF (Dickey and Fuller 1981) chooses its lags by BIC. Phillips and Perron (1988) use none, and correct the
    statistic for autocorrelation instead. A test that cannot be run has a row without a statistic.
    """
    rows = []
    for form, series in (("level", values), ("first difference", np.diff(values))):
        for trend, terms in _TERMS.items():
            for test in ("ADF", "Phillips-Perron"):
                row: Row = {"series": name, "form": form, "terms": terms, "test": test}
                with suppress(CannotEstimate):
                    row |= _unit_root_test(test, series, trend)
                rows.append(row)
    return rows


def order_of_integration(tests: Table) -> int | None:
    """Return how often a series must be differenced to be stationary, or None if no test ran.

    It is 0 where both tests with a constant reject in levels, 1 where any rejects in differences, and else 2.
    """
    completed = [row for row in tests if "statistic" in row]
    rejected = [row for row in completed if row["statistic"] < row["critical_5"]]
    if not completed:
        return None
    if sum(row["form"] == "level" and row["terms"] == "constant" for row in rejected) == 2:
        return 0
    return 1 if any(row["form"] != "level" for row in rejected) else 2


def _residual_row(name: str, test: Any) -> Row:
    figures = {"statistic": test.stat, "critical_5": test.critical_values[5], "p": test.pvalue}
    return {"test": name} | _checked_figures(figures)


def residual_tests(response: np.ndarray, effort: np.ndarray, trend: Any) -> Table:
    """Run the Engle-Granger (1987) and Phillips-Ouliaris tests for a unit root in a line's residuals.

    The null hypothesis is no cointegration: u has a unit root in response = a + b effort + trends + u. The
    critical values allow for u having been fitted; ordinary ADF values would reject too often. They do not
    allow for year dummies, so those are left out. Engle-Granger decides, so it stands alone where
    Phillips-Ouliaris cannot be run.
    """
    x, most_lags = (effort / effort.mean())[:, None], _most_lags(len(effort)) // 2
    with refused_as(_TOO_EVEN):
        deciding = engle_granger(response, x, trend, max_lags=most_lags, method="bic")
    rows = [_residual_row("Engle-Granger", deciding)]
    with suppress(CannotEstimate):
        with refused_as(_TOO_EVEN):
            second = phillips_ouliaris(response, x, trend)
        rows.append(_residual_row("Phillips-Ouliaris", second))
    return rows


def _without_dummies(fitted: Regression, years: np.ndarray, settings: RegressionSettings) -> np.ndarray:
    """Return the response less the dummy years' effects, which the gap from the line lacks too."""
    effects = dict(zip(fitted.terms, fitted.coefficients, strict=True))
    return fitted.response - sum(effects[name] * values for name, values in dummies(years, settings).items())


def assess_stationarity(data: StockData, settings: RegressionSettings) -> Stationarity:
    """Test the Schaefer line (CPUE on effort) and the Fox line (log CPUE), and give each a verdict."""
    try:
        years, cpue, effort = unbroken_cpue(data)
    except CannotEstimate as reason:
        return Stationarity({line: untestable(str(reason)) for line in ("schaefer", "fox")})
    series = {"CPUE": cpue, "log CPUE": np.log(cpue), "effort": effort}
    names = ("unit_roots", "cointegration", "error_correction", "error_correction_terms")
    result = Stationarity({}, tables={name: [] for name in names})
    with warnings.catch_warnings():
        # arch warns that its tables start at 25 years. The tests check the 5% level on shorter random walks.
        warnings.simplefilter("ignore")
        for name, values in series.items():
            tests = unit_root_tests(name, values)
            result.orders[name] = order_of_integration(tests)
            result.tables["unit_roots"] += tests
        for line, name in (("schaefer", "CPUE"), ("fox", "log CPUE")):
            try:
                fitted = fmols(years, series[name], effort, settings)
                if fitted.is_exact:
                    raise CannotEstimate("CPUE lies exactly on its line, so there are no residuals to test.")
                tests = residual_tests(series[name], effort, ARCH_TRENDS[settings.trend])
            except CannotEstimate as reason:
                result.verdicts[line] = untestable(f"The test cannot be run. {reason}")
                continue
            result.verdicts[line] = verdict_of(result.orders[name], result.orders["effort"], *tests)
            result.tables["cointegration"] += [{"line": line, **row} for row in tests]
            # The verdict stands without this model.
            with suppress(CannotEstimate):
                model = error_correction(_without_dummies(fitted, years, settings), effort, fitted.residuals)
                result.tables["error_correction"].append({"line": line, **model.summary})
                result.tables["error_correction_terms"] += [{"line": line, **row} for row in model.terms]
    return result
