"""What each difference between two assessments did. `catchbook.advise`, given tables, is the yardstick."""

import shutil
import zipfile
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from helpers import catchbook, make_folder, rounded_rows, summary
from pytest import approx

from catchbook import advise
from catchbook._changes.basis import Basis, steps_between
from catchbook._changes.bridge import Bridge, Step, bridge_of
from catchbook._changes.causes import data_causes
from catchbook._changes.refit import Refit, noise_between
from catchbook._changes.waterfall import lines_of
from catchbook._files import read_json, read_table, write_json, write_table
from catchbook._places import STOCK_FILES
from catchbook._results import StockResults
from catchbook._settings.stock import StockSettings

FIGURES = ("advice_catch", "msy", "b_bmsy")
OLD, NEW = "old assessment", "new assessment"
SHARED = {"models": ["ensemble"], "robustness": False}
# The data end in 2023 in the old folder.
EARLIER = {"cod": {"interim_catch": {2024: 9000}, "advice_year": 2025}, "year": {"last_year": 2023}}
LATER = {"cod": {"advice_year": 2026, "resilience": "low"}, "year": {"last_year": 2024}}
LATER |= {"setting": {"last_advice": 6000}, "broken": {"first_year": 2100}}


def rows(stock, revised=False, with_new_year=False):
    book = rounded_rows(stock, 1)
    if revised:
        book[-3]["catch"] *= 0.5
    return book if with_new_year else book[:-1]


@pytest.fixture(scope="module")
def folders(tmp_path_factory):
    """Three things happen to cod, and each other stock is named for what happens to it."""
    old, new = tmp_path_factory.mktemp("old"), tmp_path_factory.mktemp("new")
    names = ("cod", "year", "revised", "setting", "broken", "gone")
    catchbook(
        "run", make_folder(old, [row for name in names for row in rows(name)], **SHARED, stocks=EARLIER)
    )
    book = rows("cod", True, True) + rows("year", False, True) + rows("revised", True)
    book += rows("setting") + rows("broken") + rows("arrived")
    catchbook("run", make_folder(new, book, **SHARED, stocks=LATER), ok=False)
    return old, new, catchbook("diff", old, new).stdout


def steps_of(folder, stock):
    of_stock = [row for row in read_table(folder / "bridge.csv") if row["stock"] == stock]
    return {row["step"]: [row[name] for name in FIGURES] for row in of_stock}


def stored(folder, stock):
    return [summary(folder)[stock][name] for name in FIGURES]


def advised(book, **settings):
    return advise(pd.DataFrame(book), **settings).estimates.loc[list(FIGURES), "value"].tolist()


@pytest.mark.slow
@pytest.mark.parametrize(
    "stock, step", [("revised", "revised figures"), ("year", "new year"), ("setting", "settings")]
)
def test_one_change_gets_the_whole_change(folders, stock, step):
    old, new, _ = folders
    before, after = stored(old, stock), stored(new, stock)
    assert list(steps_of(new, stock).items()) == [(OLD, before), (step, after), (NEW, after)]
    assert after[0] != approx(before[0], rel=0.01)


@pytest.mark.slow
def test_three_changes_are_each_fitted_and_add_up(folders):
    old, new, text = folders
    steps = steps_of(new, "cod")
    assert list(steps) == [OLD, "revised figures", "new year", "settings", NEW]
    assert steps["revised figures"] == approx(advised(rows("cod", True), **EARLIER["cod"]))
    assert steps["new year"] == approx(advised(rows("cod", True, True), advice_year=2026))
    assert steps["settings"] == approx(advised(rows("cod", True, True), **LATER["cod"]))
    assert (steps[OLD], steps["settings"], steps[NEW]) == (stored(old, "cod"), *[stored(new, "cod")] * 2)
    assert (new / "bridge.csv").read_text().startswith("stock,step,advice_catch,msy,b_bmsy\n")
    assert (
        "The largest step down is “revised figures”" in text
        and (new / "changes.html").read_text().count('class="waterfall"') == 12
    )


@pytest.mark.slow
def test_stocks_that_are_new_gone_or_failed_are_listed_as_that(folders):
    old, new, text = folders
    assert steps_of(new, "arrived") == {"new stock": stored(new, "arrived")}
    assert steps_of(new, "gone") == {OLD: stored(old, "gone"), "stock gone": [None] * 3}
    assert steps_of(new, "broken") == {OLD: stored(old, "broken"), "failed in the new assessment": [None] * 3}
    assert "This stock failed in the new assessment" in text
    back = bridge_of("broken", new, old, summary(new)["broken"], summary(old)["broken"])
    assert [step.name for step in back.steps] == ["failed in the old assessment", NEW]


