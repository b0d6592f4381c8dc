"""Compile the Bayesian model, unless the user's cache already has it."""

from catchbook._models.bayes.compiled import ensure_compiled

print(ensure_compiled())
