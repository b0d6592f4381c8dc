"""The length indicators, and what the pages say of a stock's lengths."""

import re
from dataclasses import replace

import numpy as np
import pytest
from helpers import catchbook, estimates, first_screen, make_folder, text_of
from python_calamine import CalamineWorkbook
from worded import view_of

from catchbook._files import csv_text, read_table
from catchbook._places import STOCKS
from catchbook._report.blocks import Grid, Picture
from catchbook._report.sections.lengths import lengths
from catchbook._report.state import data_used
from catchbook._series.length_indicators import length_distributions, length_indicators
from catchbook._series.lengths import Lengths

COUNTS = {20: 100, 30: 400, 40: 300, 50: 200}


def sample(year, shares, width=10, gear=""):
    about = {"year": year, "gear": gear, "width": width}
    return [about | {"length": length, "share": share} for length, share in shares.items()]


def test_the_indicators_are_those_worked_out_by_hand():
    rows = sample(2020, {20: 0.1, 30: 0.4, 40: 0.3, 50: 0.2}) + sample(2022, {30: 1})
    first, second = length_indicators(Lengths.of(rows), linf=60, l50=35)
    # L_opt is 40 cm, so the optimum runs from 36 to 44: 4/10 of two classes.
    shares = {"mature": 0.7, "optimum": 0.16 + 0.12, "large_spawners": 0.18 + 0.2}
    assert first == pytest.approx({"year": 2020, "mean_length": 41} | shares)
    shares = {"mature": 0.5, "optimum": 0.4, "large_spawners": 0}
    assert second == pytest.approx({"year": 2022, "mean_length": 35} | shares)


def test_gears_with_other_classes_are_drawn_in_one_set():
    rows = sample(2020, {20: 0.1, 25: 0.2, 30: 0.3}, 5, "net") + sample(2020, {25: 0.4}, 10, "line")
    drawn = {row["length"]: row["share"] for row in length_distributions(Lengths.of(rows))}
    assert drawn == pytest.approx({20: 0.1, 25: 0.4, 30: 0.5})


def test_fine_classes_are_joined_and_one_giant_does_not_stretch_the_figure():
    shares = dict.fromkeys(range(10, 100), 0.9999 / 90) | {900: 0.0001}
    drawn = length_distributions(Lengths.of(sample(2020, shares, 1)))
    assert [row["length"] for row in drawn] == list(range(10, 100, 3))
    assert sum(row["share"] for row in drawn) == pytest.approx(1)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    stocks = {"fitted": {"linf": 60, "l50": 35}, "unfitted": {"l50": 35}}
    catches = np.interp(range(20), [0, 12, 19], [200, 1000, 800]).round() + np.arange(20) % 3
    rows = [
        {"stock": stock, "year": 2001 + i, "catch": catch * scale}
        for scale, stock in enumerate(stocks, 1)
        for i, catch in enumerate(catches)
    ]
    made = make_folder(
        tmp_path_factory.mktemp("pages"), rows, models=["ensemble"], robustness=False, stocks=stocks
    )
    fish = [
        {"stock": stock, "year": 2020, "gear": "<b>net</b>", "length (cm)": length, "count": count}
        for stock in stocks
        for length, count in COUNTS.items()
    ]
    (made / "resources/lengths.csv").write_text(csv_text(fish), encoding="utf-8")
    catchbook("run", made)
    return made


def section_of(folder, stock):
    page = (folder / STOCKS / stock / "report.html").read_text(encoding="utf-8")
    return page.partition("<h2><bdi>Lengths</bdi></h2>")[2].partition("</section>")[0]


@pytest.mark.slow
@pytest.mark.parametrize("stock", ["fitted", "unfitted"])
def test_each_figure_has_its_table(folder, stock):
    section = section_of(folder, stock)
    assert section.count("<img") == 3 and "do not enter the model" in section
    assert "Mature over 35.0 70% 100%" in text_of(section) and "<b>" not in section
    assert all(read_table(folder / STOCKS / stock / link) for link in re.findall(r'href="([^"]+)"', section))


