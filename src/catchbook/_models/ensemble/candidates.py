"""From the learned numbers, a stock's history and normal scores to the candidates of one explanation.

Every figure may be an array, so that learning can make the candidates of all its stocks at once.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple, Self

import numpy as np

from catchbook._models.curve import peak_depletion
from catchbook._models.ensemble.layout import Candidates
from catchbook._models.priors import Range

Numbers = Mapping[str, float]

# The filter is linear around each candidate. So the candidates share out this much of the prior variance of
# the first biomass and of MSY between them, and each keeps only the rest.
_SHARED_OUT = 0.6
_FIRST_F_VARIANCE = 2.0**2
_USUAL_SIGNAL, USUAL_SCATTER = 0.35, 0.25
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
    # For CPUE, the kind of its fault and its size.
    fault: Any
    fault_size: Any
    large_fish_missed: Any


class History(NamedTuple):
    """What the priors take from the data.

    Of the catches: the logs of their mean and their start over their peak, and their scatter. Of the
    indices: their `signal`, from 0 with none to 1 for one that is long, clean and contrasting.
    """

    mean: Any
    start: Any
    scatter: Any
    signal: Any


class Parameters(NamedTuple):
    """What the stock's model and its sources of evidence share, by candidate. `log_peak` is ln B_MSY/K."""

    z: Scores
    f_msy: Any
    shape: Any
    log_peak: Any
    fall: Any
    catch_scatter: Any
    b_error: Any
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
    return numbers["b_error"] * numbers["b_error_factor"] * factor, numbers["msy_error"] * factor


def long_tail(score: Any) -> Any:
    """From a normal score to one with a mean near 0 and a long upper tail."""
    return np.exp(_SKEW_SD * np.minimum(score, _LARGEST_SKEW_SCORE)) - float(np.exp(_SKEW_SD**2 / 2))


def _remaining_error(numbers: Numbers, history: History, z: Scores) -> tuple[Any, Any]:
    """A stock is more often far smaller than it seems than far larger."""
    together, (b_sd, msy_sd) = numbers["error_correlation"], error_sds(numbers, history)
    mean = numbers["error_by_scatter"] * np.log(history.scatter / USUAL_SCATTER)
    tails = numbers["error_upper_tail"] * long_tail(-z.skew) - b_sd * numbers["error_skew"] * long_tail(
        z.skew
    )
    b_error = mean + b_sd * z.b_error + tails
    return b_error, msy_sd * (together * z.b_error + (1 - together**2) ** 0.5 * z.msy_error)


def log_prior_weight(numbers: Numbers, history: History) -> Any:
    by_start = numbers["weight_by_start"] * (history.start + 1)
    return (
        np.log(numbers["weight"]) + by_start + numbers["weight_by_signal"] * (history.signal - _USUAL_SIGNAL)
    )


def parameters_of(
    numbers: Numbers, history: History, animal: Animal, z: Scores, r: Range | None = None, shape: Any = None
) -> Parameters:
    """`r` and `shape` are the user's, if any."""
    b_error, msy_error = _remaining_error(numbers, history, z)
    fall = numbers["fall"] * np.exp(0.4 * z.fall)
    if r:
        # The user's range is for the F_MSY that is reported, after the fall and the remaining error.
        f_msy = np.minimum(r.at(z.f_msy) / 2 * np.exp(fall - b_error - msy_error), 1.5)
    else:
        f_msy = np.minimum(np.exp(animal.f_msy + animal.f_msy_sd * z.f_msy), 1.0)
    if shape is None:
        shape = np.clip(numbers["shape"] * np.exp(numbers["shape_sd"] * z.shape), 0.6, 5)
    # The growth formula divides by n - 1.
    shape = np.where(np.abs(shape - 1) < 0.02, 1.02, shape)
    scatter = history.scatter * np.exp(0.3 * z.effort)
    return Parameters(z, f_msy, shape, np.log(peak_depletion(shape)), fall, scatter, b_error, msy_error)


def candidates_of(numbers: Numbers, history: History, animal: Animal, drawn: Parameters) -> Candidates:
    n, z, spread = numbers, drawn.z, _SHARED_OUT**0.5
    first_sd = n["first_depletion_sd"] * np.exp(n["first_sd_by_start"] * history.start)
    # A fishery that starts far below its peak finds the stock nearly unfished.
    first = np.log(n["first_depletion"]) * np.exp(n["first_by_start"] * history.start)
    process = (
        n["process"]
        * animal.swing ** n["process_by_swing"]
        * (history.scatter / USUAL_SCATTER) ** n["process_by_scatter"]
        * np.exp(n["process_sd"] * z.process)
    )
    msy = np.log(n["msy"]) + n["msy_by_mean"] * (history.mean + 0.8)
    return Candidates(
        f_msy=drawn.f_msy,
        shape=drawn.shape,
        first_b=first - drawn.log_peak + spread * first_sd * z.first_b,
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
        f_variance=(n["effort_noise"] * drawn.catch_scatter) ** 2,
        jump_share=n["jump_share"],
        b_variance=process**2,
        luck_variance=(n["luck"] * process) ** 2,
        luck_memory=n["luck_memory"],
        fall=drawn.fall,
        fall_start=np.clip(0.45 + 0.2 * z.fall_start, 0, 0.9),
    )
