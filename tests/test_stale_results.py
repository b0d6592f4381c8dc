"""Nothing of an earlier run passes for new."""

import re
import resource
import shlex
import shutil
import zipfile

import pytest
from helpers import (
    catchbook,
    failing,
    make_folder,
    published_folder,
    result_files,
    rounded_rows,
    summary,
    two_published_stocks,
)

pytestmark = pytest.mark.slow
CONFIG = {"models": ["difference"]}


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = make_folder(tmp_path_factory.mktemp("finished"), rounded_rows("cod", 1), **CONFIG)
    catchbook("run", folder)
    return folder


def stages(folder):
    return {path.parent.name for path in folder.glob("results/stocks/cod/*/stage.json")}


def test_a_run_that_dies_of_a_full_disk_leaves_no_old_summary(folder):
    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500))

    catchbook(
        "run", make_folder(folder, rounded_rows("cod", 2), **CONFIG), ok=False, preexec_fn=limit_file_size
    )
    assert not [path for path in (folder / "results").iterdir() if path.is_file()]


def test_a_failed_stock_keeps_only_the_stages_of_its_new_figures(folder):
    make_folder(folder, rounded_rows("cod", 2), **CONFIG)
    catchbook("run", folder, ok=False, env=failing("cod/fits"))
    assert stages(folder) == {"ingest", "standardize"} and summary(folder)["cod"]["state"] == "failed"
    assert not list(folder.glob("results/stocks/cod/[a-z]*.*"))


def test_bad_input_takes_the_results_away_and_its_cure_brings_them_back(folder):
    made = (folder / "results/stocks/cod/regressions/stage.json").stat().st_mtime_ns
    catchbook("run", make_folder(folder, rounded_rows("cod", 1), **CONFIG, advice_year=1990), ok=False)
    assert summary(folder)["cod"]["state"] == "bad input" and not stages(folder)
    catchbook("run", make_folder(folder, rounded_rows("cod", 1), **CONFIG))
    assert (folder / "results/stocks/cod/regressions/stage.json").stat().st_mtime_ns == made
    catchbook("verify", folder)


@pytest.mark.parametrize(
    "change, difference",
    [
        ({"price": 5}, "price, of cod"),
        ({"models": ["cmsy"]}, "models, of cod"),
        ({"stocks": {"COD": {"resilience": "low"}}}, "resilience, of cod"),
        ({"seed": 2}, "seed"),
        ({"books": {"book.csv": {"unit": "kg"}}}, "books"),
        ({"stocks": {"tuna": {"published": {"r": 1, "k": 9}}}}, "the stock tuna is new"),
        ({"price": "much"}, "they cannot be read"),
    ],
)
def test_verify_says_which_settings_differ(folder, change, difference):
    make_folder(folder, rounded_rows("cod", 1), **CONFIG | change)
    assert f"settings differ: {difference}" in catchbook("verify", folder, ok=False).stdout


def test_verify_sees_a_new_book_and_passes_over_what_changes_no_result(folder):
    make_folder(folder, rounded_rows("cod", 1), slurm={"partition": "main"}, errors="lognormal", **CONFIG)
    catchbook("verify", folder)
    (folder / "resources/prices.csv").write_text("year,price\n2024,50\n")
    assert catchbook("verify", folder, ok=False).stdout == "new book: resources/prices.csv\n"


def test_verify_sees_a_setting_added_to_a_bundle(finished, tmp_path):
    with zipfile.ZipFile(finished / "results/stocks/cod/bundle.zip") as bundle:
        bundle.extractall(tmp_path)
    with (tmp_path / "config/config.yaml").open("a") as config:
        config.write("creep: 2\n")
    assert catchbook("verify", tmp_path, ok=False).stdout.splitlines() == [
        "changed: config/config.yaml",
        "settings differ: creep, of cod",
    ]
    (tmp_path / "resources/more.csv").touch()
    assert "new book: resources/more.csv" in catchbook("verify", tmp_path, ok=False).stdout


def repair(message):
    """Give the command that the message names."""
    program, *words = shlex.split(re.search(r"`(catchbook run .*?)`", message)[1])
    catchbook(*words)


def test_an_edited_result_stays_until_it_is_repaired_and_feeds_no_stage(folder, finished):
    draws = folder / "results/stocks/cod/regressions/difference/draws.csv"
    draws.write_text(edited := draws.read_text().replace("1", "2"))
    assert "Nothing to do" in catchbook("run", folder).stdout
    assert "--stock cod --forcerun fits`" in catchbook("verify", folder, ok=False).stdout
    errors = catchbook("run", folder, "--forcerun", "advice", ok=False).stderr
    assert "draws.csv was changed" in errors and "--forcerun fits`" in errors and draws.read_text() == edited
    assert summary(folder)["cod"]["msy"] is None and "advice" not in stages(folder)
    repair(catchbook("verify", folder, ok=False).stdout)
    assert result_files(folder) == result_files(finished)
    assert [path.read_text() for path in folder.glob(".catchbook/removed/**/draws.csv")] == [edited]


