"""The data, and the time-series tests."""

import numpy as np

from catchbook._files import Row
from catchbook._remarks import sentences, year_ranges
from catchbook._report.blocks import Blocks, Bullets, Grid, Link
from catchbook._report.chart import BLUE, ORANGE, SKY, Chart
from catchbook._report.numbers import exact, figure, p_value
from catchbook._report.sections.breakdowns import gear_picture, summary_table
from catchbook._report.sections.error_correction import error_correction_tables
from catchbook._report.view import View
from catchbook._series.index import CPUE

_MOST_REVISIONS = 40


def data(view: View) -> Blocks:
    """Yield the charts of catch, effort and indices, their statistics, the remarks, and the revisions."""
    if view.data is None:
        yield (
            "This stock has published parameters and no series. Yearly catches would open CMSY; effort or an"
            " index, the other fits."
        )
        return
    years, catch, effort = view.data.years, view.data.catch, view.data.effort
    ledger = view.findings("ledger")
    yield f"Catches for {years[0]} to {years[-1]}, from {', '.join(ledger['files'])}."
    yield Link("See its figures as they were read", "report/book.html", ", cell by cell, with their unit.")
    chart = Chart("Year", "Catch (t)")
    discarded = ""
    if (discards := view.data.discards) is None:
        chart.axes.bar(years, catch, color=SKY)
    else:
        chart.axes.bar(years, catch - discards, color=SKY, label="landings")
        chart.axes.bar(years, discards, bottom=catch - discards, color=ORANGE, label="dead discards")
        discarded = (
            f" It includes the dead discards, which were {1 - view.data.landed_share:.0%} of it in the last"
            " three years with a catch."
        )
    if msy := view.of("msy"):
        chart.reference_line(msy.value, "MSY")
    above = (
        f" It was above MSY in {(catch > msy.value).sum() or 'none'} of {len(years)} years." if msy else ""
    )
    peak = (
        f"The catch peaked at {exact(catch.max())} t in {years[catch.argmax()]}, and was {exact(catch[-1])} t"
        f" in {years[-1]}."
    )
    yield chart.picture("Catch", peak + above + discarded, "standardize/annual.csv")
    fishing = [row for row in view.table("ingest/fishing") if years[0] <= row["year"] <= years[-1]]
    if by_gear := gear_picture(years, fishing):
        yield by_gear
    if view.data.largest_effort:
        chart = Chart("Year", f"Effort ({view.money.effort_unit})")
        chart.axes.plot(years, effort, "o-", color=BLUE)
        last = np.flatnonzero(np.isfinite(effort))[-1]
        sentence = (
            f"Effort in {years[last]} was {effort[last] / view.data.largest_effort:.0%} of its peak in"
            f" {years[np.nanargmax(effort)]}."
        )
        yield chart.picture("Effort", sentence, "standardize/annual.csv")
    for index in [index for index in view.data.indices if index.name != CPUE][:6]:
        chart = Chart("Year", f"Index ({index.unit})")
        zeros = index.replaced_zeros()
        chart.points(index.years[~zeros], index.values[~zeros])
        if zeros.any():
            chart.points(
                index.years[zeros], index.values[zeros], "zero, as fitted", 1, marker="v", fillstyle="none"
            )
        level = (
            "was zero" if zeros[-1] else f"stood at {index.values[-1] / index.values.mean():.0%} of its mean"
        )
        sentence = f"In {index.years[-1]} this index {level}."
        yield chart.picture(f"Index: {index.name}", sentence, "standardize/indices.csv")
    yield from summary_table(view.data, fishing, view.money.effort_unit)
    flagged = (
        [f"The books mark {year_ranges(ledger['estimated_years'])} as estimated."]
        if ledger["estimated_years"]
        else []
    )
    yield Bullets([*sentences(view.remarks), *flagged])
    revisions = view.table("ledger/revisions")
    rows = [
        [" ".join(filter(None, (r["measure"], r["gear"], r["region"], r["series"]))), str(r["year"])]
        + [exact(r["old"]), exact(r["new"]), str(r["new_file"])]
        for r in revisions[-_MOST_REVISIONS:]
    ]
    caption = "Revisions between editions"
    if len(rows) < len(revisions):
        caption += f" (the last {len(rows)} of {len(revisions)})"
    yield Grid(caption, ["Figure", "Year", "Old", "New", "Revised in"], rows, "ledger/revisions.csv")
    unrevised = "" if rows else " No figure was revised."
    yield f"ledger/ledger.csv traces each figure to its file, sheet and cell.{unrevised}"


def _starred(test: Row) -> str:
    statistic = test.get("statistic")
    return figure(statistic) + "*" * (statistic is not None and statistic < test["critical_5"])


def _with_lags(test: Row) -> str:
    return _starred(test) + (f" ({test['lags']})" if test.get("lags") is not None else "")


def time_series(view: View) -> Blocks:
    """Yield each line's verdict, and the tables of the tests behind it."""
    findings = view.findings("stationarity")
    if not findings:
        yield (
            "These tests decide whether an equilibrium regression may be believed. They run with those"
            " regressions, which need effort."
        )
        return
    yield Bullets(
        [
            f"The {line.title()} line is {v['wording']}. {v['reason']}"
            for line, v in findings["verdicts"].items()
        ]
    )
    tests, rows = view.table("stationarity/unit_roots"), []
    orders = {
        0: "I(0), stationary",
        1: "I(1), drifts",
        2: "not shown to be I(0) or I(1)",
        None: "not testable",
    }
    for name, order in findings["orders"].items():
        for form in ("level", "first difference"):
            cells = [_with_lags(row) for row in tests if (row["series"], row["form"]) == (name, form)]
            rows.append([f"{name}, {form}", *cells, orders[order] if form == "level" else ""])
    headers = ["Series", "ADF", "PP", "ADF, trend", "PP, trend", "Order"]
    yield Grid(
        "Unit-root tests (* rejects a unit root at 5%; lags in brackets)",
        headers,
        rows,
        "stationarity/unit_roots.csv",
        prose=[5],
    )
    rows = [
        [r["line"].title(), r["test"], _starred(r), figure(r["critical_5"]), p_value(r["p"])]
        for r in view.table("stationarity/cointegration")
    ]
    headers = ["Line", "Test", "Statistic", "5% critical value", "Large-sample p"]
    caption = "Residual tests (* finds cointegration at 5%; Engle-Granger decides)"
    yield Grid(caption, headers, rows, "stationarity/cointegration.csv", 2)
    if rows:
        yield "The critical values decide, not the p-values, which make no allowance for a short series."
    if rows and view.settings.dummy_years:
        yield (
            f"The residual tests leave out the dummy for {year_ranges(view.settings.dummy_years)}, as no"
            " critical values are tabled for dummies. The FMOLS lines and the error-correction model allow"
            " for it."
        )
    yield from error_correction_tables(view)
