"""Decide the measure of each item, and the names that tell items apart. Stop at a tie."""

import re
from collections import defaultdict
from statistics import median

from catchbook._books.description import SPREADS
from catchbook._books.extract.layout import NAMES, Axis
from catchbook._books.findings import Cure
from catchbook._books.language.fates import fate_in
from catchbook._books.language.matching import has
from catchbook._books.language.meanings import dimension_in, is_part, kind_of_name, meaning, measures_in
from catchbook._books.language.money_terms import ITEM, add_up_to_one_cost, is_only_a_cost_item
from catchbook._books.language.numbers import rough_number
from catchbook._books.language.rates import effort_unit
from catchbook._books.language.units import Unit
from catchbook._books.propose.captions import is_a_plan, kind_of_names, other_subject, says_fishing
from catchbook._books.propose.items import NOTHING, Item
from catchbook._books.propose.labels import HELD_ABOVE
from catchbook._books.propose.proposal import Proposal
from catchbook._books.propose.repeats import are_nearly_equal
from catchbook._settings.book import BLANK

NOT_UNDERSTOOD = "its header is not understood"
_OF_INDICES = ("index", "cpue", *SPREADS)
# Years that two columns may share while one unit takes over from the other.
_MOST_SHARED = 0.25
_NEARLY_EQUAL = 1.1


