"""Fit the ensemble, the dynamics, the regressions and CMSY, and make a curve from published parameters.

Reads standardize/. Writes a folder for each kind of model that the stock has, and fits/.
"""

from catchbook._models.registry import ESTIMATORS
from catchbook._models.stock_fits import save_fits
from catchbook._workflow.job import running

with running(snakemake) as job:
    for stage in dict.fromkeys(ESTIMATORS[model].stage for model in job.params.models):
        save_fits(job.folder / stage, job.params.models, job.results.data, job.settings, job.params.seed)
        job.finish(stage)
    job.finish("fits")
