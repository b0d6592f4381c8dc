"""How much rests on the assumptions: viable pairs, priors, peels, hindcast and robustness runs."""

from typing import Any

import numpy as np

from catchbook._models.fit import Fit
from catchbook._models.registry import DEFAULT_HEADLINE, title_of
from catchbook._report.blocks import Blocks, Bullets, Grid, Picture
from catchbook._report.chart import BLUE, GREEN, RED, SKY, Chart, short
from catchbook._report.numbers import estimate_in, figure, with_interval
from catchbook._report.state import has_clear_status
from catchbook._report.view import View
from catchbook._series.data import column

_PARAMETERS = {
    "r": "r (per year)",
    "k": "K (t)",
    "msy": "MSY (t)",
    "shape": "Shape (n)",
    "first": "First B/K (ratio)",
    "middle": "Middle B/K (ratio)",
    "last": "Last B/K (ratio)",
    "q": "q (index per t)",
}


def _label(model: str, parameter: str) -> str:
    """Name a parameter. The ensemble's shape is free, so its r is a Schaefer curve's with the same F_MSY."""
    if (model, parameter) == (DEFAULT_HEADLINE, "r"):
        return "Schaefer r, or twice F_MSY (per year)"
    return _PARAMETERS[parameter]


def _prior_table(view: View, model: str) -> Grid:
    rows = []
    for prior in view.fits[model].tables["priors"]:
        name = _label(model, prior["parameter"]), prior["year"], prior["series"]
        row = [" ".join(map(str, filter(None, name))), prior["source"]]
        row.append(f"{figure(prior['low'], 2)} to {figure(prior['high'], 2)}")
        if "posterior" in prior:
            row.append(with_interval(estimate_in(prior, "posterior")))
            row += [f"{prior['shift_in_sd']:+.1f}", f"{prior['variance_ratio']:.0%}"]
        rows.append(row)
    headers = ["Parameter", "From", "Prior range", "Posterior", "Moved (prior sd)", "Variance left"]
    source = f"{view.fit_folder(model)}/priors.csv"
    return Grid(f"Priors: {title_of(model)}", headers[: len(rows[0])], rows, source, 2)


def _density_pictures(view: View, model: str) -> Blocks:
    tables, source = view.fits[model].tables, f"{view.fit_folder(model)}/densities.csv"
    main = [row for row in tables["priors"] if row["parameter"] in ("r", "k", "msy", "first", "last")]
    for row in main[:4]:
        points = [point for point in tables["densities"] if point["parameter"] == row["parameter"]]
        label = _label(model, row["parameter"])
        chart = Chart(label, "Density (peak = 1)", 2.4)
        chart.line(points, "value", "posterior", "posterior")
        chart.line(points, "value", "prior", "prior", 1)
        chart.logarithmic("x")
        sentence = (
            f"The data moved it {abs(row['shift_in_sd']):.1f} prior sd, and left"
            f" {row['variance_ratio']:.0%} of the prior's variance."
        )
        title = f"{label.partition(' (')[0]}: prior and posterior ({title_of(model)})"
        yield chart.picture(title, sentence, source)


def _viable_pairs_picture(fit: Fit) -> Picture:
    as_fitted = (fit.as_fitted or fit).method_estimates
    (r, r_low, r_high), (k, k_low, k_high) = (np.array(as_fitted[name]) for name in "rk")
    chart, pairs = Chart("r (per year)", "K (t)"), fit.tables["pairs"][:600]
    dots: dict[str, Any] = {"color": SKY, "markersize": 2.5, "markeredgewidth": 0}
    chart.points(column(pairs, "r"), column(pairs, "k"), "viable pairs", **dots)
    # A cross: NaN lifts the pen between its two arms.
    chart.axes.plot([r_low, r_high, np.nan, r, r], [k, k, np.nan, k_low, k_high], color=RED, label="estimate")
    chart.logarithmic("x")
    chart.logarithmic("y")
    relaxed = f", after {fit.statistics['relaxed']}" if fit.statistics["relaxed"] else ""
    sentence = (
        f"{fit.statistics['viable_pairs']:,} pairs could have given these catches{relaxed}; {len(pairs)}"
        " are shown."
    )
    return chart.picture("Viable r-K pairs of CMSY", sentence, "cmsy/cmsy/pairs.csv", from_zero=False)


def priors(view: View) -> Blocks:
    """Yield each model's priors beside its posteriors, their densities for one model, and CMSY's pairs."""
    with_priors = [
        m for m in dict.fromkeys((*view.headline.ranking, *view.fits)) if "priors" in view.fits[m].tables
    ]
    if not with_priors:
        yield (
            "No model with priors gave an estimate. The ensemble and CMSY need five years of catch, and the"
            " Bayesian models an index too."
        )
    if any(view.fits[model].as_fitted for model in with_priors):
        yield (
            "This section shows what each model made of its priors. So the ranges of the Bayesian models and"
            " of CMSY are their own here, without the error that they showed on real stocks."
        )
    yield from (_prior_table(view, model) for model in with_priors)
    if drawn := next((model for model in with_priors if "densities" in view.fits[model].tables), None):
        yield from _density_pictures(view, drawn)
    if "cmsy" in with_priors:
        yield _viable_pairs_picture(view.fits["cmsy"])


