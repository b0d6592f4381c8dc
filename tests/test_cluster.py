"""A cluster run never hangs, and says what Slurm said: with stand-ins. test_slurm.py has the real one."""

import shutil
import subprocess
import sys
import threading
import time

import pytest
from helpers import (
    COMMAND,
    HUNG,
    ROOT,
    catchbook,
    one_published_stock,
    published_folder,
    result_files,
    summary,
)
from stand_in_slurm import OVER_THE_LIMIT, WRONG_ACCOUNT, Cluster

from catchbook._files import read_json

pytestmark = pytest.mark.slow
PROFILE = """
executor: slurm
jobs: 10
retries: 1
scheduler: greedy
seconds-between-status-checks: 1
latency-wait: 1
slurm-init-seconds-before-status-checks: 1
"""
ON_SLURM = ("--profile", "slurm")


@pytest.fixture
def cluster(tmp_path):
    return Cluster(tmp_path / "cluster")


def folder_of(tmp_path, count, profile="", **slurm):
    folder = published_folder(tmp_path / "folder", count, slurm=slurm)
    (folder / "config/profiles/slurm").mkdir(parents=True, exist_ok=True)
    (folder / "config/profiles/slurm/config.yaml").write_text(PROFILE + profile)
    return folder


def started(folder, cluster, environment, jobs=1, *words):
    command = [*COMMAND, "run", folder, *ON_SLURM, *words]
    process = subprocess.Popen(command, env=environment, stderr=subprocess.PIPE, text=True)
    deadline = time.monotonic() + HUNG
    while len(cluster.jobs()) < jobs:
        if process.poll() is not None or time.monotonic() > deadline:
            process.kill()
            pytest.fail(f"it did not submit {jobs} jobs: {process.stderr.read()}")
        time.sleep(0.1)
    return process


def test_a_mistyped_account_stops_the_run_with_slurms_words_and_touches_no_result(tmp_path, cluster):
    folder = one_published_stock(tmp_path / "folder")
    before = result_files(folder)
    folder_of(tmp_path, 2, account="fisherys")
    errors = catchbook("run", folder, *ON_SLURM, ok=False, env=cluster.install(), timeout=HUNG).stderr
    assert WRONG_ACCOUNT in errors and "fisherys" in errors and not cluster.jobs()
    assert result_files(folder) == before


def test_a_path_that_slurm_would_garble_and_a_mistyped_rule_are_refused(tmp_path, cluster):
    folder, environment = folder_of(tmp_path, 1), cluster.install()
    errors = catchbook("run", folder, *ON_SLURM, "--forcerun", "taxs", ok=False, env=environment).stderr
    assert "taxs" in errors
    errors = catchbook("run", folder.rename(tmp_path / "US$"), *ON_SLURM, ok=False, env=environment).stderr
    assert "a path with $" in errors and not cluster.jobs()


@pytest.mark.parametrize(
    "words, selection, is_partial",
    [
        ("results/estimates.csv", "", False),
        ("--until summary --forcerun osy", "--forcerun advice", False),
        ("results/stocks/a/report.html -F", "--forceall -- results/stocks/a/manifest.json", True),
    ],
)
def test_options_that_choose_jobs_go_to_the_submissions(words, selection, is_partial):
    from catchbook._workflow.request import read_request

    request = read_request([*words.split(), "--retries", "1"], str(ROOT / "config/profiles/slurm"))
    assert (request.selection, request.is_partial) == (selection.split(), is_partial)
    assert request.others == ["--retries", "1"]


def minutes_of(job):
    return int(job["words"][job["words"].index("-t") + 1])


def test_quick_stocks_share_a_job_whose_retry_goes_on_within_the_time_limit(tmp_path, cluster):
    folder, environment = folder_of(tmp_path, 2), cluster.install(time_limit="1:30:00")
    environment["FAILING_JOB"] = "s0/advice"
    errors = catchbook("run", folder, *ON_SLURM, ok=False, env=environment, timeout=HUNG).stderr
    assert "logs/s0/advice.log" in errors and "Slurm" not in errors
    assert [row["state"] for row in summary(folder).values()] == ["failed", "indicative"]
    first, retry = cluster.jobs()
    assert (minutes_of(first), minutes_of(retry)) == (60, 90) and "-A" not in first["words"]
    finished = folder / "results/stocks/s0/reference_points/stage.json"
    assert (made := finished.stat().st_mtime) < retry["time"]

    catchbook("run", folder)
    assert finished.stat().st_mtime == made and summary(folder)["s0"]["msy"] == 125
    catchbook("verify", folder)
    assert "Nothing to do" in catchbook("run", folder, *ON_SLURM, env=environment).stdout


def test_a_preempted_job_is_tried_again_where_slurm_forgets_those_that_end(tmp_path, cluster):
    folder = folder_of(tmp_path, 1)
    process = started(folder, cluster, cluster.install(endings={"1": "PREEMPTED"}), 2)
    cluster.behave(forgets=True)
    process.communicate(timeout=HUNG)
    assert process.returncode == 0 and summary(folder)["s0"]["msy"] == 125 and len(cluster.jobs()) == 2


