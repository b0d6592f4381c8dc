"""Does a model predict next year's index better than last year's value does?"""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from catchbook._files import Table
from catchbook._models.fit import Check, Fit
from catchbook._problems import CannotEstimate
from catchbook._series.data import CPUE

PEELS = 5
FEWEST_PEELS = 3
_FEWEST_YEARS_KEPT = 5
_ROUNDING = 1e-9


def mase(hindcast: Table) -> float:
    model, naive = (
        sum(abs(np.log(row["observed"] / row[k])) for row in hindcast) for k in ("predicted", "naive")
    )
    # Where the index never moved, rounding must not pass for a better prediction.
    return float(max(model, _ROUNDING) / max(naive, _ROUNDING))


def hindcast_check(hindcast: Table) -> Check:
    if len(hindcast) < FEWEST_PEELS:
        return Check("hindcast", None, f"it needs an index in {FEWEST_PEELS} years after a converged peel")
    score = mase(hindcast)
    versus = "better" if score < 1 else "no better"
    detail = f"it predicts next year's index {versus} than last year's value does (MASE {score:.2f})"
    return Check("hindcast", score < 1, detail)


def add_hindcast(fit: Fit, years: np.ndarray, cpue: np.ndarray, predict: Callable[[int], float]) -> None:
    """For a regression. `predict(i)` gives `cpue[i]` from a fit to the years before it."""
    if fit.curve is None:
        return
    rows = []
    for i in range(max(len(years) - PEELS, _FEWEST_YEARS_KEPT), len(years)):
        with suppress(CannotEstimate):
            # A line can predict a CPUE below zero, which has no log.
            predicted = max(predict(i), 0.01 * cpue.min())
            found = {"observed": cpue[i], "predicted": predicted, "naive": cpue[i - 1]}
            rows.append({"series": CPUE, "year": years[i], **found})
    fit.checks.append(hindcast_check(rows))
    if rows:
        fit.tables["hindcast"] = rows
