"""The fast engine: two independent runs of importance sampling, and the check that they can be trusted."""

import numpy as np

from catchbook._models.bayes.importance import Run
from catchbook._models.bayes.inputs import Inputs
from catchbook._models.bayes.posterior import DRAWS, LEAST_EFFECTIVE, Monitored, Sample
from catchbook._models.fit import Check
from catchbook._phrases import say

# The most by which the runs may differ on any chance. Two chains so far apart have an R-hat of 1.01.
MOST_GAP = 0.08
# Draws a run. A count, unlike a time, gives the same result on every machine.
BUDGET = 20_000
_AIM, _FEWEST_MORE = 600, 500
# Medians need far fewer draws than interval limits do.
_LEAST_FOR_MEDIANS = 100


def sample_for_medians(inputs: Inputs, rng: np.random.Generator) -> Sample:
    """Draw one short run, which is enough for a refit."""
    run = Run(inputs, rng)
    effective = run.effective_sample
    detail = say(
        "effective sample {effective:,.0f} of {count:,} weighted draws", effective=effective, count=run.count
    )
    check = Check("convergence", effective >= _LEAST_FOR_MEDIANS, detail)
    return Sample(run.resampled(DRAWS // 2)[None], check, {"engine": "fast", "effective_sample": effective})


def largest_gap(one: np.ndarray, other: np.ndarray) -> float:
    """Return the most that two samples of one size differ on the chance of lying below some value."""
    values = np.concatenate([one, other])
    below = [np.searchsorted(np.sort(values_of_run), values, side="right") for values_of_run in (one, other)]
    return float(np.abs(below[0] - below[1]).max() / len(one))


def sample(inputs: Inputs, monitored: Monitored, rng: np.random.Generator) -> Sample:
    """Draw until the runs agree on the `monitored` quantities, or the budget is spent. Each run is a chain.

    Weights cannot show what a run never reached. So each searches for itself, and they must agree.
    """
    runs, aim = [Run(inputs, rng), Run(inputs, rng)], _AIM
    while True:
        for run in runs:
            while run.effective_sample < aim and run.count < BUDGET:
                run.extend(min(max(run.count // 2, _FEWEST_MORE), BUDGET - run.count))
        draws = np.array([run.resampled(DRAWS // 2) for run in runs])
        gap = max(largest_gap(*values) for values in monitored(draws).values())
        if gap <= MOST_GAP or all(run.count >= BUDGET for run in runs):
            break
        aim *= 2
    # The runs count equally, so the poorer one holds the effective sample down.
    effective, count = 4 / sum(1 / run.effective_sample for run in runs), sum(run.count for run in runs)
    detail = say(
        "effective sample {effective:,.0f} of {count:,} weighted draws; two runs differ by {gap:.1%}",
        effective=effective,
        count=count,
        gap=gap,
    )
    statistics = {"engine": "fast", "effective_sample": effective, "weighted_draws": count, "gap": gap}
    return Sample(
        draws, Check("convergence", effective >= LEAST_EFFECTIVE and gap <= MOST_GAP, detail), statistics
    )
