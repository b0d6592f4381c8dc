"""The ensemble's explanations: which carry the weight, and where they disagree."""

import numpy as np

from catchbook._files import Row, Table
from catchbook._models.registry import DEFAULT_HEADLINE
from catchbook._phrases import joined, say
from catchbook._report.blocks import Blocks, Grid
from catchbook._report.chart import BLUE, Chart
from catchbook._report.numbers import estimate_in, figure, percent, with_interval
from catchbook._report.state import is_from_catch_alone
from catchbook._report.view import View
from catchbook._series.data import column

# A short name, and what it means.
_EXPLANATIONS = {
    "fishers": (
        say("fish and fishers"),
        "Fishing changes slowly and tends toward F_MSY, so the catch says much.",
    ),
    "index_led": (
        say("led by the index"),
        "The index follows the stock closely, and fishing may do anything.",
    ),
    "textbook": (
        say("a textbook stock"),
        "The stock follows its curve closely, and the index follows the stock.",
    ),
    "light": (say("lightly fished"), "Fishing has stayed well under F_MSY."),
    "falling": (say("falling productivity"), "The stock yields less than it did. MSY is today's."),
    "depleted": (say("low at the start"), "The stock was already low when the series began."),
    "creep": (say("creep in CPUE"), "The fleet has grown more efficient, so CPUE hides a fall."),
    "hyperstable": (
        say("hyperstable CPUE"),
        "Fishers find the fish that are left, so CPUE falls less than they do.",
    ),
}
_CARRIES_WEIGHT = 0.1


def _name(row: Row) -> str:
    return _EXPLANATIONS[row["explanation"]][0]


def explanations_sentence(rows: Table) -> str:
    """Name the explanations with a weight of 10% or more, and say how far apart they are."""
    main = [row for row in rows if row["weight"] >= _CARRIES_WEIGHT]
    named = (say("{name} ({weight})", name=_name(row), weight=percent(row["weight"])) for row in main)
    weights = joined(named, ", ")
    if len(main) == 1:
        return say("One explanation of the data has most of the weight: {weights}.", weights=weights)
    low, high = (extreme(main, key=lambda row: row["b_bmsy"]) for extreme in (min, max))
    ends = {"low": figure(low["b_bmsy"], 2), "high": figure(high["b_bmsy"], 2)}
    sizes = say("from {low} ({lowest}) to {high} ({highest})", lowest=_name(low), highest=_name(high), **ends)
    lines = [say("These explanations of the data have most of the weight: {weights}.", weights=weights)]
    if low["b_bmsy"] < 1 <= high["b_bmsy"]:
        lines.append(say("They disagree on whether B/B_MSY is above 1: {sizes}.", sizes=sizes))
    else:
        lines.append(say("Their best estimates of B/B_MSY are on the same side of 1: {sizes}.", sizes=sizes))
    least, most = (extreme(row["msy"] for row in main) for extreme in (min, max))
    if most > 1.3 * least:
        lines.append(
            say("Their MSY runs from {low} t to {high} t.", low=figure(least, 2), high=figure(most, 2))
        )
    return joined(lines)


def _chart(rows: Table, quantity: str, label: str) -> Chart:
    chart, places = Chart(label, "", 1.0 + 0.32 * len(rows)), np.arange(len(rows))
    chart.axes.hlines(places, column(rows, f"{quantity}_lower"), column(rows, f"{quantity}_upper"), BLUE)
    chart.axes.scatter(column(rows, quantity), places, 15 + 300 * column(rows, "weight"), BLUE)
    labels = [f"{_name(row)}, {percent(row['weight'])}" for row in rows]
    chart.axes.set_yticks(places, labels, fontsize=8.5)
    chart.axes.set_ylim(len(rows) - 0.4, -0.6)
    chart.logarithmic("x")
    return chart


def explanations(view: View) -> Blocks:
    fit = view.fits.get(DEFAULT_HEADLINE)
    if fit is None or fit.curve is None:
        yield fit.reason if fit else "The ensemble was not fitted. It needs five years of catch or more."
        return
    rows, source = fit.tables["explanations"], f"{view.fit_folder(fit.model)}/explanations.csv"
    drawn = [row for row in rows if row.get("b_bmsy") is not None]
    finding = (
        "Catch alone cannot choose among them."
        if is_from_catch_alone(view, fit.model)
        else explanations_sentence(rows)
    )
    yield f"The ensemble weighs several explanations of the same data. {finding}"
    chart = _chart(drawn, "b_bmsy", f"B/B_MSY in {view.last_year} (ratio)")
    chart.reference_line(1, vertical=True)
    sentence = "A larger dot has more weight. The lines are 95% intervals."
    yield chart.picture("Stock size under each explanation", sentence, source, from_zero=False)
    yield _chart(drawn, "msy", "MSY (t)").picture(
        "MSY under each explanation", sentence, source, from_zero=False
    )
    cells = [
        [_name(row).capitalize().replace("cpue", "CPUE"), _EXPLANATIONS[row["explanation"]][1]]
        + [percent(row["prior_weight"]), percent(row["weight"])]
        + [with_interval(estimate_in(row, name)) for name in ("b_bmsy", "msy")]
        for row in rows
    ]
    headers = ["Explanation", "It says", "Weight before the fit", "Weight", "B/B_MSY", "MSY (t)"]
    yield Grid("The explanations", headers, cells, source, 2)
