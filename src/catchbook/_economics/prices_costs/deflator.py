"""From one year's money to another's."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import exp, expm1, log
from statistics import linear_regression

import numpy as np

from catchbook._economics.prices_costs import remarks
from catchbook._economics.prices_costs.calculation import MATERIAL_CHANGE, Calculation
from catchbook._economics.words import Amount, amount
from catchbook._files import Table
from catchbook._phrases import joined, say
from catchbook._problems import CannotEstimate

# From this many years on, money is too old to stand beside today's, however level the books' prices are.
STALE_MONEY_YEARS = 3
_USUAL_INFLATION, _YEARS_OF_TREND = log(1.05), 5
# A step that is this far out of line with those around it may be a change of base year.
_BREAK = log(1 + MATERIAL_CHANGE)
# A year's fall, and a year's rise beyond that of the years around it, which true prices all but never make.
_SURE_FALL, _SURE_JUMP = log(0.85), log(1.4)


def _trend(books: Table, catch: dict[int, float]) -> float:
    """Return the yearly change, in logs, of the books' latest prices, or else of their costs."""
    for measure in ("price", "value", "cost", "cost_per_tonne"):
        rows = [row for row in books if (row.get(measure) or 0) > 0 and not row.get(f"{measure}_money_of")]
        rates = {
            row["year"]: log(row[measure] / (catch[row["year"]] if measure == "value" else 1))
            for row in rows
            if (row["gear"], row["region"]) == (rows[-1]["gear"], rows[-1]["region"])
            and (measure != "value" or row["year"] in catch)
        }
        if len(years := sorted(rates)[-_YEARS_OF_TREND:]) > 1:
            return abs(linear_regression(years, [rates[year] for year in years]).slope)
    return _USUAL_INFLATION


def _is_new_base(rate: float, years: int, before: list[float], after: list[float]) -> bool:
    """Return whether a step of the deflator breaks with those around it. Rates are yearly, in logs."""
    around = before + after
    shortfall = (min(around, default=0) - rate) * years
    # Inflation can end at once, but does not stop for one year alone.
    if rate < _SURE_FALL or (shortfall > _BREAK and (rate <= 0 or bool(years == 1 and before and after))):
        return True
    highest = max((other for other in around if other > -_BREAK), default=rate)
    return rate - highest > min(max(2 * highest, _BREAK), _SURE_JUMP)


@dataclass
class Deflator:
    """A price index, as `levels` by year. It is empty if none was given.

    `trend` stands in for inflation, only to judge whether the lack of a deflator matters.
    """

    levels: dict[int, float]
    trend: float

    @classmethod
    def of(cls, setting: dict[int, float] | None, books: Table, catch: dict[int, float]) -> "Deflator":
        """Take the setting's index, or else the books', where the whole fishery's wins over a region's."""
        rows = sorted(books, key=lambda row: not (row["gear"] or row["region"]))
        levels = setting or {row["year"]: row["deflator"] for row in rows if row.get("deflator")}
        return cls(levels, _trend(books, catch))

    def drift(self, years: float) -> float:
        """Return the fraction by which the worth of money may have changed in so many years."""
        return 1.0 if abs(years) >= STALE_MONEY_YEARS else expm1(self.trend * abs(years))

    @cached_property
    def _rates(self) -> dict[tuple[int, int], float]:
        levels = self.levels
        return {(a, b): log(levels[b] / levels[a]) / (b - a) for a, b in pairwise(sorted(levels))}

    def new_bases(self, first: int, last: int) -> list[tuple[int, int]]:
        """Return the steps between these years that look like a change of base year."""
        rates = list(self._rates.values())
        return [
            (a, b)
            for i, (a, b) in enumerate(self._rates)
            if first < b and a < last and _is_new_base(rates[i], b - a, rates[:i][-2:], rates[i + 1 :][:2])
        ]

    def _level(self, year: int, calculation: Calculation) -> float:
        """Return the index in a year. It is interpolated in logs, and held for one year past either end."""
        years = sorted(self.levels)
        if not years[0] - 1 <= year <= years[-1] + 1:
            lack = say(
                "The {side} needs a deflator for {year}, and the one given runs from {first} to {last}.",
                side=remarks.NOUNS[calculation.side],
                year=year,
                first=years[0],
                last=years[-1],
            )
            raise CannotEstimate(joined([lack, remarks.DEFLATOR_CURE]))
        if year in self.levels:
            return self.levels[year]
        if years[0] < year < years[-1]:
            how, impact = say("it is interpolated"), 0.0
        else:
            rate = [*self._rates.values()][0 if year < years[0] else -1] if self._rates else self.trend
            how, impact = say("the nearest year's is used"), expm1(abs(rate))
        calculation.add_remarks(remarks.DEFLATOR_LACKS_YEAR(year=year, how=how), impact=impact)
        return exp(np.interp(year, years, np.log([self.levels[known] for known in years])))

    def convert(
        self, money: float, year: int, to: int, unit: str, calculation: Calculation, share: float = 1.0
    ) -> float:
        """Bring an amount from the money of `year` to that of `to`, and record the step.

        With no deflator it stays as it is, with a remark. `share` is its part in the whole fishery's money.
        """
        if year == to:
            return money
        if not self.levels:
            lack = remarks.NOT_DEFLATED(
                side=remarks.NOUNS[calculation.side], year=year, to=to, at=f"{year} in {to}"
            )
            calculation.add_remarks(lack, impact=share * self.drift(to - year))
            return money
        old, new = self._level(year, calculation), self._level(to, calculation)
        for a, b in self.new_bases(min(year, to), max(year, to)):
            before, after = Amount(self.levels[a]), Amount(self.levels[b])
            calculation.add_remarks(remarks.DEFLATOR_REBASED(before=before, after=after, year=b))
        sum_ = f"{amount(money)} × {amount(new)} ÷ {amount(old)}"
        return calculation.step(
            f"From {year}'s money to {to}'s, by the deflator", sum_, money * new / old, unit
        )
