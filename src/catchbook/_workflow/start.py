"""The Snakefile's first step: find the batch of stocks, and plan it if `catchbook run` has not."""

import atexit
import os
import sys
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from catchbook._places import BATCHES
from catchbook._problems import InputError
from catchbook._workflow.batch import VARIABLE, Batch
from catchbook._workflow.lock import lock_for_snakemake
from catchbook._workflow.process import die_with_parent, prepare_for_jobs

# Set only for the Snakemake that the command starts, and not for those of a cluster's jobs.
FROM_COMMAND = "CATCHBOOK_COMMAND"
# Locks and temporary folders, which last as long as Snakemake does.
_kept = ExitStack()
atexit.register(_kept.close)


def _plan_for_bare_snakemake(config: dict[str, Any]) -> Batch:
    from catchbook._inputs.folder import read_folder
    from catchbook._workflow.plan import planned
    from catchbook._workflow.request import read_request

    # Snakemake tells a Snakefile little of what it was asked to do.
    request = read_request(sys.argv[1:] if "snakemake" in sys.argv[0] else [])
    inputs = read_folder(Path(), config)
    if inputs.problems:
        raise InputError(*inputs.problems)
    plan = _kept.enter_context(planned(Path(), inputs, request))
    batch = Batch(plan.known, plan.known)
    # For a dry run that is the mirror. Snakemake's `workdir:` would give way to --directory.
    os.chdir(plan.folder)
    if request.runs_jobs:
        # A job on a cluster reads the Snakefile again, and must not plan.
        batch.save(path := BATCHES.resolve() / "now.json")
        os.environ[VARIABLE] = str(path)
    return batch


def start(config: dict[str, Any]) -> Batch:
    """Return the batch that this Snakemake is to run. `config` has its --config and --configfile."""
    if os.environ.pop(FROM_COMMAND, None):
        die_with_parent()
        _kept.callback(lock_for_snakemake(Path()).release)
    prepare_for_jobs()
    return Batch.load(os.environ[VARIABLE]) if VARIABLE in os.environ else _plan_for_bare_snakemake(config)
