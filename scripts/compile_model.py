"""Compile the models, unless the user's cache already has them."""

from catchbook._models.warm_up import compile_models
from catchbook._workflow.job import logged

with logged(snakemake.log[0]):
    compile_models()
