# Snakemake's options for `catchbook run`.
cores: all
scheduler: greedy
max-jobs-per-timespan: 1000/1s
