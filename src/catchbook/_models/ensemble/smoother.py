"""A simulation smoother: draw each candidate's states, given all the data (Durbin and Koopman 2002).

The filter's errors are simulated forward with its gains. One backward pass then smooths the real innovations
less the simulated ones. The model is the filter's, in the linear form that it traced.
"""

from typing import Any, NamedTuple

import numpy as np

from catchbook._models.ensemble.evidence.stock import Evidence
from catchbook._models.ensemble.kalman import run_filter
from catchbook._models.ensemble.layout import (
    MSY,
    PROCESS_ERROR,
    YEAR_BEFORE,
    B,
    Candidates,
    F,
    Link,
    Schedule,
    Trace,
)
from catchbook._models.ensemble.prior import Batch


class States(NamedTuple):
    """One draw of the states for each candidate.

    `b` is by year, to a year past the catches or to the last survey. `final` has all states at that time.
    """

    b: np.ndarray
    final: np.ndarray


def _loadings(schedule: Schedule, o: np.intp, links: list[Link], trace: Trace) -> list[tuple[int, Any]]:
    """Return the states on which observation `o` depends, each with its slope."""
    source, lag = schedule.source[o], schedule.lag[o]
    link, source_states = links[source], (schedule.drift_state[source], schedule.level_state[source])
    loadings = [(B, trace.innovation[o, 3]), *((state, 1) for state in source_states if state >= 0)]
    loadings += [(state, factor) for state, factor in ((F, link.by_f), (MSY, link.by_msy)) if factor.any()]
    return [*loadings, (YEAR_BEFORE, lag * link.by_b)] if lag else loadings


def _first_sds_and_rhos(c: Candidates, links: list[Link], schedule: Schedule) -> np.ndarray:
    """Return each state's prior sd, and its autocorrelation."""
    variance, rho = np.zeros((2, schedule.states[-1], len(c.f_msy)), np.float32)
    variance[[B, F, PROCESS_ERROR, MSY]] = (
        c.first_b_variance,
        c.first_f_variance,
        c.process_error_variance,
        c.msy_variance,
    )
    rho[PROCESS_ERROR], rho[MSY] = c.process_error_rho, 1
    for link, drift, level in zip(links, schedule.drift_state, schedule.level_state, strict=True):
        if drift >= 0:
            variance[drift], rho[drift] = link.drift_variance, link.drift_rho
        if level >= 0:
            variance[level], rho[level] = link.level_variance, 1
    return np.array([np.sqrt(variance), rho])


def draw_states(batch: Batch, evidence: Evidence, rng: np.random.Generator) -> States:
    """Draw one path of the states for each candidate of the batch."""
    schedule, jumps = evidence.schedule, evidence.jumps
    _, trace = run_filter(batch.candidates, batch.links, evidence, traced=True)
    c, links = Candidates._make(batch.candidates), list(map(Link._make, batch.links))
    (first_sd, rho) = _first_sds_and_rhos(c, links, schedule)
    has_lags = schedule.lag.any()
    count = len(c.f_msy)
    shock_sd = first_sd * np.sqrt(1 - rho**2)
    drifts = schedule.drift_state[schedule.drift_state >= 0]
    in_step = [np.flatnonzero(schedule.step == step) for step in range(len(jumps))]
    in_use = schedule.states[np.searchsorted(schedule.step, np.arange(len(jumps)), "right") - 1]

    def noise(sd: np.ndarray) -> np.ndarray:
        """Draw antithetic noise: half of the draws take that of the others, with its sign turned."""
        half = rng.standard_normal((*sd.shape[:-1], (count + 1) // 2), np.float32)
        return sd * np.concatenate([half, -half], axis=-1)[..., :count]

    # Forward: simulate the error of the filtered states.
    error, b_sd = noise(first_sd), np.sqrt(c.b_variance)
    b, innovations = trace.states[:, B].copy(), trace.innovation[:, 0].copy()
    for step, observations in enumerate(in_step):
        if step:
            (by_b, by_f), (old_b, old_f) = trace.slopes[step - 1], error[[B, F]]
            error[B] = by_b * old_b + by_f * old_f + error[PROCESS_ERROR] + noise(b_sd)
            f_sd = np.sqrt(c.f_variance + c.jump_share * jumps[step - 1])
            error[F] = c.f_response * old_b + (1 - c.f_reversion) * old_f + noise(f_sd)
            if has_lags:
                error[YEAR_BEFORE] = old_b
            for state in (PROCESS_ERROR, *drifts[drifts < in_use[step]]):
                error[state] = rho[state] * error[state] + noise(shock_sd[state])
        for o in observations:
            if schedule.level_jump[o]:
                jump_sd = np.full(count, np.sqrt(schedule.level_jump[o]))
                error[schedule.level_state[schedule.source[o]]] += noise(jump_sd)
            simulated, used = noise(np.sqrt(trace.innovation[o, 2])), slice(schedule.states[o])
            simulated += sum(factor * error[state] for state, factor in _loadings(schedule, o, links, trace))
            error[used] -= trace.gain[o, used] * simulated
            innovations[o] -= simulated
        b[step] += error[B]

    # Backward: the adjoint sums the later innovations, each weighed by what it says of the states.
    adjoint = np.zeros_like(error)
    for step in reversed(range(len(jumps))):
        used = slice(in_use[step])
        (by_b, by_f), later = trace.slopes[step], adjoint[used]
        adjoint = rho[used] * later
        adjoint[B] = by_b * later[B] + c.f_response * later[F]
        adjoint[F] = by_f * later[B] + (1 - c.f_reversion) * later[F]
        adjoint[PROCESS_ERROR] += later[B]
        if has_lags:
            adjoint[B] += later[YEAR_BEFORE]
        b[step] += np.einsum("ik,ik->k", trace.b_covariance[step, used], adjoint)
        for o in reversed(in_step[step]):
            explained = np.einsum("ik,ik->k", trace.gain[o, used], adjoint)
            unexplained = innovations[o] / trace.innovation[o, 1] - explained
            for state, factor in _loadings(schedule, o, links, trace):
                adjoint[state] += factor * unexplained
    return States(b, trace.states[-1] + error)
