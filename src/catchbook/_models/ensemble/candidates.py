"""From the learned numbers, a stock's history and normal scores to the candidates of one explanation.

Every figure may be an array, so that learning can make the candidates of all its stocks at once.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple, Self

import numpy as np

from catchbook._models.curve import peak_depletion
from catchbook._models.ensemble.evidence import History, Series
from catchbook._models.ensemble.layout import Candidates, IndexCandidates

Numbers = Mapping[str, float]

# The filter is linear around each candidate. So the candidates share out this much of the prior variance of
# the first biomass and of MSY between them, and each keeps only the rest.
_SHARED_OUT = 0.6
_FREE_Q_VARIANCE = 3.0**2
_FIRST_F_VARIANCE = 2.0**2
_USUAL_SIGNAL = 0.35
_SKEW_SD, _LARGEST_SKEW_SCORE = 0.7, 2.5


class Scores(NamedTuple):
    """Standard normal values, one of each for each candidate."""

    f_msy: Any
    msy: Any
    first_b: Any
    process: Any
    shape: Any
    effort: Any
    usual_f: Any
    drift: Any
    noise: Any
    fall: Any
    fall_start: Any
    b_error: Any
    skew: Any
    msy_error: Any


class Animal(NamedTuple):
    """The prior by kind of animal: the mean and sd of log F_MSY, and how much its stocks swing."""

    f_msy: Any
    f_msy_sd: Any
    swing: Any

    @classmethod
    def of(cls, numbers: Numbers) -> Self:
        return cls(np.log(numbers["f_msy"]), numbers["f_msy_sd"], numbers["swing"])


def error_sds(numbers: Numbers, history: History) -> tuple[Any, Any]:
    """How far the logs of B/B_MSY and of MSY lie from a full assessment's, beyond what the filter knows."""
    factor = np.exp(numbers["error_by_signal"] * (history.signal - _USUAL_SIGNAL))
    return numbers["b_error"] * factor, numbers["msy_error"] * factor


def skewed_error(numbers: Numbers, z: Scores) -> Any:
    """A stock is more often far smaller than it seems than far larger. In sds, with a mean near 0."""
    lognormal = np.exp(_SKEW_SD * np.minimum(z.skew, _LARGEST_SKEW_SCORE))
    return numbers["error_skew"] * (float(np.exp(_SKEW_SD**2 / 2)) - lognormal)


def remaining_error(numbers: Numbers, history: History, z: Scores) -> tuple[Any, Any]:
    together, (b_sd, msy_sd) = numbers["error_correlation"], error_sds(numbers, history)
    b_error = b_sd * (z.b_error + skewed_error(numbers, z))
    return b_error, msy_sd * (together * z.b_error + (1 - together**2) ** 0.5 * z.msy_error)


def log_prior_weight(numbers: Numbers, history: History) -> Any:
    by_start = numbers["weight_by_start"] * (history.start + 1)
    return (
        np.log(numbers["weight"]) + by_start + numbers["weight_by_signal"] * (history.signal - _USUAL_SIGNAL)
    )


def shape_of(numbers: Numbers, z: Scores) -> Any:
    return np.clip(numbers["shape"] * np.exp(numbers["shape_sd"] * z.shape), 0.6, 5)


def fall_of(numbers: Numbers, z: Scores) -> Any:
    return numbers["fall"] * np.exp(0.4 * z.fall)


def f_msy_of(animal: Animal, z: Scores) -> Any:
    return np.minimum(np.exp(animal.f_msy + animal.f_msy_sd * z.f_msy), 1.0)


def candidates_of(
    numbers: Numbers, history: History, animal: Animal, f_msy: Any, shape: Any, z: Scores
) -> Candidates:
    n = numbers
    # The growth formula divides by n - 1.
    shape = np.where(np.abs(shape - 1) < 0.02, 1.02, shape)
    log_peak, spread = np.log(peak_depletion(shape)), _SHARED_OUT**0.5
    first_sd = n["first_depletion_sd"] * np.exp(n["first_sd_by_start"] * history.start)
    # A fishery that starts far below its peak finds the stock nearly unfished.
    first = np.log(n["first_depletion"]) * np.exp(n["first_by_start"] * history.start)
    process = (
        n["process"]
        * animal.swing ** n["process_by_swing"]
        * (history.scatter / 0.25) ** n["process_by_scatter"]
        * np.exp(n["process_sd"] * z.process)
    )
    effort = history.scatter * np.exp(0.3 * z.effort)
    b_error, msy_error = remaining_error(n, history, z)
    msy = np.log(n["msy"]) + n["msy_by_mean"] * (history.mean + 0.8)
    return Candidates(
        f_msy=f_msy,
        shape=shape,
        first_b=first - log_peak + spread * first_sd * z.first_b,
        first_b_variance=(1 - _SHARED_OUT) * first_sd**2,
        first_f=history.start,
        first_f_variance=_FIRST_F_VARIANCE,
        msy=msy + spread * n["msy_sd"] * z.msy,
        msy_variance=(1 - _SHARED_OUT) * n["msy_sd"] ** 2,
        usual_f=np.log(n["usual_f"])
        + n["usual_f_sd"] * z.usual_f
        + n["usual_f_by_swing"] * np.log(animal.swing),
        pull=n["pull"],
        response=n["response"],
        f_variance=(n["effort_noise"] * effort) ** 2,
        jump_share=n["jump_share"],
        b_variance=process**2,
        luck_variance=(n["luck"] * process) ** 2,
        luck_memory=n["luck_memory"],
        misfit_variance=n["misfit"] ** 2,
        misfit_memory=n["misfit_memory"],
        catch_variance=(n["catch_noise"] * effort) ** 2,
        drift_memory=n["drift_memory"],
        fall=fall_of(n, z),
        fall_start=np.clip(0.45 + 0.2 * z.fall_start, 0, 0.9),
        b_to_depletion=b_error + log_peak,
        msy_to_capacity=-np.log(f_msy) - b_error - log_peak,
    )


def index_candidates_of(numbers: Numbers, series: Series, f_msy: Any, z: Scores) -> IndexCandidates:
    n, is_known = numbers, ~np.isnan(series.known_q)
    drift = n["drift"] * series.scatter / 0.25 * np.exp(n["drift_sd"] * z.drift)
    return IndexCandidates(
        q=np.where(is_known, series.known_q - np.log(f_msy), 0),
        q_variance=np.where(is_known, series.known_q_sd**2, _FREE_Q_VARIANCE),
        noise_variance=(series.unexplained * np.exp(0.15 * z.noise)) ** 2,
        drift_variance=drift**2,
        power=np.where(is_known, 1, n["power"]),
        creep=0.0,
    )
