"""Score every estimator on the real stocks of learning/data, against their full assessments.

Usage: python benchmarks/real_stocks.py WORK_FOLDER [MODEL ...]
It prints the tables, whose measures scores.py defines. It writes docs/calibration.png, and the track record
that the reports quote. Learning takes about 25 CPU minutes, and the fits 15 more. WORK_FOLDER keeps both;
name models to fit those again.

No setting is given but `group` and `linf`. `bsm` and `bsm_index` are fitted as refits are. The stocks with a
real index are cut every six years, so each gives several cases. The ensemble is cross-validated: it is
learned five times, each time without one fold of species.

These things flatter the results:

- The ensemble's design, its priors and its stated numbers were chosen with all the stocks in view.
- The assessments were fitted to these same lengths, and their `linf` is better than most users' will be.
  Few of the stocks with lengths are below B_MSY, and only one of the species had a collapse.
- For 130 of the 144 RAM stocks with an index, the index is made from the assessed biomass.

A full assessment is itself an estimate. F/F_MSY is known for 194 of the RAM stocks, and MSY for 133.
"""

import sys
import tomllib
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd
from measure import in_parallel
from real_error import MODELS as WIDENED
from real_error import update_track_record
from scores import (
    QUANTITIES,
    calibration_plot,
    guessed,
    is_right_side,
    markdown,
    measures,
    outcome,
    score_table,
)

from catchbook._diagnostics.acceptance import all_checks, is_accepted
from catchbook._diagnostics.retrospective import retrospectives
from catchbook._files import derived_seed
from catchbook._models.ensemble import estimator
from catchbook._models.ensemble.learned import Learned
from catchbook._models.registry import ESTIMATORS, fit_model
from catchbook._series.data import StockData
from catchbook._settings.stock import StockSettings

ROOT = Path(__file__).resolve().parents[1]
sys.path.append(str(ROOT / "learning"))
from cases import length_cases, ram_cases, real_index_cases, with_last_sample, without_index  # noqa: E402
from learn import write_learned  # noqa: E402
from stocks import FOLDS, real_stocks  # noqa: E402

MODELS = [model for model, entry in ESTIMATORS.items() if entry.needs not in ("regions", "published")]


def _as_effort(data):
    """Return the data with effort as catch over the index, which the regressions need."""
    index, effort = data.usable_indices()[0], np.full(len(data.years), np.nan)
    effort[index.years - data.years[0]] = data.catch[index.years - data.years[0]] / index.values
    return StockData.from_effort(data.years, data.catch, effort)


def assess(case, model, work, is_checked=False):
    settings, seed = StockSettings(group=case.group, linf=case.linf), derived_seed(case.stock, model)
    data = _as_effort(case.data) if ESTIMATORS[model].needs == "effort" else case.data
    learned = Learned.of(tomllib.loads((work / f"fold-{case.fold}.toml").read_text(encoding="utf-8")))
    with patch.object(estimator, "load_learned", lambda: learned):
        fit = fit_model(model, data, settings, seed, refit=ESTIMATORS[model].stage == "bsm", for_report=False)
        row = {
            "stock": case.stock,
            "fold": case.fold,
            "index": case.index,
            "largest_catch": case.data.catch.max(),
        }
        row |= outcome(fit, {name: getattr(case, name) for name in QUANTITIES})
        if is_checked:
            peeled = retrospectives({model: fit}, data, settings, seed).checks
            checks = all_checks({model: fit}, data, {}, peeled)[model]
            row |= {"accepted": is_accepted(checks)} | {f"check {c.name}": c.passed for c in checks}
    return row


def _kept(work, name, again, jobs):
    if again or not (work / f"{name}.csv").exists():
        pd.DataFrame(in_parallel(assess, jobs)).to_csv(work / f"{name}.csv", index=False)
    return pd.read_csv(work / f"{name}.csv")


def _checks_table(rows):
    """Tabulate how often the status was right, and its interval held, where each check passed and failed."""
    lines = []
    for column in (name for name in rows if name.startswith("check ")):
        parts = [rows[rows[column].astype(str) == result] for result in ("True", "False")]
        cells = [
            f"{is_right_side(part).mean():.0%} and {measures(part, 'b_bmsy')['held']:.0%} of {len(part)}"
            if len(part)
            else "none"
            for part in parts
        ]
        lines += [[column.removeprefix("check "), *cells]] if any(map(len, parts)) else []
    return markdown(["Check", "Passed: side and held", "Failed: side and held"], lines)


