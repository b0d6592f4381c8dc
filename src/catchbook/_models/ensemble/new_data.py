"""Rank kinds of new data by how much surer each would make the ensemble: a preposterior analysis.

The new data are simulated from the draws, as a few equally likely results. For each result, the draws'
candidates go through the filter again, under the prior that those data would bring, and are weighed anew.
That takes the place of a refit. For the answer on why catches fell, each of the three is fitted, and counts
by its weight today. docs/advice.md says how to read the table.

The random numbers are the same under every `seed`, so the order does not change with it. Others would move
`narrows` by 0.01 to 0.04, so kinds that are closer than that count as equal.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple, Self

import numpy as np
from scipy.special import ndtri

from catchbook._files import Row, Table
from catchbook._models.curve import sustained_effort
from catchbook._models.ensemble.candidates import TYPICAL_SCATTER, log_prior_weight
from catchbook._models.ensemble.estimator import draw, draw_from, draws_by_answer, prior_of
from catchbook._models.ensemble.evidence.lengths import simulated_z, with_sample
from catchbook._models.ensemble.fallen_catch import answer_chances
from catchbook._models.ensemble.kalman import run_filter
from catchbook._models.ensemble.layout import Candidates, Filtered
from catchbook._models.ensemble.learned import load_learned
from catchbook._models.ensemble.monte_carlo_error import common_random_numbers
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
_RESULTS_OF_A_FIGURE, _RESULTS_OF_AN_INDEX = 5, 8
# An index still runs if its last value is at most so many years older than the newest of any.
_MOST_YEARS_BEHIND = 2
_LARGEST_YEARLY_LOSS = 0.8
_NEW = "new survey"
# A candidate's normal distribution is represented by so many points, which differ between candidates.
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


class _Reweighter:
    """Weighs candidates that were drawn under `prior` under any other prior.

    `log_oversampling` is the log of how many times too often each was drawn.
    """

    def __init__(
        self, prior: Prior, explanation: np.ndarray, scores: np.ndarray, log_oversampling: Any = 0.0
    ) -> None:
        self.names, self.explanation, self.scores = list(prior.explanations), explanation, scores
        self.log_fit = self._filtered(prior)[0] + log_oversampling
        shifts = np.arange(1, len(explanation) + 1) * _GOLDEN_RATIO % 1
        self.points = ndtri((np.arange(_POINTS)[:, None] + shifts) / _POINTS)

    @classmethod
    def without_index(cls, prior: Prior, answer: str | None, count: int, rng: np.random.Generator) -> Self:
        """Draw the candidates for a stock with no index, from all the explanations.

        An index would bring in more explanations, and any data would end the status prior. Those explanations
        get a fixed share of the candidates, as the catch may give them all or none.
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
        """Filter the candidates under `prior`. The log weight is NaN for an explanation that it lacks."""
        fishers = prior.explanations["fishers"]
        values = np.array(
            [[prior.explanations.get(name, fishers)[key] for name in self.names] for key in fishers]
        )
        hyper = dict(zip(fishers, values[:, self.explanation], strict=True))
        batch = replace(prior, explanations={"all": hyper}).batch("all", self.scores)
        filtered = Filtered._make(run_filter(batch.candidates, batch.links, prior.evidence)[0].astype(float))
        log_fit = filtered.log_likelihood + log_prior_weight(hyper, prior.evidence.features)
        applies = np.isin(self.names, list(prior.explanations))[self.explanation]
        return np.where(applies & np.isfinite(log_fit + filtered.b), log_fit, np.nan), batch, filtered

    def spread(self, prior: Prior) -> _Spread:
        """Return how unsure the stock's size and its catch at F_MSY would be under `prior`."""
        log_fit, batch, filtered = self._filtered(prior)
        logs = log_fit - self.log_fit
        kept = np.isfinite(logs)
        weights, b = np.exp(logs[kept] - logs[kept].max()), filtered.b + batch.b_error
        sizes = (b + np.sqrt(filtered.b_variance.clip(min=0)) * self.points)[:, kept]
        catch = b + filtered.msy + batch.msy_error - Candidates._make(batch.candidates).fall
        variance = filtered.b_variance + filtered.msy_variance + 2 * filtered.covariance
        return _Spread(
            _width(sizes.ravel(), np.tile(weights, _POINTS)), _sd(catch[kept], weights, variance[kept])
        )


def _quantile_places(values: np.ndarray, count: int) -> np.ndarray:
    """Return the places of the values in the middle of `count` equally likely classes."""
    return np.argsort(values)[((np.arange(count) + 0.5) / count * len(values)).astype(int)]


def _new_index(years: np.ndarray, values: np.ndarray) -> Index:
    return Index(_NEW, years, values, np.full(len(years), np.nan))


def _continued(index: Index, years: np.ndarray, values: np.ndarray) -> Index:
    """Extend the index by those of `years` that it lacks, with the CV and the timing of its last value."""
    new, count = years > index.years[-1], len(index.years)
    return replace(
        index.only(np.minimum(np.arange(count + new.sum()), count - 1)),
        years=np.r_[index.years, years[new]],
        values=np.r_[index.values, values[new]],
        was_zero=np.pad(index.replaced_zeros(), (0, new.sum())),
    )


