"""F_MSY, and how much biomass swings, by kind of animal: straight from the assessed series."""

import numpy as np
import pandas as pd

from catchbook._models.ensemble.learned import UNKNOWN

# A group's own mean counts against the mean of all, which has the weight of this many stocks.
_WEIGHT_OF_ALL = 5


def _of_stock(assessed):
    with np.errstate(divide="ignore", invalid="ignore"):
        f_msy = (assessed["catch"] / assessed["biomass"] / assessed["f_fmsy"]).dropna()
        swing = np.log(assessed["b_bmsy"].where(assessed["b_bmsy"] > 0)).diff().std()
    f_msy = f_msy.median() if len(f_msy) else np.nan
    # Beyond these limits the catch and the biomass are not in one unit.
    return np.log(f_msy) if 0.005 < f_msy < 1.5 else np.nan, np.log(swing)


def animals_of(stocks):
    table = pd.DataFrame([_of_stock(stock.years) for stock in stocks], columns=["f_msy", "swing"])
    groups = pd.Series([stock.group for stock in stocks])
    overall, by_group = table.mean(), (table - table.mean()).groupby(groups)
    shifts = by_group.sum() / (by_group.count() + _WEIGHT_OF_ALL)
    within = (table["f_msy"] - shifts["f_msy"][groups].to_numpy()).std()
    animals = {UNKNOWN: {"f_msy": np.exp(overall["f_msy"]), "f_msy_sd": table["f_msy"].std(), "swing": 1.0}}
    for group, shift in shifts.iterrows():
        animals[group] = {
            "f_msy": np.exp(overall["f_msy"] + shift["f_msy"]),
            "f_msy_sd": within * np.sqrt(1 + 1 / (by_group.count()["f_msy"][group] + _WEIGHT_OF_ALL)),
            "swing": np.exp(shift["swing"]),
        }
    return animals
