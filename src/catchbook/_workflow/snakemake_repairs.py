"""Repairs to Snakemake 9.27 and its Slurm plugin 2.8. Only the Snakefile loads this."""

import shlex
from pathlib import Path
from threading import Timer
from typing import Any

import snakemake_executor_plugin_slurm as plugin
from snakemake.exceptions import WorkflowError
from snakemake_executor_plugin_slurm.submit_string import get_submit_command

from catchbook._problems import InputError
from catchbook._workflow import slurm
from catchbook._workflow.cluster import TRIAL_REFUSED


def keep_one_timer(scheduler: Any) -> None:
    """For its limit on jobs a second, the scheduler sets a timer at each turn, and each timer makes a turn.

    So every finished job adds one for good, and some hundreds take a whole core. One timer keeps the limit.
    """
    waiting = False

    def wake() -> None:
        nonlocal waiting
        waiting = False
        scheduler._open_jobs.release()

    def set_timer(seconds: float) -> None:
        nonlocal waiting
        if not waiting:
            waiting, timer = True, Timer(seconds, wake)
            timer.daemon = True
            timer.start()

    if hasattr(scheduler, "_open_jobs"):
        scheduler._schedule_reevalutation = set_timer


def _repair_plugin() -> None:
    # It would guess and check the account with commands that many clusters lack. sbatch does both itself.
    plugin.get_account = lambda logger: None
    plugin.validate_account = lambda account, logger: account
    query = plugin.query_job_status

    async def first_word_of_status(*arguments: Any) -> Any:
        # It takes sacct's "CANCELLED by 1000" for a job that is still running.
        states, seconds = await query(*arguments)
        return states and {job: state.partition(" ")[0] for job, state in states.items()}, seconds

    plugin.query_job_status = first_word_of_status


def prepare_slurm(workflow: Any) -> None:
    """Ask Slurm if it would take the longest job, so that a wrong account or partition stops the run now."""
    jobs = [job for job in workflow.dag.needrun_jobs() if not job.is_local]
    if not jobs or not isinstance(executor := workflow.scheduler.get_executor(jobs[0]), plugin.Executor):
        return
    _repair_plugin()
    job = max(jobs, key=lambda job: job.resources.get("runtime") or 0)
    given: dict[str, Any] = {
        "run_uuid": "catchbook-trial",
        "slurm_logfile": "/dev/null",
        "comment_str": "trial",
        "workdir": None,
    }
    given |= {"account": next(executor.get_account_arg(job)), "partition": executor.get_partition_arg(job)}
    command = get_submit_command(job, given, settings=workflow.executor_settings)
    try:
        slurm.answer_of(*shlex.split(command), "--test-only", "--wrap=true")
    except InputError as refusal:
        raise WorkflowError(
            f"{TRIAL_REFUSED} {refusal} (It was: {' '.join(command.split())}.) Check `slurm` in"
            " config/config.yaml, and the profile."
        ) from None
    clusters = next(filter(None, map(job.resources.get, ("cluster", "clusters", "slurm_cluster"))), None)
    # sbatch takes a job that is too long for its partition, and leaves it waiting.
    partition, minutes = given["partition"].split()[-1:], job.resources.get("runtime") or 0
    if partition and not clusters and minutes > (limit := slurm.most_minutes(partition[0])):
        raise WorkflowError(
            f"{TRIAL_REFUSED} {minutes} minutes are over the PartitionTimeLimit of {partition[0]}. Choose"
            f" another partition, or add --set-resources {job.name}:runtime={limit}"
        )
    slurm.remember_jobs(Path(), executor.run_uuid, clusters)
