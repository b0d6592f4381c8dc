"""The arrays that the Kalman filter takes and gives. A candidate is one set of parameters to filter with.

The states are logs: B/B_MSY, F/F_MSY, a run of good or bad years, MSY, and the misfit between the catch
and the curve. Each index adds two more: its catchability, and a drift in that. Where an index is of a time
within the year, a last state holds the year before's B.
"""

from typing import Any, NamedTuple

import numpy as np

B, F, LUCK, MSY, MISFIT, FIRST_Q = range(6)
# The kinds of observation.
CATCH, INDEX, DEPLETION_RANGE, CAPACITY = range(4)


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
    misfit_variance: Any
    misfit_memory: Any
    catch_variance: Any
    drift_memory: Any
    # Productivity falls by this much in logs, evenly, from this share of the series to its end.
    fall: Any
    fall_start: Any
    # The error that remains moves the reference points. These take a state to what is then reported.
    b_to_depletion: Any
    msy_to_capacity: Any


class IndexCandidates(NamedTuple):
    """For one index. It is q, times B to the `power`, times the `creep` so far."""

    q: Any
    q_variance: Any
    noise_variance: Any
    drift_variance: Any
    power: Any
    creep: Any


class Observations(NamedTuple):
    """Each field has a value for each observation, in the order of time. `step` counts years from 0.

    For a range, `value` and `upper` are its ends. An index with `of_biomass` has a known q, and so shows
    how large the stock is. An index is of the time `lag` years before its step, from 0 to under 1.
    """

    step: np.ndarray
    kind: np.ndarray
    series: np.ndarray
    value: np.ndarray
    upper: np.ndarray
    variance: np.ndarray
    of_biomass: np.ndarray
    lag: np.ndarray

    def state_count(self, indices: int) -> int:
        return FIRST_Q + 2 * indices + int(self.lag.any())


class Trace(NamedTuple):
    """What a smoother needs of the filter's work. The last axis is the candidates'."""

    # By year: the filtered states, B's covariance with each, and how next year's B depends on B and on F.
    states: np.ndarray
    b_covariance: np.ndarray
    slopes: np.ndarray
    # By observation: its gain for each state; and its surprise, its whole variance and its own variance.
    gain: np.ndarray
    surprise: np.ndarray


class Filtered(NamedTuple):
    """By candidate: the log likelihoods, and the moments of B and MSY in the last year of catch."""

    catch_fit: np.ndarray
    index_fit: np.ndarray
    range_fit: np.ndarray
    b: np.ndarray
    msy: np.ndarray
    b_variance: np.ndarray
    msy_variance: np.ndarray
    covariance: np.ndarray
