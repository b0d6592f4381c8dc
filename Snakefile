"""catchbook's workflow. `catchbook run` calls it; `snakemake --cores 2` works in a checkout too.

Before any rule, the planner splits the books and settings by stock into .catchbook/stocks/.
Rule x then runs scripts/x.py. Its stage.json has its findings and a hash of each file that it wrote,
so as an input it stands for all of them.
"""

from snakemake.utils import min_version

min_version("9.27")


include: "rules/common.smk"
include: "rules/data.smk"
include: "rules/fits.smk"
include: "rules/economics.smk"
include: "rules/report.smk"
include: "rules/cluster.smk"


rule all:
    """It names every stage, as Snakemake would not miss one while those made from it are there."""
    default_target: True
    localrule: True
    input:
        stages=[file for stock in BATCH.stocks for file in stages_of(stock)],
        reports=expand(rules.report.output, stock=BATCH.stocks),
        summary=rules.summary.output if BATCH.summarised is not None else [],
        submissions=expand(rules.submission.output, number=BATCH.submissions),


onsuccess:
    cancel_timers()


onerror:
    cancel_timers()
    # The index shows failed stocks too, though its own rule cannot run.
    if BATCH.summarised is not None:
        write_summary()
