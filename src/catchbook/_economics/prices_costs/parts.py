"""From figures for gears and regions to one year's money for the whole fishery."""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import fmean

from catchbook._economics.prices_costs import remarks
from catchbook._economics.prices_costs.activity import Activity
from catchbook._economics.prices_costs.calculation import Calculation
from catchbook._economics.prices_costs.deflator import Deflator
from catchbook._economics.prices_costs.figures import IN_WORDS, MEASURES, TOTALS, Figure, Part, normalised
from catchbook._economics.prices_costs.remarks import NOUNS
from catchbook._economics.words import amount
from catchbook._phrases import joined, say
from catchbook._problems import CannotEstimate
from catchbook._remarks import first_few


def _listed(parts: list[Part]) -> str:
    return first_few(parts, 4)


def _merged(group: list[Figure], part: Part, usual_count: int, dropped_labels: list[str]) -> Figure:
    """Return one figure for parts that the catch and effort do not tell apart: a sum, or a plain mean."""
    first, amounts = group[0], [figure.amount for figure in group]
    parts = _listed([figure.part for figure in group])
    labels = joined((NOUNS[label] for label in dropped_labels), say(" and "))
    about = {"measure": IN_WORDS[first.measure], "year": first.year, "parts": parts, "labels": labels}
    about["at"] = f"{first.measure} {parts}"
    if first.measure in TOTALS:
        may_lack = len(group) < max(usual_count, 2)
        doubt = remarks.PARTS_TAKEN_AS_WHOLE(**about) if may_lack else None
        return replace(first, amount=sum(amounts), part=part, doubt=doubt)
    doubt = remarks.PARTS_NOT_WEIGHTED(**about) if len(set(amounts)) > 1 else None
    mean = fmean(amounts)
    return replace(first, amount=mean, part=part, doubt=doubt, impact=max(abs(a / mean - 1) for a in amounts))


