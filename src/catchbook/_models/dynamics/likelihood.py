"""The likelihood of the dynamics, with each q and each error variance solved for in closed form.

The parameters are the logs of F_MSY, MSY over the largest catch, the first B/K and the shape. The loops are
compiled, as one stock needs about a million trajectories.
"""

import math
from typing import NamedTuple

import numpy as np

from catchbook._models.compiled import compiled, jitted
from catchbook._phrases import say

PARAMETERS = ("F_MSY", "MSY", say("the first B/K"), say("the shape"))
# The limits of the search.
LOW = np.log([0.005, 0.02, 0.05, 0.3])
HIGH = np.log([0.95, 20.0, 1.0, 6.0])
ERRORS = ("lognormal", "normal", "gamma")
LOGNORMAL, NORMAL, GAMMA = range(3)
_FLOOR, _PENALTY = 1e-3, 30.0


class Observations(NamedTuple):
    """The catch, and the times and weights of all index values in one row. A weight is 1/CV².

    Series s is `ends[s]:ends[s + 1]`. A value is of the stock at the share `timing` of the way from its
    `position` to the next.
    """

    catch: np.ndarray
    position: np.ndarray
    timing: np.ndarray
    ends: np.ndarray
    root_weight: np.ndarray
    errors: int

    @property
    def spans(self) -> list[slice]:
        return list(map(slice, self.ends[:-1], self.ends[1:]))


class Outcome(NamedTuple):
    """The trajectories and residuals that rows of parameters give. Each array's first axis is the row."""

    # B/B_MSY at the start of each year and of the next, and how far the catches overdrew the stock.
    b: np.ndarray
    overdrawn: np.ndarray
    # By series: its index at B_MSY, and the variance of its errors.
    at_msy: np.ndarray
    variances: np.ndarray
    # Weighted residuals whose squares add up to the deviance.
    deviance_residuals: np.ndarray
    # Scaled so that the least sum of squares is the greatest likelihood, and with a penalty last.
    residuals: np.ndarray
    # F_MSY, F_MSY over MSY, and the shape less 1.
    rates: np.ndarray


@jitted
def empty_outcome(observations: Observations, rows: int) -> Outcome:
    series, points = len(observations.ends) - 1, len(observations.position)
    return Outcome(
        np.empty((rows, len(observations.catch) + 1)),
        np.empty(rows),
        np.empty((rows, series)),
        np.empty((rows, series)),
        np.empty((rows, points)),
        np.empty((rows, points + 1)),
        np.empty((rows, 3)),
    )


@jitted
def squares(values: np.ndarray, row: int, start: int, stop: int) -> float:
    """Return the sum of the squares of part of a row."""
    total = 0.0
    for n in range(start, stop):
        total += values[row, n] ** 2
    return total


@jitted
def _sustained_effort(b: float, exponent: float) -> float:
    """Return `curve.sustained_effort` by the cheapest exact formula. `exponent` is the shape less 1."""
    if exponent == 1:
        return 2 - b
    if exponent == 0:
        return 1 - math.log(b)
    power = exponent * math.log(b)
    return 1 - (math.exp(power) - 1 if abs(exponent) > 0.05 else math.expm1(power)) / exponent


@jitted
def _project(
    catch: np.ndarray, parameters: np.ndarray, b: np.ndarray, overdrawn: np.ndarray, rates: np.ndarray
) -> None:
    """Fill `b` with each row's trajectory, `overdrawn` with the catch that it lacked, and `rates`."""
    for i in range(len(parameters)):
        exponent = math.exp(parameters[i, 3]) - 1
        rates[i, 0], rates[i, 1] = math.exp(parameters[i, 0]), math.exp(parameters[i, 0] - parameters[i, 1])
        rates[i, 2], overdrawn[i] = exponent, 0
        b[i, 0] = math.exp(parameters[i, 2] + (math.log1p(exponent) / exponent if exponent else 1))
    # With the rows innermost, the processor works on one while it waits for another.
    for year in range(len(catch)):
        for i in range(len(parameters)):
            now = b[i, year]
            after = now + rates[i, 0] * now * _sustained_effort(now, rates[i, 2]) - rates[i, 1] * catch[year]
            if after < _FLOOR:
                overdrawn[i] += _FLOOR - after
                after = _FLOOR
            b[i, year + 1] = after


