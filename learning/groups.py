"""Each group's prior on F_MSY, and how much its biomass varies, straight from RAM's assessed series."""

import numpy as np
import pandas as pd

from catchbook._models.ensemble.learned import UNKNOWN

# A group's mean is shrunk toward the mean of all stocks, which has the weight of this many stocks.
_WEIGHT_OF_ALL = 5


def _log_figures(assessed):
    """Return the logs of a stock's F_MSY, and of the sd of the yearly changes in its ln B/B_MSY."""
    with np.errstate(divide="ignore", invalid="ignore"):
        f_msy = (assessed["catch"] / assessed["biomass"] / assessed["f_fmsy"]).dropna()
        variability = np.log(assessed["b_bmsy"].where(assessed["b_bmsy"] > 0)).diff().std()
    f_msy = f_msy.median() if len(f_msy) else np.nan
    # Beyond these limits the catch and the biomass are not in one unit.
    return np.log(f_msy) if 0.005 < f_msy < 1.5 else np.nan, np.log(variability)


def group_priors(stocks):
    """Return the values of a `GroupPrior` for each group, and for a stock whose group is not known."""
    table = pd.DataFrame([_log_figures(stock.years) for stock in stocks], columns=["f_msy", "variability"])
    groups = pd.Series([stock.group for stock in stocks])
    overall, by_group = table.mean(), (table - table.mean()).groupby(groups)
    shifts = by_group.sum() / (by_group.count() + _WEIGHT_OF_ALL)
    within = (table["f_msy"] - shifts["f_msy"][groups].to_numpy()).std()
    priors = {
        UNKNOWN: {"f_msy": np.exp(overall["f_msy"]), "f_msy_sd": table["f_msy"].std(), "variability": 1.0}
    }
    for group, shift in shifts.iterrows():
        priors[group] = {
            "f_msy": np.exp(overall["f_msy"] + shift["f_msy"]),
            "f_msy_sd": within * np.sqrt(1 + 1 / (by_group.count()["f_msy"][group] + _WEIGHT_OF_ALL)),
            "variability": np.exp(shift["variability"]),
        }
    return priors
