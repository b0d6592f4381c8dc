"""The checks that need only a fit and its data: residuals, status, precision, shape and information."""

from math import comb

import numpy as np

from catchbook._files import Table
from catchbook._models.curve import peak_depletion
from catchbook._models.fit import Check, Fit
from catchbook._phrases import say
from catchbook._series.data import SURVEY_YEARS_BEYOND, StockData, column

FEWEST_YEARS = 10
_LEAST_CONTRAST = 1.5


def runs_test(residuals: np.ndarray) -> float | None:
    """Return the exact chance of so few runs of one sign, if the order is random (Wald and Wolfowitz).

    With p positive and m other residuals, each of the C(p + m, p) orders is equally likely. Of those,

        2 C(p-1, k-1) C(m-1, k-1)                        have 2k runs
        C(p-1, k-1) C(m-1, k) + C(p-1, k) C(m-1, k-1)    have 2k + 1 runs

    The test is one-sided, as only long runs show a model that misses the trend. It is None for a perfect fit.
    """
    above = residuals > 0
    plus, minus = int(above.sum()), int((~above).sum())
    if not plus or not minus:
        return None if np.allclose(residuals, 0) else 2.0 ** (1 - len(residuals))
    ways = 0
    for runs in range(2, 2 + int(np.sum(above[1:] != above[:-1]))):
        fewer, more = runs // 2 - 1, (runs - 1) // 2
        ways += comb(plus - 1, fewer) * comb(minus - 1, more) + comb(plus - 1, more) * comb(minus - 1, fewer)
    return ways / comb(plus + minus, plus)


def residual_table(fitted: Table) -> Table:
    """Return each index's RMSE of the log residuals and, from 8 values on, the tests of them.

    Those are the runs test, the autocorrelation at lag 1, and the Jarque-Bera test of normality: n/6
    (skewness² + (kurtosis - 3)²/4), against chi-squared with 2 degrees of freedom. They are written out
    because scipy.stats and statsmodels take longer to import than this stage takes to run.
    """
    rows = []
    for name in dict.fromkeys(row["series"] for row in fitted):
        residuals = column([row for row in fitted if row["series"] == name], "log_residual")
        # A fitted value at or below zero has no log; it is as far below the data as any.
        residuals = np.nan_to_num(residuals, nan=np.nanmax(np.abs(residuals), initial=1))
        row = {"series": name, "points": len(residuals), "rmse": np.sqrt(np.mean(residuals**2))}
        if len(residuals) >= 8 and residuals.std() > 1e-6:
            z = (residuals - residuals.mean()) / residuals.std()
            jarque_bera = len(z) / 6 * (np.mean(z**3) ** 2 + (np.mean(z**4) - 3) ** 2 / 4)
            row |= {"runs_p": runs_test(residuals), "autocorrelation": z[1:] @ z[:-1] / len(z)}
            row |= {"normality_p": np.exp(-jarque_bera / 2)}
        rows.append(row)
    return rows


def residual_check(table: Table) -> Check:
    """Pass a fit if each index that was tested has a runs test p of 0.05 or more."""
    tested = [row for row in table if row.get("runs_p") is not None]
    if not tested:
        return Check("residuals", None, say("the runs test needs at least 8 years, with some scatter"))
    worst = min(tested, key=lambda row: row["runs_p"])
    passed = worst["runs_p"] >= 0.05
    detail = say("runs test p = {p:.2g}, RMSE {rmse:.2f}", p=worst["runs_p"], rmse=worst["rmse"])
    if not passed:
        detail = say(
            "the fit is above or below {index} for years on end: {test}", index=worst["series"], test=detail
        )
    return Check("residuals", passed, detail)


def is_status_clear(chance: float) -> bool:
    """Return whether a chance is under 25% or over 75%."""
    return abs(chance - 0.5) > 0.25


def status_checks(fit: Fit) -> list[Check]:
    """Check that the draws are clear on which side of B_MSY the stock is, if the fit gives its size."""
    curve = fit.curve
    if curve is None or len(curve.msy) == 1 or not np.isfinite(curve.b_last[0]):
        return []
    chance = float(np.mean(curve.b_last[1:] < 1))
    detail = say(
        "the chance of being below B_MSY is {chance:.0%}; from 25% to 75% the data cannot tell", chance=chance
    )
    return [Check("status", is_status_clear(chance), detail)]


def precision_checks(fit: Fit) -> list[Check]:
    """Check that no upper limit is over 10 times the lower, and that B_MSY/K is from 0.1 to 0.9.

    The limits are those of B/B_MSY, F/F_MSY and MSY. The shape is not tested where the model or a prior holds
    it in range.
    """
    estimates, checks = fit.estimates(), []
    ratios = {
        label: estimate.upper / max(estimate.lower, 1e-9)
        for name, label in (("b_bmsy", "B/B_MSY"), ("f_fmsy", "F/F_MSY"), ("msy", "MSY"))
        if (estimate := estimates.get(name)) and estimate.upper and estimate.lower is not None
    }
    if ratios:
        widest = max(ratios, key=ratios.__getitem__)
        if (times := ratios[widest]) > 1000:
            detail = say(
                "the upper limit of {quantity} is over 1,000 times the lower; 10 times is allowed",
                quantity=widest,
            )
        else:
            detail = say(
                "the upper limit of {quantity} is {times:.1f} times the lower; 10 times is allowed",
                quantity=widest,
                times=times,
            )
        checks.append(Check("precision", ratios[widest] <= 10, detail))
    if "b_msy" in estimates:
        peak = float(peak_depletion(estimates["shape"].value))
        is_held = "priors" in fit.tables or estimates["shape"].lower == estimates["shape"].upper
        if is_held and 0.1 <= peak <= 0.9:
            detail = say("B_MSY/K is {peak:.2f}, as the model or its prior holds it", peak=peak)
            checks.append(Check("shape", None, detail))
        else:
            checks.append(Check("shape", 0.1 <= peak <= 0.9, say("B_MSY/K is {peak:.2f}", peak=peak)))
    return checks


def information_checks(data: StockData, uses_index: bool, uses_lengths: bool = False) -> list[Check]:
    """Check that the series is long enough, and that fishing has varied enough.

    The years are those of the indices. Without one, or with lengths, they are those of the catch. The
    contrast is the 90th percentile of catch / index over its 10th, for the index where that is largest.
    """
    indices = data.usable_indices(SURVEY_YEARS_BEYOND) if uses_index else []
    years = len(data.years)
    if indices and not uses_lengths:
        years = len({year for index in indices for year in index.years})
        detail = say(
            "{count} years of an index; it needs at least {fewest}", count=years, fewest=FEWEST_YEARS
        )
    else:
        detail = say("{count} years of catch; it needs at least {fewest}", count=years, fewest=FEWEST_YEARS)
    checks = [Check("length", years >= FEWEST_YEARS, detail)]
    contrasts = []
    fished = (index.within(0, data.years[-1]) for index in indices)
    for index in (index for index in fished if len(index.years)):
        pressure = data.catch[index.years - data.years[0]] / index.values
        low, high = np.quantile(pressure, [0.1, 0.9])
        contrasts.append(min(high / low, 100) if low else 100)
    if contrasts:
        detail = say(
            "high effort is {times:.2f} times low effort; it needs {least}",
            times=max(contrasts),
            least=_LEAST_CONTRAST,
        )
        checks.append(Check("contrast", bool(max(contrasts) >= _LEAST_CONTRAST), detail))
    return checks
