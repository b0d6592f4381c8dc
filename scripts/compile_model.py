"""Compile the Bayesian model, unless the user's cache already has it."""

from catchbook._models.bayes.compiled import load_density

load_density()
