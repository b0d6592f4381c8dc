"""Time the three dynamic fits beside a plain loop under scipy's `minimize`.

Usage: python benchmarks/dynamics.py
The stock has 40 years, and each fit has 500 bootstraps and 5 peels.
"""

import math
import time

import numpy as np
from scipy.optimize import minimize

from catchbook._diagnostics.retrospective import retrospectives
from catchbook._models.registry import fit_model
from catchbook._settings.stock import StockSettings
from catchbook._simulate.production import Truth, simulate

SHAPES = {"schaefer": 2.0, "fox": 1.000001, "pella_tomlinson": None}
data = simulate(Truth(years=40, depletion=0.85, index_sd=0.15, process_sd=0.03, effort_sd=0.1), 1).data
catch, log_index = (data.catch / data.catch.max()).tolist(), np.log(data.indices[0].values)


def plain_residuals(parameters, shape, observed):
    f_msy, k, first, *free_shape = np.exp(parameters).tolist()
    n, logs = shape or free_shape[0], []
    biomass = first * k
    for caught in catch[: len(observed)]:
        logs.append(math.log(biomass))
        biomass = max(biomass + f_msy * n / (n - 1) * biomass * (1 - (biomass / k) ** (n - 1)) - caught, 1e-3)
    residuals = observed - logs
    return residuals - residuals.mean()


def plain_fit(start, shape, observed):
    bounds = [(-5, 0), (0, 6), (-3, 0), (-1.2, 1.8)][: len(start)]
    return minimize(lambda x: (plain_residuals(x, shape, observed) ** 2).sum(), start, bounds=bounds).x


# The first fit loads the compiled code.
fit_model("schaefer", data, StockSettings(), 1, refit=True)
began = time.process_time()
fits = {model: fit_model(model, data, StockSettings(), 1) for model in SHAPES}
retrospectives(fits, data, StockSettings(), 1)
ours = time.process_time() - began

began, rng = time.process_time(), np.random.default_rng(1)
for shape in SHAPES.values():
    best = plain_fit(np.log([0.2, 8, 0.9, 1.8][: 3 if shape else 4]), shape, log_index)
    residuals = plain_residuals(best, shape, log_index)
    for _ in range(500):
        plain_fit(best, shape, log_index - residuals + rng.choice(residuals, 40))
    for peel in range(1, 6):
        plain_fit(best, shape, log_index[:-peel])
plain = time.process_time() - began
print(f"catchbook: {ours:.1f} CPU s. A plain loop under scipy's minimize, from one start: {plain:.1f} CPU s.")
