"""Rank-normalised split R-hat and bulk effective sample size (Vehtari et al. 2021).

The figures are ArviZ's, which a job cannot afford to import.
"""

from statistics import NormalDist

import numpy as np


def _split(values: np.ndarray) -> np.ndarray:
    half = values.shape[1] // 2
    return np.vstack([values[:, :half], values[:, -half:]])


def _normal_scores(values: np.ndarray) -> np.ndarray:
    _, which, counts = np.unique(values, return_inverse=True, return_counts=True)
    ranks = np.cumsum(counts) - (counts - 1) / 2
    shares = (ranks - 3 / 8) / (values.size + 1 / 4)
    return np.array(list(map(NormalDist().inv_cdf, shares.tolist())))[which].reshape(values.shape)


def _r_hat(scores: np.ndarray) -> float:
    between, within = scores.mean(axis=1).var(ddof=1), scores.var(axis=1, ddof=1).mean()
    return float(np.sqrt(between / within + 1 - 1 / scores.shape[1]))


def _effective_sample(scores: np.ndarray) -> float:
    count, means = scores.shape[1], scores.mean(axis=1, keepdims=True)
    power = np.abs(np.fft.rfft(scores - means, 2 * count)) ** 2
    covariance = np.fft.irfft(power.mean(axis=0))[:count] / count
    within = covariance[0] * count / (count - 1)
    correlation = 1 - (within - covariance) / (covariance[0] + means.var(ddof=1))
    correlation[0] = 1
    # Geyer's rule: add up pairs of lags while they are positive, and let none exceed the one before.
    pairs = correlation[: (count - 1) // 2 * 2].reshape(-1, 2).sum(axis=1)
    kept = int(np.argmax(np.append(pairs[:-1] <= 0, True)))
    time = 2 * np.minimum.accumulate(pairs[:kept]).sum() - 1 + max(correlation[2 * kept], 0)
    return float(scores.size / max(time, 1 / np.log10(scores.size)))


def chain_quality(quantities: list[np.ndarray]) -> tuple[float, float]:
    """The worst R-hat and bulk effective sample among arrays of chain by draw."""
    r_hats, effective = [], []
    # Chains that never moved have no variance.
    with np.errstate(divide="ignore", invalid="ignore"):
        for halves in map(_split, quantities):
            bulk, tails = _normal_scores(halves), _normal_scores(np.abs(halves - np.median(halves)))
            r_hats += [_r_hat(bulk), _r_hat(tails)]
            effective.append(_effective_sample(bulk))
    return float(np.max(r_hats)), float(np.min(effective))
