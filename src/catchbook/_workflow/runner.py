"""`catchbook run`: plan, hand the stocks to Snakemake batch by batch, and say how it went."""

import os
import shutil
import sys
import tempfile
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from catchbook._files import write_whole
from catchbook._problems import InputError, within_limit
from catchbook._remarks import NOTE, folded
from catchbook._settings.folder import Slurm
from catchbook._workflow import slurm
from catchbook._workflow.batch import Batch
from catchbook._workflow.cluster import run_on_cluster, slurm_options
from catchbook._workflow.code_hash import all_code_hash
from catchbook._workflow.inputs import Inputs, read_folder
from catchbook._workflow.lock import lock_for_run
from catchbook._workflow.outcome import tell_outcome, telling_of_added_files
from catchbook._workflow.places import BATCHES, RUN_LOG, STOCKS
from catchbook._workflow.plan import Plan, make_plan
from catchbook._workflow.request import Request, read_request
from catchbook._workflow.snakemake_call import follow, profile_named, show, usual_options
from catchbook._workflow.stale import clear_summary
from catchbook._workflow.stock_input import unknown_models

# Snakemake's memory, and its time for each job, grow with its graph. Between batches, cores stand idle.
_FEWEST_IN_A_BATCH, _MOST_IN_A_BATCH, _STOCKS_A_CORE = 100, 400, 10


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
    for place in (folder / "config/profiles" / name, profile_named(name), Path(name)):
        if (place / "config.yaml").is_file():
            return place.resolve()
    raise InputError(
        f"--profile: there is no profile {name!r}. Use local, slurm, or a folder under config/profiles/."
    )


def _request(profile: Path, forwarded: list[str]) -> Request:
    is_usual = (profile / "config.yaml").read_bytes() == (profile_named("local") / "config.yaml").read_bytes()
    return Request() if is_usual and not forwarded else read_request(forwarded, str(profile))


