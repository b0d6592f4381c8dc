"""Decide the measure of each item."""

import re
from statistics import median

from catchbook._books.description import SPREADS
from catchbook._books.extract.layout import NAMES, Axis
from catchbook._books.language.fates import fate_in
from catchbook._books.language.matching import has
from catchbook._books.language.meanings import is_part, meaning, measures_in
from catchbook._books.language.money_terms import ITEM, add_up_to_one_cost, is_only_a_cost_item
from catchbook._books.language.numbers import rough_number
from catchbook._books.language.rates import effort_unit
from catchbook._books.language.units import Unit
from catchbook._books.propose.captions import is_a_plan, other_subject, says_fishing
from catchbook._books.propose.items import NOTHING, Item
from catchbook._books.propose.labels import HELD_ABOVE
from catchbook._books.propose.proposal import Proposal
from catchbook._books.propose.splitters import are_nearly_equal

NOT_UNDERSTOOD = "its header is not understood"
OF_INDICES = ("index", "cpue", *SPREADS)
# Years that two columns may share while one unit takes over from the other.
_MOST_SHARED = 0.25
_NEARLY_EQUAL = 1.1
_MOST_MEASURES_OF_A_TABLE = 7


class Measures:
    """For the items along `axes`. `default` is the measure of one whose words name none."""

    def __init__(self, proposal: Proposal, axes: list[Axis], items: list[Item], default: str) -> None:
        self.proposal, self.axes, self.default = proposal, axes, default
        self.layout, self.items = proposal.layout, [item for item in items if not item.index]
        self.are_columns = axes is proposal.layout.across
        self.has_stocks = any(axis.role == "stock" for axis in proposal.layout.down)

    def settle(self) -> None:
        self._follow_efforts()
        self._read_as_a_list_of_names()
        self._give_measures()
        self._leave_out_wholes_and_parts()
        self._settle_costs()

    def figures(self, item: Item) -> list[list[float | None]]:
        """Its cells: a list for each of its places."""
        cells, rows, columns = self.layout.grid.cells, self.layout.rows, self.layout.columns
        if self.are_columns:
            return [[rough_number(cells[row][columns[at]]) for row in rows] for at in item.places]
        return [[rough_number(cells[rows[at]][column]) for column in columns] for at in item.places]

    def _years_filled(self, item: Item) -> set[object]:
        years = next((axis.texts for axis in self.axes if axis.role == "year"), None)
        figures = zip(item.places, self.figures(item), strict=True)
        return {
            years[at] if years else place
            for at, own in figures
            for place, value in enumerate(own)
            if value is not None
        }

    def _follow_efforts(self) -> None:
        """Effort in hours, in a column that ends where one in days begins, is no second candidate."""
        efforts = [item for item in self.items if item.measure in ("effort", "count") and not item.is_total]
        units = {effort_unit(item.text) for item in efforts}
        if len(units) < max(2, len(efforts)) or not all(own.below for own in units):
            return
        filled = list(map(self._years_filled, efforts))
        are_apart = all(filled) and sum(map(len, filled)) <= (1 + _MOST_SHARED) * len(set().union(*filled))
        if are_apart and not any(own.kind or own.stands_alone for own in efforts):
            for item in efforts:
                item.measure, item.name, item.is_second = "effort", "", item is not efforts[0]

    def _read_as_a_list_of_names(self) -> None:
        """Among "Open sea" and "Near shore", "Lake capture" is one more name, and not the only catch."""
        lines = [item for item in self.items if not item.is_total and not item.is_given and not item.period]
        names = [line for line in lines if line.stands_alone and line.measure in ("", "catch")]
        worded = [line for line in lines if line.measure == "catch" and not line.stands_alone]
        has_a_total = any(item.is_total and item.measure in ("", "catch") for item in self.items)
        are_rows = not self.are_columns and all(own.name and own.unit == Unit() for own in worded)
        if self.default == "catch" and 0 < len(worded) < len(names) and (has_a_total or are_rows):
            for item in (*worded, *filter(_is_farmed, lines)):
                item.measure = "catch" if any(own.measure for own in names) else ""
                item.name, item.outer_name, item.stands_alone = item.lines[-1], "", True

    def _give_measures(self) -> None:
        given, default = self.proposal.given, self.default
        # Last year's description names its stocks. A new one beside them is one more.
        telling = [item for item in self.items if not (item.is_listed and item.given.keys() & set(NAMES))]
        stated = {item.measure for item in telling}
        subject = "" if given.measure else other_subject(self.proposal.frame)
        is_of_other_things = default == NOTHING and not stated & {"catch", "effort", "count"}
        has_parts = default == "catch" and sum(item.measure == "catch" for item in self.items) > 1
        # Where the table names its own measures, what it leaves unnamed is not of the title's.
        is_of_fishing = default != "catch" and stated & {"catch", "effort"} and not given.measure
        if is_of_fishing or any(map(self._spells_out_the_default, telling)):
            default = self.default if given.measure and given.names_are else ""
        has_an_amount = any(
            item.measure == "amount" and item.unit.tonnes and item.name for item in self.items
        )
        for item in (item for item in self.items if not item.is_given):
            if has_an_amount and not item.measure and not default and not item.is_total:
                item.leave_out(NOT_UNDERSTOOD)
            _give_measure(item, "catch" if has_parts and item.is_total and not item.name else default, stated)
            if item.measure != NOTHING and subject and (is_a_plan(subject) or not says_fishing(item.text)):
                item.leave_out(f"the table is of {subject!r}")
            elif item.measure == "value" and is_of_other_things:
                item.leave_out("it is not the value of a catch")

    def _spells_out_the_default(self, item: Item) -> bool:
        has_no_name = not meaning(item.lines[-1]).name if item.lines else True
        is_a_weight = (
            item.unit.tonnes and item.measure in ("", "amount") and has_no_name and not item.unit_words
        )
        is_spelled = item.measure == self.default or (self.default == "catch" and is_a_weight)
        return bool(is_spelled) and not item.is_total and not item.period

    def _leave_out_wholes_and_parts(self) -> None:
        """Totals that hold farmed fish, and lines "of which"."""
        catches = [item for item in self.items if item.measure == "catch"]
        totals = [item for item in catches if item.is_total and not says_fishing(item.text)]
        if len(totals) < len(catches) and any(map(_is_farmed, self.items)):
            for item in totals:
                item.leave_out("it may hold farmed fish")
        for item in self.items:
            is_held = (is_part(item.text) or is_part(item.name)) and fate_in(item.text) != "discards"
            if is_held and item.measure != NOTHING and self.proposal.given.totals:
                item.leave_out(HELD_ABOVE)

    def _settle_costs(self) -> None:
        """The items of a cost are left out beside their total. Without one, they may add up to it."""
        costs = [item for item in self.items if item.measure == "cost"]
        parts = [item for item in costs if not item.is_total and is_only_a_cost_item(item.text)]
        wholes = [item for item in self.items if item.measure == "total_cost"]
        wholes += [own for own in costs if own.is_total]
        if wholes and not any(own.measure == "cost" and is_only_a_cost_item(own.text) for own in wholes):
            for item in parts:
                item.leave_out("the table has the cost's total")
        elif len(parts) == len(costs) and add_up_to_one_cost([item.text for item in parts]):
            # An account by item is of the fleet's year, unless a "per" in it says otherwise.
            for item in parts:
                item.measure, item.name, item.kind = "total_cost", ITEM + item.text, "series"

    def are_versions(self, items: list[Item]) -> bool:
        rows = zip(*(self.figures(item)[0] for item in items[:20]), strict=True)
        return are_nearly_equal([[abs(value) for value in row if value] for row in rows], _NEARLY_EQUAL)

    def are_of_one_size(self, items: list[Item]) -> bool:
        """As parts of one catch may be, and its weight and its value seldom."""
        sizes = [median(own) for item in items[:20] if (own := list(filter(None, self.figures(item)[0])))]
        has_brackets = any(re.search(r"[(（\[]", item.text) for item in items)
        are_too_many = len(sizes) > _MOST_MEASURES_OF_A_TABLE
        return bool(sizes) and (are_too_many or max(sizes) < 5 * min(sizes)) and not has_brackets

    def place(self, item: Item) -> str:
        """That of its label."""
        axis = next(own for own in reversed(self.axes) if own.role in ("item", "unit"))
        if self.are_columns:
            return self.layout.grid.place(axis.place, self.layout.columns[item.places[0]])
        return self.layout.grid.place(self.layout.rows[item.places[0]], max(axis.place, 0))


