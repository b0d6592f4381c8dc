"""One stock's problem for the state-space model, and the scaling between its units and the model's."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from catchbook._models.bayes.inputs import SCALARS, Constants, Inputs, layout
from catchbook._models.curve import (
    peak_depletion,
)
from catchbook._models.priors import USER, Priors
from catchbook._series.data import StockData
from catchbook._series.index import Index

_NO_LIMIT = 50.0


class Structure(NamedTuple):
    """What sets `bsm` and `bsm_index` apart, beside their priors. Pairs are a Gamma's shape and rate."""

    process_precision: tuple[float, float]
    index_precision: tuple[float, float]
    least_index_sd: float
    uses_cv: bool
    catch_sd: float
    correlated: bool
    slows_when_low: bool
    ceiling: float
    ceiling_sd: float


@dataclass(frozen=True)
class Problem:
    """One stock's data and priors, for the state-space model.

    `catch` is the series that the model sees, raw or smoothed. `first` is the first log B/K's mean and sd.
    """

    data: StockData
    catch: np.ndarray
    indices: list[Index]
    priors: Priors
    first: tuple[float, float]
    shape: float
    structure: Structure

    @property
    def catch_unit(self) -> float:
        return float(self.catch.max())

    @property
    def index_scales(self) -> np.ndarray:
        return np.array([np.exp(np.log(index.values).mean()) for index in self.indices])

    @property
    def states(self) -> int:
        """The number of New Years that the model follows: those of the catches, and on to the last index."""
        return max(len(self.catch), int(np.ceil(self.last_index_time)) + 1)

    @property
    def last_index_time(self) -> float:
        return max(float(index.years_since(self.data.years[0]).max()) for index in self.indices)

    @property
    def log_shape(self) -> tuple[float, float]:
        free = self.priors.shape
        # The growth formula divides by n - 1, so Fox is taken a hair above 1.
        return (free.log_mean, free.log_sd) if free else (float(np.log(self.shape)) or 1e-6, 0.0)


def model_inputs(problem: Problem) -> Inputs:
    """Turn the problem into the scaled arrays that both engines take."""
    priors, structure, indices = problem.priors, problem.structure, problem.indices
    log_unit, first_year = np.log(problem.catch_unit), problem.data.years[0]
    constants = Constants(
        priors.r.log_mean,
        priors.r.log_sd,
        priors.k.log_mean - log_unit,
        priors.k.log_sd,
        structure.correlated,
        priors.msy.log_mean - log_unit if priors.msy else 0,
        priors.msy.log_sd**-2 if priors.msy else 0,
        *problem.log_shape,
        *problem.first,
        *structure.process_precision,
        *structure.index_precision,
        structure.catch_sd,
        structure.slows_when_low,
        np.log(structure.ceiling),
        structure.ceiling_sd,
    )
    low, high = np.full(problem.states, -_NO_LIMIT), np.full(problem.states, _NO_LIMIT)
    count = len(problem.catch)
    ranges = {0: priors.first, priors.middle_year - first_year: priors.middle, count - 1: priors.last}
    for position, within in ranges.items():
        # In the first year, `bsm_index` has only its log-normal prior, unless the range is the user's.
        if within and 0 <= position < count and (position or structure.correlated or within.source == USER):
            low[position], high[position] = np.log(within.low), np.log(within.high)
    cv = np.concatenate([index.cv for index in indices])
    known = np.log1p(cv**2) if structure.uses_cv else np.full(len(cv), np.nan)
    q = [priors.q[index.name] for index in indices]
    # Up to a survey in the year after the catches, the last catch is taken to go on.
    catch = np.pad(problem.catch / problem.catch_unit, (0, problem.states - count), mode="edge")
    catch[max(count, problem.states - 1) :] = 0
    positions, timing = np.divmod(np.concatenate([index.years_since(first_year) for index in indices]), 1)
    log_values = [np.log(i.values / unit) for i, unit in zip(indices, problem.index_scales, strict=True)]
    return Inputs(
        constants=np.array(constants, dtype=float),
        catch=catch,
        range_low=low,
        range_high=high,
        q_mean=np.array([prior.log_mean for prior in q]) + log_unit - np.log(problem.index_scales),
        q_sd=np.array([prior.log_sd for prior in q]),
        log_index=np.concatenate(log_values),
        known_variance=np.where(np.isnan(known), structure.least_index_sd**2, known),
        timing=timing,
        position=positions.astype(np.int32),
        series=np.repeat(np.arange(len(indices)), [len(index.years) for index in indices]).astype(np.int32),
    )


def natural_draws(problem: Problem, flat: np.ndarray) -> dict[str, np.ndarray]:
    """Turn the sampler's scaled logs into quantities in the stock's units."""
    spans = layout(len(problem.indices), problem.states)
    scalar = {name: flat[..., i] for i, name in enumerate(SCALARS)}
    shape = np.exp(problem.log_shape[0] + problem.log_shape[1] * scalar["shape_z"])
    f_msy, msy = np.exp(scalar["log_f_msy"]), np.exp(scalar["log_msy"]) * problem.catch_unit
    k = msy / f_msy / peak_depletion(shape)
    catch_error = np.exp(problem.structure.catch_sd * flat[..., spans.catch_z])[..., : len(problem.catch)]
    return {
        "r": f_msy * shape,
        "k": k,
        "msy": msy,
        "shape": shape,
        "process_sd": np.exp(-scalar["log_process_precision"] / 2),
        "q": np.exp(flat[..., spans.log_qk]) * problem.index_scales / k[..., None],
        "depletion": np.exp(flat[..., spans.log_depletion]),
        "fitted_catch": problem.catch * catch_error,
    }
