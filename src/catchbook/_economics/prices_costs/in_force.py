"""The one step from books and settings to the price and the cost in force."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from catchbook._currencies import may_be_same_currency
from catchbook._doubts import doubt_messages, with_settled
from catchbook._economics.money import USUAL_DISCOUNT, Money
from catchbook._economics.prices_costs import remarks
from catchbook._economics.prices_costs.activity import Activity
from catchbook._economics.prices_costs.calculation import MATERIAL_CHANGE, Calculation
from catchbook._economics.prices_costs.deflator import OLD, Deflator
from catchbook._economics.prices_costs.figures import (
    BOOKS,
    IN_WORDS,
    MEASURES,
    costs_from_settings,
    from_books,
)
from catchbook._economics.prices_costs.parts import Parts
from catchbook._economics.prices_costs.rates import (
    UNITS,
    Rate,
    compare_forms,
    compare_with_latest_price,
    compare_with_years_before,
    landed_at,
    mean_price,
    rate_in,
    spread_between_years,
    usable_years,
)
from catchbook._economics.prices_costs.remarks import NOUNS
from catchbook._economics.words import Amount, amount
from catchbook._files import Table
from catchbook._phrases import joined, say
from catchbook._problems import CannotEstimate
from catchbook._remarks import DOUBT, Remark, with_weight, year_ranges
from catchbook._settings.stock import StockSettings

# Outside these multiples of the revenue, a year's cost is more often a slip of units than a fact.
_USUAL_COSTS = (0.04, 4.0)
_LATEST = 9999
# A setting with no year may be of any of so many years. Without effort only the catch can show a change, and
# over a longer time it follows the stock more than the fishing.
_YEARS_UNDATED, _YEARS_UNDATED_WITHOUT_EFFORT = 5, 3
# A fleet's accounts and the landings at a mean price seldom agree closely.
_SAME_REVENUE_WITHIN = 1.25
_NO_CURRENCY = say("currency units")


@dataclass
class Books:
    """The rows of ledger/money.csv, their currency, and the reader's doubts about them.

    `of_fleet` are the planner's remarks on the stock's share of a fleet's cost.
    """

    rows: Table
    currency: str
    doubts: Table
    of_fleet: list[Remark] = field(default_factory=list)

    def tell_doubts(self, measures: set[str], first: int, last: int, calculation: Calculation) -> None:
        """Those about figures that are not in use are notes, as they may be why."""
        for row in self.doubts:
            if row["measure"] in MEASURES[calculation.of] and row["year"] >= first:
                kind = remarks.HEADER_IN_DOUBT if row["is_of_header"] else remarks.MONTHS_IN_DOUBT
                is_used = row["measure"] in measures and row["first_year"] <= last
                calculation.tell(kind(doubt=row["text"], at=row["at"]), moves=row["moves"] * is_used)


@dataclass
class PricesAndCosts:
    """A stock's price and cost, each apart. The cost is as given, before any share of it is taken."""

    settings: StockSettings
    books: Books
    activity: Activity

    @cached_property
    def deflator(self) -> Deflator:
        return Deflator.of(self.settings.deflator, self.books.rows, self.activity.catch)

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

    def _year_in(self, parts: Parts, wanted: int | None, calculation: Calculation) -> int:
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
        calculation.tell(remarks.LATEST_UNUSABLE(why=why, side=NOUNS[parts.side], year=years[-1], cure=cure))
        return years[-1]

    def _from_books(self, side: str, wanted: int | None, calculation: Calculation) -> Rate | None:
        parts, slope = self.in_books(side), self.settings.tac_cost_slope
        if not parts.given:
            if why := [row["text"] for row in self.books.doubts if row["measure"] in MEASURES[side]]:
                raise CannotEstimate(joined(why[-2:]))
            return None
        if hidden := {f.year for f in from_books(self.books.rows, side)} - {f.year for f in parts.given}:
            calculation.tell(remarks.AFTER_LAST_YEAR(side=NOUNS[side], years=year_ranges(hidden)))
        year = self._year_in(parts, wanted, calculation)
        if (named := getattr(self.settings, f"{side}_year")) not in (None, year):
            other = remarks.NONE_IN_NAMED_YEAR(side=NOUNS[side], named=named, year=year)
            calculation.tell(other, moves=self.deflator.drift(year - named))
        rate = rate_in(parts, year, slope, calculation)
        used = parts.in_use(year, rate.like)
        self.books.tell_doubts({f.measure for f in used}, min(f.year for f in used), year, calculation)
        compare_forms(parts, year, slope, rate, calculation)
        compare_with_years_before(parts, year, slope, rate, calculation)
        if year == wanted != named:
            compare_with_latest_price(parts, year, rate, calculation)
        if any(figure.measure == "cost" and not figure.part.gear for figure in used):
            self._doubt_the_gear(rate.like, calculation)
        return rate

    def _doubt_the_gear(self, year: int, calculation: Calculation) -> None:
        if (gear := self.activity.reference_gear) and not self.settings.reference_gear:
            calculation.tell(
                remarks.COST_NAMES_NO_GEAR(gear=gear, at=gear), moves=self.activity.gears_differ_by(year)
            )

    def price(self, calculation: Calculation) -> Rate | None:
        settings = self.settings
        if settings.price:
            year = settings.price_year or self.today
            return Rate(calculation.step("Price, from `price`", "", settings.price, "a tonne"), year, year)
        if settings.price_first_year or settings.price_last_year:
            first, last = settings.price_first_year or 0, settings.price_last_year or self.today
            self.books.tell_doubts(set(MEASURES["price"]), first, last, calculation)
            return mean_price(self.in_books("price"), first, last, calculation)
        # With no deflator, only the price of the cost's own year is in the same money.
        beside_cost = None if self.deflator.levels else settings.cost_year
        return self._from_books("price", settings.price_year or beside_cost, calculation)

    @property
    def _last_fished(self) -> int:
        return max(self.activity.effort or self.activity.catch, default=self.today)

    def years_taken(self) -> dict[str, int]:
        """`price_year` and `cost_year` as they are taken to be, for the settings that have no year."""
        settings, years = self.settings, {}
        if settings.price and not settings.price_year:
            years["price_year"] = self.today
        if settings.given_costs() and not settings.cost_year:
            # A rate is today's. A total is that of the year whose effort it paid for.
            years["cost_year"] = self._last_fished if settings.total_cost or settings.fleet else self.today
        return years if self.today else {}

    def cost(self, calculation: Calculation) -> Rate | None:
        settings, activity = self.settings, self.activity
        if not settings.given_costs():
            return self._from_books("cost", settings.cost_year, calculation)
        year = settings.cost_year or self._last_fished
        if settings.cost:
            self._doubt_the_gear(self._last_fished, calculation)
        if settings.cost is not None and not settings.cost_year:
            cost = calculation.step("Cost a unit of effort, from `cost`", "", settings.cost, UNITS["cost"])
            return Rate(cost, self.today, year)
        if settings.cost is None and not activity.catch:
            raise CannotEstimate(
                say(
                    "`{setting}` needs the fishery's catch and effort, and no book has them. Give `cost` a"
                    " unit of effort.",
                    setting=settings.given_costs()[0],
                )
            )
        shares = dict.fromkeys(activity.parts("catch", "effort"), 0.0) | activity.shares(year, "catch")
        figures = costs_from_settings(settings, year, self.years_taken().get("cost_year", year), shares)
        parts = Parts("cost", figures, activity, self.deflator)
        return rate_in(parts, self._year_in(parts, year, calculation), settings.tac_cost_slope, calculation)

    def in_one_money(self, *workings: Calculation) -> tuple[dict[str, Rate], int]:
        """The rates of these sides, if they are given, and the year whose money they are brought to."""
        find, activity = {"price": self.price, "cost": self.cost}, self.activity
        rates = {own.of: rate for own in workings if (rate := find[own.of](own))}
        year = max([*self.deflator.levels, *(rate.money_year for rate in rates.values())], default=0)
        for calculation in (own for own in workings if own.of in rates):
            side, rate = calculation.of, rates[calculation.of]
            unit = UNITS[side] if side == "price" or activity.effort or not activity.catch else "a year"
            worth = self.deflator.convert(rate.amount, rate.money_year, year, unit, calculation)
            rates[side] = rate._replace(amount=worth)
        return rates, year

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
            remarks.CV_FROM_BOOKS(percent=Amount(100 * cv), side=side, years=year_ranges(years), how=how)
        )
        return cv

    def currency(self, money: Money) -> str:
        """The setting is a label, so it may not turn the books' money into another."""
        own, theirs = self.settings.currency, self.books.currency
        from_settings = [bool(self.settings.price), bool(self.settings.given_costs())]
        if not own or not theirs or may_be_same_currency(own, theirs) or all(from_settings):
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


