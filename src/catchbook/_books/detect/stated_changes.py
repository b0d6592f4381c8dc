"""A note in words that a unit, a ship or a method changed. Only a person can say what to do about it."""

import re

from catchbook._books import series_remarks
from catchbook._books.detect.table import Table
from catchbook._books.language import vocabulary
from catchbook._books.language.matching import YEAR_IN_TEXT, pattern_of, plain
from catchbook._books.language.units import unit_of
from catchbook._settings.errors import shortened

_NEW_WAY = re.compile(
    "{0}(?: \\w+){{0,2}} {1}|{1}(?: \\w+){{0,2}} {0}".format(
        pattern_of(vocabulary.CHANGES).pattern, pattern_of(f"{vocabulary.SHIPS} {vocabulary.METHODS}").pattern
    )
)
_CORRECTED = re.compile(rf"(?<!not )(?<!non )(?<!no ){pattern_of(vocabulary.CORRECTED).pattern}")
_IN_UNITS = [
    re.compile(rf"\b(?:in|en|em|per|par|por|from|to) (?:\w+ )?{pattern_of(words).pattern}")
    for name, words in vocabulary.EFFORT_UNITS.items()
    if name != "month"
]


def _states_a_change(note: str, table: Table, is_in_a_row: bool) -> bool:
    words, lines = plain(note), table.description.lines
    if _CORRECTED.search(words) or not (is_in_a_row or YEAR_IN_TEXT.search(note)):
        return False
    if "index" in table.measures and _NEW_WAY.search(words):
        return True
    if table.measures & {"effort", "index"} and sum(bool(own.search(words)) for own in _IN_UNITS) > 1:
        return True
    factors = {line.factor for line in lines if line.key.measure == "catch"}
    unit, is_unit_alone = (
        unit_of(note),
        not re.search(r"\d", YEAR_IN_TEXT.sub("", note).replace("000", "").replace("1", "")),
    )
    return bool(
        factors
        and unit.tonnes
        and is_unit_alone
        and not table.settings.unit
        and unit.to_tonnes not in factors
    )


def doubt_stated_changes(table: Table) -> None:
    """In the notes under a table, and in its columns of notes."""
    if not table.description.lines or any(line.is_trips for line in table.description.lines):
        return
    columns = [
        own for own in table.spare if table.parts[own][-1].dimension == "note" and own not in table.telling
    ]
    notes = dict.fromkeys(table.block.notes, False)
    notes |= {text: True for column in columns for text in sorted(table.labels_in(column))}
    for note, is_in_a_row in notes.items():
        if _states_a_change(note, table, is_in_a_row):
            at = "".join(YEAR_IN_TEXT.findall(note)[-1:]) or note[:30]
            table.remark(series_remarks.CHANGE_IN_A_NOTE(table.sheet.title, note=shortened(note, 160), at=at))
