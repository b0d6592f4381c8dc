"""The fleet's yearly accounts by segment (Taghavimotlagh et al. 2022, tables 4 and 5)."""

from catchbook._files import Table
from catchbook._settings.stock import Segment


def fleet_table(fleet: list[Segment], jobs: float | None = None) -> Table:
    """Tabulate costs by item and segment, with totals and means per vessel. `jobs` is the fleet's."""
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
                per_vessel = amount / segment.vessels if segment.vessels and item != "vessels" else None
                rows.append(
                    {"segment": segment.name, "item": item, "amount": amount, "per_vessel": per_vessel}
                )
    return rows
