"""The models side by side, their fits, and the stock's status."""

import numpy as np

from catchbook._files import rows_of
from catchbook._models.curve import Estimate
from catchbook._models.registry import DEFAULT_HEADLINE, ESTIMATORS, title_of
from catchbook._report.blocks import Blocks, Bullets, Grid, Picture
from catchbook._report.chart import BLUE, GREY, ORANGE, RED, SKY, Chart
from catchbook._report.checks import check_title
from catchbook._report.numbers import digits_of, figure, p_value, percent, with_interval
from catchbook._report.sections.panel import panel_picture
from catchbook._report.sections.regressions import regression_tables
from catchbook._report.state import is_from_catch_alone
from catchbook._report.track_record import cross_check_sentence
from catchbook._report.view import View
from catchbook._series.data import column

_NEEDS = {
    "catch": "yearly catches",
    "index": "an index or effort",
    "effort": "effort",
    "regions": "effort by region",
}
_PASSED = "It passed every check that decides."
_ENGINES = {"fast": "importance sampling (the fast engine)", "nutpie": "the No-U-Turn sampler of nutpie"}
_RESULTS = {True: "passed", False: "FAILED", None: "not tested"}


def _point(estimate: Estimate | None) -> str:
    """Write an estimate without its interval, for which the table has no room."""
    return figure(estimate.value, digits_of(estimate)) if estimate else "–"


def _parameters(view: View) -> Grid:
    rows = []
    for model, fit in view.fits.items():
        if view.of("k", model):
            # A regression's R² is of another response, and would not compare with these.
            dynamic = fit.statistics if ESTIMATORS[model].stage == "dynamics" else {}
            rows.append(
                [title_of(model), *(with_interval(view.of(q, model)) for q in ("r", "k", "q", "shape"))]
                + [figure(dynamic.get("first_depletion"), 2)]
                + [_point(view.of(q, model)) for q in ("final_biomass", "replacement_yield")]
                + [figure(dynamic.get("r_squared"), 2), figure(fit.statistics.get("aicc"))]
            )
    headers = ["Model", "r (per year)", "K (t)", "q (index per t)", "Shape", "First B/K"]
    headers += ["Final biomass (t)", "Replacement yield (t)", "R²", "AICc"]
    return Grid("Parameters", headers, rows, "reference_points/estimates.csv")


def comparison(view: View) -> Blocks:
    """Yield the tables of all models' estimates, parameters and verdicts, and the headline's checks."""
    if view.headline.model:
        yield f"Headline model: {title_of(view.headline.model)}. {view.headline.reason}"
    else:
        yield view.headline.reason
    if view.headline.model == DEFAULT_HEADLINE and len(view.fits) > 1:
        yield cross_check_sentence()
    names = ("msy", "e_msy", "b_bmsy", "f_fmsy")
    rows = [
        [title_of(m), view.verdict(m), *(with_interval(view.of(q, m)) for q in names)]
        for m, f in view.fits.items()
        if f.curve
    ]
    headers = ["Model", "Verdict", "MSY (t)", f"E_MSY ({view.money.effort_unit})", "B/B_MSY", "F/F_MSY"]
    yield Grid("Estimates, with 95% intervals", headers, rows, "reference_points/estimates.csv", 2)
    yield Bullets(
        [
            f"“{title_of(model)}” was fitted by {_ENGINES[fit.statistics['engine']]}: {check.detail}."
            for model, fit in view.fits.items()
            for check in fit.checks
            if "engine" in fit.statistics and check.name == "convergence"
        ]
    )
    yield _parameters(view)
    rows = [
        [title_of(model), f"`{model}`", view.verdict(model), view.why_not_accepted(model) or _PASSED]
        for model in view.fits
    ]
    yield Grid(
        "Why each was accepted or not",
        ["Model", "In `headline` or `models`", "Verdict", "Reason"],
        rows,
        "diagnostics/checks.csv" if view.fit else "",
        4,
    )
    if view.fit:
        rows = [
            [
                check_title(check),
                "decides" if check.decides else "informs",
                _RESULTS[check.passed],
                check.detail,
            ]
            for check in view.checks_of[view.fit.model]
        ]
        yield Grid(
            f"Checks of the headline ({title_of(view.fit.model)})",
            ["Check", "Role", "Result", "Finding"],
            rows,
            "diagnostics/checks.csv",
            4,
        )
        yield Bullets(view.fit.notes)
    lines = []
    for need, words in _NEEDS.items():
        absent = [
            estimator.title
            for model, estimator in ESTIMATORS.items()
            if estimator.needs == need and model not in view.fits
        ]
        why = "left out by the settings or the command" if need in view.stock.has else f"this needs {words}"
        lines += [f"Not fitted: {'; '.join(absent)} ({why})."] if absent else []
    yield Bullets(lines)


