"""Does a model predict next year's index better than last year's value does?"""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from catchbook._files import Table
from catchbook._models.fit import Check, Fit
from catchbook._phrases import say
from catchbook._problems import CannotEstimate
from catchbook._series.index import CPUE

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
        return Check(
            "hindcast",
            None,
            say("it needs an index in {fewest} years after a converged peel", fewest=FEWEST_PEELS),
        )
    score = mase(hindcast)
    if score < 1:
        detail = say(
            "it predicts next year's index better than last year's value does (MASE {score:.2f})", score=score
        )
    else:
        detail = say(
            "it predicts next year's index no better than last year's value does (MASE {score:.2f})",
            score=score,
        )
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
