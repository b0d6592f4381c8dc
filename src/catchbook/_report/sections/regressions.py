"""The regressions' tables: coefficients, statistics and analysis of variance."""

from catchbook._models.registry import title_of
from catchbook._report.blocks import Blocks, Grid
from catchbook._report.numbers import figure, p_value
from catchbook._report.view import View


def regression_tables(view: View) -> Blocks:
    fits = {model: fit for model, fit in view.fits.items() if "coefficients" in fit.tables}
    rows = [
        [title_of(model), r["term"].replace("_", " "), figure(r["estimate"], 4), figure(r["standard_error"])]
        + [figure(r["t"]), p_value(r["p"]), figure(r["lower"]), figure(r["upper"])]
        for model, fit in fits.items()
        for r in fit.tables["coefficients"]
    ]
    headers = ["Model", "Term", "Estimate", "Standard error", "t", "p", "Lower 95%", "Upper 95%"]
    yield Grid("Regressions (coefficients.csv in each model's folder)", headers, rows, labels=2)
    names = ("multiple_r", "r_squared", "adjusted_r_squared", "regression_standard_error")
    rows = [
        [title_of(model), str(fit.statistics.get("observations", "–"))]
        + [figure(fit.statistics.get(name)) for name in names]
        for model, fit in fits.items()
    ]
    headers = ["Model", "Observations", "R", "R²", "Adjusted R²", "Standard error of the regression"]
    yield Grid("Regression statistics (fit.json in each model's folder)", headers, rows)
    rows = [
        [title_of(model), r["source"], str(r["df"]), figure(r["sum_of_squares"], 4)]
        + [figure(r[name], 4) if r[name] is not None else "" for name in ("mean_square", "f")]
        + [p_value(r["p"]) if r["p"] is not None else ""]
        for model, fit in fits.items()
        for r in fit.tables.get("anova", [])
    ]
    headers = ["Model", "Source", "df", "Sum of squares", "Mean square", "F", "p"]
    yield Grid(
        "Analysis of variance (anova.csv in each least-squares model's folder)", headers, rows, labels=2
    )
