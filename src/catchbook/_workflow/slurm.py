"""Slurm's own commands: submit a run's jobs, say how they stand, and cancel them.

Snakemake's generic cluster plugin calls this module with `submit JOBSCRIPT` and with `status JOB`.
Jobs are followed with `squeue` alone, so the cluster needs no accounting database: where `sacct` does not
work, Snakemake's Slurm plugin would wait for ever.
"""

import re
import shlex
import shutil
import subprocess
import sys
import time
import uuid
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from catchbook._files import read_json_or_empty, write_atomically, write_json
from catchbook._places import BATCHES, LOGS
from catchbook._problems import InputError

_RUN, _QUEUE = Path(".catchbook/slurm-jobs.json"), BATCHES / "queue.txt"
# sbatch's option for each of Snakemake's resources. The first say where a job may run.
PLACES = {"slurm_partition": "-p", "slurm_account": "-A", "qos": "--qos", "constraint": "-C"}
PLACES |= {"reservation": "--reservation"} | dict.fromkeys(("cluster", "clusters", "slurm_cluster"), "-M")
_SIZES = {"runtime": "-t", "mem_mb": "--mem", "mem_mb_per_cpu": "--mem-per-cpu", "cpus_per_task": "-c"}
_ENDED = (
    *("COMPLETED", "FAILED", "CANCELLED", "TIMEOUT", "OUT_OF_MEMORY"),
    *("NODE_FAIL", "BOOT_FAIL", "DEADLINE", "PREEMPTED"),
)
# Slurm takes such a job, and then leaves it waiting for ever.
_NEVER_STARTS = (
    *("PartitionTimeLimit", "PartitionNodeLimit", "PartitionConfig", "BadConstraints", "MaxMemPerLimit"),
    *("InvalidAccount", "InvalidQOS", "AccountNotAllowed", "QOSNotAllowed"),
)
_SECONDS_FOR_AN_ANSWER, _SECONDS_TO_STOP, _SECONDS_BETWEEN_LOOKS = 60, 180, 5
_FILES_MISSING = (
    "Slurm says that the job is done, but its files did not appear. Put the folder where all nodes can see"
    " it, or raise --latency-wait."
)


class QueuedJob(NamedTuple):
    """A job's state and reason, as squeue gives them."""

    state: str
    reason: str = ""

    @property
    def can_never_start(self) -> bool:
        return self.state == "PENDING" and (self.reason in _NEVER_STARTS or "PerJob" in self.reason)


def _output_of(*command: str) -> str:
    """Run one of Slurm's commands and return its output, or raise with its message."""
    try:
        done = subprocess.run(
            command, capture_output=True, encoding="utf-8", errors="replace", timeout=_SECONDS_FOR_AN_ANSWER
        )
    except FileNotFoundError:
        raise InputError(f"`{command[0]}` is not on the PATH.") from None
    except subprocess.TimeoutExpired:
        raise InputError(f"`{command[0]}` gave no answer in {_SECONDS_FOR_AN_ANSWER} seconds.") from None
    if done.returncode:
        raise InputError(" ".join((done.stderr or done.stdout).split()) or f"`{command[0]}` failed.")
    return done.stdout


def _words(resources: dict[str, Any], options: dict[str, str]) -> list[str]:
    return [
        word for name, flag in options.items() if resources.get(name) for word in (flag, str(resources[name]))
    ]


def _clusters(resources: dict[str, Any]) -> list[str]:
    return _words(resources, {name: flag for name, flag in PLACES.items() if flag == "-M"})


def _within_time_limit(resources: dict[str, Any]) -> dict[str, Any]:
    """Cut the runtime to the partition's limit, or to the longest limit of several."""
    wanted, limits = str(resources.get("slurm_partition", "")).split(","), []
    for line in _output_of("sinfo", "--noheader", "--all", "--format=%P|%l", *_clusters(resources)).split():
        name, _, limit = line.partition("|")
        if name.rstrip("*") in wanted or (wanted == [""] and name.endswith("*")):
            if not (found := re.fullmatch(r"(?:(\d+)-)?(?:(\d+):)?(\d+):\d\d", limit)):
                return resources
            limits.append(int(found[1] or 0) * 1440 + int(found[2] or 0) * 60 + int(found[3]))
    return resources | {"runtime": min(resources["runtime"], max(limits))} if limits else resources


def _sbatch(resources: dict[str, Any]) -> list[str]:
    with suppress(InputError):
        resources = _within_time_limit(resources)
    resources = resources | ({"mem_mb": None} if resources.get("mem_mb_per_cpu") else {})
    extra = shlex.split(resources.get("slurm_extra") or "")
    return ["sbatch", *_words(resources, PLACES | _SIZES), *extra]


def try_submitting(folder: Path, resources: dict[str, Any]) -> None:
    """Raise if Slurm would refuse a job with these resources."""
    if not shutil.which("sbatch"):
        raise InputError(
            "--profile slurm needs Slurm's `sbatch` on the PATH. Run it on the cluster's login node."
        )
    # Snakemake hands paths to a shell in double quotes, and Slurm reads % in the path of a log.
    if signs := sorted(set('$`\\%"').intersection(str(folder.resolve()))):
        raise InputError(
            f"{folder.resolve()}: Slurm cannot be given a path with {' or '.join(signs)}. Rename it."
        )
    command = _sbatch(resources)
    try:
        _output_of(*command, "--test-only", "--wrap=true")
    except InputError as refusal:
        raise InputError(
            f"Slurm refused a trial submission: {refusal} (It was: {' '.join(command)}.) Check `slurm` in"
            " config/config.yaml, and the profile."
        ) from None


