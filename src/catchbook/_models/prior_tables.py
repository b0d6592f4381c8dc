"""Tables that set each prior beside the draws of its posterior."""

from typing import NamedTuple

import numpy as np

from catchbook._files import Table, rows_of
from catchbook._models.priors import Range


class PriorAndDraws(NamedTuple):
    """One parameter's prior and posterior. `year` is that of a middle B/K, and `series` the index of a q."""

    parameter: str
    prior: Range
    draws: np.ndarray
    year: int | None = None
    series: str = ""


def comparison_table(parameters: list[PriorAndDraws]) -> Table:
    """Tabulate each prior and posterior, with how far the data moved and narrowed it, in logs."""
    rows = []
    for parameter, prior, draws, year, series in parameters:
        logs = np.log(draws)
        lower, median, upper = np.exp(np.quantile(logs, [0.025, 0.5, 0.975]))
        row = {"parameter": parameter, **prior._asdict(), "year": year, "series": series}
        row |= {"posterior": median, "posterior_lower": lower, "posterior_upper": upper}
        row |= {"shift_in_sd": (logs.mean() - prior.log_mean) / prior.log_sd}
        rows.append(row | {"variance_ratio": logs.var() / prior.log_sd**2})
    return rows


def density_table(parameters: list[PriorAndDraws]) -> Table:
    """Tabulate the prior and posterior densities on a log grid, each scaled to a peak of 1."""
    table = []
    for parameter, prior, draws, *_ in parameters:
        if parameter == "q":
            continue
        logs = np.log(draws)
        ends = [prior.log_mean - 3 * prior.log_sd, prior.log_mean + 3 * prior.log_sd, logs.min(), logs.max()]
        grid = np.linspace(min(ends), max(ends), 120)
        width = max(0.25 * logs.std(), grid[1] - grid[0])
        posterior = np.exp(-0.5 * ((grid[:, None] - logs) / width) ** 2).sum(axis=1)
        density = np.exp(-0.5 * ((grid - prior.log_mean) / prior.log_sd) ** 2)
        if parameter in ("middle", "last"):
            outside = np.maximum(np.abs(grid - prior.log_mean) - 2 * prior.log_sd, 0)
            density = np.exp(-0.5 * (outside / 0.1) ** 2)
        table += rows_of(
            parameter=[parameter] * len(grid),
            value=np.exp(grid),
            prior=density,
            posterior=posterior / posterior.max(),
        )
    return table
