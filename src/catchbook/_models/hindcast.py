"""The hindcast: whether a model predicts next year's index better than last year's value does."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from catchbook._files import Table
from catchbook._models.fit import Check, Fit
from catchbook._phrases import say
from catchbook._problems import CannotEstimate
from catchbook._series.index import Index

PEELS = 5
FEWEST_PEELS = 3
_FEWEST_YEARS_KEPT = 5
_ROUNDING = 1e-9


def mase(hindcast: Table) -> float:
    """Return the mean absolute scaled error: Σ|ln observed/predicted| / Σ|ln observed/last value|."""
    model, naive = (
        sum(abs(np.log(row["observed"] / row[column])) for row in hindcast)
        for column in ("predicted", "naive")
    )
    # Where the index never moved, rounding must not pass for a better prediction.
    return float(max(model, _ROUNDING) / max(naive, _ROUNDING))


def hindcast_check(hindcast: Table) -> Check:
    """Return the check `hindcast`, which passes at a MASE below 1. It needs three predictions."""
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


def add_hindcast(fit: Fit, index: Index, predict: Callable[[int], float]) -> None:
    """Add to a regression's fit the hindcast of its last five years, and its check.

    `predict(i)` gives value i of the index from a fit to the years before it.
    """
    if fit.curve is None:
        return
    rows, years, values = [], index.years, index.values
    for i in range(max(len(years) - PEELS, _FEWEST_YEARS_KEPT), len(years)):
        with suppress(CannotEstimate):
            # A line can predict a CPUE below zero, which has no log.
            predicted = max(predict(i), 0.01 * values.min())
            row = {"observed": values[i], "predicted": predicted, "naive": values[i - 1]}
            rows.append({"series": index.name, "year": years[i], **row})
    fit.checks.append(hindcast_check(rows))
    if rows:
        fit.tables["hindcast"] = rows
