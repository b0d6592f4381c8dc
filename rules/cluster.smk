"""What `catchbook run` submits to a cluster."""


rule submission:
    """Take a few stocks through their rules on one core. A retry goes on, with twice the memory and time."""
    input:
        batch=".catchbook/batches/{number}.json",
        compiled=ancient(".catchbook/model-compiled") if BATCH.needs_compiling else [],
    output:
        done=".catchbook/batches/{number}.done",
    log: "results/logs/slurm/submissions/{number}.log"
    resources:
        mem_mb=lambda wildcards, attempt: BATCH.megabytes * 2 ** (attempt - 1),
        runtime=lambda wildcards, attempt: BATCH.minutes * 2 ** (attempt - 1),
    script: "../scripts/submission.py"
