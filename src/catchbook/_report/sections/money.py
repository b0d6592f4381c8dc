"""The price and the cost in force, with the sums that led to them."""

from catchbook._economics.words import amount
from catchbook._report.blocks import Blocks, Bullets, Grid
from catchbook._report.numbers import exact, figure
from catchbook._report.view import View

_MOST_STEPS = 14


def _price_and_cost_sentence(view: View) -> str:
    """State the price, the cost and the discount rate that the figures use."""
    money = view.money
    assert money.price and money.cost is not None
    cost = f"a unit of effort costs {amount(money.cost)}"
    if money.cost_slope:
        cost = (
            f"an effort E costs {amount(money.cost)} E + {amount(money.cost_slope)} E²/2, at MEY as under"
            " the TAC"
        )
    if money.cost_share < 1:
        cost += f", which is this stock's {amount(100 * money.cost_share, 3)}% of the fleet's cost"
    tonne = "a tonne landed" if money.landed_share < 1 else "a tonne"
    year = f" Money is that of {money.year}." if money.year else ""
    if money.flexibility:
        at = f"landings of {figure(money.usual_catch * money.landed_share)} t" if money.usual_catch else "MSY"
        year += (
            f" That price is for {at}, and falls by {amount(money.flexibility)}% for each 1% more. Rent is"
            " the fleet's alone: what buyers gain from a lower price is not counted."
        )
    return (
        f"The price is {amount(money.price)} {money.currency} {tonne}; {cost}; and the discount rate is"
        f" {amount(100 * money.discount)}% a year.{year}"
    )


def _calculation_table(view: View, side: str) -> Grid:
    """Return the table of the steps that led to the price or to the cost, as `side` says."""
    steps = [row for row in view.table("reference_points/footing") if row["of"] == side]
    rows = [[row["step"], row["sum"], f"{amount(row['result'])} {row['unit']}"] for row in steps]
    if len(rows) > _MOST_STEPS:
        half = _MOST_STEPS // 2
        rows = [*rows[:half], [f"{len(rows) - 2 * half} more steps are in the file", "", ""], *rows[-half:]]
    rows = [[step, sum_ if len(sum_) < 120 else "the lines above", result] for step, sum_, result in rows]
    headers = ["Step", "Sum", f"Result ({view.money.currency})"]
    return Grid(f"How the {side} was worked out", headers, rows, "reference_points/footing.csv", 2)


def _fleet(view: View) -> Blocks:
    fleet = view.table("reference_points/fleet")
    segments = list(dict.fromkeys(row["segment"] for row in fleet))
    cells = {(row["item"], row["segment"]): row for row in fleet}
    for caption, name, text in (
        ("The fleet's year", "amount", exact),
        ("A vessel's year", "per_vessel", figure),
    ):
        rows = [
            [item, *(text(cells.get((item, segment), {}).get(name)) for segment in segments)]
            for item in dict.fromkeys(row["item"] for row in fleet if row[name] is not None)
        ]
        caption += f" ({view.money.currency} as given, but for the counts)"
        yield Grid(caption, ["Item", *segments], rows, "reference_points/fleet.csv")


def money(view: View) -> Blocks:
    yield view.money.obstacle or _price_and_cost_sentence(view)
    yield _calculation_table(view, "price")
    yield _calculation_table(view, "cost")
    yield Bullets([*view.money.warnings, *view.money.notes])
    yield from _fleet(view)
