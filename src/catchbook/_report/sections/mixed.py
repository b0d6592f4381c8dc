"""Mixed fisheries, on the page of all stocks."""

from catchbook._files import Row, Table
from catchbook._models.registry import title_of
from catchbook._report.blocks import Blocks, Grid
from catchbook._report.numbers import estimate_in, figure, percent, with_interval

_AIMS = {
    "yield": "Largest yield",
    "rent": "Largest rent",
    "safe": "Safe: all at B_MSY or more",
    "limit": "Limit: all at half B_MSY or more",
    "current": "The latest effort",
}
_MOST_CURVES, _MOST_CHARTED, _MOST_STOCKS = 6, 10, 40


def _cell(row: Row, name: str) -> str:
    return with_interval(estimate_in(row, name))


def _harm(stocks: Table, aim: str) -> str:
    """Say which stocks fall below B_MSY under the effort for this aim."""
    sizes = {row["stock"]: row["b_bmsy"] for row in stocks if row["aim"] == aim}
    groups = {
        "dies out": [stock for stock, b in sizes.items() if b < 1e-3],
        "falls below half B_MSY": [stock for stock, b in sizes.items() if 1e-3 <= b < 0.5],
        "settles below B_MSY": [stock for stock, b in sizes.items() if 0.5 <= b < 0.995],
    }
    outcomes = [f"{stock} {outcome}" for outcome, members in groups.items() for stock in members]
    more = f", and {len(outcomes) - 5} more are below B_MSY" if len(outcomes) > 5 else ""
    return (
        f"under it, {', '.join(outcomes[:5])}{more}" if outcomes else "under it, no stock settles below B_MSY"
    )


def _summary(aims: dict[str, Row], stocks: Table) -> str:
    safe, unit = aims["safe"], aims["safe"]["effort_unit"]
    text = (
        f"The largest lasting yield takes {_cell(aims['yield'], 'effort')} {unit}; {_harm(stocks, 'yield')}."
    )
    if "rent" in aims and aims["rent"]["effort"]:
        text += f" The largest rent takes {_cell(aims['rent'], 'effort')}; {_harm(stocks, 'rent')}."
    elif "rent" in aims:
        text += " No effort pays, even for all the stocks together."
    return (
        f"{text} The largest effort that keeps the weakest stock, {safe['weakest']}, safe at its B_MSY is"
        f" {_cell(safe, 'effort')}."
    )


def _charts(aims: dict[str, Row], curves: Table) -> Blocks:
    # matplotlib takes a second to import, and most runs have no mixed fishery.
    from catchbook._report.chart import Chart

    x_label, whole = f"Effort ({aims['yield']['effort_unit']})", [row for row in curves if not row["stock"]]
    chart = Chart(x_label, "Yield (t a year)", 3.4)
    chart.line(whole, "effort", "yield", "all together")
    stocks = list(dict.fromkeys(row["stock"] for row in curves if row["stock"]))
    for style, stock in enumerate(stocks if len(stocks) <= _MOST_CURVES else [], start=1):
        chart.line([row for row in curves if row["stock"] == stock], "effort", "yield", stock, style)
    chart.reference_line(aims["safe"]["effort"], "safe effort", vertical=True)
    sentence = f"Together they can give {_cell(aims['yield'], 'yield')} t a year."
    yield chart.picture("Yield under one effort", sentence, "mixed_curves.csv")
    if (best := aims.get("rent")) and best["effort"]:
        chart = Chart(x_label, f"Rent ({best['currency']} a year)", 3.4)
        chart.line([row for row in whole if row["rent"] >= -best["rent"]], "effort", "rent")
        chart.reference_line(0, style=0)
        chart.reference_line(aims["safe"]["effort"], "safe effort", vertical=True)
        sentence = f"The fishery's rent peaks at {_cell(best, 'rent')} {best['currency']} a year."
        yield chart.picture("Rent under one effort", sentence, "mixed_curves.csv")


def _one_effort(tables: dict[str, Table], with_charts: bool) -> Blocks:
    aims, stocks = {row.get("aim", ""): row for row in tables["mixed_effort"]}, tables["mixed_stocks"]
    if "yield" not in aims:
        yield f"The best effort for the whole fishery cannot be given. {tables['mixed_effort'][0]['note']}"
        return
    yield _summary(aims, stocks)
    yield aims["yield"]["note"]
    names = {"effort": f"Effort ({aims['yield']['effort_unit']})", "yield": "Yield (t)"}
    if "rent" in aims:
        names |= {
            name: f"{name.title()} ({aims['rent']['currency']})" for name in ("revenue", "cost", "rent")
        }
    rows = [[_AIMS[aim], *(_cell(row, name) for name in names)] for aim, row in aims.items()]
    yield Grid(
        "One effort for all, a year, once the stocks have settled",
        ["Aim", *names.values()],
        rows,
        "mixed_effort.csv",
    )
    rows = [
        [_AIMS[row["aim"]], row["stock"], _cell(row, "yield"), _cell(row, "b_bmsy")]
        + ["–" if row["p_below_half"] is None else percent(row["p_below_half"])]
        for row in stocks
        if len(stocks) <= _MOST_STOCKS * len(aims) or row["stock"] == aims[row["aim"]]["weakest"]
    ]
    headers = ["Aim", "Stock", "Yield (t)", "B/B_MSY", "Chance below half B_MSY"]
    yield Grid("What each effort does to the stocks", headers, rows, "mixed_stocks.csv", 2)
    if with_charts:
        yield from _charts(aims, tables["mixed_curves"])


def mixed_fishery(tables: dict[str, Table], name: str, place: int) -> Blocks:
    """Yield a mixed fishery's best efforts, and the fits of its summed catch.

    `place` is the fishery's among all. Only the first few have charts, to keep the page quick.
    """
    of_fishery = {
        table: [row for row in rows if row["fishery"] == name]
        for table, rows in tables.items()
        if table.startswith("mixed_")
    }
    yield f"These stocks share one effort: {of_fishery['mixed_fisheries'][0]['stocks'][:400]}."
    if of_fishery["mixed_effort"]:
        yield from _one_effort(of_fishery, place < _MOST_CHARTED)
    rows = [
        [
            title_of(row["model"]),
            _cell(row, "msy"),
            _cell(row, "e_msy"),
            figure(row.get("sum_of_parts")),
            row["note"],
        ]
        for row in of_fishery["mixed_fisheries"]
        if row.get("model")
    ]
    headers = ["Model", "MSY (t)", "E_MSY", "Sum of the stocks' MSYs (t)", "Note"]
    yield Grid("Their summed catch, fitted as one stock", headers, rows, "mixed_fisheries.csv", 1, [4])
    yield from (row["note"] for row in of_fishery["mixed_fisheries"] if not row.get("model"))
