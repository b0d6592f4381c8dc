"""Make the candidates of one explanation from its hyperparameters, the stock's data and normal scores.

Every figure may be an array, so that learning can make the candidates of all its stocks at once.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple, Self

import numpy as np

from catchbook._models.curve import peak_depletion
from catchbook._models.ensemble.layout import Candidates
from catchbook._models.priors import Range

Hyperparameters = Mapping[str, float]

# The filter is linear around each candidate. So this share of the prior variance of the first biomass and of
# MSY lies between the candidates, and only the rest within each.
_SHARE_BETWEEN = 0.6
_FIRST_F_VARIANCE = 2.0**2
_TYPICAL_SIGNAL, TYPICAL_SCATTER = 0.35, 0.25
_SKEW_SD, _LARGEST_SKEW_SCORE = 0.7, 2.5


class Scores(NamedTuple):
    """The standard normal values from which a candidate's parameters are made. The sampler draws these."""

    f_msy: Any
    msy: Any
    first_b: Any
    process: Any
    shape: Any
    effort: Any
    long_run_f: Any
    drift: Any
    noise: Any
    fall: Any
    fall_start: Any
    b_error: Any
    skew: Any
    msy_error: Any
    # Whether a CPUE creeps, is hyperstable or has no bias; and how much.
    cpue_bias: Any
    cpue_bias_size: Any
    large_fish_missed: Any


class DataFeatures(NamedTuple):
    """The summaries of a stock's data on which the priors depend.

    `mean` and `start` are the logs of the mean catch and of the first smoothed catch, each over the peak.
    `scatter` is the sd of the yearly changes in log catch. `signal` is 0 with no index, and nears 1 for one
    that is long, clean and contrasting.
    """

    mean: Any
    start: Any
    scatter: Any
    signal: Any


class Parameters(NamedTuple):
    """The parameters that the state and the observation equations share, by candidate.

    `log_peak` is ln B_MSY/K, and `fall` the fall in log productivity. `b_error` and `msy_error` are the
    structural errors: they are added to the filter's ln B/B_MSY and ln MSY to give what is reported.
    """

    z: Scores
    f_msy: Any
    shape: Any
    log_peak: Any
    fall: Any
    catch_scatter: Any
    b_error: Any
    msy_error: Any


class GroupPrior(NamedTuple):
    """The prior for a group of species: the mean and sd of ln F_MSY, and how much its stocks vary.

    `variability` is the sd of the yearly changes in log biomass, as a multiple of that of all stocks.
    """

    f_msy: Any
    f_msy_sd: Any
    variability: Any

    @classmethod
    def of(cls, hyper: Hyperparameters) -> Self:
        return cls(np.log(hyper["f_msy"]), hyper["f_msy_sd"], hyper["variability"])


def structural_error_sds(hyper: Hyperparameters, features: DataFeatures) -> tuple[Any, Any]:
    """Return the sds of the normal parts of the structural errors in ln B/B_MSY and ln MSY."""
    factor = np.exp(hyper["error_by_signal"] * (features.signal - _TYPICAL_SIGNAL))
    return hyper["b_error"] * hyper["b_error_factor"] * factor, hyper["msy_error"] * factor


def long_tail(score: Any) -> Any:
    """Turn a normal score into a log-normal one, with a mean near 0 and a long upper tail."""
    return np.exp(_SKEW_SD * np.minimum(score, _LARGEST_SKEW_SCORE)) - float(np.exp(_SKEW_SD**2 / 2))


def _structural_errors(hyper: Hyperparameters, features: DataFeatures, z: Scores) -> tuple[Any, Any]:
    """Return each candidate's structural errors in ln B/B_MSY and ln MSY.

    The first has long tails, and the lower is the longer: real stocks are far smaller than they seem more
    often than far larger. Its mean is a little higher where the catch is erratic.
    """
    correlation, (b_sd, msy_sd) = hyper["error_correlation"], structural_error_sds(hyper, features)
    mean = hyper["error_by_scatter"] * np.log(features.scatter / TYPICAL_SCATTER)
    upper_tail = hyper["error_upper_tail"] * long_tail(-z.skew)
    lower_tail = b_sd * hyper["error_skew"] * long_tail(z.skew)
    b_error = mean + b_sd * z.b_error + (upper_tail - lower_tail)
    return b_error, msy_sd * (correlation * z.b_error + (1 - correlation**2) ** 0.5 * z.msy_error)


