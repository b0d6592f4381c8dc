"""What a tonne caught earns, costs and employs in each part of a fishery, against the fishery's mean."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

from catchbook._advice.shares import FLEET, NEW, Breakdown, Shares, as_shares, sums_by
from catchbook._economics.prices_costs.calculation import Calculation
from catchbook._economics.prices_costs.figures import TOTALS, Figure, Part, costs_from_settings
from catchbook._economics.prices_costs.lookup import PricesAndCosts
from catchbook._economics.prices_costs.parts import Parts
from catchbook._problems import CannotEstimate


class _PartsByCell(Parts):
    """Figures that are divided among the cells, where `Parts` adds them up."""

    def by_cell(self, year: int, activity_year: int, by: str) -> dict[Part, float]:
        """Return the money of each gear in each region, where it can be told from the other parts'."""
        covered: dict[Figure, dict[Part, float]] = defaultdict(dict)
        for cell, share in self.activity.shares(activity_year, self._weighted_by).items():
            if figure := self._figure_for(cell, year):
                covered[figure][cell] = share
        amounts, calculation = dict[Part, float](), Calculation(self.side)
        for figure, sizes in covered.items():
            money = self._money_of(figure, sum(sizes.values()), activity_year, calculation)
            money = self.deflator.convert(money, figure.money_year, year, "", calculation)
            if figure.measure in ("cost", "total_cost"):
                efforts = {cell: self.activity.nominal_effort(cell, activity_year) or 0 for cell in sizes}
                if all(efforts.values()) and len({cell.gear for cell in sizes}) == 1:
                    sizes = efforts
                elif figure.measure in TOTALS and len({getattr(cell, by) for cell in sizes}) > 1:
                    continue
            amounts |= {cell: money * size / sum(sizes.values()) for cell, size in sizes.items()}
        return amounts


def _relative(amounts: Shares, tonnes: Shares) -> Shares:
    """Return each part's amount a tonne, as a multiple of the mean."""
    caught = as_shares({name: tonnes[name] for name in amounts if tonnes.get(name)})
    return {name: share / caught[name] for name, share in as_shares({n: amounts[n] for n in caught}).items()}


@dataclass
class PartRates:
    """Revenue, cost and jobs a tonne, by part. 1 is the fishery's mean, and an unknown rate is left out."""

    breakdown: Breakdown
    prices_costs: PricesAndCosts

    @property
    def _equal_rates(self) -> Shares:
        return dict.fromkeys(self.breakdown.names, 1.0)

    @cached_property
    def _year(self) -> int:
        """The year of the fleet's accounts."""
        activity = self.prices_costs.activity
        return self.prices_costs.settings.cost_year or max(activity.effort or activity.landings)

    def _of_segments(self, name: str) -> Shares:
        """Return the segments' revenue, jobs, vessels or costs, by part.

        It is empty unless each segment is a part, and gives that figure.
        """
        sums: Shares = defaultdict(float)
        for segment in self.prices_costs.settings.fleet:
            amount = sum(segment.costs.values()) if name == "costs" else getattr(segment, name)
            if amount is None or not (part := self.breakdown.part_named(segment.name)):
                return {}
            sums[part] += amount
        return sums

    def _from_figures(self, side: str, figures: list[Figure]) -> Shares:
        """Return the rates that these prices or costs give, in the last year that was fished."""
        by, activity, settings = self.breakdown.by, self.prices_costs.activity, self.prices_costs.settings
        if by in (FLEET, NEW) or not self.breakdown.years:
            is_one_rate = all(f.measure not in TOTALS and not any(f.part) for f in figures)
            return self._equal_rates if is_one_rate else {}
        parts = _PartsByCell(side, figures, activity, self.prices_costs.deflator)
        fished = [year for year in activity.effort or activity.landings if year <= self.breakdown.years[-1]]
        if not (parts.usable and fished):
            return {}
        year = getattr(settings, f"{side}_year") or max(figure.year for figure in parts.usable)
        try:
            cells = parts.by_cell(year, fished[-1], by)
        except CannotEstimate:
            return {}
        rows = [row for row in activity.fishing or [] if row["year"] == fished[-1]]
        tonnes = sums_by(by, [row for row in rows if Part(row["gear"], row["region"]) in cells])
        money = sums_by(by, [cell._asdict() | {"money": amount} for cell, amount in cells.items()], "money")
        return _relative(money, tonnes)

    def _from_totals(self, side: str, totals: Shares) -> Shares:
        """Return the rates that these yearly totals give. The name "" is the whole fishery."""
        if self.breakdown.by == FLEET:
            return _relative(totals, self.breakdown.recent)
        measure, by = "value" if side == "price" else "total_cost", self.breakdown.by
        parts = {name: Part(**{by: name}) if name and by != NEW else Part() for name in totals}
        figures = [Figure(measure, totals[name], self._year, self._year, parts[name]) for name in totals]
        return self._from_figures(side, figures)

    def revenue(self) -> Shares:
        """Return the revenue a tonne caught. Discards earn nothing, so one price can give several."""
        settings = self.prices_costs.settings
        if (settings.cost_share or 1) == 1 and (revenues := self._of_segments("revenue")):
            return self._from_totals("price", revenues)
        by_part = [] if settings.price else self.prices_costs.in_books("price").as_given
        one_price = [Figure("price", 1.0, self._year, self._year)]
        return self._from_figures("price", by_part or one_price) or self._equal_rates

    def cost(self) -> Shares:
        """Return the cost a tonne caught. A total is divided only by effort that is all in one unit."""
        settings = self.prices_costs.settings
        if settings.fleet:
            return self._from_totals("cost", self._of_segments("costs") or {"": 1.0})
        if settings.cost == 0:
            return self._equal_rates
        if settings.given_costs():
            return self._from_figures("cost", costs_from_settings(settings, self._year, self._year, {}))
        return self._from_figures("cost", self.prices_costs.in_books("cost").as_given)

    def jobs(self) -> Shares:
        """Return the jobs a tonne: by the segments' jobs, else their vessels, else effort in one unit."""
        return self._from_totals("cost", self._of_segments("jobs") or self._of_segments("vessels") or {"": 1})