def test_snakemakes_slurm_plugin_still_waits_for_a_preempted_job(tmp_path, cluster):
    """Once this fails, `catchbook run` may leave the jobs to that plugin."""
    (tmp_path / "Snakefile").write_text('rule one:\n    output: "one"\n    shell: "true"\n')
    command = [sys.executable, "-m", "snakemake", "--slurm-status-command=squeue", "--profile"]
    command.append(folder_of(tmp_path, 1) / "config/profiles/slurm")
    environment = cluster.install(endings={"1": "PREEMPTED", "2": "PREEMPTED"})
    output = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen(command, cwd=tmp_path, env=environment, **output) as process:
        (timer := threading.Timer(HUNG / 10, process.kill)).start()
        is_left_to_slurm = any("We leave it to SLURM to resume" in line for line in process.stdout)
        process.kill()
        timer.cancel()
    assert is_left_to_slurm and len(cluster.jobs()) == 1


def test_a_later_refusal_ends_the_run_and_is_in_the_stocks_log(tmp_path, cluster):
    folder = folder_of(tmp_path, 1, account="fisheries")
    errors = catchbook(
        "run", folder, *ON_SLURM, ok=False, env=cluster.install(most_jobs=0), timeout=HUNG
    ).stderr
    row = summary(folder)["s0"]
    assert OVER_THE_LIMIT in errors and OVER_THE_LIMIT in row["note"] and "stage" not in row["note"]
    assert OVER_THE_LIMIT in (folder / "results" / row["log"]).read_text()


def test_a_job_whose_files_never_appear_is_reported(tmp_path, cluster):
    folder, environment = folder_of(tmp_path, 1), cluster.install(pretends=True, loses_files=True)
    words = (*ON_SLURM, "--retries", "0", "--latency-wait", "1")
    errors = catchbook("run", folder, *words, ok=False, env=environment, timeout=HUNG).stderr
    assert "its files did not appear" in errors and "--latency-wait" in errors


def test_the_profile_holds_beside_the_settings_and_a_killed_runs_jobs_are_cancelled(tmp_path, cluster):
    profile = "default-resources: {qos: short, constraint: fast}\nmax-jobs-per-timespan: 1/3s\n"
    folder = folder_of(tmp_path, 6, profile, partition="main", account="fisheries")
    environment = cluster.install(held="Priority")
    process = started(folder, cluster, environment, 2, "--set-resources", "fits:runtime=1000")
    process.kill()
    process.communicate()
    first, second = cluster.jobs()[:2]
    line = " ".join(first["words"])
    assert all(words in line for words in ("--qos short", "-C fast", "-p main", "-A fisheries", "-t 1060"))
    assert second["time"] - first["time"] > 2
    assert "Cancelling" in catchbook("run", folder, "--stock", "s0", env=environment).stderr
    assert {job["state"] for job in cluster.jobs()} == {"CANCELLED by 0"}


def test_a_job_that_someone_cancels_is_reported(tmp_path, cluster):
    folder = folder_of(tmp_path, 1)
    process = started(folder, cluster, cluster.install(held="Priority"), 1, "--retries", "0")
    cluster.scancel("1")
    try:
        assert "Slurm ended the job as CANCELLED" in process.communicate(timeout=HUNG)[1]
    finally:
        process.kill()
    assert process.returncode == 1 and summary(folder)["s0"]["state"] == "failed"


def test_a_job_that_can_never_start_is_cancelled_and_one_that_waits_its_turn_is_not(
    tmp_path, cluster, monkeypatch
):
    from catchbook._workflow import slurm

    monkeypatch.setenv("PATH", cluster.install(held="Resources")["PATH"])
    monkeypatch.setattr(slurm, "_SECONDS_BETWEEN_LOOKS", 0)
    monkeypatch.chdir(tmp_path)
    slurm.remember_run(tmp_path, {})
    cluster.sbatch("--job-name", read_json(tmp_path / ".catchbook/slurm-jobs.json")["name"], "--wrap=true")
    assert slurm.status("1:7") == "running"
    slurm.cancel_jobs_left(shutil.copytree(tmp_path / ".catchbook", tmp_path / "copy/.catchbook").parent)
    assert cluster.jobs()[0]["state"] == "PENDING"

    cluster.behave(held="PartitionTimeLimit")
    assert slurm.status("1:7") == "failed" and "PartitionTimeLimit" in slurm.failure_of(tmp_path, "7")
    assert cluster.jobs()[0]["state"] == "CANCELLED by 0"


def test_the_jobs_of_a_folder_that_was_moved_are_cancelled(tmp_path, cluster, monkeypatch):
    from catchbook._workflow import slurm

    monkeypatch.setenv("PATH", cluster.install(held="Resources")["PATH"])
    slurm.remember_run(first := tmp_path / "first place", {})
    cluster.sbatch("--job-name", read_json(first / ".catchbook/slurm-jobs.json")["name"], "--wrap=true")
    slurm.cancel_jobs_left(first.rename(tmp_path / "moved"))
    assert cluster.jobs()[0]["state"] == "CANCELLED by 0"


@pytest.mark.parametrize("quick, sampled, count", [(5, 0, 1), (6, 2, 4), (10_000, 0, 400), (0, 10_000, 2000)])
def test_every_stock_is_in_one_submission(quick, sampled, count):
    from catchbook._workflow.cluster import submissions_of

    models = {f"q{i}": False for i in range(quick)} | {f"s{i}": True for i in range(sampled)}
    submissions = submissions_of(models)
    assert len(submissions) == count and sorted(sum(submissions, [])) == sorted(models)
