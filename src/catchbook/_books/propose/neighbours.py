"""What an item means only beside the table's other items."""

import re

from catchbook._books.description import WHOLE_YEAR
from catchbook._books.language.dates import month_named
from catchbook._books.language.matching import BRACKETS, FILLER, any_of, has, plain
from catchbook._books.language.meanings import (
    counts_fish,
    is_part,
    meaning,
)
from catchbook._books.language.money_terms import effort_unit_in
from catchbook._books.language.rates import logarithm_in, without_log
from catchbook._books.language.units import Unit
from catchbook._books.propose.companions import role_of
from catchbook._books.propose.items import AREA_CODE, NOTHING, NUMBERS, Item

_TWO_CAPITALS = re.compile("[A-Z]{2}").fullmatch


def read_together(items: list[Item], title_has_a_weight: bool) -> None:
    free = [item for item in items if not item.is_given]
    _read_periods(free)
    _read_codes(free)
    _leave_out_counts(items)
    _prefer_live_weight(items)
    _read_wholes_of_which(free)
    _leave_out_restated_logs(items)
    measures = {item.measure for item in items}
    for item in free if "index" in measures and "catch" not in measures else ():
        if item.measure == "count" and effort_unit_in(item.text) == "set":
            item.leave_out("it counts a survey's hauls")
    if not title_has_a_weight:
        _read_bare_weights(items)


def _read_periods(items: list[Item]) -> None:
    """As in NOV_LANDED_WEIGHT. One or two such words may be names, as "Set" or "T1" alone may."""
    glued = {
        item: month for item in items if item.measure and item.name and (month := month_named(item.name))
    }
    for item, month in glued.items() if len(set(glued.values())) > 2 else ():
        item.name, item.period = "", f"{month:02}"
    is_by_period = len({item.period for item in items} - {""}) > 1
    for item in items:
        if is_by_period and item.is_total and not item.period:
            item.period, item.is_total = WHOLE_YEAR, False
        elif (
            not is_by_period
            and item.period
            and not item.measure
            and len(item.lines[-1]) < 4
            and len(items) > 1
        ):
            item.period, item.name, item.stands_alone = "", item.text, True


def _read_codes(items: list[Item]) -> None:
    """Beside NE and SW, SE is no standard error. Beside 2A and 3B, a 4 is no age."""
    codes = [item for item in items if _TWO_CAPITALS(item.text)]
    for item in codes if sum(not own.measure for own in codes) > 1 else ():
        item.measure, item.name, item.stands_alone = "", item.text, True
    for item in items if any(AREA_CODE(own.text) for own in items) else ():
        item.kind = "" if item.text.isdecimal() else item.kind


def _leave_out_counts(items: list[Item]) -> None:
    """Beside a catch in weight, one in numbers only shows whether a weight of 0 is nil."""
    weighed = {item.name for item in items if item.may_be_catch and (item.unit.tonnes or item.is_given)}
    for item in (
        own for own in items if weighed and own.may_be_catch and not own.is_given and not own.unit.tonnes
    ):
        if counts_fish(item.text) and not item.unit_words:
            item.measure, item.kind, item.name = NUMBERS, "", item.name if item.name in weighed else ""
        elif item.unit.not_weight and (
            item.measure or not meaning(item.lines[-1]).name or item.name in weighed
        ):
            item.measure = NUMBERS if not item.unit_words else item.measure


def _prefer_live_weight(items: list[Item]) -> None:
    """Of one catch as live and as landed weight, the live is what was taken from the stock."""
    catches = [item for item in items if item.may_be_catch]
    live = [item for item in catches if has(item.text, "live_weight")]
    landed = [item for item in catches if has(item.text, "landed_weight") and item not in live]

    def names(words: str, among: list[Item]) -> set[str]:
        return {meaning(any_of(words).sub(" ", plain(item.text))).name for item in among}

    if (
        landed
        and names("live_weight", live) == names("landed_weight", landed)
        and not any(own.is_given for own in catches)
    ):
        for item in live:
            item.measure = "catch"
        for item in landed:
            item.leave_out("the live weight is read")


def _read_wholes_of_which(items: list[Item]) -> None:
    """A "Total" beside nothing but "of which" is the figure, unless farmed fish are of it."""
    is_farmed = any(item.measure == NOTHING and has(item.text, "farming") for item in items)
    for item in (own for own in items if len(own.lines) > 1 and (own.is_total or is_farmed)):
        beside = [own for own in items if own is not item and own.lines[:-1] == item.lines[:-1]]
        if item.is_total and beside and all(is_part(own.lines[-1]) for own in beside):
            item.is_total = False
            for other in beside:
                other.leave_out("its total is read")
        elif is_farmed and item.measure == "catch" and is_part(item.lines[0]):
            item.text, item.name = item.lines[-1], meaning(item.lines[-1]).name


def _leave_out_restated_logs(items: list[Item]) -> None:
    """The same index may stand beside one in logs on the natural scale, or as catch and effort."""

    def words(text: str) -> set[str]:
        return set(FILLER.sub(" ", plain(BRACKETS.sub(" ", text))).split())

    indices, measures = (
        [own for own in items if own.measure in ("index", "cpue") and not role_of(own)],
        {own.measure for own in items},
    )
    logs = [item for item in indices if logarithm_in(item.text) and not item.unit_words]
    natural = [words(item.text) for item in indices if logs and item not in logs]
    for item in logs:
        own = words(without_log(item.text))
        if any(own <= other or other <= own for other in natural) or (
            item.measure == "cpue" and "catch" in measures and measures & {"effort", "count"}
        ):
            item.leave_out("it is worked out from other figures")


def _read_bare_weights(items: list[Item]) -> None:
    """Beside "Pounds", a bare "Landings" counts the times that boats landed. Ports beside "Total kg" are in kg."""
    possible = [item for item in items if item.may_be_catch]
    has_weight = any(
        own.unit.tonnes and not (own.measure or own.is_total or own.name or own.period) for own in possible
    )
    catches = [item for item in items if item.measure == "catch"]
    if has_weight and not any(
        own.name or own.period or own.unit != Unit() or own.is_given for own in catches
    ):
        for item in catches:
            item.leave_out("it names no unit, and another column is a weight")
    units = {item.unit for item in possible if item.is_total}
    if (
        len(units) == 1
        and min(units).tonnes
        and all(own.unit == Unit() for own in possible if not own.is_total)
    ):
        for item in possible:
            item.unit = min(units)
