"""The one step from books and settings to the price and the cost in force."""

from dataclasses import dataclass, replace
from functools import cached_property

from catchbook._currencies import can_be_one
from catchbook._economics.footing import remarks
from catchbook._economics.footing.activity import Activity
from catchbook._economics.footing.deflator import Deflator
from catchbook._economics.footing.figures import BOOKS, IN_WORDS, MEASURES, costs_from_settings, from_books
from catchbook._economics.footing.parts import Parts
from catchbook._economics.footing.rates import (
    UNITS,
    Rate,
    compare_forms,
    compare_with_latest_price,
    mean_price,
    rate_in,
    spread_between_years,
    usable_years,
)
from catchbook._economics.footing.remarks import NOUNS
from catchbook._economics.footing.working import Working
from catchbook._economics.money import USUAL_DISCOUNT, Money
from catchbook._economics.words import Amount
from catchbook._files import Table
from catchbook._phrases import joined, say
from catchbook._problems import CannotEstimate
from catchbook._remarks import Remark, spans
from catchbook._settings.stock import StockSettings

# Outside these multiples of the revenue, a year's cost is more often a slip of units than a fact.
_USUAL_COSTS = (0.1, 2.0)
_LATEST = 9999
_MOST_DOUBTS = 4
_OLD_MONEY = 3
_NO_CURRENCY = say("currency units")


@dataclass
class Books:
    """The rows of ledger/money.csv, their currency, and the reader's doubts about them."""

    rows: Table
    currency: str
    doubts: Table

    def doubts_since(self, side: str, year: int) -> list[Remark]:
        """A doubt about later figures may be why they were not used."""
        own = (row for row in self.doubts if row["measure"] in MEASURES[side] and row["year"] >= year)
        return [remarks.DOUBT_IN_BOOKS(doubt=row["text"]) for row in own][:_MOST_DOUBTS]


