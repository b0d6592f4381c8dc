# Snakemake's options for `catchbook run`.
cores: all
scheduler: greedy
# Weighing every waiting job for each free core would grow with the square of the number of stocks.
scheduler-subsample: 32
