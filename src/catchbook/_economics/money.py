"""The price and the cost in force: from the settings if they give them, else from the books."""

from dataclasses import dataclass, field

import numpy as np

from catchbook._economics.equilibria import Market, with_relative_effort
from catchbook._files import Table
from catchbook._models.curve import Curve
from catchbook._problems import CannotEstimate
from catchbook._series.data import StockData
from catchbook._settings.stock import EconomicsSettings, Segment

USUAL_DISCOUNT = 0.05


@dataclass
class Money:
    """`is_relative` is set where effort is counted in multiples of the last year's."""

    price: float | None
    cost: float | None
    discount: float
    currency: str
    effort_unit: str
    is_relative: bool = False
    notes: list[str] = field(default_factory=list)

    def applied_to(self, curve: Curve) -> tuple[Curve, Market]:
        if self.price is None or self.cost is None:
            lacking = " and ".join(name for name in ("price", "cost") if getattr(self, name) is None)
            raise CannotEstimate(
                f"The economics need a price a tonne and a cost of effort. Give the {lacking}."
            )
        curve = with_relative_effort(curve) if self.is_relative and not curve.has_effort else curve
        if not curve.has_effort:
            raise CannotEstimate(
                "Nothing links this curve to effort, so a cost of effort cannot be applied. Give effort, or "
                "`total_cost`, or set `index_is_cpue` if the index is tonnes a unit of effort."
            )
        return curve, Market(self.price, self.cost, self.discount)


def fleet_table(fleet: list[Segment], jobs: float | None = None) -> Table:
    """Costs by item and segment, with totals, and averages per vessel. `jobs` is the whole fleet's."""
    items = list(dict.fromkeys(item for segment in fleet for item in segment.costs))

    def summed(name: str) -> float | None:
        values = [getattr(segment, name) for segment in fleet]
        return None if None in values else sum(values)

    costs = {item: sum(segment.costs.get(item, 0) for segment in fleet) for item in items}
    whole = Segment(
        name="whole fleet",
        costs=costs,
        vessels=summed("vessels"),
        revenue=summed("revenue"),
        jobs=jobs or summed("jobs"),
    )
    rows = []
    for segment in (*fleet, whole):
        total = sum(segment.costs.values())
        profit = None if segment.revenue is None else segment.revenue - total
        amounts = {**segment.costs, "total cost": total, "revenue": segment.revenue, "profit": profit}
        for item, amount in (amounts | {"jobs": segment.jobs, "vessels": segment.vessels}).items():
            if amount is not None:
                each = amount / segment.vessels if segment.vessels and item != "vessels" else None
                rows.append({"segment": segment.name, "item": item, "amount": amount, "per_vessel": each})
    return rows


def _latest(books: Table, measure: str, wanted: int | None) -> tuple[int, Table]:
    years = [row["year"] for row in books if row.get(measure)]
    year = wanted if wanted in years else max(years, default=0)
    return year or 0, [row for row in books if row["year"] == year and row.get(measure)]


def _to_latest_prices(books: Table, year: int, notes: list[str]) -> float:
    deflators = {row["year"]: row["deflator"] for row in books if row.get("deflator")}
    if not deflators or year == max(deflators):
        return 1.0
    if year not in deflators:
        notes.append(f"The deflator has no figure for {year}, so that year's money is used as it is.")
        return 1.0
    notes.append(f"Money of {year} is brought to the prices of {max(deflators)} with the deflator.")
    return float(deflators[max(deflators)] / deflators[year])


def _in_year(data: StockData | None, name: str, year: int) -> float | None:
    value = getattr(data, name)[year - data.years[0]] if data is not None and year in data.years else np.nan
    return float(value) if value > 0 else None


def _book_price(books: Table, data: StockData | None, wanted: int | None, notes: list[str]) -> float | None:
    year, rows = _latest(books, "price", wanted)
    value_year, values = _latest(books, "value", wanted)
    if value_year > year and (catch := _in_year(data, "catch", value_year)):
        notes.append(f"The price is the landed value of {value_year} over its catch.")
        return sum(row["value"] for row in values) / catch * _to_latest_prices(books, value_year, notes)
    if not rows:
        return None
    notes.append(
        f"The price is that of {year} in the books{', a plain mean of its figures' * (len(rows) > 1)}."
    )
    return float(np.mean([row["price"] for row in rows])) * _to_latest_prices(books, year, notes)


def money_of(settings: EconomicsSettings, books: Table, data: StockData | None, reference_gear: str) -> Money:
    notes: list[str] = []
    books = [row for row in books if data is None or row["year"] <= data.years[-1] + 1]
    price = settings.price or _book_price(books, data, settings.cost_year, notes)
    unit = settings.effort_unit or (f"{reference_gear} units" if reference_gear else "units of effort")
    discount = USUAL_DISCOUNT if settings.discount is None else settings.discount
    money = Money(price, settings.cost, discount, settings.currency or "currency units", unit, notes=notes)
    total = settings.total_cost or sum(sum(segment.costs.values()) for segment in settings.fleet)
    with_effort: list[int] = data.cpue()[0].tolist() if data is not None else []
    year = settings.cost_year or int(max(with_effort, default=data.years[-1] if data is not None else 0))
    if money.cost is None and not total:
        own = [row for row in books if row["gear"] in ("", reference_gear) or not reference_gear]
        (year, rows), (total_year, totals) = (
            _latest(b, m, settings.cost_year) for b, m in ((own, "cost"), (books, "total_cost"))
        )
        if rows and year >= total_year:
            notes.append(f"The cost of effort is that of {year} in the books.")
            money.cost = float(np.mean([row["cost"] for row in rows])) * _to_latest_prices(books, year, notes)
        elif totals:
            year, total = (
                total_year,
                sum(row["total_cost"] for row in totals) * _to_latest_prices(books, total_year, notes),
            )
    if total and (effort := _in_year(data, "effort", year)):
        money.cost = total / effort
        notes.append(
            f"The cost of effort is the total cost, {total:,.0f}, over the effort of {year}, {effort:,.6g}."
        )
    elif total and data is not None and not with_effort and year == data.years[-1]:
        money.cost, money.is_relative, money.effort_unit = total, True, f"times the effort of {year}"
        notes.append(f"There are no effort figures, so effort is counted in multiples of that of {year}.")
    elif total:
        notes.append(
            "The total cost cannot be used, as its year has no effort. Set `cost_year`, or give `cost`."
        )
    if settings.discount is None and price and money.cost is not None:
        notes.append(f"No discount rate was given, so {USUAL_DISCOUNT:.0%} a year was assumed.")
    return money
