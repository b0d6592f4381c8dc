"""The explanations' hyperparameters: what each is, and which are learned.

The docstring of `catchbook._models.ensemble` has the equations, and its `candidates.py` applies these values.
A `Free` value is learned, and a plain one is stated. An sd is of logs, and a `rho` is the autocorrelation of
an AR(1) error. A name `x_by_y` says how x changes with y, a feature of the stock.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit


class Free(NamedTuple):
    """A hyperparameter to learn. On its `scale`, its prior is normal around `start`, the first guess."""

    start: float
    scale: str
    sd: float

    def value_at(self, score):
        """Return the value that lies `score` prior sds from the start."""
        if self.scale == "log":
            return float(self.start * np.exp(self.sd * score))
        if self.scale == "logit":
            return float(expit(logit(self.start) + self.sd * score))
        return float(self.start + self.sd * score)


def positive(start, sd=0.5):
    return Free(start, "log", sd)


def fraction(start, sd=0.7):
    return Free(start, "logit", sd)


def slope(start, sd=0.3):
    return Free(start, "plain", sd)


class Design:
    """The hyperparameters. `shared` and each of `explanations` map a name to a fixed value or a Free one."""

    def __init__(self, shared, explanations):
        self.shared, self.explanations = shared, explanations
        tables = {None: shared} | explanations
        self.free = [
            (scope, name)
            for scope, table in tables.items()
            for name, value in table.items()
            if isinstance(value, Free)
        ]

    def tables(self, scores):
        """Return the values at these scores, by explanation. The shared ones are under None."""
        tables = {scope: dict(table) for scope, table in ({None: self.shared} | self.explanations).items()}
        for (scope, name), score in zip(self.free, scores, strict=True):
            tables[scope][name] = tables[scope][name].value_at(score)
        return tables

    def hyperparameters(self, scores):
        """Return all the values of each explanation at these scores, with the shared ones filled in."""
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
    "catch_likelihood_power": fraction(0.7),
    "index_likelihood_power": fraction(0.8),
    # The structural errors of ln B/B_MSY and ln MSY, against a full assessment. `error_skew` sizes the lower
    # tail of the first. Erratic catches make a stock seem smaller than it is.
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
    "first_depletion": fraction(0.5),
    "first_depletion_sd": positive(0.5),
    "first_by_start": slope(0.6),
    "first_sd_by_start": 0.2,
    # The sd of the yearly noise in biomass, by the group's variability and the catch's scatter; and the sd of
    # that between candidates. The sd of the autocorrelated process error is a multiple of it.
    "process_noise": positive(0.07),
    "process_noise_by_variability": slope(0.6),
    "process_noise_by_scatter": slope(0.2),
    "process_noise_sd": 0.45,
    "process_error": positive(0.7),
    "process_error_rho": fraction(0.5),
    # F/F_MSY reverts to a long-run level, and responds to biomass. Its noise is a multiple of the catch's
    # scatter, plus a share of each jump in the catch.
    "long_run_f": positive(1.1),
    "long_run_f_sd": 0.25,
    "long_run_f_by_variability": slope(0),
    "f_reversion": fraction(0.05),
    "f_response": slope(0.03, 0.03),
    "f_noise": positive(0.6),
    "jump_share": positive(0.15),
    # The sd of the autocorrelated catch error, and that of the catch's noise as a multiple of its scatter.
    "catch_error": positive(0.15),
    "catch_error_rho": 0.9,
    "catch_noise": positive(0.25),
    # Catchability drifts, by this sd for an index with a typical scatter. The index is B to `index_power`.
    "drift": positive(0.12),
    "drift_sd": 0.5,
    "drift_rho": 0.7,
    "index_power": positive(1, 0.15),
    # CATCH_ALONE, below, is left out while these are learned.
    "prior_b": 1,
    "prior_b_sd": 100,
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
        "process_noise": positive(0.07),
        "process_error": 0.3,
        "f_reversion": 0,
        "f_response": 0,
        "f_noise": positive(0.6),
        "catch_error": 0.03,
        "drift": 0.04,
        "index_power": 1,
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
        "process_noise": positive(0.04, 0.3),
        "process_error": 0.3,
        # If it expected fishers to spare a low stock, it would be sure that a hard-fished one is not low.
        "f_response": 0,
        "catch_error": 0.02,
        "drift": 0.03,
        "index_power": 1,
    },
    "light": {
        "weight": positive(0.2, 1),
        "b_error": positive(0.3),
        "msy": positive(1.1),
        "msy_sd": positive(0.8, 0.3),
        "first_depletion": 0.85,
        "first_depletion_sd": 0.25,
        "long_run_f": positive(0.35),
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
        "first_depletion": fraction(0.15),
        "first_by_start": 0,
        "first_sd_by_start": 0,
        "long_run_f": positive(1.8),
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
# A stock with nothing but catch has a prior on B/B_MSY, and a larger structural error. These are stated, so
# that its median is as good as a guess with no data, and its intervals still hold.
CATCH_ALONE = {"prior_b": 1.2, "prior_b_sd": 0.55, "b_error_factor": 1.5, "error_by_scatter": 0}
DESIGN = Design(SHARED, EXPLANATIONS)
