"""catchbook's workflow. `catchbook run` calls it; `snakemake --cores 2` works in a checkout too."""

from snakemake.utils import min_version

min_version("9.27")


include: "rules/start.smk"
include: "rules/common.smk"
include: "rules/data.smk"
include: "rules/fits.smk"
include: "rules/diagnostics.smk"
include: "rules/economics.smk"
include: "rules/report.smk"
include: "rules/by_name.smk"
include: "rules/cluster.smk"
include: "rules/hooks.smk"


rule all:
    """It names every stage, as Snakemake would not miss one while those made from it are there."""
    default_target: True
    localrule: True
    input:
        stocks=lambda _: [file for stock in BATCH.stocks for file in last_files_of(stock)],
        summary=rules.summary.output if BATCH.summarised is not None else [],
        submissions=expand(rules.submission.output, number=BATCH.submissions),
