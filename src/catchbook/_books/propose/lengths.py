"""Find a book's tables of fish lengths, and tell them from a catch by size or a fleet by length.

The lengths of boats and nets, mesh sizes, and one mean length a year are not read. A table with a column of
catch, or with weights too large for its fish, is a table of catch, though it goes by size.
"""

import re
from dataclasses import replace
from statistics import median
from typing import get_args

from catchbook._books.extract.grid import label_of
from catchbook._books.extract.length_classes import steps_between
from catchbook._books.formats.sheet import Sheet
from catchbook._books.language.dates import parse_year
from catchbook._books.language.lengths import length_role, length_unit, parse_length_class
from catchbook._books.language.matching import has_word
from catchbook._books.language.meanings import meaning_of, measures_in
from catchbook._books.language.numbers import rough_number
from catchbook._books.language.units import unit_of
from catchbook._books.propose.frames import holds_words
from catchbook._books.propose.length_description import describe_lengths, kind_of_label
from catchbook._books.propose.length_frames import length_frames, rising_classes
from catchbook._books.propose.length_roles import LengthTable
from catchbook._settings.book import CENTIMETRES, BookSettings, Measure

_GRAM = 1e-6
# In grams for each cubic cm of its length. A fish has about 0.01, and a crab by its carapace under 1.
_HEAVIEST, _HEAVIEST_FISH = 2, 0.1
_NO_MEASURES = {"", "other", "amount"}
_CATCHES = {"catch", "discards", "index", "cpue"}
_OF_ONE_TABLE = {"rows", "columns", "headings", "measure", "unit", "ignore", "totals", "names_are"}
_LENGTH_WORDS = ("lengths.length", "lengths.size")
_SAMPLE_WORDS = ("lengths.distribution", "lengths.count", "samples")


def _without(given: BookSettings, names: set[str]) -> BookSettings:
    return BookSettings(**given.model_dump(exclude_defaults=True, exclude=names)) if names else given


def for_other_tables(given: BookSettings) -> BookSettings:
    """Return a description without what it says of lengths, as it may serve a table of catch too."""
    is_in_cm = given.unit in CENTIMETRES and not given.measure
    return _without(given, _OF_ONE_TABLE if given.is_of_lengths else {"unit"} if is_in_cm else set())


def length_tables(sheets: list[Sheet], given: BookSettings) -> tuple[list[LengthTable], list[Sheet]]:
    """Return the described tables of lengths, and the sheets that have anything else, without those."""
    if given.measure not in (None, "lengths"):
        return [], sheets
    measured = [name for role, names in given.columns.items() if role in get_args(Measure) for name in names]
    measured += [text for text, label in given.labels.items() if label.measure]
    unwanted = _OF_ONE_TABLE - {"unit"} if measured and not given.is_of_lengths else set()
    for_lengths = _without(given, unwanted | (set() if given.unit in (None, *CENTIMETRES) else {"unit"}))
    all_tables, rest = [], []
    for sheet in sheets:
        tables = [LengthTable(frame, rows, for_lengths) for frame, rows in length_frames(sheet, for_lengths)]
        tables = [
            table
            for table in tables
            if (not given.table or any(holds_words(text, given.table) for text in table.captions))
            and (table.length_columns or table.across.keys() & {"length", "mid_length"})
            and (given.is_of_lengths or not any(map(table.grid.columns_named, measured)))
            and (given.is_of_lengths or _is_of_fish(table, for_lengths.unit != given.unit))
        ]
        all_tables += tables
        rows = list(sheet.rows) if tables else sheet.rows
        for table in tables:
            top, count = table.sheet.top - sheet.top, len(table.sheet.rows)
            rows[top : top + count] = [[""] * len(rows[0])] * count
        if not tables or sum(len(table.sheet.rows) for table in tables) < len(rows):
            rest.append(replace(sheet, rows=rows) if tables else sheet)
    # A yearbook's lengths may be of anything, so they must be chosen.
    if rest and sheets[0].printed and not (given.table or given.page or given.is_of_lengths):
        return [], sheets
    for table in all_tables:
        describe_lengths(table)
    _name_by_captions(all_tables)
    return all_tables, rest


