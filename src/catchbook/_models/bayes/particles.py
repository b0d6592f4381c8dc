"""The likelihood of model.py with the yearly states, the catch's errors and each qK integrated out.

The smoother's Gaussian has a known integral. A few particles, drawn from it backward in time and weighed
by the true density against its stand-in, make that an unbiased estimate of the true one (Vihola, Helske
and Franks 2020). A Gaussian at the wrong peak would need countless particles, so there are several starts.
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
from catchbook._models.bayes.smoother import Gaussian, Given, Walls, approximate, dynamics, q_at
from catchbook._models.compiled import compiled, jitted


@jitted
def _walls(c: Constants, inputs: Inputs) -> Walls:
    at = np.empty((len(inputs.catch), 4))
    for t in range(len(at)):
        at[t, 0], at[t, 1] = inputs.range_low[t], inputs.range_high[t]
        at[t, 2], at[t, 3] = math.log(LEAST_DEPLETION), c.ceiling
    sides, sds = [-1.0, 1.0, -1.0, 1.0], [RANGE_SD, RANGE_SD, LEAST_DEPLETION_SD, c.ceiling_sd]
    return Walls(at, np.array(sides), np.array(sds))


@jitted
def _misfits(
    c: Constants, walls: Walls, given: Given, years: np.ndarray, t: int, x: float, z: float, after: float
) -> tuple[float, float]:
    """Minus twice the log of a year's terms that are not Gaussian, and of their stand-ins."""
    y = years[t]
    expected, _, _, harvest = dynamics(c, given, t, x, z)
    true = (max(harvest - MOST_HARVEST, 0) / MOST_HARVEST_SD) ** 2
    for w in range(len(walls.side)):
        beyond = walls.side[w] * (x - walls.at[t, w])
        if beyond > 0:
            true += (beyond / walls.sd[w]) ** 2
    stand_in = (y.excess + y.excess_x * x + y.excess_z * z) ** 2
    stand_in += x * (y.wall_precision * x - 2 * y.wall_pull) - 2 * (y.tilt_x * x + y.tilt_z * z)
    if t < len(years) - 1:
        true += given.process_precision * (after - expected) ** 2
        stand_in += given.process_precision * (after - y.expected - y.expected_x * x - y.expected_z * z) ** 2
    return true, stand_in


@jitted
def _integrals(
    c: Constants, inputs: Inputs, walls: Walls, given: Given, gaussian: Gaussian
) -> tuple[float, float]:
    """The log of Laplace's approximation to the likelihood, and of the Gaussian's own integral."""
    years, q = gaussian.years, gaussian.q
    shared = given.first_precision * (years[0].x - c.first_mean) ** 2 - math.log(given.first_precision)
    shared -= (len(years) - 1) * math.log(given.process_precision)
    for s in range(len(q)):
        shared += ((q[s] - given.log_k - inputs.q_mean[s]) / inputs.q_sd[s]) ** 2
        shared += math.log(gaussian.q_precision[s, s])
    for i in range(len(inputs.log_index)):
        t, late = inputs.position[i], inputs.timing[i]
        seen = (1 - late) * years[t].x + late * years[min(t + 1, len(years) - 1)].x
        residual = inputs.log_index[i] - q[inputs.series[i]] - seen
        shared += given.index_precision[i] * residual**2 - math.log(given.index_precision[i])
    true = stand_in = after = 0.0
    for t in range(len(years) - 1, -1, -1):
        y = years[t]
        shared += y.z**2 + math.log(y.x_precision * y.z_precision)
        misfits = _misfits(c, walls, given, years, t, y.x, y.z, after)
        true, stand_in, after = true + misfits[0], stand_in + misfits[1], y.x
    return -0.5 * (shared + true), -0.5 * (shared + stand_in)


@jitted
def _resample(paths: np.ndarray, weights: np.ndarray, offset: float) -> np.ndarray:
    """Systematic resampling, by weights whose mean is 1."""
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
    c: Constants, walls: Walls, given: Given, gaussian: Gaussian, particles: int, rng: np.random.Generator
) -> tuple[float, np.ndarray]:
    """The log of the true integral over the Gaussian's, and one path drawn by weight."""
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
            pull = y.x_pull - y.x_next * after
            for s in range(series):
                pull -= x_q[t, s] * paths[j, s]
            x = x_sd * (x_sd * pull + rng.standard_normal())
            z = z_sd * (z_sd * (y.z_pull - y.z_x * x - y.z_next * after) + rng.standard_normal())
            paths[j, series + t], paths[j, series + count + t] = x, z
            true, stand_in = _misfits(c, walls, given, years, t, x, z, after)
            log_ratios[j] = 0.5 * (stand_in - true)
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
    parameters: np.ndarray,
    particles: int,
    rng: np.random.Generator,
) -> tuple[np.ndarray, np.ndarray]:
    """For each row of parameters, the log likelihood, and a path: log qK, log B/K and the catch's errors.

    A row is log K, r, the shape, the process's variance, and each series' extra variance.
    Each row of `starts` is a guess of log B/K, and the one that leads to the highest peak is taken.
    With no particles the likelihood is Laplace's approximation, and the path has only the mean log B/K.
    """
    walls, count = _walls(c, inputs), len(inputs.catch)
    series, log_likelihoods = len(inputs.q_mean), np.empty(len(parameters))
    paths = np.zeros((len(parameters), series + 2 * count))
    catch, index_precision = np.empty(count), np.empty(len(inputs.log_index))
    for n in range(len(parameters)):
        log_k, r, shape, variance = parameters[n, 0], parameters[n, 1], parameters[n, 2], parameters[n, 3]
        for t in range(len(catch)):
            catch[t] = inputs.catch[t] * math.exp(-log_k)
        for i in range(len(index_precision)):
            index_precision[i] = 1 / (inputs.known_variance[i] + parameters[n, 4 + inputs.series[i]])
        first_precision = 1 / (c.first_sd**2 + variance)
        given = Given(
            log_k, r / (shape - 1), shape - 1, 1 / variance, first_precision, catch, index_precision
        )
        gaussian = approximate(c, inputs, walls, given, starts[0])
        log_likelihoods[n], log_integral = _integrals(c, inputs, walls, given, gaussian)
        for start in range(1, len(starts)):
            other = approximate(c, inputs, walls, given, starts[start])
            height, own_integral = _integrals(c, inputs, walls, given, other)
            if height > log_likelihoods[n] or math.isnan(log_likelihoods[n]):
                gaussian, log_likelihoods[n], log_integral = other, height, own_integral
        for t in range(count):
            paths[n, series + t] = gaussian.years[t].x
        if particles:
            log_correction, path = _correct(c, walls, given, gaussian, particles, rng)
            log_likelihoods[n] = log_integral + log_correction
            for column in range(len(path)):
                paths[n, column] = path[column]
    return log_likelihoods, paths
