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
    """The exact chance of so few runs of one sign, if the order is random (Wald and Wolfowitz)."""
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
    return abs(chance - 0.5) > 0.25


def status_checks(fit: Fit) -> list[Check]:
    curve = fit.curve
    if curve is None or len(curve.msy) == 1 or not np.isfinite(curve.b_last[0]):
        return []
    chance = float(np.mean(curve.b_last[1:] < 1))
    detail = say(
        "the chance of being below B_MSY is {chance:.0%}; from 25% to 75% the data cannot tell", chance=chance
    )
    return [Check("status", is_status_clear(chance), detail)]


def precision_checks(fit: Fit) -> list[Check]:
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
            checks.append(
                Check(
                    "shape", None, say("B_MSY/K is {peak:.2f}, as the model or its prior holds it", peak=peak)
                )
            )
        else:
            checks.append(Check("shape", 0.1 <= peak <= 0.9, say("B_MSY/K is {peak:.2f}", peak=peak)))
    return checks


def information_checks(data: StockData, uses_index: bool, uses_lengths: bool = False) -> list[Check]:
    """Lengths need no long index beside them, so then the years of catch count."""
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
    for index in (own for own in fished if len(own.years)):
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
