"""The arrays that the Kalman filter takes and gives. A candidate is one set of parameters to filter with.

The states are logs: B/B_MSY, F/F_MSY, the process error, and MSY. Where anything is observed within a year,
the next state holds the year before's B. A source of evidence may add a drift and a level.
"""

from typing import Any, NamedTuple

import numpy as np

B, F, PROCESS_ERROR, MSY, YEAR_BEFORE = range(5)
NO_STATE = -1


class Candidates(NamedTuple):
    """The parameters of the state equations. Each field has a value for each candidate.

    All but `f_msy` and `shape` are on the log scale. MSY is a share of the peak catch.
    """

    f_msy: Any
    shape: Any
    # The prior means and variances of the first states.
    first_b: Any
    first_b_variance: Any
    first_f: Any
    first_f_variance: Any
    msy: Any
    msy_variance: Any
    # The fishers' equation. The variance of its noise gains `jump_share` of the squared jump in log catch.
    long_run_f: Any
    f_reversion: Any
    f_response: Any
    f_variance: Any
    jump_share: Any
    # The stock's yearly noise; the stationary variance of its process error, and the autocorrelation of that.
    b_variance: Any
    process_error_variance: Any
    process_error_rho: Any
    # Productivity falls by this much in logs, evenly, from this share of the series to its end.
    fall: Any
    fall_start: Any


class Link(NamedTuple):
    """A source's observation equation, for each candidate.

        value = level + by_b b + by_size e^b + by_f f + by_msy ln MSY + trend year + drift + noise

    b is ln B/B_MSY and f is ln F/F_MSY. Years count from the last catch. The drift is AR(1), with the
    stationary variance `drift_variance` and the autocorrelation `drift_rho`. `level_variance` is the prior
    variance of the level. The source's likelihood is raised to `likelihood_power`.
    """

    level: Any = 0.0
    by_b: Any = 0.0
    by_f: Any = 0.0
    by_msy: Any = 0.0
    trend: Any = 0.0
    noise_variance: Any = 0.0
    drift_variance: Any = 0.0
    drift_rho: Any = 0.0
    level_variance: Any = 0.0
    likelihood_power: Any = 1.0
    by_size: Any = 0.0


class Schedule(NamedTuple):
    """The observations of all sources in the order of time, and where each source's states are.

    A step is a New Year, counted from the first year of catch. An observation is of the time `lag` years
    before its `step`, from 0 to under 1. `states` counts those in use by then: a source's states need no work
    until its first observation. `Observations` explains the other fields.
    """

    step: np.ndarray
    source: np.ndarray
    states: np.ndarray
    value: np.ndarray
    variance: np.ndarray
    upper: np.ndarray
    level_jump: np.ndarray
    lag: np.ndarray
    # By source.
    drift_state: np.ndarray
    level_state: np.ndarray


class Trace(NamedTuple):
    """The filter's intermediate results, which the smoother needs. The last axis is the candidates'."""

    # By year: the filtered states, B's covariance with each, and how next year's B depends on B and on F.
    states: np.ndarray
    b_covariance: np.ndarray
    slopes: np.ndarray
    # By observation: the Kalman gain of each state; and four rows, which are the innovation, its variance,
    # the part of that variance that is the observation's noise, and the observation's slope by B.
    gain: np.ndarray
    innovation: np.ndarray


class Filtered(NamedTuple):
    """The filter's result by candidate: the log likelihood, and the moments of B and MSY in the last year."""

    log_likelihood: np.ndarray
    b: np.ndarray
    msy: np.ndarray
    b_variance: np.ndarray
    msy_variance: np.ndarray
    covariance: np.ndarray
