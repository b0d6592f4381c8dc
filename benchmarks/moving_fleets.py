"""Score the default index of a fleet that moves, and the status from a survey in January or December.

Usage: python benchmarks/moving_fleets.py [STOCKS]
Each simulated stock has a logbook. Its trips drift to the richer of four regions and to the richer months, on
vessels that better ones replace. The trend is the change from the first five years to the last five.
"""

import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
from measure import in_parallel

from catchbook._books.book_set import read_books
from catchbook._files import write_table
from catchbook._models.registry import fit_model
from catchbook._remarks import DOUBT, with_weight
from catchbook._series.data import column
from catchbook._series.ingest import ingest
from catchbook._series.standardize import standardize
from catchbook._settings.stock import StockSettings
from catchbook._simulate.moving import moving_trips, surveyed
from catchbook._simulate.production import random_stock

SURVEYS = {"January": (0.04, True), "December": (0.96, True), "December, time not given": (0.96, False)}
MODELS = ("ensemble", "schaefer")


def trend_errors(seed, trips, zero_share):
    """Return the error in the trend of nominal and of standardised CPUE, and whether a doubt was raised."""
    stock, settings = random_stock(seed), StockSettings()
    with tempfile.TemporaryDirectory() as folder:
        write_table(path := Path(folder, "trips.csv"), moving_trips(stock, trips, seed, zero_share))
        (books,) = read_books({"trips": path}).stocks.values()
    ingested = ingest("s", books.fishing(), [], settings)
    done = standardize(ingested, settings)
    ratios = [np.log(column(done.cpue, name) / stock.biomass) for name in ("nominal", "standardized")]
    errors = [np.expm1(ratio[-5:].mean() - ratio[:5].mean()) for ratio in ratios]
    return [*errors, bool(with_weight(ingested.remarks + done.remarks, DOUBT))]


def status_errors(seed):
    """Return the log of estimated over true B/B_MSY, by survey and model."""
    stock, errors = random_stock(seed), []
    settings = StockSettings(resilience=stock.truth.resilience)
    for timing, has_timing in SURVEYS.values():
        data = surveyed(stock, timing, seed)
        data = data if has_timing else replace(data, indices=(replace(data.indices[0], timing=None),))
        for model in MODELS:
            fit = fit_model(model, data, settings, seed, refit=True)
            size = fit.curve.b_last[0] if fit.converged else np.nan
            errors.append(np.log(size * stock.truth.b_msy / stock.biomass[-2]))
    return errors


if __name__ == "__main__":
    seeds = range(int(sys.argv[1]) if sys.argv[1:] else 300)
    print("| Trips a year | Empty | Nominal error | Default: bias | Error | Within 10% | In doubt |")
    for trips, zero_share in ((100, 0), (400, 0), (400, 0.3)):
        nominal, default, doubts = np.array(
            in_parallel(trend_errors, [(s, trips, zero_share) for s in seeds])
        ).T
        shares = [
            np.median(abs(nominal)),
            np.median(default),
            np.median(abs(default)),
            np.mean(abs(default) < 0.1),
            doubts.mean(),
        ]
        print(f"| {trips} | {zero_share:.0%} | {' | '.join(f'{share:.1%}' for share in shares)} |")
    errors = np.array(in_parallel(status_errors, [(seed,) for seed in seeds])).reshape(
        len(seeds), len(SURVEYS), len(MODELS)
    )
    print("\n| Model | Survey | Stocks | Bias of B/B_MSY | Error | Shift from January (standard error) |")
    for model, model_errors in zip(MODELS, errors.transpose(2, 0, 1), strict=True):
        model_errors = model_errors[np.isfinite(model_errors).all(axis=1)]
        for name, logs in zip(SURVEYS, model_errors.T, strict=True):
            shift = logs - model_errors[:, 0]
            figures = f"{np.expm1(np.median(logs)):+.1%} | {np.median(abs(np.expm1(logs))):.1%}"
            print(
                f"| {model} | {name} | {len(model_errors)} | {figures} | {shift.mean():+.1%}"
                f" ({shift.std() / len(model_errors) ** 0.5:.1%}) |"
            )
