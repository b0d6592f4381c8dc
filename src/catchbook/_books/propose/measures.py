"""Decide the measure of each item."""

import re
from statistics import median

from catchbook._books.data_model import SPREADS
from catchbook._books.extract.layout import NAMES, Axis
from catchbook._books.language.fates import fate_in
from catchbook._books.language.matching import has_word
from catchbook._books.language.meanings import is_part, meaning_of, measures_in
from catchbook._books.language.money_terms import COST_ITEM_PREFIX, add_up_to_one_cost, is_only_a_cost_item
from catchbook._books.language.numbers import rough_number
from catchbook._books.language.rates import effort_unit
from catchbook._books.language.units import Unit
from catchbook._books.propose.breakdowns import are_nearly_equal
from catchbook._books.propose.captions import is_a_plan, other_subject, says_fishing
from catchbook._books.propose.items import NOTHING, Item
from catchbook._books.propose.labels import HELD_ABOVE
from catchbook._books.propose.proposal import Proposal

NOT_UNDERSTOOD = "its header is not understood"
OF_INDICES = ("index", "cpue", *SPREADS)
# Years that two columns may share while one unit takes over from the other.
_MOST_SHARED = 0.25
_NEARLY_EQUAL = 1.1
_MOST_MEASURES_OF_A_TABLE = 7


