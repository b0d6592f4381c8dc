"""What to measure next: the ensemble's kinds of new data, ranked, with their worth in tonnes."""

import numpy as np

from catchbook._advice.projection import outlook_of
from catchbook._files import Table
from catchbook._models.curve import Curve
from catchbook._models.fit import Fit
from catchbook._models.new_data_kinds import SAFE_PERCENTILE
from catchbook._series.data import StockData
from catchbook._settings.stock import AdviceSettings

NEXT_DATA_COLUMNS = "data narrows catch_gain"


def catches_at_f_msy(curve: Curve, data: StockData, settings: AdviceSettings, seed: int) -> np.ndarray:
    """Return each draw's catch at F_MSY in the advice year."""
    return (curve.msy * outlook_of(curve, data, settings, seed).b)[1:]


def next_data_table(
    ensemble: Fit | None, data: StockData | None, settings: AdviceSettings, seed: int
) -> Table:
    """Rank the kinds of new data by how much they narrow the status. Empty if the ensemble failed.

    `catch_gain` is the rise in the safe catch, the 35th percentile of the catch at F_MSY, that comes from a
    narrower spread alone. New data also move the median, often by more. The gains do not add up.
    """
    if not (ensemble and ensemble.curve and data):
        return []
    safe = np.percentile(catches_at_f_msy(ensemble.curve, data, settings, seed), SAFE_PERCENTILE)
    return [
        {
            "data": row["data"],
            "narrows": max(row["narrows"], 0.0),
            "catch_gain": safe * max(row["share_gained"], 0.0),
        }
        for row in sorted(ensemble.tables.get("new_data", []), key=lambda row: -row["narrows"])
    ]