@dataclass
class _Footing:
    settings: StockSettings
    books: Books
    activity: Activity

    @cached_property
    def deflator(self) -> Deflator:
        return Deflator.of(self.settings.deflator, self.books.rows)

    def in_books(self, side: str) -> Parts:
        """Up to `last_year`, unless that leaves nothing."""
        figures = from_books(self.books.rows, side)
        within = [figure for figure in figures if figure.year <= (self.settings.last_year or _LATEST)]
        return Parts(side, within or figures, self.activity, self.deflator)

    @cached_property
    def today(self) -> int:
        """The year whose money a setting is in, where it names none: the latest that anything speaks of."""
        in_books = (figure.money_year for side in UNITS for figure in self.in_books(side).given)
        named = (self.settings.price_year or 0, self.settings.cost_year or 0)
        return max(*named, *self.activity.catch, *self.deflator.levels, *in_books)

    def _year_in(self, parts: Parts, wanted: int | None, working: Working) -> int:
        years = usable_years(parts)
        if wanted in years:
            return wanted
        latest = max(parts.figures, key=lambda figure: figure.year)
        if years and latest.year == years[-1]:
            return latest.year
        needs = NOUNS[parts.sized_by]
        why = say(
            "The {measure} of {year}, from {source}, cannot be used, as that year has no {needed}.",
            measure=IN_WORDS[latest.measure],
            year=latest.year,
            source=latest.source,
            needed=say("{measure} for {part}", measure=needs, part=str(latest.part))
            if any(latest.part)
            else needs,
        )
        if parts.side == "price":
            cure = say("Give that {measure}, or `price` a tonne.", measure=needs)
        elif years or latest.source == BOOKS:
            cure = say("Give that {measure}, or `cost` a unit of effort.", measure=needs)
        else:
            cure = say("Give that {measure}, or `cost` a unit of effort, or set `cost_year`.", measure=needs)
        if not years:
            raise CannotEstimate(joined([why, cure]))
        working.warn(remarks.LATEST_UNUSABLE(why=why, side=NOUNS[parts.side], year=years[-1], cure=cure))
        return years[-1]

    def _from_books(self, side: str, wanted: int | None, working: Working) -> Rate | None:
        parts, slope = self.in_books(side), self.settings.tac_cost_slope
        if not parts.given:
            if why := self.books.doubts_since(side, 0):
                raise CannotEstimate(joined(doubt.text for doubt in why))
            return None
        if hidden := {f.year for f in from_books(self.books.rows, side)} - {f.year for f in parts.given}:
            working.warn(remarks.AFTER_LAST_YEAR(side=NOUNS[side], years=spans(hidden)))
        year = self._year_in(parts, wanted, working)
        working.warn(*self.books.doubts_since(side, year))
        if (named := getattr(self.settings, f"{side}_year")) not in (None, year):
            working.warn(remarks.NONE_IN_NAMED_YEAR(side=NOUNS[side], named=named, year=year))
        rate = rate_in(parts, year, slope, working)
        compare_forms(parts, year, slope, rate, working)
        if year == wanted != named:
            compare_with_latest_price(parts, year, rate, working)
        gear = self.activity.reference_gear
        unnamed = any(f.measure == "cost" and not f.part.gear for f in parts.figures if f.year == year)
        if unnamed and gear and not self.settings.reference_gear:
            working.warn(remarks.COST_NAMES_NO_GEAR(gear=gear))
        return rate

    def price(self, working: Working) -> Rate | None:
        settings = self.settings
        if settings.price:
            year = settings.price_year or self.today
            return Rate(working.step("Price, from `price`", "", settings.price, "a tonne"), year, year)
        if settings.price_first_year or settings.price_last_year:
            first, last = settings.price_first_year or 0, settings.price_last_year or self.today
            working.warn(*self.books.doubts_since("price", first))
            return mean_price(self.in_books("price"), first, last, working)
        return self._from_books("price", settings.price_year or settings.cost_year, working)

    def cost(self, working: Working) -> Rate | None:
        settings, activity = self.settings, self.activity
        if not settings.given_costs():
            return self._from_books("cost", settings.cost_year, working)
        year = settings.cost_year or max(activity.effort or activity.catch, default=self.today)
        if settings.cost and activity.reference_gear and not settings.reference_gear:
            working.warn(remarks.COST_NAMES_NO_GEAR(gear=activity.reference_gear))
        if settings.cost is not None and not settings.cost_year:
            cost = working.step("Cost a unit of effort, from `cost`", "", settings.cost, UNITS["cost"])
            return Rate(cost, self.today, year)
        if settings.cost is None and not activity.catch:
            raise CannotEstimate(
                say(
                    "`{setting}` needs the fishery's catch and effort, and no book has them. Give `cost` a"
                    " unit of effort.",
                    setting=settings.given_costs()[0],
                )
            )
        # A rate with no year is today's. A total is that of the year whose effort it paid for.
        is_total = settings.total_cost or settings.fleet
        money_year = year if settings.cost_year or is_total else self.today
        figures = costs_from_settings(settings, year, money_year, activity.parts("catch", "effort"))
        parts = Parts("cost", figures, activity, self.deflator)
        return rate_in(parts, self._year_in(parts, year, working), settings.tac_cost_slope, working)

    def spread(self, side: str, money: Money) -> float:
        settings = self.settings
        if (given := getattr(settings, f"{side}_cv")) is not None:
            if given > 0:
                money.remarks.append(remarks.CV_AS_SET(cv=given, side=side))
            return given
        first, last = (settings.price_first_year, settings.price_last_year) if side == "price" else (0, 0)
        cv, years = spread_between_years(
            self.in_books(side), settings.tac_cost_slope, first or 0, last or _LATEST
        )
        if not cv or (side == "cost" and money.is_relative):
            money.remarks.append(remarks.TAKEN_AS_EXACT(side=side))
            return 0.0
        how = "in one year's money" if self.deflator.levels else "inflation included, as there is no deflator"
        money.remarks.append(
            remarks.CV_FROM_BOOKS(percent=Amount(100 * cv), side=side, years=spans(years), how=how)
        )
        return cv

    def currency(self, money: Money) -> str:
        """The setting is a label, so it may not turn the books' money into another."""
        own, theirs = self.settings.currency, self.books.currency
        from_settings = [bool(self.settings.price), bool(self.settings.given_costs())]
        if not own or not theirs or can_be_one(own, theirs) or all(from_settings):
            return own or theirs or _NO_CURRENCY
        clash = say(
            "`currency` is {in_settings}, but the books' money is in {in_books}, and nothing is converted.",
            in_settings=own,
            in_books=theirs,
        )
        if any(from_settings):
            raise CannotEstimate(joined([clash, say("Give the price and the cost in one currency.")]))
        money.remarks.append(remarks.OTHER_CURRENCY(clash=clash, currency=theirs))
        return theirs


