"""How close each estimator comes to a known truth, and how often its 95% interval holds it.

Usage: python benchmarks/calibration.py [STOCKS] [FIRST_SEED]
Seeds from 10,000 on were used to choose the priors of bsm_index, and those under 300 to choose the checks.
Report from other seeds only.
"""

import os
import sys
from collections import Counter, defaultdict
from multiprocessing import get_context

import numpy as np

from catchbook._diagnostics.acceptance import checks_of, choose_headline, is_accepted
from catchbook._diagnostics.retrospective import retrospectives
from catchbook._files import derived_seed
from catchbook._models.registry import ESTIMATORS, fit_model
from catchbook._series.stationarity import assess_stationarity
from catchbook._settings.stock import StockSettings
from catchbook._simulate import random_stock

MODELS = [model for model, estimator in ESTIMATORS.items() if estimator.needs not in ("regions", "published")]


def assess(seed):
    stock = random_stock(seed)
    data, settings = stock.data, StockSettings(resilience=stock.truth.resilience)
    fits = {model: fit_model(model, data, settings, derived_seed(seed, model)) for model in MODELS}
    verdicts = assess_stationarity(data, settings).verdicts
    checks = {model: checks_of(fit, data, verdicts) for model, fit in fits.items()}
    # Peels can only reject, so they are needed only for a model that would otherwise be the headline.
    peeled = set()
    while (headline := choose_headline(fits, checks, None)).accepted and headline.model not in peeled:
        peeled.add(headline.model)
        if ESTIMATORS[headline.model].needs == "index":
            own = {headline.model: fits[headline.model]}
            checks[headline.model] += retrospectives(own, data, settings, seed).checks[headline.model]
    fits["headline"] = fits["headline, " + ("accepted" if headline.accepted else "indicative")] = fits[
        headline.model
    ]
    scores = {}
    for model, fit in fits.items():
        for name, truth in (("msy", stock.truth.msy), ("b_bmsy", stock.b_last)):
            if fit.converged and (estimate := fit.estimates().get(name)):
                scores[model, name] = (
                    abs(estimate.value / truth - 1),
                    estimate.lower <= truth <= estimate.upper,
                )
    failed = [check.name for check in checks["bsm_index"] if not is_accepted([check])]
    return scores, headline.model, failed


def main(count=300, first_seed=300):
    os.environ.update({f"{name}_NUM_THREADS": "1" for name in ("OMP", "OPENBLAS", "RAYON")})
    with get_context("spawn").Pool(int(os.environ.get("WORKERS", os.cpu_count()))) as pool:
        outcomes = pool.map(assess, range(first_seed, first_seed + count), chunksize=1)
    scores = defaultdict(list)
    for own, _, _ in outcomes:
        for key, score in own.items():
            scores[key].append(score)
    print(
        "| Model | Stocks | MSY error | MSY held | B/B_MSY error | B/B_MSY held |\n|---|---|---|---|---|---|"
    )
    for model in ("headline", "headline, accepted", "headline, indicative", *MODELS):
        cells = [model, str(len(scores[model, "msy"]))]
        for found in (np.array(scores[model, name]) for name in ("msy", "b_bmsy")):
            cells += (
                [f"{np.median(found[:, 0]):.1%}", f"{found[:, 1].mean():.0%}"] if len(found) else ["", ""]
            )
        print(f"| {' | '.join(cells)} |")
    print("Headlines:", dict(Counter(model for _, model, _ in outcomes)))
    print("Checks that bsm_index failed:", dict(Counter(name for *_, failed in outcomes for name in failed)))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