def _record(rows, guess):
    if status := measures(rows, "b_bmsy"):
        record = {"stocks": rows["stock"].nunique(), "side": status["side"], "held": status["held"]}
        return record | {"guess_side": measures(guess.loc[rows.index], "b_bmsy")["side"]}
    msy = measures(rows, "msy")
    return {"stocks": msy["stocks"], "msy_held": msy["held"]}


def write_track_record(by_model, sets):
    """Write the track record of all models but those that real_error.py widens."""
    real = sets["Real indices"]
    parts = {"accepted": real["accepted"], "cannot tell": real["check status"].astype(str) == "False"}
    kinds = {
        "index": real,
        "lengths": sets["With lengths"],
        "lengths, no index": sets["With lengths and no index"],
        "catch alone": sets["Catch alone, all of RAM"],
    }
    ensemble = {kind: _record(rows, guessed(rows)) for kind, rows in kinds.items()}
    ensemble |= {kind: _record(real[chosen], guessed(real)) for kind, chosen in parts.items()}
    after, before = (
        measures(sets[title], "b_bmsy") for title in ("With lengths", "The same without lengths")
    )
    gain = {
        "error": after["error"],
        "error_without": before["error"],
        "narrower": 1 - after["width"] / before["width"],
    }
    ensemble["lengths"] |= gain
    others = {model: rows for model, rows in by_model.items() if model not in WIDENED}
    records = {model: {"index": _record(rows, guessed(rows))} for model, rows in others.items()}
    update_track_record(records | {"ensemble": ensemble})


def ensemble_sets(stocks):
    lengths = length_cases(stocks)
    return {
        "Real indices": real_index_cases(stocks),
        "Catch alone, all of RAM": list(map(without_index, ram_cases(stocks))),
        "With lengths": lengths,
        "The same without lengths": [replace(case, linf=None) for case in lengths],
        "With linf 10% too high": [replace(case, linf=1.1 * case.linf) for case in lengths],
        "With linf 10% too low": [replace(case, linf=0.9 * case.linf) for case in lengths],
        "With one year of lengths": list(map(with_last_sample, lengths)),
        "With lengths and no index": list(map(without_index, lengths)),
        "The same from catch alone": [replace(without_index(case), linf=None) for case in lengths],
    }


def _print(title, groups):
    print(f"## {title}\n", *(score_table(groups, name) for name in QUANTITIES), sep="\n", flush=True)


def main(work, *again):
    work, stocks = Path(work), real_stocks()
    work.mkdir(parents=True, exist_ok=True)
    folds = [(work / f"fold-{fold}.toml", fold) for fold in range(FOLDS)]
    in_parallel(write_learned, [job for job in folds if not job[0].exists()])

    sets, groups = {}, {}
    for title, cases in ensemble_sets(stocks).items():
        jobs = [(case, "ensemble", work, title == "Real indices") for case in cases]
        rows = sets[title] = _kept(work, title, "ensemble" in again, jobs)
        groups |= {title: rows} | ({"The guess for: " + title: guessed(rows)} if len(sets) <= 3 else {})
    real = sets["Real indices"]
    is_ram = real["stock"].isin([stock.name for stock in stocks if stock.is_ram])
    parts = {"accepted": real["accepted"], "RAM": is_ram, "others": ~is_ram}
    for part, chosen in parts.items():
        groups |= {f"Real indices, {part}": real[chosen], f"The guess for: {part}": guessed(real)[chosen]}
    _print("The ensemble", groups)
    print("## Its checks, on real indices\n", _checks_table(real), sep="\n", flush=True)

    by_model = {}
    for model in MODELS:
        usable = [
            case for case in ram_cases(stocks) if case.index != "none" or ESTIMATORS[model].needs == "catch"
        ]
        by_model[model] = _kept(work, model, model in again, [(case, model, work) for case in usable])
    every = pd.concat(by_model.values(), ignore_index=True)
    panels = {
        "with an index": every[every["index"] != "none"],
        "catch alone": every[every["index"] == "none"],
    }
    for title, rows in panels.items():
        groups = {f"`{model}`": model_rows for model, model_rows in rows.groupby("model", sort=False)}
        _print(f"RAM, {title}", groups | {"The guess": guessed(groups["`ensemble`"])})
    calibration_plot(panels, ROOT / "docs/calibration.png")
    write_track_record(by_model, sets)


if __name__ == "__main__":
    main(*sys.argv[1:])
