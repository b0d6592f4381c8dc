"""From one year's money to another's."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from catchbook._economics.footing import remarks
from catchbook._economics.footing.working import Working
from catchbook._economics.words import Amount, amount
from catchbook._files import Table
from catchbook._phrases import joined, say
from catchbook._problems import CannotEstimate

_SUDDEN_FALL = 0.85


@dataclass
class Deflator:
    levels: dict[int, float]

    @classmethod
    def of(cls, setting: dict[int, float] | None, books: Table) -> "Deflator":
        """The whole fishery's figure comes last, and so wins over a region's."""
        rows = sorted(books, key=lambda row: not (row["gear"] or row["region"]))
        return cls(setting or {row["year"]: row["deflator"] for row in rows if row.get("deflator")})

    def _level(self, year: int, working: Working) -> float:
        years = sorted(self.levels)
        if not years[0] - 1 <= year <= years[-1] + 1:
            lack = say(
                "The {side} needs a deflator for {year}, and the one given runs from {first} to {last}.",
                side=remarks.NOUNS[working.of],
                year=year,
                first=years[0],
                last=years[-1],
            )
            raise CannotEstimate(joined([lack, remarks.DEFLATOR_CURE]))
        if year in self.levels:
            return self.levels[year]
        how = say("it is interpolated") if years[0] < year < years[-1] else say("the nearest year's is used")
        working.warn(remarks.DEFLATOR_LACKS_YEAR(year=year, how=how))
        return float(np.exp(np.interp(year, years, np.log([self.levels[own] for own in years]))))

    def _look_for_a_new_base(self, first: int, last: int, working: Working) -> None:
        for before, year in pairwise(sorted(self.levels)):
            if first < year and before < last and self.levels[year] < _SUDDEN_FALL * self.levels[before]:
                old, new = Amount(self.levels[before]), Amount(self.levels[year])
                working.warn(remarks.DEFLATOR_FALLS(before=old, after=new, year=year))

    def convert(self, money: float, year: int, to: int, unit: str, working: Working) -> float:
        if year == to:
            return money
        if self.levels:
            old, new = self._level(year, working), self._level(to, working)
            self._look_for_a_new_base(min(year, to), max(year, to), working)
            sum_ = f"{amount(money)} × {amount(new)} ÷ {amount(old)}"
            return working.step(
                f"From {year}'s money to {to}'s, by the deflator", sum_, money * new / old, unit
            )
        working.warn(remarks.NOT_DEFLATED(side=remarks.NOUNS[working.of], year=year, to=to))
        return money
