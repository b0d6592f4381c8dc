"""`bsm_index`: the state-space model of BSM, with priors that let the index decide the status.

The B/K ranges that BSM derives from catches make it sure of a wrong status. This model drops them, and keeps
only what catches do show: the rough size of MSY. The user's ranges still count. Its priors were chosen on
simulated stocks with seeds from 10,000 on, so measure it on others. The reasons for them:

- No middle or last range, and K and q nearly free: the index alone sets the trend.
- MSY of 0.3 to 1.4 times the largest smoothed catch: this stops the drift toward a huge, untouched stock. It
  understates the MSY of a stock that was always lightly fished.
- A first B/K that depends on the first catches: with one wide range, stocks that began depleted are judged
  too large.
- A shape from 1 to 3.6, with the prior on F_MSY and not on r: with Schaefer's shape fixed, the intervals of
  the status are too narrow; with a lower range, the status is too high.
- The raw catch, and a wider process error: smoothing and a tight process would put real changes into the
  index's error.
- An index variance that adds an estimated part to that of the CV: a CV is only the sampling error.
- A soft limit on B/K at 1.05, and no slower growth at low biomass: stocks do overshoot K, and slower growth
  is for the data to show.
"""

import numpy as np

from catchbook._models import remarks
from catchbook._models.bayes.problem import Problem, Structure
from catchbook._models.bayes.state_space import REFIT, fit_state_space
from catchbook._models.fit import Fit
from catchbook._models.priors import (
    Priors,
    Range,
    prior_remarks,
    r_prior,
    require_catch,
    require_indices,
    smooth,
    user_q,
    user_range,
)
from catchbook._series.data import StockData
from catchbook._settings.stock import AnimalSettings, BayesSettings

_STRUCTURE = Structure(
    process_precision=(2, 0.008),
    index_precision=(1.5, 0.015),
    least_index_sd=0.08,
    uses_cv=True,
    catch_sd=0.1,
    correlated=False,
    slows_when_low=False,
    ceiling=1.05,
    ceiling_sd=0.1,
)
_WIDE = "wide default"
# First B/K for a fishery that starts at a fifth of its peak catch or less, and at four fifths or more.
_FIRST_OF_NEW, _FIRST_OF_MATURE = (0.5, 1.35), (0.22, 0.9)
_SHAPE = Range(1.0, 3.6, _WIDE)
# As multiples of the largest smoothed catch.
_LEAST_MSY, _MOST_MSY = 0.3, 1.4


def _first_range(catch: np.ndarray) -> Range:
    smoothed = smooth(catch)
    share = smoothed[0] / smoothed.max()
    ends = zip(_FIRST_OF_NEW, _FIRST_OF_MATURE, strict=True)
    low, high = (float(np.interp(share, (0.2, 0.8), pair)) for pair in ends)
    return Range(low, high, "wide default, from the first catches")


def bsm_index_problem(data: StockData, settings: AnimalSettings) -> Problem:
    """State the stock's problem, with the priors above and the user's ranges."""
    require_catch(data)
    indices = require_indices(data, years_beyond=1)
    peak, r = float(smooth(data.catch).max()), r_prior(settings)
    likely_k = 4 * peak / np.exp(r.log_mean)
    user_k = user_range(settings, "k")
    likely_q = {index.name: float(index.values.mean() / (likely_k / 2)) for index in indices}
    priors = Priors(
        r,
        user_k or Range(likely_k / 50, likely_k * 50, _WIDE),
        user_range(settings, "first") or _first_range(data.catch),
        user_range(settings, "middle"),
        settings.middle_year or 0,
        user_range(settings, "last"),
        {name: Range(q / 1000, q * 1000, _WIDE) for name, q in likely_q.items()} | user_q(data, settings, 1),
        # With ranges on r and K from the user, a third on MSY would overrule them.
        None if user_k else Range(peak * _LEAST_MSY, peak * _MOST_MSY, "the largest catches"),
        None if settings.shape else _SHAPE,
    )
    first = (priors.first.log_mean, priors.first.log_sd)
    return Problem(data, data.catch, indices, priors, first, settings.shape or 2.0, _STRUCTURE)


def fit_bsm_index(
    data: StockData, settings: BayesSettings, rng: np.random.Generator, refit: bool = False
) -> Fit:
    """Fit `bsm_index`. A refit is one short run of the fast engine, whatever `sampler` says."""
    fit = fit_state_space(
        "bsm_index", bsm_index_problem(data, settings), REFIT if refit else settings.sampler, rng
    )
    fit.remarks += [*prior_remarks(data, settings), remarks.R_OF_SCHAEFER()]
    return fit
