"""Score the estimators on the CMSY R script's example stocks that have an official F/F_MSY.

Usage: python benchmarks/european_stocks.py CATCH.csv ID.csv [MODEL ...]
The files are Stocks_Catch_EU_1.csv and Stocks_ID_EU_8.csv, by Froese, Demirel, Coro, Kleisner and Winker:
https://github.com/SISTA16/cmsy. Nothing was learned from them, though some of the stocks are also in RAM.
Each model gets the catch, the index and the group, and not the files' ranges and resilience. `bsm` and
`bsm_index` use the fast engine. A row "as shown" has the error on real stocks added, as reports have.

The ensemble understates F/F_MSY here because it draws every stock toward the middle. Another definition of F
is not the cause: on the RAM stocks, the assessed F/F_MSY is on the median the catch over MSY and B/B_MSY,
as it is in catchbook.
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
        {"label": title, "stock": about["Stock"], "fold": about["ScientificName"]} | outcome(variant, truth)
        for title, variant in fits.items()
    ]


def main(catch_file, id_file, *models):
    catches, stocks = (pd.read_csv(file, encoding="latin-1") for file in (catch_file, id_file))
    jobs = []
    for about in stocks.dropna(subset=["last_F", "FMSY"]).to_dict("records"):
        is_used = (catches["Stock"] == about["Stock"]) & catches["yr"].between(
            about["StartYear"], about["EndYear"]
        )
        data = series_of(catches[is_used].sort_values("yr"))
        jobs += [(f"`{model}`", model, data, about) for model in models or MODELS]
        jobs.append(("`ensemble`, catch alone", "ensemble", replace(data, indices=()), about))
    rows = pd.DataFrame(row for fit_rows in in_parallel(assess, jobs) for row in fit_rows)
    groups = dict(iter(rows.groupby("label", sort=False)))
    print(score_table(groups | {"The guess": guessed(groups["`ensemble`, catch alone"])}, "f_fmsy"))


if __name__ == "__main__":
    main(*sys.argv[1:])
