"""The run's tables on mixed fisheries, in which one effort catches several stocks."""

import numpy as np

from catchbook._economics.one_effort import FLOORS, Fishery
from catchbook._economics.shared_fleet import SharedFleet, shared_fleet
from catchbook._files import Row, Table, with_limit_columns
from catchbook._problems import CannotEstimate
from catchbook._results import StockResults

COLUMNS = {
    "mixed_effort": ["fishery", "aim", *with_limit_columns("effort", "yield", "revenue", "cost", "rent")]
    + ["weakest", "effort_unit", "currency", "note"],
    "mixed_stocks": [
        "fishery",
        "aim",
        "stock",
        "model",
        *with_limit_columns("yield", "b_bmsy"),
        "p_below_half",
    ],
    "mixed_curves": ["fishery", "effort", "stock", "yield", "rent"],
}


def _with_limits(fishery: Fishery, figures: dict[str, np.ndarray]) -> Row:
    """Return each figure's estimate and 95% limits.

    A draw in which any stock's curve has no maximum has none for the fishery.
    """
    curves = list(fishery.curves.values())
    curve = max(curves, key=lambda curve: curve.unbounded.sum())
    row: Row = {}
    for name, values in figures.items():
        value, *limits = curve.estimate(values) or (None, None, None)
        row |= dict(
            zip(with_limit_columns(name), [value, *(limits if np.ptp(values) else (None, None))], strict=True)
        )
    return row


def _curves(fleet: SharedFleet) -> Table:
    """Return yield and rent by effort, on the point estimates. A blank stock is all stocks together."""
    fishery = fleet.fishery
    reach = max(2.05 * max(curve.e_msy[0] for curve in fishery.curves.values()), *fleet.efforts.values(), 0)
    rows = []
    for effort in np.linspace(0, reach, 121):
        totals = {
            name: draws[0] for name, draws in fishery.totals(effort).items() if name in ("yield", "rent")
        }
        rows.append({"effort": effort, "stock": ""} | totals)
        rows += [
            {"effort": effort, "stock": s, "yield": draws[0]} for s, draws in fishery.yields(effort).items()
        ]
    return rows


def one_effort_tables(name: str, stocks: dict[str, StockResults], seed: int) -> dict[str, Table]:
    """Return a mixed fishery's effort for each aim, what that does to each stock, and its curves.

    An effort's limits come from each draw's best effort. All other figures are what the point estimate of
    effort would do.
    """
    try:
        fleet = shared_fleet(stocks, seed)
    except CannotEstimate as reason:
        return {"mixed_effort": [{"fishery": name, "note": str(reason)}]}
    fishery, efforts = fleet.fishery, fleet.fishery.efforts()
    if fleet.efforts:
        efforts["current"] = np.full(len(efforts["yield"]), fleet.efforts[max(fleet.efforts)])
    tables: dict[str, Table] = {"mixed_effort": [], "mixed_stocks": [], "mixed_curves": _curves(fleet)}
    for aim, effort in efforts.items():
        sizes, yields = fishery.sizes(effort[0]), fishery.yields(effort[0])
        order = fishery.efforts_at_floor(FLOORS[aim]) if aim in FLOORS else sizes
        tables["mixed_effort"].append(
            {"aim": aim, "weakest": min(order, key=lambda stock: order[stock][0])}
            | _with_limits(fishery, {"effort": effort} | fishery.totals(effort[0]))
            | {"effort_unit": fleet.effort_unit, "currency": fleet.currency}
            | {"note": " ".join(note.text for note in fleet.notes) if aim == "yield" else ""}
        )
        tables["mixed_stocks"] += [
            {"aim": aim, "stock": stock, "model": fleet.models[stock]}
            | _with_limits(fishery, {"yield": yields[stock], "b_bmsy": size})
            | {"p_below_half": float(np.mean(size[1:] < 0.5)) if np.ptp(fishery.curves[stock].msy) else None}
            for stock, size in sizes.items()
        ]
    return {table: [{"fishery": name} | row for row in rows] for table, rows in tables.items()}
