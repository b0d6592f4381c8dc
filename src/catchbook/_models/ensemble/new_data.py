"""How much surer each kind of new data is expected to make the ensemble: a preposterior analysis.

The new data are simulated from the draws. The draws' candidates then go through the filter again, with the
prior that those data would bring, and are weighed anew. That stands in for a refit.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple, Self

import numpy as np
from scipy.special import ndtri

from catchbook._files import Row, Table
from catchbook._models.curve import sustained_effort
from catchbook._models.ensemble.candidates import USUAL_SCATTER, log_prior_weight
from catchbook._models.ensemble.close_calls import common_numbers
from catchbook._models.ensemble.estimator import draw, draw_from, draws_by_answer, prior_of
from catchbook._models.ensemble.evidence.lengths import simulated_z, with_sample
from catchbook._models.ensemble.fallen_catch import answer_chances
from catchbook._models.ensemble.kalman import run_filter
from catchbook._models.ensemble.layout import Candidates, Filtered
from catchbook._models.ensemble.learned import load_learned
from catchbook._models.ensemble.posterior import posterior_of, resampled
from catchbook._models.ensemble.prior import Batch, Prior
from catchbook._models.ensemble.trajectories import Trajectories
from catchbook._models.new_data_kinds import ANSWER, INDEX, INDEX_YEARS, LENGTHS, SAFE_PERCENTILE, SURVEY
from catchbook._models.priors import has_fall_to_explain
from catchbook._series.data import StockData
from catchbook._series.index import CPUE, Index, Unit
from catchbook._settings.stock import EnsembleSettings

# A long series gets fewer draws, so that it takes no more time.
_DRAWS, _MOST_DRAWN_YEARS = 1000, 60_000
_SHARE_OF_NEW = 0.25
# So many results are tried of one figure, and of an index.
_FIGURES, _SERIES = 5, 8
# An index still runs if its last value is at most so many years older than the newest of any.
_STILL_RUNS = 2
_MOST_OF_THE_STOCK = 0.8
_NEW = "new survey"
# A candidate's normal distribution is stood for by so many points, which differ between candidates.
_POINTS, _GOLDEN_RATIO = 4, (1 + 5**0.5) / 2


class _Spread(NamedTuple):
    """The width of the 95% interval of the last ln B/B_MSY, and the sd of the log of the catch at F_MSY."""

    status: float
    catch: float


def _width(values: np.ndarray, weights: np.ndarray) -> float:
    order = np.argsort(values)
    return float(np.ptp(np.interp([0.025, 0.975], weights[order].cumsum() / weights.sum(), values[order])))


def _sd(values: np.ndarray, weights: np.ndarray, variances: np.ndarray | float = 0.0) -> float:
    gaps = values - np.average(values, weights=weights)
    return float(np.sqrt(np.average(gaps**2 + variances, weights=weights)))


def _spread_of(draws: Trajectories, weights: np.ndarray) -> _Spread:
    b = np.log(draws.b[-2])
    return _Spread(_width(b, weights), _sd(b + np.log(draws.msy[-1]), weights))


class _Refitter:
    """Weighs candidates that were drawn under `prior` under any other prior.

    `favoured` is the log of how many times too often each was drawn.
    """

    def __init__(
        self, prior: Prior, explanation: np.ndarray, scores: np.ndarray, favoured: Any = 0.0
    ) -> None:
        self.names, self.explanation, self.scores = list(prior.explanations), explanation, scores
        self.log_fit = self._filtered(prior)[0] + favoured
        shifts = np.arange(1, len(explanation) + 1) * _GOLDEN_RATIO % 1
        self.points = ndtri((np.arange(_POINTS)[:, None] + shifts) / _POINTS)

    @classmethod
    def without_index(cls, prior: Prior, answer: str | None, count: int, rng: np.random.Generator) -> Self:
        """An index would bring in more explanations, and any data would end the guess from catch alone.

        Those explanations get a fixed share of the candidates, as the catch may give them all or none.
        """
        wider = replace(prior, explanations={**load_learned().explanations})
        posterior = posterior_of(wider, rng, count)
        is_new = np.array([name not in prior.explanations for name in wider.explanations], int)
        shares = np.bincount(is_new[posterior.explanation], posterior.weights).clip(min=1e-300)
        times = ([1 - _SHARE_OF_NEW, _SHARE_OF_NEW] / shares)[is_new]
        posterior = replace(posterior, weights=posterior.weights * times[posterior.explanation])
        if answer:
            draws = draw_from(posterior, wider.evidence, answer, count, rng).draws
            explanation, scores = draws.explanation, draws.scores
        else:
            chosen = resampled(posterior.weights, count, rng)
            explanation, scores = posterior.explanation[chosen], posterior.batch.scores[:, chosen]
        return cls(wider, explanation, scores, np.log(times[explanation]))

    def _filtered(self, prior: Prior) -> tuple[np.ndarray, Batch, Filtered]:
        """A candidate whose explanation the prior lacks gets no weight."""
        usual = prior.explanations["fishers"]
        values = np.array(
            [[prior.explanations.get(name, usual)[key] for name in self.names] for key in usual]
        )
        numbers = dict(zip(usual, values[:, self.explanation], strict=True))
        batch = replace(prior, explanations={"all": numbers}).batch("all", self.scores)
        found = Filtered._make(run_filter(batch.candidates, batch.links, prior.evidence)[0].astype(float))
        log_fit = found.fit + log_prior_weight(numbers, prior.evidence.history)
        is_there = np.isin(self.names, list(prior.explanations))[self.explanation]
        return np.where(is_there & np.isfinite(log_fit + found.b), log_fit, np.nan), batch, found

    def spread(self, prior: Prior) -> _Spread:
        log_fit, batch, found = self._filtered(prior)
        logs = log_fit - self.log_fit
        kept = np.isfinite(logs)
        weights, b = np.exp(logs[kept] - logs[kept].max()), found.b + batch.b_error
        sizes = (b + np.sqrt(found.b_variance.clip(min=0)) * self.points)[:, kept]
        catch = b + found.msy + batch.msy_error - Candidates._make(batch.candidates).fall
        variance = found.b_variance + found.msy_variance + 2 * found.covariance
        return _Spread(
            _width(sizes.ravel(), np.tile(weights, _POINTS)), _sd(catch[kept], weights, variance[kept])
        )


def _evenly(values: np.ndarray, count: int) -> np.ndarray:
    """The places of the values in the middle of `count` equally likely classes."""
    return np.argsort(values)[((np.arange(count) + 0.5) / count * len(values)).astype(int)]


def _new_index(years: np.ndarray, values: np.ndarray) -> Index:
    return Index(_NEW, years, values, np.full(len(years), np.nan))


def _continued(index: Index, years: np.ndarray, values: np.ndarray) -> Index:
    """The new values have the CV and the timing of the last."""
    new, count = years > index.years[-1], len(index.years)
    return replace(
        index.only(np.minimum(np.arange(count + new.sum()), count - 1)),
        years=np.r_[index.years, years[new]],
        values=np.r_[index.values, values[new]],
        was_zero=np.pad(index.replaced_zeros(), (0, new.sum())),
    )


class _Future(NamedTuple):
    """Each kind of data gives the priors of its equally likely results."""

    prior: Prior
    draws: Trajectories
    settings: EnsembleSettings
    answer: str | None
    rng: np.random.Generator

    def _prior_of(self, data: StockData, *biomasses: str) -> Prior:
        """What the settings say of the indices that are there must not pass to a new one."""
        names = [index.name for index in self.prior.evidence.data.indices]
        known = self.settings.biomasses_among([name for name in names if name != CPUE])
        changes = {"index_is_biomass": [*known, *biomasses]} | ({} if names else {"q_low": None})
        answer = self.answer if has_fall_to_explain(data.catch) else None
        return prior_of(
            data, self.settings.model_copy(update=changes), answer, self.prior.evidence.length_samples
        )

    def lengths(self) -> Iterator[Prior]:
        data, samples, b = self.prior.evidence.data, self.prior.evidence.length_samples, self.draws.b[-2]
        f = np.maximum(data.catch[-1] / b / self.draws.msy[-1], 0.01)
        z = simulated_z(samples, data.years[-1], b, f, self.prior.explanations["fishers"], self.rng)
        for own in z[_evenly(z, _FIGURES)]:
            yield prior_of(data, self.settings, self.answer, with_sample(samples, data.years[-1], own))

    def survey(self) -> Iterator[Prior]:
        data, biomass = self.prior.evidence.data, self.draws.b[-2] * self.draws.b_msy
        found = biomass * np.exp(USUAL_SCATTER * self.rng.standard_normal(len(biomass)))
        for own in _evenly(found, _FIGURES):
            survey = replace(_new_index(data.years[-1:], found[[own]]), unit=Unit.TONNES)
            yield self._prior_of(replace(data, indices=(*data.indices, survey)), _NEW)

    def _growth(self) -> np.ndarray:
        """The stock in each of the next years, over the last year's, if F stays as it was."""
        draws = self.draws
        sizes, f_msy = [draws.b[-1]], draws.msy[-1] / draws.b_msy
        taken = self.prior.evidence.data.catch[-1] / draws.b[-2] / draws.b_msy
        for luck in draws.process_sd * self.rng.standard_normal((INDEX_YEARS - 1, len(f_msy))):
            change = f_msy * sustained_effort(sizes[-1], draws.shape) - taken
            sizes.append(sizes[-1] * (1 + change.clip(min=-_MOST_OF_THE_STOCK)) * np.exp(luck))
        return np.array(sizes) / draws.b[-2]

    def longer_index(self) -> Iterator[Prior]:
        evidence, growth = self.prior.evidence, self._growth()
        data, sources = evidence.data, list(evidence.indices.values())
        years = data.years[-1] + 1 + np.arange(INDEX_YEARS)
        newest = max((source.index.years[-1] for source in sources), default=0)

        def seen(own: int, sd: float) -> np.ndarray:
            return growth[:, own] * np.exp(sd * self.rng.standard_normal(INDEX_YEARS))

        for own in _evenly(growth[-1], _SERIES):
            levels = self.draws.expected[:, -2, own] * self.draws.drift[:, own]
            longer = {
                source.index.name: _continued(source.index, years, level * seen(own, source.scatter))
                for source, level in zip(sources, levels, strict=True)
                if source.index.years[-1] >= newest - _STILL_RUNS
            }
            indices = [longer.get(index.name, index) for index in data.indices]
            indices += [] if longer else [_new_index(years, seen(own, USUAL_SCATTER))]
            # The catch's scatter is that of its yearly changes.
            catch = data.catch[-1] * seen(own, evidence.history.scatter / 2**0.5)
            effort = np.pad(data.effort, (0, INDEX_YEARS), "edge")
            later = StockData(np.r_[data.years, years], np.r_[data.catch, catch], effort, tuple(indices))
            yield self._prior_of(later)


