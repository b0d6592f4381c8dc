"""`catchbook run`: plan, hand the stocks to Snakemake batch by batch, and say how it went."""

import os
import shutil
import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from catchbook._files import write_atomically
from catchbook._inputs.folder import Inputs, read_folder
from catchbook._inputs.stock_input import unknown_models
from catchbook._places import BATCHES, RUN_LOG, STOCKS
from catchbook._problems import InputError, within_limit
from catchbook._remarks import NOTE, folded
from catchbook._settings.overrides import read_overrides
from catchbook._workflow.batch import Batch
from catchbook._workflow.clearing import clear_summary
from catchbook._workflow.cluster import Cluster
from catchbook._workflow.outcome import print_outcome, reporting_moved_files
from catchbook._workflow.plan import Plan, planned
from catchbook._workflow.request import Request, read_request
from catchbook._workflow.snakemake_call import (
    FEWER_TIMERS,
    profile_named,
    run_batch,
    show,
    stocks_with_work,
    usual_options,
)

# Snakemake's memory, and its time for each job, grow with its graph. Between batches, cores stand idle.
_FEWEST_IN_A_BATCH, _MOST_IN_A_BATCH, _STOCKS_A_CORE = 100, 400, 10


@dataclass
class RunOptions:
    """The options of `catchbook run`. `forwarded` are those for Snakemake."""

    cores: int | None = None
    stocks: list[str] = field(default_factory=list)
    models: list[str] | None = None
    robustness: bool = True
    profile: str = "local"
    forwarded: list[str] = field(default_factory=list)

    def settings(self) -> dict[str, Any]:
        """Return the settings that hold for this command alone."""
        if problems := unknown_models(self.models or [], "--models"):
            raise InputError(*problems)
        chosen: dict[str, Any] = {"models": self.models} if self.models else {}
        return chosen | ({} if self.robustness else {"robustness": False})


def _profile(folder: Path, name: str) -> Path:
    for place in (folder / "config/profiles" / name, profile_named(name), Path(name)):
        if (place / "config.yaml").is_file():
            return place.resolve()
    raise InputError(
        f"--profile: there is no profile {name!r}. Use local, slurm, or a folder under config/profiles/."
    )


def _request(profile: Path, forwarded: list[str]) -> Request:
    is_usual = (profile / "config.yaml").read_bytes() == (profile_named("local") / "config.yaml").read_bytes()
    return Request() if is_usual and not forwarded else read_request(forwarded, str(profile))


def _read(folder: Path, request: Request) -> Inputs:
    given = request.given
    inputs = read_folder(folder, read_overrides(folder, given.configfile, given.config) if given else {})
    for remark in folded(inputs.remarks)[:20]:
        print(f"{'Remark' if remark.weight == NOTE else 'Warning'}: {remark}", file=sys.stderr)
    return inputs


def _batches(request: Request, stocks: list[str], size: int) -> list[Batch]:
    size = max(len(stocks), 1) if request.names_files else size
    return [Batch(stocks[start : start + size]) for start in range(0, len(stocks), size)] or [Batch()]


def _add_summary(plan: Plan, last: Batch) -> None:
    in_batch, results = set(last.stocks), plan.folder / STOCKS
    last.summarised = [
        one for one in plan.known if one in in_batch or (results / one / "manifest.json").exists()
    ]


def _show(plan: Plan, request: Request, options: list[str]) -> int:
    stocks, status = list(plan.stocks), 0
    batches = _batches(request, stocks, _MOST_IN_A_BATCH if request.is_dry_run else len(stocks) or 1)
    _add_summary(plan, batches[-1])
    for number, batch in enumerate(batches, start=1):
        if len(batches) > 1:
            print(f"Batch {number} of {len(batches)}:", flush=True)
        status = status or show(plan.folder, batch, options)
    errors = [f"Error: {problem}" for problem in dict.fromkeys(plan.problems)]
    for error in within_limit(errors, "problems, which `catchbook check` lists"):
        print(error, file=sys.stderr)
    return status


def _work_locally(plan: Plan, batches: list[Batch], options: list[str], with_summary: bool) -> int:
    count, endings = sum(len(batch.stocks) for batch in batches), []
    title = f"Assessing {count} of {len(plan.known)} stocks" if count else "Summarising"
    for number, batch in enumerate(batches, start=1):
        if with_summary and batch is batches[-1]:
            _add_summary(plan, batch)
        part = f", batch {number} of {len(batches)}" if len(batches) > 1 else ""
        endings.append(run_batch(plan.folder, batch, options, title + part))
        if endings[-1].status < 0:
            break
    if not any(ending.had_work for ending in endings):
        print("Nothing to do: the results are up to date.")
    return next((ending.status for ending in endings if ending.status), 0)


def _work_on_cluster(plan: Plan, request: Request, cluster: Cluster) -> int:
    here = [*usual_options(profile_named("local")), *FEWER_TIMERS]
    # A stock with no manifest has work, so only the others need Snakemake's word.
    stocks = {stock for stock in plan.stocks if not (plan.folder / STOCKS / stock / "manifest.json").exists()}
    stocks = set() if request.selection else stocks
    for batch in _batches(request, [stock for stock in plan.stocks if stock not in stocks], _MOST_IN_A_BATCH):
        found = stocks_with_work(plan.folder, batch, [*here, *request.selection]) if batch.stocks else set()
        if found is None:
            return print_outcome(plan, request, 1)
        stocks |= found
    status, from_slurm = cluster.run(plan, sorted(stocks), here) if stocks else (0, [])
    if not request.is_partial:
        # Snakemake cannot see that the stocks' logs have news.
        if status or {"summary", "--forceall"} & set(request.selection):
            clear_summary(plan.folder)
        status = _work_locally(plan, [Batch()], here, with_summary=True) or status
    return print_outcome(plan, request, status, from_slurm)


def run(folder: Path, options: RunOptions) -> int:
    """Run what is out of date, and return the exit status."""
    profile = _profile(folder, options.profile)
    request = _request(profile, options.forwarded)
    inputs, cluster = _read(folder, request), None
    if request.executor != "local" and request.runs_jobs:
        cluster = Cluster.tried(folder, inputs.settings.run.slurm, request, profile, options.cores)
    cores = ["--cores", str(options.cores)] if options.cores else []
    words = [*cores, *usual_options(profile), *FEWER_TIMERS, *request.others, *request.selection]
    with (
        reporting_moved_files(folder),
        planned(folder, inputs, request, options.stocks, options.settings()) as plan,
    ):
        del inputs
        if not request.runs_jobs:
            return _show(plan, request, words)
        shutil.rmtree(folder / BATCHES, ignore_errors=True)
        write_atomically(folder / RUN_LOG, "")
        if cluster:
            return _work_on_cluster(plan, request, cluster)
        size = _STOCKS_A_CORE * (options.cores or os.cpu_count() or 1)
        batches = _batches(request, list(plan.stocks), min(max(_FEWEST_IN_A_BATCH, size), _MOST_IN_A_BATCH))
        return print_outcome(plan, request, _work_locally(plan, batches, words, not request.is_partial))
