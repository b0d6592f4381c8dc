"""One year's price a tonne, or cost a standard unit of effort, for the whole fishery."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from statistics import median
from typing import NamedTuple

import numpy as np

from catchbook._economics.prices_costs import remarks
from catchbook._economics.prices_costs.calculation import MATERIAL_CHANGE, Calculation
from catchbook._economics.prices_costs.deflator import STALE_MONEY_YEARS
from catchbook._economics.prices_costs.figures import IN_WORDS, Figure, Part
from catchbook._economics.prices_costs.parts import Parts
from catchbook._economics.words import Amount, amount
from catchbook._phrases import joined, say
from catchbook._problems import CannotEstimate
from catchbook._remarks import year_ranges

UNITS = {"price": "a tonne", "cost": "a unit of effort"}
_ODD_FACTOR, _YEARS_BEFORE = 5, 3
_FEWEST_YEARS_FOR_CV, _MOST_YEARS_FOR_CV = 3, 10


class Rate(NamedTuple):
    """A price a tonne or a cost a unit of effort, in the money of `money_year`.

    It was worked out with the catch and effort of `activity_year`, from figures of these `measures`. A mean
    price is that of the years in `period`.
    """

    amount: float
    money_year: int
    activity_year: int
    measures: frozenset[str] = frozenset()
    period: tuple[int, ...] = ()


def _nearest(years: Iterable[int], year: int) -> int:
    return min(years, key=lambda other: (abs(other - year), other), default=year)


def landed_at(price: Rate, landings: dict[int, float]) -> float:
    """Return the yearly landings that fetched this price: those of its years, or of the nearest."""
    return float(
        np.mean([landings[_nearest(landings, year)] for year in price.period or [price.activity_year]])
    )


def _as_given(figure: Figure, parts: Parts, calculation: Calculation) -> float:
    if figure.doubt:
        calculation.add_remarks(figure.doubt, impact=figure.impact)
    what = f"{IN_WORDS[figure.measure].capitalize()}, {figure.year}, from {figure.source}"
    return calculation.step(what, "", figure.amount, UNITS[parts.side])


def _price(parts: Parts, year: int, calculation: Calculation) -> Rate:
    """Return the year's price: the fishery's landed value over its landings."""
    activity_year = _nearest(parts.activity.landings, year)
    if figure := parts.single_rate(year, activity_year):
        return Rate(_as_given(figure, parts, calculation), figure.money_year, activity_year)
    value, money_year = parts.total(year, activity_year, calculation)
    catch = parts.activity.landings[activity_year]
    sum_ = f"{amount(value)} ÷ {amount(catch)} t"
    return Rate(
        calculation.step(f"Over the catch of {activity_year}", sum_, value / catch, "a tonne"),
        money_year,
        activity_year,
    )


def _is_in_standard_units(parts: Parts, activity_year: int) -> bool:
    """Return whether a cost that names no gear is for the models' unit of effort, but for creep."""
    activity = parts.activity
    if activity.reference_gear or activity_year not in activity.effort:
        return True
    nominal = activity.nominal_effort(Part(), activity_year)
    return (
        nominal is None
        or abs(nominal * activity.fishing_power(activity_year) / activity.effort[activity_year] - 1) < 1e-9
    )


