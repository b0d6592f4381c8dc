"""The plan, and what every rule takes from it."""

import os
import re
import shlex
import sys
from pathlib import Path

from snakemake.exceptions import WorkflowError

from catchbook._problems import InputError
from catchbook._workflow.inputs import read_folder
from catchbook._workflow.lock import take_lock
from catchbook._workflow.plan import SUMMARY_FILES, SUMMARY_ORDER, Plan, clear_stale_results, write_plan
from catchbook._workflow.stages import order_of, output_of

HOME = Path(workflow.basedir)
LAUNCH = f"exec {shlex.quote(sys.executable)} -P -m catchbook._workflow.launch"
SCRIPTS = str(HOME / "scripts")
# The paths are filled in when a job starts, so that moving the installation reruns nothing.
RUN = "{LAUNCH} {SCRIPTS:q}/{rule}.py {input.order:q} >{log:q} 2>&1"


def plan_of_this_run():
    """`catchbook run` plans before it starts Snakemake. A bare `snakemake` plans here."""
    if os.environ.get("CATCHBOOK_PLANNED") or not workflow.is_main_process:
        return Plan.load()
    try:
        inputs = read_folder(Path())
        if inputs.problems:
            raise InputError(*inputs.problems)
        take_lock(Path())
        return write_plan(Path(), inputs, HOME)
    except InputError as error:
        raise WorkflowError(str(error)) from None


PLAN = plan_of_this_run()


# Stocks that are known to be done match no rule, so their files count as given.
wildcard_constraints:
    stock="|".join(map(re.escape, PLAN.pending)) or "(?!)",


def order(stage):
    return str(order_of("{stock}", stage))


def result(stage):
    return str(output_of("{stock}", stage))


def before(stage):
    return lambda wildcards: PLAN.before(wildcards.stock, stage)


def fingerprint(stage):
    """A hash of the stage's code, settings and data, and of all stages before it."""
    return lambda wildcards: PLAN.jobs[wildcards.stock][stage]


def growing(amount):
    """Memory or minutes that double with each retry."""
    return lambda wildcards, attempt: amount * 2 ** (attempt - 1)
