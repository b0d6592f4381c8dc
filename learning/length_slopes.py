"""How z = ln Z/K follows a stock's size and its fishing: straight from the assessed series.

These are regressions on the truth, so it does not matter that most of the stocks are healthy.
"""

import numpy as np
import pandas as pd

from catchbook._models.ensemble.evidence.lengths import YEARS_BEFORE, samples_of


def _years(stock):
    samples, logs = samples_of(stock.data.lengths, stock.linf), np.log(stock.years[["b_bmsy", "f_fmsy"]] + 0.01)
    table = pd.DataFrame({"stock": stock.name, "period": samples.period, "z": samples.z}, samples.year)
    return table.assign(b=logs["b_bmsy"], f=logs["f_fmsy"], b_before=logs["b_bmsy"].shift(YEARS_BEFORE))


def length_slopes(stocks):
    years = pd.concat(_years(stock) for stock in stocks if stock.data.lengths).dropna()
    weights = years.groupby("stock")["z"].transform("count").to_numpy() ** -0.25
    design = np.column_stack([np.ones(len(years)), -years["b"], years["f"]])
    _, by_b, by_f = np.linalg.lstsq(design * weights[:, None], years["z"] * weights)[0]
    within = years[["z", "b_before"]] - years.groupby(["stock", "period"])[["z", "b_before"]].transform("mean")
    return {"z_by_b": by_b, "z_by_f": by_f, "z_trend_by_b": -np.polyfit(within["b_before"], within["z"], 1)[0]}
