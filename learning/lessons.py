"""What the ensemble, with given numbers, would say of every case: quantiles of the logs of its figures."""

from typing import NamedTuple

import numba
import numpy as np
from scipy.special import ndtri, softmax
from scipy.stats import qmc

from catchbook._models.ensemble.candidates import (
    Animal,
    Scores,
    candidates_of,
    error_sds,
    f_msy_of,
    fall_of,
    index_candidates_of,
    log_prior_weight,
    shape_of,
    skewed_error,
)
from catchbook._models.ensemble.evidence import History, Series, evidence_of
from catchbook._models.ensemble.kalman import run_filter
from catchbook._models.ensemble.layout import Filtered
from catchbook._models.ensemble.learned import UNKNOWN
from catchbook._settings.stock import PriorSettings

LEVELS = np.array([0.025, 0.25, 0.5, 0.75, 0.975])
# For B/B_MSY, F/F_MSY, and MSY over the peak catch.
_GRIDS = np.linspace([-3.6, -4.5, -3], [3, 4.5, 2.4], 30, axis=1, dtype=np.float32)
# These act after the filter, which need not run again when they change.
_AFTER_THE_FILTER = ("weight", "error", "trust")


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


def _block(fields, shape):
    block = np.empty((shape[0], len(fields), shape[1]), np.float32)
    for i, values in enumerate(fields):
        block[:, i] = values
    return block


class Said(NamedTuple):
    """`quantiles` is by case, figure and level. The rest is kept by explanation, to be used again."""

    quantiles: np.ndarray
    numbers: dict
    filtered: dict
    summed: dict


class Lessons:
    """All cases, with fixed normal scores, so that what is said is a smooth function of the numbers."""

    def __init__(self, cases, animals, count=64):
        self.evidence = [evidence_of(case.data, PriorSettings()) for case in cases]
        self.history = _stacked(History, [e.history for e in self.evidence])
        self.series = _stacked(Series, [(e.series or [Series(1, 1)])[0] for e in self.evidence])
        self.has_index = np.array([[bool(e.series)] for e in self.evidence])
        self.animal = _stacked(Animal, [Animal.of(animals[case.group or UNKNOWN]) for case in cases])
        points = qmc.Sobol(len(Scores._fields), seed=1).random(count * 2 ** len(cases).bit_length())
        scores = ndtri(points[: count * len(cases)].clip(1e-6, 1 - 1e-6)).reshape(len(cases), count, -1)
        self.z = Scores._make(np.ascontiguousarray(scores.transpose(2, 0, 1), np.float32))
        units = np.array([e.catch_unit for e in self.evidence])
        with np.errstate(divide="ignore", invalid="ignore"):
            last_catch = np.log([case.data.catch[-1] for case in cases] / units)
            self.truth = np.log([(c.b_bmsy, c.f_fmsy, c.msy / u) for c, u in zip(cases, units, strict=True)])
        self.truth[~np.isfinite(last_catch), 1] = np.nan
        self.last_catch = np.nan_to_num(last_catch, neginf=0)[:, None]

    def _filtered(self, numbers):
        """For one explanation: Filtered, with each field by case and candidate."""
        f_msy, shape = f_msy_of(self.animal, self.z), shape_of(numbers, self.z)
        candidates = candidates_of(numbers, self.history, self.animal, f_msy, shape, self.z)
        of_index = index_candidates_of(numbers, self.series, f_msy, self.z)
        blocks, index_blocks = (_block(fields, self.z.msy.shape) for fields in (candidates, of_index))
        found = [
            run_filter(block, index_block[None][: len(e.series)], e.seen, e.jumps, e.last)[0]
            for block, index_block, e in zip(blocks, index_blocks, self.evidence, strict=True)
        ]
        return Filtered._make(np.stack(found, axis=1))

    def _summed(self, numbers, found):
        """For one explanation: each case's log weight, and the distribution of each figure on its grid."""
        n = numbers
        fit = n["catch_trust"] * found.catch_fit + n["index_trust"] * found.index_fit
        shares = softmax(fit, axis=1)
        weight = fit.max(axis=1, keepdims=True) - np.log(shares.max(axis=1, keepdims=True))
        weight = weight + log_prior_weight(n, self.history) - 1e4 * (n["needs_index"] & ~self.has_index)
        msy, (b_sd, msy_sd) = found.msy - fall_of(n, self.z), error_sds(n, self.history)
        b_variance, msy_variance = found.b_variance + b_sd**2, found.msy_variance + msy_sd**2
        covariance = found.covariance + n["error_correlation"] * b_sd * msy_sd
        b = found.b + b_sd * skewed_error(n, self.z)
        means = np.array([b, self.last_catch - b - msy, msy], np.float32)
        sds = np.sqrt(
            [b_variance, b_variance + msy_variance + 2 * covariance, msy_variance], dtype=np.float32
        )
        return weight, np.array([_mixture_cdf(shares, *own) for own in zip(means, sds, _GRIDS, strict=True)])

    def said(self, numbers, before=None):
        """Runs again only what differs from `before`."""
        filtered, summed = {}, {}
        for name, own in numbers.items():
            changed = [key for key in own if before is None or own[key] != before.numbers[name][key]]
            is_same = all(set(key.split("_")) & set(_AFTER_THE_FILTER) for key in changed)
            filtered[name] = before.filtered[name] if is_same else self._filtered(own)
            summed[name] = self._summed(own, filtered[name]) if changed else before.summed[name]
        shares = softmax([weight for weight, _ in summed.values()], axis=0)
        cdfs = sum(share * own for share, (_, own) in zip(shares, summed.values(), strict=True))
        quantiles = np.stack([_quantiles(*own) for own in zip(cdfs, _GRIDS, strict=True)], axis=1)
        return Said(quantiles, numbers, filtered, summed)
