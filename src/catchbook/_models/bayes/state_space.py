"""From a stock's data and priors to the model's inputs, and from its draws to a fit."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from catchbook._files import Table
from catchbook._models.bayes import fast
from catchbook._models.bayes.inputs import SCALARS, Constants, Inputs, layout
from catchbook._models.bayes.posterior import Posterior, Sample
from catchbook._models.curve import (
    Curve,
    low_stock_factor,
    peak_depletion,
    sustained_effort,
    with_median_first,
)
from catchbook._models.fit import Check, Fit, fitted_table, status_table, within_years
from catchbook._models.prior_tables import PriorAndDraws, comparison_table, density_table
from catchbook._models.priors import USER, Priors, Range
from catchbook._phrases import joined, say
from catchbook._series.data import StockData
from catchbook._series.index import CPUE, Index

REFIT = "refit"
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
    """`catch` is the series that the model sees, raw or smoothed. `first` is log B/K's mean and sd."""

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
    def index_units(self) -> np.ndarray:
        return np.array([np.exp(np.log(index.values).mean()) for index in self.indices])

    @property
    def states(self) -> int:
        """The New Years that the model follows: those of the catches, and on to the last index value."""
        return max(len(self.catch), int(np.ceil(self.last_seen)) + 1)

    @property
    def last_seen(self) -> float:
        return max(float(self.times(index).max()) for index in self.indices)

    def times(self, index: Index) -> np.ndarray:
        """Each value's time, in years since the start of the first."""
        return index.years - self.data.years[0] + index.times()

    @property
    def log_shape(self) -> tuple[float, float]:
        free = self.priors.shape
        # The growth formula divides by n - 1, so Fox is taken a hair above 1.
        return (free.log_mean, free.log_sd) if free else (float(np.log(self.shape)) or 1e-6, 0.0)


def model_inputs(problem: Problem) -> Inputs:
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
        if within and 0 <= position < count and (position or structure.correlated or within.source == USER):
            low[position], high[position] = np.log(within.low), np.log(within.high)
    cv = np.concatenate([index.cv for index in indices])
    known = np.log1p(cv**2) if structure.uses_cv else np.full(len(cv), np.nan)
    q = [priors.q[index.name] for index in indices]
    # Up to a survey in the year after the catches, the last catch is taken to go on.
    catch = np.pad(problem.catch / problem.catch_unit, (0, problem.states - count), mode="edge")
    catch[max(count, problem.states - 1) :] = 0
    positions, timing = np.divmod(np.concatenate([problem.times(index) for index in indices]), 1)
    return Inputs(
        np.array(constants, dtype=float),
        catch,
        low,
        high,
        np.array([prior.log_mean for prior in q]) + log_unit - np.log(problem.index_units),
        np.array([prior.log_sd for prior in q]),
        np.concatenate(
            [np.log(i.values / unit) for i, unit in zip(indices, problem.index_units, strict=True)]
        ),
        np.where(np.isnan(known), structure.least_index_sd**2, known),
        timing,
        positions.astype(np.int32),
        np.repeat(np.arange(len(indices)), [len(index.years) for index in indices]).astype(np.int32),
    )


def natural_draws(problem: Problem, flat: np.ndarray) -> dict[str, np.ndarray]:
    """The sampler's scaled logs as quantities in the stock's own units."""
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
        "q": np.exp(flat[..., spans.log_qk]) * problem.index_units / k[..., None],
        "depletion": np.exp(flat[..., spans.log_depletion]),
        "fitted_catch": problem.catch * catch_error,
    }


def _sample(problem: Problem, sampler: str, rng: np.random.Generator) -> Sample:
    def watched(flat: np.ndarray) -> dict[str, np.ndarray]:
        drawn = natural_draws(problem, flat)
        last = {"depletion": drawn["depletion"][..., len(problem.catch) - 1], "q": drawn["q"][..., 0]}
        return {name: drawn[name] for name in ("r", "k", "msy")} | last

    inputs = model_inputs(problem)
    if sampler == REFIT:
        return fast.sample_for_medians(inputs, rng)
    found = fast.sample(inputs, watched, rng)
    if sampler == "auto" and found.check.passed:
        return found
    # Importing PyMC takes longer than most fits.
    from catchbook._models.bayes import nuts

    return nuts.sample(inputs, found.draws, watched, rng)


def fit_state_space(model: str, problem: Problem, sampler: str, rng: np.random.Generator) -> Fit:
    """`sampler` is the setting's value, or REFIT."""
    sample = _sample(problem, sampler, rng)
    by_chain = natural_draws(problem, sample.draws)
    drawn = {name: values.reshape(-1, *values.shape[2:]) for name, values in by_chain.items()}
    curve, status = _curve_and_status(problem, drawn, rng)
    parameters = _priors_and_draws(problem, drawn)
    comparison = comparison_table(parameters)
    fitted = [
        row
        for number, index in enumerate(problem.indices)
        for row in fitted_table(
            index.name,
            index.years,
            index.values,
            np.median(
                (drawn["q"][:, number] * drawn["k"])[:, None]
                * within_years(drawn["depletion"], problem.times(index)),
                axis=0,
            ),
            index.times(),
        )
    ]
    fit = Fit(
        model,
        curve,
        checks=[sample.check, _learning_check(comparison)],
        statistics=sample.statistics | {"process_sd": float(np.median(drawn["process_sd"]))},
        tables={"priors": comparison, "status": status, "fitted": fitted},
    )
    # Medians do not multiply: r, K and q are each the median of their own draws.
    own = {"r": drawn["r"], "k": drawn["k"], "q": drawn["q"][:, 0]}
    fit.own_estimates = {name: e for name, v in own.items() if (e := curve.estimate(with_median_first(v)))}
    if sampler != REFIT:
        fit.tables["densities"] = density_table(parameters)
        fit.posterior = _posterior(problem, by_chain, sample)
    return fit