class Measures:
    """For the items along `axes`. `default` is the measure of one whose words name none."""

    def __init__(self, proposal: Proposal, axes: list[Axis], items: list[Item], default: str) -> None:
        self.proposal, self.axes, self.default = proposal, axes, default
        self.items = [item for item in items if not item.index]
        self.are_columns = axes is proposal.layout.across
        self.has_stocks = any(axis.role == "stock" for axis in proposal.layout.down)

    def settle(self) -> None:
        self._follow_efforts()
        self._read_as_a_list_of_names()
        self._give_measures()
        self._leave_out_wholes_and_parts()
        groups: dict[str, list[Item]] = defaultdict(list)
        for item in self.items:
            groups[item.measure].append(item)
        groups.pop(NOTHING, None)
        names = {measure: {item.name for item in group} for measure, group in groups.items()}
        for measure, group in groups.items():
            others = [own for other, own in names.items() if other != measure]
            self._name(measure, group, others, names.get("catch", set()), "index" in groups)

    def figures(self, item: Item) -> list[list[float | None]]:
        """Its cells: a list for each of its places."""
        layout = self.proposal.layout
        if self.are_columns:
            return [
                [rough_number(layout.grid.cells[row][layout.columns[at]]) for row in layout.rows]
                for at in item.places
            ]
        return [
            [rough_number(layout.grid.cells[layout.rows[at]][column]) for column in layout.columns]
            for at in item.places
        ]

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
        for item in efforts if are_apart and not any(own.kind or own.stands_alone for own in efforts) else ():
            item.measure, item.name, item.is_second = "effort", "", item is not efforts[0]

    def _read_as_a_list_of_names(self) -> None:
        """Among "Open sea" and "Near shore", "Lake capture" is one more name, and not the only catch."""
        lines = [own for own in self.items if not own.is_total and not own.is_given and not own.period]
        names = [own for own in lines if own.stands_alone and own.measure in ("", "catch")]
        worded = [own for own in lines if own.measure == "catch" and not own.stands_alone]
        has_a_total = any(own.is_total and own.measure in ("", "catch") for own in self.items)
        are_rows = not self.are_columns and all(own.name and own.unit == Unit() for own in worded)
        if self.default == "catch" and 0 < len(worded) < len(names) and (has_a_total or are_rows):
            for item in (
                *worded,
                *(own for own in lines if own.measure == NOTHING and has(own.text, "farming")),
            ):
                item.measure = "catch" if any(own.measure for own in names) else ""
                item.name, item.outer_name, item.stands_alone = item.lines[-1], "", True

    def _give_measures(self) -> None:
        given, default = self.proposal.given, self.default
        # Last year's description names its stocks. A new one beside them is one more.
        telling = [own for own in self.items if not (own.is_listed and own.given.keys() & set(NAMES))]
        stated = {item.measure for item in telling}
        subject = "" if given.measure else other_subject(self.proposal.frame)
        is_of_other_things = default == NOTHING and not stated & {"catch", "effort", "count"}
        has_parts = default == "catch" and sum(item.measure == "catch" for item in self.items) > 1
        # A table that names its own measures needs none from its title: what it leaves unnamed is something else.
        if any(map(self._spells_out_the_default, telling)) or (
            default != "catch" and stated & {"catch", "effort"} and not given.measure
        ):
            default = ""
        default = self.default if given.measure and given.names_are else default
        has_an_amount = any(own.measure == "amount" and own.unit.tonnes and own.name for own in self.items)
        for item in (own for own in self.items if not own.is_given):
            if has_an_amount and not item.measure and not default and not item.is_total:
                item.leave_out(NOT_UNDERSTOOD)
            _give_measure(item, "catch" if has_parts and item.is_total and not item.name else default, stated)
            if item.measure != NOTHING and subject and (is_a_plan(subject) or not says_fishing(item.text)):
                item.leave_out(f"the table is of {subject!r}")
            elif item.measure == "value" and is_of_other_things:
                item.leave_out("it is not the value of a catch")

    def _spells_out_the_default(self, item: Item) -> bool:
        is_a_weight = (
            item.unit.tonnes
            and item.measure in ("", "amount")
            and not meaning(item.lines[-1]).name
            and not item.unit_words
        )
        is_spelled = item.measure == self.default or (self.default == "catch" and is_a_weight)
        return bool(is_spelled) and not item.is_total and not item.period

    def _leave_out_wholes_and_parts(self) -> None:
        """Totals that hold farmed fish, lines "of which", and the items of a cost whose total is given."""
        catches = [item for item in self.items if item.measure == "catch"]
        totals = [item for item in catches if item.is_total and not says_fishing(item.text)]
        if len(totals) < len(catches) and any(
            own.measure == NOTHING and has(own.text, "farming") for own in self.items
        ):
            for item in totals:
                item.leave_out("it may hold farmed fish")
        for item in self.items if self.proposal.given.totals else ():
            if (
                item.measure != NOTHING
                and (is_part(item.text) or is_part(item.name))
                and fate_in(item.text) != "discards"
            ):
                item.leave_out(HELD_ABOVE)
        costs = [item for item in self.items if item.measure == "cost"]
        parts = [item for item in costs if not item.is_total and is_only_a_cost_item(item.text)]
        wholes = [
            own
            for own in self.items
            if own.measure == "total_cost" or (own.measure == "cost" and own.is_total)
        ]
        if wholes and not any(own.measure == "cost" and is_only_a_cost_item(own.text) for own in wholes):
            for item in parts:
                item.leave_out("the table has the cost's total")
        elif len(parts) == len(costs) and add_up_to_one_cost([item.text for item in parts]):
            # An account by item is of the fleet's year, unless a "per" in it says otherwise.
            for item in parts:
                item.measure, item.name, item.kind = "total_cost", ITEM + item.text, "series"

    def _name(
        self, measure: str, group: list[Item], others: list[set[str]], of_catches: set[str], has_index: bool
    ) -> None:
        """Keep only the names that tell items apart, and decide what each is of."""
        given = self.proposal.given
        if all(item.is_total for item in group):
            # They are then totals of nothing that the table has, unless a bare one sums the named.
            has_names = any(item.name for item in group)
            for item in group:
                item.is_total = has_names and not item.name
        _mark_second_units(measure, group)
        parts = [
            item for item in group if not item.is_total and not item.is_second and item.measure != NOTHING
        ]
        several = (
            len(
                {(own.outer_name, own.name or own.text) for own in parts}
                if any(own.period for own in parts) and all(own.name for own in parts)
                else parts
            )
            > 1
        )
        for item in parts if several else ():
            # Of "Biomass 0-50 m", only the m is no common word.
            is_nameless = item.name in ("", "m") and not item.period and not item.unit_words
            if is_nameless and (
                measure in _OF_INDICES
                or (
                    item.is_given
                    and not (
                        measure in ("catch", "discards") and (meaning(item.text).measure or item.unit.tonnes)
                    )
                )
            ):
                item.name = item.text
        if several and measure not in (*_OF_INDICES, "numbers"):
            self._stop_at_a_tie(parts, set().union(*others), any(item.is_total for item in group))
        names = [item.name for item in parts]
        # One name is of one kind, whatever is measured of it.
        kind = given.names_are or kind_of_names(
            sorted(of_catches - {""}) if of_catches & {*names} - {""} else names, self.proposal.frame
        )
        others_are_named = any(len(other) > 1 and not other.isdisjoint(names) for other in others)
        others_are_named |= any(item.is_total for item in group) and not any(item.is_second for item in group)
        has_fleets = any(
            own.kind == "gear" and dimension_in(own.outer_name) in ("gear", "fleet") for own in parts
        )
        joins = has_fleets or (kind in ("gear", "region") and not all(item.outer_name for item in parts))
        for item in group:
            # Beside "Japan", the columns under "New Zealand" are regions too; and "Fleet 1" over them is no stock.
            if joins and item.outer_name and kind_of_name(item.outer_name) != "stock":
                item.name, item.outer_name = f"{item.outer_name}, {item.name}", ""
            is_sure = item.stands_alone and (
                not self.are_columns or self.proposal.is_across or kind_of_name(item.name)
            )
            keeps = (
                several
                or others_are_named
                or item.text.startswith(("index:", "cv:"))
                or (is_sure and not item.is_given)
            )
            if measure == "cpue" and has_index and not keeps:
                # Both are indices, so one of them needs a name.
                item.name, keeps = item.name or "cpue", True
            is_a_series = (
                measure in _OF_INDICES
                and (not item.stands_alone or self.proposal.is_unheaded)
                and item.name not in of_catches
            )
            item.kind = item.kind or given.names_are or ("series" if is_a_series else kind)
            item.name, item.outer_name = (
                item.name if keeps else "",
                "" if item.is_given and not several else item.outer_name,
            )

    def _stop_at_a_tie(self, parts: list[Item], shared: set[str], has_a_total: bool) -> None:
        """Items are apart if their names are surely names. `shared` are those that another measure has too."""
        seen: dict[tuple[str, str, str], Item] = {}
        are_alike = self.has_stocks and self.are_columns and self.are_versions(parts)
        for item in parts:
            # Beside a column of species, two bare words may be two sources as well as two fleets.
            is_a_name = item.stands_alone and not (
                self.has_stocks and (are_alike or has(item.name, "versions"))
            )
            is_sure = is_a_name or item.name in shared or has_a_total or kind_of_name(item.name) or item.kind
            name = item.name if is_sure or self.proposal.given.names_are or item.is_given else ""
            rival = seen.get((item.outer_name, name, item.period))
            if not rival and not item.period and (not name or ("", "", "") in seen):
                rival = next((own for own in seen.values() if not own.period), None)
            if (
                rival
                and not (item.is_given and rival.is_given)
                and not (item.unit_words and item.lines[:-1] == rival.lines[:-1])
            ):
                return self._ask(parts, rival, item)
            seen[item.outer_name, name, item.period] = item
        return None

    def are_versions(self, items: list[Item]) -> bool:
        rows = zip(*(self.figures(item)[0] for item in items[:20]), strict=True)
        return are_nearly_equal([[abs(value) for value in row if value] for row in rows], _NEARLY_EQUAL)

    def are_of_one_size(self, items: list[Item]) -> bool:
        """As parts of one catch may be, and its weight and its value seldom."""
        sizes = [median(own) for item in items[:20] if (own := list(filter(None, self.figures(item)[0])))]
        return (
            bool(sizes)
            and (len(sizes) > 3 or max(sizes) < 5 * min(sizes))
            and not any(re.search(r"[(（\[]", own.text) for own in items)
        )

    def place(self, item: Item) -> str:
        layout, axis = (
            self.proposal.layout,
            next(own for own in reversed(self.axes) if own.role in ("item", "unit")),
        )
        at = item.places[0]
        return layout.grid.place(
            *((axis.place, layout.columns[at]) if self.are_columns else (layout.rows[at], max(axis.place, 0)))
        )

    def _ask(self, parts: list[Item], first: Item, second: Item) -> None:
        sentence = f"both {first.text!r} and {second.text!r} could be the {first.measure}."
        if "cost" in first.measure:
            sentence += " If they are items of one cost, put their sum in a column of its own."
        if all(item.name for item in parts) and first.measure == "catch":
            sentence += " If they are separate stocks, gears or regions, set `names_are`."
        # One of several names may be only a part of the catch, so it is offered only if they are nearly equal.
        are_parts = first.measure == "catch" and all(
            own.name and not has(own.name, "versions") for own in parts
        )
        offered = (
            []
            if are_parts and not self.are_versions(parts)
            else sorted(parts, key=lambda own: not own.unit.tonnes)
        )
        cures: list[Cure] = [{"columns": {first.measure: [next(iter(own.entries))]}} for own in offered[:3]]
        blanks = {"labels": {key: {"measure": BLANK} for own in (first, second) for key in own.entries}}
        place = f"{self.place(first)} and {self.place(second).rpartition(', ')[2]}"
        self.proposal.ask(f"two of {first.measure}", place, sentence, blanks, cures)


