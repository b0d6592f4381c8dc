"""The optimum sustainable yield (OSY) against the discount rate."""

from catchbook._files import Table
from catchbook._report.blocks import Blocks, Grid
from catchbook._report.chart import Chart
from catchbook._report.numbers import estimate_in, figure, with_interval
from catchbook._report.sections.economics import NO_BIOMASS, caveat_on_model, obstacle
from catchbook._report.view import View

_SOURCE = "osy/by_discount.csv"


def _trend_sentence(table: Table, name: str, unit: str) -> str:
    first, last, peak = table[0], table[-1], max(table, key=lambda row: row[name])
    start, end, top = (figure(row[name]) for row in (first, last, peak))
    if top not in (start, end):
        course = f"rises from {start} to {top} at a rate of {peak['discount']:g}, then falls to {end}"
    elif start == end:
        course = f"stays near {start}"
    else:
        course = f"{'rises' if last[name] > first[name] else 'falls'} from {start} to {end}"
    return f"As the rate goes from 0, which is MEY, to 1, it {course} {unit}."


def osy(view: View) -> Blocks:
    model, money = view.economics["biomass_model"], view.money
    table = [row for row in view.table("osy/by_discount") if row["model"] == model]
    if not table:
        yield view.economics["reasons"].get(model) or obstacle(view) or NO_BIOMASS
        return
    yield caveat_on_model(view, model)
    for name, label, unit in (
        ("biomass", "Biomass", "t"),
        ("yield", "Harvest", "t a year"),
        ("effort", "Effort", money.effort_unit),
        ("profit", "Profit", f"{money.currency} a year"),
    ):
        chart = Chart("Discount rate (a year)", f"{label} ({unit})")
        chart.line(table, "discount", name)
        chart.reference_line(money.discount, "rate in use", vertical=True)
        yield chart.picture(f"{label} at OSY", _trend_sentence(table, name, unit), _SOURCE)
    names = {"biomass": "Biomass (t)", "yield": "Yield (t)", "effort": "Effort"}
    names |= {"profit": f"Profit ({money.currency})", "present_value": f"Present value ({money.currency})"}
    rows = [
        [
            f"{row['discount']:g}" + (f" ({row['flag']})" if row["flag"] else ""),
            *(with_interval(estimate_in(row, name)) for name in names),
        ]
        for row in table
        if row["discount"] in (0, 0.05, 0.1, 0.2, 0.5, 1, money.discount)
    ]
    yield Grid("OSY by discount rate", ["Discount rate", *names.values()], rows, _SOURCE)
    if any(row["flag"] for row in table):
        yield (
            "Where d > r, money grows faster than the fish, and only the cost of catching them keeps the"
            " stock from being fished out."
        )
