"""How CPUE was standardised, and what each factor did to its trend."""

import numpy as np

from catchbook._files import Table
from catchbook._report.blocks import Blocks, Grid, Picture
from catchbook._report.chart import BLUE, GREY, RED, Chart
from catchbook._report.numbers import figure
from catchbook._report.view import View
from catchbook._series.data import column

_METHODS = {
    "nominal": (
        "CPUE is total catch over total effort. Figures by gear, region or month, or trip records, would let"
        " it be standardised."
    ),
    "given": "The index is taken as CPUE, as the settings say, and effort is catch over it.",
    "catch_weighted": "Each gear's CPUE is divided by its own mean, and the gears are averaged by their"
    " catches.",
    "gamma": "CPUE is the year effect of a Gamma GLM{effects}.",
    "lognormal": "CPUE is the year effect of a log-linear GLM{effects}.",
}
_STEPS = {
    "nominal": "as reported",
    "with_year": "year alone",
    "with_gear": "+ gear",
    "with_region": "+ region",
    "with_month": "+ month",
    "with_vessel": "+ vessel",
    "by_area": "+ area weights",
    "standardized": "+ creep",
}
_MOST_LEVELS = 40


def _scaled(rows: Table, step: str) -> np.ndarray:
    values = column(rows, step)
    return values / np.exp(np.log(values).mean())


def _change(rows: Table, step: str) -> float:
    return (rows[-1][step] or 0) / (rows[0][step] or np.nan) - 1


def _step_plot(rows: Table, steps: list[str]) -> Picture:
    """Draw a band for each factor: the index with it, the index before it, and faintly the earlier ones."""
    chart = Chart("Year", "Index, a band for each step", 1.3 + 0.9 * len(steps[1:]))
    years = column(rows, "year")
    scaled = [_scaled(rows, step) for step in steps]
    band = 1.15 * np.nanmax(scaled)
    floors = band * np.arange(len(steps) - 1)[::-1]
    for number, floor in enumerate(floors, start=1):
        labels = ("with the factor", "before it") if number == 1 else ("", "")
        for earlier in scaled[: number - 1]:
            chart.axes.plot(years, floor + earlier, color=GREY, linewidth=0.7, alpha=0.4)
        chart.axes.plot(years, floor + scaled[number], color=BLUE, label=labels[0])
        chart.axes.plot(years, floor + scaled[number - 1], "--", color=RED, linewidth=1.2, label=labels[1])
        chart.axes.axhline(floor, color=GREY, linewidth=0.6)
        chart.axes.text(years[0], floor + 0.04 * band, _STEPS[steps[number]], fontweight="bold")
    ticks = [(floor + level, str(level)) for floor in floors for level in (0, 1)]
    chart.axes.set_yticks(*zip(*ticks, strict=True))
    moves = {
        step: np.nanmean(np.abs(np.log(new / old)))
        for step, old, new in zip(steps[1:], scaled, scaled[1:], strict=False)
    }
    most = max(moves, key=moves.__getitem__)
    sentence = (
        f"Each index is over its own geometric mean. The step {_STEPS[most].removeprefix('+ ')!r} moved it"
        f" most: by {np.expm1(moves[most]):.0%} in an average year."
    )
    return chart.picture("What each factor does to the trend", sentence, "standardize/cpue.csv")


def _index_picture(rows: Table, is_changed: bool) -> Picture:
    chart, cv = Chart("Year", "CPUE (t per unit of effort)"), column(rows, "cv")
    for row, spread in zip(rows, np.exp(1.96 * np.where(cv > 0, cv, np.nan)), strict=True):
        row |= {
            "standardized_lower": row["standardized"] / spread,
            "standardized_upper": row["standardized"] * spread,
        }
    chart.line(rows, "year", "standardized", "standardised" if is_changed else "")
    sentence = (
        f"From {rows[0]['year']} to {rows[-1]['year']}, CPUE changed by {_change(rows, 'standardized'):+.0%}"
    )
    if is_changed:
        chart.line(rows, "year", "nominal", "nominal", 1)
    sentence += f"; nominal CPUE by {_change(rows, 'nominal'):+.0%}." if is_changed else "."
    sentence += f" Its median CV is {np.nanmedian(cv):.2f}." if np.isfinite(cv).any() else ""
    return chart.picture("Catch per unit of effort", sentence, "standardize/cpue.csv")


def standardisation(view: View) -> Blocks:
    rows, method = view.table("standardize/cpue"), view.findings("standardize").get("method")
    effects = view.table("standardize/effects")
    factors = ", ".join(dict.fromkeys(row["factor"] for row in effects))
    wording = _METHODS.get(method or "", "Effort, by year, gear or trip, would open this section.")
    yield wording.format(effects=f" with effects of {factors}" if factors else "")
    if not rows:
        return
    steps = [step for step in _STEPS if step in rows[0] and (step != "standardized" or view.settings.creep)]
    # A value that replaces a zero owes nothing to any factor.
    caught = [row for row in rows if all(row[step] for step in steps)]
    is_changed = not np.allclose(column(caught, "nominal"), column(caught, "standardized"), atol=0)
    yield _index_picture(rows, is_changed)
    if is_changed and len(steps) > 1:
        yield _step_plot(caught, steps)
        changes = [[_STEPS[step], f"{_change(caught, step):+.0%}"] for step in steps]
        yield Grid(
            "What each factor changed",
            ["CPUE", "Change, first year to last"],
            changes,
            "standardize/cpue.csv",
        )
    shown = [
        [e["factor"], e["level"], figure(e["power"]), figure(e.get("cv"), 2)] for e in effects[:_MOST_LEVELS]
    ]
    caption = "Fishing power" + (
        f" (the first {len(shown)} of {len(effects)})" if len(shown) < len(effects) else ""
    )
    yield Grid(caption, ["Factor", "Level", "Times the reference", "CV"], shown, "standardize/effects.csv", 2)