def _cost(parts: Parts, year: int, slope: float, calculation: Calculation) -> Rate:
    """Return the year's cost: the fleet's total over its standard effort.

    So the choice of reference gear changes no rent and no landing tax. A total is taken to include what the
    cost's `slope` adds. With no effort figures the total itself is returned, as that year's effort then
    counts as 1.
    """
    activity = parts.activity
    activity_year = _nearest(activity.effort or activity.landings, year)
    measures = frozenset(figure.measure for figure in parts.in_use(year, activity_year))
    if "gear" not in activity.labels("effort"):
        gears = {f.part.gear for f in parts.as_given if f.measure == "cost" and f.year == year}
        if len(gears) > 1 and "" not in gears:
            raise CannotEstimate(
                say(
                    "The costs are by gear ({gears}), but effort is not, so they cannot be added up. Give"
                    " each gear's effort, or the fleet's `total_cost`.",
                    gears=joined(sorted(gears), ", "),
                )
            )
    if (
        (figure := parts.single_rate(year, activity_year))
        and figure.measure == "cost"
        and _is_in_standard_units(parts, activity_year)
    ):
        cost = _as_given(figure, parts, calculation)
        if (power := activity.fishing_power(figure.year)) != 1:
            what = f"For a creep of {activity.creep:g}% a year, to a unit of {max(activity.effort)}"
            cost = calculation.step(what, f"{amount(cost)} ÷ {amount(power, 4)}", cost / power, UNITS["cost"])
        return Rate(cost, figure.money_year, activity_year)
    if not activity.landings or (not activity.effort and "cost" in measures):
        raise CannotEstimate(
            say(
                "This cost needs the fishery's catch and effort to go with it. Give those, or `cost` a unit"
                " of effort."
            )
        )
    if activity_year != year and "cost_per_tonne" in measures:
        calculation.add_remarks(
            remarks.COST_WITHOUT_ACTIVITY(year=year, like=activity_year),
            impact=abs(year - activity_year) >= STALE_MONEY_YEARS,
        )
    total, money_year = parts.total(year, activity_year, calculation)
    effort = activity.effort.get(activity_year, 1.0)
    if slope and "cost" not in measures:
        if total < (rising := slope * effort**2 / 2):
            raise CannotEstimate(
                say(
                    "`tac_cost_slope` alone makes the effort of {year} cost {rising}, more than the total of"
                    " {total}. Lower it.",
                    year=activity_year,
                    rising=amount(rising),
                    total=amount(total),
                )
            )
        sum_ = f"{amount(total)} − {amount(rising)}"
        total = calculation.step("Less what `tac_cost_slope` adds", sum_, total - rising, "a year")
    if not activity.effort:
        return Rate(total, money_year, activity_year, measures)
    what, sum_ = (
        f"Divided by the effort of {activity_year}, in standard units",
        f"{amount(total)} ÷ {amount(effort)}",
    )
    return Rate(
        calculation.step(what, sum_, total / effort, UNITS["cost"]), money_year, activity_year, measures
    )


def rate_in(parts: Parts, year: int, slope: float, calculation: Calculation) -> Rate:
    """Return the price, or the cost, of one year. `slope` is `tac_cost_slope`."""
    return (
        _price(parts, year, calculation) if parts.side == "price" else _cost(parts, year, slope, calculation)
    )


def usable_years(parts: Parts) -> list[int]:
    return sorted({figure.year for figure in parts.usable})


def _rate_without_remarks(parts: Parts, year: int, slope: float, money_year: int) -> float:
    """Return a year's rate in the money of `money_year`, for a comparison only."""
    scratch = Calculation(parts.side)
    rate = rate_in(parts, year, slope, scratch)
    return parts.deflator.convert(rate.amount, rate.money_year, money_year, "", scratch)


def compare_forms(parts: Parts, year: int, slope: float, used: Rate, calculation: Calculation) -> None:
    """Doubt where the books give one thing in two ways, such as a price and a value, that disagree."""
    of_year = [figure for figure in parts.as_given if figure.year == year]
    by_measure = {}
    for measure in dict.fromkeys(figure.measure for figure in of_year):
        alone = replace(parts, as_given=[figure for figure in of_year if figure.measure == measure])
        if sum(alone.share(f.part, used.activity_year) for f in alone.usable) > 1 - 1e-9:
            with suppress(CannotEstimate):
                by_measure[measure] = _rate_without_remarks(alone, year, slope, used.money_year)
    for measure, other in by_measure.items():
        if abs(other - used.amount) > MATERIAL_CHANGE * used.amount:
            kind = remarks.PRICES_DISAGREE if parts.side == "price" else remarks.COSTS_DISAGREE
            calculation.add_remarks(
                kind(year=year, used=Amount(used.amount), measure=IN_WORDS[measure], other=Amount(other))
            )


