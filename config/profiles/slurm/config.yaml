# Snakemake's options for `catchbook run --profile slurm`. Partition and account go in config/config.yaml.
executor: slurm
jobs: 200
# A submission's stages run one after another.
cores: 1
retries: 2
latency-wait: 60
scheduler: greedy
# For a bare `snakemake`, which submits through the Slurm plugin.
slurm-status-command: squeue
slurm-init-seconds-before-status-checks: 10
slurm-logdir: results/logs/slurm
