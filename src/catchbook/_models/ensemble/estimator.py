"""Fit the ensemble to one stock. The package's docstring has the model, and docs/methods.md a summary."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from catchbook._models import remarks
from catchbook._models.curve import Curve, median_estimates, peak_depletion, with_median_first
from catchbook._models.ensemble.candidates import GroupPrior, Hyperparameters
from catchbook._models.ensemble.conflict import range_checks
from catchbook._models.ensemble.evidence.lengths import Samples, mean_length_table, sample_size_remarks
from catchbook._models.ensemble.evidence.stock import Evidence, evidence_of
from catchbook._models.ensemble.fallen_catch import (
    ANSWERS,
    FEWER_FISH,
    answer_chances,
    with_fishing_free_to_fall,
)
from catchbook._models.ensemble.learned import UNKNOWN, load_learned
from catchbook._models.ensemble.monte_carlo_error import (
    SAMPLE_MULTIPLE,
    common_random_numbers,
    is_within_error,
    status_depends_on_seed,
    thinned,
)
from catchbook._models.ensemble.posterior import TARGET_EFFECTIVE, Posterior, posterior_of, resampled
from catchbook._models.ensemble.prior import Prior
from catchbook._models.ensemble.tables import (
    answer_table,
    evidence_table,
    explanation_table,
    index_fit_table,
    priors_and_draws,
)
from catchbook._models.ensemble.trajectories import (
    Trajectories,
    draw_trajectories,
    draws_under,
    last_index_time,
)
from catchbook._models.fit import Check, Fit, status_table
from catchbook._models.prior_tables import comparison_table, density_table
from catchbook._models.priors import (
    has_fall_to_explain,
    has_fallen,
    name_remarks,
    r_prior,
    require_catch,
    share_of_peak,
    short_series_warnings,
)
from catchbook._phrases import say
from catchbook._series.data import StockData
from catchbook._series.index import CPUE
from catchbook._settings.stock import EnsembleSettings

_DRAWS, _REFIT_DRAWS = 2000, 1000
_LEAST_EFFECTIVE = 400
# So many times more trajectories are drawn, to choose those that agree with `catch_fell_because`.
_OVERSAMPLING = 6
_UNLIKELY_ANSWER = 0.05


def _group_of(settings: EnsembleSettings, fit: Fit) -> str:
    """Return the stock's group, or "", and add the remarks on it to the fit."""
    group = settings.known_group or ""
    fit.remarks += name_remarks(settings)
    if group and settings.has_r:
        fit.remarks.append(remarks.R_OVER_GROUP(group=group))
    elif not (group or settings.has_r):
        fit.remarks.append(remarks.NO_GROUP())
    return group


def prior_of(
    data: StockData, settings: EnsembleSettings, answer: str | None = None, samples: Samples | None = None
) -> Prior:
    """Return the stock's prior. `answer` says why catches fell, and `samples` replace the data's lengths.

    The group sets the priors on F_MSY and on the process error. The user's `resilience` or range for r
    replaces the first of those, and `shape` fixes n.
    """
    learned, evidence = load_learned(), evidence_of(data, settings, samples)
    group = learned.groups.get(settings.known_group or UNKNOWN, learned.groups[UNKNOWN])
    # The status prior stands for the chance that the catch fell for another reason.
    uses_status_prior = evidence.is_catch_alone and answer != FEWER_FISH
    explanations: dict[str, Hyperparameters] = {
        name: hyper | learned.catch_alone if uses_status_prior else hyper
        for name, hyper in learned.explanations.items()
        if evidence.indices or not hyper["needs_index"]
    }
    r = r_prior(settings) if settings.has_r else None
    prior = Prior(evidence, explanations, GroupPrior.of(group), r, settings.shape)
    return prior if answer in (None, FEWER_FISH) else with_fishing_free_to_fall(prior)