def _curve_and_status(
    problem: Problem, drawn: dict[str, np.ndarray], rng: np.random.Generator
) -> tuple[Curve, Table]:
    count, slows = len(problem.catch), problem.structure.slows_when_low
    shape, f_msy = drawn["shape"], drawn["r"] / drawn["shape"]
    b_msy = drawn["msy"] / f_msy
    b = drawn["depletion"] / peak_depletion(shape)[:, None]
    slowing = low_stock_factor(drawn["depletion"][:, :count]) if slows else np.ones((len(b), count))
    f = drawn["fitted_catch"] / (b[:, :count] * drawn["msy"][:, None] * slowing)
    if problem.states > count:
        b_next = b[:, count]
    else:
        change = f_msy * b[:, -1] * slowing[:, -1] * (sustained_effort(b[:, -1], shape) - f[:, -1])
        b_next = np.maximum(b[:, -1] + change, 0.01 / peak_depletion(shape))
        b_next *= np.exp(drawn["process_sd"] * rng.standard_normal(len(b)))
    names = [index.name for index in problem.indices]
    e_msy = f_msy / drawn["q"][:, names.index(CPUE)] if CPUE in names else np.full(len(b), np.nan)
    known = {"b_msy": b_msy, "e_msy": e_msy, "b_last": b[:, count - 1], "f_last": f[:, -1], "b_next": b_next}
    if (later := problem.last_seen - count) > 0:
        seen = within_years(b, np.array([problem.last_seen]))[:, 0]
        known |= {"b_seen": seen, "seen_after": np.full(len(b), later)}
    curve = Curve.of(
        with_median_first(drawn["msy"]),
        with_median_first(shape) if problem.priors.shape else problem.shape,
        process_sd=with_median_first(drawn["process_sd"]),
        slows_when_low=slows,
        **{name: with_median_first(values) for name, values in known.items()},
    )
    b, f = (np.vstack([np.median(values, axis=0), values]) for values in (b[:, :count], f))
    return curve, status_table(problem.data.years, b, f)


def _draws_of(problem: Problem, drawn: dict[str, np.ndarray], parameter: str, series: str) -> np.ndarray:
    if parameter == "q":
        return drawn["q"][:, [index.name for index in problem.indices].index(series)]
    middle = int(np.clip(problem.priors.middle_year - problem.data.years[0], 0, len(problem.catch) - 1))
    positions = {"first": 0, "middle": middle, "last": len(problem.catch) - 1}
    if parameter in positions:
        return drawn["depletion"][:, positions[parameter]]
    return 2 * drawn["r"] / drawn["shape"] if parameter == "r" else drawn[parameter]


def _priors_and_draws(problem: Problem, drawn: dict[str, np.ndarray]) -> list[PriorAndDraws]:
    return [
        PriorAndDraws(
            row["parameter"],
            Range(row["low"], row["high"], row["source"]),
            _draws_of(problem, drawn, row["parameter"], row["series"]),
            row.get("year"),
            row["series"],
        )
        for row in problem.priors.table()
    ]


def _learning_check(comparison: Table) -> Check:
    """The data have spoken if they narrowed or moved r or the stock's scale, which is MSY's prior or K's."""
    rows = {row["parameter"]: row for row in comparison}
    r, k = rows["r"], rows.get("msy", rows["k"])
    learned = any(row["variance_ratio"] < 0.8 or abs(row["shift_in_sd"]) > 1 for row in (r, k))
    moves = (
        say(
            "{parameter} moved {shift:.1f} prior sd, to {share:.0%} of the prior's variance",
            parameter=name,
            shift=abs(row["shift_in_sd"]),
            share=row["variance_ratio"],
        )
        for name, row in (("r", r), (k["parameter"].upper(), k))
    )
    return Check("learning from data", learned, joined(moves, "; "))


def _posterior(problem: Problem, by_chain: dict[str, np.ndarray], sample: Sample) -> Posterior:
    extra = {"q": ["series"], "depletion": ["year"], "fitted_catch": ["catch_year"]}
    chains, draws = by_chain["r"].shape
    return Posterior(
        by_chain,
        {name: ("chain", "draw", *extra.get(name, [])) for name in by_chain},
        {
            "chain": np.arange(chains),
            "draw": np.arange(draws),
            "series": np.array([index.name for index in problem.indices], dtype=object),
            "year": problem.data.years[0] + np.arange(problem.states),
            "catch_year": problem.data.years,
        },
        sample,
    )
