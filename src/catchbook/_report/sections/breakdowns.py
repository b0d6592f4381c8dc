"""Catch, effort and CPUE in summary: for the whole stock, by gear and by region."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from catchbook._files import Table
from catchbook._report.blocks import Blocks, Grid, Picture
from catchbook._report.chart import COLOURS, Chart, short
from catchbook._report.numbers import figure, percent
from catchbook._series.data import StockData, column

_MEASURES = {"catch": "Catch (t)", "effort": "Effort", "cpue": "CPUE"}


def _total(rows: Table, measure: str) -> float:
    known = [row[measure] for row in rows if row.get(measure) is not None]
    return sum(known) if known else np.nan


def _yearly(rows: Table, label: str) -> dict[str, Table]:
    """Return each gear's, or region's, catch, effort and CPUE by year, with NaN where it is not known."""
    groups: dict[tuple[str, int], Table] = defaultdict(list)
    for row in rows:
        groups[row[label], row["year"]].append(row)
    yearly: dict[str, Table] = defaultdict(list)
    for (name, year), group in sorted(groups.items()):
        # Catch whose effort is not known would inflate CPUE.
        paired = [row for row in group if row.get("catch") is not None and row.get("effort")] or group
        cpue = _total(paired, "catch") / (_total(paired, "effort") or np.nan)
        yearly[name].append(
            {"year": year, "catch": _total(group, "catch"), "effort": _total(group, "effort"), "cpue": cpue}
        )
    return yearly


def _statistics(part: str, **measures: np.ndarray) -> Table:
    """Return a row for each measure, with its count, mean, standard deviation and range."""
    known = {measure: values[np.isfinite(values)] for measure, values in measures.items()}
    return [
        {"part": part, "measure": measure, "n": len(values), "mean": values.mean()}
        | {"sd": values.std(ddof=1) if len(values) > 1 else None, "min": values.min(), "max": values.max()}
        for measure, values in known.items()
        if len(values)
    ]


def _statistics_of_part(part: str, with_catch: Table, with_effort: Table) -> Table:
    effort, cpue = column(with_effort, "effort"), column(with_effort, "cpue")
    return _statistics(part, catch=column(with_catch, "catch"), effort=effort, cpue=cpue)


def _part_names(yearly: dict[str, Table]) -> list[str]:
    """Return the names of the gears or regions, or none where the books do not split the stock so."""
    return [name for name in yearly if name] if len(yearly) > 1 else []


def summary_statistics(data: StockData, fishing: Table) -> Table:
    """Return statistics of the yearly figures, for the whole stock and for each gear and region.

    A region's effort is in standard units, as the efforts of its gears cannot be added.
    """
    cpue = data.catch / np.where(data.effort > 0, data.effort, np.nan)
    table = _statistics("Whole stock", catch=data.catch, effort=data.effort, cpue=cpue)
    gears, regions = _yearly(fishing, "gear"), _yearly(fishing, "region")
    standard = _yearly(data.regions, "region")
    for gear in _part_names(gears):
        table += _statistics_of_part(f"Gear: {gear}", gears[gear], gears[gear])
    for region in _part_names(regions):
        table += _statistics_of_part(f"Region: {region}", regions[region], standard.get(region, []))
    pooled = [row for region in _part_names(standard) for row in standard[region]]
    return table + _statistics_of_part("Regions with effort, pooled", pooled, pooled)


def catch_by_gear(years: np.ndarray, fishing: Table) -> dict[str, np.ndarray]:
    """Return each gear's catch by year, the largest first. Gears beyond the chart's colours are summed."""
    catches: dict[str, np.ndarray] = defaultdict(lambda: np.zeros(len(years)))
    for row in fishing:
        if row.get("catch"):
            catches[row["gear"] or "gear not given"][row["year"] - years[0]] += row["catch"]
    ranked = sorted(catches.items(), key=lambda pair: -pair[1].sum())
    if len(ranked) > len(COLOURS):
        ranked, rest = ranked[: len(COLOURS) - 1], ranked[len(COLOURS) - 1 :]
        ranked.append((f"{len(rest)} other gears", np.sum([catch for _, catch in rest], axis=0)))
    return dict(ranked)


def _shares(names: Iterable[str], catches: np.ndarray) -> str:
    return "; ".join(f"{n}, {percent(c / catches.sum())}" for n, c in zip(names, catches, strict=True) if c)


def gear_picture(years: np.ndarray, fishing: Table) -> Picture | None:
    gears = catch_by_gear(years, fishing)
    if len(gears) < 2:
        return None
    chart, catches = Chart("Year", "Catch (t)"), np.array(list(gears.values()))
    for gear, catch, top, colour in zip(gears, catches, catches.cumsum(axis=0), COLOURS, strict=False):
        # One shape a gear costs far less to draw than a bar for each of its years.
        edges = np.append(years, years[-1] + 1) - 0.5
        chart.axes.stairs(top, edges, baseline=top - catch, fill=True, color=colour, label=short(gear))
    last = np.flatnonzero(catches.sum(axis=0))[-1]
    sentence = f"Shares of the catch in the books, over all years: {_shares(gears, catches.sum(axis=1))}."
    if np.count_nonzero(catches[:, last]) > 1:
        sentence += f" In {years[last]}: {_shares(gears, catches[:, last])}."
    table = [
        {"year": year, "gear": gear, "catch": value}
        for gear, catch in gears.items()
        for year, value in zip(years, catch, strict=True)
    ]
    return chart.picture("Catch by gear", sentence, "report/catch_by_gear.csv", table)


def summary_table(data: StockData, fishing: Table, effort_unit: str) -> Blocks:
    table = summary_statistics(data, fishing)
    rows = [
        [row["part"], _MEASURES[row["measure"]], str(row["n"])]
        + [figure(row[name], 4) for name in ("mean", "sd", "min", "max")]
        for row in table
    ]
    headers = ["Part", "Figure", "n", "Mean", "Standard deviation", "Minimum", "Maximum"]
    is_split = any(row["part"] != table[0]["part"] for row in table)
    source = "ingest/fishing.csv" if is_split else "standardize/annual.csv"
    yield Grid("Summary statistics of the yearly figures", headers, rows, source, 2)
    if with_effort := [row["part"] for row in table if row["measure"] == "effort"]:
        by_gear = any(part.startswith("Gear") for part in with_effort)
        yield (
            f"Effort ({effort_unit}) is as the models use it, and CPUE is in tonnes per unit of effort."
            + " A gear's own effort is as the books give it, before standardisation." * by_gear
        )