@jitted
def _biomass(b: np.ndarray, i: int, position: int, timing: float) -> float:
    if timing == 0:
        return b[i, position]
    return b[i, position] + timing * (b[i, position + 1] - b[i, position])


@jitted
def _fit_series(
    observations: Observations,
    s: int,
    b: np.ndarray,
    i: int,
    values: np.ndarray,
    deviance_residuals: np.ndarray,
) -> float:
    """Fill row i's deviance residuals for series s, and return the series' index at B_MSY."""
    _, position, timing, ends, root, errors = observations
    numerator = denominator = 0.0
    for n in range(ends[s], ends[s + 1]):
        biomass, weight = _biomass(b, i, position[n], timing[n]), root[n] ** 2
        if errors == NORMAL:
            numerator += weight * values[n] * biomass
            denominator += weight * biomass**2
        else:
            deviance_residuals[i, n] = (
                math.log(values[n] / biomass) if errors == LOGNORMAL else values[n] / biomass
            )
            numerator, denominator = numerator + weight * deviance_residuals[i, n], denominator + weight
    level = numerator / denominator
    for n in range(ends[s], ends[s + 1]):
        if errors == LOGNORMAL:
            gap = deviance_residuals[i, n] - level
        elif errors == NORMAL:
            gap = values[n] - level * _biomass(b, i, position[n], timing[n])
        else:
            excess = deviance_residuals[i, n] / level - 1
            gap = math.copysign(math.sqrt(max(2 * (excess - math.log1p(excess)), 0)), excess)
        deviance_residuals[i, n] = gap * root[n]
    return math.exp(level) if errors == LOGNORMAL else level


@jitted
def fill_outcome(
    observations: Observations, parameters: np.ndarray, values: np.ndarray, outcome: Outcome
) -> None:
    """Fill `outcome` for each row of parameters, against the index `values`."""
    b, overdrawn, at_msy, variances, deviance_residuals, residuals, rates = outcome
    ends, series = observations.ends, len(observations.ends) - 1
    _project(observations.catch, parameters, b, overdrawn, rates)
    for i in range(len(parameters)):
        common = log_pooled = 0.0
        for s in range(series):
            at_msy[i, s] = _fit_series(observations, s, b, i, values, deviance_residuals)
            variances[i, s] = squares(deviance_residuals, i, ends[s], ends[s + 1])
            common += variances[i, s] / len(values)
        # Each series' variance is drawn towards the common one, so that a short series cannot take over.
        for s in range(series):
            count = ends[s + 1] - ends[s]
            variances[i, s] = (variances[i, s] + 2 * common) / (count + 2) + 1e-30
            log_pooled += math.log(variances[i, s]) * count / len(values) if series > 1 else 0
        for s in range(series):
            scale = 1.0
            if series > 1:
                mean_square = (squares(deviance_residuals, i, ends[s], ends[s + 1]) + 1e-30) / (
                    ends[s + 1] - ends[s]
                )
                scale = math.sqrt(math.exp(log_pooled) / mean_square)
            for n in range(ends[s], ends[s + 1]):
                residuals[i, n] = scale * deviance_residuals[i, n]
        residuals[i, len(values)] = _PENALTY * overdrawn[i]


@compiled
def evaluate(observations: Observations, parameters: np.ndarray, values: np.ndarray) -> Outcome:
    """Return the outcome of each row of parameters, against the index `values`."""
    outcome = empty_outcome(observations, len(parameters))
    fill_outcome(observations, parameters, values, outcome)
    return outcome
