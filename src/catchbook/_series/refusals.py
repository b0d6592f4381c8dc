"""Turn the errors with which the arch package declines a series into `CannotEstimate`."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from catchbook._problems import CannotEstimate

# arch's own refusal is a RuntimeError, or a bare ValueError. Before version 9 it lets numpy's errors through.
_REFUSALS = (RuntimeError, np.linalg.LinAlgError, ValueError, ZeroDivisionError)


@contextmanager
def refused_as(reason: str) -> Iterator[None]:
    """Raise `CannotEstimate` with this reason if arch declines the series within the block.

    Put nothing but the library's call inside, or a bug of ours would pass for a refusal. arch computes when a
    result is first read, so that reading is part of the call.
    """
    try:
        yield
    except _REFUSALS as refusal:
        raise CannotEstimate(reason) from refusal
