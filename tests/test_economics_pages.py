"""The economics' sentences agree with their tables."""

import html
import re

import pytest
from helpers import catchbook, make_folder, rounded_rows
from pytest import approx

from catchbook._files import read_table
from catchbook._report.numbers import figure

pytestmark = pytest.mark.slow
MARKET = {"price": 1000, "cost": 500}
STOCKS = {
    "tuna": {
        "published": {"r": 0.11217, "k": 463266.9, "q": 8.48e-6, "biomass": 51911.62},
        "price": 24743.95,
        "cost": 6736.40,
        "discount": 0.1,
        "tac_rule": "at_most",
    },
    "mined": {"published": {"r": 0.4, "k": 1e5, "q": 1e-4, "biomass": 4e4}, "tac_years": 5, "tac": 6e4}
    | MARKET,
    "gentle": {"published": {"r": 0.4, "k": 1e5, "q": 1e-4}, "tac": 2000, "tac_cost_slope": 10} | MARKET,
    "fleet": {"published": {"r": 0.4, "k": 1e5, "q": 1e-4}, "price": 1000, "cost": 1e5},
}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("economics")
    rows = [
        *rounded_rows("a", 1),
        *({**row, "stock": "b", "catch": row["catch"] / 3} for row in rounded_rows("a", 1)),
    ]
    models = ["schaefer_eq", "schaefer_fmols"]
    make_folder(
        folder, rows, stocks=STOCKS | {name: MARKET | {"cost": 4000, "models": models} for name in "ab"}
    )
    catchbook("run", folder)
    return folder / "results"


def text_of(path):
    page = re.sub(r"<style.*?</style>|<img[^>]*>", " ", path.read_text(encoding="utf-8"), flags=re.S)
    return html.unescape(re.sub(r"<[^>]+>", "", page.replace("<sub>", "_")))


def test_the_best_tac_is_no_more_than_can_be_caught(results):
    page = text_of(results / "stocks/tuna/report.html")
    assert f"largest with a catch of {figure(8442)} t for one year" in page and "9,090 t" not in page


def test_a_tac_path_names_its_years_and_its_peak_and_warns(results):
    page = text_of(results / "stocks/mined/report.html")
    peak = max(row["effort"] for row in read_table(results / "stocks/mined/tac/path_published.csv"))
    assert "60,000 t over 5 years" in page and f"{peak / 2000:.2f} times E_MSY. Warning" in page
    assert "lower than it began" in page
    assert "Warning" not in text_of(results / "stocks/gentle/report.html")


def test_no_effort_pays_is_a_result(results):
    page = text_of(results / "stocks/fleet/report.html")
    assert "No effort pays" in page and "Below a price of 10,000" in page


def test_stocks_with_one_effort_are_fitted_together_and_say_so(results):
    together = {row["model"]: row for row in read_table(results / "mixed_fisheries.csv")}
    alone = {
        (row["model"], row["quantity"]): row["value"]
        for row in read_table(results / "stocks/a/report/estimates.csv")
    }
    # The second stock is a third of the first in every year.
    for model in ("schaefer_eq", "schaefer_fmols"):
        expected = (4 / 3 * alone[model, "msy"], alone[model, "e_msy"])
        assert (together[model]["msy"], together[model]["e_msy"]) == approx(expected, rel=1e-6)
    page = (results / "stocks/a/report.html").read_text(encoding="utf-8")
    assert "shares its effort" in page[: page.index("<h2><bdi>Data<")]
