"""Measure the error of `bsm`, `bsm_index` and `cmsy` on the RAM Legacy stocks, and write real_error.toml.

Usage: python benchmarks/real_error.py WORK_FOLDER
The fits take about 3 CPU minutes, and WORK_FOLDER keeps them. The Bayesian models are fitted as refits are.
Each stock is scored with errors that were measured without its species. The scores go into the track record.
The groups' resilience comes from all the stocks. The error moves no point estimate, and the B/B_MSY of `bsm`
and `cmsy` is usually half of the truth or less. So their chance of a stock below B_MSY is still too high.
"""

import sys
import tomllib
import zlib
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from scores import QUANTITIES, guessed, measures, outcome, score_table

from catchbook._files import derived_seed
from catchbook._models.fit import Fit
from catchbook._models.real_error import RealError, widened_curve
from catchbook._models.registry import ESTIMATORS, fit_model
from catchbook._settings.stock import StockSettings

ROOT = Path(__file__).resolve().parents[1]
sys.path.append(str(ROOT / "learning"))
from cases import ram_cases  # noqa: E402
from stocks import real_stocks  # noqa: E402

MODELS = ("bsm_index", "bsm", "cmsy")
FOLDS, HELD = 10, 0.95
DRAWS = {"b_bmsy": "b_last", "f_fmsy": "f_last", "msy": "msy"}
CREDIT = """\
# The error of each model on real stocks, in logs. benchmarks/real_error.py writes this file.
# It was measured on 238 stocks of the RAM Legacy Stock Assessment Database v4.495 (Ricard, Minto,
# Jensen and Baum 2012, Fish and Fisheries 13: 380-398; CC BY 4.0), by way of
# v-cattoni/sustainable_harvest_targets.
"""


def kept_fit(case, model, work):
    folder = Path(work, model, case.stock)
    if not (folder / "draws.csv").exists():
        folder.mkdir(parents=True, exist_ok=True)
        seed = derived_seed(case.stock, model)
        fit_model(model, case.data, StockSettings(group=case.group), seed, refit=True).save(folder)
    return Fit.load(folder)


def sd_needed(case, fit, name):
    """Return the least sd of an added error with which the interval reaches the truth, in quadrature."""
    truth, draws = getattr(case, name), getattr(fit.curve, DRAWS[name])
    if not (truth > 0 and draws[0] > 0):
        return np.nan
    limit = np.quantile(draws[1:], 0.975 if truth > draws[0] else 0.025)
    return np.sqrt(max(np.log(truth / draws[0]) ** 2 - np.log(limit / draws[0]) ** 2, 0)) / 1.96


def measured(pairs):
    """Return the sds that serve 95% of new stocks. The rank is that of a conformal prediction."""
    sds = {}
    for name in QUANTITIES:
        needed = np.array([sd_needed(case, fit, name) for case, fit in pairs if fit.curve])
        sds[name] = float(np.quantile(needed[np.isfinite(needed)], HELD, method="weibull"))
    return RealError(**sds, largest=float(np.nanquantile([case.b_bmsy for case, _ in pairs], 0.99)))


def scored(case, fit, error=None):
    if error and fit.curve:
        fit = replace(fit, curve=widened_curve(fit.curve, error), method_estimates={})
    about = {"stock": case.stock, "fold": case.fold, "largest_catch": case.data.catch.max()}
    return about | outcome(fit, {name: getattr(case, name) for name in QUANTITIES})


def as_toml(tables):
    return "".join(
        f"\n[{title}]\n" + "".join(f"{name} = {round(value, 3)}\n" for name, value in table.items())
        for title, table in tables.items()
    )


def update_track_record(records):
    """Write each model's tables, by kind of result, into the track record. Those of other models stay."""
    path = ROOT / "src/catchbook/_report/track_record.toml"
    records = tomllib.loads(path.read_text(encoding="utf-8")) | records
    tables = {
        f'{model}."{kind}"': record for model, kinds in records.items() for kind, record in kinds.items()
    }
    head = (
        "# Written by benchmarks/real_stocks.py and real_error.py. The credit is in ensemble/learned.toml.\n"
    )
    path.write_text(head + as_toml(tables), encoding="utf-8")


def main(work):
    fold_of = {stock.name: zlib.crc32(stock.species.encode()) % FOLDS for stock in real_stocks()}
    stocks, errors, groups, records = ram_cases(real_stocks()), {}, {}, {}
    for model in MODELS:
        is_catch_alone = ESTIMATORS[model].needs == "catch"
        pairs = [(c, kept_fit(c, model, work)) for c in stocks if is_catch_alone or c.index != "none"]
        errors[model] = measured(pairs)._asdict()
        without = [measured([p for p in pairs if fold_of[p[0].stock] != fold]) for fold in range(FOLDS)]
        shown = pd.DataFrame(scored(case, fit, without[fold_of[case.stock]]) for case, fit in pairs)
        groups[f"`{model}`, as fitted"] = pd.DataFrame(scored(*pair) for pair in pairs)
        groups[f"`{model}`, as shown"] = shown
        record = {name: measures(shown, "b_bmsy")[name] for name in ("stocks", "side", "held")}
        record["guess_side"] = measures(guessed(shown), "b_bmsy")["side"]
        records[model] = {"catch alone" if is_catch_alone else "index": record}
    print(*(score_table(groups, name) for name in QUANTITIES), sep="\n")
    (ROOT / "src/catchbook/_models/real_error.toml").write_text(CREDIT + as_toml(errors), encoding="utf-8")
    update_track_record(records)


if __name__ == "__main__":
    main(*sys.argv[1:])
