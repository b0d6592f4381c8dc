"""Sample a stock's state-space model, and turn the draws into a fit."""

import numpy as np

from catchbook._files import Table
from catchbook._models.bayes import fast
from catchbook._models.bayes.posterior import Posterior, Sample
from catchbook._models.bayes.problem import Problem, model_inputs, natural_draws
from catchbook._models.curve import (
    Curve,
    low_stock_factor,
    median_estimates,
    peak_depletion,
    sustained_effort,
    with_median_first,
)
from catchbook._models.fit import Check, Fit, fitted_table, status_table, within_years
from catchbook._models.prior_tables import PriorAndDraws, comparison_table, density_table
from catchbook._models.priors import Range
from catchbook._phrases import joined, say
from catchbook._series.index import CPUE

REFIT = "refit"


def _sample(problem: Problem, sampler: str, rng: np.random.Generator) -> Sample:
    """Sample with the fast engine, and go on to nutpie if its check fails or the user asks for that."""

    def monitored(flat: np.ndarray) -> dict[str, np.ndarray]:
        drawn = natural_draws(problem, flat)
        last = {"depletion": drawn["depletion"][..., len(problem.catch) - 1], "q": drawn["q"][..., 0]}
        return {name: drawn[name] for name in ("r", "k", "msy")} | last

    inputs = model_inputs(problem)
    if sampler == REFIT:
        return fast.sample_for_medians(inputs, rng)
    fast_sample = fast.sample(inputs, monitored, rng)
    if sampler == "auto" and fast_sample.check.passed:
        return fast_sample
    # Importing PyMC takes longer than most fits.
    from catchbook._models.bayes import nuts

    return nuts.sample(inputs, fast_sample.draws, monitored, rng)


def fit_state_space(model: str, problem: Problem, sampler: str, rng: np.random.Generator) -> Fit:
    """Sample the problem, and make its fit. `sampler` is the setting's value, or REFIT."""
    sample = _sample(problem, sampler, rng)
    by_chain = natural_draws(problem, sample.draws)
    drawn = {name: values.reshape(-1, *values.shape[2:]) for name, values in by_chain.items()}
    curve, status = _curve_and_status(problem, drawn, rng)
    parameters = _priors_and_draws(problem, drawn)
    comparison = comparison_table(parameters)
    fitted = []
    for number, index in enumerate(problem.indices):
        depletion = within_years(drawn["depletion"], index.years_since(problem.data.years[0]))
        expected = (drawn["q"][:, number] * drawn["k"])[:, None] * depletion
        fitted += fitted_table(index, np.median(expected, axis=0))
    fit = Fit(
        model,
        curve,
        checks=[sample.check, _learning_check(comparison)],
        statistics=sample.statistics | {"process_sd": float(np.median(drawn["process_sd"]))},
        tables={"priors": comparison, "status": status, "fitted": fitted},
    )
    fit.method_estimates = median_estimates(curve, {"r": drawn["r"], "k": drawn["k"], "q": drawn["q"][:, 0]})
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
    if (later := problem.last_index_time - count) > 0:
        b_seen = within_years(b, np.array([problem.last_index_time]))[:, 0]
        known |= {"b_seen": b_seen, "seen_after": np.full(len(b), later)}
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
    """Pass if the data narrowed or moved the prior of r, or that of the stock's scale: MSY, or else K."""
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
