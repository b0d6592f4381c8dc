# A bare `snakemake` finds these options beside the Snakefile. `catchbook run` gives them itself.
# catchbook has a lock of its own, which a kill does not leave behind.
nolock: true
rerun-incomplete: true
rerun-triggers: [mtime, params, input]
max-checksum-file-size: 1GB
