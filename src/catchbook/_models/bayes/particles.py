"""The likelihood of model.py with the yearly states, the catch's errors and each qK integrated out.

The smoother's Gaussian has a known integral. A few particles are drawn from it backward in time, and weighed
by the exact density over the Gaussian's. That gives an unbiased estimate of the exact integral (Vihola,
Helske and Franks 2020). A Gaussian at the wrong peak would need countless particles, so there are several
starts.
"""

import math

import numpy as np

from catchbook._models.bayes.inputs import (
    LEAST_DEPLETION,
    LEAST_DEPLETION_SD,
    MOST_HARVEST,
    MOST_HARVEST_SD,
    RANGE_SD,
    Constants,
    Inputs,
)
from catchbook._models.bayes.smoother import Gaussian, Parameters, Penalties, approximate, dynamics, q_at
from catchbook._models.compiled import compiled, jitted


@jitted
def _penalties(c: Constants, inputs: Inputs) -> Penalties:
    at = np.empty((len(inputs.catch), 4))
    for t in range(len(at)):
        at[t, 0], at[t, 1] = inputs.range_low[t], inputs.range_high[t]
        at[t, 2], at[t, 3] = math.log(LEAST_DEPLETION), c.ceiling
    sides, sds = [-1.0, 1.0, -1.0, 1.0], [RANGE_SD, RANGE_SD, LEAST_DEPLETION_SD, c.ceiling_sd]
    return Penalties(at, np.array(sides), np.array(sds))


@jitted
def _year_deviances(
    c: Constants,
    penalties: Penalties,
    parameters: Parameters,
    years: np.ndarray,
    t: int,
    x: float,
    z: float,
    after: float,
) -> tuple[float, float]:
    """Return minus twice the log of a year's terms that are not Gaussian, and of their approximations."""
    y = years[t]
    expected, _, _, harvest = dynamics(c, parameters, t, x, z)
    exact = (max(harvest - MOST_HARVEST, 0) / MOST_HARVEST_SD) ** 2
    for w in range(len(penalties.side)):
        beyond = penalties.side[w] * (x - penalties.at[t, w])
        if beyond > 0:
            exact += (beyond / penalties.sd[w]) ** 2
    approximation = (y.excess + y.excess_x * x + y.excess_z * z) ** 2
    approximation += x * (y.penalty_precision * x - 2 * y.penalty_info) - 2 * (y.tilt_x * x + y.tilt_z * z)
    if t < len(years) - 1:
        exact += parameters.process_precision * (after - expected) ** 2
        approximation += (
            parameters.process_precision * (after - y.expected - y.expected_x * x - y.expected_z * z) ** 2
        )
    return exact, approximation


@jitted
def _integrals(
    c: Constants, inputs: Inputs, penalties: Penalties, parameters: Parameters, gaussian: Gaussian
) -> tuple[float, float]:
    """Return the logs of Laplace's approximation to the likelihood, and of the Gaussian's integral."""
    years, q = gaussian.years, gaussian.q
    shared = parameters.first_precision * (years[0].x - c.first_mean) ** 2 - math.log(
        parameters.first_precision
    )
    shared -= (len(years) - 1) * math.log(parameters.process_precision)
    for s in range(len(q)):
        shared += ((q[s] - parameters.log_k - inputs.q_mean[s]) / inputs.q_sd[s]) ** 2
        shared += math.log(gaussian.q_precision[s, s])
    for i in range(len(inputs.log_index)):
        t, timing = inputs.position[i], inputs.timing[i]
        x_at_value = (1 - timing) * years[t].x + timing * years[min(t + 1, len(years) - 1)].x
        residual = inputs.log_index[i] - q[inputs.series[i]] - x_at_value
        shared += parameters.index_precision[i] * residual**2 - math.log(parameters.index_precision[i])
    exact = approximation = after = 0.0
    for t in range(len(years) - 1, -1, -1):
        y = years[t]
        shared += y.z**2 + math.log(y.x_precision * y.z_precision)
        deviances = _year_deviances(c, penalties, parameters, years, t, y.x, y.z, after)
        exact, approximation, after = exact + deviances[0], approximation + deviances[1], y.x
    return -0.5 * (shared + exact), -0.5 * (shared + approximation)


@jitted
def _resample(paths: np.ndarray, weights: np.ndarray, offset: float) -> np.ndarray:
    """Resample the paths systematically, by weights whose mean is 1."""
    chosen, source, reached = np.empty_like(paths), 0, weights[0]
    for j in range(len(paths)):
        while reached < j + offset and source < len(paths) - 1:
            source += 1
            reached += weights[source]
        for column in range(paths.shape[1]):
            chosen[j, column] = paths[source, column]
    return chosen


