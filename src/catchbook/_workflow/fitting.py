"""The job of every stage that fits models."""

from catchbook._files import derived_seed
from catchbook._models.fit import Fit
from catchbook._models.registry import ESTIMATORS, fit_model, models_of
from catchbook._series.data import StockData
from catchbook._workflow.job import Job


def fit_models(job: Job, data: StockData | None) -> None:
    """A rule's outputs are the same for every stock, so a model that is left out gets files that say so."""
    for model in models_of(job.stage):
        if model in job.models:
            fit = fit_model(model, data, job.settings, derived_seed(job.stock.seed, model))
        elif (need := ESTIMATORS[model].needs) in job.stock.has:
            fit = Fit(model, reason="Not fitted: it is not among the `models` chosen.")
        else:
            fit = Fit(model, reason=f"Not fitted: the stock has no {need}.")
        fit.save(job.out / model)
