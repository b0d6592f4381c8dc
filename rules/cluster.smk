"""What `catchbook run` submits to a cluster."""

from snakemake.iocontainers import InputFiles

# Three Snakemake processes stand between Slurm and a stage.
MEGABYTES_FOR_SNAKEMAKE = 700


def of_all_stages(resource, wildcards):
    """As the rules and --set-resources give it."""
    stages = (workflow.get_rule(name) for name in STAGES)
    return [own.expand_resources(wildcards, InputFiles(), 1)[resource] for own in stages]


def submitted(wildcards):
    return Batch.load(f".catchbook/batches/{wildcards.number}.json")


rule submission:
    """Take a few stocks through their stages on one core. A retry goes on, with twice the memory and time."""
    input:
        batch=".catchbook/batches/{number}.json",
        compiled=lambda wildcards: [ancient(COMPILED)] if submitted(wildcards).needs_compiling else [],
    output:
        done=".catchbook/batches/{number}.done",
    params:
        options=lambda wildcards: submitted(wildcards).options,
    log: "results/logs/slurm/submissions/{number}.log"
    resources:
        mem_mb=lambda wildcards, attempt: (
            max(of_all_stages("mem_mb", wildcards)) * 2 ** (attempt - 1) + MEGABYTES_FOR_SNAKEMAKE
        ),
        runtime=lambda wildcards, attempt: sum(of_all_stages("runtime", wildcards)) * 2 ** (attempt - 1),
    # With touch(), the controller would write the output itself, even for a job that did nothing.
    shell: "{VARIABLE}={input.batch} {PYTHON} -P -m snakemake {params.options:q} >{log} 2>&1 && : >{output}"
