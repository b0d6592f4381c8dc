"""An extended Kalman filter for fish and fishers, run for many candidates at once.

Every innermost loop runs over the candidates, in single precision and without a call, so that the
processor takes eight at a time. That is also why exp and log are polynomials here.
"""

import math
from typing import Any

import numpy as np

from catchbook._models.compiled import compiled, jitted
from catchbook._models.ensemble.evidence.stock import Evidence
from catchbook._models.ensemble.layout import (
    LUCK,
    MSY,
    YEAR_BEFORE,
    B,
    Candidates,
    F,
    Filtered,
    Link,
    Trace,
)

single = np.float32
_ONE = single(1)
_LEVEL, _BY_B, _BY_F, _BY_MSY, _TREND, _NOISE, _DRIFT, _MEMORY, _LEVEL_VARIANCE, _TRUST, _BY_SIZE = range(
    len(Link._fields)
)


@jitted
def _exp(x: Any) -> Any:
    t = min(max(x, single(-12)), single(6)) * single(1 / 16)
    p = _ONE + t * (_ONE + t * (single(1 / 2) + t * (single(1 / 6) + t * single(1 / 24))))
    p *= p
    p *= p
    p *= p
    return p * p


@jitted
def _start(c: Any, links: Any, seen: Any, x: Any, cov: Any, memory: Any) -> None:
    for k in range(x.shape[1]):
        x[B, k], cov[B, B, k] = c.first_b[k], c.first_b_variance[k]
        x[F, k], cov[F, F, k] = c.first_f[k], c.first_f_variance[k]
        x[MSY, k], cov[MSY, MSY, k] = c.msy[k], c.msy_variance[k]
        cov[LUCK, LUCK, k], memory[LUCK, k] = c.luck_variance[k], c.luck_memory[k]
        for source in range(len(links)):
            drift, level = seen.drift_state[source], seen.level_state[source]
            if drift >= 0:
                cov[drift, drift, k], memory[drift, k] = links[source, _DRIFT, k], links[source, _MEMORY, k]
            if level >= 0:
                cov[level, level, k] = links[source, _LEVEL_VARIANCE, k]


@jitted
def _grow(c: Any, x: Any, time: Any, by_b: Any, by_f: Any, change: Any) -> None:
    """The year's change in log B, and its slopes."""
    f_msy, shape, fall, fall_start = c.f_msy, c.shape, c.fall, c.fall_start
    b, f = x[B], x[F]
    for k in range(len(b)):
        fallen = max(time - fall_start[k], single(0)) / (_ONE - fall_start[k])
        productivity, m = _exp(-fall[k] * fallen), shape[k] - _ONE
        crowding, taken = _exp(m * b[k]), _exp(f[k])
        rate = f_msy[k] * (productivity * (_ONE - (crowding - _ONE) / m) - taken)
        held = min(max(rate, single(-0.8)), single(2))
        # Padé's form of log(1 + rate).
        change[k] = held * (single(6) + held) / (single(6) + single(4) * held)
        damping = f_msy[k] / (_ONE + max(held, single(-0.5)))
        by_b[k] = max(_ONE - damping * productivity * crowding, single(-0.5))
        by_f[k] = max(-damping * taken, single(-1.5))


