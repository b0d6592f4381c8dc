"""Run Snakemake on an assessment folder, with its chatter in a log and one progress bar on the screen."""

import os
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TextIO

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

from catchbook._files import read_table
from catchbook._problems import InputError
from catchbook._remarks import NOTE, folded
from catchbook._settings.folder import Slurm
from catchbook._workflow.code_hash import workflow_home
from catchbook._workflow.inputs import read_folder
from catchbook._workflow.launch import die_with_parent
from catchbook._workflow.lock import take_lock
from catchbook._workflow.plan import Plan, has_nothing_to_do, write_plan
from catchbook._workflow.stock_input import unknown_models

LOG = Path("results/logs/snakemake.log")
# With these Snakemake only prints, and what it prints is what the user asked for.
_PRINTING = re.compile(
    r"-n\w*|-[SD]|--(dry-?run|dag|rulegraph|filegraph|lint|list.*|(detailed-)?summary|unlock)"
)


@dataclass
class RunOptions:
    cores: int | None = None
    stocks: list[str] = field(default_factory=list)
    models: list[str] | None = None
    robustness: bool = True
    profile: str = "local"
    forwarded: list[str] = field(default_factory=list)

    def overrides(self) -> dict[str, Any]:
        if problems := unknown_models(self.models or [], "--models"):
            raise InputError(*problems)
        return ({"models": self.models} if self.models else {}) | (
            {} if self.robustness else {"robustness": False}
        )


def _profile(folder: Path, name: str) -> Path:
    for place in (folder / "config/profiles" / name, workflow_home() / "config/profiles" / name, Path(name)):
        if (place / "config.yaml").is_file():
            return place.resolve()
    raise InputError(
        f"--profile: there is no profile {name!r}. Use local, slurm, or a folder under config/profiles/."
    )


def _slurm_options(slurm: Slurm) -> list[str]:
    if not shutil.which("sbatch"):
        raise InputError(
            "--profile slurm needs Slurm's `sbatch` on the PATH. Run it on the cluster's login node."
        )
    resources = [f"slurm_{name}={value!r}" for name, value in slurm.model_dump().items() if value]
    has_accounting = (
        shutil.which("sacct")
        and not subprocess.run(["sacct", "-n", "-S", "now"], capture_output=True).returncode
    )
    return [
        *(["--default-resources", *resources] if resources else []),
        *([] if slurm.account else ["--slurm-no-account"]),
        *("--slurm-status-command", "sacct" if has_accounting else "squeue"),
    ]


def run(folder: Path, options: RunOptions) -> int:
    """Run what is out of date, and return the exit status."""
    overrides, profile = options.overrides(), _profile(folder, options.profile)
    is_cluster = "executor: slurm" in (profile / "config.yaml").read_text()
    inputs = read_folder(folder)
    command = [sys.executable, "-m", "snakemake", "--snakefile", str(workflow_home() / "Snakefile")]
    command += ["--profile", str(profile), *(_slurm_options(inputs.settings.run.slurm) if is_cluster else [])]
    command += ["--jobs" if is_cluster else "--cores", str(options.cores)] if options.cores else []
    command += ["--nolock", "--rerun-incomplete", "--keep-going", "--nocolor", *options.forwarded]
    lock = take_lock(folder)
    try:
        plan = write_plan(folder, inputs, workflow_home(), options.stocks, overrides, not options.forwarded)
        for remark in folded(inputs.remarks)[:20]:
            print(f"{'Remark' if remark.weight == NOTE else 'Warning'}: {remark}", file=sys.stderr)
        started: dict[str, Any] = {
            "cwd": folder,
            "env": os.environ | {"CATCHBOOK_PLANNED": "1"},
            "pass_fds": [lock],
        }
        if any(map(_PRINTING.fullmatch, options.forwarded)):
            return subprocess.run(command, **started).returncode
        if not options.forwarded and has_nothing_to_do(folder, plan):
            print("Nothing to do: the results are up to date.")
            return _close(folder, plan, 0)
        (folder / LOG).parent.mkdir(parents=True, exist_ok=True)
        with (folder / LOG).open("w", encoding="utf-8", buffering=1) as log:
            status = _follow(
                command, started, log, f"Assessing {len(plan.pending)} of {len(plan.known)} stocks"
            )
        return _close(folder, plan, status)
    finally:
        os.close(lock)


def _follow(command: list[str], started: dict[str, Any], log: TextIO, title: str) -> int:
    console = Console(stderr=True)
    columns = (TextColumn(title), BarColumn(), MofNCompleteColumn(), TextColumn("steps"), TimeElapsedColumn())
    output: dict[str, Any] = {
        "stdout": subprocess.PIPE,
        "stderr": subprocess.STDOUT,
        "encoding": "utf-8",
        "errors": "replace",
    }
    with (
        subprocess.Popen(command, preexec_fn=die_with_parent, **started | output) as process,
        Progress(*columns, console=console, refresh_per_second=2) as progress,
    ):
        task = progress.add_task(title, total=None)
        for line in process.stdout or ():
            log.write(line)
            if steps := re.match(r"(\d+) of (\d+) steps|total\s+(\d+)$", line):
                progress.update(task, completed=int(steps[1] or 0), total=int(steps[2] or steps[3]))
    return process.returncode


def _close(folder: Path, plan: Plan, status: int) -> int:
    for problem in dict.fromkeys(problem for own in plan.problems.values() for problem in own):
        print(f"Error: {problem}", file=sys.stderr)
    results = (folder / "results").resolve()
    is_summarised = (results / "manifest.json").exists()
    rows = read_table(results / "summary.csv") if is_summarised else []
    failed = [row for row in rows if row["stock"] in plan.jobs and row["state"] in ("failed", "bad input")]
    for row in failed:
        log = results / (row["log"] or "logs/snakemake.log")
        problem = f"{row['stock']} failed. Its log is {log}" if row["state"] == "failed" else row["note"]
        print(f"Error: {problem}", file=sys.stderr)
    if in_doubt := [row["stock"] for row in rows if row.get("doubts")]:
        names = ", ".join(in_doubt[:10]) + (f" and {len(in_doubt) - 10} more" if len(in_doubt) > 10 else "")
        print(
            f"Doubt: the input of {names} is in doubt. `catchbook check` says why, and how to settle it.",
            file=sys.stderr,
        )
    if status and not failed:
        last_lines = "\n".join((folder / LOG).read_text(encoding="utf-8").strip().splitlines()[-3:])
        print(
            f"Error: the run stopped.\n{last_lines}\nThe whole log is {(folder / LOG).resolve()}",
            file=sys.stderr,
        )
    if is_summarised and (results / "index.html").exists():
        print(f"Open {results / 'index.html'}")
    return 1 if status or plan.problems else 0
