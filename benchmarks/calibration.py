"""Every estimator on simulated stocks, against their known truth. Each is told the right resilience.

Usage: python benchmarks/calibration.py [STOCKS] [FIRST_SEED] [MODEL ...]
Seeds from 10,000 on had a part in the priors of bsm_index and of the ensemble, and those under 300 in the
checks. Report from other seeds only. `bsm` and `bsm_index` are fitted by the fast engine.
"""

import sys

import pandas as pd
from measure import in_parallel
from scores import QUANTITIES, outcome, score_table

from catchbook._files import derived_seed
from catchbook._models.registry import ESTIMATORS, fit_model
from catchbook._settings.stock import StockSettings
from catchbook._simulate import random_stock

MODELS = [model for model, estimator in ESTIMATORS.items() if estimator.needs not in ("regions", "published")]


def assess(seed, model):
    stock = random_stock(seed)
    settings, is_fast = StockSettings(resilience=stock.truth.resilience), ESTIMATORS[model].stage == "bsm"
    fit = fit_model(model, stock.data, settings, derived_seed(seed, model), refit=is_fast)
    return outcome(fit, {"b_bmsy": stock.b_last, "f_fmsy": stock.f_last, "msy": stock.truth.msy})


def main(count="300", first_seed="300", *models):
    seeds = range(int(first_seed), int(first_seed) + int(count))
    rows = pd.DataFrame(in_parallel(assess, [(seed, model) for model in models or MODELS for seed in seeds]))
    groups = {f"`{model}`": own for model, own in rows.groupby("model", sort=False)}
    print(*(score_table(groups, name) for name in QUANTITIES), sep="\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
