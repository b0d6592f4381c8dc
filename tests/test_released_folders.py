"""A folder that a released catchbook made still opens, verifies, compares and runs. See data/README.md."""

import shutil
import subprocess

import pytest
from helpers import ROOT, catchbook, estimates, summary
from pytest import approx

from catchbook import load
from catchbook._files import read_table
from catchbook._models.registry import ESTIMATORS


def unpacked(release, folder):
    # Python's own unpacking warns or refuses by version, over its `filter` argument.
    subprocess.run(["tar", "-xf", ROOT / f"tests/data/released-{release}.tar.xz", "-C", folder], check=True)
    return next(folder.glob("released*"))


@pytest.fixture
def old(tmp_path):
    return unpacked("0.1.0", tmp_path)


def test_stored_values_are_read_back_unchanged(old):
    stored = load(old)
    assert stored.summary[["stock", "name", "state", "headline"]].to_numpy().tolist() == [
        ["cod", "cod", "accepted", "bsm_index"],
        ["sardinella", "sardinella", "indicative", "published"],
        ["shrimp", "Bay shrimp", "indicative", "cmsy"],
    ]
    figures = stored.estimates.set_index(["stock", "model", "quantity"])[["value", "lower", "upper"]]
    mey = figures.loc["cod", "headline", "mey"].tolist()
    assert mey == [12424.489904939379, 10342.089807235077, 16422.98852635888]
    for stock, model, msy in (
        ("cod", "headline", (12437.0488, 10364.6381, 16432.1825)),
        ("cod", "schaefer", (12238.1441, 11324.5334, 13573.5919)),
        ("shrimp", "headline", (13475.1599, 10940.7401, 17624.848)),
        ("sardinella", "headline", (150000, None, None)),
    ):
        curve = stored.curve(stock, model)
        assert curve.estimate(curve.msy) == approx(msy)


def test_it_verifies_until_a_file_is_changed(old):
    assert "All 129 files match" in catchbook("verify", old).stdout
    (old / "results/stocks/shrimp/cmsy/cmsy/draws.csv").write_text("msy\n1\n")
    assert "changed: results/stocks/shrimp/cmsy/cmsy/draws.csv" in catchbook("verify", old, ok=False).stdout


def test_it_does_not_differ_from_itself(old):
    assert "0 of 3 stocks changed" in catchbook("diff", old, old).stdout


def test_it_runs_again_and_is_compared_with_the_new_run(old, tmp_path):
    new = shutil.copytree(old, tmp_path / "new")
    # The sampler and the refits take minutes, and read nothing that is stored.
    quick = [name for name, model in ESTIMATORS.items() if model.needs in ("catch", "published")]
    catchbook("run", new, "--models", ",".join([*quick, "schaefer"]), "--no-robustness")
    catchbook("verify", new)
    assert [stock for stock, row in summary(new).items() if row["msy"]] == ["cod", "sardinella", "shrimp"]
    assert estimates(new)["cod", "schaefer", "mey"]["value"] == approx(12226.7, rel=1e-3)
    assert not (new / "results/stocks/cod/bsm").exists()

    changes = catchbook("diff", old, new).stdout
    assert "Another headline model: from bsm_index" in changes
    assert "Another advice rule: from the ICES rule to the stepped rule.\n" in changes
    assert "Another advice rule: from the ICES rule to the stepped rule for catch alone." in changes
    causes = [line.removeprefix("  * ") for line in changes.splitlines()]
    of_inputs = ("Setting:", "Prior:", "Seed:", "Revised", "New years", "Years")
    assert {cause.partition(",")[0] for cause in causes if cause.startswith(of_inputs)} == {
        "Setting: models",
        "Setting: robustness",
    }
    steps = {(row["stock"], row["step"]): row for row in read_table(new / "bridge.csv")}
    for stock in ("cod", "shrimp"):
        assert steps[stock, "old assessment"]["advice_catch"] == summary(old)[stock]["advice_catch"]
        assert steps[stock, "software"]["advice_catch"] != summary(old)[stock]["advice_catch"]
        assert steps[stock, "settings"]["advice_catch"] == summary(new)[stock]["advice_catch"]


def test_the_second_release_opens_and_its_stock_in_doubt_now_stops_with_nothing_lost(tmp_path):
    old = unpacked("7742c9a", tmp_path)
    stored = load(old).summary.set_index("stock")
    assert (stored.mey["cod"], stored.doubts["ray"]) == (10960.898260866179, "parts over the total")
    shutil.unpack_archive(old / "results/stocks/ray/bundle.zip", tmp_path / "bundle")
    for folder in (old, tmp_path / "bundle"):
        catchbook("verify", folder)

    new = shutil.copytree(old, tmp_path / "new")
    assert "`settled: [parts over the total: 2015]`" in catchbook("run", new, ok=False).stderr
    catchbook("verify", new)
    assert summary(new)["cod"]["mey"] == approx(stored.mey["cod"], rel=0.05)
    report = "ray/report.html"
    assert (new / ".catchbook/waiting" / report).read_bytes() == (
        old / "results/stocks" / report
    ).read_bytes()
    assert "bad input" in catchbook("diff", old, new).stdout