def _doubt_the_scale(
    settings: StockSettings, money: Money, activity: Activity, calculation: Calculation
) -> None:
    """One poor year is no slip of units, so the cost must be out of scale in each of the last three."""
    efforts = {money.anchor_year or 0: 1.0} if money.is_relative else activity.effort
    if not (efforts and money.price and money.cost):
        return
    market, years = money.market(), sorted(efforts)[-3:]
    times = [market.cost_of(efforts[year]) / (money.price * activity.catch[year]) for year in years]
    unusual = [not _USUAL_COSTS[0] <= own <= _USUAL_COSTS[1] for own in times]
    if unusual[-1]:
        given = next((own for own in (settings.cost, settings.total_cost, settings.cost_per_tonne) if own), 0)
        at = f"{given:.0f}" if given else money.anchor_year
        calculation.tell(
            remarks.UNUSUAL_COST(year=years[-1], times=Amount(times[-1]), at=at), moves=all(unusual)
        )


def _doubt_the_fleet(prices_costs: PricesAndCosts, money: Money, calculation: Calculation) -> None:
    """The segments' own revenue shows whether they are the fleet that landed this stock."""
    revenues, year = [segment.revenue for segment in prices_costs.settings.fleet], money.anchor_year
    if not (revenues and all(revenues) and money.price and money.year and year):
        return
    earned = prices_costs.deflator.convert(
        sum(filter(None, revenues)), year, money.year, "", Calculation("cost")
    )
    times = earned * money.cost_share / (money.price * prices_costs.activity.catch[year])
    if max(times, 1 / times) > _SAME_REVENUE_WITHIN:
        calculation.tell(remarks.FLEET_EARNS_OTHERWISE(year=year, times=Amount(times)))