@dataclass
class Parts:
    """The figures of one `side`, price or cost, set against the catch and effort that they go with.

    A cell is one gear in one region, as finely as the catch or the effort is split. Prices are weighted by
    catch, and a gear's cost is multiplied by that gear's effort. A total counts only for the catch of the
    part that it names.
    """

    side: str
    as_given: list[Figure]
    activity: Activity
    deflator: Deflator

    @cached_property
    def _weighted_by(self) -> str:
        """The measure that weights the parts: catch, unless only effort is split as the costs are."""
        used = {label for f in self.as_given for label in Part._fields if getattr(f.part, label)}
        by_catch, by_effort = (used & self.activity.labels(measure) for measure in ("catch", "effort"))
        return "effort" if self.side == "cost" and by_effort > by_catch else "catch"

    @cached_property
    def _cells(self) -> list[Part]:
        return self.activity.parts(self._weighted_by)

    @property
    def sized_by(self) -> str:
        """The measure, catch or effort, that a total grows with from year to year."""
        return "effort" if self.side == "cost" and self.activity.effort else "catch"

    @property
    def _sizes(self) -> dict[int, float]:
        return self.activity.effort if self.sized_by == "effort" else self.activity.landings

    @cached_property
    def figures(self) -> list[Figure]:
        """The figures, merged over any label by which the weights are not split."""
        known = self.activity.labels(self._weighted_by)
        blanks = {label: "" for label in Part._fields if label not in known}
        groups: dict[tuple[str, int, Part], list[Figure]] = defaultdict(list)
        for figure in self.as_given:
            groups[figure.measure, figure.year, figure.part._replace(**blanks)].append(figure)
        counts: dict[tuple[str, Part], int] = defaultdict(int)
        for (measure, _, part), group in groups.items():
            counts[measure, part] = max(counts[measure, part], len(group))
        figures = []
        for (measure, _, part), group in groups.items():
            dropped_labels = [label for label in blanks if any(getattr(f.part, label) for f in group)]
            exact = next((figure for figure in group if figure.part == part), None)
            figures.append(exact or _merged(group, part, counts[measure, part], dropped_labels))
        return figures

    def share(self, part: Part, year: int) -> float:
        """Return the part's share of the year's catch, or effort."""
        return sum(
            share
            for cell, share in self.activity.shares(year, self._weighted_by).items()
            if part.covers(cell)
        )

    def _can_use(self, figure: Figure) -> bool:
        """Return whether it can be weighted: a rate needs a part of its name, a total its year's activity."""
        if figure.measure not in TOTALS:
            return not any(figure.part) or any(map(figure.part.covers, self._cells))
        return figure.year in self._sizes and self.share(figure.part, figure.year) > 0

    @cached_property
    def usable(self) -> list[Figure]:
        return [figure for figure in self.figures if self._can_use(figure)]

    def _figure_for(self, cell: Part, year: int) -> Figure | None:
        """Return the year's figure for this cell, or else the nearest year's."""

        def preference(figure: Figure) -> tuple[object, ...]:
            # A whole fishery's figure already weights its parts, but a unit of effort differs by gear.
            fineness = sum(map(bool, figure.part)) * (-1 if figure.measure == "cost" else 1)
            order = MEASURES[self.side].index(figure.measure)
            # The nearest year wins, then the earlier one, then a figure that is in no doubt.
            return abs(figure.year - year), figure.year, bool(figure.doubt), fineness > 0, order, fineness

        return min((f for f in self.usable if f.part.covers(cell)), key=preference, default=None)

    def _effort_of(self, figure: Figure, share: float, year: int) -> float:
        """Return the effort of this share of the fishery, in the unit that the figure is for."""
        activity = self.activity
        if figure.part.gear or not activity.reference_gear:
            if effort := activity.nominal_effort(figure.part, year):
                return effort * share / self.share(figure.part, year)
            if figure.part.gear:
                raise CannotEstimate(
                    say(
                        "The cost of {part} is a unit of effort, but it has no effort in {year}. Give its"
                        " effort, or its total cost.",
                        part=str(figure.part),
                        year=year,
                    )
                )
        return activity.effort[year] / activity.fishing_power(year) * share

    def _money_of(self, figure: Figure, share: float, year: int, calculation: Calculation) -> float:
        """Return what this share of the fishery earns or costs with the catch and effort of `year`."""
        activity, sum_, money = self.activity, amount(figure.amount), figure.amount
        if figure.measure == "cost":
            units = self._effort_of(figure, share, year)
            sum_, money = f"{sum_} a unit × {amount(units)} units in {year}", money * units
            if (creep := activity.fishing_power(year) / activity.fishing_power(figure.year)) != 1:
                sum_, money = f"{sum_} × {amount(creep, 4)} for creep from {figure.year}", money * creep
        elif figure.measure not in TOTALS:
            tonnes = activity.landings[year] * share
            sum_, money = f"{sum_} a tonne × {amount(tonnes)} t in {year}", money * tonnes
        else:
            size = self._sizes
            then, now = size[figure.year] * self.share(figure.part, figure.year), size[year] * share
            if abs(now / then - 1) > 1e-9:
                sum_, money = (
                    f"{sum_} × {amount(now)} ÷ {amount(then)}, for the {self.sized_by}",
                    money * now / then,
                )
        what = f"{IN_WORDS[figure.measure].capitalize()}, {figure.part}, {figure.year}, from {figure.source}"
        return calculation.step(what, sum_, money, "a year")

    def _raised(
        self, money: float, lacking: dict[Part, float], covered: list[Part], calculation: Calculation
    ) -> float:
        """Raise the money for the cells that have no figure, as if they were like the rest."""
        share, names = sum(lacking.values()), _listed(list(lacking))
        gears = {normalised(cell.gear) for cell in covered}
        new_gears = any(normalised(cell.gear) not in gears for cell in lacking)
        lack = say(
            "There is no {side} for {parts}, with {share:.0%} of the {measure}.",
            side=NOUNS[self.side],
            parts=names,
            share=share,
            measure=NOUNS[self._weighted_by],
        )
        if self.side == "cost" and new_gears:
            cure: str = say(
                "Give it in a book or in `cost_by_gear`, or give the whole fishery's `total_cost`."
            )
        else:
            setting = "price" if self.side == "price" else "total_cost"
            cure = say("Give it in a book, or give the whole fishery's `{setting}`.", setting=setting)
        cure = joined([self._unmatched_names(), cure])
        if not covered:
            raise CannotEstimate(joined([lack, cure]))
        calculation.add_remarks(
            remarks.PART_LIKE_THE_REST(lack=lack, cure=cure, at=f"{self.side} {names}"), impact=share
        )
        sum_ = f"{amount(money)} ÷ {amount(1 - share, 4)}"
        return calculation.step(f"Raised for {names}", sum_, money / (1 - share), "a year")

    def _unmatched_names(self) -> str:
        """Name the parts that have money and no catch: a likely reason why another has no money."""
        parts = dict.fromkeys(figure.part for figure in self.figures)
        unknown = [part for part in parts if not any(map(part.covers, self._cells))]
        if not unknown:
            return ""
        return say(
            "There is one for {parts}, but no {measure} by that name; `aliases` can join them.",
            parts=_listed(unknown),
            measure=NOUNS[self._weighted_by],
        )

    def total(self, year: int, activity_year: int, calculation: Calculation) -> tuple[float, int]:
        """Return the whole fishery's revenue or cost, and the year whose money it is in.

        It is at the rates of `year`, with the catch and effort of `activity_year`.
        """
        shares: dict[Figure, float] = defaultdict(float)
        covered, lacking = [], {}
        for cell, share in self.activity.shares(activity_year, self._weighted_by).items():
            if figure := self._figure_for(cell, year):
                shares[figure] += share
                covered.append(cell)
            else:
                lacking[cell] = share
        money_year, amounts = max((figure.money_year for figure in shares), default=year), []
        share_in_older_money = sum(
            share for figure, share in shares.items() if figure.money_year != money_year
        )
        for figure, share in shares.items():
            if figure.doubt:
                calculation.add_remarks(figure.doubt, impact=share * figure.impact)
            if figure.year != year:
                calculation.add_remarks(
                    remarks.PART_FROM_ANOTHER_YEAR(
                        side=NOUNS[self.side],
                        year=year,
                        measure=IN_WORDS[figure.measure],
                        part=str(figure.part),
                        used=figure.year,
                    )
                )
            part_money = self._money_of(figure, share, activity_year, calculation)
            amounts.append(
                self.deflator.convert(
                    part_money, figure.money_year, money_year, "a year", calculation, share_in_older_money
                )
            )
        money = sum(amounts)
        if len(amounts) > 1:
            calculation.step("The parts together", " + ".join(map(amount, amounts)), money, "a year")
        return self._raised(money, lacking, covered, calculation) if lacking else money, money_year

    def in_use(self, year: int, activity_year: int) -> set[Figure]:
        """Return the figures that `total` would use."""
        return {
            figure
            for cell in self.activity.shares(activity_year, self._weighted_by)
            if (figure := self._figure_for(cell, year))
        }

    def single_rate(self, year: int, activity_year: int) -> Figure | None:
        """Return the one rate that covers the whole fishery, if there is one. It needs no weights."""
        figures = self.in_use(year, activity_year)
        figure = figures.pop() if len(figures) == 1 else None
        return figure if figure and figure.measure not in TOTALS and not any(figure.part) else None
