"""The headline's figures on one basis, by the workflow's own stages and seeds."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from catchbook._changes.basis import Basis
from catchbook._files import Row, derived_seed
from catchbook._models.curve import Estimate
from catchbook._models.registry import fit_model
from catchbook._problems import InputError
from catchbook._report.status import chances, status_in_words
from catchbook._series.ingest import ingest
from catchbook._series.standardize import standardize
from catchbook._workflow.one_stock import OneStock

QUANTITIES = ("advice_catch", "msy", "b_bmsy")
_OTHER_SEEDS = 6


def _figures(estimates: dict[str, Estimate]) -> Row:
    """By their names in summary.csv. Empty where there are none."""
    values = {name: estimates[name].value for name in QUANTITIES if name in estimates}
    return values | {"status": status_in_words(estimates)} if values else {}


@dataclass
class Refit:
    basis: Basis

    @cached_property
    def _stock(self) -> OneStock | None:
        """None where these figures and settings do not go together."""
        basis, tables = self.basis, self.basis.tables
        try:
            ingested = ingest(
                "stock", tables["fishing"], tables["indices"], basis.settings, tables["samples"]
            )
            return OneStock(
                basis.settings, ingested, standardize(ingested, basis.settings), basis.money, basis.seed
            )
        except InputError:
            return None

    def _fitted(self, seed: int, is_quick: bool = False) -> Row:
        if not self.basis.tables["fishing"] and self.basis.settings.published:
            return _figures(fit_model("published", None, self.basis.settings, seed).estimates())
        if self._stock is None:
            return {}
        stock = replace(self._stock, seed=seed, is_quick=is_quick)
        try:
            fit = stock.headline()
            advised = stock.advice_from(fit)
        except InputError:
            return {}
        figures = _figures(advised.estimates | chances(fit.curve))
        if "advice_catch" in figures:
            figures |= {"advice_year": advised.year, "advice_limit": advised.limit}
        return figures

    def figures(self) -> Row:
        return self._fitted(self.basis.seed)

    def variances(self) -> dict[str, float]:
        """Of each figure, from one seed to another."""
        fits = [self._fitted(derived_seed(self.basis.seed, n), is_quick=True) for n in range(_OTHER_SEEDS)]
        values = {name: [fit[name] for fit in fits if name in fit] for name in QUANTITIES}
        return {name: float(np.var(own, ddof=1)) for name, own in values.items() if len(own) > 1}
