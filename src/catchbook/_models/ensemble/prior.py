"""One stock's prior: the learned numbers, overruled by what its user knows."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from catchbook._models.ensemble.candidates import (
    Animal,
    Numbers,
    Scores,
    candidates_of,
    f_msy_of,
    fall_of,
    index_candidates_of,
    remaining_error,
    shape_of,
)
from catchbook._models.ensemble.evidence import Evidence
from catchbook._models.ensemble.layout import IndexCandidates
from catchbook._models.priors import Range

# A candidate's normal scores: those of Scores, then one for the kind of fault in the CPUE, one for its size.
SCORE_COUNT = len(Scores._fields) + 2
SOUND, CREEP, HYPERSTABLE = range(3)
# These are stated, as too few of the real stocks have a CPUE to learn them from.
_FAULT_CHANCE = 0.15
_CREEP = Range(0.01, 0.04)
_HYPERSTABLE_POWER = Range(0.5, 0.9)


class Batch(NamedTuple):
    """Candidates as the filter takes them, and what else is drawn with them. The last axis is theirs."""

    candidates: np.ndarray
    of_index: np.ndarray
    b_error: np.ndarray
    msy_error: np.ndarray
    fault: np.ndarray

    def take(self, chosen: np.ndarray | slice) -> "Batch":
        return Batch._make(values[..., chosen] for values in self)


def joined(batches: list[Batch]) -> Batch:
    return Batch._make(np.concatenate(values, axis=-1) for values in zip(*batches, strict=True))


def _within(prior: Range, score: np.ndarray) -> np.ndarray:
    return np.exp(prior.log_mean + prior.log_sd * score)


@dataclass(frozen=True)
class Prior:
    """`r` and `shape` are the user's, if any. `cpue` is the number of the index that may have a fault."""

    evidence: Evidence
    explanations: dict[str, Numbers]
    animal: Animal
    r: Range | None
    shape: float | None
    cpue: int | None
    may_creep: bool

    def batch(self, explanation: str, scores: np.ndarray) -> Batch:
        numbers, count = self.explanations[explanation], scores.shape[1]
        z, (kind, size) = Scores._make(scores[:-2]), scores[-2:]
        b_error, msy_error = remaining_error(numbers, self.evidence.history, z)
        if self.r:
            # The user's range is for the F_MSY that is reported, after the fall and the remaining error.
            f_msy = np.minimum(
                _within(self.r, z.f_msy) / 2 * np.exp(fall_of(numbers, z) - b_error - msy_error), 1.5
            )
        else:
            f_msy = f_msy_of(self.animal, z)
        shape = shape_of(numbers, z) if self.shape is None else self.shape
        candidates = candidates_of(numbers, self.evidence.history, self.animal, f_msy, shape, z)
        of_index = [index_candidates_of(numbers, series, f_msy, z) for series in self.evidence.series]

        fault = np.full(count, SOUND)
        if self.cpue is not None:
            fault[(ndtr(kind) < _FAULT_CHANCE) & self.may_creep] = CREEP
            fault[ndtr(kind) > 1 - _FAULT_CHANCE] = HYPERSTABLE
            sound = of_index[self.cpue]
            of_index[self.cpue] = sound._replace(
                creep=np.where(fault == CREEP, _within(_CREEP, size), 0),
                power=np.where(fault == HYPERSTABLE, _within(_HYPERSTABLE_POWER, size), sound.power),
            )
        rows = np.empty((len(candidates), count), np.float32)
        blocks = np.empty((len(of_index), len(IndexCandidates._fields), count), np.float32)
        for block, fields in zip((rows, *blocks), (candidates, *of_index), strict=True):
            for row, values in zip(block, fields, strict=True):
                row[:] = values
        return Batch(rows, blocks, b_error, msy_error, fault)
