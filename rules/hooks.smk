"""What happens around the jobs. A dry run does none of it."""

from collections import defaultdict

from catchbook._workflow import stale
from catchbook._workflow.damage import stages_in
from catchbook._workflow.places import STOCKS
from catchbook._workflow.snakemake_repairs import keep_one_timer, prepare_slurm


def stages_to_run():
    """By stock. Raises if a file was asked for that its stock cannot have."""
    stages = defaultdict(set)
    for job in workflow.dag.needrun_jobs():
        if job.name in STAGES:
            stock = job.wildcards.stock
            if job.name not in stages_of(stock):
                has = ", ".join(about(stock).has)
                raise WorkflowError(
                    f"{stock} has no stage {job.name}, for want of the data, the models or the price and cost"
                    f" that its rule's `only_if` asks for. It has: {has}."
                )
            stages[stock].add(job.name)
    return stages


def clear_what_is_out_of_date():
    """At once, so that nothing old passes for new if a job fails or the run dies."""
    if to_run := stages_to_run():
        stale.clear_summary(Path())
    for stock, stages in to_run.items():
        left_over = set(stages_in(STOCKS / stock)) - set(stages_of(stock))
        stale.clear_stages(Path(), stock, stages | left_over)


onstart:
    if unknown := [name for name in BATCH.named_rules if not workflow.is_rule(name)]:
        raise WorkflowError(f"There is no rule {', '.join(unknown)}. `catchbook run --list-rules` names them.")
    keep_one_timer(workflow.scheduler)
    prepare_slurm(workflow)
    if BATCH.is_trial:
        sys.exit(0)
    clear_what_is_out_of_date()


onsuccess:
    BATCH.close(Path())


onerror:
    BATCH.close(Path())
    # The index shows failed stocks too, so it is built even though its own rule cannot run.
    if any(job.name == "summary" for job in workflow.dag.needrun_jobs()):
        shell(SCRIPT.replace("{rule}", "summary").replace("{log:q}", "results/logs/summary.log"))
