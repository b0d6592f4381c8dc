"""A cluster run never hangs, and says what Slurm said: with stand-ins. test_slurm.py has the real one."""

import subprocess
import time

import pytest
from helpers import COMMAND, HUNG, ROOT, catchbook, published_folder, result_files, summary
from stand_in_slurm import OVER_THE_LIMIT, WRONG_ACCOUNT, Cluster

PROFILE = """
executor: slurm
jobs: 10
retries: 1
scheduler: greedy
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
    catchbook("run", folder := folder_of(tmp_path, 1))
    before = result_files(folder)
    folder_of(tmp_path, 2, account="fisherys")
    errors = catchbook("run", folder, *ON_SLURM, ok=False, env=cluster.install(), timeout=HUNG).stderr
    assert WRONG_ACCOUNT in errors and "fisherys" in errors and not cluster.jobs()
    assert result_files(folder) == before


def test_a_partition_that_is_too_short_and_a_path_that_slurm_would_garble_are_refused(tmp_path, cluster):
    folder, environment = folder_of(tmp_path, 1), cluster.install(time_limit="30:00")
    errors = catchbook("run", folder, *ON_SLURM, ok=False, env=environment, timeout=HUNG).stderr
    assert "--set-resources submission:runtime=30" in errors
    errors = catchbook("run", folder.rename(tmp_path / "US$"), *ON_SLURM, ok=False, env=environment).stderr
    assert "a path with $" in errors and not cluster.jobs()


def test_a_mistyped_rule_is_not_submitted(tmp_path, cluster):
    words = (*ON_SLURM, "--forcerun", "taxes", "taxs")
    errors = catchbook("run", folder_of(tmp_path, 1), *words, ok=False, env=cluster.install()).stderr
    assert "There is no rule taxs." in errors and not cluster.jobs()


@pytest.mark.parametrize(
    "words, selection, is_partial",
    [
        ("results/estimates.csv", "", False),
        ("--until summary --forcerun summary taxes", "--forcerun taxes", False),
        ("results/stocks/a/report.html -F", "--forceall -- results/stocks/a/report.html", True),
    ],
)
def test_options_that_choose_jobs_go_to_the_submissions(words, selection, is_partial):
    from catchbook._workflow.request import read_request

    request = read_request([*words.split(), "--retries", "1"], str(ROOT / "config/profiles/slurm"))
    assert (request.selection, request.is_partial) == (selection.split(), is_partial)
    assert request.others == ["--retries", "1"]


def test_quick_stocks_share_a_job_in_which_a_failed_stage_costs_nothing_else(tmp_path, cluster):
    folder, environment = folder_of(tmp_path, 2), cluster.install()
    (obstacle := folder / "results/stocks/s0/.advice.partial").parent.mkdir(parents=True)
    obstacle.touch()
    errors = catchbook("run", folder, *ON_SLURM, ok=False, env=environment, timeout=HUNG).stderr
    assert "logs/s0/advice.log" in errors and "Slurm" not in errors
    assert [row["state"] for row in summary(folder).values()] == ["failed", "indicative"]
    first, retry = cluster.jobs()
    minutes = [int(job["words"][job["words"].index("-t") + 1]) for job in (first, retry)]
    assert minutes[1] == 2 * minutes[0] and "-A" not in first["words"]
    finished = folder / "results/stocks/s0/reference_points/stage.json"
    assert (made := finished.stat().st_mtime) < retry["time"]

    obstacle.unlink()
    catchbook("run", folder)
    assert finished.stat().st_mtime == made and summary(folder)["s0"]["msy"] == 125
    catchbook("verify", folder)
    assert "Nothing to do" in catchbook("run", folder, *ON_SLURM, env=environment).stdout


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
    process = started(folder, cluster, environment, 2, "--set-resources", "published:runtime=1000")
    process.kill()
    process.communicate()
    first, second = cluster.jobs()[:2]
    line = " ".join(first["words"])
    assert all(words in line for words in ("--qos=short", "-C fast", "-p main", "-A fisheries", "-t 10"))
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


def test_the_watch_gives_up_on_a_job_that_can_never_start_and_on_an_empty_queue(
    tmp_path, cluster, monkeypatch
):
    from catchbook._workflow.slurm import Watch, jobs_of, remember_jobs

    monkeypatch.setenv("PATH", cluster.install(held="Resources")["PATH"])
    cluster.sbatch("--job-name", "ours", "--wrap=true")
    remember_jobs(tmp_path, "ours")
    (tmp_path / "results/logs").mkdir(parents=True)
    (tmp_path / "results/logs/snakemake.log").touch()
    watch = Watch(tmp_path)
    assert not any(watch.is_waiting_in_vain() for _ in range(16)) and not watch.given_up
    (tmp_path / "copy").mkdir()
    (tmp_path / "copy/.catchbook").symlink_to(tmp_path / ".catchbook")
    assert len(jobs_of(tmp_path)) == 1 and not jobs_of(tmp_path / "copy")
    remember_jobs(tmp_path / "first place", "ours")
    assert len(jobs_of((tmp_path / "first place").rename(tmp_path / "moved"))) == 1

    cluster.behave(held="PartitionTimeLimit")
    looks = [watch.is_waiting_in_vain() for _ in range(16)]
    assert watch.given_up == {"1": "PartitionTimeLimit"} and looks == [False] * 15 + [True]


@pytest.mark.parametrize("quick, sampled, count", [(5, 0, 1), (6, 2, 4), (10_000, 0, 400), (0, 10_000, 2000)])
def test_every_stock_is_in_one_submission(quick, sampled, count):
    from catchbook._workflow.cluster import submissions_of

    models = {f"q{i}": ["cmsy"] for i in range(quick)} | {f"s{i}": ["bsm"] for i in range(sampled)}
    submissions = submissions_of(models)
    assert len(submissions) == count and sorted(sum(submissions, [])) == sorted(models)
