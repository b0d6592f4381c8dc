"""Run the Snakemake workflow, and do what Snakemake cannot.

`runner` is `catchbook run`: it has `plan` write each stock's files, and `snakemake_call` or `cluster` run
them in batches. The Snakefile calls `start`, and every script uses `job`.

Jobs must run in the environment that planned them, whose versions they record. So the rules name no conda
environment, although `snakemake --lint` asks for one.
"""
