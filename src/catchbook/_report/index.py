"""The page of all stocks."""

from collections import Counter
from typing import Any

from catchbook._files import Row, Table
from catchbook._remarks import DOUBT, NOTE, WARNING, loaded, sentences
from catchbook._report.blocks import Bullets, Grid, Section
from catchbook._report.html import render
from catchbook._report.numbers import digits_of, estimate_in, exact, figure, p_value
from catchbook._report.run import WITH_REPORT
from catchbook._report.sections.mixed import mixed_fishery

_KOBE_LIMIT = 3.0


def attention(row: Row) -> tuple[int, float]:
    """Failures first, then depleted stocks, overfishing, small stocks, and those that are least known."""
    b, f = row["b_bmsy"], row["f_fmsy"]
    concerns = [row["state"] in ("failed", "bad input"), b is not None and b < 0.5, (f or 0) > 1]
    concerns += [b is not None and b < 1, row["state"] != "accepted", True]
    return concerns.index(True), _KOBE_LIMIT if b is None else b


def _cells(row: Row) -> list[tuple[Any, str]]:
    estimates = [estimate_in(row, name) for name in ("b_bmsy", "f_fmsy", "msy", "advice_catch")]
    cells = [(e.value, figure(e.value, digits_of(e))) if e else ("", "–") for e in estimates]
    cells.insert(
        3,
        (
            "" if row["catch_now"] is None else row["catch_now"],
            figure(row["catch_now"], 4) if (row["catch_now"] or 0) % 1 else exact(row["catch_now"]),
        ),
    )
    return [*cells, (row["advice_year"] or "", str(row["advice_year"] or "–"))]


def _sections(tables: dict[str, Table], remarks: list[str]) -> list[Section]:
    tests = [
        [
            r["test"],
            r["models"],
            str(r["stocks"]),
            figure(r["statistic"]),
            p_value(r["p"]),
            figure(r.get("median_ratio")),
        ]
        for r in tables["model_comparison"]
    ]
    fisheries = dict.fromkeys(row["fishery"] for row in tables["mixed_fisheries"])
    ranks = ["Test", "Models", "Stocks", "Statistic", "p", "Median ratio"]
    sections = [
        *(
            Section(f"Mixed fishery: {name}", mixed_fishery(tables, name, i))
            for i, name in enumerate(fisheries)
        ),
        Section(
            "Models compared",
            [
                Grid(
                    "Do the models give different MSYs? (p is not adjusted for the number of pairs)",
                    ranks,
                    tests,
                    "model_comparison.csv",
                    2,
                )
            ],
        ),
        Section("Remarks on the books", [Bullets(remarks)]),
    ]
    return [section for section in sections if section.blocks]


def index_page(tables: dict[str, Table], run: dict[str, Any]) -> str:
    rows, remarks = sorted(tables["summary"], key=attention), loaded(run["remarks"])
    stocks = [row | {"cells": _cells(row), "has_report": row["state"] in WITH_REPORT} for row in rows]
    plotted = [
        row | {"x": min(row["b_bmsy"] / _KOBE_LIMIT, 1), "y": min(row["f_fmsy"] / _KOBE_LIMIT, 1)}
        for row in rows
        if row["b_bmsy"] is not None and row["f_fmsy"] is not None
    ]
    return render(
        "index.html",
        stocks=stocks,
        has_books=bool(run["books"]),
        plotted=plotted,
        in_trouble=sum(row["b_bmsy"] < 1 < row["f_fmsy"] for row in plotted),
        states=Counter(row["state"] for row in rows),
        warnings=sentences(remarks, WARNING, DOUBT),
        sections=_sections(tables, sentences(remarks, NOTE)),
    )
