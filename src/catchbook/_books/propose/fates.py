"""Separate a table's landings from its dead discards, and from their total, which is only a check.

A catch's fate is what became of it. Discards count as dead unless they are said to be alive or released.
"""

import re

from catchbook._books import series_remarks
from catchbook._books.data_model import LANDINGS
from catchbook._books.extract.layout import Axis
from catchbook._books.extract.sides import LANDINGS_AND_DISCARDS
from catchbook._books.language.fates import fate_in
from catchbook._books.language.matching import has_word, normalize_text, word_pattern
from catchbook._books.language.meanings import kind_of_name, measures_in, names_animals
from catchbook._books.language.numbers import rough_number
from catchbook._books.language.units import Unit
from catchbook._books.propose.items import NOTHING, Item
from catchbook._books.propose.proposal import Proposal

_OF_FATE = word_pattern("dead", "parts", "including", "excluding", "released", "landed", "beside_a_fate")
# A discard rate under this moves no result enough to stop for.
_MATTERS = 0.1
# ICES's categories: landed, discarded, landed though below the least size, and the logbooks' share of D.
_CODES = {"L": LANDINGS, "D": "discards", "B": LANDINGS, "BMS": LANDINGS, "R": "repeated"}
# ICCAT's: caught, and discarded dead or alive.
_CODES |= {"C": "catch", "DD": "discards", "DL": "alive"}
_NOT_CAUGHT = {"alive": "it is released alive", "repeated": "the discards hold it"}


def assign_fates(proposal: Proposal, items: list[Item]) -> None:
    """Keep the items that are dead discards by weight, and mark the landings and totals beside them."""
    discards = [item for item in items if item.measure == "discards"]
    weighed = [item for item in discards if item.unit.tonnes or not item.unit.not_weight or item.is_given]
    dead = [item for item in weighed if has_word(item.text, "dead") or (item.is_given and not item.is_listed)]
    # A pasted description settles no doubt. Only `ignore` does.
    for item in (item for item in items if not item.is_given or item.is_listed):
        if not weighed:
            _doubt_unweighed(proposal, item)
        elif not dead and _is_a_rate_of_survival(item.text):
            proposal.remark(series_remarks.DISCARDS_SURVIVE(proposal.sheet.title, at=item.text))
    # ICES's estimate of the discards holds those that logbooks record.
    dead = [item for item in dead or weighed if "logbook" not in normalize_text(item.text)] or dead or weighed
    for item in (item for item in discards if item not in dead):
        item.leave_out("the dead discards by weight are read" if weighed else "it is a count, not a weight")
    if weighed:
        _mark_landings(items, dead)


def fates_of_labels(proposal: Proposal, axis: Axis) -> dict[str, str]:
    """Return the measure of each label that names a fate, in a column of parts or of gears."""
    texts = [text for text in dict.fromkeys(axis.texts) if text and text not in proposal.layout.totals]
    has_codes = "L" in texts and {"D", "DD", "DL"} & set(texts) and set(texts) <= _CODES.keys()
    codes = _CODES if axis.role == "part" and has_codes else {}
    fates = {text: codes.get(text) or fate_in(text) for text in texts}
    # The other parts of a catch are not its discards.
    others = LANDINGS if axis.role == "part" and "discards" in fates.values() else ""
    measures = {}
    for text, fate in fates.items():
        if fate in _NOT_CAUGHT:
            measures[text], proposal.reasons[text] = NOTHING, _NOT_CAUGHT[fate]
        elif measure := fate if fate in (LANDINGS, "discards") else others:
            measures[text], proposal.reasons[text] = measure, "its label says so"
    return measures


def _mark_landings(items: list[Item], discards: list[Item]) -> None:
    """Make the landings and discards share names and units, and mark any total of the two."""
    catches = [item for item in items if item.measure == "catch" or (item.may_be_catch and _is_landed(item))]
    units = {item.unit for item in catches}
    unit = units.pop() if len(units) == 1 else Unit()
    for item in catches:
        item.measure = "catch"
    for item in discards:
        item.unit = unit if item.unit == Unit() else item.unit
    for item in (item for item in (*catches, *discards) if fate_in(item.text)):
        # The name in "Cod dead discards" is Cod.
        item.name = " ".join(
            word for word in item.name.split() if _OF_FATE.sub("", normalize_text(word)).strip()
        )
        item.stands_alone &= bool(item.name)
    landings = [item for item in catches if _is_landed(item)]
    names = {item.name for item in landings}
    # "Official landings" beside "ICES catch" are no two stocks.
    are_names = (item.kind or kind_of_name(item.name) or names_animals([item.name]) for item in catches)
    if len(catches) == 2 and landings and not any(are_names):
        names |= {item.name for item in catches}
    are_repeated = len({tuple(item.lines) for item in landings}) < len(landings)
    if are_repeated or any("bms" in normalize_text(item.text).split() for item in catches):
        # Fish below the least size are one more part of the landings.
        for item in (item for item in landings if not item.is_total):
            item.name, item.kind = item.text, "part"
    has_names = any(item.measure in ("", "catch") and item.name and not item.is_total for item in items)
    for item in (item for item in items if not item.is_given and not item.period and not _is_landed(item)):
        is_whole = item.measure == "catch" and (item.name in names or (has_names and not item.name))
        is_total = item.is_total and item.measure in ("", "amount") and not item.name
        if is_whole or (is_total and (catches or has_names)):
            item.measure, item.is_total = LANDINGS_AND_DISCARDS, False
            item.unit = item.unit if item.unit.tonnes else unit


def _is_a_rate_of_survival(text: str) -> bool:
    """Whether a header is of the discards' survival. A bare "mortality" may be that of the stock."""
    is_of_discards = re.search("surviv|survie|superviv", normalize_text(text)) or "discards" in measures_in(
        text
    )
    return has_word(text, "survival") and bool(is_of_discards)


def _is_landed(item: Item) -> bool:
    return LANDINGS in (item.given.get("measure"), fate_in(" ".join(item.lines)))


def _doubt_unweighed(proposal: Proposal, item: Item) -> None:
    """Add a doubt for discards that cannot be added to the catch, such as a rate or a count."""
    if item.measure not in (NOTHING, "discards") or not (fate := fate_in(item.text)):
        return
    is_unweighed = fate == "rate" or (fate == "discards" and item.unit.not_weight)
    if fate == "rate" and (columns := proposal.grid.columns_named(item.text)):
        cells = proposal.column(columns[0]).sample
        largest = max((rough_number(str(cell).rstrip("% ")) or 0 for cell in cells), default=0)
        is_in_per_cent = "%" in f"{item.text}{cells[:1]}" or largest > 1
        is_unweighed = largest > _MATTERS * (100 if is_in_per_cent else 1)
    if is_unweighed:
        proposal.remark(series_remarks.DISCARDS_NOT_WEIGHED(proposal.sheet.title, at=item.text))
    elif item.unit.tonnes and fate == "discards":
        # Discarded bycatch may be of this stock, or of others.
        proposal.remark(series_remarks.DISCARDS_OF_ALL(proposal.sheet.title, at=item.text))
