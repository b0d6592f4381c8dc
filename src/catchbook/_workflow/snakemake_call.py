"""Call Snakemake on one batch, with its chatter in a log and one progress bar on the screen."""

import os
import re
import subprocess
import sys
from pathlib import Path
from typing import Any, NamedTuple

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

from catchbook._places import BATCHES, RUN_LOG
from catchbook._workflow.batch import VARIABLE, Batch
from catchbook._workflow.code_hash import workflow_home
from catchbook._workflow.process import PARENT
from catchbook._workflow.start import FROM_COMMAND

SNAKEMAKE = [sys.executable, "-P", "-m", "snakemake"]
_AS_TEXT = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "encoding": "utf-8", "errors": "replace"}
# Snakemake's own rate, over a longer time: each job leaves a timer that wakes it this often from then on.
FEWER_TIMERS = ("--max-jobs-per-timespan", "3000/30s")


class BatchOutcome(NamedTuple):
    """Snakemake's exit status, and whether it ran any job."""

    status: int
    had_work: bool


def profile_named(name: str) -> Path:
    """Return the folder of a profile that comes with catchbook."""
    return workflow_home() / "config/profiles" / name


def usual_options(profile: Path) -> list[str]:
    """Return the options that every call of Snakemake has."""
    return [
        *("--snakefile", str(workflow_home() / "Snakefile"), "--profile", str(profile)),
        # The hash of the code is a parameter. By their times, scripts would be new after every installation.
        *("--rerun-triggers", "mtime", "params", "input"),
        # A copied file is newer than what was made from it, and only its checksum shows that it is the same.
        *("--max-checksum-file-size", "1GB"),
        *("--rerun-incomplete", "--keep-going", "--nocolor", "--nolock"),
    ]


def _started(folder: Path, batch: Batch, options: list[str], **output: Any) -> subprocess.Popen:
    batch.save(path := folder.resolve() / BATCHES / "now.json")
    variables = {VARIABLE: str(path), FROM_COMMAND: "1", PARENT: str(os.getpid()), "PYTHONUTF8": "1"}
    return subprocess.Popen([*SNAKEMAKE, *options], cwd=folder, env=os.environ | variables, **output)


def show(folder: Path, batch: Batch, options: list[str]) -> int:
    """Call Snakemake with options that run no job, and let it print to the screen."""
    with _started(folder, batch, options) as process:
        return process.wait()


def stocks_with_work(folder: Path, batch: Batch, options: list[str]) -> set[str] | None:
    """Return the stocks for which a dry run lists jobs, or None if it failed, as the log then shows."""
    with _started(folder, batch, ["--dry-run", *options], **_AS_TEXT) as process:
        output = process.communicate()[0]
    if process.returncode:
        (folder / RUN_LOG).write_text(output, encoding="utf-8")
        return None
    return set(re.findall(r"^ +wildcards: stock=(.+)$", output, re.M))


def run_batch(folder: Path, batch: Batch, options: list[str], title: str) -> BatchOutcome:
    """Run the batch, and add to the run's log."""
    columns = (TextColumn(title), BarColumn(), MofNCompleteColumn(), TextColumn("steps"), TimeElapsedColumn())
    progress, had_work = Progress(*columns, console=Console(stderr=True), refresh_per_second=2), True
    with (
        (folder / RUN_LOG).open("a", encoding="utf-8", buffering=1) as log,
        _started(folder, batch, options, **_AS_TEXT) as process,
    ):
        task = progress.add_task(title, total=None)
        try:
            for line in process.stdout or ():
                log.write(line)
                had_work &= not line.startswith("Nothing to be done")
                if steps := re.match(r"(\d+) of (\d+) steps|total\s+(\d+)$", line):
                    progress.update(task, completed=int(steps[1] or 0), total=int(steps[2] or steps[3]))
                    progress.start()
        except OSError:
            process.kill()
            raise
        finally:
            if progress.live.is_started:
                progress.stop()
    return BatchOutcome(process.returncode, had_work)


def run_submission(batch_file: Path, log_file: Path) -> None:
    """Run a batch on a cluster's node, and exit if it fails."""
    command = [*SNAKEMAKE, *Batch.load(batch_file).options]
    environment = os.environ | {VARIABLE: str(batch_file.resolve())}
    with log_file.open("wb") as log:
        if status := subprocess.call(command, env=environment, stdout=log, stderr=log):
            sys.exit(status)
