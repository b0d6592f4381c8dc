"""What the reader could not be sure of in a stock's money. The report tells what bears on its figures."""

from catchbook._books.combine.stocks import Stock
from catchbook._books.description import AMOUNTS
from catchbook._books.extract.series import Series
from catchbook._books.language.money_terms import effort_unit_in, names_a_cost_item
from catchbook._files import Row, Table


def _of_series(stock: Stock, series: Series, effort_unit: str) -> list[str]:
    doubts, per = list(series.doubts), series.effort_unit
    cure = "Give the cost per {}, or the fleet's `total_cost`."
    if unit := stock.other_effort_unit(series):
        doubts.append(
            f"the cost is per {per}, but effort is counted in {unit}s, so that cost cannot be used."
            f" {cure.format(unit)}"
        )
    elif series.key.measure == "cost" and per and (unit := effort_unit_in(effort_unit)) not in ("", per):
        doubts.append(
            f"the cost is per {per}, but is used as if per {unit}, the `effort_unit`. {cure.format(unit)}"
        )
    if "cost" in series.key.measure and not series.key.series and names_a_cost_item(series.label):
        doubts.append(
            f"{series.label!r} seems to be one item, but is taken as the whole cost. Give the other items"
            " too, as in `crew cost`, or their sum."
        )
    return doubts


def doubts_on_money(stock: Stock, effort_unit: str | None) -> Table:
    """Each has the `measure` in doubt, its `text`, and the last `year` that it concerns."""
    found: dict[str, Row] = {}
    for key, track in stock.of(*AMOUNTS).items():
        for series in track.sources:
            for doubt in _of_series(stock, series, effort_unit or ""):
                row = {
                    "measure": key.measure,
                    "year": max(series.years),
                    "text": f"{series.sheet.title}: {doubt}",
                }
                found.setdefault(doubt, row)
    return [*found.values(), *stock.period_doubts]