def _is_farmed(item: Item) -> bool:
    return item.measure == NOTHING and has(item.text, "farming")


def _give_measure(item: Item, default: str, stated: set[str]) -> None:
    """`stated` are the measures that the table's items name."""
    if item.measure == "amount":
        is_a_catch = default in ("value", "price") and (item.unit.tonnes or "value" in stated)
        item.measure = "catch" if is_a_catch or not default else default
        item.reason = "its header names an amount"
        if "catch" in stated:
            item.leave_out("another column is the catch")
    elif not item.measure and item.unit.tonnes and "catch" not in stated and default not in OF_INDICES:
        item.measure = "discards" if default == "discards" else "catch"
        item.reason, item.stands_alone = "its header names a weight", True
    elif not item.measure:
        item.measure, item.stands_alone = default or NOTHING, True
        item.takes_default = item.measure != NOTHING
        item.reason = "the title says what it is" if default else NOT_UNDERSTOOD
        item.reason = "its title or heading is of something else" if default == NOTHING else item.reason
    if item.measure == "timing" or (item.measure == "cv" and measures_in(item.text) & {"catch", "effort"}):
        item.leave_out("it belongs to no index")
    elif item.measure == "count" and "effort" in stated:
        item.leave_out("another column is the effort")
    elif item.measure == "count":
        item.measure, item.reason = "effort", "it counts boats, trips or time"
