"""Series and settings at the edges go all the way to a report, with a figure or a reason."""

import re

import pytest
from helpers import catchbook, estimates, make_folder, rounded_rows, summary

pytestmark = pytest.mark.slow
QUICK = ["schaefer", "cmsy", "fox_eq", "difference"]


def altered(name, change, **truth):
    return [row | change(row["year"], row) for row in rounded_rows(name, 1, years=16, **truth)]


def as_index(year, row):
    return {"effort": None, "index": row["catch"] / row["effort"]}


STOCKS = {
    "closed": (
        lambda year, row: {"catch": 0, "effort": 0} if year in (2009, 2015, 2024) else {},
        {"cost": 0},
    ),
    "never-fished": (lambda year, row: {"catch": 0}, {}),
    "unchanging": (lambda year, row: {"catch": 50, "effort": 10}, {"models": [*QUICK, "fox_fmols"]}),
    "no-late-effort": (lambda year, row: {"effort": None} if year > 2021 else {}, {"discount": 0, "tac": 0}),
    "index-only": (
        as_index,
        {"total_cost": 4e6, "cost_year": 2024, "tac_years": 8, "headline": "fox_eq", "models": ["fox"]},
    ),
    "three-tonnes": (lambda year, row: {"catch": row["catch"] / 5000}, {"price": 5e6, "models": ["fox"]}),
}


def test_awkward_stocks_get_a_report_with_a_figure_or_a_reason(tmp_path):
    rows = [row for name, (change, _) in STOCKS.items() for row in altered(name, change)]
    rows.append({"stock": "one-year", "year": 2024, "catch": 5, "effort": 2})
    stocks = {name: settings for name, (_, settings) in STOCKS.items()}
    stocks["no-q"] = {"published": {"r": 0.3, "k": 500}, "models": ["published"]}
    make_folder(tmp_path, rows, models=QUICK, robustness=False, price=900, cost=1500, stocks=stocks)
    catchbook("run", tmp_path)
    stored, states = estimates(tmp_path), summary(tmp_path)
    assert [name for name, row in states.items() if row["state"] == "no estimate"] == [
        "never-fished",
        "one-year",
    ]
    assert all((stock, "headline", "tac_npv") in stored for stock in ("closed", "index-only", "three-tonnes"))
    assert not [key for key in stored if key[0] == "unchanging" and key[1] not in ("cmsy", "headline")]
    assert all(
        row["lower"] is None or row["lower"] <= row["value"] <= row["upper"] for row in stored.values()
    )
    for page in tmp_path.glob("results/stocks/*/report.html"):
        text = re.sub(r"<style.*?</style>|<[^>]+>", " ", page.read_text(encoding="utf-8"), flags=re.S)
        assert not re.search(r"\b(nan|inf|None)\b", text), page
