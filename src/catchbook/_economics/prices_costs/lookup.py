"""Find a stock's price and its cost: in the settings or in the books, and of which year."""

from dataclasses import dataclass, field
from functools import cached_property

from catchbook._currencies import may_be_same_currency
from catchbook._economics.money import Money
from catchbook._economics.prices_costs import remarks
from catchbook._economics.prices_costs.activity import Activity
from catchbook._economics.prices_costs.calculation import Calculation
from catchbook._economics.prices_costs.deflator import Deflator
from catchbook._economics.prices_costs.figures import (
    BOOKS,
    IN_WORDS,
    MEASURES,
    costs_from_settings,
    figures_from_books,
)
from catchbook._economics.prices_costs.parts import Parts
from catchbook._economics.prices_costs.rates import (
    UNITS,
    Rate,
    compare_forms,
    compare_with_latest_price,
    compare_with_years_before,
    mean_price,
    rate_in,
    spread_between_years,
    usable_years,
)
from catchbook._economics.prices_costs.remarks import NOUNS
from catchbook._economics.words import Amount
from catchbook._files import Table
from catchbook._phrases import joined, say
from catchbook._problems import CannotEstimate
from catchbook._remarks import Remark, year_ranges
from catchbook._settings.stock import StockSettings

_NO_LAST_YEAR = 9999
NO_CURRENCY = say("currency units")


@dataclass
class BookMoney:
    """The books' money: the rows of ledger/money.csv, their currency, and the reader's doubts about them.

    `of_fleet` are the planner's remarks on the stock's share of a fleet's cost.
    """

    rows: Table
    currency: str
    doubts: Table
    of_fleet: list[Remark] = field(default_factory=list)

    def add_doubts(self, measures: set[str], first: int, last: int, calculation: Calculation) -> None:
        """Pass on the reader's doubts about the figures of these years.

        A doubt about a figure that is not in use becomes a note, as it may be the reason for that.
        """
        for row in self.doubts:
            if row["measure"] in MEASURES[calculation.side] and row["year"] >= first:
                kind = remarks.HEADER_IN_DOUBT if row["is_of_header"] else remarks.MONTHS_IN_DOUBT
                is_used = row["measure"] in measures and row["first_year"] <= last
                calculation.add_remarks(kind(doubt=row["text"], at=row["at"]), impact=row["moves"] * is_used)