def peels(view: View) -> Blocks:
    """Yield the charts of the peels and of the hindcast, for the first model that has them."""
    table = view.table("diagnostics/peels")
    model = next((m for m in view.headline.ranking if any(row["model"] == m for row in table)), None)
    if model is None:
        has_evidence = "index" in view.stock.has or any("lengths" in fit.tables for fit in view.fits.values())
        if not view.settings.robustness and has_evidence:
            yield (
                "The refits were switched off. Run without --no-robustness, and with `robustness: true`, to"
                " open this section."
            )
        else:
            yield (
                "This needs a model that is fitted to an index or to lengths, and still converges with its"
                " last years left out."
            )
        return
    checks = {check.name: check.detail for check in view.checks_of[model]}
    chart = Chart("Year", "B/B_MSY (ratio)")
    chart.line(view.fits[model].tables["status"], "year", "b_bmsy", "all years")
    for number, cut in enumerate(sorted({row["last_year"] for row in table if row["model"] == model})):
        peel = [row for row in table if (row["model"], row["last_year"]) == (model, cut)]
        options: dict[str, Any] = {"color": RED, "linewidth": 0.9, "marker": "o", "markevery": [-1]}
        chart.axes.plot(
            column(peel, "year"),
            column(peel, "b_bmsy"),
            label="" if number else "last years left out",
            **options,
        )
    yield chart.picture(
        f"With the last years left out, or peeled ({title_of(model)})",
        f"{checks['retrospective'][0].upper()}{checks['retrospective'][1:]}.",
        "diagnostics/peels.csv",
    )
    if rows := [row for row in view.table("diagnostics/hindcast") if row["model"] == model]:
        mean = {
            row["series"]: np.mean([r["observed"] for r in rows if r["series"] == row["series"]])
            for row in rows
        }
        scale = np.array([mean[row["series"]] for row in rows])
        chart = Chart("Year", "Index over its mean in these years")
        labels = {"observed": "observed", "predicted": "predicted", "naive": "last value"}
        for style, (name, label) in enumerate(labels.items()):
            chart.points(column(rows, "year"), column(rows, name) / scale, label, style, markersize=6)
        yield chart.picture(
            f"Predicting past years ({title_of(model)})",
            f"A year ahead, {checks['hindcast']}.",
            "diagnostics/hindcast.csv",
            from_zero=False,
        )


def robustness(view: View) -> Blocks:
    """Yield the chart and the table of the robustness runs."""
    findings, table = view.findings("robustness"), view.table("robustness/scenarios")
    if not table:
        if not view.settings.robustness:
            yield "The robustness runs were switched off. Run without --no-robustness to open this section."
        else:
            yield (
                "Robustness runs need the ensemble, a Bayesian model or CMSY, and so at least five years of"
                " catch."
            )
        return
    if findings["model"] != view.headline.model:
        yield Bullets(
            [
                f"These runs are of “{title_of(findings['model'])}”. The advice rests on"
                f" “{title_of(view.headline.model or '')}”, which has no priors to vary."
            ]
        )
    names = {"msy": "MSY", "b_bmsy": "B/B_MSY", "f_fmsy": "F/F_MSY", "advice_catch": "advice"}
    chart = Chart("Change from the base fit (%)", "", 1.2 + 0.22 * len(table))
    for style, ((name, label), colour) in enumerate(
        zip(names.items(), (BLUE, RED, GREEN, "black"), strict=True)
    ):
        if table[0].get(name):
            change = 100 * (column(table[1:], name) / table[0][name] - 1)
            chart.points(change, np.arange(len(change)) + (style - 1.5) * 0.12, label, style, color=colour)
    chart.axes.set_yticks(
        range(len(table) - 1), [short(row["scenario"], 28) for row in table[1:]], fontsize=8.5
    )
    chart.axes.set_ylim(len(table) - 1.5, -0.5)
    chart.axes.grid(axis="y", color="#eeeeee")
    chart.reference_line(0, style=0, vertical=True)
    yield chart.picture(
        f"Robustness ({title_of(findings['model'])})",
        findings["sentence"]
        if has_clear_status(view, findings["model"])
        else "The data cannot tell the status, so there is none to test.",
        "robustness/scenarios.csv",
        from_zero=False,
    )
    rows = [
        [
            row["scenario"],
            *(with_interval(estimate_in(row, name)) for name in list(names)[:3]),
            figure(row.get("advice_catch"), 2),
        ]
        for row in table
    ]
    yield Grid(
        "Each run",
        ["Scenario", "MSY (t)", "B/B_MSY", "F/F_MSY", "Advice for MSY (t)"],
        rows,
        "robustness/scenarios.csv",
    )
    yield Bullets([f"{row['scenario']}: {row['note']}" for row in table if row.get("note")])
