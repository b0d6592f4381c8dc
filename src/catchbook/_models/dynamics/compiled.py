"""Machine code for the likelihood and the optimiser."""

from collections.abc import Callable
from functools import cache
from pathlib import Path

import numpy as np

from catchbook._models.dynamics.likelihood import Observations, Outcome, evaluate
from catchbook._models.dynamics.optimiser import minimise
from catchbook._models.machine_code import compiled

_SOURCES = [Path(__file__).with_name(name) for name in ("likelihood.py", "optimiser.py", "compiled.py")]
_ROW, _ROWS, _INTEGERS = np.ones(3), np.ones((3, 3)), np.ones(3, dtype=np.int64)
_SEEN = Observations(_ROW, _INTEGERS, _ROW, _INTEGERS, _ROW, 0)


@cache
def load_evaluate() -> Callable[..., Outcome]:
    return compiled("dynamics", _SOURCES, lambda: (evaluate, (_SEEN, _ROWS, _ROW)))


@cache
def load_minimise() -> Callable[..., np.ndarray]:
    return compiled("dynamics-fit", _SOURCES, lambda: (minimise, (_SEEN, _ROWS, _ROWS, _ROW, _ROW)))
