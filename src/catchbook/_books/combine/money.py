"""A stock's money as one figure a year: months and trips weighted, items added up, a deflator chained."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from statistics import fmean, pstdev

from catchbook._books.combine.book import AnnualSeries
from catchbook._books.combine.lines import grouped, table_of
from catchbook._books.combine.records import cells_in_force
from catchbook._books.combine.stocks import Fleets, Stock, total_of
from catchbook._books.combine.yearly import rounded
from catchbook._books.description import ADDITIVE, Key, in_words
from catchbook._books.language.matching import plain
from catchbook._books.language.money_terms import ITEM
from catchbook._phrases import joined, say

_GOES_WITH = {
    "price": "catch",
    "value": "catch",
    "cost_per_tonne": "catch",
    "cost": "effort",
    "total_cost": "effort",
}
_NEARLY_ALL = 0.9
_ON_THE_YEAR_BEFORE = re.compile(r"\b(previous year|preceding year|annee precedente|ano anterior) 100\b")

Periods = dict[object, float]


def settle_money(stock: Stock) -> None:
    """The tracks are replaced by copies, as a fleet's may serve other stocks."""
    money = stock.of(*_GOES_WITH)
    fleets = {measure: Fleets(stock.of(measure)) for measure in ("catch", "effort", "value") if money}
    for key, track in money.items():
        if any(series.periods or series.is_trips or series.part for series in track.sources):
            stock.tracks[key] = replace(track, values=_to_years(stock, key, fleets))
    items = (key for key in money if key.series.startswith(ITEM))
    for keys in grouped(items, lambda key: key._replace(series="")).values():
        # Each item stands for the sum of all. A year that lacks one has no sum.
        tracks = {key: stock.tracks[key] for key in keys}
        whole, total = set.intersection(*(set(track.known()) for track in tracks.values())), total_of(tracks)
        sums = {
            year: total[year] if year in whole else None for track in tracks.values() for year in track.values
        }
        stock.tracks |= {key: replace(track, values=sums) for key, track in tracks.items()}
    for key, track in stock.of("deflator").items():
        if any(_ON_THE_YEAR_BEFORE.search(plain(series.label)) for series in track.sources):
            stock.tracks[key] = replace(track, values=_chained(track.values))


def _chained(changes: dict[int, float | None]) -> dict[int, float | None]:
    """On one base. A chain reaches back from the last year only as far as it has no gap."""
    levels: dict[int, float | None] = dict.fromkeys(changes)
    year, level = max((year for year, value in changes.items() if value), default=0), 100.0
    while year in levels:
        levels[year] = rounded(level, 10)
        if not (change := changes[year]):
            break
        year, level = year - 1, level * 100 / change
    return levels


def _by_period(tracks: Iterable[AnnualSeries], by_row: bool, by_part: bool) -> dict[int, Periods]:
    found: dict[int, Periods] = defaultdict(lambda: defaultdict(float))
    for cell in (cell for track in tracks for cell in cells_in_force(track)):
        part = cell.series.part if by_part else ""
        if cell.value is not None and (cell.period or by_row or part):
            found[cell.year][(table_of(cell.series), cell.row) if by_row else (cell.period, part)] += (
                cell.value
            )
    return found


def _weighted(key: Key, figures: Periods, weights: Periods) -> tuple[float, float] | None:
    """The year's figure, and the share of its catch or effort that has one."""
    paired = {where: weight for where, weight in weights.items() if weight and figures.get(where)}
    if not paired:
        return None
    covered = sum(paired.values()) / sum(weights.values())
    if key.measure not in ADDITIVE:
        return fmean([figures[where] for where in paired], list(paired.values())), covered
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


def _to_years(stock: Stock, key: Key, fleets: dict[str, Fleets]) -> dict[int, float | None]:
    """A rate is averaged by its weights. A total that misses some of them is raised to cover all."""
    track, measure = stock.tracks[key], _GOES_WITH[key.measure]
    form = any(source.is_trips for source in track.sources), any(source.part for source in track.sources)
    by_year, weighed = _by_period([track], *form), _by_period(fleets[measure].within(key).values(), *form)
    landed = _by_period(fleets["value"].within(key).values() if key.measure == "price" else (), *form)
    values, most, by_row = dict(track.values), max(map(len, by_year.values()), default=0), form[0]
    for year, figures in sorted(own for own in by_year.items() if values.get(own[0]) is not None):
        # With no catch, a value over its price tells it.
        weights = weighed[year] or {
            at: own / figures[at] for at, own in landed[year].items() if figures.get(at)
        }
        about = {"year": year, "what": str(key._replace(stock="")), "measure": in_words(measure)}
        cure = say("Give the {measure} of the same months, or a yearly figure.", **about)
        if found := _weighted(key, figures, weights):
            values[year], covered = rounded(found[0]), found[1]
            if covered >= _NEARLY_ALL:
                continue
            moves, cure = (1 - covered) * _could_differ_by(key, figures, weights), ""
            text = say(
                "In {year}, the {what} is missing for some months or trips, which are taken to be like the"
                " rest.",
                **about,
            )
        elif len(figures) < most and not by_row:
            values[year], moves = None, 0.0
            text = say("In {year}, the {what} lacks some months, so that year is left out.", **about)
        elif key.measure not in ADDITIVE and len(set(figures.values())) > 1:
            moves = _scatter(figures.values())
            text = say(
                "In {year}, the {what} is a plain mean of its months or trips, as they have no {measure}.",
                **about,
            )
        elif key.measure in ADDITIVE and (by_row or most not in (1, 2, 4) and most < 12):
            moves = 1.0
            text = say(
                "In {year}, the {what} is summed over months or trips that may not be the whole year's.",
                **about,
            )
        else:
            continue
        stock.period_doubts.append(
            {"measure": key.measure, "first_year": year, "year": year, "text": joined([text, cure])}
            | {"is_of_header": False, "at": f"{key.measure} {year}", "moves": moves}
        )
    return values
