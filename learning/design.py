"""The explanations, and which of their numbers are learned. docs/ensemble.md has the equations.

An sd is of logs. A name with `by` says how the number before it changes with a feature of the stock.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit


class Free(NamedTuple):
    """A number to learn. On its `scale` its prior is normal around `start`, where learning also starts."""

    start: float
    scale: str
    sd: float

    def at(self, score):
        if self.scale == "log":
            return float(self.start * np.exp(self.sd * score))
        if self.scale == "share":
            return float(expit(logit(self.start) + self.sd * score))
        return float(self.start + self.sd * score)


def positive(start, sd=0.5):
    return Free(start, "log", sd)


def share(start, sd=0.7):
    return Free(start, "share", sd)


def slope(start, sd=0.3):
    return Free(start, "plain", sd)


class Design:
    """`shared` and each of `explanations` map a name to a fixed number or a Free one."""

    def __init__(self, shared, explanations):
        self.shared, self.explanations = shared, explanations
        tables = {None: shared} | explanations
        self.free = [(s, name) for s, own in tables.items() for name, v in own.items() if isinstance(v, Free)]

    def tables(self, scores):
        at = dict(zip(self.free, scores, strict=True))
        return {
            scope: {name: v.at(at[scope, name]) if isinstance(v, Free) else v for name, v in own.items()}
            for scope, own in ({None: self.shared} | self.explanations).items()
        }

    def numbers(self, scores):
        tables = self.tables(scores)
        return {name: tables[None] | tables[name] for name in self.explanations}


SHARED = {
    # The explanation's weight before the data. `start` is the first catch over the peak, and `signal` says
    # how long, clean and contrasting the index is.
    "needs_index": False,
    "weight": 1,
    "weight_by_start": 0,
    "weight_by_signal": 0,
    # The powers to which the two likelihoods are raised, as no explanation is quite true.
    "catch_trust": share(0.7),
    "index_trust": share(0.8),
    # The error that remains against a full assessment. Erratic catches make a stock seem smaller than it is.
    "error_by_scatter": slope(0),
    "b_error": positive(0.3, 0.2),
    "error_skew": positive(1),
    "error_upper_tail": 0.2,
    "msy_error": positive(0.2),
    "error_correlation": slope(-0.2, 0.2),
    "error_by_signal": slope(0, 0.7),
    # The curve. MSY is a share of the peak catch, and grows with the mean catch. `fall` is in logs.
    "shape": positive(1.5, 0.1),
    "shape_sd": 0.35,
    "msy": positive(0.6),
    "msy_by_mean": slope(0.6),
    "msy_sd": positive(0.6, 0.15),
    "fall": 0,
    # The first B/K, for a series that starts at its peak catch.
    "first_depletion": share(0.5),
    "first_depletion_sd": positive(0.5),
    "first_by_start": slope(0.6),
    "first_sd_by_start": 0.2,
    # Yearly noise in biomass, by the group's swing and the catch's scatter. Luck lasts, and is a multiple.
    "process": positive(0.07),
    "process_by_swing": slope(0.6),
    "process_by_scatter": slope(0.2),
    "process_sd": 0.45,
    "luck": positive(0.7),
    "luck_memory": share(0.5),
    # F/F_MSY is pulled toward a usual level, and responds to biomass. Its noise is a multiple of the catch's
    # scatter, plus a share of each jump in the catch.
    "usual_f": positive(1.1),
    "usual_f_sd": 0.25,
    "usual_f_by_swing": slope(0),
    "pull": share(0.05),
    "response": slope(0.03, 0.03),
    "effort_noise": positive(0.6),
    "jump_share": positive(0.15),
    # The catch misses the curve by a lasting misfit, and by noise that is a multiple of its scatter.
    "misfit": positive(0.15),
    "misfit_memory": 0.9,
    "catch_noise": positive(0.25),
    # Catchability drifts, by this much for an index with the usual scatter. The index is B to the `power`.
    "drift": positive(0.12),
    "drift_sd": 0.5,
    "drift_memory": 0.7,
    "power": positive(1, 0.15),
    # CATCH_ALONE, below, is left out while these are learned.
    "usual_b": 1,
    "usual_b_sd": 100,
    "b_error_factor": 1,
}
EXPLANATIONS = {
    "fishers": {},
    "index_led": {
        "needs_index": True,
        "weight": positive(0.5, 1),
        "weight_by_signal": slope(0, 2),
        "b_error": positive(0.2),
        "msy_error": positive(0.12),
        "shape": 1.8,
        "msy": positive(0.65),
        "msy_sd": positive(0.4),
        "first_depletion_sd": positive(0.4),
        "process": positive(0.07),
        "luck": 0.3,
        "pull": 0,
        "response": 0,
        "effort_noise": positive(0.6),
        "misfit": 0.03,
        "drift": 0.04,
        "power": 1,
    },
    "textbook": {
        "needs_index": True,
        "weight": positive(0.3, 0.7),
        "weight_by_signal": slope(4, 1.5),
        "error_by_scatter": 0,
        "b_error": positive(0.15),
        "msy_error": positive(0.08),
        "shape": 1.8,
        "msy": 0.7,
        "msy_sd": 0.5,
        "process": positive(0.04, 0.3),
        "luck": 0.3,
        # If it expected fishers to spare a low stock, it would be sure that a hard-fished one is not low.
        "response": 0,
        "misfit": 0.02,
        "drift": 0.03,
        "power": 1,
    },
    "light": {
        "weight": positive(0.2, 1),
        "b_error": positive(0.3),
        "msy": positive(1.1),
        "msy_sd": positive(0.8, 0.3),
        "first_depletion": 0.85,
        "first_depletion_sd": 0.25,
        "usual_f": positive(0.35),
    },
    "falling": {
        "weight": positive(0.2, 1),
        "b_error": positive(0.3),
        "msy": positive(0.8),
        "fall": positive(0.6),
    },
    "depleted": {
        "weight": positive(0.2, 1),
        "weight_by_start": slope(1, 0.5),
        "msy": positive(1.0),
        "first_depletion": share(0.15),
        "first_by_start": 0,
        "first_sd_by_start": 0,
        "usual_f": positive(1.8),
    },
}
LENGTHS = {
    # z = ln Z/K of a stock at B_MSY and F_MSY, and its slopes by B/B_MSY and by the log of F/F_MSY.
    "z": slope(1.2, 0.15),
    "z_by_size": positive(0.3, 0.2),
    "z_by_f": positive(0.1, 0.2),
    # Its error: a normal part, and one with a long tail, for a gear that misses large fish.
    "z_error": positive(0.4, 0.3),
    "z_missed": positive(0.3, 0.3),
    # From year to year, z follows the log of B/B_MSY, and year classes make it drift.
    "z_trend_by_b": positive(0.3, 0.2),
    "z_drift": positive(0.3, 0.2),
}
# A stock with nothing but catch is drawn toward the usual B/B_MSY, and its error is larger. These are stated,
# so that its median is as good as the guess and its intervals still hold.
CATCH_ALONE = {"usual_b": 1.2, "usual_b_sd": 0.55, "b_error_factor": 1.5, "error_by_scatter": 0}
DESIGN = Design(SHARED, EXPLANATIONS)