def _doubt_the_years(prices_costs: PricesAndCosts, rates: dict[str, Rate], calculation: Calculation) -> None:
    """Try earlier years for the settings that have none, as the books may have grown since they were set."""
    settings, activity, taken = prices_costs.settings, prices_costs.activity, prices_costs.years_taken()
    if not taken or not rates["cost"].amount:
        return
    is_relative = not activity.effort and bool(rates["cost"].measures)

    def sizes(own: dict[str, Rate]) -> np.ndarray:
        price, cost = own["price"].amount, own["cost"].amount
        return np.array([price, cost, cost / price, activity.catch[own["cost"].like] if is_relative else 1])

    names = list(taken)
    # With no deflator, the books' own costs show how money has changed. Their prices follow `cost_year`.
    if not (settings.given_costs() or settings.cost_year or prices_costs.deflator.levels):
        names.append("cost_year")
    span, changes = _YEARS_UNDATED_WITHOUT_EFFORT if is_relative else _YEARS_UNDATED, {}
    for year in range(min(taken.values()) - span + 1, prices_costs.today):
        earlier = replace(prices_costs, settings=settings.model_copy(update=dict.fromkeys(names, year)))
        with suppress(CannotEstimate):
            other, _ = earlier.in_one_money(*map(Calculation, UNITS))
            changes[year] = float(np.abs(sizes(other) / sizes(rates) - 1).max())
    if changes and changes[year := max(changes, key=changes.__getitem__)] > MATERIAL_CHANGE:
        given = ["price" if name == "price_year" else settings.given_costs()[0] for name in taken]
        calculation.tell(
            remarks.UNDATED(
                names=joined((f"`{name}`" for name in given), say(" and ")),
                other=year,
                change=changes[year],
                lines=joined((f"`{name}: {own}`" for name, own in taken.items()), say(" and ")),
                at=max(taken.values()),
            )
        )


