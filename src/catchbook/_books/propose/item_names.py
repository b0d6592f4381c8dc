"""Keep the names that tell a measure's items apart, and decide what they name.

Two items that could each be the whole of one measure, as `Catch` and `Landings`, stop the reading.
"""

import re
from collections import defaultdict

from catchbook._books.findings import Cure
from catchbook._books.language.matching import BRACKETS, has_word
from catchbook._books.language.meanings import dimension_in, kind_of_name, meaning_of
from catchbook._books.propose.captions import kind_of_names
from catchbook._books.propose.items import NOTHING, Item
from catchbook._books.propose.measures import OF_INDICES, Measures
from catchbook._settings.book import BLANK


def name_items(measures: Measures) -> None:
    """Give each item its final `name` and `kind`, one measure at a time."""
    groups: dict[str, list[Item]] = defaultdict(list)
    for item in (item for item in measures.items if item.measure != NOTHING):
        groups[item.measure].append(item)
    names = {measure: {item.name for item in group} for measure, group in groups.items()}
    for measure, group in groups.items():
        _Group(measures, measure, group, names).name()


class _Group:
    """The items of one measure. `names` has the items' names for every measure of the table."""

    def __init__(self, table: Measures, measure: str, items: list[Item], names: dict[str, set[str]]) -> None:
        self.table, self.proposal = table, table.proposal
        self.measure, self.items = measure, items
        self.of_others = [group for other, group in names.items() if other != measure]
        self.of_catches, self.has_an_index = names.get("catch", set()), "index" in names
        if all(item.is_total for item in items):
            # With no parts beside them they are the figures. Only a bare one beside named ones is a total.
            has_names = any(item.name for item in items)
            for item in items:
                item.is_total = has_names and not item.name
        self._mark_second_units()
        self.has_a_total = any(item.is_total for item in items)
        self.parts = [
            item for item in items if not (item.is_total or item.is_second or item.measure == NOTHING)
        ]
        self.are_several = len(self.parts) > 1
        if any(part.period for part in self.parts) and all(part.name for part in self.parts):
            self.are_several = len({(part.outer_name, part.name) for part in self.parts}) > 1

    def name(self) -> None:
        if self.are_several:
            for item in filter(self._is_named_by_its_header, self.parts):
                item.name = item.text
            self._name_by_numbers()
        if self.are_several and self.measure not in (*OF_INDICES, "numbers"):
            self._stop_at_a_tie()
        names, stated = [item.name for item in self.parts], self.proposal.given.names_are
        # One name is of one kind, whatever is measured of it.
        is_shared = self.of_catches & set(names) - {""}
        evidence = sorted(self.of_catches - {""}) if is_shared else names
        kind = stated or kind_of_names(evidence, self.proposal.frame)
        are_needed = self.are_several or any(
            len(others) > 1 and others & set(names) for others in self.of_others
        )
        are_needed |= self.has_a_total and not any(item.is_second for item in self.items)
        self._join_outer_names(kind)
        for item in self.items:
            keeps_its_name = are_needed or self._is_surely_a_name(item)
            if self.measure == "cpue" and self.has_an_index and not keeps_its_name:
                # Both are indices, so one of them needs a name.
                item.name, keeps_its_name = item.name or "cpue", True
            item.kind = item.kind or stated or ("series" if self._is_a_series(item) else kind)
            item.name = item.name if keeps_its_name else ""
            item.outer_name = "" if item.is_given and not self.are_several else item.outer_name

    def _mark_second_units(self) -> None:
        """Mark a catch given again in another unit as a check. Leave out a value in a larger unit."""
        first: dict[object, float] = {}
        if self.measure in ("catch", "discards"):
            for item in (item for item in self.items if item.unit.tonnes):
                key = item.outer_name, item.name, item.period, item.is_total
                item.is_second = first.setdefault(key, item.unit.to_tonnes) != item.unit.to_tonnes
        elif self.measure == "value":
            for item in sorted(self.items, key=lambda item: item.unit.times):
                alike = item.outer_name, item.name, item.period, item.unit.currency
                if first.setdefault(alike, item.unit.times) < item.unit.times:
                    item.leave_out("it is the same value in a larger unit")

    def _is_named_by_its_header(self, item: Item) -> bool:
        # Of "Biomass 0-50 m", only the m is no common word.
        if item.name not in ("", "m") or item.period or item.unit_words:
            return False
        says_weight = meaning_of(item.text).measure or item.unit.tonnes
        is_a_weight = self.measure in ("catch", "discards") and says_weight
        return self.measure in OF_INDICES or (item.is_given and not is_a_weight)

    def _name_by_numbers(self) -> None:
        """Name by their headers the items that differ only in a number, as "Fish 1 (t)" and "Fish 2 (t)"."""
        patterns = {re.sub(r"\d+", "#", item.text) for item in self.parts}
        if len(patterns) == 1 and not any(item.name or item.period or item.unit_words for item in self.parts):
            for item in self.parts:
                item.name = BRACKETS.sub("", item.text).strip() if "#" in min(patterns) else ""

    def _join_outer_names(self, kind: str) -> None:
        """Join an item's name with the one above it, where that upper name is no stock.

        Beside "Japan", the columns under "Chile" are regions too. "Fleet 1" over gears is no stock.
        """
        of_gears = (dimension_in(part.outer_name) for part in self.parts if part.kind == "gear")
        are_mixed = kind in ("gear", "region") and not all(item.outer_name for item in self.parts)
        if are_mixed or any(gear in ("gear", "fleet") for gear in of_gears):
            for item in (item for item in self.items if item.outer_name):
                if kind_of_name(item.outer_name) != "stock":
                    item.name, item.outer_name = f"{item.outer_name}, {item.name}", ""

    def _is_surely_a_name(self, item: Item) -> bool:
        if item.text.startswith(("index:", "cv:")):
            return True
        is_placed_as_one = not self.table.are_columns or self.proposal.is_across
        return item.stands_alone and not item.is_given and bool(is_placed_as_one or kind_of_name(item.name))

    def _is_a_series(self, item: Item) -> bool:
        is_of_an_index = self.measure in OF_INDICES and item.name not in self.of_catches
        return is_of_an_index and (not item.stands_alone or self.proposal.is_unheaded)

    def _stop_at_a_tie(self) -> None:
        """Ask the user if two items could be the same figure, as no sure name tells them apart."""
        table, shared = self.table, set[str]().union(*self.of_others)
        are_alike = table.has_stocks and table.are_columns and table.are_versions(self.parts)
        seen: dict[tuple[str, str, str], Item] = {}
        for item in self.parts:
            # Beside a column of species, two bare words may be two sources as well as two fleets.
            may_be_a_source = table.has_stocks and (are_alike or has_word(item.name, "versions"))
            is_a_name = (item.stands_alone and not may_be_a_source) or item.kind or kind_of_name(item.name)
            is_stated = item.is_given or self.proposal.given.names_are
            name = item.name if is_a_name or is_stated or item.name in shared or self.has_a_total else ""
            rival = seen.get((item.outer_name, name, item.period))
            if not rival and not item.period and (not name or ("", "", "") in seen):
                rival = next((other for other in seen.values() if not other.period), None)
            if rival and not _may_both_count(rival, item):
                self._ask(rival, item)
                return
            seen[item.outer_name, name, item.period] = item

    def _ask(self, first: Item, second: Item) -> None:
        sentence = f"both {first.text!r} and {second.text!r} could be the {first.measure}."
        are_named_catches = first.measure == "catch" and all(item.name for item in self.parts)
        if "cost" in first.measure:
            sentence += " If they are items of one cost, put their sum in a column of its own."
        if are_named_catches:
            sentence += " If they are separate stocks, gears or regions, set `names_are`."
        offered = sorted(self.parts, key=lambda item: not item.unit.tonnes)[:3]
        # One of several names may be a part of the catch, so it is offered only if they are nearly equal.
        are_parts = are_named_catches and not any(has_word(part.name, "versions") for part in self.parts)
        if are_parts and not self.table.are_versions(self.parts):
            offered = []
        cures: list[Cure] = [{"columns": {first.measure: [next(iter(item.entries))]}} for item in offered]
        blanks = {"labels": {key: {"measure": BLANK} for item in (first, second) for key in item.entries}}
        place = f"{self.table.place(first)} and {self.table.place(second).rpartition(', ')[2]}"
        self.proposal.ask(f"two of {first.measure}", place, sentence, blanks, cures)


def _may_both_count(first: Item, second: Item) -> bool:
    """Whether two items both count: the user names both, or they differ only in a column of units."""
    differ_in_unit = bool(second.unit_words) and first.lines[:-1] == second.lines[:-1]
    return (first.is_given and second.is_given) or differ_in_unit
