"""Call Snakemake on one batch, with its chatter in a log and one progress bar on the screen."""

import os
import re
import subprocess
import sys
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

from catchbook._workflow.batch import VARIABLE, Batch
from catchbook._workflow.code_hash import workflow_home
from catchbook._workflow.launch import die_with_parent
from catchbook._workflow.places import BATCHES, RUN_LOG

SNAKEMAKE = [sys.executable, "-P", "-m", "snakemake"]


def profile_named(name: str) -> Path:
    """One of those that come with catchbook."""
    return workflow_home() / "config/profiles" / name


def usual_options(profile: Path) -> list[str]:
    return [
        *("--snakefile", str(workflow_home() / "Snakefile"), "--profile", str(profile)),
        # A copied file is newer than what was made from it, and only its checksum shows that it is the same.
        *("--max-checksum-file-size", "1GB"),
        *("--rerun-incomplete", "--keep-going", "--nocolor"),
    ]


def _started(folder: Path, batch: Batch, path: Path, options: list[str], **output: Any) -> subprocess.Popen:
    batch.save(path)
    environment = os.environ | {VARIABLE: str(path.resolve())}
    return subprocess.Popen(
        [*SNAKEMAKE, *options], cwd=folder, env=environment, preexec_fn=die_with_parent, **output
    )


def show(folder: Path, batch: Batch, options: list[str]) -> int:
    """For options that run no job: what Snakemake prints is what the user asked for."""
    with _started(folder, batch, Path(batch.drafts, "batch.json"), options) as process:
        return process.wait()


def follow(
    folder: Path,
    batch: Batch,
    options: list[str],
    title: str,
    watch: Callable[[subprocess.Popen], AbstractContextManager] = nullcontext,
) -> int:
    """Adds to the run's log, and returns the exit status."""
    columns = (TextColumn(title), BarColumn(), MofNCompleteColumn(), TextColumn("steps"), TimeElapsedColumn())
    output = {
        "stdout": subprocess.PIPE,
        "stderr": subprocess.STDOUT,
        "encoding": "utf-8",
        "errors": "replace",
    }
    with (
        (folder / RUN_LOG).open("a", encoding="utf-8", buffering=1) as log,
        _started(folder, batch, folder / BATCHES / "now.json", options, **output) as process,
        Progress(*columns, console=Console(stderr=True), refresh_per_second=2, disable=not title) as progress,
        watch(process),
    ):
        task = progress.add_task(title, total=None)
        try:
            for line in process.stdout or ():
                log.write(line)
                if steps := re.match(r"(\d+) of (\d+) steps|total\s+(\d+)$", line):
                    progress.update(task, completed=int(steps[1] or 0), total=int(steps[2] or steps[3]))
        except OSError:
            process.kill()
            raise
        if not process.wait():
            progress.update(task, total=progress.tasks[0].completed)
    return process.returncode