class Sampled(NamedTuple):
    """A posterior and its draws, which agree with any answer on why catches fell.

    `answer_chance` is the chance that the indices and lengths give that answer.
    """

    posterior: Posterior
    draws: Trajectories
    answer_chance: float = 1.0


def draw_from(
    posterior: Posterior, evidence: Evidence, answer: str | None, count: int, rng: np.random.Generator
) -> Sampled:
    """Draw `count` trajectories from the posterior. With an `answer`, keep those that agree with it."""
    if not answer:
        return Sampled(posterior, draw_trajectories(posterior, evidence, count, rng))
    many = draw_trajectories(posterior, evidence, _OVERSAMPLING * count, rng)
    chances = answer_chances(many, evidence.data.catch)[ANSWERS.index(answer)]
    chance = float(chances.mean()) if evidence.indices or evidence.length_samples else 1.0
    return Sampled(posterior, many.take(resampled(chances, count, rng)), chance)


def draw(prior: Prior, answer: str | None, effective: int, count: int, rng: np.random.Generator) -> Sampled:
    """Sample the posterior to an `effective` sample, and draw `count` trajectories from it."""
    return draw_from(posterior_of(prior, rng, effective), prior.evidence, answer, count, rng)


def draws_by_answer(
    prior: Prior,
    draws: Trajectories,
    settings: EnsembleSettings,
    effective: int,
    count: int,
    rng: np.random.Generator,
) -> list[Trajectories]:
    """Return draws under the prior of each of ANSWERS. `fewer fish` changes only the prior of catch alone."""

    def under(answer: str) -> Trajectories:
        return draws_under(prior_of(prior.evidence.data, settings, answer), effective, count, rng)

    fewer, freed = under(FEWER_FISH) if prior.evidence.is_catch_alone else draws, under(ANSWERS[1])
    return [fewer if answer == FEWER_FISH else freed for answer in ANSWERS]


def needs_more_draws(sampled: Sampled, last_catch: float) -> bool:
    """Return whether a check or the words for the status could change with the seed."""
    effective = sampled.posterior.effective_sample
    return (
        effective < 2 * _LEAST_EFFECTIVE
        or is_within_error(sampled.answer_chance, _UNLIKELY_ANSWER, effective)
        or status_depends_on_seed(sampled.draws, last_catch, effective)
    )


def _seed_proof_draws(prior: Prior, answer: str | None, rng: np.random.Generator) -> Sampled:
    """Draw, and draw again with a larger sample and fixed random numbers if the seed could decide."""
    sampled, last_catch = draw(prior, answer, TARGET_EFFECTIVE, _DRAWS, rng), prior.evidence.data.catch[-1]
    if not needs_more_draws(sampled, last_catch):
        return sampled
    effective, count = SAMPLE_MULTIPLE * TARGET_EFFECTIVE, SAMPLE_MULTIPLE * _DRAWS
    more = draw(prior, answer, effective, count, common_random_numbers())
    return more._replace(draws=thinned(more.draws, last_catch, rng))


def _curve_of(prior: Prior, draws: Trajectories, f_last: np.ndarray) -> Curve:
    """Return the draws' curves, after the curve of their medians."""
    names = [source.index.name for source in prior.evidence.indices.values()]
    b_last, msy = draws.b[-2], draws.msy[-1]
    known = {"b_msy": draws.b_msy, "b_last": b_last, "f_last": f_last, "b_next": draws.b[-1]}
    known |= {"process_sd": draws.process_sd}
    if (later := last_index_time(prior.evidence) - len(prior.evidence.data.years)) > 0:
        known |= {"b_seen": draws.b_seen, "seen_after": np.full(len(msy), later)}
    if CPUE in names:
        # Catchability is today's, whatever it was before.
        number = names.index(CPUE)
        known["e_msy"] = msy * b_last / (draws.expected[number, -2] * draws.drift[number])
    shape = prior.shape or with_median_first(draws.shape)
    known = {name: with_median_first(values) for name, values in known.items()}
    return Curve.of(with_median_first(msy), shape, **known)


