"""A Gaussian that is close to the posterior of the yearly states and each qK, given the other parameters.

The dynamics are linearised over the Gaussian's spread, until its mean no longer moves. Each one-sided penalty
is replaced by the Gaussian term that gives its year the right mean and variance (expectation propagation).
Each year touches only the next and qK, so a pass takes time in proportion to the years.

The Gaussian is held in information form: a `precision`, and an `info`, which is the precision times the mean.
"""

import math
from typing import NamedTuple

import numpy as np

from catchbook._models.bayes.inputs import (
    FLOOR,
    FLOOR_ROUNDING,
    MOST_HARVEST,
    MOST_HARVEST_SD,
    SLOWING_ROUNDING,
    Constants,
    Inputs,
)
from catchbook._models.compiled import jitted

_MOST_PASSES, _TOLERANCE, _LONGEST_STEP = 15, 0.08, 0.7
# Neighbouring years press against the same penalty, and would overshoot together.
_PENALTY_DAMPING = 0.7
_HARVEST_ROUNDING, _MOST_CURVATURE = 0.05, 2.0


class Parameters(NamedTuple):
    """One draw of the parameters that are not integrated out.

    `exponent` is the shape less 1, and `rate` is r over that.
    """

    log_k: float
    rate: float
    exponent: float
    process_precision: float
    first_precision: float
    # By year, as a share of K.
    catch: np.ndarray
    # By index value.
    index_precision: np.ndarray


class Penalties(NamedTuple):
    """The one-sided normal penalties on log B/K.

    `at` is where each starts, by year and penalty. `side` is 1 for an upper limit, and -1 for a lower.
    """

    at: np.ndarray
    side: np.ndarray
    sd: np.ndarray


# A record for each year. x is log B/K, `next` or n the x of the year after, and z the catch's error.
YEAR = np.dtype(
    [
        (name, float)
        for names in (
            # The Gaussian's mean and covariances, and the last move of x.
            ("x", "z", "variance", "zz", "xz", "xn", "zn", "move"),
            # What the curvature of the dynamics adds to the log density's slopes, on average.
            ("tilt_x", "tilt_z"),
            # The linear approximations of the expected next x, and for the excess of harvest in sd.
            ("expected", "expected_x", "expected_z", "excess", "excess_x", "excess_z"),
            # Given later years and qK, the precision of x times its mean is x_info - x_next next - x_q qK.
            ("x_precision", "x_info", "x_next"),
            ("z_precision", "z_info", "z_x", "z_next"),
            # The sum of the Gaussian terms that replace the penalties.
            ("penalty_precision", "penalty_info"),
        )
        for name in names
    ]
)


class Gaussian(NamedTuple):
    """The Gaussian as a chain: the last qK, each qK given the later ones, each year given qK and the next."""

    years: np.ndarray
    # Year by series.
    x_q: np.ndarray
    # Series by series, of which the upper triangle is used; and by series.
    q_precision: np.ndarray
    q_info: np.ndarray
    q: np.ndarray
    # Year by penalty.
    penalty_precision: np.ndarray
    penalty_info: np.ndarray


@jitted
def _rounded_excess(value: float, width: float) -> tuple[float, float]:
    """Return max(value, 0) with its corner rounded, and its slope."""
    root = math.sqrt(value * value + width * width)
    return 0.5 * (value + root), 0.5 * (1 + value / root)


@jitted
def dynamics(
    c: Constants, parameters: Parameters, year: int, x: float, z: float
) -> tuple[float, float, float, float]:
    """Return the expected next log B/K, its slopes in x and z, and the harvest rate."""
    p = math.exp(x)
    taken = parameters.catch[year] * math.exp(c.catch_sd * z)
    power = p if parameters.exponent == 1 else math.exp(parameters.exponent * x)
    growth = parameters.rate * p * (1 - power)
    growth_x = growth - parameters.rate * p * power * parameters.exponent
    if c.slows_when_low:
        lost, slope = _rounded_excess(1 - 4 * p, SLOWING_ROUNDING)
        growth, growth_x = growth * (1 - lost), growth_x * (1 - lost) + growth * slope * 4 * p
    above, slope = _rounded_excess(p + growth - taken - FLOOR, FLOOR_ROUNDING)
    slope /= FLOOR + above
    return math.log(FLOOR + above), slope * (p + growth_x), -slope * taken * c.catch_sd, taken / p


