"""Bring a stock's money to one figure a year: weight months and trips, add up items, chain a deflator."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from statistics import fmean, pstdev

from catchbook._books.combine.book import AnnualSeries
from catchbook._books.combine.lines import grouped, table_of
from catchbook._books.combine.records import cells_in_force
from catchbook._books.combine.stocks import FleetLookup, Stock, yearly_total
from catchbook._books.combine.yearly import rounded
from catchbook._books.data_model import ADDITIVE, Key, in_words
from catchbook._books.language.matching import normalize_text
from catchbook._books.language.money_terms import COST_ITEM_PREFIX
from catchbook._phrases import joined, say

# The measure by which each kind of money is weighted.
_WEIGHTED_BY = {
    "price": "catch",
    "value": "catch",
    "cost_per_tonne": "catch",
    "cost": "effort",
    "total_cost": "effort",
}
# Money that covers this share of a year's catch or effort needs no remark.
_NEARLY_ALL = 0.9
_ON_THE_YEAR_BEFORE = re.compile(r"\b(previous year|preceding year|annee precedente|ano anterior) 100\b")

# One year's figures by month and part, or by trip.
Periods = dict[object, float]


def annualize_money(stock: Stock) -> None:
    """Replace a stock's series of money by ones with a single figure a year.

    They are copies, as a fleet's series may serve other stocks.
    """
    money = stock.of(*_WEIGHTED_BY)
    fleets = {measure: FleetLookup(stock.of(measure)) for measure in ("catch", "effort", "value") if money}
    for key, annual in money.items():
        if any(series.periods or series.is_trips or series.part for series in annual.sources):
            stock.annual_series[key] = replace(annual, values=_to_years(stock, key, fleets))
    items = (key for key in money if key.series.startswith(COST_ITEM_PREFIX))
    for keys in grouped(items, lambda key: key._replace(series="")).values():
        # Each item of cost, such as fuel, is replaced by the sum of all. A year that lacks one has no sum.
        annual_series = {key: stock.annual_series[key] for key in keys}
        whole = set.intersection(*(set(annual.known()) for annual in annual_series.values()))
        total = yearly_total(annual_series)
        sums = {
            year: total[year] if year in whole else None
            for annual in annual_series.values()
            for year in annual.values
        }
        stock.annual_series |= {key: replace(annual, values=sums) for key, annual in annual_series.items()}
    for key, annual in stock.of("deflator").items():
        if any(_ON_THE_YEAR_BEFORE.search(normalize_text(series.label)) for series in annual.sources):
            stock.annual_series[key] = replace(annual, values=_chained(annual.values))


def _chained(changes: dict[int, float | None]) -> dict[int, float | None]:
    """Chain a deflator that is given as "previous year = 100", so that its last year is 100.

    level[year - 1] = level[year] × 100 / change[year]. The chain reaches back only to the first gap.
    """
    levels: dict[int, float | None] = dict.fromkeys(changes)
    year, level = max((year for year, value in changes.items() if value), default=0), 100.0
    while year in levels:
        levels[year] = rounded(level, 10)
        if not (change := changes[year]):
            break
        year, level = year - 1, level * 100 / change
    return levels


def _by_period(annual_series: Iterable[AnnualSeries], by_row: bool, by_part: bool) -> dict[int, Periods]:
    """Return each year's figures, summed by row for trips, and else by month and part."""
    by_year: dict[int, Periods] = defaultdict(lambda: defaultdict(float))
    for cell in (cell for annual in annual_series for cell in cells_in_force(annual)):
        part = cell.series.part if by_part else ""
        if cell.value is not None and (cell.period or by_row or part):
            where = (table_of(cell.series), cell.row) if by_row else (cell.period, part)
            by_year[cell.year][where] += cell.value
    return by_year


def _weighted(key: Key, figures: Periods, weights: Periods) -> tuple[float, float] | None:
    """Return a year's figure, and the share of its catch or effort that the periods with money cover.

    A rate is the weighted mean of the periods. A total is their sum, divided by that share.
    """
    paired = {where: weight for where, weight in weights.items() if weight and figures.get(where)}
    if not paired:
        return None
    covered = sum(paired.values()) / sum(weights.values())
    if key.measure not in ADDITIVE:
        return fmean([figures[where] for where in paired], list(paired.values())), covered
    unpaired = sum(figure for where, figure in figures.items() if where not in paired)
    return sum(map(figures.__getitem__, paired)) / covered + unpaired, covered


def _cv(figures: Iterable[float]) -> float:
    """Return the coefficient of variation."""
    values = list(figures)
    return pstdev(values) / fmean(values) if fmean(values) > 0 else 0.0


def _could_differ_by(key: Key, figures: Periods, weights: Periods) -> float:
    """Return the share by which the periods with no figure could differ: twice the others' CV, up to 1."""
    rates = [
        figure / (weights[where] if key.measure in ADDITIVE else 1)
        for where, figure in figures.items()
        if figure and weights.get(where)
    ]
    return min(2 * _cv(rates), 1) if len(rates) > 2 else 1.0


def _to_years(stock: Stock, key: Key, fleets: dict[str, FleetLookup]) -> dict[int, float | None]:
    """Return one figure a year from months or trips, and add what is unsure to `period_doubts`."""
    annual, measure = stock.annual_series[key], _WEIGHTED_BY[key.measure]
    by_row = any(source.is_trips for source in annual.sources)
    by_part = any(source.part for source in annual.sources)
    by_year = _by_period([annual], by_row, by_part)
    weights_by_year = _by_period(fleets[measure].within(key).values(), by_row, by_part)
    landed = _by_period(
        fleets["value"].within(key).values() if key.measure == "price" else (), by_row, by_part
    )
    values, most = dict(annual.values), max(map(len, by_year.values()), default=0)
    for year, figures in sorted(by_year.items()):
        if values.get(year) is None:
            continue
        # Where the catch is not given by month, it is the landed value over the price.
        weights = weights_by_year[year] or {
            at: value / figures[at] for at, value in landed[year].items() if figures.get(at)
        }
        about = {"year": year, "what": str(key._replace(stock="")), "measure": in_words(measure)}
        cure = say("Give the {measure} of the same months, or a yearly figure.", **about)
        if weighted := _weighted(key, figures, weights):
            figure, covered = weighted
            values[year] = rounded(figure)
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
            moves = _cv(figures.values())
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
