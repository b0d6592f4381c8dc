"""The ensemble's filter, smoother and sampler, each against a plain version written out here."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import noisy_stock, rng, steady_lengths
from pytest import approx
from scipy.stats import multivariate_normal

from catchbook._models.ensemble.candidates import Scores, log_prior_weight
from catchbook._models.ensemble.estimator import prior_of as stock_prior
from catchbook._models.ensemble.kalman import run_filter
from catchbook._models.ensemble.layout import Candidates, Filtered, Link
from catchbook._models.ensemble.posterior import posterior_of, resampled
from catchbook._models.ensemble.prior import SCORE_COUNT
from catchbook._models.ensemble.smoother import draw_states
from catchbook._settings.stock import StockSettings


def prior_for(seed=1, years=14, timing=0.5, **settings):
    """With `linf` it has lengths, from a mesh that changes, and its index starts late."""
    data = noisy_stock(seed, years=years, peak_effort=1.3).data
    index = replace(data.indices[0], timing=np.full(years, timing))
    data = replace(data, indices=(index,))
    if "linf" in settings:
        samples = {year: (3 + year % 2, 20 + 10 * (year > data.years[-4])) for year in data.years[-8:]}
        data = replace(data, indices=(index.within(data.years[8], 9999),), lengths=steady_lengths(samples))
    return stock_prior(data, StockSettings(**settings))


def filtered(batch, evidence, traced=False):
    likelihood, trace = run_filter(batch.candidates, batch.links, evidence, traced)
    return Filtered._make(likelihood), trace


def whole_normal(batch, evidence, trace):
    """The model, made linear where the filter made it so, as one normal over the states of all years.

    The states are b, f, the process error and MSY, and then a drift and a level for every source.
    """
    c = Candidates._make(batch.candidates[:, 0].astype(float))
    links = [Link._make(block[:, 0].astype(float)) for block in batch.links]
    steps, size, seen = len(evidence.jumps), 4 + 2 * len(links), evidence.schedule
    first = [c.first_b_variance, c.first_f_variance, c.process_error_variance, c.msy_variance]
    first = np.array(
        first + [variance for link in links for variance in (link.drift_variance, link.level_variance)]
    )
    memory = np.array(
        [1, 1, c.process_error_rho, 1] + [kept for link in links for kept in (link.drift_rho, 1)]
    )
    means, loads = [np.r_[c.first_b, c.first_f, 0, c.msy, np.zeros(size - 4)]], np.zeros((steps, size) * 2)
    loads[0, :, 0] = np.diag(np.sqrt(first))

    def following(x, step):
        fallen = max(step / evidence.last - c.fall_start, 0) / (1 - c.fall_start)
        growth = np.exp(-c.fall * fallen) * (c.shape - np.exp((c.shape - 1) * x[0])) / (c.shape - 1)
        b = x[0] + np.log1p(c.f_msy * (growth - np.exp(x[1]))) + x[2]
        return np.array(
            [b, x[1] + c.f_reversion * (c.long_run_f - x[1]) + c.f_response * x[0], *(memory * x)[2:]]
        )

    for step in range(steps - 1):
        at = np.r_[trace.states[step, :4, 0], np.zeros(size - 4)]
        slopes = (
            np.array([following(at + 1e-6 * e, step) - following(at, step) for e in np.eye(size)]).T / 1e-6
        )
        means.append(following(at, step) + slopes @ (means[-1] - at))
        loads[step + 1] = np.tensordot(slopes, loads[step], 1)
        added = first * (1 - memory**2)
        added[:2] = c.b_variance, c.f_variance + c.jump_share * evidence.jumps[step]
        np.add.at(added, 5 + 2 * seen.source, seen.level_jump * (seen.step == step + 1))
        loads[step + 1, :, step + 1] = np.diag(np.sqrt(added))
    design, values, noise = np.zeros((len(seen.step), steps, size)), [], []
    for o, (step, source, lag) in enumerate(zip(seen.step, seen.source, seen.lag, strict=True)):
        link = links[source]
        design[o, step, [0, 1, 3]] = link.by_b * (1 - lag), link.by_f, link.by_msy
        design[o, step, 4 + 2 * source : 6 + 2 * source] = 1
        design[o, step - 1, 0] += link.by_b * lag
        values.append(seen.value[o] - link.level - link.trend * (step - lag - evidence.last))
        if link.by_size:
            design[o, step, 0] = slope = trace.innovation[o, 3, 0]
            values[-1] -= slope * (1 - np.log(slope / link.by_size))
        noise.append(link.noise_variance + seen.variance[o])
    loads = loads.reshape(steps * size, -1)
    return np.concatenate(means), loads @ loads.T, design.reshape(len(values), -1), values, np.diag(noise)


@pytest.mark.parametrize("explanation", ["fishers", "index_led", "falling"])
@pytest.mark.parametrize(("cpue_bias", "settings"), [(-2, {}), (0, {}), (2, {}), (0, {"linf": 60})])
@pytest.mark.parametrize("timing", [0.0, 0.8])
def test_filter_and_smoother_are_those_of_the_whole_normal(explanation, cpue_bias, settings, timing):
    prior, scores = prior_for(timing=timing, **settings), np.zeros((SCORE_COUNT, 8000))
    scores[Scores._fields.index("cpue_bias")] = cpue_bias
    batch, evidence = prior.batch(explanation, scores), prior.evidence
    batch.links[:, Link._fields.index("likelihood_power")] = 1
    assert bool(settings) == evidence.schedule.level_jump.any()
    by_filter, trace = filtered(batch, evidence, traced=True)
    mean, covariance, design, values, noise = whole_normal(batch, evidence, trace)
    of_data = design @ covariance @ design.T + noise
    # The filter leaves out the constant of the normal density.
    likelihood = (
        multivariate_normal(design @ mean, of_data).logpdf(values) + len(values) * np.log(2 * np.pi) / 2
    )
    assert by_filter.log_likelihood[0] == approx(likelihood, abs=0.1)

    gain = covariance @ design.T @ np.linalg.inv(of_data)
    mean, covariance = mean + gain @ (values - design @ mean), covariance - gain @ design @ covariance
    (b, final), size = draw_states(batch, evidence, rng()), 4 + 2 * len(batch.links)
    assert b.mean(axis=1) == approx(mean[::size], abs=0.03)
    assert b.std(axis=1) == approx(np.sqrt(np.diag(covariance)[::size]), rel=0.06)
    assert (b[0] - b[-1]).var() == approx(
        covariance[0, 0] + covariance[-size, -size] - 2 * covariance[0, -size], rel=0.12
    )
    of_index = [evidence.schedule.drift_state[1], evidence.schedule.level_state[1]]
    assert final[[0, 1, 2, 3, *of_index]].mean(axis=1) == approx(mean[-size:][[0, 1, 2, 3, 6, 7]], abs=0.04)
    assert np.cov(b[-2], final[3])[0, 1] == approx(covariance[-2 * size, 3 - size], abs=0.006)


def test_adapted_proposals_give_what_many_draws_from_the_prior_give():
    prior = prior_for(years=30, last_low=0.2, last_high=0.3)
    evidence, logs, sizes = prior.evidence, [], []
    for name, numbers in prior.explanations.items():
        batch = prior.batch(name, rng().standard_normal((SCORE_COUNT, 60_000)))
        likelihood, _ = filtered(batch, evidence)
        logs.append(likelihood.log_likelihood + log_prior_weight(numbers, evidence.features))
        sizes.append(np.log(batch.candidates[0]))
    weights = np.exp(np.array(logs) - np.max(logs))
    posterior = posterior_of(prior, rng(2))
    assert len(posterior.weights) > len(prior.explanations) * 1536, "this case should need adapting"
    assert np.bincount(posterior.explanation, posterior.weights) == approx(
        weights.sum(1) / weights.sum(), abs=0.04
    )
    assert np.log(posterior.batch.candidates[0]) @ posterior.weights == approx(
        np.average(sizes, weights=weights), abs=0.06
    )


def test_resampling_follows_the_weights():
    assert np.bincount(resampled(np.array([1.0, 0, 3, 6]), 1000, rng())) == approx([100, 0, 300, 600], abs=1)
