"""A remark's weight decides where it is shown, from `check` to the report, `diff` and the bundle."""

import shutil
import zipfile

import pandas as pd
import pytest
from helpers import (
    SHARED,
    before_fitting,
    catchbook,
    first_screen,
    make_folder,
    needs_shared,
    noisy_stock,
    summary,
)
from pytest import approx

import catchbook as api
from catchbook._books.shelf import read_shelf
from catchbook._files import csv_text
from catchbook._problems import InputError
from catchbook._remarks import DOUBT, NOTE, WARNING, Kind, folded, loaded, stored
from catchbook._settings.book import BookSettings
from catchbook._settings.folder import yaml_text
from catchbook._simulate.moving import moving_trips
from catchbook._workflow.inputs import read_folder

STOCK = noisy_stock(1, history="rising", peak_effort=2.2)
TOTALS = {year: round(catch) for year, catch in zip(STOCK.data.years.tolist(), STOCK.data.catch, strict=True)}


def test_remarks_of_one_kind_fold_and_the_heaviest_comes_first():
    odd, bad = Kind("odd", NOTE, "{size} is odd."), Kind("bad", DOUBT, "It is {how}.")
    remarks = [*(odd(f"cell A{n}", size=n) for n in range(1, 10)), bad(how="{bad}")]
    assert [remark.text for remark in folded(remarks)] == [
        "It is {bad}.",
        "cell A1: 1 is odd. There are 8 more like it, as at cell A2; cell A3; cell A4.",
    ]
    assert loaded(stored(remarks)) == remarks and loaded(stored(remarks))[0].figures == {"size": 1}
    assert loaded(["A sentence."], WARNING)[0].weight == WARNING


@pytest.fixture(scope="module")
def doubted(tmp_path_factory):
    """Regions that exceed their total, a sample of trips, a late survey in kilos, and a stale `last_year`."""
    rows = [
        {"year": year, "region": region, "catch": share * catch}
        for year, catch in TOTALS.items()
        for region, share in (("ground 1", 0.5), ("ground 2", 0.5), ("Total", 0.8 if year == 2000 else 1))
    ]
    settings = {
        "models": ["ensemble"],
        "last_year": 2023,
        "resilience": "medium",
        "stocks": {"haddock": {"price": 1}},
    }
    folder = make_folder(tmp_path_factory.mktemp("doubted"), rows, **settings)
    survey = [
        {"year": year + 0.75, "series": "acoustic (kg)", "index": 1000 * b}
        for year, b in zip(TOTALS, STOCK.biomass, strict=True)
    ]
    trips = [row | {"catch": row["catch"] / 10} for row in moving_trips(STOCK, 60, 1)]
    for name, table in (("survey", survey), ("trips", trips)):
        (folder / f"resources/{name}.csv").write_text(csv_text(table))
    checked = catchbook("check", folder)
    assert not (folder / "results").exists()
    return folder, checked.stdout + checked.stderr, catchbook("run", folder).stderr


def test_check_and_the_report_show_a_doubt_and_the_stock_is_not_accepted(doubted):
    folder, checked, ran = doubted
    assert (
        "Doubt: stock: book.csv, row 19, cell C19: the total" in checked and "will not be accepted" in checked
    )
    assert "Warning: stock: `last_year` is 2023" in checked and "Doubt: the input of stock" in ran
    row, top = summary(folder)["stock"], first_screen(folder, "stock")
    assert (row["state"], row["doubts"]) == ("indicative", "parts over the total")
    assert (
        top.index("settled: [parts over the total]")
        < top.index("Indicative only")
        < top.index("last_year is 2023")
    )
    page = (folder / "results/stocks/stock/report.html").read_text(encoding="utf-8")
    assert "read as a sample" in page and "read as a sample" not in top and "What each factor does" in page
    assert (
        "no book has this stock"
        in (folder / "results/index.html").read_text(encoding="utf-8").partition("<table")[0]
    )