def log_prior_weight(hyper: Hyperparameters, features: DataFeatures) -> Any:
    """Return the log of an explanation's weight before the likelihood, up to a constant."""
    by_start = hyper["weight_by_start"] * (features.start + 1)
    by_signal = hyper["weight_by_signal"] * (features.signal - _TYPICAL_SIGNAL)
    return np.log(hyper["weight"]) + by_start + by_signal


def parameters_of(
    hyper: Hyperparameters,
    features: DataFeatures,
    group: GroupPrior,
    z: Scores,
    r: Range | None = None,
    shape: Any = None,
) -> Parameters:
    """Turn the scores `z` into parameters. The user's `r` and `shape`, if any, replace learned priors."""
    b_error, msy_error = _structural_errors(hyper, features, z)
    fall = hyper["fall"] * np.exp(0.4 * z.fall)
    if r:
        # The user's range is for the F_MSY that is reported, after the fall and the structural error.
        f_msy = np.minimum(r.at(z.f_msy) / 2 * np.exp(fall - b_error - msy_error), 1.5)
    else:
        f_msy = np.minimum(np.exp(group.f_msy + group.f_msy_sd * z.f_msy), 1.0)
    if shape is None:
        shape = np.clip(hyper["shape"] * np.exp(hyper["shape_sd"] * z.shape), 0.6, 5)
    # The growth formula divides by n - 1.
    shape = np.where(np.abs(shape - 1) < 0.02, 1.02, shape)
    scatter = features.scatter * np.exp(0.3 * z.effort)
    return Parameters(z, f_msy, shape, np.log(peak_depletion(shape)), fall, scatter, b_error, msy_error)


def candidates_of(
    hyper: Hyperparameters, features: DataFeatures, group: GroupPrior, drawn: Parameters
) -> Candidates:
    """Return the parameters of the state equations. `learning/design.py` explains each hyperparameter."""
    z, spread = drawn.z, _SHARE_BETWEEN**0.5
    first_sd = hyper["first_depletion_sd"] * np.exp(hyper["first_sd_by_start"] * features.start)
    # A fishery that starts far below its peak finds the stock nearly unfished.
    log_first = np.log(hyper["first_depletion"]) * np.exp(hyper["first_by_start"] * features.start)
    noise_sd = (
        hyper["process_noise"]
        * group.variability ** hyper["process_noise_by_variability"]
        * (features.scatter / TYPICAL_SCATTER) ** hyper["process_noise_by_scatter"]
        * np.exp(hyper["process_noise_sd"] * z.process)
    )
    log_msy = np.log(hyper["msy"]) + hyper["msy_by_mean"] * (features.mean + 0.8)
    return Candidates(
        f_msy=drawn.f_msy,
        shape=drawn.shape,
        first_b=log_first - drawn.log_peak + spread * first_sd * z.first_b,
        first_b_variance=(1 - _SHARE_BETWEEN) * first_sd**2,
        first_f=features.start,
        first_f_variance=_FIRST_F_VARIANCE,
        msy=log_msy + spread * hyper["msy_sd"] * z.msy,
        msy_variance=(1 - _SHARE_BETWEEN) * hyper["msy_sd"] ** 2,
        long_run_f=np.log(hyper["long_run_f"])
        + hyper["long_run_f_sd"] * z.long_run_f
        + hyper["long_run_f_by_variability"] * np.log(group.variability),
        f_reversion=hyper["f_reversion"],
        f_response=hyper["f_response"],
        f_variance=(hyper["f_noise"] * drawn.catch_scatter) ** 2,
        jump_share=hyper["jump_share"],
        b_variance=noise_sd**2,
        process_error_variance=(hyper["process_error"] * noise_sd) ** 2,
        process_error_rho=hyper["process_error_rho"],
        fall=drawn.fall,
        fall_start=np.clip(0.45 + 0.2 * z.fall_start, 0, 0.9),
    )
