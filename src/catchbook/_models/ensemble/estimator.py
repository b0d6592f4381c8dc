"""The ensemble as an estimator. docs/ensemble.md describes it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from catchbook._models import remarks
from catchbook._models.curve import Curve, peak_depletion, with_median_first
from catchbook._models.ensemble.candidates import Animal, Numbers
from catchbook._models.ensemble.close_calls import (
    TIMES_MORE,
    common_numbers,
    has_close_status,
    is_close,
    thinned,
)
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
from catchbook._models.ensemble.posterior import ENOUGH, Posterior, posterior_of, resampled
from catchbook._models.ensemble.prior import Prior
from catchbook._models.ensemble.tables import (
    answer_table,
    evidence_table,
    explanation_table,
    index_fit_table,
    priors_and_draws,
)
from catchbook._models.ensemble.trajectories import Trajectories, draw_trajectories, draws_under, last_seen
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
_TIMES_FOR_AN_ANSWER = 6
_UNLIKELY_ANSWER = 0.05


def _group_of(settings: EnsembleSettings, fit: Fit) -> str:
    """The group, or "", and the remarks on it."""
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
    learned, evidence = load_learned(), evidence_of(data, settings, samples)
    animal = learned.animals.get(settings.known_group or UNKNOWN, learned.animals[UNKNOWN])
    # The usual status stands for the chance that the catch fell for another reason.
    is_guessed = evidence.is_catch_alone and answer != FEWER_FISH
    explanations: dict[str, Numbers] = {
        name: own | learned.catch_alone if is_guessed else own
        for name, own in learned.explanations.items()
        if evidence.indices or not own["needs_index"]
    }
    r = r_prior(settings) if settings.has_r else None
    prior = Prior(evidence, explanations, Animal.of(animal), r, settings.shape)
    return prior if answer in (None, FEWER_FISH) else with_fishing_free_to_fall(prior)


class Drawn(NamedTuple):
    """`draws` agree with the user on why the catches fell. The data give that the `answer_chance`."""

    posterior: Posterior
    draws: Trajectories
    answer_chance: float = 1.0


def draw_from(
    posterior: Posterior, evidence: Evidence, answer: str | None, count: int, rng: np.random.Generator
) -> Drawn:
    if not answer:
        return Drawn(posterior, draw_trajectories(posterior, evidence, count, rng))
    many = draw_trajectories(posterior, evidence, _TIMES_FOR_AN_ANSWER * count, rng)
    chances = answer_chances(many, evidence.data.catch)[ANSWERS.index(answer)]
    chance = float(chances.mean()) if evidence.indices or evidence.length_samples else 1.0
    return Drawn(posterior, many.take(resampled(chances, count, rng)), chance)


def draw(prior: Prior, answer: str | None, effective: int, count: int, rng: np.random.Generator) -> Drawn:
    return draw_from(posterior_of(prior, rng, effective), prior.evidence, answer, count, rng)


def draws_by_answer(
    prior: Prior,
    draws: Trajectories,
    settings: EnsembleSettings,
    effective: int,
    count: int,
    rng: np.random.Generator,
) -> list[Trajectories]:
    """Under the prior of each answer on why catches fell. `fewer fish` changes only that of catch alone."""

    def under(answer: str) -> Trajectories:
        return draws_under(prior_of(prior.evidence.data, settings, answer), effective, count, rng)

    fewer, freed = under(FEWER_FISH) if prior.evidence.is_catch_alone else draws, under(ANSWERS[1])
    return [fewer if answer == FEWER_FISH else freed for answer in ANSWERS]


def is_close_call(drawn: Drawn, last_catch: float) -> bool:
    effective = drawn.posterior.effective_sample
    return (
        effective < 2 * _LEAST_EFFECTIVE
        or is_close(drawn.answer_chance, _UNLIKELY_ANSWER, effective)
        or has_close_status(drawn.draws, last_catch, effective)
    )


def _steady_draws(prior: Prior, answer: str | None, rng: np.random.Generator) -> Drawn:
    drawn, last_catch = draw(prior, answer, ENOUGH, _DRAWS, rng), prior.evidence.data.catch[-1]
    if not is_close_call(drawn, last_catch):
        return drawn
    more = draw(prior, answer, TIMES_MORE * ENOUGH, TIMES_MORE * _DRAWS, common_numbers())
    return more._replace(draws=thinned(more.draws, last_catch, rng))


def _curve_of(prior: Prior, draws: Trajectories, f_last: np.ndarray) -> Curve:
    names = [source.index.name for source in prior.evidence.indices.values()]
    b_last, msy = draws.b[-2], draws.msy[-1]
    known = {"b_msy": draws.b_msy, "b_last": b_last, "f_last": f_last, "b_next": draws.b[-1]}
    known |= {"process_sd": draws.process_sd}
    if (later := last_seen(prior.evidence) - len(prior.evidence.data.years)) > 0:
        known |= {"b_seen": draws.b_seen, "seen_after": np.full(len(msy), later)}
    if CPUE in names:
        # Catchability is today's, whatever it was before.
        number = names.index(CPUE)
        known["e_msy"] = msy * b_last / (draws.expected[number, -2] * draws.drift[number])
    shape = prior.shape or with_median_first(draws.shape)
    return Curve.of(with_median_first(msy), shape, **{n: with_median_first(v) for n, v in known.items()})


def _parameters(draws: Trajectories) -> dict[str, np.ndarray]:
    found = {"r": draws.msy[-1] / draws.b_msy * draws.shape, "k": draws.b_msy / peak_depletion(draws.shape)}
    if len(draws.expected):
        found["q"] = draws.expected[0, -2] * draws.drift[0] / (draws.b[-2] * draws.b_msy)
    return found


def fit_ensemble(
    data: StockData,
    settings: EnsembleSettings,
    rng: np.random.Generator,
    refit: bool = False,
    for_report: bool = True,
) -> Fit:
    """What only a report needs is made last, so that leaving it out changes no other figure."""
    require_catch(data)
    fit = Fit("ensemble", remarks=short_series_warnings(data))
    group = _group_of(settings, fit)
    answer = settings.catch_fell_because if has_fall_to_explain(data.catch) else None
    prior = prior_of(data, settings, answer)
    posterior, draws, answer_chance = (
        draw(prior, answer, ENOUGH, _REFIT_DRAWS, rng) if refit else _steady_draws(prior, answer, rng)
    )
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
    # Medians do not multiply: r, K and q are each the median of their own draws.
    fit.own_estimates = {
        n: e for n, v in _parameters(draws).items() if (e := curve.estimate(with_median_first(v)))
    }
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
        numbers = prior.explanations["fishers"]
        fit.tables["lengths"] = mean_length_table(samples, data, draws.b, numbers, settings.linf)
    if not refit:
        fit.checks += range_checks(prior, draws, settings)
    if for_report and not refit:
        fit.tables["explanations"] = explanation_table(prior, posterior, draws)
        fit.tables["densities"] = density_table(parameters)
        if has_fallen(data.catch) and not answer:
            under = draws_by_answer(prior, draws, settings, _LEAST_EFFECTIVE, _REFIT_DRAWS, rng)
            fit.tables["answers"] = answer_table(draws, under, data.catch)
        if samples:
            without = _steady_draws(prior_of(replace(data, lengths=None), settings, answer), answer, rng)
            fit.tables["evidence"] = evidence_table(draws, without.draws, data.catch[-1])
    return fit