def _give_measure(item: Item, default: str, stated: set[str]) -> None:
    if item.measure == "amount":
        default = (
            "catch" if default in ("value", "price") and (item.unit.tonnes or "value" in stated) else default
        )
        item.measure, item.reason = default or "catch", "its header names an amount"
        if "catch" in stated:
            item.leave_out("another column is the catch")
    elif not item.measure and item.unit.tonnes and "catch" not in stated and default not in _OF_INDICES:
        item.measure, item.reason = (
            "discards" if default == "discards" else "catch",
            "its header names a weight",
        )
        item.stands_alone = True
    elif not item.measure:
        item.measure, item.stands_alone, item.takes_default = (
            default or NOTHING,
            True,
            default not in ("", NOTHING),
        )
        item.reason = "its title or heading is of something else" if default else NOT_UNDERSTOOD
    if item.measure == "timing" or (item.measure == "cv" and measures_in(item.text) & {"catch", "effort"}):
        item.leave_out("it belongs to no index")
    elif item.measure == "count" and "effort" in stated:
        item.leave_out("another column is the effort")
    elif item.measure == "count":
        item.measure, item.reason = "effort", "it counts boats, trips or time"


def _mark_second_units(measure: str, group: list[Item]) -> None:
    """A catch in another unit can check the first. A value in a larger one is left out."""
    first: dict[object, float] = {}
    for item in group if measure in ("catch", "discards") else ():
        if item.unit.tonnes:
            item.is_second = (
                first.setdefault(
                    (item.outer_name, item.name, item.period, item.is_total), item.unit.to_tonnes
                )
                != item.unit.to_tonnes
            )
    for item in sorted(group, key=lambda own: own.unit.times) if measure == "value" else ():
        if (
            first.setdefault((item.outer_name, item.name, item.period, item.unit.currency), item.unit.times)
            < item.unit.times
        ):
            item.leave_out("it is the same value in a larger unit")
