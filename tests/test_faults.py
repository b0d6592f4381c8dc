"""Kills, broken stocks and second runs."""

import os
import resource
import signal
import subprocess
import time

import pytest
from helpers import COMMAND, catchbook, estimates, failing, make_folder, result_files, rounded_rows, summary

pytestmark = pytest.mark.slow


def two_stocks(folder, more_rows=()):
    """Cod has a series, and hake only published parameters, which take fewer jobs."""
    hake = {"published": {"r": 0.5, "k": 1000}, "models": ["published"]}
    return make_folder(
        folder, [*rounded_rows("cod", 1), *more_rows], models=["difference"], stocks={"hake": hake}
    )


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    folder = two_stocks(tmp_path_factory.mktemp("undisturbed"))
    catchbook("run", folder)
    return folder


def started_until(folder, pattern):
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    process = subprocess.Popen([*COMMAND, "run", folder], start_new_session=True, **quiet)
    while not list(folder.glob(pattern)):
        assert process.poll() is None, f"the run ended before {pattern}"
        time.sleep(0.005)
    return process


def test_a_run_killed_again_and_again_ends_as_an_undisturbed_one(tmp_path, undisturbed):
    two_stocks(tmp_path)
    points = (
        ".catchbook/run.json",
        "results/stocks/*/ingest",
        "results/stocks/*/regressions",
        "results/stocks/cod/report.html",
    )
    for pattern, kill in zip(
        (*points, "results/logs/summary.log"),
        (os.killpg, os.kill, os.killpg, os.kill, os.killpg),
        strict=True,
    ):
        process = started_until(tmp_path, pattern)
        kill(process.pid, signal.SIGKILL)
        process.wait()
    catchbook("run", tmp_path)
    assert result_files(tmp_path) == result_files(undisturbed)


def test_a_second_run_is_refused_while_the_first_is_alive(tmp_path):
    process = started_until(two_stocks(tmp_path), ".catchbook/run.json")
    os.killpg(process.pid, signal.SIGSTOP)
    try:
        assert "Another run" in catchbook("run", tmp_path, ok=False, spawn=True).stderr
    finally:
        os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def test_after_writes_fail_as_on_a_full_disk_the_same_command_carries_on(tmp_path, undisturbed):
    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))

    catchbook("run", two_stocks(tmp_path), ok=False, preexec_fn=limit_file_size)
    assert not list(tmp_path.glob("results/stocks/cod/fits/stage.json"))
    catchbook("run", tmp_path)
    assert result_files(tmp_path) == result_files(undisturbed)


def test_a_failed_job_and_a_bad_figure_leave_the_other_stock_whole(tmp_path, undisturbed):
    rows = rounded_rows("ling", 3)
    rows[-2]["catch"] = -1
    errors = catchbook("run", two_stocks(tmp_path, rows), ok=False, env=failing("hake/fits")).stderr
    assert "hake/fits.log" in errors and "negative" in errors
    assert [summary(tmp_path)[stock]["state"] for stock in ("hake", "ling")] == ["failed", "bad input"]
    assert 'href="logs/hake/fits.log"' in (tmp_path / "results/index.html").read_text()
    assert estimates(tmp_path) == {key: row for key, row in estimates(undisturbed).items() if key[0] == "cod"}
    catchbook("run", two_stocks(tmp_path))
    assert result_files(tmp_path) == result_files(undisturbed)


def test_a_name_that_is_not_utf8_is_named_with_its_cure(tmp_path):
    book = two_stocks(tmp_path / "books") / "resources/book.csv"
    book = book.rename(book.with_name(os.fsdecode(b"p\xeache.csv")))
    for words in (("assess", book, "-o", tmp_path / "out"), ("run", tmp_path / "books")):
        assert (
            "p\ufffdche.csv: this path is not UTF-8 text. Rename"
            in catchbook(*words, ok=False, spawn=True).stderr
        )
    assert not (tmp_path / "out").exists()
