"""What to measure next: the ensemble's kinds of new data, ranked, with their worth in tonnes."""

import numpy as np

from catchbook._advice.projection import outlook_of
from catchbook._files import Table
from catchbook._models.curve import Curve
from catchbook._models.fit import Fit
from catchbook._models.new_data_kinds import SAFE_PERCENTILE
from catchbook._series.data import StockData
from catchbook._settings.stock import AdviceSettings

NEXT_DATA = "data narrows catch_gain"


def catches_at_f_msy(curve: Curve, data: StockData, settings: AdviceSettings, seed: int) -> np.ndarray:
    """By draw, in the advice year."""
    return (curve.msy * outlook_of(curve, data, settings, seed).b)[1:]


def next_data_table(
    ensemble: Fit | None, data: StockData | None, settings: AdviceSettings, seed: int
) -> Table:
    """The kind that narrows the status most comes first. Empty unless the ensemble converged."""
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
