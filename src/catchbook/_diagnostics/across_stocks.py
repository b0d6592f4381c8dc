"""Across stocks: mixed fisheries fitted as one, and models compared by their ranks."""

from functools import reduce
from itertools import combinations
from typing import Any

import numpy as np

from catchbook._files import Row, Table, derived_seed, with_limit_columns
from catchbook._models.registry import fit_model
from catchbook._series.data import StockData
from catchbook._settings.stock import StockSettings

MIXED_MODELS = ("schaefer_eq", "fox_eq", "schaefer_fmols", "fox_fmols", "difference", "schaefer", "fox")
FEWEST_STOCKS = 5
_MOST_STOCKS_FOR_EXACT_P = 25

MsyByStock = dict[str, dict[str, float]]


def mixed_fishery(
    name: str, members: dict[str, StockData], msy: MsyByStock, seed: int, **settings: Any
) -> Table:
    """The summed catch over the shared effort, beside the sum of the single stocks' MSYs."""
    about: Row = {"fishery": name, "stocks": "; ".join(members)}
    years = reduce(np.intersect1d, (data.years for data in members.values()))
    catch = np.sum([data.catch[years - data.years[0]] for data in members.values()], axis=0)
    efforts = np.array([data.effort[years - data.years[0]] for data in members.values()])
    effort = np.fmax.reduce(efforts)
    if not np.isfinite(effort).any() or np.any(effort - efforts > 1e-6 * effort):
        return [
            about
            | {
                "note": "Their efforts are not the same in the years that they share, so their summed catch"
                " is not fitted."
            }
        ]
    rows = []
    for model in (model for model in MIXED_MODELS if any(model in msy.get(stock, {}) for stock in members)):
        fit = fit_model(
            model,
            StockData.from_effort(years, catch, effort),
            StockSettings(**settings),
            derived_seed(seed, name, model),
        )
        row = about | {
            "model": model,
            "note": fit.reason or ("" if fit.converged else "It did not converge."),
        }
        if fit.converged:
            for quantity in ("msy", "e_msy"):
                row |= dict(zip(with_limit_columns(quantity), fit.estimates()[quantity], strict=True))
        if all(model in msy.get(stock, {}) for stock in members):
            row["sum_of_parts"] = sum(msy[stock][model] for stock in members)
        rows.append(row)
    return rows or [about | {"note": ""}]


def compare_models(msy: MsyByStock) -> Table:
    """Friedman over the models that the stocks share, and Wilcoxon on the log ratio of each pair."""
    # An MSY of zero or without limit has no log ratio, and would make scipy's p a NaN.
    msy = {stock: {m: value for m, value in own.items() if 0 < value < np.inf} for stock, own in msy.items()}
    models = list(dict.fromkeys(model for own in msy.values() for model in own))
    stocks_of = {model: {stock for stock, own in msy.items() if model in own} for model in models}
    models = [model for model in models if len(stocks_of[model]) >= FEWEST_STOCKS]
    if len(models) < 2:
        return []
    from scipy import stats

    rows: Table = []
    common = sorted(models, key=lambda model: -len(stocks_of[model]))
    while len(common) >= 3:
        stocks = sorted(set.intersection(*(stocks_of[model] for model in common)))
        if len(stocks) >= FEWEST_STOCKS:
            samples = np.array([[msy[stock][model] for stock in stocks] for model in common])
            if not np.ptp(samples, axis=0).any():
                # Models that agree on every stock have no ranks, and scipy would divide by zero.
                break
            test = stats.friedmanchisquare(*samples)
            row = {"test": "Friedman", "models": ", ".join(common), "stocks": len(stocks)}
            rows.append(row | {"statistic": test.statistic, "p": test.pvalue})
            break
        common.pop()
    for first, second in combinations(models, 2):
        ratios = np.log(
            [msy[s][first] / msy[s][second] for s in sorted(stocks_of[first] & stocks_of[second])]
        )
        if len(ratios) >= FEWEST_STOCKS and ratios.any():
            rough = stats.wilcoxon(ratios, method="approx")
            exact = (
                stats.wilcoxon(ratios[ratios != 0], method="exact")
                if len(ratios) <= _MOST_STOCKS_FOR_EXACT_P
                else rough
            )
            row = {"test": "Wilcoxon", "models": f"{first}, {second}", "stocks": len(ratios)}
            rows.append(
                row
                | {
                    "statistic": rough.zstatistic,
                    "p": exact.pvalue,
                    "median_ratio": np.exp(np.median(ratios)),
                }
            )
    return rows
