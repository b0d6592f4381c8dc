"""Folders of format 1 are read as format 2, and stay as they are.

The expected figures are those that each release stored, as pandas reads them from its CSV files.
"""

import json
import shutil

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from pytest import approx
from released import FIRST, SECOND, unpacked

from catchbook import InputError, load
from catchbook._changes.diff import changes_between
from catchbook._cli import main
from catchbook._economics.money import Money
from catchbook._files import read_json, stored_format
from catchbook._remarks import from_dicts
from catchbook._results import StockResults
from catchbook._settings.folder import settings_from

STOCKS = {FIRST: ["cod", "sardinella", "shrimp"], SECOND: ["cod", "ray", "sardinella"]}
FIGURES = ["value", "lower", "upper"]


def state_of(folder):
    return {
        path: (path.stat().st_mtime_ns, path.is_file() and path.read_bytes()) for path in folder.rglob("*")
    }


@pytest.fixture(scope="module")
def folders(tmp_path_factory):
    """No test may change these."""
    by_release = {release: unpacked(release, tmp_path_factory.mktemp("released")) for release in STOCKS}
    before = [*map(state_of, by_release.values())]
    yield by_release
    assert [*map(state_of, by_release.values())] == before


@pytest.fixture
def copy(folders, tmp_path):
    return shutil.copytree(folders[FIRST], tmp_path / "copy")


def command(*words, status=0):
    done = CliRunner().invoke(main, list(map(str, words)), catch_exceptions=False)
    assert done.exit_code == status, done.output
    return done.output


def edit(path, change):
    content = json.loads(path.read_bytes())
    change(content)
    path.write_text(json.dumps(content), encoding="utf-8")


def test_the_first_release_loads_as_it_did(folders):
    stored = load(folders[FIRST])
    assert stored.summary[["stock", "name", "state", "headline", "status"]].to_numpy().tolist() == [
        ["cod", "cod", "accepted", "bsm_index", "above B_MSY, no overfishing"],
        ["sardinella", "sardinella", "indicative", "published", "not known"],
        ["shrimp", "Bay shrimp", "indicative", "cmsy", "below B_MSY, overfishing"],
    ]
    assert stored.summary[["doubts", "advice_landings"]].isna().all(axis=None)


def stored_estimates(folder):
    return pd.read_csv(folder / "results/estimates.csv").set_index(["stock", "model", "quantity"])[FIGURES]


@pytest.mark.parametrize("release", STOCKS)
def test_every_estimate_loads_as_it_was_stored(folders, release):
    stored = stored_estimates(folders[release])
    loaded = load(folders[release]).estimates.set_index(stored.index.names)[FIGURES]
    assert len(stored) > 100 and list(loaded.index) == list(stored.index)
    assert loaded.to_numpy(float) == approx(stored.to_numpy(), rel=1e-12, nan_ok=True)


def test_the_second_release_loads_as_it_did(folders):
    summary = load(folders[SECOND]).summary.set_index("stock")
    mey = stored_estimates(folders[SECOND]).value["cod", "headline", "mey"]
    assert (summary.mey["cod"], summary.doubts["ray"]) == (approx(mey, rel=1e-12), "parts over the total")


@pytest.mark.parametrize(
    "release, stock, model",
    [
        (FIRST, "cod", "schaefer"),
        *((release, stock, "headline") for release in STOCKS for stock in STOCKS[release]),
    ],
)
def test_a_curve_is_read_back_with_the_msy_that_was_stored(folders, release, stock, model):
    curve = load(folders[release]).curve(stock, model)
    stored = stored_estimates(folders[release]).loc[stock, model, "msy"]
    read_back = np.array(curve.estimate(curve.msy), dtype=float)
    # CMSY stored only a sample of the draws that gave its interval.
    assert read_back == approx(stored.to_numpy(), rel=1e-3 if stock == "shrimp" else 1e-6, nan_ok=True)
    assert read_back[0] == approx(stored["value"])


def test_bare_sentences_become_remarks_of_their_weight(copy):
    fit = StockResults(copy / "results/stocks/shrimp").fits["cmsy"]
    assert fit.notes == ["F/F_MSY uses the catch as reported."]
    assert fit.warnings == [
        "CMSY uses catch alone: its stock status mostly repeats the assumed range for the last B/K."
    ]
    cod = StockResults(copy / "results/stocks/cod")
    assert from_dicts(cod.findings("tac")["schaefer"]["notes"])[0].text.startswith("No TAC was given")

    edit(cod.folder / "ingest/stage.json", lambda record: record["findings"].update(remarks=["A gap."]))
    assert [(remark.weight, remark.text) for remark in cod.remarks_of()] == [("note", "A gap.")]
    sentences = {"warnings": ["It is old."], "notes": ["It is exact."]}
    edit(
        cod.folder / "reference_points/stage.json",
        lambda record: record["findings"]["money"].update(sentences),
    )
    money = Money(**cod.findings("reference_points")["money"])
    assert (money.price, money.warnings, money.notes) == (1200, *sentences.values())


