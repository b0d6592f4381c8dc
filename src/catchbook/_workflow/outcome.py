"""What `catchbook run` says at its end."""

import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from catchbook._files import read_table
from catchbook._places import LOGS, REMOVED, RUN_LOG
from catchbook._problems import failed_logs, last_line
from catchbook._remarks import first_few
from catchbook._workflow.plan import Plan
from catchbook._workflow.request import Request

_MOST_NAMED = 10


def why_it_stopped(log: str) -> str:
    """Snakemake's last error, or else its last lines."""
    errors = re.findall(r"^(?:\w*(?:Error|Exception)\b|Error in rule ).*(?:\n.+){0,5}", log, re.M)
    causes = [error for error in errors if "At least one job did not complete" not in error]
    return causes[-1] if causes else "\n".join(log.strip().splitlines()[-3:])


@contextmanager
def reporting_moved_files(folder: Path) -> Iterator[None]:
    """Say afterwards what was moved to .catchbook/removed/, as jobs may run on another node."""
    before = set((folder / REMOVED).glob("*"))
    yield
    if new := sorted(set((folder / REMOVED).glob("*")) - before):
        places = first_few(new, _MOST_NAMED)
        print(f"Remark: earlier results, or files of your own, were moved to {places}.", file=sys.stderr)


def _failures(plan: Plan, is_summarised: bool) -> list[str]:
    results = (plan.folder / "results").resolve()
    if not is_summarised:
        logs = [log.resolve() for stock in plan.stocks for log in failed_logs(plan.folder / LOGS / stock)]
        return [f"{log.parent.name} failed. {last_line(log)} Its log is {log}" for log in logs]
    failures = []
    for row in (row for row in read_table(results / "summary.csv") if row["stock"] in plan.stocks):
        if row["state"] == "bad input":
            failures.append(row["note"])
        elif row["state"] == "failed":
            log = f" Its log is {results / row['log']}" if row["log"] else ""
            failures.append(f"{row['stock']} failed. {row['note']}{log}")
    return failures


def print_outcome(plan: Plan, request: Request, status: int, from_slurm: Sequence[str] = ()) -> int:
    """Print the errors and the page to open, and return the command's exit status."""
    results = (plan.folder / "results").resolve()
    is_summarised = (results / "manifest.json").exists()
    failures = _failures(plan, is_summarised)
    errors = [*dict.fromkeys(plan.problems), *from_slurm[:_MOST_NAMED], *failures[:_MOST_NAMED]]
    if len(failures) > _MOST_NAMED:
        errors.append(f"{len(failures) - _MOST_NAMED} more stocks failed. The index lists them.")
    if status and not failures and not from_slurm:
        log = (plan.folder / RUN_LOG).resolve()
        why = why_it_stopped(log.read_text(encoding="utf-8"))
        if why.startswith("MissingRuleException"):
            why += "\nCheck the name: `catchbook run --list-rules` lists rules, and `catchbook check` stocks."
        errors.append(f"the run stopped.\n{why}\nThe whole log is {log}")
    if not status:
        absent = [name for name in request.targets if not (plan.folder / name).exists()]
        errors += [
            f"{name} is not among the results that this stock's data and models give." for name in absent
        ]
    for error in errors:
        print(f"Error: {error}", file=sys.stderr)
    if is_summarised:
        print(f"Open {results / 'index.html'}")
    elif not errors:
        print("Done as far as was asked. A run without that limit makes the reports and the index.")
    return 1 if errors else 0