class Measures:
    """Decides the measures of the items along `axes`. `default` serves those whose words name none."""

    def __init__(self, proposal: Proposal, axes: list[Axis], items: list[Item], default: str) -> None:
        self.proposal, self.axes, self.default = proposal, axes, default
        self.layout, self.items = proposal.layout, [item for item in items if not item.index]
        self.are_columns = axes is proposal.layout.across
        self.has_stocks = any(axis.role == "stock" for axis in proposal.layout.down)

    def decide(self) -> None:
        """Give each item its final measure, or leave it out with a reason."""
        self._join_successive_efforts()
        self._read_as_a_list_of_names()
        self._give_measures()
        self._leave_out_wholes_and_parts()
        self._combine_cost_items()

    def figures(self, item: Item) -> list[list[float | None]]:
        """Return an item's numbers, as a list for each of its rows or columns."""
        cells, rows, columns = self.layout.grid.cells, self.layout.rows, self.layout.columns
        if self.are_columns:
            return [[rough_number(cells[row][columns[i]]) for row in rows] for i in item.places]
        return [[rough_number(cells[rows[i]][column]) for column in columns] for i in item.places]

    def _years_filled(self, item: Item) -> set[object]:
        years = next((axis.texts for axis in self.axes if axis.role == "year"), None)
        figures = zip(item.places, self.figures(item), strict=True)
        return {
            years[i] if years else place
            for i, values in figures
            for place, value in enumerate(values)
            if value is not None
        }

    def _join_successive_efforts(self) -> None:
        """Take efforts in different units as one, if a column in hours ends where one in days begins."""
        efforts = [item for item in self.items if item.measure in ("effort", "count") and not item.is_total]
        units = {effort_unit(item.text) for item in efforts}
        if len(units) < max(2, len(efforts)) or not all(unit.below for unit in units):
            return
        filled = list(map(self._years_filled, efforts))
        are_apart = all(filled) and sum(map(len, filled)) <= (1 + _MOST_SHARED) * len(set().union(*filled))
        if are_apart and not any(item.kind or item.stands_alone for item in efforts):
            for item in efforts:
                item.measure, item.name, item.is_second = "effort", "", item is not efforts[0]

    def _read_as_a_list_of_names(self) -> None:
        """Read a label with a word for catch as one more name, where it stands among names.

        Beside "Open sea" and "Near shore", "Lake capture" is not the only catch.
        """
        lines = [item for item in self.items if not item.is_total and not item.is_given and not item.period]
        names = [line for line in lines if line.stands_alone and line.measure in ("", "catch")]
        worded = [line for line in lines if line.measure == "catch" and not line.stands_alone]
        has_a_total = any(item.is_total and item.measure in ("", "catch") for item in self.items)
        are_rows = not self.are_columns and all(item.name and item.unit == Unit() for item in worded)
        if self.default == "catch" and 0 < len(worded) < len(names) and (has_a_total or are_rows):
            for item in (*worded, *filter(_is_farmed, lines)):
                item.measure = "catch" if any(item.measure for item in names) else ""
                item.name, item.outer_name, item.stands_alone = item.lines[-1], "", True

    def _give_measures(self) -> None:
        given, default = self.proposal.given, self.default
        # Last year's description names its stocks. A new one beside them is one more.
        unnamed = [item for item in self.items if not (item.is_listed and item.given.keys() & set(NAMES))]
        stated = {item.measure for item in unnamed}
        subject = "" if given.measure else other_subject(self.proposal.frame)
        is_of_other_things = default == NOTHING and not stated & {"catch", "effort", "count"}
        has_parts = default == "catch" and sum(item.measure == "catch" for item in self.items) > 1
        # Where headers name the measures, the title's measure does not serve those that name none.
        is_of_fishing = default != "catch" and stated & {"catch", "effort"} and not given.measure
        if is_of_fishing or any(map(self._spells_out_the_default, unnamed)):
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
        """Whether an item itself names the measure that the title gives."""
        has_no_name = not meaning_of(item.lines[-1]).name if item.lines else True
        is_plain = has_no_name and not item.unit_words
        is_a_weight = item.unit.tonnes and item.measure in ("", "amount") and is_plain
        is_spelled = item.measure == self.default or (self.default == "catch" and is_a_weight)
        return bool(is_spelled) and not item.is_total and not item.period

    def _leave_out_wholes_and_parts(self) -> None:
        """Leave out the totals that may hold farmed fish, and the lines "of which"."""
        catches = [item for item in self.items if item.measure == "catch"]
        totals = [item for item in catches if item.is_total and not says_fishing(item.text)]
        if len(totals) < len(catches) and any(map(_is_farmed, self.items)):
            for item in totals:
                item.leave_out("it may hold farmed fish")
        for item in self.items:
            is_held = (is_part(item.text) or is_part(item.name)) and fate_in(item.text) != "discards"
            if is_held and item.measure != NOTHING and self.proposal.given.totals:
                item.leave_out(HELD_ABOVE)

    def _combine_cost_items(self) -> None:
        """Leave out the items of a cost beside their total. With no total, add them up if they make one."""
        costs = [item for item in self.items if item.measure == "cost"]
        parts = [item for item in costs if not item.is_total and is_only_a_cost_item(item.text)]
        wholes = [item for item in self.items if item.measure == "total_cost"]
        wholes += [item for item in costs if item.is_total]
        if wholes and not any(item.measure == "cost" and is_only_a_cost_item(item.text) for item in wholes):
            for item in parts:
                item.leave_out("the table has the cost's total")
        elif len(parts) == len(costs) and add_up_to_one_cost([item.text for item in parts]):
            # An account by item is of the fleet's year, unless a "per" in it says otherwise.
            for item in parts:
                item.measure, item.name, item.kind = "total_cost", COST_ITEM_PREFIX + item.text, "series"

    def are_versions(self, items: list[Item]) -> bool:
        """Whether these items' figures are so nearly equal that they may be versions of one."""
        rows = zip(*(self.figures(item)[0] for item in items[:20]), strict=True)
        return are_nearly_equal([[abs(value) for value in row if value] for row in rows], _NEARLY_EQUAL)

    def are_of_one_size(self, items: list[Item]) -> bool:
        """Whether these items are alike in size, as parts of a catch may be, and weight and value seldom."""
        sizes = [
            median(values) for item in items[:20] if (values := list(filter(None, self.figures(item)[0])))
        ]
        has_brackets = any(re.search(r"[(（\[]", item.text) for item in items)
        are_too_many = len(sizes) > _MOST_MEASURES_OF_A_TABLE
        return bool(sizes) and (are_too_many or max(sizes) < 5 * min(sizes)) and not has_brackets

    def place(self, item: Item) -> str:
        """Return the place of an item's label, for a message."""
        axis = next(axis for axis in reversed(self.axes) if axis.role in ("item", "unit"))
        if self.are_columns:
            return self.layout.grid.place(axis.place, self.layout.columns[item.places[0]])
        return self.layout.grid.place(self.layout.rows[item.places[0]], max(axis.place, 0))


def _is_farmed(item: Item) -> bool:
    return item.measure == NOTHING and has_word(item.text, "farming")


def _give_measure(item: Item, default: str, stated: set[str]) -> None:
    """Decide one item's measure. `stated` are the measures that the table's items name."""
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