@jitted
def _next_year(c: Any, x: Any, cov: Any, memory: Any, work: Any, jump: Any, renewal: Any) -> None:
    """Only the upper triangle of `cov` is kept."""
    size, count = x.shape
    by_b, by_f, change = work[0], work[1], work[2]
    pull, response = c.pull, c.response
    b, f, luck, usual_f = x[B], x[F], x[LUCK], c.usual_f
    for k in range(count):
        f[k] += pull[k] * (usual_f[k] - f[k]) + response[k] * b[k]
    for k in range(count):
        b[k] = min(max(b[k] + change[k] + luck[k], single(-7)), single(3))
    bb, bf, ff, bl, fl, ll = cov[B, B], cov[B, F], cov[F, F], cov[B, LUCK], cov[F, LUCK], cov[LUCK, LUCK]
    new_bb, new_bf, new_ff = work[3], work[4], work[5]
    for k in range(count):
        with_b = by_b[k] * bb[k] + by_f[k] * bf[k] + bl[k]
        with_f = by_b[k] * bf[k] + by_f[k] * ff[k] + fl[k]
        with_luck = by_b[k] * bl[k] + by_f[k] * fl[k] + ll[k]
        new_bb[k] = by_b[k] * with_b + by_f[k] * with_f + with_luck
        new_bf[k] = response[k] * with_b + (_ONE - pull[k]) * with_f
    for k in range(count):
        kept = _ONE - pull[k]
        new_ff[k] = response[k] * (response[k] * bb[k] + single(2) * kept * bf[k]) + kept * kept * ff[k]
    b_variance, f_variance, jump_share = c.b_variance, c.f_variance, c.jump_share
    for k in range(count):
        bb[k] = new_bb[k] + b_variance[k]
    for k in range(count):
        bf[k] = new_bf[k]
    for k in range(count):
        ff[k] = new_ff[k] + f_variance[k] + jump_share[k] * jump
    for j in range(LUCK, size):
        with_b, with_f, with_luck, own = cov[B, j], cov[F, j], cov[LUCK, j], memory[j]
        for k in range(count):
            old_b, old_f = with_b[k], with_f[k]
            with_b[k] = (by_b[k] * old_b + by_f[k] * old_f + with_luck[k]) * own[k]
            with_f[k] = (response[k] * old_b + (_ONE - pull[k]) * old_f) * own[k]
    for i in range(LUCK, size):
        own, state, variance, added = memory[i], x[i], cov[i, i], renewal[i]
        for k in range(count):
            state[k] *= own[k]
            variance[k] = variance[k] * own[k] * own[k] + added[k]
        for j in range(i + 1, size):
            cell, other = cov[i, j], memory[j]
            for k in range(count):
                cell[k] *= own[k] * other[k]


@jitted
def _project(x: Any, cov: Any, by_b: Any, link: Any, own: Any, spread: Any, work: Any) -> None:
    """An observation's covariance with each state, its mean and its variance. `own` is its source's."""
    size, count = x.shape
    by_f, by_msy, i1, i2 = link[_BY_F], link[_BY_MSY], max(own[0], 0), max(own[1], 0)
    h1, h2 = single(own[0] >= 0), single(own[1] >= 0)
    for j in range(size):
        out, b, f, msy = spread[j], cov[B, j], cov[min(F, j), max(F, j)], cov[min(MSY, j), max(MSY, j)]
        p1, p2 = cov[min(i1, j), max(i1, j)], cov[min(i2, j), max(i2, j)]
        for k in range(count):
            out[k] = by_b[k] * b[k] + by_f[k] * f[k] + by_msy[k] * msy[k] + h1 * p1[k] + h2 * p2[k]
    for out, rows in ((work[0], x), (work[1], spread)):
        b, f, msy, p1, p2 = rows[B], rows[F], rows[MSY], rows[i1], rows[i2]
        for k in range(count):
            out[k] = by_b[k] * b[k] + by_f[k] * f[k] + by_msy[k] * msy[k] + h1 * p1[k] + h2 * p2[k]


@jitted
def _tangent(b: Any, by_size: Any, level: Any, by_b: Any) -> Any:
    """Make the term in e^B linear at `b`: add its slope to `by_b`, and return the level with the rest."""
    moved = level.copy()
    for k in range(len(b)):
        slope = by_size[k] * _exp(b[k])
        by_b[k] += slope
        moved[k] += slope * (_ONE - b[k])
    return moved


