"""What a header means only beside the table's other headers."""

import re
from dataclasses import replace

from catchbook._books.detect.captions import caption_unit
from catchbook._books.detect.counts import counts_fish
from catchbook._books.detect.headings import AREA_CODE, UNUSED, Labels, unused
from catchbook._books.detect.table import Table
from catchbook._books.language import vocabulary
from catchbook._books.language.matching import pattern_of, plain
from catchbook._books.language.meanings import FARMING, LIVE_WEIGHT, has_word, is_part, meaning
from catchbook._books.language.money_terms import effort_unit_in
from catchbook._books.language.units import Unit

_LANDED_WEIGHT = pattern_of(vocabulary.LANDED_WEIGHT)
_TWO_CAPITALS = re.compile("[A-Z]{2}").fullmatch


def as_neighbours_show(table: Table, labels: Labels, heading: str) -> Labels:
    labels = _with_wholes_of_which(_with_live_weight(_without_counts(_with_codes_as_names(labels))))
    labels = _without_a_surveys_hauls(labels)
    if not caption_unit(table.block, heading, "catch")[0].tonnes:
        labels = _with_the_totals_unit(_with_weight_as_catch(labels))
    return labels


def _catches(labels: Labels) -> Labels:
    """Those that may be."""
    return {at: label for at, label in labels.items() if label.measure in ("", "catch", "amount")}


def _with_codes_as_names(labels: Labels) -> Labels:
    """Beside NE and SW, or DK and FR, SE is no standard error."""
    codes = {at: own for at, own in labels.items() if _TWO_CAPITALS(own.text) and not own.is_given}
    if sum(not own.measure for own in codes.values()) < 2:
        return labels
    return labels | {
        at: replace(own, measure="", name=own.text, stands_alone=True)
        for at, own in codes.items()
        if own.measure == UNUSED
    }


def _without_counts(labels: Labels) -> Labels:
    """Beside a catch in weight, one in numbers is not needed."""
    catches = _catches(labels)
    if not (weighed := {label.name for label in catches.values() if label.unit.tonnes}):
        return labels
    return labels | {
        at: replace(own, measure=UNUSED, reason="it is a count, not a weight")
        for at, own in catches.items()
        if (own.unit.not_weight or counts_fish(own.text)) and not own.unit.tonnes and not own.is_given
        if own.measure or not meaning(own.lowest_line).name or own.name in weighed
    }


def _without_a_surveys_hauls(labels: Labels) -> Labels:
    """Beside a survey's index and no catch, the number of hauls is no effort of the fleet."""
    measures = {own.measure for own in labels.values()}
    if "index" not in measures or "catch" in measures:
        return labels
    return labels | {
        at: unused(own.text, "it counts a survey's hauls")
        for at, own in labels.items()
        if own.measure == "count" and effort_unit_in(own.text) == "set"
    }


def _with_live_weight(labels: Labels) -> Labels:
    """Of one catch as live and as landed weight, the live is what was taken from the stock."""
    catches = _catches(labels)
    live = {at: own for at, own in catches.items() if has_word(LIVE_WEIGHT, own.text)}
    landed = {at: own for at, own in catches.items() if has_word(_LANDED_WEIGHT, own.text) and at not in live}
    are_pairs = _names_beside(LIVE_WEIGHT, live) == _names_beside(_LANDED_WEIGHT, landed)
    if not are_pairs or any(own.is_given for own in catches.values()):
        return labels
    return (
        labels
        | {at: replace(own, measure="catch") for at, own in live.items()}
        | {at: unused(own.text, "the live weight is read") for at, own in landed.items()}
    )


def _with_wholes_of_which(labels: Labels) -> Labels:
    """A "Total" beside nothing but "of which" is the figure, unless farmed fish are of it."""
    found = dict(labels)
    is_farmed = any(own.measure == UNUSED and has_word(FARMING, own.text) for own in labels.values())
    for at, label in labels.items():
        heading = label.text.removesuffix(label.lowest_line)
        if not heading:
            continue
        beside = {other: own for other, own in labels.items() if other != at and own.text.startswith(heading)}
        if label.is_total and beside and all(is_part(own.lowest_line) for own in beside.values()):
            found[at] = replace(label, is_total=False)
            found |= {other: unused(own.text, "its total is read") for other, own in beside.items()}
        elif is_farmed and label.measure == "catch" and is_part(heading):
            found[at] = replace(label, text=label.lowest_line, name=meaning(label.lowest_line).name)
    return found


def _names_beside(words: re.Pattern[str], labels: Labels) -> set[str]:
    return {meaning(words.sub(" ", plain(label.text))).name for label in labels.values()}


def _with_weight_as_catch(labels: Labels) -> Labels:
    """Beside "Pounds", a bare "Landings" counts the times that boats landed."""
    bare = {at: own for at, own in _catches(labels).items() if not own.name and not own.period}
    has_weight = any(not own.measure and not own.is_total and own.unit.tonnes for own in bare.values())
    catches = {at: own for at, own in labels.items() if own.measure == "catch"}
    if not has_weight or any(
        at not in bare or own.unit != Unit() or own.is_given for at, own in catches.items()
    ):
        return labels
    return labels | {
        at: unused(own.text, "it names no unit, and another column is a weight")
        for at, own in catches.items()
    }


def _with_the_totals_unit(labels: Labels) -> Labels:
    """Ports beside "Total pounds" are in pounds."""
    catches = _catches(labels)
    units = {own.unit for own in catches.values() if own.is_total}
    parts = {at: own for at, own in catches.items() if not own.is_total}
    if len(units) != 1 or any(own.unit != Unit() for own in parts.values()):
        return labels
    (unit,) = units
    return labels | {at: replace(own, unit=unit) for at, own in parts.items() if unit.tonnes}


def with_months_in_headers(labels: Labels) -> Labels:
    """As in NOV_LANDED_WEIGHT. One or two such words may be names."""
    months = {at: month for at, own in labels.items() if own.measure and (month := meaning(own.name).month)}
    if len(set(months.values())) < 3:
        return labels
    return labels | {at: replace(labels[at], name="", period=f"{month:02}") for at, month in months.items()}


def with_codes_apart_from_ages(labels: Labels) -> Labels:
    """Beside 2A and 3B, a 4 is no age."""
    if not any(AREA_CODE(own.text) for own in labels.values()):
        return labels
    return labels | {at: replace(own, kind="") for at, own in labels.items() if own.text.isdecimal()}