@jitted
def _linearise(c: Constants, parameters: Parameters, years: np.ndarray) -> None:
    """Fill in each year's linear approximations, around the Gaussian as it is."""
    for t in range(len(years)):
        y = years[t]
        expected, y.expected_x, y.expected_z, harvest = dynamics(c, parameters, t, y.x, y.z)
        # Over the Gaussian's spread the dynamics bend, mostly through the catch over what it leaves.
        taken = min(-y.expected_z / c.catch_sd, _MOST_CURVATURE)
        slope = min(max(y.expected_x - 1, -_MOST_CURVATURE), _MOST_CURVATURE)
        xx = parameters.exponent * (slope - taken) - taken - slope**2
        xz, zz = c.catch_sd * taken * (1 + slope), -(c.catch_sd**2) * taken * (1 + taken)
        expected += 0.5 * (xx * y.variance + zz * y.zz) + xz * y.xz
        with_x = y.xn - y.expected_x * y.variance - y.expected_z * y.xz
        with_z = y.zn - y.expected_x * y.xz - y.expected_z * y.zz
        coupling = parameters.process_precision if t < len(years) - 1 else 0.0
        y.tilt_x, y.tilt_z = coupling * (xx * with_x + xz * with_z), coupling * (xz * with_x + zz * with_z)
        y.expected = expected - y.expected_x * y.x - y.expected_z * y.z
        excess, slope = _rounded_excess(harvest - MOST_HARVEST, _HARVEST_ROUNDING)
        y.excess_x = -slope * harvest / MOST_HARVEST_SD
        y.excess_z = -y.excess_x * c.catch_sd
        y.excess = excess / MOST_HARVEST_SD - y.excess_x * y.x - y.excess_z * y.z


@jitted
def _observe(c: Constants, inputs: Inputs, parameters: Parameters, gaussian: Gaussian) -> None:
    """Start the chain afresh, from the penalties, the priors and the indices."""
    years = gaussian.years
    for t in range(len(years)):
        years[t].x_precision = years[t].penalty_precision
        years[t].x_info = years[t].penalty_info + years[t].tilt_x
        years[t].x_next = 0.0
    years[0].x_precision += parameters.first_precision
    years[0].x_info += parameters.first_precision * c.first_mean
    gaussian.x_q.fill(0)
    gaussian.q_precision.fill(0)
    for s in range(len(gaussian.q)):
        gaussian.q_precision[s, s] = 1 / inputs.q_sd[s] ** 2
        gaussian.q_info[s] = (parameters.log_k + inputs.q_mean[s]) / inputs.q_sd[s] ** 2
    for i in range(len(inputs.log_index)):
        t, s, precision = inputs.position[i], inputs.series[i], parameters.index_precision[i]
        timing = inputs.timing[i]
        for step in range(2 if timing else 1):
            share = timing if step else 1 - timing
            years[t + step].x_precision += precision * share**2
            years[t + step].x_info += precision * share * inputs.log_index[i]
            gaussian.x_q[t + step, s] += precision * share
        years[t].x_next += precision * timing * (1 - timing)
        gaussian.q_precision[s, s] += precision
        gaussian.q_info[s] += precision * inputs.log_index[i]


