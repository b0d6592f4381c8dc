"""Find the headline alone, for those who need no other model."""

from catchbook._diagnostics.acceptance import headline_model
from catchbook._models.fit import Fit
from catchbook._models.real_error import with_real_error
from catchbook._models.registry import DEFAULT_HEADLINE, ESTIMATORS, models_for
from catchbook._models.stock_fits import fit_of_stock
from catchbook._series.data import StockData
from catchbook._settings.stock import StockSettings


def headline_fit(
    data: StockData | None, has: set[str], settings: StockSettings, seed: int, is_quick: bool = False
) -> Fit:
    """Return the headline's fit, fitting no more models than it takes.

    `has` names the kinds of data that the stock has. `is_quick` fits the Bayesian models as a robustness run
    does.
    """
    models, fits = models_for(has, settings.models), {}
    for model in sorted(models, key=lambda name: (name != settings.headline, name != DEFAULT_HEADLINE)):
        refit = is_quick and ESTIMATORS[model].stage == "bsm"
        fits[model] = fit_of_stock(model, data, settings, seed, refit=refit, for_report=False)
        if chosen := headline_model(fits, settings.headline):
            return with_real_error(fits[chosen])
    reason = next((fit.reason for fit in fits.values() if fit.reason), "")
    return Fit("", reason=f"No model gave an estimate to rest it on. {reason}".strip())
