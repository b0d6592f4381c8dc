"""The error-correction model's tables."""

from collections.abc import Callable

from catchbook._files import Row
from catchbook._report.blocks import Blocks, Bullets, Grid
from catchbook._report.numbers import figure, p_value
from catchbook._report.view import View


def _with_p(name: str, p: str, digits: int = 3) -> Callable[[Row], str]:
    return lambda row: f"{figure(row[name], digits)} (p {p_value(row[p])})"


_STATISTICS: dict[str, Callable[[Row], str]] = {
    "Share of a gap closed in a year": _with_p("adjustment", "adjustment_p", 2),
    "Lags of the changes": lambda row: str(row["lags"]),
    "Observations": lambda row: str(row["observations"]),
    "R²": lambda row: figure(row["r_squared"]),
    "Adjusted R²": lambda row: figure(row["adjusted_r_squared"]),
    "Sum of squared errors": lambda row: figure(row["sse"]),
    "Log-likelihood": lambda row: figure(row["log_likelihood"]),
    "F": _with_p("f", "f_p"),
    "AIC": lambda row: figure(row["aic"]),
    "BIC": lambda row: figure(row["bic"]),
    "Durbin-Watson": lambda row: figure(row["durbin_watson"]),
    "Breusch-Godfrey p": lambda row: p_value(row["breusch_godfrey_p"]),
    "Jarque-Bera": _with_p("jarque_bera", "jarque_bera_p"),
}


def error_correction_tables(view: View) -> Blocks:
    models = view.table("stationarity/error_correction")
    if not models:
        return
    yield (
        "The error-correction model explains each year's change in CPUE (log CPUE for Fox) by last year's gap"
        " from the FMOLS line and by the change in effort. Earlier changes are added, as far as the length"
        " allows, until the Breusch-Godfrey test finds no autocorrelation at 5%. Its p-values hold only where"
        " the line is valid."
    )
    yield Bullets(
        [
            f"The {row['line'].title()} model's residuals are autocorrelated, with as many lags as the series"
            " allows, so its standard errors are not to be trusted."
            for row in models
            if row["breusch_godfrey_p"] < 0.05
        ]
    )
    rows = [
        [r["line"].title(), r["term"], figure(r["estimate"]), figure(r["standard_error"])]
        + [figure(r["t"]), p_value(r["p"])]
        for r in view.table("stationarity/error_correction_terms")
    ]
    headers = ["Line", "Term", "Estimate", "Standard error", "t", "p"]
    yield Grid("Error-correction model: terms", headers, rows, "stationarity/error_correction_terms.csv", 2)
    rows = [[label, *map(text, models)] for label, text in _STATISTICS.items()]
    headers = ["Statistic", *(row["line"].title() for row in models)]
    yield Grid("Error-correction model: fit", headers, rows, "stationarity/error_correction.csv")
