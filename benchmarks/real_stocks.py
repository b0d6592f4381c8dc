"""Every estimator on the RAM Legacy stocks, against their full assessments, with no setting but `group`.

Usage: python benchmarks/real_stocks.py RAM_FOLDER WORK_FOLDER [MODEL ...]
The ensemble is cross-validated: its numbers are learned five times, each without one fold. That takes about
25 CPU minutes, and the fits 15 more. WORK_FOLDER keeps both; name models to fit those again.
It prints the tables, and writes docs/calibration.png and the track record that the reports quote.
`bsm` and `bsm_index` are fitted as refits are, by one short run of the fast engine.
"""

import sys
import tomllib
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd
from measure import in_parallel
from real_error import MODELS as WIDENED
from real_error import update_track_record
from scores import QUANTITIES, calibration_plot, is_right_side, markdown, measures, outcome, score_table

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
from learn import write_learned  # noqa: E402
from ram import FOLDS, assessed_years, given_stocks, learning_cases  # noqa: E402

MODELS = [model for model, own in ESTIMATORS.items() if own.needs not in ("regions", "published")]


def _as_effort(data):
    """The regressions take the index as CPUE."""
    index, effort = data.usable_indices()[0], np.full(len(data.years), np.nan)
    effort[index.years - data.years[0]] = data.catch[index.years - data.years[0]] / index.values
    return StockData.from_effort(data.years, data.catch, effort)


def assess(case, model, work):
    settings, seed = StockSettings(group=case.group), derived_seed(case.stock, model)
    data = _as_effort(case.data) if ESTIMATORS[model].needs == "effort" else case.data
    learned = Learned.of(tomllib.loads((work / f"fold-{case.fold}.toml").read_text(encoding="utf-8")))
    with patch.object(estimator, "load_learned", lambda: learned):
        fit = fit_model(model, data, settings, seed, refit=ESTIMATORS[model].stage == "bsm")
        row = {"stock": case.stock, "index": case.index}
        row |= outcome(fit, {name: getattr(case, name) for name in QUANTITIES})
        if model == "ensemble":
            peeled = retrospectives({model: fit}, data, settings, seed).checks
            checks = all_checks({model: fit}, data, {}, peeled)[model]
            row |= {"accepted": is_accepted(checks)} | {f"check {c.name}": c.passed for c in checks}
    return row


def _kept(work, name, again, jobs):
    if again or not (work / f"{name}.csv").exists():
        pd.DataFrame(in_parallel(assess, jobs)).to_csv(work / f"{name}.csv", index=False)
    return pd.read_csv(work / f"{name}.csv")


def _foretelling(rows):
    """For each check, the share on the right side of B_MSY and held, where it passed and where it failed."""
    lines = []
    for column in (name for name in rows if name.startswith("check ")):
        parts = [rows[rows[column].astype(str) == result] for result in ("True", "False")]
        cells = [
            f"{is_right_side(own).mean():.0%} and {measures(own, 'b_bmsy')['held']:.0%} of {len(own)}"
            if len(own)
            else "none"
            for own in parts
        ]
        lines += [[column.removeprefix("check "), *cells]] if any(map(len, parts)) else []
    return markdown(["Check", "Passed: side and held", "Failed: side and held"], lines)


def _kinds(rows):
    """The rows of one model, by the kinds of result that a report can hold."""
    model, indexed = rows["model"].iloc[0], rows[rows["index"] != "none"]
    kinds = {"index": indexed, "catch alone": rows[rows["index"] == "none"]}
    if model == "ensemble":
        kinds["accepted"] = indexed[indexed["accepted"]]
        kinds["cannot tell"] = indexed[indexed["check status"].astype(str) == "False"]
    return {kind: own for kind, own in kinds.items() if len(own)}


def write_track_record(by_model, rough):
    """real_error.py writes the record of the models whose intervals it widens."""
    records = {model: {} for model in by_model if model not in WIDENED}
    for model, kinds in records.items():
        for kind, own in _kinds(by_model[model]).items():
            status, msy = measures(own, "b_bmsy"), measures(own, "msy")
            record = {name: status[name] for name in ("stocks", "side", "held")} if status else {}
            record = record or {"stocks": msy["stocks"], "msy_held": msy["held"]}
            if model == "ensemble" and kind != "catch alone":
                record["rough_side"] = measures(_kinds(rough)[kind], "b_bmsy")["side"]
            kinds[kind] = record
    update_track_record(records)


def main(folder, work, *again):
    work = Path(work)
    work.mkdir(parents=True, exist_ok=True)
    folds = [(folder, work / f"fold-{fold}.toml", fold) for fold in range(FOLDS)]
    in_parallel(write_learned, [job for job in folds if not job[1].exists()])
    stocks, by_model = given_stocks(folder), {}
    for model in MODELS:
        usable = [case for case in stocks if case.index != "none" or ESTIMATORS[model].needs == "catch"]
        by_model[model] = _kept(work, model, model in again, [(case, model, work) for case in usable])
    # Few of the stocks have a real index. So each is also tried with an index as rough as real ones are.
    last = {case.stock: case.data.years[-1] for case in stocks}
    cases = [c for c in learning_cases(stocks, assessed_years(folder), seed=2) if c.index == "rough"]
    jobs = [(c, "ensemble", work) for c in cases if c.data.years[-1] == last[c.stock]]
    rough = _kept(work, "rough", "ensemble" in again, jobs)

    every = pd.concat(by_model.values(), ignore_index=True)
    panels = {
        "with an index": every[every["index"] != "none"],
        "catch alone": every[every["index"] == "none"],
    }
    ensemble = _kinds(by_model["ensemble"])
    indexed = pd.concat([ensemble["index"], rough], ignore_index=True)
    for title, rows in panels.items():
        groups = {f"`{model}`": own for model, own in rows.groupby("model", sort=False)}
        if title == "with an index":
            groups["`ensemble`, accepted"] = ensemble["accepted"]
            groups["`ensemble`, real indices"] = ensemble["index"][ensemble["index"]["index"] != "made"]
            groups["`ensemble`, rough indices"] = rough
            groups["`ensemble`, rough indices, accepted"] = rough[rough["accepted"]]
            groups["`ensemble`, any index, width under 8"] = indexed.query("b_bmsy_upper < 8 * b_bmsy_lower")
        print(f"## {title}\n", *(score_table(groups, name) for name in QUANTITIES), sep="\n")
    print("## Checks of the ensemble\n", _foretelling(indexed), sep="\n")
    calibration_plot(panels, ROOT / "docs/calibration.png")
    write_track_record(by_model, rough)


if __name__ == "__main__":
    main(*sys.argv[1:])
