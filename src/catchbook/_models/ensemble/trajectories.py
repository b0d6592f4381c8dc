"""The draws of the posterior: each a whole history of the stock, with its own curve."""

from typing import NamedTuple

import numpy as np

from catchbook._models.ensemble.evidence.stock import Evidence
from catchbook._models.ensemble.layout import MSY, Candidates, Link
from catchbook._models.ensemble.posterior import Posterior, posterior_of, resampled
from catchbook._models.ensemble.prior import Prior
from catchbook._models.ensemble.smoother import draw_states
from catchbook._models.fit import within_years


class Trajectories(NamedTuple):
    """The draws, in the stock's units and with the structural error. The last axis is the draws'.

    `b` is B/B_MSY and `expected` each index as that gives it, by New Year up to a year past the catches. So
    `b[-2]` is the status in the last year of catch. `msy` is by year of catch, as productivity may fall.
    `drift` multiplies each index at the end. `fitted` has all indices at the times of their values, and
    `b_seen` B/B_MSY at the last of those. `explanation` and `scores` make the draw's candidate again.
    """

    explanation: np.ndarray
    scores: np.ndarray
    cpue_bias: np.ndarray
    b: np.ndarray
    msy: np.ndarray
    b_msy: np.ndarray
    shape: np.ndarray
    process_sd: np.ndarray
    expected: np.ndarray
    drift: np.ndarray
    fitted: np.ndarray
    b_seen: np.ndarray

    def take(self, chosen: np.ndarray) -> "Trajectories":
        return Trajectories._make(values[..., chosen] for values in self)


def _at(by_year: np.ndarray, steps: np.ndarray) -> np.ndarray:
    return within_years(by_year.T, steps).T


def last_index_time(evidence: Evidence) -> float:
    """Return the time of the last value of any index, in years from the start of the first year of catch."""
    return max((float(index.observations.time.max()) for index in evidence.indices.values()), default=0.0)


def draw_trajectories(
    posterior: Posterior, evidence: Evidence, count: int, rng: np.random.Generator
) -> Trajectories:
    """Resample `count` candidates, evenly over the stock's size, and draw a trajectory for each."""
    ranks = np.sort(resampled(posterior.weights[posterior.order], count, rng))
    # The smoother gives the two halves opposite noise, which so falls on like candidates.
    chosen = posterior.order[np.r_[ranks[::2], ranks[1::2]]]
    batch = posterior.batch.take(chosen)
    c, (b, final) = Candidates._make(batch.candidates.astype(float)), draw_states(batch, evidence, rng)
    first_msy = np.exp(final[MSY].astype(float)) * evidence.catch_unit
    time = np.linspace(0, 1, evidence.last + 1)[:, None]
    fallen = c.fall * np.maximum(time - c.fall_start, 0) / (1 - c.fall_start)

    expected = np.empty((len(evidence.indices), *b.shape))
    years_on = np.arange(len(b))[:, None] - evidence.last
    schedule, fitted = evidence.schedule, []
    for number, (place, source) in enumerate(evidence.indices.items()):
        link = Link._make(batch.links[place])
        level = link.level + final[schedule.level_state[place]] + link.by_msy * final[MSY]
        expected[number] = source.scale * np.exp(level + link.by_b * b + link.trend * years_on)
        fitted.append(_at(expected[number], source.observations.time))
    sizes, years = np.exp(b + batch.b_error), slice(evidence.last + 2)
    return Trajectories(
        explanation=posterior.explanation[chosen],
        scores=batch.scores,
        cpue_bias=batch.cpue_bias,
        b=sizes[years],
        msy=first_msy * np.exp(batch.msy_error - fallen),
        b_msy=first_msy / c.f_msy * np.exp(-batch.b_error),
        shape=c.shape,
        process_sd=np.sqrt(c.b_variance + c.process_error_variance),
        expected=expected[:, years],
        drift=np.exp(final[schedule.drift_state[list(evidence.indices)]]),
        fitted=np.vstack([np.empty((0, count)), *fitted]),
        b_seen=_at(sizes, np.array([last_index_time(evidence)]))[0],
    ).take(rng.permutation(count))


def draws_under(prior: Prior, effective: int, count: int, rng: np.random.Generator) -> Trajectories:
    """Fit under another prior, to an `effective` sample, and return only the draws."""
    return draw_trajectories(posterior_of(prior, rng, effective), prior.evidence, count, rng)
