"""catchbook's workflow. `catchbook run` calls it; `snakemake --cores 2` works in a checkout too."""

from snakemake.utils import min_version

min_version("9.10")


include: "rules/common.smk"
include: "rules/data.smk"
include: "rules/fits.smk"
include: "rules/diagnostics.smk"
include: "rules/economics.smk"
include: "rules/report.smk"


rule all:
    default_target: True
    localrule: True
    input:
        rules.summary.output,
        # Snakemake would not miss a stage's files while those made from them look up to date.
        [output_of(stock, stage) for stock in PLAN.pending for stage in PLAN.jobs[stock]],


onstart:
    clear_stale_results(PLAN)
    # With its limit on jobs a second, each finished job leaves the scheduler a timer that renews itself,
    # and some hundreds of those take a whole core. No option switches the limit off.
    workflow.scheduler.job_rate_limiter = None


# The index shows failed stocks too, so it is built even when its own rule could not run.
onerror:
    shell("{LAUNCH} {SCRIPTS:q}/summary.py {SUMMARY_ORDER}")
