"""A run on a cluster: each submission takes a few stocks through their rules, with a Snakemake of its own.

A job group would not do: when one of its stages fails or its time runs out, Snakemake discards the others.
"""

import os
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from catchbook._files import write_atomically
from catchbook._places import BATCHES, LOGS, RUN_LOG, STOCKS
from catchbook._problems import failed_logs, last_line
from catchbook._settings.run import Slurm
from catchbook._workflow import slurm
from catchbook._workflow.batch import Batch
from catchbook._workflow.outcome import why_it_stopped
from catchbook._workflow.plan import Plan
from catchbook._workflow.request import Request
from catchbook._workflow.snakemake_call import FEWER_TIMERS, run_batch, usual_options

# A submission's load is counted in quick stocks. One whose models are sampled may take as long as five.
_SAMPLED, _LEAST_LOAD, _MOST_LOAD, _ENOUGH_SUBMISSIONS = 5, 5, 25, 200
_MINUTES, _MEGABYTES_FOR_A_RULE, _MEGABYTES_FOR_SNAKEMAKE = 60, 1500, 700
# Snakemake's Slurm plugin waits for ever on a job that is preempted, cancelled or forgotten.
_HOOK = '"$CATCHBOOK_PYTHON" -P -m catchbook._workflow.slurm'
_THROUGH_OUR_HOOKS = [
    *("--executor", "cluster-generic", "--cluster-generic-submit-cmd", f"{_HOOK} submit"),
    *("--cluster-generic-status-cmd", f"{_HOOK} status"),
]


def submissions_of(is_sampled: dict[str, bool]) -> list[list[str]]:
    """The stocks of each submission."""
    loads = {stock: _SAMPLED if sampled else 1 for stock, sampled in is_sampled.items()}
    limit = min(max(sum(loads.values()) // _ENOUGH_SUBMISSIONS, _LEAST_LOAD), _MOST_LOAD)
    submissions: list[list[str]] = []
    room = 0
    for stock in sorted(loads, key=lambda stock: -loads[stock]):
        if loads[stock] > room:
            submissions.append([])
            room = limit
        submissions[-1].append(stock)
        room -= loads[stock]
    return submissions


def _set_for_rules(request: Request, resource: str) -> list[int]:
    """What --set-resources gives to rules that run inside a submission."""
    by_rule = getattr(request.given, "set_resources", None) or {}
    values = [
        resources[resource].value
        for rule, resources in by_rule.items()
        if resource in resources and rule != "submission"
    ]
    return [value for value in values if isinstance(value, int)]


def _log_unfinished(folder: Path, number: int, stocks: list[str]) -> list[str]:
    """Log why a submission left stocks unfinished, if their own logs do not say. Returns that reason."""
    unfinished = [stock for stock in stocks if not (folder / STOCKS / stock / "manifest.json").exists()]
    # A job that Slurm killed leaves an empty log.
    unexplained = [
        stock for stock in unfinished if not any(map(last_line, failed_logs(folder / LOGS / stock)))
    ]
    trouble = slurm.failure_of(folder, str(number)) or slurm.failure_of(folder, "compile_model")
    if not trouble and (unexplained or not unfinished):
        log = folder / LOGS / f"slurm/submissions/{number}.log"
        log = log if log.exists() else folder / RUN_LOG
        why = why_it_stopped(log.read_text(encoding="utf-8", errors="replace"))
        trouble = f"A job ended early. {' '.join(why.split())} See {log}"
    for stock in unexplained:
        write_atomically(folder / LOGS / stock / "submission.log", trouble + "\n")
    return [trouble] if trouble else []


@dataclass
class Cluster:
    """Runs stocks on a cluster. `resources` hold for every job, whatever the rules and the profile say."""

    request: Request
    options: list[str]
    resources: dict[str, Any]
    minutes: int
    megabytes: int

    @classmethod
    def tried(cls, folder: Path, settings: Slurm, request: Request, profile: Path, jobs: int | None) -> Self:
        """Prepare a run and try a submission, so that a refusal comes before any result is touched."""
        given, typed = vars(request.given), " ".join(request.others)
        options = [*(["--jobs", str(jobs)] if jobs else []), *usual_options(profile), *request.others]
        rate = given["max_jobs_per_timespan"]
        options += FEWER_TIMERS if (rate.max_jobs, rate.timespan) == (100, 1) else ()
        minutes = _MINUTES + sum(_set_for_rules(request, "runtime"))
        megabytes = (
            max([_MEGABYTES_FOR_A_RULE, *_set_for_rules(request, "mem_mb")]) + _MEGABYTES_FOR_SNAKEMAKE
        )
        if request.executor != "slurm":
            return cls(request, options, {}, minutes, megabytes)
        configured = {f"slurm_{name}": value for name, value in settings.model_dump().items()}
        configured |= {"qos": given.get("slurm_qos"), "reservation": given.get("slurm_reservation")}
        resources = {
            name: value
            for name, value in configured.items()
            if isinstance(value, str) and f"{name}=" not in typed
        }
        defaults = dict(text.split("=", 1) for text in getattr(given["default_resources"], "args", ()))
        wanted = {name: value.strip("'\"") for name, value in defaults.items() if name in slurm.PLACES}
        slurm.try_submitting(folder, wanted | resources | {"mem_mb": megabytes, "runtime": minutes})
        resources |= {name: value for name, value in wanted.items() if "cluster" in name}
        return cls(request, [*options, *_THROUGH_OUR_HOOKS], resources, minutes, megabytes)

    def run(self, plan: Plan, stocks: list[str], local_options: list[str]) -> tuple[int, list[str]]:
        """Submit the stocks and wait. Returns the exit status, and Slurm's reasons for any failures."""
        folder, selection = plan.folder, self.request.selection
        groups = submissions_of({stock: plan.stocks[stock].needs("bsm") for stock in stocks})
        groups = [stocks] if self.request.names_files else groups
        # The models are compiled by a job of their own, so a submission has no rule of that name.
        inner_selection = ["all" if word == "compile_model" else word for word in selection]
        for number, group in enumerate(groups, 1):
            batch = Batch(group, options=[*local_options, "--cores", "1", *inner_selection])
            batch.save(folder / BATCHES / f"{number}.json")
        whole = Batch(
            submissions=list(range(1, len(groups) + 1)), minutes=self.minutes, megabytes=self.megabytes
        )
        whole.needs_compiling = any(plan.stocks[stock].needs("compile_model") for stock in stocks)
        if self.request.executor == "slurm":
            slurm.remember_run(folder, self.resources)
            os.environ["CATCHBOOK_PYTHON"] = sys.executable
        try:
            title = f"Assessing {len(stocks)} of {len(plan.known)} stocks in {len(groups)} submissions"
            run_batch(folder, whole, self.options, title)
        finally:
            slurm.cancel_jobs_left(folder)
        left = [number for number in whole.submissions if not (folder / BATCHES / f"{number}.done").exists()]
        messages = [
            trouble for number in left for trouble in _log_unfinished(folder, number, groups[number - 1])
        ]
        return int(bool(left)), list(dict.fromkeys(messages))
