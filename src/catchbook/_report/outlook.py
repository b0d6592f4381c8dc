"""The picture on the first screen: the stock's past and future, or as much of that as the data can show."""

import numpy as np

from catchbook._advice.options import ADVICE, CURRENT, DEPLETED
from catchbook._advice.targets import MIN_TARGET
from catchbook._files import Table, with_limit_columns
from catchbook._phrases import joined, numeral, say
from catchbook._report.plot import Plot, round_numbers
from catchbook._report.state import AIMS, is_from_catch_alone
from catchbook._report.view import View
from catchbook._series.data import column

# Each line's CSS class and name: for the catch options, and for the equilibria.
CHOICES = {ADVICE: ("advised", say("The advice")), CURRENT: ("today", say("Today's catch"))}
EQUILIBRIA = {
    "mey": ("advised", say("Most rent")),
    "msy": ("target", say("Largest lasting catch")),
    "oa": ("today", say("Open access")),
}
# A longer past would leave the ten years to come no room.
_YEARS_BACK = 30
# A wider range is cut off, or it would squash the lines.
_TOP = 3.5
_SIZE = with_limit_columns("b_bmsy")


def _label_years(plot: Plot, view: View) -> None:
    for year in round_numbers(plot.left, plot.right):
        plot.label_below(year, f"{year:.0f}")
    if view.of("advice_catch"):
        plot.vertical_line(view.advice["year"], str(view.advice["year"]))


def _target_size(view: View) -> float:
    target, at_msy = view.of(f"b_{view.settings.aim}"), view.of("b_msy")
    return max(target.value / at_msy.value, MIN_TARGET) if target and at_msy else 1.0


def size_plot(view: View, years_back: int = _YEARS_BACK) -> Plot:
    """Plot B/B_MSY in the past, and under the advice and today's catch. The stock must have advice.

    Sizes are drawn at the start of a year, which is the end of the one before.
    """
    assert view.fit is not None
    year, draws = view.advice["year"], column(view.table(f"advice/start_{view.fit.model}"), "b_bmsy")[1:]
    start = {"year": year} | dict(zip(_SIZE, np.quantile(draws, [0.5, 0.025, 0.975]), strict=True))
    status = [] if is_from_catch_alone(view) else view.fit.tables.get("status", [])
    paths = {"past": [*(row for row in status if year - years_back <= row["year"] < year), start]}
    for option, (css_class, _) in CHOICES.items():
        paths[css_class] = [start, *(row | {"year": row["year"] + 1} for row in view.projection(option))]
    target = _target_size(view)
    highest = max(target, *(row["b_bmsy"] for rows in paths.values() for row in rows))
    widest = max(row["b_bmsy_upper"] for row in view.projections)
    title = say("Size of the stock") if status else say("Size of the stock, mostly assumed")
    left, right = paths["past"][0]["year"], paths["advised"][-1]["year"]
    plot = Plot(title, "advice/projections.csv", left, right, max(1.25 * highest, min(1.1 * widest, _TOP)))
    plot.line("target", [left, right], target)
    plot.label_beside(target, say("Target"), "target")
    plot.label_beside(DEPLETED / 2, say("Depleted"), "depleted")
    names = {"past": say("The past") if status else ""} | dict(CHOICES.values())
    for css_class, rows in paths.items():
        years, (size, lower, upper) = column(rows, "year"), (column(rows, name) for name in _SIZE)
        plot.band(css_class, years, lower, upper)
        plot.line(css_class, years, size, names[css_class])
    plot.band("depleted", [left, right], 0, DEPLETED)
    plot.line("depleted", [left, right], DEPLETED)
    _label_years(plot, view)
    plot.caption = say(
        "Bold lines are best estimates, within their 95% ranges. The target is the size that gives {aim}.",
        aim=AIMS[view.settings.aim],
    )
    return plot


def _label_tonnes(plot: Plot) -> None:
    for tonnes in round_numbers(0, plot.top):
        plot.label_beside(tonnes, numeral(f"{tonnes:,.10g}"))


def _catch_plot(view: View) -> Plot:
    assert view.data is not None
    aim, label = "msy", EQUILIBRIA["msy"][1]
    if view.of("advice_catch"):
        aim, label = view.settings.aim, say("The target")
    years, catches, target = view.data.years, view.data.catch, view.of(aim)
    held = {css_class: view.projection(option) for option, (css_class, _) in CHOICES.items()}
    right = held["advised"][-1]["year"] if held["advised"] else years[-1] + 1
    highest = max(
        catches.max(), *(estimate.value if estimate else 0 for estimate in (target, view.of("advice_catch")))
    )
    plot = Plot(say("Catch (t)"), "standardize/annual.csv", years[0], right, 1.2 * highest or 1)
    plot.line("past", years, catches, say("The past"))
    for css_class, name in CHOICES.values():
        if rows := held[css_class]:
            plot.line(css_class, [rows[0]["year"], right], rows[0]["catch"], name)
    if target:
        plot.line("target", [plot.left, right], target.value, label)
    if target and target.lower is not None and target.upper is not None:
        plot.band("target", [plot.left, right], target.lower, target.upper)
        plot.caption = say("The dotted line marks {aim}, and the shade is its 95% range.", aim=AIMS[aim])
    if is_from_catch_alone(view):
        plot.caption = joined([plot.caption, say("The stock is not drawn, as catch alone cannot show it.")])
    _label_years(plot, view)
    _label_tonnes(plot)
    return plot


def _yield_plot(view: View, curve: Table) -> Plot:
    effort, yields = column(curve, "effort"), column(curve, "yield")
    title = say("Lasting catch (t), by effort ({unit})", unit=view.money.effort_unit)
    plot = Plot(title, "reference_points/curve.csv", 0, effort.max(), 1.15 * yields.max())
    plot.line("past", effort, yields)
    for point, (css_class, name) in EQUILIBRIA.items():
        if (at := view.of(f"e_{point}")) and at.value <= plot.right:
            plot.line(css_class, at.value, [0, np.interp(at.value, effort, yields)], name)
    for tick in round_numbers(0, plot.right)[::2]:
        plot.label_below(tick, numeral(f"{tick:,.10g}"))
    _label_tonnes(plot)
    return plot


def first_plot(view: View) -> Plot | None:
    """Plot the stock's size if the data show it, else the catches, else the yield curve."""
    if view.of("advice_catch") and not is_from_catch_alone(view):
        return size_plot(view)
    if view.data and not view.is_from_publication:
        return _catch_plot(view)
    has_curve = view.of("e_msy") and view.economics["model"] == view.headline.model
    return _yield_plot(view, view.table("reference_points/curve")) if has_curve else None
