"""The quantiles that the ensemble would give for every case, under given hyperparameters.

This is a quick form of the fit. It weighs a fixed sample of the prior, and mixes the candidates' normal
distributions where the fit draws trajectories. A test holds the two together.
"""

from dataclasses import fields, replace
from typing import NamedTuple

import numba
import numpy as np
from scipy.special import ndtri, softmax
from scipy.stats import qmc

from catchbook._models.ensemble.candidates import (
    DataFeatures,
    GroupPrior,
    Scores,
    candidates_of,
    log_prior_weight,
    parameters_of,
    structural_error_sds,
)
from catchbook._models.ensemble.evidence.stock import evidence_of
from catchbook._models.ensemble.kalman import run_filter
from catchbook._models.ensemble.layout import Filtered
from catchbook._models.ensemble.learned import UNKNOWN
from catchbook._settings.stock import EnsembleSettings

LEVELS = np.array([0.025, 0.25, 0.5, 0.75, 0.975])
# For B/B_MSY, F/F_MSY, and MSY over the peak catch.
_GRIDS = np.linspace([-3.6, -4.5, -3], [3, 4.5, 2.4], 30, axis=1, dtype=np.float32)
# Without lengths these act after the filter, which need not run again when they change.
_AFTER_THE_FILTER = {
    *("weight", "weight_by_start", "weight_by_signal"),
    *("b_error", "b_error_factor", "msy_error", "error_skew", "error_upper_tail", "error_correlation"),
    *("error_by_scatter", "error_by_signal"),
}


@numba.njit(fastmath=True)
def _mixture_cdf(shares, means, sds, grid):
    """Return the distribution function of a mixture of normals, by case and grid point.

    The normal's tail is Abramowitz and Stegun's 26.2.18, which vectorises.
    """
    one, cdf = np.float32(1), np.zeros((len(means), len(grid)), np.float32)
    c1, c2, c3, c4 = np.float32(0.196854), np.float32(0.115194), np.float32(0.000344), np.float32(0.019527)
    for case in range(len(means)):
        scale = one / sds[case]
        for point in range(len(grid)):
            total = np.float32(0)
            for k in range(means.shape[1]):
                z = (grid[point] - means[case, k]) * scale[k]
                a = abs(z)
                tail = np.float32(0.5) / (one + a * (c1 + a * (c2 + a * (c3 + a * c4)))) ** 4
                total += shares[case, k] * (one - tail if z > 0 else tail)
            cdf[case, point] = total
    return cdf


def _quantiles(cdf, grid):
    """Return the quantiles at LEVELS, by interpolating the normal scores of the distribution function."""
    z, wanted = ndtri(cdf.clip(1e-6, 1 - 1e-6)), ndtri(LEVELS)
    above = (z[:, :, None] < wanted).sum(axis=1).clip(1, len(grid) - 1)
    low, high = (np.take_along_axis(z, place, axis=1) for place in (above - 1, above))
    return grid[above - 1] + (grid[1] - grid[0]) * ((wanted - low) / np.maximum(high - low, 1e-6)).clip(-1, 2)


def _stacked(kind, rows):
    return kind._make(np.array(rows, np.float32).T[:, :, None])


def _stacked_source(sources):
    """Return one source of the same kind, whose figures have a row for each case."""
    names = [field.name for field in fields(sources[0])]
    columns = {
        name: np.array([getattr(source, name) for source in sources], np.float32)[:, None]
        for name in names
        if isinstance(getattr(sources[0], name), float)
    }
    return replace(sources[0], **columns)


def _fill(block, rows):
    for i, values in enumerate(rows):
        block[:, i] = values


class Prediction(NamedTuple):
    """The `quantiles` of the logs, by case, figure and level. The rest is kept, to be used again."""

    quantiles: np.ndarray
    explanations: dict
    filtered: dict
    distributions: dict