@dataclass
class PricesAndCosts:
    """Finds a stock's price and its cost. A setting wins over the books.

    The cost is as given, before any share of it is taken.
    """

    settings: StockSettings
    books: BookMoney
    activity: Activity

    @cached_property
    def deflator(self) -> Deflator:
        return Deflator.of(self.settings.deflator, self.books.rows, self.activity.landings)

    def in_books(self, side: str) -> Parts:
        """Return the books' figures for one side, up to `last_year` unless that leaves none."""
        figures = figures_from_books(self.books.rows, side)
        within = [figure for figure in figures if figure.year <= (self.settings.last_year or _NO_LAST_YEAR)]
        return Parts(side, within or figures, self.activity, self.deflator)

    @cached_property
    def today(self) -> int:
        """The year whose money a setting with no year is in: the latest in any book or setting."""
        in_books = (figure.money_year for side in UNITS for figure in self.in_books(side).as_given)
        named = (self.settings.price_year or 0, self.settings.cost_year or 0)
        return max(*named, *self.activity.landings, *self.deflator.levels, *in_books)

    def _year_to_use(self, parts: Parts, wanted: int | None, calculation: Calculation) -> int:
        """Return the wanted year if its figures are usable, or else the latest that is."""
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
        calculation.add_remarks(
            remarks.LATEST_UNUSABLE(why=why, side=NOUNS[parts.side], year=years[-1], cure=cure)
        )
        return years[-1]

    def _from_books(self, side: str, wanted: int | None, calculation: Calculation) -> Rate | None:
        """Return one side's rate from the books, checked against their other figures."""
        parts, slope = self.in_books(side), self.settings.tac_cost_slope
        if not parts.as_given:
            if why := [row["text"] for row in self.books.doubts if row["measure"] in MEASURES[side]]:
                raise CannotEstimate(joined(why[-2:]))
            return None
        if hidden := {f.year for f in figures_from_books(self.books.rows, side)} - {
            f.year for f in parts.as_given
        }:
            calculation.add_remarks(remarks.AFTER_LAST_YEAR(side=NOUNS[side], years=year_ranges(hidden)))
        year = self._year_to_use(parts, wanted, calculation)
        if (named := getattr(self.settings, f"{side}_year")) not in (None, year):
            other = remarks.NONE_IN_NAMED_YEAR(side=NOUNS[side], named=named, year=year)
            calculation.add_remarks(other, impact=self.deflator.drift(year - named))
        rate = rate_in(parts, year, slope, calculation)
        used = parts.in_use(year, rate.activity_year)
        self.books.add_doubts({f.measure for f in used}, min(f.year for f in used), year, calculation)
        compare_forms(parts, year, slope, rate, calculation)
        compare_with_years_before(parts, year, slope, rate, calculation)
        if year == wanted != named:
            compare_with_latest_price(parts, year, rate, calculation)
        if any(figure.measure == "cost" and not figure.part.gear for figure in used):
            self._check_gear(rate.activity_year, calculation)
        return rate

    def _check_gear(self, year: int, calculation: Calculation) -> None:
        """Doubt a cost that names no gear, where the user chose no reference gear."""
        if (gear := self.activity.reference_gear) and not self.settings.reference_gear:
            calculation.add_remarks(
                remarks.COST_NAMES_NO_GEAR(gear=gear, at=gear), impact=self.activity.gears_differ_by(year)
            )

    def price(self, calculation: Calculation) -> Rate | None:
        """Return the price: the setting, a period's mean, or one year's. None if none is given."""
        settings = self.settings
        if settings.price:
            year = settings.price_year or self.today
            return Rate(calculation.step("Price, from `price`", "", settings.price, "a tonne"), year, year)
        if settings.price_first_year or settings.price_last_year:
            first, last = settings.price_first_year or 0, settings.price_last_year or self.today
            self.books.add_doubts(set(MEASURES["price"]), first, last, calculation)
            return mean_price(self.in_books("price"), first, last, calculation)
        # With no deflator, only the price of the cost's own year is in the same money.
        beside_cost = None if self.deflator.levels else settings.cost_year
        return self._from_books("price", settings.price_year or beside_cost, calculation)

    @property
    def _last_fished(self) -> int:
        return max(self.activity.effort or self.activity.landings, default=self.today)

    def years_taken(self) -> dict[str, int]:
        """Return the `price_year` and `cost_year` that are assumed for settings with no year."""
        settings, years = self.settings, {}
        if settings.price and not settings.price_year:
            years["price_year"] = self.today
        if settings.given_costs() and not settings.cost_year:
            # A rate is today's. A total is that of the year whose effort it paid for.
            years["cost_year"] = self._last_fished if settings.total_cost or settings.fleet else self.today
        return years if self.today else {}

    def cost(self, calculation: Calculation) -> Rate | None:
        """Return the cost, from the settings or else from the books. None if none is given."""
        settings, activity = self.settings, self.activity
        if not settings.given_costs():
            return self._from_books("cost", settings.cost_year, calculation)
        year = settings.cost_year or self._last_fished
        if settings.cost:
            self._check_gear(self._last_fished, calculation)
        if settings.cost is not None and not settings.cost_year:
            cost = calculation.step("Cost a unit of effort, from `cost`", "", settings.cost, UNITS["cost"])
            return Rate(cost, self.today, year)
        if settings.cost is None and not activity.landings:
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
        return rate_in(
            parts, self._year_to_use(parts, year, calculation), settings.tac_cost_slope, calculation
        )

    def in_one_money(self, *calculations: Calculation) -> tuple[dict[str, Rate], int]:
        """Return the rates of these calculations' sides in one year's money, and that year.

        It is the deflator's last year, or that of the latest figure if that is later. A side that is not
        given has no rate.
        """
        find, activity = {"price": self.price, "cost": self.cost}, self.activity
        rates = {
            calculation.side: rate
            for calculation in calculations
            if (rate := find[calculation.side](calculation))
        }
        year = max([*self.deflator.levels, *(rate.money_year for rate in rates.values())], default=0)
        for calculation in calculations:
            side = calculation.side
            if (rate := rates.get(side)) is None:
                continue
            unit = UNITS[side] if side == "price" or activity.effort or not activity.landings else "a year"
            worth = self.deflator.convert(rate.amount, rate.money_year, year, unit, calculation)
            rates[side] = rate._replace(amount=worth)
        return rates, year

    def cv(self, side: str, money: Money) -> float:
        """Return one side's CV: the setting, or else its spread in the books. Note which in `money`."""
        settings = self.settings
        if (as_set := getattr(settings, f"{side}_cv")) is not None:
            if as_set > 0:
                money.remarks.append(remarks.CV_AS_SET(cv=as_set, side=side))
            return as_set
        first, last = (settings.price_first_year, settings.price_last_year) if side == "price" else (0, 0)
        cv, years = spread_between_years(
            self.in_books(side), settings.tac_cost_slope, first or 0, last or _NO_LAST_YEAR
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
        """Return the currency's name. The setting is only a label, and converts nothing."""
        in_settings, in_books = self.settings.currency, self.books.currency
        from_settings = [bool(self.settings.price), bool(self.settings.given_costs())]
        if (
            not in_settings
            or not in_books
            or may_be_same_currency(in_settings, in_books)
            or all(from_settings)
        ):
            return in_settings or in_books or NO_CURRENCY
        clash = say(
            "`currency` is {in_settings}, but the books' money is in {in_books}, and nothing is converted.",
            in_settings=in_settings,
            in_books=in_books,
        )
        if any(from_settings):
            raise CannotEstimate(joined([clash, say("Give the price and the cost in one currency.")]))
        money.remarks.append(remarks.OTHER_CURRENCY(clash=clash, currency=in_books))
        return in_books
