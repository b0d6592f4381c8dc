"""What the ensemble, with given numbers, would say of every case: quantiles of the logs of its figures."""

from dataclasses import fields, replace
from typing import NamedTuple

import numba
import numpy as np
from scipy.special import ndtri, softmax
from scipy.stats import qmc

from catchbook._models.ensemble.candidates import (
    Animal,
    History,
    Scores,
    candidates_of,
    error_sds,
    log_prior_weight,
    parameters_of,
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
_AFTER_THE_FILTER = {"weight", "error"}


@numba.njit(fastmath=True)
def _mixture_cdf(shares, means, sds, grid):
    """By case and grid point. The normal's tail is Abramowitz and Stegun's 26.2.18, which vectorises."""
    one, found = np.float32(1), np.zeros((len(means), len(grid)), np.float32)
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
            found[case, point] = total
    return found


def _quantiles(cdf, grid):
    z, wanted = ndtri(cdf.clip(1e-6, 1 - 1e-6)), ndtri(LEVELS)
    above = (z[:, :, None] < wanted).sum(axis=1).clip(1, len(grid) - 1)
    low, high = (np.take_along_axis(z, place, axis=1) for place in (above - 1, above))
    return grid[above - 1] + (grid[1] - grid[0]) * ((wanted - low) / np.maximum(high - low, 1e-6)).clip(-1, 2)


def _stacked(kind, rows):
    return kind._make(np.array(rows, np.float32).T[:, :, None])


def _stacked_source(sources):
    """One source of the same kind, whose figures have a row for each case."""
    figures = {own.name: [getattr(source, own.name) for source in sources] for own in fields(sources[0])}
    columns = {
        name: np.array(own, np.float32)[:, None] for name, own in figures.items() if isinstance(own[0], float)
    }
    return replace(sources[0], **columns)


def _fill(block, rows):
    for i, values in enumerate(rows):
        block[:, i] = values


class Said(NamedTuple):
    """`quantiles` is by case, figure and level. The rest is kept, to be used again."""

    quantiles: np.ndarray
    numbers: dict
    filtered: dict
    summed: dict


class _Alike:
    """Cases with the same kinds of evidence."""

    def __init__(self, cases, evidence, animals, count):
        self.evidence, self.has_lengths = evidence, bool(cases[0].linf)
        self.history = _stacked(History, [e.history for e in evidence])
        self.sources = [_stacked_source(own) for own in zip(*(e.sources for e in evidence), strict=True)]
        self.animal = _stacked(
            Animal, [Animal.of(animals.get(case.group, animals[UNKNOWN])) for case in cases]
        )
        points = qmc.Sobol(len(Scores._fields), seed=1).random(count * 2 ** len(cases).bit_length())
        scores = ndtri(points[: count * len(cases)].clip(1e-6, 1 - 1e-6)).reshape(len(cases), count, -1)
        self.z = Scores._make(np.ascontiguousarray(scores.transpose(2, 0, 1), np.float32))
        # Only lengths bear on the error that remains. Elsewhere its normal part need not be drawn.
        if not self.has_lengths:
            self.z = self.z._replace(b_error=0 * self.z.b_error, msy_error=0 * self.z.msy_error)
        last_catch = np.array([e.data.catch[-1] / e.catch_unit for e in evidence])
        self.last_catch = np.log(np.where(last_catch > 0, last_catch, 1))[:, None]

    def filtered(self, numbers):
        """For one explanation: Filtered, with each field by case and candidate."""
        drawn, (cases, count) = parameters_of(numbers, self.history, self.animal, self.z), self.z.msy.shape
        candidates = candidates_of(numbers, self.history, self.animal, drawn)
        links = [source.link(numbers, drawn) for source in self.sources]
        rows = np.empty((cases, len(candidates), count), np.float32)
        blocks = np.empty((cases, len(links), len(links[0]), count), np.float32)
        _fill(rows, candidates)
        for i, link in enumerate(links):
            _fill(blocks[:, i], link)
        found = [run_filter(*own)[0] for own in zip(rows, blocks, self.evidence, strict=True)]
        return Filtered._make(np.stack(found, axis=1))

    def summed(self, numbers, found):
        """For one explanation: each case's log weight, and the distribution of each figure on its grid."""
        shares, drawn = softmax(found.fit, axis=1), parameters_of(numbers, self.history, self.animal, self.z)
        weight = found.fit.max(axis=1, keepdims=True) - np.log(shares.max(axis=1, keepdims=True))
        b_sd, msy_sd = (0, 0) if self.has_lengths else error_sds(numbers, self.history)
        b_variance, msy_variance = found.b_variance + b_sd**2, found.msy_variance + msy_sd**2
        covariance = found.covariance + numbers["error_correlation"] * b_sd * msy_sd
        b, msy = found.b + drawn.b_error, found.msy + drawn.msy_error - drawn.fall
        means = np.array([b, self.last_catch - b - msy, msy], np.float32)
        sds = np.sqrt(
            [b_variance, b_variance + msy_variance + 2 * covariance, msy_variance], dtype=np.float32
        )
        cdfs = np.array([_mixture_cdf(shares, *own) for own in zip(means, sds, _GRIDS, strict=True)])
        return weight + log_prior_weight(numbers, self.history), cdfs


class Lessons:
    """All cases, with fixed normal scores, so that what is said is a smooth function of the numbers."""

    def __init__(self, cases, animals, count=64):
        self.cases, self.places, self.weights = cases, {}, np.array([case.weight for case in cases])
        evidence = [evidence_of(case.data, EnsembleSettings(linf=case.linf)) for case in cases]
        for i, (case, own) in enumerate(zip(cases, evidence, strict=True)):
            self.places.setdefault((case.index == "simulated", *map(type, own.sources)), []).append(i)
        self.groups = {
            kinds: _Alike([cases[i] for i in own], [evidence[i] for i in own], animals, count)
            for kinds, own in self.places.items()
        }
        truths = [
            (case.b_bmsy, case.f_fmsy if case.data.catch[-1] else np.nan, case.msy / own.catch_unit)
            for case, own in zip(cases, evidence, strict=True)
        ]
        with np.errstate(divide="ignore", invalid="ignore"):
            self.truth = np.log(truths)

    def said(self, numbers, before=None):
        """Runs again only what differs from `before`."""
        filtered, summed, quantiles = {}, {}, np.empty((*self.truth.shape, len(LEVELS)))
        for kinds, group in self.groups.items():
            names = [
                name for name, own in numbers.items() if group.evidence[0].indices or not own["needs_index"]
            ]
            for name in names:
                own, key = numbers[name], (kinds, name)
                changed = [n for n in own if before is None or own[n] != before.numbers[name][n]]
                is_same = all(
                    set(n.split("_")) & _AFTER_THE_FILTER and not group.has_lengths for n in changed
                )
                filtered[key] = before.filtered[key] if is_same else group.filtered(own)
                summed[key] = group.summed(own, filtered[key]) if changed else before.summed[key]
            weights, cdfs = zip(*(summed[kinds, name] for name in names), strict=True)
            mixed = sum(share * own for share, own in zip(softmax(weights, axis=0), cdfs, strict=True))
            quantiles[self.places[kinds]] = np.stack(
                [_quantiles(*own) for own in zip(mixed, _GRIDS, strict=True)], axis=1
            )
        return Said(quantiles, numbers, filtered, summed)
