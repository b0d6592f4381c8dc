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
    loads = [(B, trace.surprise[o, 3]), *((state, 1) for state in own if state >= 0)]
    loads += [(state, factor) for state, factor in ((F, link.by_f), (MSY, link.by_msy)) if factor.any()]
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
    drifts = seen.drift_state[seen.drift_state >= 0]
    in_step = [np.flatnonzero(seen.step == step) for step in range(len(jumps))]
    in_use = seen.states[np.searchsorted(seen.step, np.arange(len(jumps)), "right") - 1]

    def noise(sd: np.ndarray) -> np.ndarray:
        """Half of the draws take the others' noise with its sign turned, which costs half as much."""
        half = rng.standard_normal((*sd.shape[:-1], (count + 1) // 2), np.float32)
        return sd * np.concatenate([half, -half], axis=-1)[..., :count]

    error, b_sd = noise(first_sd), np.sqrt(c.b_variance)
    b, surprises = trace.states[:, B].copy(), trace.surprise[:, 0].copy()
    for step, observations in enumerate(in_step):
        if step:
            (by_b, by_f), (old_b, old_f) = trace.slopes[step - 1], error[[B, F]]
            error[B] = by_b * old_b + by_f * old_f + error[LUCK] + noise(b_sd)
            f_sd = np.sqrt(c.f_variance + c.jump_share * jumps[step - 1])
            error[F] = c.response * old_b + (1 - c.pull) * old_f + noise(f_sd)
            if has_lags:
                error[YEAR_BEFORE] = old_b
            for state in (LUCK, *drifts[drifts < in_use[step]]):
                error[state] = kept[state] * error[state] + noise(renewal_sd[state])
        for o in observations:
            if seen.level_jump[o]:
                jump_sd = np.full(count, np.sqrt(seen.level_jump[o]))
                error[seen.level_state[seen.source[o]]] += noise(jump_sd)
            simulated, used = noise(np.sqrt(trace.surprise[o, 2])), slice(seen.states[o])
            simulated += sum(factor * error[state] for state, factor in _loads(seen, o, links, trace))
            error[used] -= trace.gain[o, used] * simulated
            surprises[o] -= simulated
        b[step] += error[B]

    hindsight = np.zeros_like(error)
    for step in reversed(range(len(jumps))):
        used = slice(in_use[step])
        (by_b, by_f), later = trace.slopes[step], hindsight[used]
        hindsight = kept[used] * later
        hindsight[B] = by_b * later[B] + c.response * later[F]
        hindsight[F] = by_f * later[B] + (1 - c.pull) * later[F]
        hindsight[LUCK] += later[B]
        if has_lags:
            hindsight[B] += later[YEAR_BEFORE]
        b[step] += np.einsum("ik,ik->k", trace.b_covariance[step, used], hindsight)
        for o in reversed(in_step[step]):
            explained = np.einsum("ik,ik->k", trace.gain[o, used], hindsight)
            unexplained = surprises[o] / trace.surprise[o, 1] - explained
            for state, factor in _loads(seen, o, links, trace):
                hindsight[state] += factor * unexplained
    return States(b, trace.states[-1] + error)