def _is_of_fish(table: LengthTable, is_weighed: bool) -> bool:
    """Whether a table's lengths are those of fish, and its figures are no catch."""
    grid, headers = table.grid, table.words_on_lengths
    is_sure = any(length_unit(header) or has_word(header, "lengths.of_a_fish") for header in headers)
    numeric = (column for column in table.others if table.column(column).is_numeric)
    others = {
        column: meaning_of(grid.header(column)) for column in numeric if not length_role(grid.header(column))
    }
    # A sample's sheet may repeat its trip's catch beside each fish.
    others = {column: label for column, label in others.items() if not (is_sure and table.is_steady(column))}
    measures = {label.measure for label in others.values()} - _NO_MEASURES
    weights = [column for column, label in others.items() if label.unit.tonnes or label.measure == "amount"]
    is_of_boats = has_word(" ".join(table.captions), "lengths.not_of_a_fish") or any(
        has_word(grid.header(column), "powers_of_a_boat") for column in others
    )
    if measures & _CATCHES or ((measures or is_of_boats) and not is_sure) or _is_one_for_each(table, is_sure):
        return False
    if table.across or others:
        is_weighed |= any(
            unit_of(text).tonnes for column in grid.columns for text in table.column(column).texts[:3]
        )
        is_weighed |= any(unit_of(text).tonnes for text in (*headers, *table.captions))
        if is_weighed and not weights and not table.roles.keys() & {"count", "share"}:
            return False
    if _is_titled_as_catch(table):
        if is_sure and table.across and not weights:
            sentence = "its title names a catch, and its labels are lengths. If its figures count fish, set"
            sentence += " `measure: lengths`. If they are weights, set `measure: catch`."
            table.ask("lengths or catch", table.sheet.title, sentence, {})
        elif (
            table.across
            or (weights and table.has_classes)
            or not (is_sure or table.counts or has_word(headers[0], "lengths.length"))
        ):
            return False
    if weights:
        is_a_grade = not is_sure and has_word(headers[0], "lengths.size")
        return not is_a_grade and all(_weighs_its_fish(table, column) for column in weights)
    return bool(table.length_columns) or is_sure or _are_length_classes(table)


def _is_titled_as_catch(table: LengthTable) -> bool:
    """Whether the title names a catch, effort or index. "Length composition of the catch" does not."""
    title = " ".join(table.captions)
    measures = measures_in(title) - _NO_MEASURES - (set() if unit_of(title).currency else {"value"})
    return bool(measures) and "%" not in title and not has_word(title, *_SAMPLE_WORDS)


def _is_one_for_each(table: LengthTable, is_sure: bool) -> bool:
    """Whether each vessel has one length, which is the vessel's, or each year has one, which is a mean."""
    grid, lengths = table.grid, table.length_columns[:1]
    vessels = [column for column in grid.columns if meaning_of(grid.header(column)).dimension == "vessel"]
    vessels = [] if is_sure else vessels
    if lengths and not table.has_classes:
        for column in (*vessels, *table.roles.get("year", ())):
            rows = {row for row in table.first_rows(column, *lengths) if row[1]}
            labels = {row[0] for row in rows}
            has_dates = any((moment := parse_year(text)) and moment.period for text in labels)
            if len(rows) == len(labels) > (2 if is_sure else 1) and not has_dates:
                return True
    return False


def _weighs_its_fish(table: LengthTable, column: int) -> bool:
    """Whether a column's weights are light enough to be those of the fish that each row counts.

    The test is on the median of weight / length³, in grams and cm.
    """
    tonnes = unit_of(table.grid.header(column)).tonnes or _GRAM
    if table.across or not table.length_columns:
        return column not in table.counts and tonnes < 1
    factor = CENTIMETRES[length_unit(table.grid.header(table.length_columns[0])) or "cm"]
    rows = []
    for text, cell, *count in table.first_rows(table.length_columns[0], column, *table.counts[:1]):
        if (length := parse_length_class(text)) and length.low and (weight := rough_number(cell)):
            fish = (rough_number(count[0]) or 1) if count else 1
            rows.append((length, weight * tonnes / _GRAM / fish))
    if tonnes >= 1 or (not table.counts and any(length.high for length, _ in rows)):
        return False
    usual = median([grams / (length.low * factor) ** 3 for length, grams in rows] or [0])
    return usual < (_HEAVIEST_FISH if table.has_classes and not table.counts else _HEAVIEST)


def _are_length_classes(table: LengthTable) -> bool:
    """Whether the headers are length classes. With no word for it, 1, 2, 3 may be ages, months or areas."""
    if any(has_word(text, *_LENGTH_WORDS, "lengths.short") for text in table.words_on_lengths):
        return True
    texts = [label_of(table.sheet.rows[table.across["length"]][column]) for column in table.counts]
    steps = steps_between(lows := rising_classes(texts))
    is_even = len(steps) > 1 and len(set(steps[1:-1] or steps)) == 1
    if not is_even or measures_in(" ".join(table.captions)):
        return False
    return min(steps) != 1 or (lows[0] > 4 and len(lows) > 12)


def _name_by_captions(tables: list[LengthTable]) -> None:
    """Name each table's stock, gear, region, sex or month by the words in which sheets or titles differ."""
    sheet_names = [table.sheet.name for table in tables]
    for captions in (sheet_names, [" ".join(table.frame.titles[:1]) for table in tables]):
        words = [re.findall(r"[^\W\d_]+", caption) for caption in captions]
        shared = set.intersection(*map(set, words)) if words else set()
        for table, its_words in zip(tables, words, strict=True):
            distinct = (word for word in its_words if word not in shared)
            name = " ".join(word for word in distinct if not has_word(word, *_LENGTH_WORDS, *_SAMPLE_WORDS))
            kind = table.given.names_are or kind_of_label(name)
            if kind and kind not in (*table.roles, *table.across, *table.settings):
                table.set(kind, name, "its sheet or its title names it")