def _is_cost_usual(money: Money, activity: Activity) -> list[Remark]:
    year = money.anchor_year if money.is_relative else max(activity.effort, default=None)
    if not (year and money.price and money.cost):
        return []
    cost = money.market().cost_of(activity.effort.get(year, 1.0))
    times = cost / (money.price * activity.catch[year])
    if _USUAL_COSTS[0] <= times <= _USUAL_COSTS[1]:
        return []
    return [remarks.UNUSUAL_COST(year=year, times=Amount(times))]


def foot(settings: StockSettings, books: Books, activity: Activity) -> tuple[Money, Table]:
    """The money in force, and the steps that led to it. What cannot be footed is None, with a `refusal`."""
    footing, gear = _Footing(settings, books, activity), activity.reference_gear
    money = Money(
        price=None,
        cost=None,
        discount=USUAL_DISCOUNT if settings.discount is None else settings.discount,
        currency=settings.currency or books.currency or _NO_CURRENCY,
        effort_unit=settings.effort_unit
        or (say("{gear} units", gear=gear) if gear else say("units of effort")),
        cost_slope=settings.tac_cost_slope,
    )
    working = {side: Working(side) for side in UNITS}
    rates: dict[str, Rate] = {}
    try:
        money.currency = footing.currency(money)
        for side, find in (("price", footing.price), ("cost", footing.cost)):
            rates |= {side: rate} if (rate := find(working[side])) else {}
        money.year = (
            max([*footing.deflator.levels, *(r.money_year for r in rates.values())], default=0) or None
        )
        for side, rate in rates.items():
            unit = UNITS[side] if side == "price" or activity.effort or not activity.catch else "a year"
            worth = footing.deflator.convert(
                rate.amount, rate.money_year, money.year or 0, unit, working[side]
            )
            setattr(money, side, worth)
    except CannotEstimate as reason:
        return replace(money, price=None, cost=None, refusal=str(reason)), []
    if "cost" in rates:
        _anchor(money, rates["cost"], activity)
        money.jobs_per_effort = _jobs_per_effort(settings, money, activity)
        # A cost a tonne was reckoned on this stock's catch alone.
        by_the_tonne = rates["cost"].measures == {"cost_per_tonne"}
        money.cost_is_share = by_the_tonne if settings.cost_is_share is None else settings.cost_is_share
    if money.price and money.cost is not None:
        money.price_cv, money.cost_cv = footing.spread("price", money), footing.spread("cost", money)
        money.remarks += [*dict.fromkeys(working["price"].warnings + working["cost"].warnings)]
        money.remarks += _is_cost_usual(money, activity)
        if money.year and money.year + _OLD_MONEY <= max(activity.catch, default=0):
            money.remarks.append(remarks.OLD_MONEY(year=money.year))
        money.assumed_discount = settings.discount is None
    return money, working["price"].steps + working["cost"].steps


def _jobs_per_effort(settings: StockSettings, money: Money, activity: Activity) -> float | None:
    """The jobs are those of the cost's year, or else of the last year with effort."""
    by_segment = [segment.jobs for segment in settings.fleet if segment.jobs is not None]
    jobs = settings.jobs or (sum(by_segment) if len(by_segment) == len(settings.fleet) else None)
    effort = money.anchor_effort or activity.effort.get(max(activity.effort, default=0))
    return jobs / effort if jobs and effort else None


def _anchor(money: Money, cost: Rate, activity: Activity) -> None:
    """The year whose catch and effort can link a curve that was fitted without effort."""
    year = cost.like
    if year in activity.effort:
        money.anchor_year, money.anchor_effort = year, activity.effort[year]
    elif cost.measures and not activity.effort:
        money.anchor_year, money.anchor_effort, money.is_relative = year, 1.0, True
        money.effort_unit = say("times the effort of {year}", year=year)
        money.remarks.append(remarks.RELATIVE_EFFORT(year=year))
