"""One stock's prior: the learned hyperparameters, and what the user's settings replace of them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from catchbook._models.ensemble.candidates import (
    GroupPrior,
    Hyperparameters,
    Scores,
    candidates_of,
    parameters_of,
)
from catchbook._models.ensemble.evidence.index import NO_BIAS
from catchbook._models.ensemble.evidence.stock import Evidence
from catchbook._models.ensemble.layout import Link
from catchbook._models.priors import Range

SCORE_COUNT = len(Scores._fields)


class Batch(NamedTuple):
    """Candidates as the filter takes them, with what else is drawn for each. The last axis is theirs."""

    candidates: np.ndarray
    links: np.ndarray
    b_error: np.ndarray
    msy_error: np.ndarray
    cpue_bias: np.ndarray
    scores: np.ndarray

    def take(self, chosen: np.ndarray | slice) -> "Batch":
        return Batch._make(values[..., chosen] for values in self)


def concatenated(batches: list[Batch]) -> Batch:
    return Batch._make(np.concatenate(values, axis=-1) for values in zip(*batches, strict=True))


@dataclass(frozen=True)
class Prior:
    """The explanations that apply to a stock, with its evidence. `r` and `shape` are the user's, if any."""

    evidence: Evidence
    explanations: dict[str, Hyperparameters]
    group: GroupPrior
    r: Range | None
    shape: float | None

    def batch(self, explanation: str, scores: np.ndarray) -> Batch:
        """Make a candidate of the explanation from each column of `scores`."""
        hyper, evidence, count = self.explanations[explanation], self.evidence, scores.shape[1]
        z = Scores._make(scores)
        drawn = parameters_of(hyper, evidence.features, self.group, z, self.r, self.shape)
        candidates = candidates_of(hyper, evidence.features, self.group, drawn)
        links = [source.link(hyper, drawn) for source in evidence.sources]
        rows = np.empty((len(candidates), count), np.float32)
        blocks = np.empty((len(links), len(Link._fields), count), np.float32)
        for block, fields in zip((rows, *blocks), (candidates, *links), strict=True):
            for row, values in zip(block, fields, strict=True):
                row[:] = values
        cpue_bias = sum((index.biases(z) for index in evidence.indices.values()), np.full(count, NO_BIAS))
        return Batch(rows, blocks, drawn.b_error, drawn.msy_error, cpue_bias, scores)
