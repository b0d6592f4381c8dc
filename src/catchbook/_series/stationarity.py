"""Unit roots, cointegration and error correction: may an equilibrium regression be believed?"""

import warnings
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from arch.unitroot import ADF, PhillipsPerron
from arch.unitroot.cointegration import engle_granger, phillips_ouliaris
from arch.utility.exceptions import InfeasibleTestException

from catchbook._files import Table
from catchbook._problems import CannotEstimate
from catchbook._series.cointegration import ARCH_TRENDS, dummies, fmols, unbroken_cpue
from catchbook._series.data import StockData
from catchbook._series.error_correction import error_correction
from catchbook._series.least_squares import Regression
from catchbook._series.verdicts import untestable, verdict_of
from catchbook._settings.stock import RegressionSettings

_TERMS: dict[Any, str] = {"c": "constant", "ct": "constant and trend"}
_UNTESTABLE = (InfeasibleTestException, np.linalg.LinAlgError, ValueError, ZeroDivisionError)


@dataclass
class Stationarity:
    """`verdicts` has, for each line (schaefer, fox), its verdict, the wording for readers, and why."""

    verdicts: dict[str, dict[str, str]]
    orders: dict[str, int | None] = field(default_factory=dict)
    tables: dict[str, Table] = field(default_factory=dict)


def _most_lags(count: int) -> int:
    """The usual rule would spend half of a fishery's short series on lags."""
    return min(count // 15, 3)


def unit_root_tests(name: str, values: np.ndarray) -> Table:
    """The null of each test is a unit root."""
    rows = []
    for form, series in (("level", values), ("first difference", np.diff(values))):
        for trend, terms in _TERMS.items():
            scaled, count = series / (np.abs(series).max() or 1), len(series)
            for test in ("ADF", "Phillips-Perron"):
                row: dict[str, Any] = {"series": name, "form": form, "terms": terms, "test": test}
                try:
                    if test == "ADF":
                        done: Any = ADF(scaled, trend=trend, max_lags=_most_lags(count), method="bic")
                    else:
                        done = PhillipsPerron(scaled, trend=trend, lags=int(4 * (count / 100) ** 0.25))
                    if np.ptp(np.diff(scaled)) > 1e-9 and np.isfinite(done.stat):
                        row |= {
                            "statistic": done.stat,
                            "critical_5": done.critical_values["5%"],
                            "p": done.pvalue,
                            "lags": done.lags,
                        }
                except _UNTESTABLE:
                    pass  # The row stays without a statistic: the series is too even to test.
                rows.append(row)
    return rows


def order_of_integration(tests: Table) -> int | None:
    """0 where both tests with a constant reject in levels; 1 where any rejects in differences; else 2."""
    done = [row for row in tests if "statistic" in row]
    rejected = [row for row in done if row["statistic"] < row["critical_5"]]
    if not done:
        return None
    if sum(row["form"] == "level" and row["terms"] == "constant" for row in rejected) == 2:
        return 0
    return 1 if any(row["form"] != "level" for row in rejected) else 2


def residual_tests(response: np.ndarray, effort: np.ndarray, trend: Any) -> Table:
    """The null is no cointegration. The critical values allow for the residuals having been fitted."""
    x = (effort / effort.mean())[:, None]
    tests = {
        "Engle-Granger": engle_granger(response, x, trend, max_lags=_most_lags(len(x)) // 2, method="bic"),
        "Phillips-Ouliaris": phillips_ouliaris(response, x, trend),
    }
    return [
        {"test": name, "statistic": test.stat, "critical_5": test.critical_values[5], "p": test.pvalue}
        for name, test in tests.items()
    ]


def _without_dummies(fitted: Regression, years: np.ndarray, settings: RegressionSettings) -> np.ndarray:
    """The gap has the dummy years' effects taken out, so the changes that it explains must too."""
    effects = dict(zip(fitted.terms, fitted.coefficients, strict=True))
    return fitted.response - sum(effects[name] * values for name, values in dummies(years, settings).items())


def assess_stationarity(data: StockData, settings: RegressionSettings) -> Stationarity:
    try:
        years, cpue, effort = unbroken_cpue(data)
    except CannotEstimate as reason:
        return Stationarity({line: untestable(str(reason)) for line in ("schaefer", "fox")})
    series = {"CPUE": cpue, "log CPUE": np.log(cpue), "effort": effort}
    names = ("unit_roots", "cointegration", "error_correction", "error_correction_terms")
    result = Stationarity({}, tables={name: [] for name in names})
    with warnings.catch_warnings():
        # arch warns that its tables start at 25 years; docs/methods.md gives the size measured below that.
        warnings.simplefilter("ignore")
        for name, values in series.items():
            tests = unit_root_tests(name, values)
            result.orders[name] = order_of_integration(tests)
            result.tables["unit_roots"] += tests
        for line, name in (("schaefer", "CPUE"), ("fox", "log CPUE")):
            try:
                fitted = fmols(years, series[name], effort, settings)
                tests = residual_tests(series[name], effort, ARCH_TRENDS[settings.trend])
            except (CannotEstimate, *_UNTESTABLE) as reason:
                result.verdicts[line] = untestable(f"The test cannot be run. {reason}")
                continue
            result.verdicts[line] = verdict_of(result.orders[name], result.orders["effort"], *tests)
            result.tables["cointegration"] += [{"line": line, **row} for row in tests]
            # A series that lies exactly on its line has no gap to correct.
            with suppress(CannotEstimate):
                model = error_correction(_without_dummies(fitted, years, settings), effort, fitted.residuals)
                result.tables["error_correction"].append({"line": line, **model.summary})
                result.tables["error_correction_terms"] += [{"line": line, **row} for row in model.terms]
    return result
