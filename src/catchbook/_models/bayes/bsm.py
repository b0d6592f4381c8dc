"""BSM, the Bayesian Schaefer model of Froese et al. 2017, as in their script of November 2019.

`model.py` has the equations. The default priors, the smoothed catch, the errors and the slower growth below
K/4 are the script's. As there, F/F_MSY uses the fitted catch. It differs from the script in three ways:

- The corners of the floor on B/K and of the slower growth are rounded a little, as a gradient sampler needs.
- The script compares every index with the stock at New Year. Here that holds only where the index's time of
  year is not known. Otherwise the stock is taken at that time.
- The script fails on 8 years or fewer. Here its windows shorten, down to 5 years, with a warning.
"""

import numpy as np

from catchbook._models import remarks
from catchbook._models.bayes.problem import Problem, Structure
from catchbook._models.bayes.state_space import REFIT, fit_state_space
from catchbook._models.fit import Fit
from catchbook._models.priors import default_priors, prior_remarks, require_indices, smooth
from catchbook._series.data import FEWEST_VALUES, StockData
from catchbook._settings.stock import AnimalSettings, BayesSettings

_STRUCTURE = Structure(
    process_precision=(4, 0.01),
    index_precision=(2, 0.01),
    least_index_sd=0.15,
    uses_cv=False,
    catch_sd=0.15,
    correlated=True,
    slows_when_low=True,
    ceiling=1.0,
    ceiling_sd=0.01,
)


def bsm_problem(data: StockData, settings: AnimalSettings) -> Problem:
    """State the stock's BSM. The first B/K is log-normal around the midpoint of its range."""
    priors = default_priors(data, settings)
    centre = float(np.log(priors.first.midpoint))
    first = (centre, (centre - float(np.log(priors.first.low))) / 4)
    indices = require_indices(data, years_beyond=0, fewest=FEWEST_VALUES)
    return Problem(data, smooth(data.catch), indices, priors, first, settings.shape or 2.0, _STRUCTURE)


def fit_bsm(data: StockData, settings: BayesSettings, rng: np.random.Generator, refit: bool = False) -> Fit:
    """Fit BSM. A refit is one short run of the fast engine, whatever `sampler` says."""
    fit = fit_state_space("bsm", bsm_problem(data, settings), REFIT if refit else settings.sampler, rng)
    fit.remarks += [*prior_remarks(data, settings), remarks.FITTED_CATCH()]
    return fit
