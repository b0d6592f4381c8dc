"""The example stocks of the CMSY R script that have an official F/F_MSY. Nothing was learned from them.

Usage: python benchmarks/european_stocks.py CATCH.csv ID.csv [MODEL ...]
Each model gets the catch, the index and the group: the files' own ranges and resilience are left out.
`bsm` and `bsm_index` are fitted by the fast engine.
"""

import sys
from dataclasses import replace

import numpy as np
import pandas as pd
from measure import in_parallel
from scores import guessed, outcome, score_table

from catchbook._files import derived_seed
from catchbook._models.real_error import real_errors, with_real_error
from catchbook._models.registry import ESTIMATORS, fit_model
from catchbook._series.data import StockData
from catchbook._series.index import Index
from catchbook._settings.groups import group_in_name
from catchbook._settings.stock import StockSettings

MODELS = [model for model, estimator in ESTIMATORS.items() if estimator.needs in ("catch", "index")]


def series_of(rows):
    seen = rows[rows["bt"] > 0]
    index = Index("index", seen["yr"].to_numpy(), seen["bt"].to_numpy(), np.full(len(seen), np.nan))
    return StockData(rows["yr"].to_numpy(), rows["ct"].to_numpy(float), np.full(len(rows), np.nan), (index,))


def assess(label, model, data, about):
    group, _ = group_in_name(about["ScientificName"]) or (None, "")
    seed, is_fast = derived_seed(about["Stock"], model), ESTIMATORS[model].stage == "bsm"
    fit = fit_model(model, data, StockSettings(group=group), seed, refit=is_fast)
    fits = {label: fit} | ({f"{label}, as shown": with_real_error(fit)} if model in real_errors() else {})
    truth = {"f_fmsy": about["last_F"] / float(about["FMSY"])}
    return [
        {"label": title, "stock": about["Stock"], "fold": about["ScientificName"]} | outcome(own, truth)
        for title, own in fits.items()
    ]


def main(catch_file, id_file, *models):
    catches, stocks = (pd.read_csv(file, encoding="latin-1") for file in (catch_file, id_file))
    jobs = []
    for about in stocks.dropna(subset=["last_F", "FMSY"]).to_dict("records"):
        is_own = (catches["Stock"] == about["Stock"]) & catches["yr"].between(
            about["StartYear"], about["EndYear"]
        )
        data = series_of(catches[is_own].sort_values("yr"))
        jobs += [(f"`{model}`", model, data, about) for model in models or MODELS]
        jobs.append(("`ensemble`, catch alone", "ensemble", replace(data, indices=()), about))
    rows = pd.DataFrame(row for own in in_parallel(assess, jobs) for row in own)
    groups = dict(iter(rows.groupby("label", sort=False)))
    print(score_table(groups | {"The guess": guessed(groups["`ensemble`, catch alone"])}, "f_fmsy"))


if __name__ == "__main__":
    main(*sys.argv[1:])
