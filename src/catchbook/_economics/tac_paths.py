"""The effort path that earns most under the TAC, for each of a stock's curves."""

from typing import Any, NamedTuple

import numpy as np

from catchbook._economics.market import Market
from catchbook._economics.tac import plan_tac, tac_case
from catchbook._files import Table
from catchbook._models.curve import Curve
from catchbook._problems import CannotEstimate
from catchbook._remarks import as_dicts
from catchbook._results import StockResults, estimate_rows
from catchbook._settings.stock import StockSettings


class TacPaths(NamedTuple):
    """What is written to tac/. `findings` are by model, and `tables` by the name of their file."""

    estimates: Table
    findings: dict[str, Any]
    tables: dict[str, Table]


def tac_paths(
    results: StockResults,
    priced: dict[str, tuple[Curve, Market]],
    settings: StockSettings,
    advised: dict[str, float],
    starts: dict[str, np.ndarray],
) -> TacPaths:
    """Plan the TAC on each curve that converged, and on the one that the report shows.

    `advised` has each model's advised catch, and `starts` its draws of B/B_MSY in the advice year.
    """
    paths, shown = TacPaths([], {}, {}), results.findings("reference_points")["biomass_model"]
    largest_effort = results.data.largest_effort if results.data else 0
    for model, (curve, market) in priced.items():
        if not results.fits[model].converged and model != shown:
            continue
        try:
            case, notes = tac_case(
                curve, market, settings, advised.get(model), starts.get(model), largest_effort
            )
            plan = plan_tac(case, with_sweep=model == shown)
        except CannotEstimate as reason:
            paths.findings[model] = {"reason": str(reason), "notes": []}
            continue
        paths.estimates.extend(estimate_rows(model, plan.estimates))
        paths.findings[model] = {"reason": plan.reason, "notes": as_dicts(notes + plan.notes), **plan.summary}
        paths.tables.update({f"path_{model}": plan.path} | ({"sweep": plan.sweep} if plan.sweep else {}))
    return paths