def _take_cost(prices_costs: PricesAndCosts, money: Money, cost: Rate, calculation: Calculation) -> None:
    settings, activity = prices_costs.settings, prices_costs.activity
    _anchor(money, cost, activity)
    money.cost, money.jobs_per_effort = cost.amount, _jobs_per_effort(settings, money, activity)
    money.cost_is_share = is_share(settings, cost)
    calculation.tell(*prices_costs.books.of_fleet)
    if (share := settings.cost_share or 1.0) < 1:
        sum_, unit = f"{amount(cost.amount)} × {amount(share)}", calculation.steps[-1]["unit"]
        money.cost = calculation.step(
            "This stock's share of the fleet's cost", sum_, cost.amount * share, unit
        )
        money.cost_share, money.cost_slope = share, money.cost_slope * share
        calculation.tell(remarks.PAYS_A_SHARE(share=share))


def is_share(settings: StockSettings, cost: Rate) -> bool:
    """Whether the cost as given is this stock's alone, as one that was reckoned on its own catch is."""
    return cost.measures == {"cost_per_tonne"} if settings.cost_is_share is None else settings.cost_is_share


def money_in_force(settings: StockSettings, books: Books, activity: Activity) -> tuple[Money, Table]:
    """The money in force, and the steps that led to it.

    What cannot be footed, or is in doubt, is None, with a `refusal`.
    """
    prices_costs, gear = PricesAndCosts(settings, books, activity), activity.reference_gear
    money = Money(
        price=None,
        cost=None,
        discount=USUAL_DISCOUNT if settings.discount is None else settings.discount,
        currency=settings.currency or books.currency or _NO_CURRENCY,
        effort_unit=settings.effort_unit
        or (say("{gear} units", gear=gear) if gear else say("units of effort")),
        cost_slope=settings.tac_cost_slope,
        flexibility=settings.price_flexibility,
        landed_share=activity.data.landed_share if activity.data else 1.0,
    )
    of_price, of_cost = map(Calculation, UNITS)
    try:
        money.currency = prices_costs.currency(money)
        blank = replace(money)
        rates, year = prices_costs.in_one_money(of_price, of_cost)
        if "price" in rates and money.landed_share <= 0:
            raise CannotEstimate(say("All the recent catch was discarded, so it earns nothing."))
    except CannotEstimate as reason:
        return replace(money, refusal=str(reason)), []
    money.year, money.price = year or None, rates["price"].amount if "price" in rates else None
    if "price" in rates and activity.catch:
        money.usual_catch = landed_at(rates["price"], activity.catch) / money.landed_share
    if "cost" in rates:
        _take_cost(prices_costs, money, rates["cost"], of_cost)
    if not money.obstacle:
        _doubt_the_years(prices_costs, rates, of_cost)
        # Another doubt may be why the figures do not match.
        if not doubt_messages(of_price.remarks + of_cost.remarks, settings.settled):
            _doubt_the_scale(settings, money, activity, of_cost)
            _doubt_the_fleet(prices_costs, money, of_cost)
    told = list(dict.fromkeys(of_price.remarks + of_cost.remarks))
    if asked := doubt_messages(told, settings.settled):
        doubts = with_weight(with_settled(told, settings.settled), DOUBT)
        return replace(blank, refusal=joined(asked), remarks=doubts), []
    if not money.obstacle:
        money.price_cv, money.cost_cv = (
            prices_costs.spread("price", money),
            prices_costs.spread("cost", money),
        )
        money.remarks += with_settled(told, settings.settled)
        if money.landed_share < 1:
            money.remarks.append(remarks.ONLY_LANDINGS_EARN(share=money.landed_share))
        if year and year + OLD <= max(activity.catch, default=0):
            money.remarks.append(remarks.OLD_MONEY(year=year))
        money.assumed_discount = settings.discount is None
    return money, of_price.steps + of_cost.steps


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
