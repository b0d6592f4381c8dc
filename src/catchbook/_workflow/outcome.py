"""What `catchbook run` says at its end."""

import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from catchbook._files import read_table
from catchbook._remarks import first_few
from catchbook._workflow.places import RUN_LOG
from catchbook._workflow.plan import Plan
from catchbook._workflow.stale import added_files_kept

_MOST_NAMED = 10


def why_it_stopped(log: str) -> str:
    """Snakemake's last error, or else its last lines."""
    errors = re.findall(r"^(?:\w*(?:Error|Exception)\b|Error in rule ).*(?:\n.+){0,5}", log, re.M)
    own = [error for error in errors if "At least one job did not complete" not in error]
    return own[-1] if own else "\n".join(log.strip().splitlines()[-3:])


@contextmanager
def telling_of_added_files(folder: Path) -> Iterator[None]:
    """Snakemake's hooks move them, perhaps on another node, so they are found afterwards."""
    before = added_files_kept(folder)
    yield
    if moved := sorted(added_files_kept(folder) - before):
        print(
            "Remark: stages that were out of date held files that no record lists. They are now"
            f" {first_few(moved, _MOST_NAMED)}.",
            file=sys.stderr,
        )


def tell_outcome(plan: Plan, status: int, from_slurm: Sequence[str] = ()) -> int:
    """Returns the command's exit status."""
    results = (plan.folder / "results").resolve()
    is_summarised = plan.is_committed or not status
    is_summarised &= (results / "manifest.json").exists()
    rows = read_table(results / "summary.csv") if is_summarised else []
    failed = [row for row in rows if row["stock"] in plan.models and row["state"] in ("failed", "bad input")]
    errors = [*dict.fromkeys(plan.problems), *from_slurm[:_MOST_NAMED]]
    for row in failed[:_MOST_NAMED]:
        is_bad_input = row["state"] == "bad input"
        errors.append(
            row["note"] if is_bad_input else f"{row['stock']} failed. Its log is {results / row['log']}"
        )
    if len(failed) > _MOST_NAMED:
        errors.append(f"{len(failed) - _MOST_NAMED} more stocks failed. The index lists them.")
    if status and not failed and not from_slurm:
        log = (plan.folder / RUN_LOG).resolve()
        errors.append(
            f"the run stopped.\n{why_it_stopped(log.read_text(encoding='utf-8'))}\nThe whole log is {log}"
        )
    for error in errors:
        print(f"Error: {error}", file=sys.stderr)
    if is_summarised:
        print(f"Open {results / 'index.html'}")
    elif not status:
        print("Done as far as was asked. A run without that limit makes the reports and the index.")
    return 1 if status or plan.problems else 0