def test_verify_names_one_command_for_all_of_a_stocks_edits(folder, finished):
    for name in ("stocks/cod/report.html", "stocks/cod/advice/stage.json", "estimates.csv"):
        (folder / "results" / name).write_text("mine")
    printed = catchbook("verify", folder, ok=False).stdout
    assert printed.count("changed: ") == 3 and printed.count("catchbook run") == 1
    repair(printed)
    assert result_files(folder) == result_files(finished)


def test_an_edited_record_feeds_no_stage(folder):
    record = folder / "results/stocks/cod/advice/stage.json"
    record.write_text(record.read_text().replace('"year": 20', '"year": 21'))
    assert "advice/stage.json was changed" in catchbook("run", folder, ok=False).stderr
    assert not (folder / "results/stocks/cod/report.html").exists()


def test_a_run_that_stops_short_leaves_no_report_of_the_old_settings(folder):
    make_folder(folder, rounded_rows("cod", 1), **CONFIG, last_advice=5000)
    catchbook("run", folder, "--until", "ingest")
    assert "reference_points" in stages(folder) and not list(folder.glob("results/**/*.html"))


@pytest.mark.parametrize(
    "name, content",
    [("bundle.zip", b"garbage"), ("bundle.zip", b"PK\x05\x06" + bytes(18)), ("manifest.json", b"{}")],
)
def test_an_edited_bundle_or_manifest_shows_without_the_runs_manifest(folder, name, content):
    (folder / "results/manifest.json").unlink()
    (folder / "results/stocks/cod" / name).write_bytes(content)
    printed = catchbook("verify", folder, ok=False).stdout
    assert f"changed: results/stocks/cod/{name}" in printed and printed.count("changed: ") == 1


@pytest.mark.parametrize("content", ["", "[]", '{"ids": 3}', '{"ids": {"cod": "../.."}}'])
def test_damaged_ids_are_found_again(folder, content):
    from catchbook._inputs.folder import read_folder

    (folder / ".catchbook/ids.json").write_text(content)
    assert list(read_folder(folder).stocks) == ["cod"]


def test_verify_misses_the_summary_of_a_run_that_stopped_short(folder):
    for path in folder.glob("results/*.*"):
        path.unlink()
    assert catchbook("verify", folder, ok=False).stdout == "missing: results/manifest.json\n"


def test_an_edited_stock_that_is_not_run_stays_out_of_the_summary(tmp_path):
    two_published_stocks(tmp_path)
    table = tmp_path / "results/stocks/s1/report/estimates.csv"
    table.write_text(table.read_text().replace(",msy,250,", ",msy,99999,"))
    catchbook("run", tmp_path, "--stock", "s0", "--forcerun", "summary")
    assert "99999" not in (tmp_path / "results/estimates.csv").read_text()
    assert [row["state"] for row in summary(tmp_path).values()] == ["indicative", "failed"]
    assert "--stock s1 --forcerun report" in summary(tmp_path)["s1"]["note"]
    catchbook("run", published_folder(tmp_path, 2, models=["published"]), "--stock", "s0")
    assert summary(tmp_path)["s1"]["state"] == "not run"


def test_files_that_someone_put_beside_the_results_are_kept(folder):
    cod = folder / "results/stocks/cod"
    shutil.copytree(cod / "advice", cod / "advice copy")
    (cod / "bundle").mkdir()
    (cod / "advice/old").mkdir()
    moved = {"advice/notes.partial", "advice/old/stage.json", "report/notes.txt"}
    for name in (*moved, "ingest/notes.txt", "bundle/README.txt"):
        (cod / name).write_text(name)
    printed = catchbook("run", folder, "--forcerun", "advice").stderr
    kept = {path.read_text() for path in folder.glob(".catchbook/removed/**/*.*")}
    assert kept == moved and "removed/cod-1" in printed
    assert all(
        (cod / name).exists() for name in ("ingest/notes.txt", "bundle/README.txt", "advice copy/stage.json")
    )


def test_results_that_are_put_back_from_a_copy_are_made_again(folder, finished):
    catchbook("run", make_folder(folder, rounded_rows("cod", 2), **CONFIG))
    of_today = result_files(folder)
    shutil.copytree(finished / "results", folder / "results", dirs_exist_ok=True, copy_function=shutil.copy)
    catchbook("run", folder)
    assert result_files(folder) == of_today != result_files(finished)


@pytest.mark.parametrize(
    "seed, models, words, rule",
    [
        (2, ["difference"], "--consider-ancient ingest=records", "ingest"),
        (1, ["difference", "cmsy"], "--rerun-triggers mtime", "fits"),
    ],
)
def test_a_change_that_snakemake_is_told_to_overlook_stops_the_stock(folder, seed, models, words, rule):
    make_folder(folder, rounded_rows("cod", seed), models=models)
    assert f"--forcerun {rule}`" in catchbook("run", folder, *words.split(), ok=False).stderr
    assert summary(folder)["cod"]["msy"] is None
