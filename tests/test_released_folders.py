"""A released catchbook's folder runs again, and is compared with the new run. See data/README.md."""

import shutil

import pytest
from helpers import catchbook, estimates, result_files, summary
from pytest import approx
from released import FIRST, SECOND, unpacked

from catchbook import load
from catchbook._files import read_json, read_table, stored_format
from catchbook._models.registry import ESTIMATORS

pytestmark = pytest.mark.slow


def changes_of_input(changes):
    causes = [line.removeprefix("  * ") for line in changes.splitlines()]
    of_inputs = ("Setting:", "Prior:", "Seed:", "Revised", "New ", "Years", "Earlier", "Added", "Dropped")
    return {cause.partition(",")[0] for cause in causes if cause.startswith(of_inputs)}


def assert_one_layout(old, new):
    """The migration gives each old file the keys that are written today, and the summary its columns."""
    for path in (new / "results").rglob("*.json"):
        if (twin := old / path.relative_to(new)).exists():
            assert (stored_format(twin), stored_format(path)) == (1, 2)
            assert read_json(twin).keys() - {"phrases"} == read_json(path).keys() - {"phrases"}, path
    assert list(load(old).summary) == list(load(new).summary)


def test_the_first_release_runs_again_and_is_compared_with_the_new_run(tmp_path):
    old = unpacked(FIRST, tmp_path)
    new = shutil.copytree(old, tmp_path / "new")
    # The sampler and the refits take minutes, and read nothing that is stored.
    quick = [name for name, model in ESTIMATORS.items() if model.needs in ("catch", "published")]
    catchbook("run", new, "--models", ",".join([*quick, "schaefer"]), "--no-robustness")
    catchbook("verify", new)
    assert_one_layout(old, new)
    assert (new / "config/config.yaml").read_bytes() == (old / "config/config.yaml").read_bytes()
    assert [stock for stock, row in summary(new).items() if row["msy"]] == ["cod", "sardinella", "shrimp"]
    mey_then, mey_now = (estimates(folder)["cod", "schaefer", "mey"]["value"] for folder in (old, new))
    assert mey_now == approx(mey_then, rel=1e-3)
    assert not (new / "results/stocks/cod/bsm").exists()

    changes = catchbook("diff", old, new).stdout
    assert "Another headline model: from bsm_index" in changes
    assert "Another advice rule: from the ICES rule to the stepped rule.\n" in changes
    assert "Another advice rule: from the ICES rule to the stepped rule for catch alone." in changes
    assert changes_of_input(changes) == {"Setting: models", "Setting: robustness"}
    steps = {(row["stock"], row["step"]): row for row in read_table(new / "bridge.csv")}
    for stock in ("cod", "shrimp"):
        assert steps[stock, "old assessment"]["advice_catch"] == summary(old)[stock]["advice_catch"]
        assert steps[stock, "software"]["advice_catch"] != summary(old)[stock]["advice_catch"]
        assert steps[stock, "settings"]["advice_catch"] == summary(new)[stock]["advice_catch"]


def test_the_second_releases_stock_in_doubt_now_stops_with_nothing_lost(tmp_path):
    old = unpacked(SECOND, tmp_path)
    new = shutil.copytree(old, tmp_path / "new")
    assert "`settled: [parts over the total: 2015]`" in catchbook("run", new, ok=False).stderr
    catchbook("verify", new)
    assert_one_layout(old, new)
    assert summary(new)["cod"]["mey"] == approx(summary(old)["cod"]["mey"], rel=0.05)
    kept = {path.read_bytes() for path in (new / ".catchbook").rglob("*") if path.is_file()}
    assert all(content in kept for path, content in result_files(old).items() if "stocks" in path.parts)

    changes = catchbook("diff", old, new, "--no-bridge").stdout
    assert "bad input" in changes and "Software: the code of catchbook differs." in changes
    assert not changes_of_input(changes)
