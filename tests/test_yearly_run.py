"""Only what changed runs again, and the trail shows why."""

import shutil
import zipfile

import pytest
from helpers import catchbook, estimates, make_folder, rounded_rows, summary

from catchbook._files import read_json

pytestmark = pytest.mark.slow
CONFIG = {"models": ["difference"], "price": 900, "stocks": {"cod": {"cost": 1500}}}


def book(**cod):
    return rounded_rows("cod", 1, **cod) + rounded_rows("hake", 2, k=7777)


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = make_folder(tmp_path_factory.mktemp("finished"), book(), **CONFIG)
    catchbook("run", folder)
    return folder


def times(folder):
    return {
        p.relative_to(folder / "results/stocks").parts: p.stat().st_mtime_ns
        for p in folder.glob("results/stocks/**/*.*")
    }


def rerun(folder, *words, **options):
    """The stages of each stock that a run rewrites."""
    before = times(folder)
    catchbook("run", folder, *words, **options)
    touched = {}
    for parts, time in times(folder).items():
        if before.get(parts) != time:
            touched.setdefault(parts[0], set()).add(parts[1].partition(".")[0])
    return touched


ENDING = {"report", "brief", "manifest", "bundle"}


def test_a_corrected_figure_reruns_only_its_stock(folder):
    rows = book()
    rows[4]["catch"] *= 1.5
    touched = rerun(make_folder(folder, rows, **CONFIG))
    assert list(touched) == ["cod"] and {"ingest", "regressions", "tac", "report"} <= touched["cod"]
    assert rerun(folder) == {}
    catchbook("verify", folder)


def test_a_new_price_reruns_no_fit(folder):
    (folder / "resources/prices.csv").write_text("stock,year,price\nhake,2024,50\n")
    touched = rerun(
        make_folder(folder, book(), **CONFIG | {"stocks": {"cod": {"cost": 1500, "price": 1000}}})
    )
    assert touched["cod"] == {"ledger", "reference_points", "taxes", "osy", "advice", "tac"} | ENDING
    assert touched["hake"] == {"ledger", "reference_points", "advice"} | ENDING


def test_nothing_of_last_year_survives_and_diff_says_why(folder, finished):
    rows = rounded_rows("cod", 1)
    rows += [rows[-1] | {"year": 2025}]
    old, rows[10]["catch"] = rows[10]["catch"], 12345
    catchbook("run", make_folder(folder, rows, models=["difference"], resilience="low"))
    assert list(summary(folder)) == ["cod"] and summary(folder)["cod"]["advice_year"] == 2027
    assert not (folder / "results/stocks/hake").exists() and not (folder / "results/stocks/cod/tac").exists()
    assert not any(key[2] == "tac" for key in estimates(folder))
    page = (folder / "results/stocks/cod/report.html").read_text()
    assert "advice for 2027" in page and "advice for 2026" not in page and "Effort under the TAC" not in page
    catchbook("verify", folder)

    text = catchbook("diff", finished, folder).stdout
    for shown in (text, (folder / "changes.html").read_text()):
        assert "New years of data: 2025" in shown and f"catch of 2005, from {old:g} to 12345" in shown
        assert (
            "Prior: resilience" in shown
            and "Setting: price" in shown
            and "removed" in shown
            and "MSY" in shown
        )


def test_a_deleted_stage_is_made_again(folder):
    shutil.rmtree(folder / "results/stocks/cod/osy")
    assert rerun(folder) == {"cod": {"osy", "advice", "tac"} | ENDING}


def test_verify_names_changed_missing_and_extra_files(folder):
    assert "match" in catchbook("verify", folder).stdout
    draws = folder / "results/stocks/cod/regressions/difference/draws.csv"
    content = bytearray(draws.read_bytes())
    content[500] ^= 1
    draws.write_bytes(content)
    (folder / "results/stocks/hake/ingest/catch.csv").unlink()
    (folder / "results/stocks/hake/mine.txt").touch()
    assert catchbook("verify", folder, ok=False).stdout.splitlines()[:-1] == [
        "changed: results/stocks/cod/regressions/difference/draws.csv",
        "missing: results/stocks/hake/ingest/catch.csv",
        "extra: results/stocks/hake/mine.txt",
    ]


def test_a_bundle_runs_alone_on_one_core_to_the_same_bytes(finished, tmp_path):
    with zipfile.ZipFile(finished / "results/stocks/cod/bundle.zip") as bundle:
        assert not any(
            b"hake" in bundle.read(name)
            for name in bundle.namelist()
            if name.endswith((".csv", ".json", ".yaml"))
        )
        bundle.extractall(tmp_path)
    catchbook("verify", tmp_path)
    shutil.rmtree(tmp_path / "results")
    catchbook("run", "--cores", 1, cwd=tmp_path)
    tables = [
        name
        for name in read_json(tmp_path / "results/stocks/cod/manifest.json")["files"]
        if name.endswith(".csv")
    ]
    assert len(tables) > 15
    for name in set(tables) - {"ledger/ledger.csv"}:
        assert (tmp_path / "results/stocks/cod" / name).read_bytes() == (
            finished / "results/stocks/cod" / name
        ).read_bytes()