def compare_with_years_before(
    parts: Parts, year: int, slope: float, used: Rate, calculation: Calculation
) -> None:
    """Doubt a figure that is far from those of the years before it, as an extra zero makes it."""
    earlier = {}
    for other in [usable for usable in usable_years(parts) if year - _YEARS_BEFORE <= usable < year]:
        with suppress(CannotEstimate):
            earlier[other] = _rate_without_remarks(parts, other, slope, used.money_year)
    if earlier and not parts.deflator.new_bases(min(earlier), year):
        usual = median(earlier.values())
        if not usual / _ODD_FACTOR <= used.amount <= usual * _ODD_FACTOR:
            figures = {"used": Amount(used.amount), "other": Amount(usual)}
            calculation.add_remarks(
                remarks.ODD_MONEY(
                    side=remarks.NOUNS[parts.side], year=year, at=f"{parts.side} {year}", **figures
                )
            )


def compare_with_latest_price(parts: Parts, year: int, used: Rate, calculation: Calculation) -> None:
    """Doubt a price that `cost_year` chose, if the books' latest price is far from it."""
    latest = usable_years(parts)[-1]
    with suppress(CannotEstimate):
        if abs(_rate_without_remarks(parts, latest, 0, used.money_year) / used.amount - 1) > MATERIAL_CHANGE:
            calculation.add_remarks(
                remarks.LATER_PRICE_DIFFERS(year=year, latest=latest, share=MATERIAL_CHANGE, at=latest)
            )


def mean_price(parts: Parts, first: int, last: int, calculation: Calculation) -> Rate:
    """Return a period's mean price: its landed value, in one year's money, over its landings."""
    catch = parts.activity.landings
    years = [year for year in usable_years(parts) if first <= year <= last and (year in catch or not catch)]
    if not years:
        raise CannotEstimate(
            say(
                "The books have no price with a catch from {first} to {last}. Change `price_first_year` and"
                " `price_last_year`.",
                first=first,
                last=last,
            )
        )
    yearly = Calculation("price", remarks=calculation.remarks)
    rates = {year: _price(parts, year, yearly) for year in years}
    money_year = max(rate.money_year for rate in rates.values())
    weights = [catch.get(year, 1.0) for year in years]
    if parts.deflator.levels:
        prices = [
            parts.deflator.convert(r.amount, r.money_year, money_year, "", yearly) for r in rates.values()
        ]
    else:
        prices = [rate.amount for rate in rates.values()]
        if age := np.average([money_year - rate.money_year for rate in rates.values()], weights=weights):
            mixed = remarks.MEAN_PRICE_NOT_DEFLATED(years=year_ranges(years), at=f"{years[0]} to {years[-1]}")
            calculation.add_remarks(mixed, impact=parts.deflator.drift(float(age)))
    if lacking := [year for year in catch if first <= year <= last and year not in years]:
        calculation.add_remarks(remarks.MEAN_PRICE_LACKS_YEARS(years=year_ranges(lacking)))
    value, tonnes = float(np.dot(prices, weights)), sum(weights)
    what = f"Mean price of {year_ranges(years)}" + (
        f", in {money_year}'s money" if parts.deflator.levels else ""
    )
    what += ": landed value over catch" if catch else ""
    sum_ = f"{amount(value)} ÷ {amount(tonnes)}{' t' if catch else ' years'}"
    return Rate(
        calculation.step(what, sum_, value / tonnes, "a tonne"), money_year, years[-1], period=(*years,)
    )


def spread_between_years(parts: Parts, slope: float, first: int, last: int) -> tuple[float, list[int]]:
    """Return the log-normal CV of the yearly rate, and the years that it rests on.

    Those are the years from `first`, or the latest ten if that is 0. With fewer than three, the CV is 0.
    """
    years = [year for year in usable_years(parts) if first <= year <= last]
    rates = {}
    for year in years if first else years[-_MOST_YEARS_FOR_CV:]:
        to = max(parts.deflator.levels, default=year)
        if not parts.deflator.new_bases(year, to):
            with suppress(CannotEstimate):
                rates[year] = _rate_without_remarks(parts, year, slope, to)
    if len(rates) < _FEWEST_YEARS_FOR_CV or min(rates.values()) <= 0:
        return 0.0, []
    log_variance = np.log(list(rates.values())).var(ddof=1)
    return round(float(np.sqrt(np.expm1(log_variance))), 6), list(rates)
