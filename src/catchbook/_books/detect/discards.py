"""Tell a table's landings from its dead discards, and from the total of the two."""

import re
from dataclasses import replace

from catchbook._books import series_remarks
from catchbook._books.description import LANDINGS, REMOVALS, Line
from catchbook._books.detect.given import is_among
from catchbook._books.detect.headings import UNUSED, Label, Labels, unused
from catchbook._books.detect.table import Table
from catchbook._books.language import vocabulary
from catchbook._books.language.fates import DEAD, SURVIVAL, fate_in
from catchbook._books.language.matching import pattern_of, plain
from catchbook._books.language.meanings import has_word, is_part, kind_of_name, measures_in, names_animals
from catchbook._books.language.numbers import rough_number
from catchbook._books.language.units import Unit

_OF_FATE = pattern_of(
    f"{vocabulary.DEAD} {vocabulary.PARTS} {vocabulary.INCLUDING} {vocabulary.EXCLUDING}"
    f" {vocabulary.RELEASED} {vocabulary.LANDED} of which unwanted estimated"
)
_LANDED = pattern_of(vocabulary.LANDED)
_MATTERS = 0.1


def with_discards(table: Table, labels: Labels) -> Labels:
    """Beside landings and discards, their total gets the measure REMOVALS, and is then only a check."""
    discards = {at: own for at, own in labels.items() if own.measure == "discards"}
    weighed = {at: own for at, own in discards.items() if own.unit.tonnes or not own.unit.not_weight}
    if not weighed:
        _doubt_unweighed(table, labels)
        return labels | {at: unused(own.text, "it is a count, not a weight") for at, own in discards.items()}
    dead = {at: own for at, own in weighed.items() if has_word(DEAD, own.text) or own.is_given} or weighed
    # ICES's estimate of the discards holds those that logbooks record.
    dead = {at: own for at, own in dead.items() if "logbook" not in plain(own.text)} or dead
    _doubt_survival(table, labels, dead)
    catches = {
        at: _without_fate(own)
        for at, own in labels.items()
        if own.measure == "catch" or (own.measure in ("", "amount") and fate_in(own.text) == LANDINGS)
    }
    units = {own.unit for own in catches.values()}
    unit = units.pop() if len(units) == 1 else Unit()
    found = labels | {
        at: unused(own.text, "the dead discards by weight are read") for at, own in discards.items()
    }
    found |= {at: replace(own, measure="catch") for at, own in catches.items()}
    found |= {
        at: _without_fate(replace(own, unit=unit) if own.unit == Unit() else own) for at, own in dead.items()
    }
    landed = {own.name for own in catches.values() if fate_in(own.text) == LANDINGS}
    # "Official landings" beside "ICES catch" are no two stocks.
    if (
        len(catches) == 2
        and landed
        and not any(
            own.kind or kind_of_name(own.name) or names_animals([own.name]) for own in catches.values()
        )
    ):
        landed |= {own.name for own in catches.values()}
    if any("bms" in plain(own.text).split() for own in catches.values()):
        # Fish below the least size are one more part of the landings.
        parts = {at: own for at, own in catches.items() if fate_in(own.text) == LANDINGS and not own.is_total}
        found |= {at: replace(found[at], name=own.text, kind="part") for at, own in parts.items()}
    has_names = any(own.measure in ("", "catch") and own.name and not own.is_total for own in found.values())
    for at, own in found.items():
        is_whole = own.measure == "catch" and (own.name in landed or (has_names and not own.name))
        is_total = own.is_total and own.measure in ("", "amount") and not own.name and (catches or has_names)
        if (is_whole or is_total) and fate_in(own.text) != LANDINGS and not own.is_given and not own.period:
            found[at] = replace(
                own, measure=REMOVALS, is_total=False, unit=own.unit if own.unit.tonnes else unit
            )
    return found


def _without_fate(label: Label) -> Label:
    """The name in "Cod dead discards" is Cod."""
    name = " ".join(word for word in label.name.split() if _OF_FATE.sub("", plain(word)).strip())
    if name == label.name or not fate_in(label.text):
        return label
    return replace(label, name=name, stands_alone=label.stands_alone and bool(name))


def _doubt_survival(table: Table, labels: Labels, discards: Labels) -> None:
    """A column of the share that survives, beside discards that are not said to be dead."""
    if not any(has_word(DEAD, own.text) or own.is_given for own in discards.values()):
        for label in (own for own in labels.values() if has_word(SURVIVAL, own.text)):
            if re.search("surviv|survie|superviv", plain(label.text)) or "discards" in measures_in(
                label.text
            ):
                table.remark(series_remarks.DISCARDS_SURVIVE(table.sheet.title, at=label.text))


def _doubt_unweighed(table: Table, labels: Labels) -> None:
    """Discards that are given only as a rate or in numbers cannot be added to tonnes."""
    for at, label in labels.items():
        is_rate = label.measure == UNUSED and fate_in(label.text) == "rate"
        if is_rate and not table.block.is_across and "item" not in table.label_columns:
            rates = [rough_number(str(cell).rstrip("% ")) or 0 for cell in table.sample(at)]
            is_in_per_cent = "%" in f"{label.text}{table.sample(at)[:1]}" or max(rates, default=0) > 1
            is_rate = max(rates, default=0) > _MATTERS * (100 if is_in_per_cent else 1)
        if is_rate or label.measure == "discards":
            table.remark(series_remarks.DISCARDS_NOT_WEIGHED(table.sheet.title, at=label.text))
        elif (
            label.measure == UNUSED
            and not label.is_given
            and label.unit.tonnes
            and fate_in(label.text) == "discards"
        ):
            # Discarded bycatch may be of this stock, or of others.
            table.remark(series_remarks.DISCARDS_OF_ALL(table.sheet.title, at=label.text))


def what_it_holds(table: Table, line: Line, label: Label, heading: str) -> str:
    """By its header, else by the user's choice of it, else by its title."""
    if line.key.measure == "discards":
        return REMOVALS if is_part(label.text) else ""
    if is_among(
        [label.text, label.lowest_line],
        table.settings.columns.get("landings", []),
        table.letters(line.columns[0]),
    ):
        return LANDINGS
    if fate := fate_in(label.text):
        return fate
    if label.is_given:
        return REMOVALS
    # A title of landings and discards is no sum of the two.
    titles = (
        [] if label.measure == "catch" and not label.stands_alone and label.text else table.captions(heading)
    )
    return LANDINGS if any(has_word(_LANDED, text) for text in titles) else ""