@jitted
def _add_year_before(x: Any, cov: Any, load: Any, spread: Any, work: Any) -> None:
    """Add `load` times the year before's B to the observation that `_project` made."""
    size, count = x.shape
    mean, variance, before = work[0], work[1], YEAR_BEFORE
    state, with_it, own = x[before], spread[before], cov[before, before]
    for k in range(count):
        mean[k] += load[k] * state[k]
        variance[k] += load[k] * (single(2) * with_it[k] + load[k] * own[k])
    for j in range(size):
        out, cell = spread[j], cov[min(j, before), max(j, before)]
        for k in range(count):
            out[k] += load[k] * cell[k]


@jitted
def _keep_b(x: Any, cov: Any) -> None:
    """Copy B into the state YEAR_BEFORE, which the year then leaves as it is."""
    size, count = x.shape
    for i in range(size):
        cell, source = cov[min(i, YEAR_BEFORE), max(i, YEAR_BEFORE)], cov[B, B if i == YEAR_BEFORE else i]
        for k in range(count):
            cell[k] = source[k]
    for k in range(count):
        x[YEAR_BEFORE, k] = x[B, k]


@jitted
def _within(low: Any, high: Any, mean: Any, total: Any) -> Any:
    """The log chance of a range, and the surprise and variance of an observation with the same effect."""
    a, z = (low - mean) / math.sqrt(total), (high - mean) / math.sqrt(total)
    side = 1.0 if a + z > 0 else -1.0
    a, z = min(side * a, side * z), max(side * a, side * z)
    if a > 8:
        return -a * a / 2 - math.log(2.5 * a), side * a * math.sqrt(total), total
    chance = (math.erfc(a / math.sqrt(2)) - math.erfc(z / math.sqrt(2))) / 2
    at_a, at_z = math.exp(-a * a / 2) / math.sqrt(2 * math.pi), math.exp(-z * z / 2) / math.sqrt(2 * math.pi)
    shift = (at_a - at_z) / chance
    shrink = min(max(shift * shift - (a * at_a - z * at_z) / chance, 1e-4), 1.0)
    return math.log(chance), side * shift * math.sqrt(total) / shrink, total / shrink


@jitted
def _update(x: Any, cov: Any, spread: Any, surprise: Any, precision: Any, gain: Any) -> None:
    size, count = x.shape
    for i in range(size):
        own, state, with_it = gain[i], x[i], spread[i]
        for k in range(count):
            own[k] = with_it[k] * precision[k]
        for k in range(count):
            state[k] += own[k] * surprise[k]
        for j in range(i, size):
            cell, other = cov[i, j], spread[j]
            for k in range(count):
                cell[k] -= own[k] * other[k]


