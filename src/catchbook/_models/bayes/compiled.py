"""Machine code for the PyMC model's log density and gradient, the sampler, and the fast engine."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from catchbook._models.bayes.inputs import Constants, Inputs
from catchbook._models.machine_code import compiled

Density = Callable[..., tuple[float, np.ndarray]]
Integrator = Callable[..., tuple[np.ndarray, np.ndarray]]
Transition = Callable[..., tuple[np.ndarray, np.ndarray, float, bool, int]]


def _example_inputs() -> Inputs:
    floats, integers = np.ones(3), np.zeros(3, dtype=np.int32)
    return Inputs._make([np.ones(len(Constants._fields)), *[floats] * 8, integers, integers])


def _sources(*names: str) -> list[Path]:
    return [Path(__file__).with_name(name) for name in (*names, "inputs.py", "compiled.py")]


def _build_density() -> tuple[Density, tuple[Any, ...]]:
    from catchbook._models.bayes.model import density_function

    example = _example_inputs()
    inner = density_function(example)

    def density(flat, a, b, c, d, e, f, g, h, i, j, k):  # type: ignore[no-untyped-def]
        value, gradient = inner(flat, a, b, c, d, e, f, g, h, i, j, k)
        return value.item(), gradient

    return density, (np.ones(3), *example)


def _build_integrator() -> tuple[Integrator, tuple[Any, ...]]:
    from catchbook._models.bayes.particles import integrate

    example = _example_inputs()
    constants = Constants(*example.constants)
    return integrate, (constants, example, np.ones(3), np.ones((3, 3)), 1, np.random.default_rng(1))


def _build_transition() -> tuple[Transition, tuple[Any, ...]]:
    from catchbook._models.bayes.nuts import transition

    return transition, (
        load_density(),
        _example_inputs(),
        np.eye(3),
        np.ones(3),
        1.0,
        np.random.default_rng(1),
    )


@cache
def load_density() -> Density:
    return compiled("bsm", _sources("model.py"), _build_density)


@cache
def load_transition() -> Transition:
    return compiled("bsm-nuts", _sources("nuts.py"), _build_transition)


@cache
def load_integrator() -> Integrator:
    return compiled("bsm-fast", _sources("particles.py", "smoother.py"), _build_integrator)
