"""One year's price a tonne, or cost a standard unit of effort, for the whole fishery."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from statistics import median
from typing import NamedTuple

import numpy as np

from catchbook._economics.prices_costs import remarks
from catchbook._economics.prices_costs.calculation import MATERIAL_CHANGE, Calculation
from catchbook._economics.prices_costs.deflator import OLD
from catchbook._economics.prices_costs.figures import IN_WORDS, Figure, Part
from catchbook._economics.prices_costs.parts import Parts
from catchbook._economics.words import Amount, amount
from catchbook._phrases import joined, say
from catchbook._problems import CannotEstimate
from catchbook._remarks import year_ranges

UNITS = {"price": "a tonne", "cost": "a unit of effort"}
_ODD, _YEARS_BEFORE = 5, 3
_FEWEST_YEARS_FOR_CV, _MOST_YEARS_FOR_CV = 3, 10


class Rate(NamedTuple):
    """`like` is the year whose catch and effort it was worked out with, from figures of these `measures`.

    A mean price is that of the years `among`.
    """

    amount: float
    money_year: int
    like: int
    measures: frozenset[str] = frozenset()
    among: tuple[int, ...] = ()


def _nearest(years: Iterable[int], year: int) -> int:
    return min(years, key=lambda own: (abs(own - year), own), default=year)


def landed_at(price: Rate, landings: dict[int, float]) -> float:
    """The yearly landings that fetched this price: those of its years, or of the nearest that has any."""
    return float(np.mean([landings[_nearest(landings, year)] for year in price.among or [price.like]]))


def _as_given(figure: Figure, parts: Parts, calculation: Calculation) -> float:
    if figure.doubt:
        calculation.tell(figure.doubt, moves=figure.moves)
    what = f"{IN_WORDS[figure.measure].capitalize()}, {figure.year}, from {figure.source}"
    return calculation.step(what, "", figure.amount, UNITS[parts.side])


def _price(parts: Parts, year: int, calculation: Calculation) -> Rate:
    like = _nearest(parts.activity.catch, year)
    if figure := parts.only(year, like):
        return Rate(_as_given(figure, parts, calculation), figure.money_year, like)
    value, money_year = parts.whole(year, like, calculation)
    catch = parts.activity.catch[like]
    sum_ = f"{amount(value)} ÷ {amount(catch)} t"
    return Rate(
        calculation.step(f"Over the catch of {like}", sum_, value / catch, "a tonne"), money_year, like
    )


def _is_in_standard_units(parts: Parts, like: int) -> bool:
    """Whether a cost that names no gear is for the unit that the models use, but for creep."""
    activity = parts.activity
    if activity.reference_gear or like not in activity.effort:
        return True
    own = activity.own_effort(Part(), like)
    return own is None or abs(own * activity.power(like) / activity.effort[like] - 1) < 1e-9


def _cost(parts: Parts, year: int, slope: float, calculation: Calculation) -> Rate:
    activity = parts.activity
    like = _nearest(activity.effort or activity.catch, year)
    measures = frozenset(figure.measure for figure in parts.in_use(year, like))
    if "gear" not in activity.labels("effort"):
        gears = {f.part.gear for f in parts.given if f.measure == "cost" and f.year == year}
        if len(gears) > 1 and "" not in gears:
            raise CannotEstimate(
                say(
                    "The costs are by gear ({gears}), but effort is not, so they cannot be added up. Give"
                    " each gear's effort, or the fleet's `total_cost`.",
                    gears=joined(sorted(gears), ", "),
                )
            )
    if (figure := parts.only(year, like)) and figure.measure == "cost" and _is_in_standard_units(parts, like):
        cost = _as_given(figure, parts, calculation)
        if (power := activity.power(figure.year)) != 1:
            what = f"For a creep of {activity.creep:g}% a year, to a unit of {max(activity.effort)}"
            cost = calculation.step(what, f"{amount(cost)} ÷ {amount(power, 4)}", cost / power, UNITS["cost"])
        return Rate(cost, figure.money_year, like)
    if not activity.catch or (not activity.effort and "cost" in measures):
        raise CannotEstimate(
            say(
                "This cost needs the fishery's catch and effort to go with it. Give those, or `cost` a unit"
                " of effort."
            )
        )
    if like != year and "cost_per_tonne" in measures:
        calculation.tell(remarks.COST_WITHOUT_ACTIVITY(year=year, like=like), moves=abs(year - like) >= OLD)
    total, money_year = parts.whole(year, like, calculation)
    effort = activity.effort.get(like, 1.0)
    if slope and "cost" not in measures:
        if total < (rising := slope * effort**2 / 2):
            raise CannotEstimate(
                say(
                    "`tac_cost_slope` alone makes the effort of {year} cost {rising}, more than the total of"
                    " {total}. Lower it.",
                    year=like,
                    rising=amount(rising),
                    total=amount(total),
                )
            )
        sum_ = f"{amount(total)} − {amount(rising)}"
        total = calculation.step("Less what `tac_cost_slope` adds", sum_, total - rising, "a year")
    if not activity.effort:
        return Rate(total, money_year, like, measures)
    what, sum_ = f"Over the effort of {like}, in standard units", f"{amount(total)} ÷ {amount(effort)}"
    return Rate(calculation.step(what, sum_, total / effort, UNITS["cost"]), money_year, like, measures)


def rate_in(parts: Parts, year: int, slope: float, calculation: Calculation) -> Rate:
    return (
        _price(parts, year, calculation) if parts.side == "price" else _cost(parts, year, slope, calculation)
    )


def usable_years(parts: Parts) -> list[int]:
    return sorted({figure.year for figure in parts.usable})


def _quietly(parts: Parts, year: int, slope: float, money_year: int) -> float:
    unseen = Calculation(parts.side)
    rate = rate_in(parts, year, slope, unseen)
    return parts.deflator.convert(rate.amount, rate.money_year, money_year, "", unseen)


def compare_forms(parts: Parts, year: int, slope: float, used: Rate, calculation: Calculation) -> None:
    """Doubt where the books give one thing in two ways, such as a price and a value, that disagree."""
    own = [figure for figure in parts.given if figure.year == year]
    found = {}
    for measure in dict.fromkeys(figure.measure for figure in own):
        alone = replace(parts, given=[figure for figure in own if figure.measure == measure])
        if sum(alone.share(f.part, used.like) for f in alone.usable) > 1 - 1e-9:
            with suppress(CannotEstimate):
                found[measure] = _quietly(alone, year, slope, used.money_year)
    for measure, other in found.items():
        if abs(other - used.amount) > MATERIAL_CHANGE * used.amount:
            kind = remarks.PRICES_DISAGREE if parts.side == "price" else remarks.COSTS_DISAGREE
            calculation.tell(
                kind(year=year, used=Amount(used.amount), measure=IN_WORDS[measure], other=Amount(other))
            )


def compare_with_years_before(
    parts: Parts, year: int, slope: float, used: Rate, calculation: Calculation
) -> None:
    """Doubt a figure that is far from those of the years before it, as an extra zero makes it."""
    earlier = {}
    for other in [own for own in usable_years(parts) if year - _YEARS_BEFORE <= own < year]:
        with suppress(CannotEstimate):
            earlier[other] = _quietly(parts, other, slope, used.money_year)
    if earlier and not parts.deflator.new_bases(min(earlier), year):
        usual = median(earlier.values())
        if not usual / _ODD <= used.amount <= usual * _ODD:
            figures = {"used": Amount(used.amount), "other": Amount(usual)}
            calculation.tell(
                remarks.ODD_MONEY(
                    side=remarks.NOUNS[parts.side], year=year, at=f"{parts.side} {year}", **figures
                )
            )


def compare_with_latest_price(parts: Parts, year: int, used: Rate, calculation: Calculation) -> None:
    """For a price that `cost_year` chose."""
    latest = usable_years(parts)[-1]
    with suppress(CannotEstimate):
        if abs(_quietly(parts, latest, 0, used.money_year) / used.amount - 1) > MATERIAL_CHANGE:
            calculation.tell(
                remarks.LATER_PRICE_DIFFERS(year=year, latest=latest, share=MATERIAL_CHANGE, at=latest)
            )


def mean_price(parts: Parts, first: int, last: int, calculation: Calculation) -> Rate:
    """The period's landed value, in one year's money, over its catch."""
    catch = parts.activity.catch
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
            calculation.tell(mixed, moves=parts.deflator.drift(float(age)))
    if lacking := [year for year in catch if first <= year <= last and year not in years]:
        calculation.tell(remarks.MEAN_PRICE_LACKS_YEARS(years=year_ranges(lacking)))
    value, tonnes = float(np.dot(prices, weights)), sum(weights)
    what = f"Mean price of {year_ranges(years)}" + (
        f", in {money_year}'s money" if parts.deflator.levels else ""
    )
    what += ": landed value over catch" if catch else ""
    sum_ = f"{amount(value)} ÷ {amount(tonnes)}{' t' if catch else ' years'}"
    return Rate(
        calculation.step(what, sum_, value / tonnes, "a tonne"), money_year, years[-1], among=(*years,)
    )


def spread_between_years(parts: Parts, slope: float, first: int, last: int) -> tuple[float, list[int]]:
    """The CV of the yearly rate, and its years: those from `first`, or the latest if that is 0."""
    years = [year for year in usable_years(parts) if first <= year <= last]
    found = {}
    for year in years if first else years[-_MOST_YEARS_FOR_CV:]:
        to = max(parts.deflator.levels, default=year)
        if not parts.deflator.new_bases(year, to):
            with suppress(CannotEstimate):
                found[year] = _quietly(parts, year, slope, to)
    if len(found) < _FEWEST_YEARS_FOR_CV or min(found.values()) <= 0:
        return 0.0, []
    return round(float(np.sqrt(np.expm1(np.log(list(found.values())).var(ddof=1)))), 6), list(found)
