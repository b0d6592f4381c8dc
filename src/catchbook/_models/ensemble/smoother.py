"""Draw each candidate's states through all the years, given all the data (Durbin and Koopman 2002).

The filter's errors are simulated forward with its own gains. One backward pass then smooths the real
surprises less the simulated ones. The model is the filter's, in the linear form that it traced.
"""

from typing import Any, NamedTuple

import numpy as np

from catchbook._models.ensemble.evidence import Evidence
from catchbook._models.ensemble.kalman import run_filter
from catchbook._models.ensemble.layout import (
    CAPACITY,
    CATCH,
    FIRST_Q,
    INDEX,
    LUCK,
    MISFIT,
    MSY,
    B,
    Candidates,
    F,
    IndexCandidates,
    Observations,
)
from catchbook._models.ensemble.prior import Batch

_YEAR_BEFORE = -1


class States(NamedTuple):
    """`b` is by year, to a year past the catches or to the last survey. `final` has all states then."""

    b: np.ndarray
    final: np.ndarray


def _loads(seen: Observations, o: np.intp, indices: list[IndexCandidates]) -> list[tuple[int, Any]]:
    """The states in observation `o`, each with its factor."""
    if seen.kind[o] == CATCH:
        return [(B, 1), (F, 1), (MSY, 1), (MISFIT, 1)]
    if seen.kind[o] == INDEX:
        q, power, lag = FIRST_Q + 2 * seen.series[o], indices[seen.series[o]].power, seen.lag[o]
        loads = [(B, (1 - lag) * power), (q, 1), (q + 1, 1), (MSY, seen.of_biomass[o])]
        return [*loads, (_YEAR_BEFORE, lag * power)] if lag else loads
    return [(MSY if seen.kind[o] == CAPACITY else B, 1)]


def draw_states(batch: Batch, evidence: Evidence, rng: np.random.Generator) -> States:
    seen, jumps = evidence.seen, evidence.jumps
    _, trace = run_filter(batch.candidates, batch.of_index, seen, jumps, evidence.last, traced=True)
    c, indices = Candidates._make(batch.candidates), list(map(IndexCandidates._make, batch.of_index))
    ones = np.ones_like(c.f_msy)
    memory = [ones, ones, c.luck_memory, ones, c.misfit_memory] + [ones, c.drift_memory] * len(indices)
    first = [c.first_b_variance, c.first_f_variance, c.luck_variance, c.msy_variance, c.misfit_variance]
    first += [variance for index in indices for variance in (index.q_variance, index.drift_variance)]
    if has_lags := seen.lag.any():
        memory, first = [*memory, 0 * ones], [*first, 0 * ones]
    kept, first_sd = np.array(memory), np.sqrt(first)
    renewal_sd = first_sd * np.sqrt(1 - kept**2)
    renewal_sd[B] = np.sqrt(c.b_variance)
    in_step = [np.flatnonzero(seen.step == step) for step in range(len(jumps))]

    def noise(*shape: int) -> np.ndarray:
        return rng.standard_normal(shape, np.float32)

    error = first_sd * noise(*kept.shape)
    b, surprises = trace.states[:, B].copy(), trace.surprise[:, 0].copy()
    for step, observations in enumerate(in_step):
        if step:
            (by_b, by_f), before = trace.slopes[step - 1], error
            renewal_sd[F] = np.sqrt(c.f_variance + c.jump_share * jumps[step - 1])
            error = kept * before
            error[B] = by_b * before[B] + by_f * before[F] + before[LUCK]
            error[F] = c.response * before[B] + (1 - c.pull) * before[F]
            if has_lags:
                error[_YEAR_BEFORE] = before[B]
            error += renewal_sd * noise(*kept.shape)
        for o in observations:
            simulated = np.sqrt(trace.surprise[o, 2]) * noise(len(ones))
            simulated += sum(factor * error[state] for state, factor in _loads(seen, o, indices))
            error -= trace.gain[o] * simulated
            surprises[o] -= simulated
        b[step] += error[B]

    hindsight = np.zeros_like(error)
    for step in reversed(range(len(jumps))):
        (by_b, by_f), later = trace.slopes[step], hindsight
        hindsight = kept * later
        hindsight[B] = by_b * later[B] + c.response * later[F]
        hindsight[F] = by_f * later[B] + (1 - c.pull) * later[F]
        hindsight[LUCK] += later[B]
        if has_lags:
            hindsight[B] += later[_YEAR_BEFORE]
        b[step] += (trace.b_covariance[step] * hindsight).sum(axis=0)
        for o in reversed(in_step[step]):
            unexplained = surprises[o] / trace.surprise[o, 1] - (trace.gain[o] * hindsight).sum(axis=0)
            for state, factor in _loads(seen, o, indices):
                hindsight[state] += factor * unexplained
    return States(b, trace.states[-1] + error)