def test_a_bundle_keeps_the_series_and_the_doubt(doubted, tmp_path):
    with zipfile.ZipFile(doubted[0] / "results/stocks/stock/bundle.zip") as bundle:
        bundle.extractall(tmp_path)
    old, new = (read_folder(folder).stocks["stock"] for folder in (doubted[0], tmp_path))
    assert new.ingested.catch == old.ingested.catch and new.books.indices() == old.books.indices()
    assert new.samples == old.samples and "the total" in new.settings.doubt


def test_settling_it_accepts_the_stock_and_diff_still_warns_of_the_stale_year(doubted, tmp_path):
    folder = shutil.copytree(doubted[0], tmp_path / "settled")
    with (folder / "config/config.yaml").open("a") as config:
        config.write(yaml_text({"settled": ["parts over the total"]}))
    catchbook("run", folder)
    assert summary(folder)["stock"]["state"] == "accepted" and "was looked into" in first_screen(
        folder, "stock"
    )
    same = catchbook("diff", folder, folder, "--page", tmp_path / "same.html").stdout
    assert "no change" in same and "Warning: `last_year` is 2023" in same and "Doubt" not in same
    assert "hides the books" in (tmp_path / "same.html").read_text(encoding="utf-8")


def test_python_gives_the_same_doubts():
    rows = [(y, gear, catch / 2) for y, catch in TOTALS.items() for gear in "ab" if (y, gear) != (2010, "a")]
    table = pd.DataFrame(rows, columns=["year", "gear", "catch"])
    assert "2010 is incomplete" in api.fit(table, "ensemble").warnings[0]
    assert any("Indicative only. doubts" in line for line in api.advise(table).warnings)


def pitfall(folder, files, book=None, **settings):
    paths = {name: SHARED / "pitfalls" / folder / f"{name}.csv" for name in files.split()}
    (stock,) = read_shelf(paths, {name: [BookSettings(**book or {})] for name in paths}).stocks.values()
    return before_fitting(stock, resilience="medium", **settings)


@needs_shared
@pytest.mark.parametrize(
    "folder, files, settings, quantity, right, said",
    [
        ("index-zero-at-end", "zeros", {}, "b_bmsy", 0.14, "zero in an index"),
        (
            "fleet-missing-last-year",
            "catch survey",
            {"missing_catch": "interpolate"},
            "f_fmsy",
            1.30,
            "catch filled in",
        ),
        ("fleet-rows-absent", "catch survey", {}, "msy", 1014, "missing part"),
        ("trips-last-year-partial", "trips", {}, "f_fmsy", 1.31, "incomplete year"),
        ("biomass-index-unit", "kg", {"index_is_biomass": True}, "msy", 990, None),
        ("biomass-index-unit", "kt", {"index_is_biomass": True}, "msy", 990, None),
        ("cpue-in-kg", "kg", {"index_is_cpue": True}, "e_msy", 2059, None),
        ("cv-in-per-cent", "percent", {}, "b_bmsy", 1.06, None),
        ("two-year-survey", "book", {"index_is_biomass": True}, "k", 10_000, "index chosen"),
        ("fleet-moves-region", "book", {}, "b_bmsy", 0.78, None),
        ("fleet-moves-season", "trips", {}, "b_bmsy", 0.78, None),
        ("stale-last-year", "old new", {"last_year": 2019}, "msy", 1000, "stale last year"),
        ("boom-before-survey", "book", {}, "b_bmsy", 0.60, None),
        ("index-ends-early", "book", {}, "msy", 1000, "stale index"),
    ],
)
def test_the_reported_pitfalls(folder, files, settings, quantity, right, said):
    found = pitfall(folder, files, **settings)
    estimate = found.fit().estimates()[quantity]
    assert estimate.lower < right < estimate.upper
    assert found.kinds(DOUBT, WARNING) == ({said} if said else set())


@needs_shared
def test_the_reported_pitfalls_that_need_no_fit():
    with pytest.raises(InputError, match="'trawl'\\) in 2020"):
        pitfall("fleet-missing-last-year", "catch survey")
    for book in ("with-total", "inclusive"):
        found = pitfall("fleet-inside-subtotal", book, {"names_are": "gear"})
        assert found.data.catch[-1] == approx(994) and found.kinds(DOUBT, WARNING)
    assert pitfall("boom-before-survey", "book", first_year=1991).kinds(WARNING) == {"stale first year"}