@jitted
def _correct(
    c: Constants,
    penalties: Penalties,
    parameters: Parameters,
    gaussian: Gaussian,
    particles: int,
    rng: np.random.Generator,
) -> tuple[float, np.ndarray]:
    """Return the log of the exact integral over the Gaussian's, and one path drawn by weight."""
    years, x_q = gaussian.years, gaussian.x_q
    count, series = x_q.shape
    paths, deviates = np.zeros((particles, series + 2 * count)), np.empty(series)
    weights, log_ratios, log_correction = np.ones(particles), np.empty(particles), 0.0
    for j in range(particles):
        for s in range(series):
            deviates[s] = rng.standard_normal()
        q_at(gaussian, deviates, paths[j, :series])
    for t in range(count - 1, -1, -1):
        y, largest = years[t], -np.inf
        x_sd, z_sd = 1 / math.sqrt(y.x_precision), 1 / math.sqrt(y.z_precision)
        for j in range(particles):
            after = paths[j, series + t + 1] if t < count - 1 else 0.0
            info = y.x_info - y.x_next * after
            for s in range(series):
                info -= x_q[t, s] * paths[j, s]
            x = x_sd * (x_sd * info + rng.standard_normal())
            z = z_sd * (z_sd * (y.z_info - y.z_x * x - y.z_next * after) + rng.standard_normal())
            paths[j, series + t], paths[j, series + count + t] = x, z
            exact, approximation = _year_deviances(c, penalties, parameters, years, t, x, z, after)
            log_ratios[j] = 0.5 * (approximation - exact)
            largest = max(largest, log_ratios[j])
        mean = squares = 0.0
        for j in range(particles):
            weights[j] *= math.exp(log_ratios[j] - largest)
            mean += weights[j] / particles
        for j in range(particles):
            weights[j] /= mean
            squares += weights[j] ** 2
        log_correction += largest + math.log(mean)
        if t == 0 or squares > 1.5 * particles:
            paths = _resample(paths, weights, rng.random())
            weights.fill(1)
    return log_correction, paths[int(rng.random() * particles)]


@compiled
def integrate(
    c: Constants,
    inputs: Inputs,
    starts: np.ndarray,
    rows: np.ndarray,
    particles: int,
    rng: np.random.Generator,
) -> tuple[np.ndarray, np.ndarray]:
    """Return each row's log likelihood, and a path for it: log qK, log B/K and the catch's errors.

    A row is log K, r, the shape, the process's variance, and each series' extra variance. Each row of
    `starts` is a guess of log B/K, and the one that leads to the highest peak is taken. With no particles the
    likelihood is Laplace's approximation, and the path has only the mean log B/K.
    """
    penalties, count = _penalties(c, inputs), len(inputs.catch)
    series, log_likelihoods = len(inputs.q_mean), np.empty(len(rows))
    paths = np.zeros((len(rows), series + 2 * count))
    catch, index_precision = np.empty(count), np.empty(len(inputs.log_index))
    for n in range(len(rows)):
        log_k, r, shape, variance = rows[n, 0], rows[n, 1], rows[n, 2], rows[n, 3]
        for t in range(len(catch)):
            catch[t] = inputs.catch[t] * math.exp(-log_k)
        for i in range(len(index_precision)):
            index_precision[i] = 1 / (inputs.known_variance[i] + rows[n, 4 + inputs.series[i]])
        first_precision = 1 / (c.first_sd**2 + variance)
        parameters = Parameters(
            log_k, r / (shape - 1), shape - 1, 1 / variance, first_precision, catch, index_precision
        )
        gaussian = approximate(c, inputs, penalties, parameters, starts[0])
        log_likelihoods[n], log_integral = _integrals(c, inputs, penalties, parameters, gaussian)
        for start in range(1, len(starts)):
            other = approximate(c, inputs, penalties, parameters, starts[start])
            height, other_integral = _integrals(c, inputs, penalties, parameters, other)
            if height > log_likelihoods[n] or math.isnan(log_likelihoods[n]):
                gaussian, log_likelihoods[n], log_integral = other, height, other_integral
        for t in range(count):
            paths[n, series + t] = gaussian.years[t].x
        if particles:
            log_correction, path = _correct(c, penalties, parameters, gaussian, particles, rng)
            log_likelihoods[n] = log_integral + log_correction
            for column in range(len(path)):
                paths[n, column] = path[column]
    return log_likelihoods, paths
