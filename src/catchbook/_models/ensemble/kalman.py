"""An extended Kalman filter for the ensemble's model, run for many candidates at once.

`x` holds the means of the states, and `cov` the upper triangle of their covariance. `c` is the Candidates,
`k` counts them, and `o` counts observations, which update the states one at a time. `work` is scratch space.
The tests hold the filter to the exact normal distribution of the same linearised model.

Every innermost loop runs over the candidates, in single precision and without a call, so that the processor
takes eight at a time. That is also why exp and log are polynomials here.
"""

import math
from typing import Any

import numpy as np

from catchbook._models.compiled import compiled, jitted
from catchbook._models.ensemble.evidence.stock import Evidence
from catchbook._models.ensemble.layout import (
    MSY,
    PROCESS_ERROR,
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
# The rows of a Link.
_LEVEL, _BY_B, _BY_F, _BY_MSY, _TREND, _NOISE, _DRIFT, _RHO, _LEVEL_VARIANCE, _POWER, _BY_SIZE = range(
    len(Link._fields)
)


@jitted
def _exp(x: Any) -> Any:
    """Approximate e^x, for x from -12 to 6, as the 16th power of a Taylor series of e^(x/16)."""
    t = min(max(x, single(-12)), single(6)) * single(1 / 16)
    p = _ONE + t * (_ONE + t * (single(1 / 2) + t * (single(1 / 6) + t * single(1 / 24))))
    p *= p
    p *= p
    p *= p
    return p * p


@jitted
def _start(c: Any, links: Any, schedule: Any, x: Any, cov: Any, rho: Any) -> None:
    """Fill in the prior of the first states, and the autocorrelation `rho` of those that are AR(1)."""
    for k in range(x.shape[1]):
        x[B, k], cov[B, B, k] = c.first_b[k], c.first_b_variance[k]
        x[F, k], cov[F, F, k] = c.first_f[k], c.first_f_variance[k]
        x[MSY, k], cov[MSY, MSY, k] = c.msy[k], c.msy_variance[k]
        cov[PROCESS_ERROR, PROCESS_ERROR, k] = c.process_error_variance[k]
        rho[PROCESS_ERROR, k] = c.process_error_rho[k]
        for source in range(len(links)):
            drift, level = schedule.drift_state[source], schedule.level_state[source]
            if drift >= 0:
                cov[drift, drift, k], rho[drift, k] = links[source, _DRIFT, k], links[source, _RHO, k]
            if level >= 0:
                cov[level, level, k] = links[source, _LEVEL_VARIANCE, k]


@jitted
def _grow(c: Any, x: Any, time: Any, by_b: Any, by_f: Any, change: Any) -> None:
    """Fill `change` with the year's change in b, and `by_b` and `by_f` with the slopes of next year's b."""
    f_msy, shape, fall, fall_start = c.f_msy, c.shape, c.fall, c.fall_start
    b, f = x[B], x[F]
    for k in range(len(b)):
        fallen = max(time - fall_start[k], single(0)) / (_ONE - fall_start[k])
        productivity, m = _exp(-fall[k] * fallen), shape[k] - _ONE
        crowding, fishing = _exp(m * b[k]), _exp(f[k])
        rate = f_msy[k] * (productivity * (_ONE - (crowding - _ONE) / m) - fishing)
        clipped = min(max(rate, single(-0.8)), single(2))
        # Padé's form of log(1 + rate).
        change[k] = clipped * (single(6) + clipped) / (single(6) + single(4) * clipped)
        damping = f_msy[k] / (_ONE + max(clipped, single(-0.5)))
        by_b[k] = max(_ONE - damping * productivity * crowding, single(-0.5))
        by_f[k] = max(-damping * fishing, single(-1.5))


@jitted
def _next_year(c: Any, x: Any, cov: Any, rho: Any, work: Any, jump: Any, shock_variance: Any) -> None:
    """Move the states and their covariance on by a year: the prediction step. `_grow` has filled `work`."""
    size, count = x.shape
    by_b, by_f, change = work[0], work[1], work[2]
    f_reversion, f_response = c.f_reversion, c.f_response
    b, f, error, long_run_f = x[B], x[F], x[PROCESS_ERROR], c.long_run_f
    for k in range(count):
        f[k] += f_reversion[k] * (long_run_f[k] - f[k]) + f_response[k] * b[k]
    for k in range(count):
        b[k] = min(max(b[k] + change[k] + error[k], single(-7)), single(3))
    # The covariances of b, f and e, the process error.
    bb, bf, ff = cov[B, B], cov[B, F], cov[F, F]
    be, fe, ee = cov[B, PROCESS_ERROR], cov[F, PROCESS_ERROR], cov[PROCESS_ERROR, PROCESS_ERROR]
    new_bb, new_bf, new_ff = work[3], work[4], work[5]
    for k in range(count):
        with_b = by_b[k] * bb[k] + by_f[k] * bf[k] + be[k]
        with_f = by_b[k] * bf[k] + by_f[k] * ff[k] + fe[k]
        with_error = by_b[k] * be[k] + by_f[k] * fe[k] + ee[k]
        new_bb[k] = by_b[k] * with_b + by_f[k] * with_f + with_error
        new_bf[k] = f_response[k] * with_b + (_ONE - f_reversion[k]) * with_f
    for k in range(count):
        kept = _ONE - f_reversion[k]
        new_ff[k] = f_response[k] * (f_response[k] * bb[k] + single(2) * kept * bf[k]) + kept * kept * ff[k]
    b_variance, f_variance, jump_share = c.b_variance, c.f_variance, c.jump_share
    for k in range(count):
        bb[k] = new_bb[k] + b_variance[k]
    for k in range(count):
        bf[k] = new_bf[k]
    for k in range(count):
        ff[k] = new_ff[k] + f_variance[k] + jump_share[k] * jump
    for j in range(PROCESS_ERROR, size):
        with_b, with_f, with_error, rho_j = cov[B, j], cov[F, j], cov[PROCESS_ERROR, j], rho[j]
        for k in range(count):
            old_b, old_f = with_b[k], with_f[k]
            with_b[k] = (by_b[k] * old_b + by_f[k] * old_f + with_error[k]) * rho_j[k]
            with_f[k] = (f_response[k] * old_b + (_ONE - f_reversion[k]) * old_f) * rho_j[k]
    for i in range(PROCESS_ERROR, size):
        rho_i, state, variance, added = rho[i], x[i], cov[i, i], shock_variance[i]
        for k in range(count):
            state[k] *= rho_i[k]
            variance[k] = variance[k] * rho_i[k] * rho_i[k] + added[k]
        for j in range(i + 1, size):
            cell, rho_j = cov[i, j], rho[j]
            for k in range(count):
                cell[k] *= rho_i[k] * rho_j[k]


@jitted
def _predict_observation(
    x: Any, cov: Any, by_b: Any, link: Any, source_states: Any, cross_cov: Any, work: Any
) -> None:
    """Fill `work` with an observation's mean and variance, and `cross_cov` with its covariance by state.

    `source_states` are the places of its source's drift `d` and level `q`, or NO_STATE.
    """
    size, count = x.shape
    by_f = link[_BY_F]
    by_msy = link[_BY_MSY]
    drift = max(source_states[0], 0)
    level = max(source_states[1], 0)
    by_d, by_q = single(source_states[0] >= 0), single(source_states[1] >= 0)
    for j in range(size):
        out, b, f, msy = cross_cov[j], cov[B, j], cov[min(F, j), max(F, j)], cov[min(MSY, j), max(MSY, j)]
        d, q = cov[min(drift, j), max(drift, j)], cov[min(level, j), max(level, j)]
        for k in range(count):
            out[k] = by_b[k] * b[k] + by_f[k] * f[k] + by_msy[k] * msy[k] + by_d * d[k] + by_q * q[k]
    for out, rows in ((work[0], x), (work[1], cross_cov)):
        b, f, msy, d, q = rows[B], rows[F], rows[MSY], rows[drift], rows[level]
        for k in range(count):
            out[k] = by_b[k] * b[k] + by_f[k] * f[k] + by_msy[k] * msy[k] + by_d * d[k] + by_q * q[k]


@jitted
def _linearise_size(b: Any, by_size: Any, level: Any, by_b: Any) -> Any:
    """Make the term in e^B linear at `b`: add its slope to `by_b`, and return the level with the rest."""
    moved = level.copy()
    for k in range(len(b)):
        slope = by_size[k] * _exp(b[k])
        by_b[k] += slope
        moved[k] += slope * (_ONE - b[k])
    return moved


@jitted
def _add_year_before(x: Any, cov: Any, loading: Any, cross_cov: Any, work: Any) -> None:
    """Add `loading` times the year before's B to the observation that `_predict_observation` made."""
    size, count = x.shape
    mean, variance, before = work[0], work[1], YEAR_BEFORE
    state, cross, state_variance = x[before], cross_cov[before], cov[before, before]
    for k in range(count):
        mean[k] += loading[k] * state[k]
        variance[k] += loading[k] * (single(2) * cross[k] + loading[k] * state_variance[k])
    for j in range(size):
        out, cell = cross_cov[j], cov[min(j, before), max(j, before)]
        for k in range(count):
            out[k] += loading[k] * cell[k]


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
def _range_as_observation(low: Any, high: Any, mean: Any, total: Any) -> Any:
    """Return the log chance of a range, and the innovation and variance of an observation with its effect.

    That observation gives the states the mean and variance of the normal distribution cut off at the range.
    """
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
def _update(x: Any, cov: Any, cross_cov: Any, innovation: Any, precision: Any, gain: Any) -> None:
    """Correct the states and their covariance by one observation's innovation: the update step."""
    size, count = x.shape
    for i in range(size):
        state_gain, state, cross = gain[i], x[i], cross_cov[i]
        for k in range(count):
            state_gain[k] = cross[k] * precision[k]
        for k in range(count):
            state[k] += state_gain[k] * innovation[k]
        for j in range(i, size):
            cell, other = cov[i, j], cross_cov[j]
            for k in range(count):
                cell[k] -= state_gain[k] * other[k]


@compiled
def _filter(c: Any, links: Any, schedule: Any, jumps: Any, last: int, out: Any, trace: Any) -> None:
    """Fill `out` with the rows of Filtered, and fill `trace` unless it is empty."""
    has_lags, size, count = schedule.lag.max() > 0, schedule.states[-1], len(c.f_msy)
    states, cov = np.zeros((size, count), single), np.zeros((size, size, count), single)
    rho, shock_variance = np.ones((size, count), single), np.zeros((size, count), single)
    cross_cov, gain = np.zeros((size, count), single), np.zeros((size, count), single)
    work = np.empty((6, count), single)
    _start(c, links, schedule, states, cov, rho)
    for i in range(PROCESS_ERROR, size):
        for k in range(count):
            shock_variance[i, k] = cov[i, i, k] * (_ONE - rho[i, k] ** 2)
    # Precisions are multiplied up, so that their log is seldom taken.
    squares, precisions = np.zeros((len(links), count)), np.ones((len(links), count))
    mean = work[0]
    variance = work[1]
    innovation = work[2]
    precision = work[3]
    by_b_now = work[4]
    by_b_before = work[5]
    is_traced, o, x = len(trace.states) > 0, 0, states[: schedule.states[0]]
    for step in range(len(jumps)):
        while o < len(schedule.step) and schedule.step[o] == step:
            source = schedule.source[o]
            value = schedule.value[o]
            known_variance = schedule.variance[o]
            lag = schedule.lag[o]
            x, link = states[: schedule.states[o]], links[source]
            source_states = schedule.drift_state[source], schedule.level_state[source]
            level, by_b, trend, noise = link[_LEVEL], link[_BY_B], link[_TREND], link[_NOISE]
            if schedule.level_jump[o] > 0:
                for k in range(count):
                    cov[source_states[1], source_states[1], k] += schedule.level_jump[o]
            for k in range(count):
                by_b_now[k], by_b_before[k] = (_ONE - lag) * by_b[k], lag * by_b[k]
            if link[_BY_SIZE, 0] != 0:
                level = _linearise_size(x[B], link[_BY_SIZE], level, by_b_now)
            _predict_observation(x, cov, by_b_now, link, source_states, cross_cov, work)
            if lag > 0:
                _add_year_before(x, cov, by_b_before, cross_cov, work)
            source_squares = squares[source]
            source_precisions = precisions[source]
            years = single(step - last) - lag
            if math.isnan(schedule.upper[o]):
                for k in range(count):
                    innovation[k] = value - mean[k] - level[k] - trend[k] * years
                for k in range(count):
                    precision[k] = _ONE / (variance[k] + noise[k] + known_variance)
                for k in range(count):
                    source_squares[k] += innovation[k] * innovation[k] * precision[k]
                    source_precisions[k] *= precision[k]
            else:
                for k in range(count):
                    chance, innovation[k], total_variance = _range_as_observation(
                        value,
                        schedule.upper[o],
                        mean[k] + level[k],
                        float(variance[k] + noise[k] + known_variance),
                    )
                    precision[k] = 1 / total_variance
                    source_squares[k] -= 2 * chance
            if o % 60 == 59:
                squares -= np.log(precisions)
                precisions[:] = 1
            _update(x, cov, cross_cov, innovation, precision, gain)
            if is_traced:
                for k in range(count):
                    total_variance = _ONE / precision[k]
                    trace.innovation[o, 0, k], trace.innovation[o, 1, k] = innovation[k], total_variance
                    trace.innovation[o, 2, k] = max(total_variance - variance[k], single(0))
                    trace.innovation[o, 3, k] = by_b_now[k]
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
        _next_year(c, x, cov, rho, work, jumps[step], shock_variance)
    for i in range(len(links)):
        for k in range(count):
            out[0, k] += links[i, _POWER, k] * (math.log(precisions[i, k]) - squares[i, k]) / 2


def _empty_trace(steps: int, observations: int, size: int, count: int) -> Trace:
    shapes = [(steps, size), (steps, size), (steps, 2), (observations, size), (observations, 4)]
    return Trace(*(np.empty((*shape, count), single) for shape in shapes))


_NO_TRACE = _empty_trace(0, 0, 0, 0)


def run_filter(
    candidates: np.ndarray, links: np.ndarray, evidence: Evidence, traced: bool = False
) -> tuple[np.ndarray, Trace]:
    """Filter the evidence with each candidate. Return an array with the rows of Filtered, and the trace.

    `candidates` has a row for each field of Candidates, and `links` a block of Link for each source. The
    trace is empty unless `traced`.
    """
    schedule, jumps, count = evidence.schedule, evidence.jumps, candidates.shape[1]
    trace = _empty_trace(len(jumps), len(schedule.step), schedule.states[-1], count) if traced else _NO_TRACE
    out = np.zeros((len(Filtered._fields), count), single)
    rows = Candidates._make(np.ascontiguousarray(candidates, single))
    _filter(rows, np.ascontiguousarray(links, single), schedule, jumps, evidence.last, out, trace)
    return out, trace
