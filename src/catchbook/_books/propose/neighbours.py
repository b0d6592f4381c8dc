"""Correct what an item means by the table's other items."""

import re

from catchbook._books.data_model import WHOLE_YEAR
from catchbook._books.language.dates import month_named
from catchbook._books.language.matching import BRACKETS, FILLER, has_word, normalize_text, word_pattern
from catchbook._books.language.meanings import counts_fish, is_part, meaning_of
from catchbook._books.language.money_terms import effort_unit_in
from catchbook._books.language.rates import logarithm_in, without_log
from catchbook._books.language.units import Unit
from catchbook._books.propose.companions import companion_role
from catchbook._books.propose.items import AREA_CODE, NOTHING, NUMBERS, Item

# Two capitals, or a point of the compass in any letter case.
_IS_A_CODE = re.compile("[A-Z]{2}|(?i:[ns][ew])").fullmatch


def read_together(items: list[Item], title_has_a_weight: bool) -> None:
    """Change the items whose meaning depends on their neighbours."""
    free = [item for item in items if not item.is_given]
    _read_periods(free)
    _read_codes(free)
    _mark_counts_of_fish(items)
    _prefer_live_weight(items)
    _read_wholes_of_which(free)
    _leave_out_restated_logs(items)
    measures = {item.measure for item in items}
    if "index" in measures and "catch" not in measures:
        for item in (item for item in free if item.measure == "count" and effort_unit_in(item.text) == "set"):
            item.leave_out("it counts a survey's hauls")
    if not title_has_a_weight:
        _read_bare_weights(items)


def _read_periods(items: list[Item]) -> None:
    """Read months in headers such as NOV_LANDED_WEIGHT. One or two, as "Set" or "T1", may be names."""
    months = {item: month_named(item.name) for item in items if item.measure and item.name}
    if len(set(filter(None, months.values()))) > 2:
        for item in filter(months.get, items):
            item.name, item.period = "", f"{months[item]:02}"
    is_by_period = len({item.period for item in items} - {""}) > 1
    for item in items:
        is_a_short_word = item.period and not item.measure and len(item.lines[-1]) < 4
        if is_by_period and item.is_total and not item.period:
            item.period, item.is_total = WHOLE_YEAR, False
        elif not is_by_period and is_a_short_word and len(items) > 1:
            item.period, item.name, item.stands_alone = "", item.text, True


def _read_codes(items: list[Item]) -> None:
    """Read codes as names. Beside NE and SW, SE is no standard error. Beside 2A and 3B, a 4 is no age."""
    codes = [item for item in items if _IS_A_CODE(item.text)]
    if sum(not item.measure for item in codes) > 1:
        for item in codes:
            item.measure, item.name, item.stands_alone = "", item.text, True
    if any(AREA_CODE(item.text) for item in items):
        for item in (item for item in items if item.text.isdecimal()):
            item.kind = ""


def _mark_counts_of_fish(items: list[Item]) -> None:
    """Mark a catch in numbers beside one in weight. It then only shows whether a weight of 0 is nil."""
    catches = [item for item in items if item.may_be_catch]
    if not (weighed := {item.name for item in catches if item.unit.tonnes or item.is_given}):
        return
    for item in (item for item in catches if not (item.is_given or item.unit.tonnes or item.unit_words)):
        if counts_fish(item.text):
            item.measure, item.kind, item.name = NUMBERS, "", item.name if item.name in weighed else ""
        elif item.unit.not_weight and (
            item.measure or item.name in weighed or not meaning_of(item.lines[-1]).name
        ):
            item.measure = NUMBERS


def _prefer_live_weight(items: list[Item]) -> None:
    """Leave out a landed weight beside the live weight, which is what was taken from the stock."""
    catches = [item for item in items if item.may_be_catch]
    live = [item for item in catches if has_word(item.text, "live_weight")]
    landed = [item for item in catches if has_word(item.text, "landed_weight") and item not in live]

    def names(words: str, among: list[Item]) -> set[str]:
        return {meaning_of(word_pattern(words).sub(" ", normalize_text(item.text))).name for item in among}

    are_pairs = landed and names("live_weight", live) == names("landed_weight", landed)
    if are_pairs and not any(item.is_given for item in catches):
        for item in live:
            item.measure = "catch"
        for item in landed:
            item.leave_out("the live weight is read")


def _read_wholes_of_which(items: list[Item]) -> None:
    """Read a "Total" beside nothing but "of which" as the figure, unless it holds farmed fish."""
    is_farmed = any(item.measure == NOTHING and has_word(item.text, "farming") for item in items)
    for item in (item for item in items if len(item.lines) > 1 and (item.is_total or is_farmed)):
        beside = [other for other in items if other is not item and other.lines[:-1] == item.lines[:-1]]
        if item.is_total and beside and all(is_part(other.lines[-1]) for other in beside):
            item.is_total = False
            for other in beside:
                other.leave_out("its total is read")
        elif is_farmed and item.measure == "catch" and is_part(item.lines[0]):
            item.text, item.name = item.lines[-1], meaning_of(item.lines[-1]).name


def _leave_out_restated_logs(items: list[Item]) -> None:
    """Leave out an index in logs if the table also has it on the natural scale, or as catch and effort."""

    def words(text: str) -> set[str]:
        return set(FILLER.sub(" ", normalize_text(BRACKETS.sub(" ", text))).split())

    indices = [item for item in items if item.measure in ("index", "cpue") and not companion_role(item)]
    measures = {item.measure for item in items}
    has_catch_and_effort = "catch" in measures and measures & {"effort", "count"}
    logs = [item for item in indices if logarithm_in(item.text) and not item.unit_words]
    natural = [words(item.text) for item in indices if logs and item not in logs]
    for item in logs:
        log_words = words(without_log(item.text))
        is_restated = any(log_words <= other or other <= log_words for other in natural)
        if is_restated or (item.measure == "cpue" and has_catch_and_effort):
            item.leave_out("it is worked out from other figures")


def _read_bare_weights(items: list[Item]) -> None:
    """Decide the items that name no unit, beside one that does.

    Beside "Pounds", a bare "Landings" counts landings. Ports beside "Total kg" are in kg.
    """
    possible = [item for item in items if item.may_be_catch]
    bare = [item for item in possible if not (item.name or item.period)]
    catches = [item for item in items if item.measure == "catch"]
    has_a_weight = any(item.unit.tonnes and not item.measure and not item.is_total for item in bare)
    if has_a_weight and all(item in bare and item.unit == Unit() and not item.is_given for item in catches):
        for item in catches:
            item.leave_out("it names no unit, and another column is a weight")
    units = {item.unit for item in possible if item.is_total}
    parts_have_none = all(item.unit == Unit() for item in possible if not item.is_total)
    if len(units) == 1 and min(units).tonnes and parts_have_none:
        for item in possible:
            item.unit = min(units)