def _row(kind: str, now: _Spread, after: list[_Spread], chances: np.ndarray | None = None) -> Row:
    status, catch = np.average(after, axis=0, weights=chances)
    gain = np.expm1(ndtri(SAFE_PERCENTILE / 100) * (catch - now.catch))
    return {"data": kind, "narrows": 1 - status / now.status, "share_gained": gain}


def new_data_table(
    data: StockData, settings: EnsembleSettings, rng: np.random.Generator | None = None
) -> Table:
    """For each kind, the share by which the interval of ln B/B_MSY narrows, and the safe catch grows.

    The safe catch grows only by coming nearer to the median, which the data may move either way.
    The random numbers are the same under every seed, so that the kinds keep their order.
    """
    rng, has_fall = rng or common_numbers(), has_fall_to_explain(data.catch)
    answer = settings.catch_fell_because if has_fall else None
    prior = prior_of(data, settings, answer)
    count = min(_DRAWS, _MOST_DRAWN_YEARS // len(data.years))
    draws = draw(prior, answer, count, count, rng).draws
    if prior.evidence.indices:
        refitter = _Refitter(prior, draws.explanation, draws.scores)
    else:
        refitter = _Refitter.without_index(prior, answer, count, rng)
    now, future = refitter.spread(prior), _Future(prior, draws, settings, answer, rng)
    kinds = {LENGTHS: future.lengths(), SURVEY: future.survey(), INDEX: future.longer_index()}
    rows = [_row(kind, now, list(map(refitter.spread, priors))) for kind, priors in kinds.items()]
    if has_fall and not answer:
        by_answer = draws_by_answer(prior, draws, settings, count, 2 * count, rng)
        after = [_spread_of(own, answer_chances(own, data.catch)[i]) for i, own in enumerate(by_answer)]
        chances = answer_chances(draws, data.catch).mean(axis=1)
        rows.append(_row(ANSWER, _spread_of(draws, np.ones(count)), after, chances))
    return rows
