"""The lengths of the fish in the catch, and what they add to the status."""

import numpy as np

from catchbook._files import Table
from catchbook._models.fit import Fit
from catchbook._models.registry import DEFAULT_HEADLINE
from catchbook._phrases import joined, say
from catchbook._report.blocks import Blocks, Grid, Picture
from catchbook._report.chart import BLUE, COLOURS, GREY, SKY, Chart
from catchbook._report.numbers import estimate_in, figure, percent, with_interval
from catchbook._report.track_record import value_of_lengths_sentence
from catchbook._report.view import View
from catchbook._series.data import column
from catchbook._series.length_indicators import indicator_ranges, length_distributions, length_indicators

# A name, and Froese's guide value.
_INDICATORS = {
    "mature": ("mature", "100%"),
    "optimum": ("at optimum length", "100%"),
    "large_spawners": ("large spawners", "30% to 40%; under 20% is a concern"),
}


def missing_linf(view: View) -> str:
    """Ask for `linf`, if the stock has lengths without it."""
    if view.settings.linf or not (view.data and view.data.lengths):
        return ""
    asked = say(
        "The lengths need the setting `linf`: the mean length of very old females, in cm, and the same kind"
        " of length as the samples (total, fork or standard). Look in FishBase or SeaLifeBase, in growth"
        " studies, or in an assessment of the same species nearby. A guess from the largest fish or from the"
        " length at maturity does not serve."
    )
    return joined([asked, value_of_lengths_sentence()])


def _chart(y_label: str, rows: Table) -> Chart:
    chart = Chart("Year", y_label)
    chart.axes.set_xlim(rows[0]["year"] - 0.8, rows[-1]["year"] + 0.8)
    chart.axes.locator_params("x", min_n_ticks=1)
    return chart


def _distributions(rows: Table, linf: float | None, l50: float | None) -> Picture:
    chart = _chart("Length (cm)", rows)
    for year in dict.fromkeys(row["year"] for row in rows):
        classes = [row for row in rows if row["year"] == year]
        edges = [classes[0]["length"], *(row["length"] + row["width"] for row in classes)]
        half = 0.47 * column(classes, "share") / column(classes, "share").max()
        chart.axes.stairs(
            year + half, edges, baseline=year - half, orientation="horizontal", fill=True, color=SKY
        )
    for style, (name, length) in enumerate({"L∞": linf, "L50": l50}.items(), 1):
        if length:
            chart.reference_line(length, f"{name} = {length:g} cm", style)
    chart.axes.use_sticky_edges = False
    sentence = "Each shape is one year's sample. It is wider where more fish have that length."
    return chart.picture(
        "Lengths by year", sentence, "report/length_distributions.csv", rows, from_zero=False
    )


def _mean_length(rows: Table, source: str) -> Picture:
    """Draw the observed means, with the fit if the table has one."""
    chart, years = _chart("Mean length (cm)", rows), column(rows, "year")
    sentence = "The mean of the fish of all sizes."
    if "fitted" in rows[0]:
        limits = column(rows, "fitted_lower"), column(rows, "fitted_upper")
        # Bars, as a band would not show for one year, and would bridge years with no sample.
        chart.axes.vlines(years, *limits, BLUE, alpha=0.25, linewidth=3)
        chart.points(years, column(rows, "fitted"), "fitted", marker="_", markersize=6, markeredgewidth=2)
        lc = " to ".join(dict.fromkeys(figure(end(column(rows, "lc"))) for end in (min, max)))
        sentence = (
            f"The mean of the fish above Lc, {lc} cm. Bars are 95% intervals for one year's sample. The fit"
            " takes its level from the samples, anew where the gear or mesh seems to change, so "
        ) + ("compare only the trends." if len(rows) > 1 else "one sample always fits.")
    chart.points(years, column(rows, "mean_length"), "observed", color=GREY, markersize=3.5)
    sentence += f" In {rows[-1]['year']} the samples gave {figure(rows[-1]['mean_length'])} cm."
    return chart.picture("Mean length", sentence, source, None if "fitted" in rows[0] else rows, False)


