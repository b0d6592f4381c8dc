"""Money by month or by trip, brought to the year by the catch or effort that it goes with."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from statistics import fmean, pstdev

from catchbook._books.combine.book import Track
from catchbook._books.combine.records import standing
from catchbook._books.combine.stocks import Stock
from catchbook._books.description import ADDITIVE, Key, in_words
from catchbook._phrases import joined, say

_GOES_WITH = {
    "price": "catch",
    "value": "catch",
    "cost_per_tonne": "catch",
    "cost": "effort",
    "total_cost": "effort",
}
_NEARLY_ALL = 0.9

Periods = dict[object, float]


def _by_period(tracks: Iterable[Track], by_row: bool, by_part: bool = True) -> dict[int, Periods]:
    found: dict[int, Periods] = defaultdict(lambda: defaultdict(float))
    for series, i in (cell for track in tracks for cell in standing(track)):
        period, part = series.periods[i] if series.periods else "", series.part if by_part else ""
        if (value := series.values[i]) is not None and (period or by_row or part):
            where = (series.sheet.file, series.table, series.rows[i]) if by_row else (period, part)
            found[series.years[i]][where] += value
    return found


def _weights(stock: Stock, key: Key, figures: dict[int, Periods], by_row: bool) -> dict[int, Periods]:
    """The catch or effort of each period. Failing that, a value over its price tells the catch."""

    by_part = any(series.part for series in stock.tracks[key].sources)

    def beside(measure: str) -> dict[int, Periods]:
        own = stock.of(measure).items()
        tracks = (track for k, track in own if key.gear in ("", k.gear) and key.region in ("", k.region))
        return _by_period(tracks, by_row, by_part)

    weights = beside(_GOES_WITH[key.measure])
    for year, values in beside("value").items() if key.measure == "price" else ():
        prices = figures.get(year, {})
        weights[year] = weights[year] or {
            at: own / prices[at] for at, own in values.items() if prices.get(at)
        }
    return weights


def _weighted(key: Key, figures: Periods, weights: Periods) -> tuple[float, float] | None:
    """The year's figure, and the share of its catch or effort that has one."""
    paired = {where: weight for where, weight in weights.items() if weight and figures.get(where)}
    if not paired:
        return None
    covered = sum(paired.values()) / sum(weights.values())
    if key.measure not in ADDITIVE:
        return sum(figures[where] * weight for where, weight in paired.items()) / sum(
            paired.values()
        ), covered
    unpaired = sum(figure for where, figure in figures.items() if where not in paired)
    return sum(map(figures.__getitem__, paired)) / covered + unpaired, covered


def _scatter(figures: Iterable[float]) -> float:
    own = list(figures)
    return pstdev(own) / fmean(own) if fmean(own) > 0 else 0.0


def _could_differ_by(key: Key, figures: Periods, weights: Periods) -> float:
    """The share by which the periods with no figure could be unlike the rest."""
    rates = [
        figure / (weights[where] if key.measure in ADDITIVE else 1)
        for where, figure in figures.items()
        if figure and weights.get(where)
    ]
    return min(2 * _scatter(rates), 1) if len(rates) > 2 else 1.0


def _to_years(
    stock: Stock, key: Key, track: Track
) -> tuple[dict[int, float | None], dict[int, tuple[str, float]]]:
    """The yearly figures, and a year's doubt, with the share by which it could move that year's figure."""
    by_row = any(series.is_trips for series in track.sources)
    by_year = _by_period([track], by_row)
    weights, most = _weights(stock, key, by_year, by_row), max(map(len, by_year.values()), default=0)
    values, doubts = dict(track.values), {}
    for year, figures in sorted(by_year.items()):
        if values.get(year) is None:
            continue
        if found := _weighted(key, figures, weights[year]):
            values[year] = float(f"{found[0]:.14g}")
            if found[1] < _NEARLY_ALL:
                doubts[year] = "raised", (1 - found[1]) * _could_differ_by(key, figures, weights[year])
        elif len(figures) < most and not by_row:
            values[year] = None
            doubts[year] = "left out", 0.0
        elif key.measure not in ADDITIVE and len(set(figures.values())) > 1:
            doubts[year] = "plain mean", _scatter(figures.values())
        elif key.measure in ADDITIVE and (by_row or most not in (1, 2, 4) and most < 12):
            doubts[year] = "summed", 1.0
    return values, doubts


def _sentence(doubt: str, key: Key, year: int) -> str:
    about = {"year": year, "what": str(key._replace(stock="")), "measure": in_words(_GOES_WITH[key.measure])}
    if doubt == "raised":
        return say(
            "In {year}, the {what} is missing for some months or trips, which are taken to be like the rest.",
            **about,
        )
    found = {
        "left out": say("In {year}, the {what} lacks some months, so that year is left out.", **about),
        "plain mean": say(
            "In {year}, the {what} is a plain mean of its months or trips, as they have no {measure}.",
            **about,
        ),
        "summed": say(
            "In {year}, the {what} is summed over months or trips that may not be the whole year's.", **about
        ),
    }
    return joined([found[doubt], say("Give the {measure} of the same months, or a yearly figure.", **about)])


def weigh_periods(stock: Stock) -> None:
    """A rate is averaged by its weights. A total that misses some of them is raised to cover all."""
    for key, track in stock.of(*_GOES_WITH).items():
        if any(series.periods or series.is_trips or series.part for series in track.sources):
            values, doubts = _to_years(stock, key, track)
            # A copy, as a fleet's track may serve other stocks.
            stock.tracks[key] = replace(track, values=values)
            stock.period_doubts += [
                {
                    "measure": key.measure,
                    "first_year": year,
                    "year": year,
                    "text": _sentence(doubt, key, year),
                }
                | {"is_of_header": False, "at": f"{key.measure} {year}", "moves": moves}
                for year, (doubt, moves) in doubts.items()
            ]
