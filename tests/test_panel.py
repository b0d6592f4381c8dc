"""One line over regions. Each region here follows U = 10 - E/100, so its MSY is 2,500 at an effort of 500."""

import html

import numpy as np
import pytest
from helpers import SHARED, catchbook, data_of, make_folder, needs_shared
from pytest import approx

from catchbook._files import read_table
from catchbook._models.registry import fit_model
from catchbook._series.ingest import ingest
from catchbook._series.standardize import standardize
from catchbook._settings.stock import StockSettings

YEARS = range(2000, 2012)


def region(name, years=YEARS, with_effort=YEARS, size=1.0):
    efforts = {year: 100.0 + 50 * (year - 2000) for year in years}
    return [
        {"year": year, "gear": "", "region": name, "catch": size * effort * (10 - effort / 100)}
        | {"effort": size * effort if year in with_effort else None}
        for year, effort in efforts.items()
    ]


def panel(rows):
    settings = StockSettings()
    data = standardize(ingest("cod", rows, [], settings), settings).data
    return fit_model("schaefer_panel", data, settings, 1)


@pytest.mark.parametrize(
    "others, regions, is_assumed",
    [
        ([], 2, False),
        (region("c", with_effort=()), 3, True),
        (region("c", with_effort=(), size=0.5), 2.5, True),
        (region("", with_effort=()), 3, True),
        (region("c", with_effort=YEARS[6:]), 3, False),
        (region("c", with_effort=YEARS[:4]) + region("d", with_effort=YEARS[8:]), 4, False),
        (region("c", with_effort=YEARS[6:]) + region("d", with_effort=()), 4, True),
        (region("c", YEARS[:4]) + region("d", YEARS[8:]), 4, False),
        (region("", [1999], [1999], size=2), 2, False),
    ],
)
def test_all_the_catch_counts_in_the_national_msy(others, regions, is_assumed):
    fit = panel(region("a") + region("b") + others)
    assert [fit.curve.msy[0], fit.curve.e_msy[0]] == approx(regions * np.array([2500, 500]))
    assert any("is assumed" in warning for warning in fit.warnings) == is_assumed


@needs_shared
def test_a_third_region_without_effort():
    fit = fit_model(
        "schaefer_panel", data_of(SHARED / "money/resources/panel-region.csv"), StockSettings(), 1
    )
    # From the README of the shared data.
    assert fit.curve.msy[0] == approx(16_084, abs=1)


@pytest.mark.slow
def test_the_report_sets_the_panel_beside_the_aggregated_line(tmp_path):
    rows = [{"stock": "cod", **row} for row in region("a") + region("b") + region("c", with_effort=())]
    rows = [{name: value for name, value in row.items() if name != "gear"} for row in rows]
    catchbook("run", make_folder(tmp_path, rows, models=["schaefer_panel", "schaefer_eq"]))
    folder = tmp_path / "results/stocks/cod"
    page = html.unescape((folder / "report.html").read_text(encoding="utf-8"))
    # In the last year each region's effort is 650, and its catch 2,275.
    assert "The panel's MSY, 7,500 t, is level with the aggregated line's, 7,500 t" in page
    assert "was 9% below the panel's MSY" in page and "effort, 1,950, was 30% above" in page
    assert "counts 3.00 regions, not 2" in page
    drawn = [row for row in read_table(folder / "report/panel_yield.csv") if row["series"] == "panel"]
    assert max(row["catch"] for row in drawn) == approx(7500)