@jitted
def _filter(parameters: Parameters, gaussian: Gaussian) -> None:
    """Integrate out each year's z and x in turn, and then each qK."""
    years, x_q, q_precision, q_info = gaussian.years, gaussian.x_q, gaussian.q_precision, gaussian.q_info
    series = len(q_info)
    for t in range(len(years)):
        y, is_last = years[t], t == len(years) - 1
        coupling = 0.0 if is_last else parameters.process_precision
        y.z_precision = 1 + coupling * y.expected_z**2 + y.excess_z**2
        y.z_info = y.tilt_z - coupling * y.expected * y.expected_z - y.excess * y.excess_z
        y.z_x = coupling * y.expected_x * y.expected_z + y.excess_x * y.excess_z
        y.z_next = -coupling * y.expected_z
        z_variance = 1 / y.z_precision
        y.x_precision += coupling * y.expected_x**2 + y.excess_x**2 - y.z_x**2 * z_variance
        y.x_info -= (
            coupling * y.expected * y.expected_x + y.excess * y.excess_x + y.z_x * y.z_info * z_variance
        )
        y.x_next -= coupling * y.expected_x + y.z_x * y.z_next * z_variance
        x_variance = 1 / y.x_precision
        for s in range(series):
            q_info[s] -= x_q[t, s] * y.x_info * x_variance
            for other in range(s, series):
                q_precision[s, other] -= x_q[t, s] * x_q[t, other] * x_variance
        if not is_last:
            after, share = years[t + 1], y.x_next * x_variance
            after.x_precision += coupling - y.z_next**2 * z_variance - y.x_next * share
            after.x_info += coupling * y.expected - y.z_next * y.z_info * z_variance - y.x_info * share
            for s in range(series):
                x_q[t + 1, s] -= x_q[t, s] * share
    for s in range(series):
        for later in range(s + 1, series):
            share = q_precision[s, later] / q_precision[s, s]
            q_info[later] -= share * q_info[s]
            for other in range(later, series):
                q_precision[later, other] -= share * q_precision[s, other]


@jitted
def q_at(gaussian: Gaussian, deviates: np.ndarray, q: np.ndarray) -> None:
    """Fill `q` with the log qK that lie these standard normal deviates from the mean."""
    for s in range(len(q) - 1, -1, -1):
        info = gaussian.q_info[s] + deviates[s] * math.sqrt(gaussian.q_precision[s, s])
        for later in range(s + 1, len(q)):
            info -= gaussian.q_precision[s, later] * q[later]
        q[s] = info / gaussian.q_precision[s, s]


@jitted
def _smooth(gaussian: Gaussian, means: np.ndarray) -> None:
    """Fill `means` with x and z by year, and work out each year's covariances."""
    years, x_q, series = gaussian.years, gaussian.x_q, len(gaussian.q)
    deviates, shift = np.zeros(series), np.empty(series)
    q_at(gaussian, deviates, gaussian.q)
    x = variance = 0.0
    for t in range(len(years) - 1, -1, -1):
        y, after, x_variance = years[t], x, 1 / years[t].x_precision
        info = y.x_info - y.x_next * after
        for s in range(series):
            info -= x_q[t, s] * gaussian.q[s]
        x = info * x_variance
        means[t, 0], means[t, 1] = x, (y.z_info - y.z_x * x - y.z_next * after) / y.z_precision
        by_next = -y.x_next * x_variance
        y.variance, y.xn = x_variance + by_next**2 * variance, by_next * variance
        y.xz = -(y.z_x * y.variance + y.z_next * y.xn) / y.z_precision
        y.zn = -(y.z_x * y.xn + y.z_next * variance) / y.z_precision
        y.zz, variance = (1 - y.z_x * y.xz - y.z_next * y.zn) / y.z_precision, y.variance
    # That was the variance given qK. Each of the independent deviates behind qK adds to it.
    for moved in range(series):
        deviates.fill(0)
        deviates[moved] = 1
        q_at(gaussian, deviates, shift)
        x = 0.0
        for t in range(len(years) - 1, -1, -1):
            y, after = years[t], x
            info = -y.x_next * after
            for s in range(series):
                info -= x_q[t, s] * (shift[s] - gaussian.q[s])
            x = info / y.x_precision
            z = -(y.z_x * x + y.z_next * after) / y.z_precision
            y.variance, y.zz, y.xz = y.variance + x * x, y.zz + z * z, y.xz + x * z
            y.xn, y.zn = y.xn + x * after, y.zn + z * after


