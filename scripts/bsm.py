"""Sample the Bayesian Schaefer models.

Reads standardize/. Writes bsm/.
"""

from catchbook._models.stock_fits import save_fits
from catchbook._workflow.job import running

with running(snakemake) as job:
    save_fits(job.folder / "bsm", job.params.models, job.series, job.settings, job.params.seed)
    job.finish("bsm")
