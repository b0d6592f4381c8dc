"""The job of every stage that fits models."""

from catchbook._files import derived_seed
from catchbook._models.registry import fit_model
from catchbook._series.data import StockData
from catchbook._workflow.job import Job


def fit_ordered_models(job: Job, data: StockData | None) -> None:
    for model in job.order["models"]:
        fit_model(model, data, job.settings, derived_seed(job.order["seed"], model)).save(job.out / model)
