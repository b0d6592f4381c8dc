"""The numbers that the state-space model takes for one stock, and the layout of its free parameters."""

from typing import NamedTuple

import numpy as np

# The order of the free parameters in a draw's flat vector: these, then the vectors of Layout.
SCALARS = (
    "log_f_msy",
    "log_msy",
    "shape_z",
    "correlation_logodds",
    "log_process_precision",
)

# The least expected B/K, and the widths over which that corner and the slowing of growth are rounded.
FLOOR, FLOOR_ROUNDING, SLOWING_ROUNDING = 0.01, 0.004, 0.04
# Where the one-sided normal penalties start, and their standard deviations. Those on B/K are of logs.
LEAST_DEPLETION, LEAST_DEPLETION_SD = 0.011, 0.01
MOST_HARVEST, MOST_HARVEST_SD = 0.9, 0.03
RANGE_SD = 0.1
# One more than the correlation of log r and log K has this Beta prior.
CORRELATION_BETA = (2.52, 3.37)


class Constants(NamedTuple):
    """Priors and switches. Means and standard deviations are of logs; a precision of 0 drops a term."""

    r_mean: float
    r_sd: float
    k_mean: float
    k_sd: float
    correlated: float
    msy_mean: float
    msy_precision: float
    shape_mean: float
    shape_sd: float
    first_mean: float
    first_sd: float
    process_alpha: float
    process_beta: float
    index_alpha: float
    index_beta: float
    catch_sd: float
    slows_when_low: float
    ceiling: float
    ceiling_sd: float


class Inputs(NamedTuple):
    """One stock's data and priors. Catch and indices are scaled to about 1."""

    constants: np.ndarray
    # By year.
    catch: np.ndarray
    range_low: np.ndarray
    range_high: np.ndarray
    # By index series.
    q_mean: np.ndarray
    q_sd: np.ndarray
    # By index value. Each is of the log stock at the share `timing` of the way from `position` to the next.
    log_index: np.ndarray
    known_variance: np.ndarray
    timing: np.ndarray
    position: np.ndarray
    series: np.ndarray


class Layout(NamedTuple):
    """Where each vector lies in the flat vector of free parameters."""

    log_qk: slice
    log_index_precision: slice
    log_depletion: slice
    catch_z: slice


def layout(series_count: int, year_count: int) -> Layout:
    """Return the places of the vectors, which follow the SCALARS."""
    start, slices = len(SCALARS), []
    for length in (series_count, series_count, year_count, year_count):
        slices.append(slice(start, start + length))
        start = start + length
    return Layout(*slices)