def _line_picture(view: View) -> Picture | None:
    lines = {model: fit.tables["line"] for model, fit in view.fits.items() if "line" in fit.tables}
    model = next((m for m in (view.headline.model or "", "schaefer_eq", *lines) if m in lines), None)
    if model is None:
        return None
    rows, statistics = sorted(lines[model], key=lambda row: row["effort"]), view.fits[model].statistics
    chart = Chart(f"Effort ({view.money.effort_unit})", "CPUE (t per unit of effort)")
    chart.points(column(rows, "effort"), column(rows, "cpue"), "observed", 6, marker="o")
    chart.line(rows, "effort", "fitted", "fitted")
    sentence = (
        f"The line explains {max(statistics['r_squared'], 0):.0%} of the variance. Its slope is not negative"
        f" in {percent(statistics['share_not_falling'])} of draws."
    )
    return chart.picture(
        f"CPUE against effort ({title_of(model)})", sentence, f"{view.fit_folder(model)}/line.csv"
    )


def fits(view: View) -> Blocks:
    """Yield the charts of the fit to the index and of its residuals, and the regressions' tables."""
    model = next((m for m in (*view.headline.ranking, *view.fits) if "fitted" in view.fits[m].tables), None)
    line = _line_picture(view)
    if model is None and line is None:
        yield (
            "No model was fitted to an index. Several years of effort, or of a survey index, would open this"
            " section."
        )
    if model:
        fitted, source = view.fits[model].tables["fitted"], f"{view.fit_folder(model)}/fitted.csv"
        fit_chart = Chart("Year", "Index over its mean")
        residual_chart = Chart("Year", "Log of observed over fitted")
        names = list(dict.fromkeys(row["series"] for row in fitted))
        for style, name in enumerate(names):
            of_index = [row for row in fitted if row["series"] == name]
            years, mean = column(of_index, "year"), column(of_index, "observed").mean()
            fit_chart.points(
                years, column(of_index, "observed") / mean, name if len(names) > 1 else "observed", style
            )
            scaled = rows_of(year=years, fitted=column(of_index, "fitted") / mean)
            fit_chart.line(scaled, "year", "fitted", "" if len(names) > 1 else "fitted", style)
            residual_chart.points(
                years, column(of_index, "log_residual"), name if len(names) > 1 else "", style
            )
        residual_chart.reference_line(0, style=0)
        median_residual = np.nanmedian(np.abs(column(fitted, "log_residual")))
        yield fit_chart.picture(
            f"Fit to the index ({title_of(model)})",
            f"In a typical year the fit misses the index by {np.expm1(median_residual):.0%}.",
            source,
        )
        check = next(check for check in view.checks_of[model] if check.name == "residuals")
        lead = {
            True: "The residuals show no pattern",
            False: "The residuals show a pattern",
            None: "Not tested",
        }
        yield residual_chart.picture(
            "Residuals", f"{lead[check.passed]}: {check.detail}.", source, from_zero=False
        )
    if line:
        yield line
    if panel := panel_picture(view):
        yield panel
    rows = [
        [
            title_of(r["model"]),
            r["series"],
            figure(r["rmse"], 2),
            p_value(r.get("runs_p")),
            figure(r.get("autocorrelation"), 2),
        ]
        + [p_value(r.get("normality_p"))]
        for r in view.table("diagnostics/residuals")
    ]
    headers = ["Model", "Series", "RMSE", "Runs test p", "Autocorrelation", "Normality p"]
    yield Grid("Residuals of the log index", headers, rows, "diagnostics/residuals.csv", 2)
    yield from regression_tables(view)


