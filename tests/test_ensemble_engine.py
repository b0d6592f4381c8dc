"""The ensemble's filter, smoother and sampler, each against a plain version written out here."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import noisy_stock, rng
from pytest import approx
from scipy.stats import multivariate_normal

from catchbook._models.ensemble.candidates import log_prior_weight
from catchbook._models.ensemble.estimator import _prior_of
from catchbook._models.ensemble.kalman import run_filter
from catchbook._models.ensemble.layout import CATCH, Candidates, Filtered, IndexCandidates
from catchbook._models.ensemble.posterior import posterior_of, resampled
from catchbook._models.ensemble.prior import SCORE_COUNT
from catchbook._models.ensemble.smoother import draw_states
from catchbook._settings.stock import StockSettings


def prior_for(seed=1, years=14, timing=0.5, **settings):
    data = noisy_stock(seed, years=years, peak_effort=1.3).data
    data = replace(data, indices=(replace(data.indices[0], timing=np.full(years, timing)),))
    return _prior_of(data, StockSettings(**settings), "")


def filtered(batch, evidence, traced=False):
    found, trace = run_filter(
        batch.candidates, batch.of_index, evidence.seen, evidence.jumps, evidence.last, traced
    )
    return Filtered._make(found), trace


def whole_normal(batch, evidence, around):
    """The model, made linear `around` each year's b and f, as one normal over the states of all years."""
    c = Candidates._make(batch.candidates[:, 0].astype(float))
    index = IndexCandidates._make(batch.of_index[0, :, 0].astype(float))
    steps, size = len(evidence.jumps), 7
    first = [c.first_b_variance, c.first_f_variance, c.luck_variance, c.msy_variance, c.misfit_variance]
    first = np.array([*first, index.q_variance, index.drift_variance])
    memory = np.array([1, 1, c.luck_memory, 1, c.misfit_memory, 1, c.drift_memory])
    means, loads = (
        [np.array([c.first_b, c.first_f, 0, c.msy, 0, index.q, 0])],
        np.zeros((steps, size, steps, size)),
    )
    loads[0, :, 0] = np.diag(np.sqrt(first))

    def following(x, step):
        fallen = max(step / evidence.last - c.fall_start, 0) / (1 - c.fall_start)
        growth = np.exp(-c.fall * fallen) * (c.shape - np.exp((c.shape - 1) * x[0])) / (c.shape - 1)
        b = x[0] + np.log1p(c.f_msy * (growth - np.exp(x[1]))) + x[2]
        return np.array([b, x[1] + c.pull * (c.usual_f - x[1]) + c.response * x[0], *(memory * x)[2:]])

    for step in range(steps - 1):
        at = around[step, :size].astype(float)
        slopes = (
            np.array([following(at + 1e-6 * e, step) - following(at, step) for e in np.eye(size)]).T / 1e-6
        )
        means.append(following(at, step) + slopes @ (means[-1] - at))
        loads[step + 1] = np.tensordot(slopes, loads[step], 1)
        added = [
            c.b_variance,
            c.f_variance + c.jump_share * evidence.jumps[step],
            *(first * (1 - memory**2))[2:],
        ]
        loads[step + 1, :, step + 1] = np.diag(np.sqrt(added))
    seen, loads = evidence.seen, loads.reshape(steps * size, -1)
    design = np.zeros((len(seen.step), steps, size))
    for o, (step, kind) in enumerate(zip(seen.step, seen.kind, strict=True)):
        design[o, step] = [1, 1, 0, 1, 1, 0, 0] if kind == CATCH else [index.power, 0, 0, 0, 0, 1, 1]
        if lag := seen.lag[o]:
            design[o, step - 1 : step + 1, 0] = index.power * lag, index.power * (1 - lag)
    is_catch = seen.kind == CATCH
    values = seen.value - np.where(is_catch, 0, index.creep * (seen.step - seen.lag - evidence.last))
    noise = np.diag(np.where(is_catch, c.catch_variance, index.noise_variance))
    return np.concatenate(means), loads @ loads.T, design.reshape(len(values), -1), values, noise


@pytest.mark.parametrize("explanation", ["fishers", "index_led", "falling"])
@pytest.mark.parametrize("fault_score", [-2, 0, 2])
@pytest.mark.parametrize("timing", [0.0, 0.8])
def test_filter_and_smoother_are_those_of_the_whole_normal(explanation, fault_score, timing):
    prior, scores = prior_for(timing=timing), np.zeros((SCORE_COUNT, 4000))
    scores[-2] = fault_score
    batch, evidence = prior.batch(explanation, scores), prior.evidence
    found, trace = filtered(batch, evidence, traced=True)
    mean, covariance, design, values, noise = whole_normal(batch, evidence, trace.states[..., 0])
    of_data = design @ covariance @ design.T + noise
    # The filter leaves out the constant of the normal density.
    likelihood = (
        multivariate_normal(design @ mean, of_data).logpdf(values) + len(values) * np.log(2 * np.pi) / 2
    )
    assert found.catch_fit[0] + found.index_fit[0] == approx(likelihood, abs=0.1)

    gain = covariance @ design.T @ np.linalg.inv(of_data)
    mean, covariance = mean + gain @ (values - design @ mean), covariance - gain @ design @ covariance
    b, final = draw_states(batch, evidence, rng())
    assert b.mean(axis=1) == approx(mean[::7], abs=0.03)
    assert b.std(axis=1) == approx(np.sqrt(np.diag(covariance)[::7]), rel=0.06)
    assert (b[0] - b[-1]).var() == approx(
        covariance[0, 0] + covariance[-7, -7] - 2 * covariance[0, -7], rel=0.12
    )
    assert final[:7].mean(axis=1) == approx(mean[-7:], abs=0.04)
    assert np.cov(b[-2], final[3])[0, 1] == approx(covariance[-14, -4], abs=0.006)


def test_adapted_proposals_give_what_many_draws_from_the_prior_give():
    prior = prior_for(years=30, last_low=0.2, last_high=0.3)
    evidence, logs, sizes = prior.evidence, [], []
    for name, numbers in prior.explanations.items():
        batch = prior.batch(name, rng().standard_normal((SCORE_COUNT, 60_000)))
        found, _ = filtered(batch, evidence)
        fit = numbers["catch_trust"] * found.catch_fit + numbers["index_trust"] * found.index_fit
        logs.append(fit + found.range_fit + log_prior_weight(numbers, evidence.history))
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
