"""The headline's figures on one basis, by the workflow's own stages and seeds."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from catchbook._advice.advice import adviser_of
from catchbook._changes.basis import Basis
from catchbook._diagnostics.headline import headline_fit
from catchbook._economics.prices_costs.activity import Activity
from catchbook._economics.prices_costs.in_force import money_in_force
from catchbook._files import Row
from catchbook._inputs.stock_input import kinds_of_data
from catchbook._models.curve import Estimate
from catchbook._models.registry import fit_model, rests_on_catch_alone
from catchbook._problems import CannotEstimate, InputError
from catchbook._report.status import status_chances, status_in_words
from catchbook._series.ingest import Ingested, ingest
from catchbook._series.standardize import Standardized, standardize

QUANTITIES = ("advice_catch", "msy", "b_bmsy")
_TRIAL_SEEDS = range(1, 6)
# Student's t for 95%, as the spread is known from only those five.
_NOISE_IN_SDS = 2.78


def _figures(estimates: dict[str, Estimate], from_catch_alone: bool = False) -> Row:
    """Return MSY, B/B_MSY and the status, by their names in summary.csv. Empty where there are none."""
    values = {name: estimates[name].value for name in ("msy", "b_bmsy") if name in estimates}
    return values | {"status": status_in_words(estimates, from_catch_alone)} if values else {}


@dataclass
class Refit:
    """Fits the headline and advises on one basis, in memory."""

    basis: Basis

    @cached_property
    def _series(self) -> tuple[Ingested, Standardized] | None:
        """The ingested and the standardised series. None if these figures and settings do not go together."""
        settings, tables = self.basis.settings, self.basis.tables
        try:
            samples = tables["samples"], self.basis.lengths
            ingested = ingest("stock", tables["fishing"], tables["indices"], settings, *samples)
            return ingested, standardize(ingested, settings)
        except InputError:
            return None

    def _fitted(self, seed: int, is_quick: bool = False) -> Row:
        settings = self.basis.settings
        if not self.basis.tables["fishing"] and settings.published:
            return _figures(fit_model("published", None, settings, seed).estimates())
        if self._series is None:
            return {}
        ingested, standard = self._series
        has = kinds_of_data(ingested, settings)
        fit = headline_fit(standard.data, has, settings, seed, is_quick)
        figures = _figures(
            fit.estimates() | status_chances(fit.curve), bool(fit.curve) and rests_on_catch_alone(fit)
        )
        if fit.curve is None:
            return figures
        activity = Activity(standard.data, ingested.fishing, standard.reference_gear, settings.creep)
        try:
            money = money_in_force(settings, self.basis.money, activity)[0]
            advised_catch = adviser_of(fit, fit, standard.data, money, settings, seed).advised_catch
        except (CannotEstimate, InputError):
            return figures
        advice = {"advice_catch": advised_catch.catch.value, "advice_limit": advised_catch.decision.limit}
        return figures | advice | {"advice_year": advised_catch.outlook.year}

    def figures(self) -> Row:
        """Return the figures under the basis's seed. One that cannot be estimated is left out."""
        return self._fitted(self.basis.seed)

    @cached_property
    def trials(self) -> dict[str, np.ndarray]:
        """Each figure under other seeds, which are the same on every basis."""
        fits = [self._fitted(seed, is_quick=True) for seed in _TRIAL_SEEDS]
        return {name: np.array([fit.get(name, np.nan) for fit in fits]) for name in QUANTITIES}


def noise_between(before: Refit, after: Refit, has_same_draws: bool) -> dict[str, float]:
    """Return, for each figure, how far its change could be off with another seed, 19 times in 20.

    That is 2.78 standard deviations of the change among five seeds. Two fits with the same draws err alike,
    so that a new quota, say, has an exact effect. It says nothing of the stock's uncertainty, which is far
    larger.
    """
    noise = {}
    for name in QUANTITIES:
        both = np.array([before.trials[name], after.trials[name]])
        both = both[:, np.isfinite(both).all(axis=0)]
        first, last = both
        if len(first) > 1:
            variance = np.var(last - first, ddof=1) if has_same_draws else np.var(both, axis=1, ddof=1).sum()
            noise[name] = _NOISE_IN_SDS * float(np.sqrt(variance))
    return noise
