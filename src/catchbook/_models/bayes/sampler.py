"""Sample the compiled model with nutpie, and check the chains with ArviZ.

All that differs between nutpie and ArviZ for PyMC 5 and for PyMC 6 is in this file.
"""

import ctypes
import inspect
import warnings
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import arviz
import numpy as np
import nutpie
from nutpie.compiled_pyfunc import from_pyfunc

from catchbook._models.bayes.compiled import Density, load_density
from catchbook._models.bayes.inputs import Inputs
from catchbook._models.fit import Check

_LOW_RANK = (
    {"adaptation": "low_rank"}
    if "adaptation" in inspect.signature(nutpie.sample).parameters
    else {"low_rank_modified_mass_matrix": True}
)


# ArviZ 0 would compile its diagnostics anew in every job, which takes longer than they do.
if hasattr(arviz, "Numba"):
    arviz.Numba.disable_numba()


class Standard(NamedTuple):
    """What counts as converged, and the attempts (chains, warm-up, draws, acceptance) made to get there."""

    r_hat: float
    effective_sample: int
    divergent: float
    attempts: tuple[tuple[int, int, int, float], ...]


FULL = Standard(1.01, 400, 0.005, ((2, 250, 1000, 0.9), (4, 500, 1000, 0.97), (4, 1000, 2500, 0.995)))


class Chains(NamedTuple):
    """`draws` is chain by draw by free parameter."""

    draws: np.ndarray
    check: Check
    statistics: dict[str, float]


def _bound_density(density: Density, inputs: Inputs) -> Density:
    """nutpie calls this on its sampling thread."""
    # Python would build and free that thread's state around every gradient, at a third of the run time.
    # A claim on the state that is never given back keeps it. The GIL is still released as usual.
    ctypes.pythonapi.PyGILState_Ensure()
    return lambda flat: density(flat, *inputs)


def _draw(
    inputs: Inputs, start: np.ndarray, attempt: tuple[int, int, int, float], seed: int
) -> tuple[np.ndarray, float]:
    chains, tune, draws, acceptance = attempt
    model = from_pyfunc(
        len(start),
        partial(_bound_density, load_density(), inputs),
        lambda *_: lambda flat: {"flat": flat.copy()},
        [np.dtype(float)],
        [start.shape],
        ["flat"],
        make_initial_point_fn=lambda own: start + np.random.default_rng(own).normal(0, 0.05, len(start)),
    )
    trace = nutpie.sample(
        model,
        draws=draws,
        tune=tune,
        chains=chains,
        cores=1,
        seed=seed,
        progress_bar=False,
        save_warmup=False,
        target_accept=acceptance,
        maxdepth=8,
        **_LOW_RANK,
    )
    return trace.posterior["flat"].values, float(trace.sample_stats["diverging"].values.mean())


def chain_quality(quantities: list[np.ndarray]) -> tuple[float, float]:
    """The worst R-hat and bulk effective sample among arrays of chain by draw."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)
        r_hat = np.max([float(arviz.rhat(values)) for values in quantities])
        return float(r_hat), float(np.min([float(arviz.ess(values)) for values in quantities]))


def sample(
    inputs: Inputs,
    start: np.ndarray,
    watched: Callable[[np.ndarray], list[np.ndarray]],
    standard: Standard,
    rng: np.random.Generator,
) -> Chains:
    """Sample until the `watched` quantities have converged, or the attempts run out."""
    for number, attempt in enumerate(standard.attempts, start=1):
        draws, divergent = _draw(inputs, start, attempt, int(rng.integers(1, 2**31)))
        r_hat, effective = chain_quality(watched(draws))
        passed = (
            r_hat <= standard.r_hat
            and effective >= standard.effective_sample
            and divergent < standard.divergent
        )
        statistics = {
            "r_hat": r_hat,
            "effective_sample": effective,
            "divergent": divergent,
            "attempts": number,
        }
        if passed:
            break
    detail = f"R-hat {r_hat:.3f}, effective sample {effective:,.0f}, {divergent:.2%} divergent"
    if not passed:
        detail += f", after {len(standard.attempts)} attempts, each longer than the last"
    return Chains(draws, Check("convergence", passed, detail), statistics)