class _NewData(NamedTuple):
    """Simulates each kind of new data, and gives the prior that each equally likely result would bring."""

    prior: Prior
    draws: Trajectories
    settings: EnsembleSettings
    answer: str | None
    rng: np.random.Generator

    def _prior_of(self, data: StockData, *biomasses: str) -> Prior:
        """Return the prior for `data`. The settings of the present indices must not pass to a new one."""
        names = [index.name for index in self.prior.evidence.data.indices]
        known = self.settings.biomasses_among([name for name in names if name != CPUE])
        changes = {"index_is_biomass": [*known, *biomasses]} | ({} if names else {"q_low": None})
        answer = self.answer if has_fall_to_explain(data.catch) else None
        return prior_of(
            data, self.settings.model_copy(update=changes), answer, self.prior.evidence.length_samples
        )

    def lengths(self) -> Iterator[Prior]:
        """Simulate one more sample of some hundreds of fish, with a `linf` that has an error of 10%."""
        data, samples, b = self.prior.evidence.data, self.prior.evidence.length_samples, self.draws.b[-2]
        f = np.maximum(data.catch[-1] / b / self.draws.msy[-1], 0.01)
        z = simulated_z(samples, data.years[-1], b, f, self.prior.explanations["fishers"], self.rng)
        for new_z in z[_quantile_places(z, _RESULTS_OF_A_FIGURE)]:
            yield prior_of(data, self.settings, self.answer, with_sample(samples, data.years[-1], new_z))

    def survey(self) -> Iterator[Prior]:
        """Simulate one independent estimate of the last year's biomass in tonnes, with a CV of 25%."""
        data, biomass = self.prior.evidence.data, self.draws.b[-2] * self.draws.b_msy
        estimates = biomass * np.exp(TYPICAL_SCATTER * self.rng.standard_normal(len(biomass)))
        for place in _quantile_places(estimates, _RESULTS_OF_A_FIGURE):
            survey = replace(_new_index(data.years[-1:], estimates[[place]]), unit=Unit.TONNES)
            yield self._prior_of(replace(data, indices=(*data.indices, survey)), _NEW)

    def _growth(self) -> np.ndarray:
        """Return the stock in each of the next years, over the last year's, if F stays as it was."""
        draws = self.draws
        sizes, f_msy = [draws.b[-1]], draws.msy[-1] / draws.b_msy
        taken = self.prior.evidence.data.catch[-1] / draws.b[-2] / draws.b_msy
        for process_error in draws.process_sd * self.rng.standard_normal((INDEX_YEARS - 1, len(f_msy))):
            change = f_msy * sustained_effort(sizes[-1], draws.shape) - taken
            sizes.append(sizes[-1] * (1 + change.clip(min=-_LARGEST_YEARLY_LOSS)) * np.exp(process_error))
        return np.array(sizes) / draws.b[-2]

    def longer_index(self) -> Iterator[Prior]:
        """Simulate five more years of each index that still runs, as noisy as it was, or of a new one."""
        evidence, growth = self.prior.evidence, self._growth()
        data, sources = evidence.data, list(evidence.indices.values())
        years = data.years[-1] + 1 + np.arange(INDEX_YEARS)
        newest = max((source.index.years[-1] for source in sources), default=0)

        def observed(place: int, sd: float) -> np.ndarray:
            return growth[:, place] * np.exp(sd * self.rng.standard_normal(INDEX_YEARS))

        for place in _quantile_places(growth[-1], _RESULTS_OF_AN_INDEX):
            levels = self.draws.expected[:, -2, place] * self.draws.drift[:, place]
            longer = {
                source.index.name: _continued(source.index, years, level * observed(place, source.scatter))
                for source, level in zip(sources, levels, strict=True)
                if source.index.years[-1] >= newest - _MOST_YEARS_BEHIND
            }
            indices = [longer.get(index.name, index) for index in data.indices]
            indices += [] if longer else [_new_index(years, observed(place, TYPICAL_SCATTER))]
            # The catch's scatter is that of its yearly changes.
            catch = data.catch[-1] * observed(place, evidence.features.scatter / 2**0.5)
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
    """Tabulate for each kind of data how much the interval of ln B/B_MSY narrows, and the safe catch grows.

        narrows      = 1 - the expected width of the 95% interval / its width now
        share_gained = exp(z (expected sd - sd now)) - 1

    The sd is that of the log of the last year's catch at F_MSY, and z is the normal score of SAFE_PERCENTILE.
    So the safe catch grows only by coming nearer to the median, which the data may move either way. Without
    `rng`, the random numbers are the same under every seed, so that the kinds keep their order.
    """
    rng, has_fall = rng or common_random_numbers(), has_fall_to_explain(data.catch)
    answer = settings.catch_fell_because if has_fall else None
    prior = prior_of(data, settings, answer)
    count = min(_DRAWS, _MOST_DRAWN_YEARS // len(data.years))
    draws = draw(prior, answer, count, count, rng).draws
    if prior.evidence.indices:
        reweighter = _Reweighter(prior, draws.explanation, draws.scores)
    else:
        reweighter = _Reweighter.without_index(prior, answer, count, rng)
    now, new_data = reweighter.spread(prior), _NewData(prior, draws, settings, answer, rng)
    kinds = {LENGTHS: new_data.lengths(), SURVEY: new_data.survey(), INDEX: new_data.longer_index()}
    rows = [_row(kind, now, list(map(reweighter.spread, priors))) for kind, priors in kinds.items()]
    if has_fall and not answer:
        by_answer = draws_by_answer(prior, draws, settings, count, 2 * count, rng)
        after = [
            _spread_of(answered, answer_chances(answered, data.catch)[i])
            for i, answered in enumerate(by_answer)
        ]
        chances = answer_chances(draws, data.catch).mean(axis=1)
        rows.append(_row(ANSWER, _spread_of(draws, np.ones(count)), after, chances))
    return rows