def _indicators(rows: Table, ranges: dict[str, tuple[float, float]]) -> Blocks:
    chart, cells, source = _chart("Share of the fish (%)", rows), [], "report/length_indicators.csv"
    for style, (name, (low, high)) in enumerate(ranges.items()):
        label, guide = _INDICATORS[name]
        years, shares = column(rows, "year"), 100 * column(rows, name)
        chart.axes.plot(years, shares, color=COLOURS[style], linewidth=0.7)
        chart.points(years, shares, label, style, markersize=3.5, clip_on=False)
        counted = f"over {figure(low)}" if np.isinf(high) else f"{figure(low)} to {figure(high)}"
        cells.append([label.capitalize(), counted, f"{rows[-1][name]:.0%}", guide])
    chart.axes.set_ylim(0, 100)
    sentence = "These indicators describe the catch. They do not enter the model."
    yield chart.picture("Length indicators", sentence, source, rows)
    headers = ["Fish", "Length (cm)", f"Share in {rows[-1]['year']}", "Guide value"]
    yield Grid("Length indicators and their guide values (Froese 2004)", headers, cells, source, 2, [3])
    if "optimum" in ranges:
        is_late = "mature" in ranges and ranges["mature"][0] > ranges["optimum"][1]
        yield (
            "The optimum length is taken as 2/3 of `linf`, which assumes M/K = 1.5. Fish within 10% of it"
            " count as at optimum length, and longer ones as large spawners. Their guide value is for a gear"
            " that does not miss large fish."
        ) + is_late * (
            " Here `l50` is above the optimum range, so the assumption does not suit this stock. Go by the"
            " share of mature fish."
        )


def _with_and_without(view: View, fit: Fit) -> Blocks:
    rows = {row["evidence"]: row for row in fit.tables["evidence"]}
    used, unused = rows["with lengths"], rows["without lengths"]
    sizes = [figure(row["b_bmsy"], 2) for row in (used, unused)]
    widths = [figure(row["b_bmsy_upper"] / row["b_bmsy_lower"], 2) for row in (used, unused)]
    cells = [
        [name.capitalize(), *(with_interval(estimate_in(row, q)) for q in ("b_bmsy", "f_fmsy", "msy"))]
        + [percent(row["p_b_below_bmsy"]) if row is used or "fitted" in fit.tables else "–"]
        for name, row in rows.items()
    ]
    yield (
        f"The ensemble puts B/B_MSY at {sizes[0]} with the lengths, and at {sizes[1]} without them. The top"
        f" of its interval is {widths[0]} times the bottom with them, and {widths[1]} times without."
        + " Without them it has catch alone, which gives no status." * ("fitted" not in fit.tables)
        + " The headline is another model, so the advice does not use the lengths." * (view.fit is not fit)
    )
    headers = ["The ensemble", "B/B_MSY", "F/F_MSY", "MSY (t)", "Chance of B below B_MSY"]
    source = f"{view.fit_folder(fit.model)}/evidence.csv"
    yield Grid(f"Status in {view.last_year}, with and without the lengths", headers, cells, source)


def lengths(view: View) -> Blocks:
    """Yield the status with and without the lengths, their charts and their indicators, if there are any."""
    if not (view.data and view.data.lengths):
        return
    linf, l50, fit = view.settings.linf, view.settings.l50, view.fits.get(DEFAULT_HEADLINE)
    indicators = length_indicators(view.data.lengths, linf, l50)
    means = indicators, "report/length_indicators.csv"
    if fit and "lengths" in fit.tables:
        yield from _with_and_without(view, fit)
        means = fit.tables["lengths"], f"{view.fit_folder(fit.model)}/lengths.csv"
    else:
        yield joined(["No estimate here uses the lengths. Only the ensemble can.", missing_linf(view)])
    yield _distributions(length_distributions(view.data.lengths), linf, l50)
    yield _mean_length(*means)
    if ranges := indicator_ranges(linf, l50):
        yield from _indicators(indicators, ranges)
    if not l50:
        yield "Set `l50`, the length at which half of the fish are mature, to see the share of mature fish."