@pytest.mark.slow
def test_nothing_changed_is_two_equal_rows(folders):
    old, _, _ = folders
    row = summary(old)["cod"]
    first, last = bridge_of("cod", old, old, row, row).steps
    assert first.figures == last.figures


def with_manifest(folder, tmp_path, change):
    """A copy whose stock `cod` claims to be of another seed or release."""
    copy = shutil.copytree(folder, tmp_path / "copy")
    manifest = read_json(path := copy / "results/stocks/cod/manifest.json")
    change(manifest)
    write_json(path, manifest)
    return copy


@pytest.mark.slow
def test_other_software_is_taken_out_before_the_other_steps(folders, tmp_path):
    old, new, _ = folders
    earlier = with_manifest(old, tmp_path, lambda manifest: manifest["versions"].update(catchbook="0.0.1"))
    row = summary(old)["cod"] | {"advice_catch": 1234.0}
    steps = bridge_of("cod", earlier, new, row, summary(new)["cod"]).steps
    assert [step.name for step in steps] == [OLD, "software", "revised figures", "new year", "settings", NEW]
    expected = [1234, stored(old, "cod")[0], steps_of(new, "cod")["revised figures"][0]]
    assert [step.figures["advice_catch"] for step in steps[:3]] == approx(expected)


@pytest.mark.slow
def test_another_seed_is_a_step_of_its_own_and_marked_as_noise(folders, tmp_path):
    old, new, _ = folders
    reseeded = with_manifest(new, tmp_path, lambda manifest: manifest["seeds"].update(stock=7))
    row = summary(new)["cod"] | Refit(Basis.stored(reseeded, "cod")).figures()
    bridge = bridge_of("cod", old, reseeded, summary(old)["cod"], row)
    assert [step.name for step in bridge.steps[-3:]] == ["settings", "seed (sampling noise)", NEW]
    assert bridge.steps[-3].figures["msy"] == approx(stored(new, "cod")[1])
    assert lines_of(bridge)[-2].cells[1].is_noise


@pytest.mark.slow
def test_the_planners_copy_of_the_figures_serves_only_if_it_is_what_was_assessed(folders, tmp_path):
    copy = shutil.copytree(folders[0], tmp_path / "copy")
    write_table(copy / "results/stocks/cod/ingest/fishing.csv", [{"year": 2000, "catch": 1}])
    assert len(Basis.stored(copy, "cod").tables["fishing"]) == len(rows("cod"))
    shutil.copy(folders[1] / STOCK_FILES / "cod/records.json", copy / STOCK_FILES / "cod")
    assert Basis.stored(copy, "cod").tables["fishing"] == [{"year": 2000, "catch": 1}]


@pytest.mark.slow
def test_the_noise_of_a_step_is_its_spread_over_seeds(folders):
    old, new, _ = folders
    _, step, _ = bridge_of("revised", old, new, summary(old)["revised"], summary(new)["revised"]).steps
    changes = [
        advised(rows("revised", True), seed=seed)[1] - advised(rows("revised"), seed=seed)[1]
        for seed in range(2, 14)
    ]
    assert 0.3 < step.noise["msy"] / (2.78 * np.std(changes, ddof=1)) < 3


def test_a_new_quota_has_an_exact_effect():
    """The advice goes half of the way from the quota to an aim that the draws decide."""
    catches = {row["year"]: row["catch"] for row in rows("cod")}
    index = {row["year"]: row["catch"] / row["effort"] for row in rows("cod")}
    before, after = (Refit(basis(catches, index, last_advice=quota)) for quota in (11_500, 11_400))
    assert after.figures()["advice_catch"] - before.figures()["advice_catch"] == approx(-50)
    assert noise_between(before, after, has_same_draws=True)["advice_catch"] == approx(0, abs=1e-6)
    assert noise_between(before, after, has_same_draws=False)["advice_catch"] > 50


@pytest.mark.slow
def test_unpacked_bundles_give_the_same_steps(folders, tmp_path):
    for folder, name in zip(folders, ("old", "new"), strict=False):
        with zipfile.ZipFile(folder / "results/stocks/cod/bundle.zip") as bundle:
            bundle.extractall(tmp_path / name)
    catchbook("diff", tmp_path / "old", tmp_path / "new")
    assert steps_of(tmp_path / "new", "cod") == steps_of(folders[1], "cod")


