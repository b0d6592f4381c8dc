"""Score every estimator on simulated stocks, against their known truth. scores.py defines the measures.

Usage: python benchmarks/calibration.py [STOCKS] [FIRST_SEED] [MODEL ...]
The first set of stocks obeys a production model, which real stocks do not. They have 25 to 45 years; rising,
falling or rebuilt effort; shapes from 1 to 3; and errors of 3-10% in the process, 10-25% in the index and
5-15% in the catch. Their CPUE is of the start of the year, where the ensemble takes it at mid-year.
The second set has ages, as in closed_loop.py. Three in four of those have a flawed or short CPUE, and their
size is spawning biomass. Each model is given the right resilience. `bsm` and `bsm_index` use the fast engine.

Seeds from 10,000 on had a part in the priors of bsm_index and of the ensemble, and those under 300 in the
checks. Report from other seeds only.
"""

import sys
from dataclasses import replace

import pandas as pd
from measure import in_parallel
from scores import QUANTITIES, guessed, outcome, score_table

from catchbook._files import derived_seed
from catchbook._models.registry import ESTIMATORS, fit_model
from catchbook._series.data import StockData
from catchbook._settings.stock import StockSettings
from catchbook._simulate.fishery import random_fishery
from catchbook._simulate.production import random_stock

MODELS = [model for model, estimator in ESTIMATORS.items() if estimator.needs not in ("regions", "published")]


def production_stock(seed):
    stock = random_stock(seed)
    return stock.data, stock.truth.resilience, (stock.b_last, stock.f_last, stock.truth.msy)


def aged_stock(seed):
    """Its index is given as catch over effort, so that every model can be fitted."""
    fishery = replace(random_fishery(seed), is_cpue=True)
    book = pd.DataFrame(fishery.book())
    data = StockData.from_effort(*(book[name].to_numpy() for name in ("year", "catch", "effort")))
    return data, fishery.resilience, (fishery.b_bmsy[-1], fishery.f_fmsy[-1], fishery.msy)


KINDS = {"Production model": production_stock, "Ages and recruitment": aged_stock}


def assess(kind, seed, model):
    data, resilience, truths = KINDS[kind](seed)
    settings, is_fast = StockSettings(resilience=resilience), ESTIMATORS[model].stage == "bsm"
    fit = fit_model(model, data, settings, derived_seed(seed, model), refit=is_fast)
    about = {"stock": seed, "fold": seed % 7, "largest_catch": data.catch.max()}
    return about | outcome(fit, dict(zip(QUANTITIES, truths, strict=True)))


def main(count="300", first_seed="300", *models):
    seeds = range(int(first_seed), int(first_seed) + int(count))
    for kind in KINDS:
        jobs = [(kind, seed, model) for model in models or MODELS for seed in seeds]
        rows = pd.DataFrame(in_parallel(assess, jobs))
        groups = {f"`{model}`": model_rows for model, model_rows in rows.groupby("model", sort=False)}
        groups["The guess"] = guessed(next(iter(groups.values())))
        print(f"{kind}\n", *(score_table(groups, name) for name in QUANTITIES), sep="\n", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
