"""A run on a cluster: each submission takes a few stocks through their stages, with a Snakemake of its own.

Snakemake's job groups cannot do that. When one stage fails they discard the finished ones and stop the other
stocks, and the Slurm plugin hangs when it cannot submit one.
"""

import re
from contextlib import nullcontext
from pathlib import Path

from catchbook._files import write_whole
from catchbook._models.registry import ESTIMATORS
from catchbook._problems import InputError
from catchbook._settings.folder import Slurm
from catchbook._workflow import slurm
from catchbook._workflow.batch import Batch
from catchbook._workflow.code_hash import all_code_hash
from catchbook._workflow.outcome import why_it_stopped
from catchbook._workflow.places import BATCHES, LOGS, RUN_LOG, STOCKS
from catchbook._workflow.plan import Plan
from catchbook._workflow.request import Request
from catchbook._workflow.snakemake_call import follow, profile_named, usual_options
from catchbook._workflow.stamps import is_stamped

# A submission's load is counted in quick stocks. One whose models are sampled takes as long as five.
_SAMPLED, _LEAST_LOAD, _MOST_LOAD, _ENOUGH_SUBMISSIONS = 5, 5, 25, 200
TRIAL_REFUSED = "Slurm refused a trial submission:"
_FILES_MISSING = (
    "Slurm says that the job is done, but its files did not appear. Put the folder where all nodes can see"
    " it, or raise --latency-wait."
)


def _stages(models: list[str]) -> set[str]:
    return {ESTIMATORS[model].stage for model in models}


def submissions_of(models: dict[str, list[str]]) -> list[list[str]]:
    """The stocks of each submission, given each stock's models."""
    loads = {stock: _SAMPLED if "bsm" in _stages(own) else 1 for stock, own in models.items()}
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


def slurm_options(settings: Slurm, request: Request) -> list[str]:
    """On the command line, default resources take the place of the profile's, so those are repeated."""
    typed = " ".join(request.others)
    own = {f"slurm_{name}": value for name, value in settings.model_dump().items() if value}
    resources = dict(text.split("=", 1) for text in request.default_resources)
    resources |= {name: repr(value) for name, value in own.items() if f"{name}=" not in typed}
    options = ["--default-resources", *(f"{name}={value}" for name, value in resources.items())]
    if "--slurm-status-command" not in typed:
        options += ["--slurm-status-command", "sacct" if slurm.keeps_accounts() else "squeue"]
    return options


def _troubles(log: str, given_up: dict[str, str]) -> dict[int | None, str]:
    """Why each submission's last attempt ended, if not by a failed stage. None is the compiling."""
    troubles: dict[int | None, str] = {}
    for error in re.findall(r"^Error in rule (?:submission|compile_model):\n.*?^ +shell:", log, re.M | re.S):
        number = re.search(rf"^ +input: {BATCHES}/(\d+)\.json", error, re.M)
        refusal = re.search(
            r"The error message was '(.*?)'\.\n|failed with exception: (.*?)For further", error, re.S
        )
        ending = re.search(r"SLURM-job '(\S+)' failed.*? status is: '(\w+)", error)
        if refusal:
            trouble = f"The job was refused: {' '.join((refusal[1] or refusal[2]).split())}"
        elif ending and ending[1] in given_up:
            trouble = f"Slurm would never have started the job, for this reason: {given_up[ending[1]]}."
        elif ending and ending[2] != "FAILED":
            trouble = f"Slurm ended the job as {ending[2]}."
        else:
            trouble = "" if number else f"The models could not be compiled. See {LOGS}/compile_model.log."
        troubles[int(number[1]) if number else None] = trouble
    for error in re.findall(r"^MissingOutputException in rule .*\n.*\n.*", log, re.M):
        number = re.search(rf"{BATCHES}/(\d+)\.done", error)
        troubles.setdefault(int(number[1]) if number else None, _FILES_MISSING)
    return troubles


def _has_stage_that_says_why(folder: Path, stock: str) -> bool:
    """A stage that Slurm killed leaves an empty log."""
    logs = (log for log in (folder / LOGS / stock).glob("*.log") if log.stat().st_size)
    return any(not (folder / STOCKS / stock / log.stem / "stage.json").exists() for log in logs)


def _tell_stocks(folder: Path, number: int, stocks: list[str], trouble: str) -> list[str]:
    """Log why a submission left stocks unfinished, if their own stages do not say. Returns that reason."""
    unexplained = [
        stock
        for stock in stocks
        if not is_stamped(folder, stock, all_code_hash()) and not _has_stage_that_says_why(folder, stock)
    ]
    if not trouble and (unexplained or not any(_has_stage_that_says_why(folder, own) for own in stocks)):
        log = folder / LOGS / f"slurm/submissions/{number}.log"
        why = why_it_stopped(log.read_text(encoding="utf-8", errors="replace")) if log.exists() else ""
        trouble = (
            f"A job ended early. {' '.join(why.split())} See {log if log.exists() else folder / RUN_LOG}"
        )
    for stock in unexplained:
        write_whole(folder / LOGS / stock / "submission.log", trouble + "\n")
    return [trouble] if trouble else []


def run_on_cluster(
    plan: Plan, stocks: list[str], request: Request, options: list[str]
) -> tuple[int, list[str]]:
    """The exit status, and what Slurm had to say. Results are touched only if a trial submission is taken."""
    folder, code = plan.folder, "" if request.is_partial else all_code_hash()
    groups = [stocks] if request.names_files else submissions_of({own: plan.models[own] for own in stocks})
    own_options = [*usual_options(profile_named("local")), "--cores", "1", "--nolock", *request.selection]
    batches = {number: Batch(own, code=code, options=own_options) for number, own in enumerate(groups, 1)}
    for number, batch in batches.items():
        batch.names_files = request.names_files
        batch.needs_compiling = any(_stages(plan.models[own]) & {"bsm", "ensemble"} for own in batch.stocks)
        batch.save(folder / BATCHES / f"{number}.json")

    is_slurm, watch = request.executor == "slurm", slurm.Watch(folder)
    trial = Batch(submissions=[1], is_trial=True, named_rules=request.named_rules)
    if is_slurm and follow(folder, trial, options, ""):
        if refusal := re.search(f"{TRIAL_REFUSED}.*", (folder / RUN_LOG).read_text(encoding="utf-8")):
            raise InputError(refusal[0])
        return 1, []
    plan.commit()
    title = f"Assessing {len(stocks)} of {len(plan.known)} stocks in {len(batches)} submissions"
    try:
        all_of_them = Batch(submissions=list(batches))
        status = follow(folder, all_of_them, options, title, watch.over if is_slurm else nullcontext)
    finally:
        slurm.cancel_jobs_left(folder)

    troubles = _troubles((folder / RUN_LOG).read_text(encoding="utf-8"), watch.given_up) if status else {}
    said, all_are_done = [], True
    for number, batch in batches.items():
        if (folder / BATCHES / f"{number}.done").exists():
            batch.close(folder)
            continue
        all_are_done = False
        said += _tell_stocks(folder, number, batch.stocks, troubles.get(number, troubles.get(None, "")))
    return int(not all_are_done), list(dict.fromkeys(said))