def remember_run(folder: Path, resources: dict[str, Any]) -> None:
    """Name this run's jobs. With the folder's path, so that a copy of it leaves the original's jobs alone."""
    run = {"name": f"catchbook-{uuid.uuid4()}", "resources": resources, "folder": str(folder.resolve())}
    write_json(folder / _RUN, run)


def _job_filter(folder: Path) -> list[str]:
    """The options that pick the jobs of the folder's latest run on a cluster, if there was one."""
    if not {"name", "folder"} <= (run := read_json_or_empty(folder / _RUN)).keys():
        return []
    # Jobs go on working in a folder that is moved, unless it has left the cluster.
    is_moved = not (run["folder"] / _RUN).exists() and shutil.which("squeue")
    if run["folder"] != str(folder.resolve()) and not is_moved:
        return []
    return ["--name", run["name"], *_clusters(run.get("resources", run))]


def _look_at_queue(folder: Path) -> str:
    return _output_of(
        "squeue", "--all", "--states=all", "--format=%i|%T|%r", "--noheader", *_job_filter(folder)
    )


def _jobs_in(queue: str) -> dict[str, QueuedJob]:
    rows = (line.strip().split("|", 2) for line in queue.splitlines() if "|" in line)
    return {number: QueuedJob(state.partition(" ")[0], reason) for number, state, reason in rows}


def _cancel(folder: Path, numbers: list[str]) -> None:
    # It complains of a job that has just ended, so only the queue can tell if it worked.
    with suppress(InputError):
        _output_of("scancel", *_job_filter(folder)[2:], *numbers)


def cancel_jobs_left(folder: Path) -> None:
    """Cancel what a stopped run left in the queue, and wait until it is gone."""

    def left() -> list[str]:
        return [number for number, job in _jobs_in(_look_at_queue(folder)).items() if job.state not in _ENDED]

    try:
        if numbers := left() if _job_filter(folder) else []:
            print(f"Cancelling the Slurm jobs of a stopped run: {len(numbers)}.", file=sys.stderr)
            _cancel(folder, numbers)
        deadline = time.monotonic() + _SECONDS_TO_STOP
        while numbers and (numbers := left()):
            if time.monotonic() > deadline:
                raise InputError(f"Jobs {' '.join(numbers)} did not stop when cancelled.")
            time.sleep(1)
    except InputError as error:
        raise InputError(
            f"A stopped run may still have Slurm jobs working in this folder. {error} Try again on the login"
            f" node; or, if you know that they have ended, delete {folder / _RUN}."
        ) from None
    (folder / _RUN).unlink(missing_ok=True)


def _record_failure(name: str, trouble: str) -> None:
    write_atomically(BATCHES / f"{name}.txt", trouble)


def failure_of(folder: Path, name: str) -> str:
    """Why the last attempt of a submission, or of the compiling, ended, if Slurm had a say in that."""
    path = folder / BATCHES / f"{name}.txt"
    return path.read_text(encoding="utf-8") if path.exists() else ""


def submit(jobscript: str) -> str:
    """Submit a job, and return Slurm's id for it with its own name."""
    from snakemake.utils import read_job_properties

    job, run = read_job_properties(jobscript), read_json_or_empty(_RUN)
    name = job["wildcards"].get("number", job["rule"])
    (logs := LOGS / "slurm").mkdir(parents=True, exist_ok=True)
    about = ["--job-name", run["name"], "--comment", name, "--output", f"{logs}/%j.log", "--export=ALL"]
    try:
        number = _output_of(*_sbatch(job["resources"] | run["resources"]), *about, "--parsable", jobscript)
    except InputError as refusal:
        _record_failure(name, f"The job was refused: {refusal}")
        sys.exit(str(refusal))
    return f"{number.split()[-1].partition(';')[0]}:{name}"


def status(submitted: str) -> str:
    """`running`, `success` or `failed`. Snakemake itself then looks for the files of a success."""
    number, _, name = submitted.partition(":")
    # One look at the queue serves all jobs that are still in it.
    is_recent = _QUEUE.exists() and 0 <= time.time() - _QUEUE.stat().st_mtime < _SECONDS_BETWEEN_LOOKS
    job = _jobs_in(_QUEUE.read_text(encoding="utf-8")).get(number) if is_recent else None
    if job is None:
        try:
            write_atomically(_QUEUE, queue := _look_at_queue(Path()))
        except InputError:
            # Slurm's controller is often away for a while, and its jobs run on.
            return "running"
        job = _jobs_in(queue).get(number)
    if job is None or job.state == "COMPLETED":
        _record_failure(name, _FILES_MISSING if job and name.isdigit() else "")
        return "success"
    if job.can_never_start:
        _record_failure(name, f"Slurm would never have started the job, for this reason: {job.reason}.")
    elif job.state in _ENDED:
        _record_failure(name, "" if job.state == "FAILED" else f"Slurm ended the job as {job.state}.")
    else:
        return "running"
    # Slurm may queue a preempted job again, and it must not run beside its retry.
    _cancel(Path(), [number])
    return "failed"


if __name__ == "__main__":
    print({"submit": submit, "status": status}[sys.argv[1]](sys.argv[2]))
