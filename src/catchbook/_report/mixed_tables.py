"""The run's tables of each mixed fishery's one effort."""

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
    """A draw in which any stock's curve has no maximum has none for the fishery."""
    curves = list(fishery.curves.values())
    curve = max(curves, key=lambda own: own.unbounded.sum())
    row: Row = {}
    for name, values in figures.items():
        value, *limits = curve.estimate(values) or (None, None, None)
        row |= dict(
            zip(with_limit_columns(name), [value, *(limits if np.ptp(values) else (None, None))], strict=True)
        )
    return row


def _curves(fleet: SharedFleet) -> Table:
    """On the point curves. A blank stock is all together."""
    fishery = fleet.fishery
    reach = max(2.05 * max(curve.e_msy[0] for curve in fishery.curves.values()), *fleet.efforts.values(), 0)
    rows = []
    for effort in np.linspace(0, reach, 121):
        totals = {name: own[0] for name, own in fishery.totals(effort).items() if name in ("yield", "rent")}
        rows.append({"effort": effort, "stock": ""} | totals)
        rows += [{"effort": effort, "stock": s, "yield": own[0]} for s, own in fishery.yields(effort).items()]
    return rows


def one_effort_tables(name: str, stocks: dict[str, StockResults], seed: int) -> dict[str, Table]:
    """The limits of an effort are those of each draw's own; all else is what the point effort would do."""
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
        order = fishery.holding(FLOORS[aim]) if aim in FLOORS else sizes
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
