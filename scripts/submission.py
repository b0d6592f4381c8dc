"""Take a few stocks through their rules on a cluster's node, with a Snakemake of their own.

Reads the batch of stocks. Writes a marker once all are done.
"""

from pathlib import Path

from catchbook._workflow.snakemake_call import run_submission

run_submission(Path(snakemake.input.batch), Path(snakemake.log[0]))
Path(snakemake.output.done).touch()
