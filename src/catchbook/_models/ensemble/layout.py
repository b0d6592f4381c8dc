"""The arrays that the Kalman filter takes and gives. A candidate is one set of parameters to filter with.

The states are logs: B/B_MSY, F/F_MSY, a run of good or bad years, and MSY. Where anything is observed
within a year, the next state holds the year before's B. A source of evidence may add a drift and a level.
"""

from typing import Any, NamedTuple

import numpy as np

B, F, LUCK, MSY, YEAR_BEFORE = range(5)
NO_STATE = -1


class Candidates(NamedTuple):
    """Each field has a value for each candidate. Variances and levels are of logs."""

    f_msy: Any
    shape: Any
    first_b: Any
    first_b_variance: Any
    first_f: Any
    first_f_variance: Any
    msy: Any
    msy_variance: Any
    usual_f: Any
    pull: Any
    response: Any
    f_variance: Any
    jump_share: Any
    b_variance: Any
    luck_variance: Any
    luck_memory: Any
    # Productivity falls by this much in logs, evenly, from this share of the series to its end.
    fall: Any
    fall_start: Any


class Link(NamedTuple):
    """A source's observation equation, for each candidate.

    value = level + by_b B + by_size e^B + by_f F + by_msy MSY + trend year + drift + noise

    Years count from the last catch. The drift is first-order autoregressive.
    The source's likelihood is raised to the power `trust`.
    """

    level: Any = 0.0
    by_b: Any = 0.0
    by_f: Any = 0.0
    by_msy: Any = 0.0
    trend: Any = 0.0
    noise_variance: Any = 0.0
    drift_variance: Any = 0.0
    drift_memory: Any = 0.0
    level_variance: Any = 0.0
    trust: Any = 1.0
    by_size: Any = 0.0


class Schedule(NamedTuple):
    """The observations of all sources in the order of time, and where each source's states are.

    An observation is of the time `lag` years before its `step`, from 0 to under 1. `states` counts those
    in use by then: a source's states need no work until its first observation.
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
    """What a smoother needs of the filter's work. The last axis is the candidates'."""

    # By year: the filtered states, B's covariance with each, and how next year's B depends on B and on F.
    states: np.ndarray
    b_covariance: np.ndarray
    slopes: np.ndarray
    # By observation: its gain for each state; and its surprise, whole variance, own variance and slope by B.
    gain: np.ndarray
    surprise: np.ndarray


class Filtered(NamedTuple):
    """By candidate: the log likelihood, and the moments of B and MSY in the last year of catch."""

    fit: np.ndarray
    b: np.ndarray
    msy: np.ndarray
    b_variance: np.ndarray
    msy_variance: np.ndarray
    covariance: np.ndarray