@pytest.mark.slow
def test_the_status_is_shown_with_and_without_the_lengths(folder):
    text, stored = text_of(section_of(folder, "fitted")), estimates(folder)
    size, chance = re.search(r"With lengths ([\d.]+) .*? (\d+)% Without lengths [^%]* – ", text).groups()
    assert float(size) == pytest.approx(stored["fitted", "headline", "b_bmsy"]["value"], rel=0.05)
    assert int(chance) == pytest.approx(100 * stored["fitted", "headline", "p_b_below_bmsy"]["value"], abs=1)
    assert "catch alone, which gives no status" in text and "another model" not in text
    for page in (first_screen(folder, "fitted"), text_of(folder / STOCKS / "fitted/brief.html")):
        assert "Data used: catch, lengths." in page and "Catch alone cannot tell" not in page
    sheets = CalamineWorkbook.from_path(folder / STOCKS / "fitted/report.xlsx").sheet_names
    assert {"lengths", "mean length", "with and without lengths"} <= set(sheets)


@pytest.mark.slow
def test_another_headline_is_said_to_leave_the_lengths_aside(folder):
    view = view_of(folder, "fitted")
    view.estimates["cmsy"] = view.estimates["ensemble"]
    view.fits["cmsy"] = replace(view.fit, model="cmsy", tables={})
    view.headline = replace(view.headline, model="cmsy")
    assert "the advice does not use the lengths" in next(lengths(view))
    assert data_used(view) == "Data used: catch, but not the lengths."


@pytest.mark.slow
def test_the_first_screen_asks_for_linf_and_not_for_the_lengths_again(folder):
    text = first_screen(folder, "unfitted")
    assert "need the setting linf" in text and "FishBase" in text and "a table of the lengths" not in text
    for page in (text, text_of(folder / STOCKS / "unfitted/brief.html")):
        assert "Data used: catch, but not the lengths." in page
    assert "FishBase" not in text_of(folder / STOCKS / "fitted/report.html")


@pytest.mark.slow
def test_a_stock_without_lengths_has_no_section(folder):
    view = view_of(folder, "unfitted")
    view.data = replace(view.data, lengths=None)
    assert not list(lengths(view)) and data_used(view) == "Data used: catch."


@pytest.mark.slow
@pytest.mark.parametrize(
    "linf, l50, fish, is_late",
    [
        (None, None, [], False),
        (60, None, ["At optimum length", "Large spawners"], False),
        (60, 50, ["Mature", "At optimum length", "Large spawners"], True),
    ],
)
def test_the_section_shows_the_indicators_that_the_settings_allow(folder, linf, l50, fish, is_late):
    blocks = list(lengths(view_of(folder, "unfitted", linf=linf, l50=l50)))
    text = " ".join(block for block in blocks if isinstance(block, str))
    assert [row[0] for block in blocks if isinstance(block, Grid) for row in block.rows] == fish
    assert sum(isinstance(block, Picture) for block in blocks) == (3 if fish else 2)
    assert ("Set `l50`" in text) == (l50 is None) and ("does not suit" in text) == is_late


@pytest.mark.slow
def test_the_brief_says_what_to_measure_next(folder):
    ranked = {
        stock: read_table(folder / STOCKS / stock / "advice/next_data.csv")
        for stock in ("fitted", "unfitted")
    }
    for rows in ranked.values():
        assert list(rows[0]) == ["data", "narrows", "catch_gain"]
        assert [row["narrows"] for row in rows] == sorted((row["narrows"] for row in rows), reverse=True)
    best = ranked["unfitted"][0]["narrows"]
    assert f"by about {best:.0%}" in text_of(folder / STOCKS / "unfitted/brief.html")
    used, unused = (
        next(row["narrows"] for row in rows if row["data"] == "lengths") for rows in ranked.values()
    )
    assert used < unused / 2
