"""Before the graph is built: which stocks it has, and their share of the books and settings."""

import os
import re
import sys
import tempfile
from pathlib import Path

from snakemake.exceptions import WorkflowError

from catchbook._problems import InputError
from catchbook._workflow.batch import VARIABLE, Batch
from catchbook._workflow.lock import lock_for_run, lock_for_snakemake

# Locks and temporary folders, which last as long as they are referred to.
KEPT = []


def plan_for_bare_snakemake():
    from catchbook._workflow.inputs import read_folder
    from catchbook._workflow.plan import make_plan
    from catchbook._workflow.request import NO_CONFIG, read_request
    from catchbook._workflow.slurm import cancel_jobs_left

    if config:
        raise InputError(NO_CONFIG)
    # Snakemake tells a Snakefile little of what it was asked to do.
    words = sys.argv[1:] if "snakemake" in sys.argv[0] else []
    request = read_request(words)
    runs_jobs = request.runs_jobs and not workflow.output_settings.dryrun
    inputs = read_folder(Path())
    if inputs.problems:
        raise InputError(*inputs.problems)
    if runs_jobs:
        KEPT.append(lock_for_run(Path()))
        cancel_jobs_left(Path())
    KEPT.append(drafts := tempfile.TemporaryDirectory(prefix="catchbook-"))
    plan = make_plan(Path(), inputs, Path(drafts.name))
    if request.is_report:
        plan.require_current_results()
    for note in plan.notes():
        logger.warning(note)
    batch = Batch(plan.known, plan.known, names_files=request.names_files)
    if runs_jobs:
        plan.commit()
    else:
        batch.drafts, batch.damage = drafts.name, plan.damage_by_stage()
    return batch


def this_batch():
    """`catchbook run` plans before it starts Snakemake, and a job on a cluster finds it done."""
    if VARIABLE not in os.environ:
        return plan_for_bare_snakemake() if workflow.is_main_process else Batch()
    batch = Batch.load(os.environ[VARIABLE])
    if workflow.is_main_process and not batch.options and not batch.drafts:
        KEPT.append(lock_for_snakemake(Path()))
    return batch


try:
    BATCH = this_batch()
except InputError as error:
    raise WorkflowError(str(error)) from None


# Stocks outside the batch match no rule, so their files count as given.
wildcard_constraints:
    stock=("|".join(map(re.escape, BATCH.stocks)) or "(?!)") if workflow.is_main_process else "[^/]+",