def test_what_a_release_recorded_is_kept_and_the_rest_is_filled_in(folders):
    first, second = (StockResults(folders[release] / "results/stocks/cod") for release in STOCKS)
    assert [results.findings("advice")["rule"] for results in (first, second)] == [
        "the ICES rule",
        "the stepped rule",
    ]
    clauses = [results.findings("stationarity")["verdicts"]["fox"]["clause"] for results in (first, second)]
    assert clauses[0] == "the line is spurious" and clauses[1].startswith("the line is not shown to be valid")
    assert [remark.kind for remark in second.remarks_of()] == ["catch in tonnes"]
    assert not second.checks()["ensemble"][1].decides


@pytest.mark.parametrize("release", STOCKS)
def test_one_release_has_one_code_whatever_stages_a_stock_has(folders, release):
    codes = {
        release: {read_json(path)["code"] for path in folder.glob("results/stocks/*/manifest.json")}
        for release, folder in folders.items()
    }
    assert len(codes[release]) == 1 and codes[FIRST] != codes[SECOND]


@pytest.mark.parametrize("release", STOCKS)
def test_a_folder_and_its_bundles_verify_and_do_not_differ(folders, release, tmp_path):
    folder = folders[release]
    assert "files match" in command("verify", folder)
    page = ("--page", tmp_path / "page.html", "--bridge", tmp_path / "bridge.csv")
    assert "0 of 3 stocks changed" in command("diff", folder, folder, *page)
    for stock in STOCKS[release]:
        shutil.unpack_archive(folder / "results/stocks" / stock / "bundle.zip", bundle := tmp_path / stock)
        before = state_of(bundle)
        assert "files match" in command("verify", bundle)
        (change,) = (change for change in changes_between(bundle, folder) if change.stock == stock)
        assert not change.causes and not change.bridge.is_built
        assert state_of(bundle) == before


def test_a_changed_file_or_setting_is_found(copy):
    assert "All 129 files match" in command("verify", copy)
    (copy / "results/stocks/shrimp/cmsy/cmsy/draws.csv").write_text("msy\n1\n")
    config = copy / "config/config.yaml"
    config.write_text(config.read_text().replace("price: 1200", "price: 1300"))
    assert command("verify", copy, status=1).splitlines()[:-1] == [
        "changed: results/stocks/shrimp/cmsy/cmsy/draws.csv",
        "settings differ: price, of cod",
    ]


@pytest.mark.parametrize(
    "release, stock, status",
    [
        (FIRST, "shrimp", "cannot tell from catch alone"),
        (FIRST, "cod", "above B_MSY, no overfishing"),
        (SECOND, "ray", "cannot tell from catch alone"),
        (SECOND, "cod", "cannot tell the size"),
    ],
)
def test_diff_repeats_no_status_from_catch_alone(folders, tmp_path, release, stock, status):
    shutil.unpack_archive(folders[release] / "results/stocks" / stock / "bundle.zip", tmp_path)
    edit(
        tmp_path / "results/stocks" / stock / "manifest.json",
        lambda manifest: manifest["seeds"].update(run=2),
    )
    (change,) = (
        change for change in changes_between(folders[release], tmp_path, False) if change.stock == stock
    )
    assert change.causes == ["Seed: run, from 1 to 2."] and ["Status", status, status, ""] in change.figures


def test_a_later_format_is_refused_by_name(copy):
    for path in copy.glob("results/**/*.json"):
        edit(path, lambda content: content.update(format_version=3))
    message = "has format_version 3, from a later catchbook"
    assert message in command("verify", copy, status=1) and message in command("diff", copy, copy, status=1)
    for reading in (lambda: load(copy), lambda: stored_format(copy / "results/manifest.json")):
        with pytest.raises(InputError, match=message):
            reading()
    with pytest.raises(InputError, match=message):
        settings_from({"format_version": 3})
    assert not any(settings_from({"format_version": version}).problems for version in (1, 2))


@pytest.mark.parametrize("content, version", [("{", None), ('{"format_version": 1}', 1)])
def test_a_damaged_record_is_named(copy, content, version):
    (path := copy / "results/stocks/cod/report/stage.json").write_text(content)
    assert f"{path} is damaged" in command("diff", copy, copy, status=1)
    assert stored_format(path) == version
