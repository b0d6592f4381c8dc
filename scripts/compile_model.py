"""Compile the models, unless the user's cache already has them."""

from catchbook._models.bayes.compiled import load_density, load_integrator, load_transition
from catchbook._models.dynamics.compiled import load_evaluate, load_minimise
from catchbook._models.ensemble.kalman import load_filter

for load in (load_filter, load_evaluate, load_minimise, load_integrator, load_density, load_transition):
    load()
