"""The PyMC model's log density and gradient as machine code."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from catchbook._models.bayes.inputs import Constants, Inputs
from catchbook._models.machine_code import compiled

Density = Callable[..., tuple[float, np.ndarray]]


def _build() -> tuple[Density, tuple[Any, ...]]:
    from catchbook._models.bayes.model import density_function

    floats, integers = np.ones(3), np.zeros(3, dtype=np.int32)
    example = Inputs._make([np.ones(len(Constants._fields)), *[floats] * 7, integers, integers])
    inner = density_function(example)

    def density(flat, a, b, c, d, e, f, g, h, i, j):  # type: ignore[no-untyped-def]
        value, gradient = inner(flat, a, b, c, d, e, f, g, h, i, j)
        return value.item(), gradient

    return density, (floats, *example)


@cache
def load_density() -> Density:
    sources = [Path(__file__).with_name(name) for name in ("model.py", "inputs.py", "compiled.py")]
    return compiled("bsm", sources, _build)