def status(view: View) -> Blocks:
    """Yield the charts of B/B_MSY and F/F_MSY by year, and the Kobe plot."""
    model = next(
        (m for m in view.headline.ranking if "status" in view.fits[m].tables and view.of("f_fmsy", m)), None
    )
    if model is None:
        yield (
            "No model gives the stock's size through time. That needs five years of catch or more, best with"
            " an index or lengths."
        )
        return
    if model != view.headline.model:
        yield (
            f"The headline gives no biomass, so these are from “{title_of(model)}”, which is"
            f" {view.verdict(model)}."
        )
    rows = view.fits[model].tables["status"]
    for name, title, label in (
        ("b_bmsy", "Stock size", "B/B_MSY"),
        ("f_fmsy", "Fishing pressure", "F/F_MSY"),
    ):
        chart = Chart("Year", f"{label} (ratio)")
        chart.line(rows, "year", name)
        chart.reference_line(1)
        sentence = (
            f"{label} went from {figure(rows[0][name], 2)} in {rows[0]['year']} to"
            f" {with_interval(view.of(name, model))} in {rows[-1]['year']}."
        )
        yield chart.picture(title, f"{sentence} The band is the 95% interval.", *view.status_source(model))
    if is_from_catch_alone(view, model):
        yield "From catch alone these figures are mostly assumed. They give no status, and no Kobe plot."
    else:
        yield from _kobe(view, model)


def _kobe(view: View, model: str) -> Blocks:
    curve, rows = view.fits[model].curve, view.fits[model].tables["status"]
    assert curve is not None
    b, f = curve.b_last[1:], curve.f_last[1:]
    path_b, path_f = column(rows, "b_bmsy"), column(rows, "f_fmsy")
    right = 1.05 * max(2, path_b.max(), min(np.quantile(b, 0.98), 4))
    top = 1.05 * max(2, path_f.max(), min(np.quantile(f, 0.98), 3 * path_f[-1]))
    quadrants = {
        "large, fished lightly": ((1, right), (0, 1), SKY, (b >= 1) & (f <= 1)),
        "large, fished too hard": ((1, right), (1, top), ORANGE, (b >= 1) & (f > 1)),
        "small, fished lightly": ((0, 1), (0, 1), "#F0E442", (b < 1) & (f <= 1)),
        "small, fished too hard": ((0, 1), (1, top), RED, (b < 1) & (f > 1)),
    }
    chart = Chart("B/B_MSY (ratio)", "F/F_MSY (ratio)")
    for x_range, y_range, colour, _ in quadrants.values():
        chart.axes.fill_between(x_range, *y_range, color=colour, alpha=0.3, linewidth=0)
    shown = slice(None, None, max(len(b) // 300, 1))
    chart.points(
        b[shown], f[shown], "draws", color=GREY, marker="o", markersize=2, alpha=0.4, markeredgewidth=0
    )
    chart.axes.plot(path_b, path_f, color=BLUE, linewidth=1.2)
    chart.points(path_b[0], path_f[0], str(rows[0]["year"]), color="black", marker="s", markersize=6)
    chart.points(
        path_b[-1], path_f[-1], str(rows[-1]["year"]), color="white", markeredgecolor="black", markersize=8
    )
    chart.axes.set(xlim=(0, right), ylim=(0, top))
    chances = {name: float(inside.mean()) for name, (*_, inside) in quadrants.items()}
    sentence = (
        f"Chances in {rows[-1]['year']}: "
        + "; ".join(f"{name}, {percent(p)}" for name, p in chances.items())
        + "."
    )
    table = rows_of(quadrant=chances, probability=chances.values())
    yield chart.picture("Kobe plot", sentence, "report/kobe.csv", table, from_zero=False)