class _CaseBatch:
    """Cases with the same kinds of evidence, whose candidates are made together."""

    def __init__(self, cases, evidence, group_priors, count):
        self.evidence, self.has_lengths = evidence, bool(cases[0].linf)
        self.features = _stacked(DataFeatures, [e.features for e in evidence])
        self.sources = [
            _stacked_source(same_kind) for same_kind in zip(*(e.sources for e in evidence), strict=True)
        ]
        self.group_prior = _stacked(
            GroupPrior, [GroupPrior.of(group_priors.get(case.group, group_priors[UNKNOWN])) for case in cases]
        )
        points = qmc.Sobol(len(Scores._fields), seed=1).random(count * 2 ** len(cases).bit_length())
        scores = ndtri(points[: count * len(cases)].clip(1e-6, 1 - 1e-6)).reshape(len(cases), count, -1)
        self.z = Scores._make(np.ascontiguousarray(scores.transpose(2, 0, 1), np.float32))
        # Only lengths bear on the structural error. Elsewhere its normal part need not be drawn.
        if not self.has_lengths:
            self.z = self.z._replace(b_error=0 * self.z.b_error, msy_error=0 * self.z.msy_error)
        last_catch = np.array([e.data.catch[-1] / e.catch_unit for e in evidence])
        self.last_catch = np.log(np.where(last_catch > 0, last_catch, 1))[:, None]

    def filtered(self, hyper):
        """Filter one explanation's candidates. Each field of the result is by case and candidate."""
        drawn = parameters_of(hyper, self.features, self.group_prior, self.z)
        cases, count = self.z.msy.shape
        candidates = candidates_of(hyper, self.features, self.group_prior, drawn)
        links = [source.link(hyper, drawn) for source in self.sources]
        rows = np.empty((cases, len(candidates), count), np.float32)
        blocks = np.empty((cases, len(links), len(links[0]), count), np.float32)
        _fill(rows, candidates)
        for i, link in enumerate(links):
            _fill(blocks[:, i], link)
        results = [run_filter(rows[i], blocks[i], evidence)[0] for i, evidence in enumerate(self.evidence)]
        return Filtered._make(np.stack(results, axis=1))

    def distributions(self, hyper, filtered):
        """Return one explanation's log weight in each case, and each figure's distribution on its grid."""
        shares = softmax(filtered.log_likelihood, axis=1)
        drawn = parameters_of(hyper, self.features, self.group_prior, self.z)
        # This is the log of the sum of the candidates' likelihoods.
        best = filtered.log_likelihood.max(axis=1, keepdims=True)
        weight = best - np.log(shares.max(axis=1, keepdims=True))
        b_sd, msy_sd = (0, 0) if self.has_lengths else structural_error_sds(hyper, self.features)
        b_variance, msy_variance = filtered.b_variance + b_sd**2, filtered.msy_variance + msy_sd**2
        covariance = filtered.covariance + hyper["error_correlation"] * b_sd * msy_sd
        b, msy = filtered.b + drawn.b_error, filtered.msy + drawn.msy_error - drawn.fall
        means = np.array([b, self.last_catch - b - msy, msy], np.float32)
        sds = np.sqrt(
            [b_variance, b_variance + msy_variance + 2 * covariance, msy_variance], dtype=np.float32
        )
        cdfs = np.array([_mixture_cdf(shares, *figure) for figure in zip(means, sds, _GRIDS, strict=True)])
        return weight + log_prior_weight(hyper, self.features), cdfs


class TrainingSet:
    """All cases, with fixed normal scores, so that the quantiles are smooth in the hyperparameters."""

    def __init__(self, cases, group_priors, count=64):
        self.cases, self.places, self.weights = cases, {}, np.array([case.weight for case in cases])
        evidence = [evidence_of(case.data, EnsembleSettings(linf=case.linf)) for case in cases]
        for i, case in enumerate(cases):
            self.places.setdefault((case.index == "simulated", *map(type, evidence[i].sources)), []).append(i)
        self.batches = {
            kinds: _CaseBatch([cases[i] for i in places], [evidence[i] for i in places], group_priors, count)
            for kinds, places in self.places.items()
        }
        truths = [
            (case.b_bmsy, case.f_fmsy if case.data.catch[-1] else np.nan, case.msy / evidence[i].catch_unit)
            for i, case in enumerate(cases)
        ]
        with np.errstate(divide="ignore", invalid="ignore"):
            self.truth = np.log(truths)

    def predict(self, explanations, previous=None):
        """Predict under each explanation's hyperparameters. Only what differs from `previous` runs again."""
        filtered, distributions, quantiles = {}, {}, np.empty((*self.truth.shape, len(LEVELS)))
        for kinds, batch in self.batches.items():
            has_index = bool(batch.evidence[0].indices)
            names = [name for name, hyper in explanations.items() if has_index or not hyper["needs_index"]]
            for name in names:
                hyper, key = explanations[name], (kinds, name)
                changed = {n for n in hyper if previous is None or hyper[n] != previous.explanations[name][n]}
                must_filter = changed if batch.has_lengths else changed - _AFTER_THE_FILTER
                filtered[key] = batch.filtered(hyper) if must_filter else previous.filtered[key]
                distributions[key] = (
                    batch.distributions(hyper, filtered[key]) if changed else previous.distributions[key]
                )
            weights, cdfs = zip(*(distributions[kinds, name] for name in names), strict=True)
            mixed = sum(share * cdf for share, cdf in zip(softmax(weights, axis=0), cdfs, strict=True))
            quantiles[self.places[kinds]] = np.stack(
                [_quantiles(cdf, grid) for cdf, grid in zip(mixed, _GRIDS, strict=True)], axis=1
            )
        return Prediction(quantiles, explanations, filtered, distributions)