@jitted
def _penalised_moments(mean: float, variance: float, penalty_sd: float) -> tuple[float, float]:
    """Return the mean and variance of a normal variable, after a normal penalty on its part above zero."""
    kept = penalty_sd**2 / (variance + penalty_sd**2)
    far_mean, far_variance, sd = mean * kept, variance * kept, math.sqrt(variance)
    if mean > 20 * sd:
        return far_mean, far_variance
    near = 0.5 * math.erfc(mean / sd / math.sqrt(2))
    far = 0.5 * math.erfc(-far_mean / math.sqrt(2 * far_variance))
    far *= math.sqrt(kept) * math.exp(-0.5 * mean**2 / (variance + penalty_sd**2))
    edge = sd * math.exp(-0.5 * mean**2 / variance) / math.sqrt(2 * math.pi)
    first = (near * mean + far * far_mean - edge * (1 - kept)) / (near + far)
    second = near * (mean**2 + variance) + far * (far_mean**2 + far_variance)
    second = (second - edge * (mean - far_mean * kept)) / (near + far)
    return first, second - first**2


@jitted
def _match_penalties(penalties: Penalties, gaussian: Gaussian, means: np.ndarray) -> None:
    """Update the Gaussian term of each penalty that is near its year's mean: expectation propagation."""
    years, precisions, infos = gaussian.years, gaussian.penalty_precision, gaussian.penalty_info
    for t in range(len(years)):
        y, x = years[t], means[t, 0]
        for w in range(len(penalties.side)):
            side, at = penalties.side[w], penalties.at[t, w]
            room = side * (at - x)
            if not precisions[t, w] and room > 0 and room**2 > 6 * y.variance:
                continue
            # The year as it would be without this penalty.
            variance = 1 / max(1 / y.variance - precisions[t, w], 1e-3)
            mean = variance * (x / y.variance - infos[t, w])
            beyond, narrowed = _penalised_moments(side * (mean - at), variance, penalties.sd[w])
            more_precision = _PENALTY_DAMPING * (1 / narrowed - 1 / variance - precisions[t, w])
            more_info = _PENALTY_DAMPING * ((at + side * beyond) / narrowed - mean / variance - infos[t, w])
            precisions[t, w] += more_precision
            infos[t, w] += more_info
            y.penalty_precision += more_precision
            y.penalty_info += more_info


@jitted
def approximate(
    c: Constants, inputs: Inputs, penalties: Penalties, parameters: Parameters, start: np.ndarray
) -> Gaussian:
    """Return the Gaussian for one draw of the parameters. `start` is a first guess of log B/K by year."""
    count, series = len(start), len(inputs.q_mean)
    years, means = np.zeros(count, YEAR), np.empty((count, 2))
    gaussian = Gaussian(
        years,
        np.empty((count, series)),
        np.empty((series, series)),
        np.empty(series),
        np.empty(series),
        np.zeros(penalties.at.shape),
        np.zeros(penalties.at.shape),
    )
    for t in range(count):
        # A stock that the catch would empty lies on the floor, where no slope leads back.
        years[t].x = max(start[t], math.log(2 * parameters.catch[t] + FLOOR))
    pace = 1.0
    for number in range(1, _MOST_PASSES + 1):
        _linearise(c, parameters, years)
        _observe(c, inputs, parameters, gaussian)
        _filter(parameters, gaussian)
        _smooth(gaussian, means)
        longest = onward = 0.0
        for t in range(count):
            move = means[t, 0] - years[t].x
            longest, onward = max(longest, abs(move)), onward + move * years[t].move
            years[t].move = move
        if number == _MOST_PASSES or (number > 2 and longest < _TOLERANCE):
            break
        _match_penalties(penalties, gaussian, means)
        pace = pace * 0.6 if onward < 0 else min(1.0, pace * 1.5)
        share = min(pace, _LONGEST_STEP / longest)
        for t in range(count):
            years[t].x += share * years[t].move
            years[t].z += share * (means[t, 1] - years[t].z)
    for t in range(count):
        years[t].x, years[t].z = means[t, 0], means[t, 1]
    return gaussian
