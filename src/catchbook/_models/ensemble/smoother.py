"""Draw each candidate's states through all the years, given all the data (Durbin and Koopman 2002).

The filter's errors are simulated forward with its own gains. One backward pass then smooths the real
surprises less the simulated ones. The model is the filter's, in the linear form that it traced.
"""

from typing import Any, NamedTuple

import numpy as np

from catchbook._models.ensemble.evidence.stock import Evidence
from catchbook._models.ensemble.kalman import run_filter
from catchbook._models.ensemble.layout import LUCK, MSY, YEAR_BEFORE, B, Candidates, F, Link, Schedule, Trace
from catchbook._models.ensemble.prior import Batch


class States(NamedTuple):
    """`b` is by year, to a year past the catches or to the last survey. `final` has all states then."""

    b: np.ndarray
    final: np.ndarray


def _loads(seen: Schedule, o: np.intp, links: list[Link], trace: Trace) -> list[tuple[int, Any]]:
    """The states in observation `o`, each with its factor."""
    source, lag = seen.source[o], seen.lag[o]
    link, own = links[source], (seen.drift_state[source], seen.level_state[source])
    loads = [(B, trace.surprise[o, 3]), (F, link.by_f), (MSY, link.by_msy)]
    loads += [(state, 1) for state in own if state >= 0]
    return [*loads, (YEAR_BEFORE, lag * link.by_b)] if lag else loads


def _first_sds_and_memories(c: Candidates, links: list[Link], seen: Schedule) -> np.ndarray:
    variance, memory = np.zeros((2, seen.states[-1], len(c.f_msy)), np.float32)
    variance[[B, F, LUCK, MSY]] = c.first_b_variance, c.first_f_variance, c.luck_variance, c.msy_variance
    memory[LUCK], memory[MSY] = c.luck_memory, 1
    for link, drift, level in zip(links, seen.drift_state, seen.level_state, strict=True):
        if drift >= 0:
            variance[drift], memory[drift] = link.drift_variance, link.drift_memory
        if level >= 0:
            variance[level], memory[level] = link.level_variance, 1
    return np.array([np.sqrt(variance), memory])


def draw_states(batch: Batch, evidence: Evidence, rng: np.random.Generator) -> States:
    seen, jumps = evidence.schedule, evidence.jumps
    _, trace = run_filter(batch.candidates, batch.links, evidence, traced=True)
    c, links = Candidates._make(batch.candidates), list(map(Link._make, batch.links))
    (first_sd, kept), has_lags, count = _first_sds_and_memories(c, links, seen), seen.lag.any(), len(c.f_msy)
    renewal_sd = first_sd * np.sqrt(1 - kept**2)
    renewal_sd[B] = np.sqrt(c.b_variance)
    renewed = np.union1d([B, F, LUCK], seen.drift_state[seen.drift_state >= 0])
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
                error[YEAR_BEFORE] = before[B]
            error[renewed] += renewal_sd[renewed] * noise(len(renewed), count)
        for o in observations:
            if seen.level_jump[o]:
                error[seen.level_state[seen.source[o]]] += np.sqrt(seen.level_jump[o]) * noise(count)
            simulated = np.sqrt(trace.surprise[o, 2]) * noise(count)
            simulated += sum(factor * error[state] for state, factor in _loads(seen, o, links, trace))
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
            hindsight[B] += later[YEAR_BEFORE]
        b[step] += (trace.b_covariance[step] * hindsight).sum(axis=0)
        for o in reversed(in_step[step]):
            unexplained = surprises[o] / trace.surprise[o, 1] - (trace.gain[o] * hindsight).sum(axis=0)
            for state, factor in _loads(seen, o, links, trace):
                hindsight[state] += factor * unexplained
    return States(b, trace.states[-1] + error)
