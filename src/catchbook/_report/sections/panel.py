"""The yield curve of the regions' pooled line beside that of the aggregated line (Johns et al.)."""

import numpy as np

from catchbook._files import rows_of
from catchbook._report.blocks import Picture
from catchbook._report.chart import Chart
from catchbook._report.numbers import figure
from catchbook._report.view import View

_PANEL, _AGGREGATED = "schaefer_panel", "schaefer_eq"


def _against(value: float, other: float) -> str:
    change = value / other - 1
    if abs(change) <= 0.005:
        return "level with"
    return f"{abs(change):.0%} {'above' if change > 0 else 'below'}"


def panel_picture(view: View) -> Picture | None:
    """Return the chart of both yield curves and the years' catches, or None unless both were fitted."""
    curves = [view.fits[model].curve if model in view.fits else None for model in (_PANEL, _AGGREGATED)]
    peaks = [(curve.msy[0], curve.e_msy[0]) for curve in curves if curve]
    if len(peaks) < 2 or view.data is None:
        return None
    years, cpue, effort = view.data.cpue()
    catch = cpue * effort
    chart, table = Chart(f"Effort ({view.money.effort_unit})", "Catch (t)"), []
    # A nearly flat line has its peak so far out that the years would shrink to a dot.
    right = min(2 * max(e_msy for _, e_msy in peaks), 4 * effort.max())
    for style, (name, (msy, e_msy)) in enumerate(zip(("panel", "aggregated"), peaks, strict=True)):
        e = np.linspace(0, min(2, right / e_msy), 41)
        rows = rows_of(series=[name] * len(e), effort=e * e_msy, catch=msy * e * (2 - e))
        chart.line(rows, "effort", "catch", name, style)
        table += rows
    chart.points(effort[:-1], catch[:-1], "years", 6, marker="o")
    chart.points(effort[-1], catch[-1], str(years[-1]), color="white", markeredgecolor="black", markersize=7)
    table += rows_of(series=["observed"] * len(years), effort=effort, catch=catch, year=years)
    (msy, e_msy), (whole_msy, whole_e_msy) = peaks
    sentence = (
        f"The panel's MSY, {figure(msy)} t, is {_against(msy, whole_msy)} the aggregated line's,"
        f" {figure(whole_msy)} t; its effort at MSY, {figure(e_msy)}, is {_against(e_msy, whole_e_msy)} that"
        f" line's, {figure(whole_e_msy)}. In {years[-1]} the catch, {figure(catch[-1])} t, was"
        f" {_against(catch[-1], msy)} the panel's MSY and {_against(catch[-1], whole_msy)} the aggregated;"
        f" effort, {figure(effort[-1])}, was {_against(effort[-1], e_msy)} the panel's E_MSY and"
        f" {_against(effort[-1], whole_e_msy)} the aggregated."
    )
    counts = view.fits[_PANEL].statistics
    if counts["regions"] > counts["regions_with_effort"]:
        sentence += (
            f" To allow for catch with no effort, the panel counts {counts['regions']:.2f} regions, not"
            f" {counts['regions_with_effort']}."
        )
    return chart.picture("Yield: panel and aggregated", sentence, "report/panel_yield.csv", table)
