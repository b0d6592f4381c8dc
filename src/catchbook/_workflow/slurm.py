"""Slurm's own commands: find a run's jobs, cancel them, and see that a run waits only for what can come."""

import math
import re
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from threading import Event, Thread
from typing import NamedTuple

from catchbook._files import read_json, write_json
from catchbook._problems import InputError
from catchbook._workflow.places import RUN_LOG

_JOB_NAME = Path(".catchbook/slurm-jobs.json")
_ENDED = (
    *("COMPLETED", "FAILED", "CANCELLED", "TIMEOUT", "OUT_OF_MEMORY"),
    *("NODE_FAIL", "BOOT_FAIL", "DEADLINE", "PREEMPTED"),
)
# Slurm takes such a job, and then leaves it waiting for ever.
_NEVER_STARTS = (
    *("PartitionTimeLimit", "PartitionNodeLimit", "PartitionConfig", "BadConstraints", "MaxMemPerLimit"),
    *("InvalidAccount", "InvalidQOS", "AccountNotAllowed", "QOSNotAllowed"),
)
SECONDS_FOR_AN_ANSWER = 60
_SECONDS_TO_STOP, _SECONDS_BETWEEN_LOOKS = 180, 20
# Longer than the plugin's longest pause between two looks at the queue, with its wait for files.
_LOOKS_AT_AN_EMPTY_QUEUE = 15


class QueuedJob(NamedTuple):
    id: str
    state: str
    reason: str = ""


def answer_of(*command: str) -> str:
    """Raises with Slurm's own words."""
    try:
        done = subprocess.run(command, capture_output=True, text=True, timeout=SECONDS_FOR_AN_ANSWER)
    except FileNotFoundError:
        raise InputError(f"`{command[0]}` is not on the PATH.") from None
    except subprocess.TimeoutExpired:
        raise InputError(f"`{command[0]}` gave no answer in {SECONDS_FOR_AN_ANSWER} seconds.") from None
    if done.returncode:
        raise InputError(" ".join((done.stderr or done.stdout).split()) or f"`{command[0]}` failed.")
    return done.stdout


def keeps_accounts() -> bool:
    try:
        answer_of("sacct", "-n", "-S", "now")
    except InputError:
        return False
    return True


def require_slurm(folder: Path) -> None:
    if not shutil.which("sbatch"):
        raise InputError(
            "--profile slurm needs Slurm's `sbatch` on the PATH. Run it on the cluster's login node."
        )
    # The plugin hands paths to a shell in double quotes, and Slurm reads % in the path of a log.
    if signs := sorted(set("$`\\%").intersection(str(folder.resolve()))):
        raise InputError(
            f"{folder.resolve()}: Slurm cannot be given a path with {' or '.join(signs)}. Rename it."
        )


def most_minutes(partition: str) -> float:
    """The time limit of a partition, or the longest of several. Infinite if none is known."""
    try:
        limits = answer_of("sinfo", "--noheader", "--partition", partition, "--format=%l").split()
    except InputError:
        return math.inf
    found = [re.fullmatch(r"(?:(\d+)-)?(?:(\d+):)?(\d+):\d\d", limit) for limit in limits]
    minutes = (
        int(own[1] or 0) * 1440 + int(own[2] or 0) * 60 + int(own[3]) if own else math.inf for own in found
    )
    return max(minutes, default=math.inf)


def remember_jobs(folder: Path, name: str, clusters: str | None = None) -> None:
    """With the folder's path, so that a copy of it leaves the original's jobs alone."""
    write_json(folder / _JOB_NAME, {"name": name, "clusters": clusters, "folder": str(folder.resolve())})


def _ours(folder: Path) -> list[str]:
    """The options that pick the jobs of the folder's latest run on a cluster, if there was one."""
    if not (folder / _JOB_NAME).exists():
        return []
    remembered = read_json(folder / _JOB_NAME)
    # Jobs go on working in a folder that is moved, unless it has left the cluster.
    is_moved = not (remembered["folder"] / _JOB_NAME).exists() and shutil.which("squeue")
    if remembered["folder"] != str(folder.resolve()) and not is_moved:
        return []
    return ["--name", remembered["name"], *(["--clusters", own] if (own := remembered["clusters"]) else [])]


def jobs_of(folder: Path) -> list[QueuedJob]:
    """Those that have not ended."""
    if not (ours := _ours(folder)):
        return []
    lines = answer_of("squeue", "--all", "--format=%i|%T|%r", "--noheader", *ours).splitlines()
    jobs = [QueuedJob(*line.strip().split("|", 2)) for line in lines if "|" in line]
    return [job for job in jobs if job.state not in _ENDED]


def _cancel(folder: Path, jobs: list[QueuedJob]) -> None:
    # It complains of a job that has just ended, so only the queue can tell if it worked.
    with suppress(InputError):
        answer_of("scancel", *_ours(folder)[2:], *(job.id for job in jobs))


def cancel_jobs_left(folder: Path) -> None:
    """Cancel what a stopped run left in the queue, and wait until it is gone."""
    try:
        if jobs := jobs_of(folder):
            print(f"Cancelling the Slurm jobs of a stopped run: {len(jobs)}.", file=sys.stderr)
            _cancel(folder, jobs)
        deadline = time.monotonic() + _SECONDS_TO_STOP
        while jobs and (jobs := jobs_of(folder)):
            if time.monotonic() > deadline:
                raise InputError(f"Jobs {' '.join(job.id for job in jobs)} did not stop when cancelled.")
            time.sleep(1)
    except InputError as error:
        raise InputError(
            f"A stopped run may still have Slurm jobs working in this folder. {error} Try again on the login"
            f" node; or, if you know that they have ended, delete {folder / _JOB_NAME}."
        ) from None
    (folder / _JOB_NAME).unlink(missing_ok=True)


@dataclass
class Watch:
    """`given_up` has Slurm's reason for each job, by its id, that was cancelled as it could never start."""

    folder: Path
    given_up: dict[str, str] = field(default_factory=dict)
    _idle_looks: int = 0
    _log_size: int = 0

    def is_waiting_in_vain(self) -> bool:
        """One look at the queue. The plugin would wait for ever on a job that Slurm has forgotten."""
        try:
            jobs = jobs_of(self.folder)
            for job in jobs:
                if job.state == "PENDING" and (job.reason in _NEVER_STARTS or "PerJob" in job.reason):
                    self.given_up[job.id] = job.reason
                    _cancel(self.folder, [job])
        except InputError:
            # Slurm's controller is often away for a while, and its jobs run on.
            return False
        size = (self.folder / RUN_LOG).stat().st_size
        self._idle_looks = 0 if jobs or size != self._log_size else self._idle_looks + 1
        self._log_size = size
        return self._idle_looks >= _LOOKS_AT_AN_EMPTY_QUEUE

    @contextmanager
    def over(self, snakemake: subprocess.Popen) -> Iterator[None]:
        ended = Event()

        def keep_looking() -> None:
            while not ended.wait(_SECONDS_BETWEEN_LOOKS):
                if self.is_waiting_in_vain():
                    snakemake.kill()

        Thread(target=keep_looking, daemon=True).start()
        try:
            yield
        finally:
            ended.set()
