"""Fill the cache of compiled models, so that the jobs that follow need not compile."""

import numpy as np

from catchbook._models.registry import fit_model
from catchbook._series.data import StockData
from catchbook._settings.stock import StockSettings


def compile_models() -> None:
    """Fit a small stock with one model of each compiled kind."""
    effort, stock, catch = np.linspace(0.05, 0.4, 15), 1.0, []
    for rate in effort:
        catch.append(rate * stock)
        stock += 0.5 * stock * (1 - stock) - catch[-1]
    data = StockData.from_effort(np.arange(2000, 2015), np.array(catch), effort)
    for model in ("ensemble", "schaefer", "bsm"):
        fit_model(model, data, StockSettings(), seed=1, refit=True)
