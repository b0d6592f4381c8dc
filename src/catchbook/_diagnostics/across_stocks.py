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
    """Fit the summed catch of stocks that share an effort, and set its MSY beside the sum of their MSYs."""
    about: Row = {"fishery": name, "stocks": "; ".join(members)}
    years = reduce(np.intersect1d, (data.years for data in members.values()))
    catch = np.sum([data.catch[years - data.years[0]] for data in members.values()], axis=0)
    efforts = np.array([data.effort[years - data.years[0]] for data in members.values()])
    effort = np.fmax.reduce(efforts)
    if not np.isfinite(effort).any() or np.any(effort - efforts > 1e-6 * effort):
        note = (
            "Their summed catch is not fitted, as their standardised efforts are not the same in the years"
            " that they share."
        )
        return [about | {"note": note}]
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


def _friedman(msy: MsyByStock, stocks_of: dict[str, set[str]]) -> Table:
    """Return the Friedman test of as many models as share enough stocks, or no row."""
    from scipy import stats

    models = sorted(stocks_of, key=lambda model: -len(stocks_of[model]))
    while len(models) >= 3:
        stocks = sorted(set.intersection(*(stocks_of[model] for model in models)))
        if len(stocks) >= FEWEST_STOCKS:
            samples = np.array([[msy[stock][model] for stock in stocks] for model in models])
            if not np.ptp(samples, axis=0).any():
                # Models that agree on every stock have no ranks, and scipy would divide by zero.
                return []
            test = stats.friedmanchisquare(*samples)
            row = {"test": "Friedman", "models": ", ".join(models), "stocks": len(stocks)}
            return [row | {"statistic": test.statistic, "p": test.pvalue}]
        models.pop()
    return []


def _wilcoxon(log_ratios: np.ndarray) -> Row:
    """Return Wilcoxon's signed-rank Z and its p. That is exact for few stocks, where Z misleads."""
    from scipy import stats

    normal = stats.wilcoxon(log_ratios, method="approx")
    is_few = len(log_ratios) <= _MOST_STOCKS_FOR_EXACT_P
    p = stats.wilcoxon(log_ratios[log_ratios != 0], method="exact").pvalue if is_few else normal.pvalue
    return {"statistic": normal.zstatistic, "p": p, "median_ratio": np.exp(np.median(log_ratios))}


def compare_models(msy: MsyByStock) -> Table:
    """Test whether the models give different MSYs across stocks, as Yousuf and Bose (2019) do.

    Friedman's test ranks the models within each stock. Wilcoxon's takes ln(MSY₁/MSY₂) of each pair of models.
    The null hypothesis of both is no difference. scipy is slow to import, so that waits until a test is run.
    """
    stocks_of: dict[str, set[str]] = {}
    for stock, by_model in msy.items():
        for model, value in by_model.items():
            # An MSY of zero or without limit has no log ratio, and would make scipy's p a NaN.
            if 0 < value < np.inf:
                stocks_of.setdefault(model, set()).add(stock)
    stocks_of = {model: stocks for model, stocks in stocks_of.items() if len(stocks) >= FEWEST_STOCKS}
    if len(stocks_of) < 2:
        return []
    rows = _friedman(msy, stocks_of)
    for first, second in combinations(stocks_of, 2):
        shared = sorted(stocks_of[first] & stocks_of[second])
        log_ratios = np.log([msy[stock][first] / msy[stock][second] for stock in shared])
        if len(shared) >= FEWEST_STOCKS and log_ratios.any():
            row = {"test": "Wilcoxon", "models": f"{first}, {second}", "stocks": len(shared)}
            rows.append(row | _wilcoxon(log_ratios))
    return rows