@pytest.mark.slow
def test_someones_own_file_is_not_overwritten(folders, tmp_path):
    old, new, _ = folders
    (mine := tmp_path / "mine.csv").write_text("my,sums\n")
    assert "--bridge" in catchbook("diff", old, new, "--bridge", mine, ok=False).stderr
    assert mine.read_text() == "my,sums\n"
    assert "After" not in catchbook("diff", old, new, "--no-bridge", "--page", tmp_path / "page.html").stdout


def basis(catches, index=None, series="survey", **settings):
    fishing = [{"year": year, "gear": "", "region": "", "catch": catch} for year, catch in catches.items()]
    indices = [{"series": series, "year": year, "index": value} for year, value in (index or {}).items()]
    tables = {"fishing": fishing, "indices": indices, "samples": [], "money": []}
    return Basis(tables, "", StockSettings(**settings), 1)


TO_2002 = {2000: 5, 2001: 6, 2002: 7}


@pytest.mark.parametrize(
    "old, new, names",
    [
        (basis(TO_2002), basis({2002: 7.0, 2001: 6.0, 2000: 5.0}), []),
        (basis(TO_2002), basis({1999: 4} | TO_2002), ["revised figures"]),
        (basis(TO_2002), basis(TO_2002, {2000: 1, 2002: 2}), ["revised figures"]),
        (basis(TO_2002, {2000: 1}), basis(TO_2002, {2000: 1, 2002: 2}), ["new year"]),
        (basis(TO_2002, {2003: 1}), basis(TO_2002 | {2003: 8}, {2003: 1}), ["new year"]),
        (basis(TO_2002), basis({2000: 5, 2001: 6}), ["years removed"]),
        (basis(TO_2002, assumed_catch={2003: 9}), basis(TO_2002 | {2003: 8}), ["new year"]),
        (basis(TO_2002, interim_catch={2003: 9}), basis(TO_2002 | {2003: 8}), ["new year"]),
        (
            basis(TO_2002, {2001: 1, 2003: 2}, "trawl", surveys=["trawl"]),
            basis(TO_2002, {2001: 1}, "index", surveys=["index"]),
            ["revised figures"],
        ),
        # A folder's own tables hold only the years that its settings keep.
        (basis(TO_2002), basis({2001: 6, 2002: 7}, first_year=2001), ["settings"]),
        (basis(TO_2002), basis({2000: 5, 2001: 6}, last_year=2001), ["settings"]),
        (basis({2000: 5, 2001: 6}, last_year=2001), basis(TO_2002), ["settings"]),
    ],
)
def test_each_difference_goes_to_its_step(old, new, names):
    assert [name for name, _ in steps_between(old, new)] == names


def test_the_changes_that_are_shown_add_up_whatever_the_rounding():
    rng = np.random.default_rng(1)
    for scale in 10.0 ** rng.uniform(-1, 6, 50):
        values = scale * rng.uniform(0.5, 1.5, 4)
        steps = [
            Step(name, dict.fromkeys(FIGURES, value))
            for name, value in zip((OLD, *"abc"), values, strict=True)
        ]
        lines = lines_of(Bridge([*steps, Step(NEW, steps[-1].figures)]))
        for cells in zip(*(line.cells for line in lines), strict=True):
            shown = [float(cell.value.replace(",", "")) for cell in cells]
            *changes, whole = (float(cell.change.replace(",", "").replace("−", "-")) for cell in cells[1:])
            assert changes == approx([b - a for a, b in pairwise(shown[:-1])]) and sum(changes) == approx(
                whole
            )


def stored_records(folder, **tables):
    for name, table in tables.items():
        write_table(folder / f"ingest/{name}.csv", table)
    return StockResults(folder)


def test_a_catch_that_moved_between_months_is_a_cause(tmp_path):
    old, new = (
        stored_records(
            tmp_path / str(a), fishing=[{"year": 2020, "month": m, "catch": c} for m, c in ((1, a), (7, b))]
        )
        for a, b in ((3, 5), (5, 3))
    )
    assert list(data_causes(old, new)) == ["Revised records: the months or trips of 2020."]


def test_a_dropped_index_is_one_cause_though_the_other_loses_its_name(tmp_path):
    def index(name, *values):
        return [{"series": name, "year": 2020 + i, "index": value} for i, value in enumerate(values)]

    old = stored_records(tmp_path / "old", indices=index("acoustic", 7, 8, 9) + index("trawl", 1, 2, 3))
    new = stored_records(tmp_path / "new", indices=index("index", 1, 2, 3))
    assert list(data_causes(old, new)) == ["Dropped: the index (acoustic), of 2020 to 2022."]