@compiled
def _filter(c: Any, links: Any, seen: Any, jumps: Any, last: int, out: Any, trace: Any) -> None:
    has_lags, size, count = seen.lag.max() > 0, seen.states[-1], len(c.f_msy)
    states, cov = np.zeros((size, count), single), np.zeros((size, size, count), single)
    memory, renewal = np.ones((size, count), single), np.zeros((size, count), single)
    spread, gain = np.zeros((size, count), single), np.zeros((size, count), single)
    work = np.empty((6, count), single)
    _start(c, links, seen, states, cov, memory)
    for i in range(LUCK, size):
        for k in range(count):
            renewal[i, k] = cov[i, i, k] * (_ONE - memory[i, k] ** 2)
    # Precisions are multiplied up, so that their log is seldom taken.
    squares, precisions = np.zeros((len(links), count)), np.ones((len(links), count))
    mean, variance, surprise, precision, now, before = work[0], work[1], work[2], work[3], work[4], work[5]
    is_traced, o, x = len(trace.states) > 0, 0, states[: seen.states[0]]
    for step in range(len(jumps)):
        while o < len(seen.step) and seen.step[o] == step:
            source, value, known, lag = seen.source[o], seen.value[o], seen.variance[o], seen.lag[o]
            x, link, own = (
                states[: seen.states[o]],
                links[source],
                (seen.drift_state[source], seen.level_state[source]),
            )
            level, by_b, trend, noise = link[_LEVEL], link[_BY_B], link[_TREND], link[_NOISE]
            if seen.level_jump[o] > 0:
                for k in range(count):
                    cov[own[1], own[1], k] += seen.level_jump[o]
            for k in range(count):
                now[k], before[k] = (_ONE - lag) * by_b[k], lag * by_b[k]
            if link[_BY_SIZE, 0] != 0:
                level = _tangent(x[B], link[_BY_SIZE], level, now)
            _project(x, cov, now, link, own, spread, work)
            if lag > 0:
                _add_year_before(x, cov, before, spread, work)
            summed, product, years = squares[source], precisions[source], single(step - last) - lag
            if math.isnan(seen.upper[o]):
                for k in range(count):
                    surprise[k] = value - mean[k] - level[k] - trend[k] * years
                for k in range(count):
                    precision[k] = _ONE / (variance[k] + noise[k] + known)
                for k in range(count):
                    summed[k] += surprise[k] * surprise[k] * precision[k]
                    product[k] *= precision[k]
            else:
                for k in range(count):
                    chance, surprise[k], whole = _within(
                        value, seen.upper[o], mean[k] + level[k], float(variance[k] + noise[k] + known)
                    )
                    precision[k] = 1 / whole
                    summed[k] -= 2 * chance
            if o % 60 == 59:
                squares -= np.log(precisions)
                precisions[:] = 1
            _update(x, cov, spread, surprise, precision, gain)
            if is_traced:
                for k in range(count):
                    whole = _ONE / precision[k]
                    trace.surprise[o, 0, k], trace.surprise[o, 1, k] = surprise[k], whole
                    trace.surprise[o, 2, k] = max(whole - variance[k], single(0))
                    trace.surprise[o, 3, k] = now[k]
                for i in range(size):
                    for k in range(count):
                        trace.gain[o, i, k] = gain[i, k]
            o += 1
        if step == last:
            for k in range(count):
                out[1, k], out[2, k] = x[B, k], x[MSY, k]
                out[3, k], out[4, k], out[5, k] = cov[B, B, k], cov[MSY, MSY, k], cov[B, MSY, k]
        _grow(c, x, single(min(step / last, 1)), work[0], work[1], work[2])
        if is_traced:
            for i in range(size):
                for k in range(count):
                    trace.states[step, i, k], trace.b_covariance[step, i, k] = states[i, k], cov[B, i, k]
            for k in range(count):
                trace.slopes[step, 0, k], trace.slopes[step, 1, k] = work[0, k], work[1, k]
        if has_lags:
            _keep_b(x, cov)
        _next_year(c, x, cov, memory, work, jumps[step], renewal)
    for i in range(len(links)):
        for k in range(count):
            out[0, k] += links[i, _TRUST, k] * (math.log(precisions[i, k]) - squares[i, k]) / 2


def _empty_trace(steps: int, observations: int, size: int, count: int) -> Trace:
    shapes = [(steps, size), (steps, size), (steps, 2), (observations, size), (observations, 4)]
    return Trace(*(np.empty((*shape, count), single) for shape in shapes))


_NO_TRACE = _empty_trace(0, 0, 0, 0)


def run_filter(
    candidates: np.ndarray, links: np.ndarray, evidence: Evidence, traced: bool = False
) -> tuple[np.ndarray, Trace]:
    """`candidates` has a row for each field of Candidates, and `links` a block of Link for each source.

    The result has a row for each field of Filtered.
    """
    seen, jumps, count = evidence.schedule, evidence.jumps, candidates.shape[1]
    trace = _empty_trace(len(jumps), len(seen.step), seen.states[-1], count) if traced else _NO_TRACE
    out = np.zeros((len(Filtered._fields), count), single)
    rows = Candidates._make(np.ascontiguousarray(candidates, single))
    _filter(rows, np.ascontiguousarray(links, single), seen, jumps, evidence.last, out, trace)
    return out, trace