def _parameters(draws: Trajectories) -> dict[str, np.ndarray]:
    """Return the draws of r, K and the first index's q."""
    parameters = {
        "r": draws.msy[-1] / draws.b_msy * draws.shape,
        "k": draws.b_msy / peak_depletion(draws.shape),
    }
    if len(draws.expected):
        parameters["q"] = draws.expected[0, -2] * draws.drift[0] / (draws.b[-2] * draws.b_msy)
    return parameters


def fit_ensemble(
    data: StockData,
    settings: EnsembleSettings,
    rng: np.random.Generator,
    refit: bool = False,
    for_report: bool = True,
) -> Fit:
    """Fit the ensemble. The point estimates are the medians of the draws.

    A refit has fewer draws, and no check of the user's ranges. What only a report needs is made last, so that
    leaving it out changes no other figure.
    """
    require_catch(data)
    fit = Fit("ensemble", remarks=short_series_warnings(data))
    group = _group_of(settings, fit)
    answer = settings.catch_fell_because if has_fall_to_explain(data.catch) else None
    prior = prior_of(data, settings, answer)
    if refit:
        posterior, draws, answer_chance = draw(prior, answer, TARGET_EFFECTIVE, _REFIT_DRAWS, rng)
    else:
        posterior, draws, answer_chance = _seed_proof_draws(prior, answer, rng)
    if answer:
        fit.remarks.append(remarks.ANSWER_USED(answer=answer))
    elif settings.catch_fell_because:
        fit.remarks.append(remarks.NO_FALL())
    if answer_chance < _UNLIKELY_ANSWER:
        fit.remarks.append(remarks.ANSWER_UNLIKELY(answer=answer, chance=max(answer_chance, 0.01)))
        fit.checks.append(Check("answer", False, say("the data speak against `catch_fell_because`")))

    b, effective = draws.b[:-1], posterior.effective_sample
    f = data.catch[:, None] / (b * draws.msy)
    fit.curve = curve = _curve_of(prior, draws, f[-1])
    fit.method_estimates = median_estimates(curve, _parameters(draws))
    detail = say(
        "the effective sample is {effective:,.0f}; it needs {least}",
        effective=effective,
        least=_LEAST_EFFECTIVE,
    )
    fit.checks.append(Check("convergence", effective >= _LEAST_EFFECTIVE, detail))
    fit.statistics = {"effective_sample": effective, "process_sd": float(curve.process_sd[0])}
    fit.statistics |= {"group": group, "share_of_peak": share_of_peak(data.catch)}
    fit.remarks.append(remarks.R_OF_SCHAEFER())

    parameters = priors_and_draws(prior, posterior, draws, settings, group)
    b, f = (np.vstack([np.median(values, axis=1), values.T]) for values in (b, f))
    fit.tables |= {"status": status_table(data.years, b, f), "priors": comparison_table(parameters)}
    if prior.evidence.indices:
        fit.tables["fitted"] = index_fit_table(prior, draws)
    if (samples := prior.evidence.length_samples) and settings.linf and data.lengths:
        fit.remarks += sample_size_remarks(data.lengths)
        hyper = prior.explanations["fishers"]
        fit.tables["lengths"] = mean_length_table(samples, data, draws.b, hyper, settings.linf)
    if not refit:
        fit.checks += range_checks(prior, draws, settings)
    if for_report and not refit:
        fit.tables["explanations"] = explanation_table(prior, posterior, draws)
        fit.tables["densities"] = density_table(parameters)
        if has_fallen(data.catch) and not answer:
            under = draws_by_answer(prior, draws, settings, _LEAST_EFFECTIVE, _REFIT_DRAWS, rng)
            fit.tables["answers"] = answer_table(draws, under, data.catch)
        if samples:
            without = _seed_proof_draws(prior_of(replace(data, lengths=None), settings, answer), answer, rng)
            fit.tables["evidence"] = evidence_table(draws, without.draws, data.catch[-1])
    return fit