@dataclass
class _Run:
    folder: Path
    options: RunOptions
    profile: Path
    request: Request
    drafts: Path
    slurm: Slurm = field(default_factory=Slurm)

    def plan(self, inputs: Inputs) -> Plan:
        self.slurm = inputs.settings.run.slurm
        plan = make_plan(self.folder, inputs, self.drafts, self.options.stocks, self.options.overrides())
        for remark in folded(inputs.remarks)[:20]:
            print(f"{'Remark' if remark.weight == NOTE else 'Warning'}: {remark}", file=sys.stderr)
        for note in plan.notes()[:20]:
            print(f"Remark: {note}", file=sys.stderr)
        return plan

    def stocks_for_snakemake(self, plan: Plan) -> list[str]:
        is_about_all = self.request.selection or not (self.request.runs_jobs or self.request.is_dry_run)
        return list(plan.models) if is_about_all else plan.pending

    def local_options(self) -> list[str]:
        cores = ["--cores", str(self.options.cores)] if self.options.cores else []
        return [*cores, *usual_options(self.profile), *self.options.forwarded]

    def cluster_options(self) -> list[str]:
        jobs = ["--jobs", str(self.options.cores)] if self.options.cores else []
        of_slurm = slurm_options(self.slurm, self.request) if self.request.executor == "slurm" else []
        return [*jobs, *usual_options(self.profile), *self.request.others, *of_slurm]

    def batches(self, stocks: list[str], size: int) -> list[Batch]:
        size = max(len(stocks), 1) if self.request.names_files else size
        code = "" if self.request.is_partial else all_code_hash()
        parts = [stocks[start : start + size] for start in range(0, len(stocks), size)] or [[]]
        return [Batch(part, code=code, names_files=self.request.names_files) for part in parts]

    def add_summary(self, plan: Plan, last: Batch) -> None:
        own = set(last.stocks)
        last.summarised = [
            stock
            for stock in plan.known
            if stock in own
            or (stock not in plan.bad_input and (self.folder / STOCKS / stock / "manifest.json").exists())
        ]

    def show(self, plan: Plan) -> int:
        if self.request.is_report:
            plan.require_current_results()
        stocks, records = self.stocks_for_snakemake(plan), self.folder / ".snakemake"
        batches = self.batches(stocks, _MOST_IN_A_BATCH if self.request.is_dry_run else max(len(stocks), 1))
        self.add_summary(plan, batches[-1])
        had_records, status = records.exists(), 0
        try:
            for number, batch in enumerate(batches, start=1):
                if len(batches) > 1:
                    print(f"Batch {number} of {len(batches)}:", flush=True)
                batch.drafts, batch.damage = str(self.drafts), plan.damage_by_stage()
                status = status or show(self.folder, batch, self.local_options())
        finally:
            # Snakemake writes these even in a dry run.
            (records / "iocache/latest.pkl").unlink(missing_ok=True)
            with suppress(OSError):
                (records / "locks").rmdir()
            if not had_records and not (self.folder / ".catchbook/run.lock").exists():
                shutil.rmtree(records, ignore_errors=True)
        errors = [f"Error: {problem}" for problem in dict.fromkeys(plan.problems)]
        for error in within_limit(errors, "problems, which `catchbook check` lists"):
            print(error, file=sys.stderr)
        return status

    def work_locally(self, plan: Plan, stocks: list[str], options: list[str]) -> int:
        cores = self.options.cores or os.cpu_count() or 1
        batches = self.batches(stocks, min(max(_FEWEST_IN_A_BATCH, _STOCKS_A_CORE * cores), _MOST_IN_A_BATCH))
        title = f"Assessing {len(stocks)} of {len(plan.known)} stocks" if stocks else "Summarising"
        worst = 0
        for number, batch in enumerate(batches, start=1):
            if batch is batches[-1]:
                self.add_summary(plan, batch)
            part = f", batch {number} of {len(batches)}" if len(batches) > 1 else ""
            status = follow(self.folder, batch, options, title + part)
            if status < 0:
                return status
            if not status:
                batch.close(self.folder, with_summary=batch is batches[-1])
            worst = worst or status
        return worst

    def work(self, plan: Plan) -> int:
        if not self.request.selection and plan.has_nothing_to_do():
            print("Nothing to do: the results are up to date.")
            return tell_outcome(plan, 0)
        stocks, is_local = self.stocks_for_snakemake(plan), self.request.executor == "local"
        if is_local or not stocks:
            plan.commit()
        shutil.rmtree(self.folder / BATCHES, ignore_errors=True)
        write_whole(self.folder / RUN_LOG, "")
        if is_local:
            return tell_outcome(plan, self.work_locally(plan, stocks, self.local_options()))
        status, said = (
            run_on_cluster(plan, stocks, self.request, self.cluster_options()) if stocks else (0, [])
        )
        if plan.is_committed and not self.request.is_partial:
            if status:
                # Snakemake cannot see that the stocks' logs have news.
                clear_summary(self.folder)
            status = self.work_locally(plan, [], usual_options(profile_named("local"))) or status
        return tell_outcome(plan, status, said)


def run(folder: Path, options: RunOptions) -> int:
    """Run what is out of date, and return the exit status."""
    profile = _profile(folder, options.profile)
    request = _request(profile, options.forwarded)
    if request.executor == "slurm" and request.runs_jobs:
        slurm.require_slurm(folder)
    inputs = read_folder(folder)
    with tempfile.TemporaryDirectory(prefix="catchbook-") as drafts:
        this = _Run(folder, options, profile, request, Path(drafts))
        lock = lock_for_run(folder) if request.runs_jobs else None
        try:
            if lock:
                slurm.cancel_jobs_left(folder)
            plan = this.plan(inputs)
            # The books can be most of this process's memory.
            del inputs
            if not lock:
                return this.show(plan)
            with telling_of_added_files(folder):
                return this.work(plan)
        except OSError as error:
            # There was something to write, so the summary is out of date.
            if lock and not isinstance(error, BrokenPipeError):
                clear_summary(folder)
            raise
        finally:
            if lock:
                lock.release()
