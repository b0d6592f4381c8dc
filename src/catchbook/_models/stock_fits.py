"""Fit a stock's models as a run does, each with a separate seed, and save them."""

from pathlib import Path

from catchbook._files import derived_seed
from catchbook._models.fit import Fit
from catchbook._models.registry import DEFAULT_HEADLINE, ESTIMATORS, fit_model, models_of
from catchbook._series.data import StockData
from catchbook._settings.stock import StockSettings


def fit_of_stock(
    model: str, data: StockData | None, settings: StockSettings, stock_seed: int, **options: bool
) -> Fit:
    """Return the fit that a run gives, whatever other models it has. `options` go to `fit_model`."""
    return fit_model(model, data, settings, derived_seed(stock_seed, model), **options)


def save_fits(
    folder: Path, chosen: list[str], data: StockData | None, settings: StockSettings, stock_seed: int
) -> None:
    """Fill a stage's folder. Each of its models that is not `chosen` gets files that say so."""
    for model in models_of(folder.name):
        if model in chosen:
            fit = fit_of_stock(model, data, settings, stock_seed)
            if model == DEFAULT_HEADLINE and data and fit.converged:
                # It imports the compiled filter, which other stages can do without.
                from catchbook._models.ensemble.new_data import new_data_table

                fit.tables["new_data"] = new_data_table(data, settings)
        else:
            need = ESTIMATORS[model].needs
            fit = Fit(model, reason=f"Not fitted: it needs {need}, and must be among the `models` chosen.")
        fit.save(folder / model)
