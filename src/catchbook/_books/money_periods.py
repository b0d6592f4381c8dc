"""Money by month or by trip, brought to the year by the catch or effort that it goes with."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from catchbook._books.book import Track
from catchbook._books.series import ADDITIVE, Findings
from catchbook._books.stocks import Stock, standing

_GOES_WITH = {
    "price": "catch",
    "value": "catch",
    "cost_per_tonne": "catch",
    "cost": "effort",
    "total_cost": "effort",
}


def _by_period(tracks: Iterable[Track], by_row: bool) -> dict[int, dict[object, float]]:
    found: dict[int, dict[object, float]] = defaultdict(lambda: defaultdict(float))
    for series, i in (cell for track in tracks for cell in standing(track)):
        period = series.periods[i] if series.periods else ""
        if (value := series.values[i]) and (period or by_row):
            where = (series.sheet.file, series.table, series.rows[i]) if by_row else period
            found[series.years[i]][where] += value
    return found


def weigh_periods(stock: Stock, findings: Findings) -> None:
    """A rate is averaged by its weights. A total that misses some of them is raised to cover all."""
    for key, track in stock.of(*_GOES_WITH).items():
        if not any(series.periods or series.is_trips for series in track.sources):
            continue
        by_row = any(series.is_trips for series in track.sources)
        partners = [
            partner
            for other, partner in stock.of(_GOES_WITH[key.measure]).items()
            if key.gear in ("", other.gear) and key.region in ("", other.region)
        ]
        weights, values, raised = _by_period(partners, by_row), dict(track.values), []
        for year, figures in _by_period([track], by_row).items():
            paired = {where: weight for where, weight in weights[year].items() if where in figures}
            if not paired or values.get(year) is None:
                continue
            if key.measure not in ADDITIVE:
                whole = sum(figures[where] * weight for where, weight in paired.items()) / sum(
                    paired.values()
                )
            elif len(paired) < len(weights[year]):
                whole = (
                    sum(map(figures.__getitem__, paired)) * sum(weights[year].values()) / sum(paired.values())
                )
                raised.append(year)
            else:
                continue
            values[year] = float(f"{whole:.14g}")
        # A copy, as a fleet's track may serve other stocks.
        stock.tracks[key] = replace(track, values=values)
        if raised:
            findings.remark(
                f"The {key} is incomplete in {', '.join(map(str, raised))}: some months or trips have none."
                f" It is raised in proportion to their {_GOES_WITH[key.measure]}.",
                stock.name,
            )
